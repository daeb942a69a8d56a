"""What bodies that rest on a surface share: a weight, a slope and a sense of motion along it."""

from collections.abc import Iterator
from typing import Literal, Self

import sympy
from sympy import Expr

from derive._elements.base import Element, Setting, weight_of
from derive._elements.slots import Lean, Load, Mass, Number
from derive._elements.statements import Condition, Equation, Statement, Variable
from derive._laws.balance import UP, ZERO
from derive._notation.printer import tex
from derive._units import kinds

Motion = Literal["up", "down", "right", "left"]
_OPPOSITE = {"up": "down", "down": "up", "right": "left", "left": "right"}


class OnIncline(Element):
    """The surface rises to the right. The x axis runs up it, and the y axis away from it."""

    weight: Load | None = None
    mass: Mass | None = None
    slope: Lean | None = None
    grade: Number | None = None
    motion: Motion | None = None

    def reversed(self) -> Self:
        return self.model_copy(update={"motion": _OPPOSITE[self.motion]}) if self.motion else self

    @property
    def level(self) -> bool:
        return self.slope in (None, ZERO) and self.grade in (None, ZERO)

    @property
    def sense(self) -> int:
        """+1 for motion along x, and -1 against it."""
        return -1 if self.motion in ("down", "left") else 1

    def way(self, sense: int) -> str:
        if self.level:
            return "to the right" if sense > 0 else "to the left"
        return "up the slope" if sense > 0 else "down the slope"

    def own_weight(self) -> Expr:
        return self.weight if self.one_of("weight", "mass") == "weight" else weight_of(self.mass)

    def inclination(self, setting: Setting) -> Expr:
        if self.level:
            return ZERO
        return self.slope if self.slope is not None else setting.own(self, "alpha", "theta", "gamma")

    def surface(self, setting: Setting) -> Iterator[Statement]:
        """The slope's angle from its grade, and the range in which it lies."""
        angle = self.inclination(setting)
        if self.level:
            return
        if angle.is_Symbol:
            yield Variable(angle, kinds.ANGLE, within=None if self.grade is not None else (ZERO, UP))
        if self.grade is not None:
            if (run := sympy.denom(self.grade)).is_Symbol:
                yield Variable(run, positive=True)
            reason = "The grade is the rise over the run, which is the tangent of the slope's angle."
            yield Equation(angle, sympy.atan(self.grade), "Slope", reason)
        stated = angle if self.grade is None else sympy.atan(self.grade)
        rises = (
            f"the surface must rise to the right, at an angle ${tex(stated)}$ from $0^\\circ$ to $90^\\circ$"
        )
        yield Condition(stated, ZERO, rises)
        yield Condition(UP, stated, rises)
