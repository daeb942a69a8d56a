"""Two equal and opposite forces that hold a couple, as on a handwheel or a tap wrench."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy

from derive._elements.base import Element, Setting
from derive._elements.slots import Length, Load, Torque
from derive._elements.statements import Equation, Statement, Values
from derive._notation.nodes import Factors, Terms
from derive._steps import Figure

if TYPE_CHECKING:
    from derive._figure.scene import Scene


class Handles(Element):
    """A `force` on each of two handles, which are `spacing` apart."""

    force: Load
    spacing: Length
    couple: Torque

    def state(self, setting: Setting) -> Iterator[Statement]:
        moments = Terms(Factors(self.force, self.spacing), -self.couple)
        reason = "The two forces form a couple, which balances the resisting one."
        yield Equation(moments, sympy.S.Zero, "Handles", reason, r"\sum M = 0", picture=self._picture)

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.handles_picture import handles

        return handles(self.force, self.spacing, None)

    def _picture(self, values: Values) -> Figure:
        from derive._elements.handles_picture import handles

        return Figure(handles(self.force, self.spacing, self.couple), "Free-body diagram of the handles")
