"""A belt drive at the point of slipping.

`radius`, `rotation` and `couple` belong to one pulley. `wrap` is that of the pulley which slips
first, the smaller; with `other_diameter` and `centres` it is worked out. Tensions, couple and
power are those of one belt.
"""

from collections.abc import Iterator

import sympy
from sympy import Expr, cos, pi, sin

from derive._elements.base import Setting
from derive._elements.belt import Wrapped
from derive._elements.slots import Count, Diameter, End, Length, Power, Pressure, Rotation
from derive._elements.statements import Assumption, Condition, Equation, Statement, Variable
from derive._errors import InputError
from derive._notation.nodes import Factors, Over, Terms
from derive._notation.printer import tex
from derive._units import kinds


class Drive(Wrapped):
    """A flat belt or V-belt that carries power between two pulleys."""

    tight: End
    slack: End
    rotation: Rotation | None = None
    power: Power | None = None
    demand: Power | None = None
    belts: Count | None = None
    thickness: Length | None = None
    stress: Pressure | None = None
    other_diameter: Diameter | None = None
    centres: Length | None = None
    crossed: bool = False
    length: Length | None = None

    def state(self, setting: Setting) -> Iterator[Statement]:
        picture = self.picture(setting, (self.tight, self.slack), self.tight, turning=True)
        yield Assumption("The drive carries the most that it can: the belt is about to slip.")
        yield from self._geometry(setting)
        yield from self._strength()
        yield from self._power(setting)
        yield from self.contact(setting, self.tight, self.slack, False, "Belt", "Slip impends", picture)

    def _strength(self) -> Iterator[Statement]:
        if self.stress is not None:
            self._require("stress", "width", "thickness")
            pull = Factors(self.stress, self.width, self.thickness)
            yield Equation(
                self.tight, pull, "Strength", "The tight side carries its stress over the whole section."
            )

    def _power(self, setting: Setting) -> Iterator[Statement]:
        speed = self.speed_in(setting)
        power = setting.own(self, "H") if self.power is None else self.power
        if self.rotation is not None:
            rim = Factors(self.rotation, self.radius_in(setting))
            yield Equation(speed, rim, "Speed", "The belt moves with the pulley's rim.")
        work = Factors(Terms(self.tight, -self.slack), speed)
        yield Equation(power, work, "Power", "It is the difference of the tensions times the belt's speed.")
        if self.belts is None:
            return
        self._require("belts", "demand")
        if self.belts.free_symbols <= setting.settled:
            yield Equation(
                self.demand, Factors(self.belts, power), "Power", "The belts share the power equally."
            )
        else:
            count = sympy.ceiling(self.demand / power, evaluate=False)
            yield Equation(
                self.belts, count, "Number of belts", "Round up, since only whole belts can be fitted."
            )

    def _geometry(self, setting: Setting) -> Iterator[Statement]:
        if self.other_diameter is None and self.centres is None and self.length is None:
            return
        other, centres = self._require("a second pulley", "other_diameter", "centres")
        own = 2 * self.radius_in(setting)
        tilt, wrap = setting.own(self, "gamma"), self.wrap_in(setting)
        if wrap != self.wrap and self.wrap is not None:
            raise InputError("the pulleys' sizes and spacing settle the wrap", "Give `wrap` a name only.")
        offset = Terms(own, other) if self.crossed else sympy.Abs(Terms(own, -other), evaluate=False)
        yield Variable(tilt, kinds.ANGLE)
        yield Condition(2 * centres, own + other, "the pulleys would overlap", strict=True)
        reason = f"Each straight run is tangent to both pulleys, at ${tex(tilt)}$ to the line of centres."
        yield Equation(sin(tilt), Over(offset, 2 * centres), "Geometry", reason)
        if self.crossed:
            yield Equation(wrap, Terms(pi, 2 * tilt), "Geometry", "Both pulleys have the same wrap.")
            arcs = [Factors(wrap, Over(Terms(own, other), 2))]
        else:
            yield Equation(
                wrap, Terms(pi, -2 * tilt), "Geometry", "The smaller pulley has less wrap, and slips first."
            )
            arcs = [Factors(pi, Over(Terms(own, other), 2)), Factors(tilt, offset)]
        if self.length is not None:
            total = Terms(2 * centres * cos(tilt), *arcs)
            yield Equation(self.length, total, "Geometry", "The belt is two straight runs and two arcs.")

    def _require(self, feature: str, *fields: str) -> list[Expr]:
        if missing := [field for field in fields if getattr(self, field) is None]:
            raise InputError(f"{feature} needs `{missing[0]}`", "Add it.", place=self.place)
        return [getattr(self, field) for field in fields]
