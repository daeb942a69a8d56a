"""A load that rides on loose rollers."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from sympy import Expr

from derive._elements.base import Setting
from derive._elements.rolling import FreeRolling, Rolling
from derive._elements.slipping import radius_of
from derive._elements.slots import Distance
from derive._elements.statements import Assumption, Condition, Statement, Values
from derive._laws.balance import total
from derive._notation.printer import tex
from derive._steps import Figure

if TYPE_CHECKING:
    from derive._figure.scene import Scene


class Rollers(Rolling):
    """`resistance` serves both contacts, unless `resistance_top` and `resistance_bottom` differ."""

    resistance: Distance | None = None
    resistance_top: Distance | None = None
    resistance_bottom: Distance | None = None

    def state(self, setting: Setting) -> Iterator[Statement]:
        top, bottom = (
            getattr(self, self.one_of("resistance", f"resistance_{at}")) for at in ("top", "bottom")
        )
        diameter, body = 2 * radius_of(self), self.free_body(setting)
        picture = partial(self._picture, body, diameter, top, bottom)
        yield Assumption("The rollers weigh nothing and do not skid, and the speed does not change.")
        yield from self.surface(setting)
        for offset in dict.fromkeys((top, bottom)):
            too_far = f"the coefficient of rolling resistance ${tex(offset)}$ is not less than the radius"
            yield Condition(diameter / 2, offset, too_far, strict=True)
        why = (
            f"The ground presses on a roller ${tex(bottom)}$ ahead of its centre, and the load ${tex(top)}$ "
            "behind it. A roller is a two-force body, so the reaction runs from one point to the other, "
            f"a diameter away, and leans back from the normal by ${tex(body.lean)}$."
        )
        yield from self.leaning(body, (total((top, bottom)),), diameter, self.titled("Roller"), why, picture)
        reason = (
            f"Every roller pushes on the load in that direction, with ${tex(body.reaction.size)}$ in all."
        )
        yield from self.steady(body, reason, partial(self._load_picture, body))

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.rollers_picture import set_up

        return set_up(self, values)

    def _picture(self, body: FreeRolling, diameter: Expr, top: Expr, bottom: Expr, values: Values) -> Figure:
        from derive._elements.rollers_picture import free_roller

        scene = free_roller(body, diameter, top, bottom, values)
        return Figure(scene, "Free-body diagram of a roller, with the lean of the reaction exaggerated")

    def _load_picture(self, body: FreeRolling, values: Values) -> Figure:
        from derive._elements.rollers_picture import free_load

        return Figure(free_load(body, values), "Free-body diagram of the load")
