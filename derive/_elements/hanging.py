"""A body that hangs from a cable, at rest or at steady speed."""

from collections.abc import Iterator

import sympy
from sympy import Expr

from derive._elements.base import Element, Setting, weight_of
from derive._elements.slots import End, Load, Mass
from derive._elements.statements import Equation, Statement, Values
from derive._notation.nodes import Factors, Terms
from derive._steps import Figure


class Hanging(Element):
    """A mass or a weight on the end of a cable."""

    tension: End
    mass: Mass | None = None
    weight: Load | None = None

    @property
    def load(self) -> Expr:
        return weight_of(self.mass) if self.one_of("mass", "weight") == "mass" else self.weight

    def state(self, setting: Setting) -> Iterator[Statement]:
        if self.load == self.tension:
            return
        yield Equation(
            Terms(self.tension, Factors(-1, self.load)),
            sympy.S.Zero,
            self.titled("Load"),
            "The cable carries its weight.",
            r"\sum F_y = 0",
            picture=self._picture,
        )

    def _picture(self, values: Values) -> Figure:
        from derive._elements.hanging_picture import hanging_figure

        return hanging_figure(values, name=self.name, weight=self.load, tension=self.tension)
