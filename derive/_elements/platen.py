"""A straight run of belt that slides over a flat platen, pressed on it by the work."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Self

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Element, Setting
from derive._elements.drum import chosen_end
from derive._elements.slots import End, Friction, Load
from derive._elements.statements import Equation, Statement, Values, Variable
from derive._laws.balance import SUM_X
from derive._notation.nodes import Factors, Terms
from derive._notation.printer import tex
from derive._steps import Figure
from derive._units import kinds

if TYPE_CHECKING:
    from derive._figure.scene import Scene


class Platen(Element):
    """The belt moves towards its `tight` end. Without `mu_work`, only the platen rubs."""

    ends: tuple[End, End]
    tight: End | None = None
    force: Load
    mu: Friction
    mu_work: Friction | None = None

    def reversed(self) -> Self:
        return self.model_copy(update={"tight": self.ends[0] if self.tight == self.ends[1] else self.ends[1]})

    def state(self, setting: Setting) -> Iterator[Statement]:
        tight = chosen_end(self.tight, self.ends, setting, f"{self.place}.tight")
        slack = self.ends[tight == self.ends[0]]
        faces = [("platen", self.mu), *([] if self.mu_work is None else [("work", self.mu_work)])]
        rubs = tuple(setting.own(self, f"F_{face[0]}") for face, _ in faces)
        picture = partial(self._picture, tight, slack, rubs)
        for rub, (face, mu) in zip(rubs, faces, strict=True):
            reason = f"The belt slides on the {face}, which presses on it with ${tex(self.force)}$."
            yield Variable(rub, kinds.FORCE, positive=True)
            yield Equation(rub, Factors(mu, self.force), "Straight run", reason, picture=picture)
        along = Terms(tight, -slack, *(-rub for rub in rubs))
        reason = f"It moves towards ${tex(tight)}$ at steady speed, and friction holds it back."
        yield Equation(along, sympy.S.Zero, "Straight run", reason, SUM_X, picture=picture)

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.platen_picture import set_up

        return set_up(self.ends, self.force)

    def _picture(self, tight: Symbol, slack: Symbol, rubs: tuple[Expr, ...], values: Values) -> Figure:
        from derive._elements.platen_picture import free_body

        return free_body(tight, slack, self.force, rubs)
