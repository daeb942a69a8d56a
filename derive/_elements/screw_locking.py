"""Whether a screw holds its load when it is let go."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from derive._elements.statements import Criterion, Decided, Decision, Statement, Values
from derive._laws.balance import ZERO, signed, total
from derive._notation.nodes import plain
from derive._notation.printer import tex
from derive._steps import Line, Step, Text
from derive._units import kinds
from derive._units.quantity import DEGREE, Quantity, from_si

_LEAD = "Self-locking"


@dataclass(frozen=True)
class Locking:
    """It does if lowering the load takes an effort."""

    lead_angle: Expr
    friction_angle: Expr  # static
    lowering: Expr  # the push at the mean radius that lowers the load, from the thread's balance
    working: tuple[Step, ...]  # that balance
    radius: Expr
    collar: Expr | None
    verdict: Symbol

    def statements(self) -> Iterator[Statement]:
        yield self._criterion()
        involved = (self.friction_angle, self.lead_angle) if self.collar is None else (self._couple,)
        needs = sorted({symbol for each in involved for symbol in each.free_symbols}, key=str)
        yield Decision(tuple(needs), (self.verdict,), self._decide, always=True)

    @property
    def _couple(self) -> Expr:
        return total((signed(1, self.lowering, self.radius), *filter(None, [self.collar])))

    def _criterion(self) -> Criterion:
        said = (
            "To lower the load, the push is reversed and the reaction leans to the other side of the normal."
        )
        working = (
            Text(said, _LEAD),
            *self.working,
            Text("The screw holds its load if this takes an effort:"),
        )
        if self.collar is not None or not self.lowering.has(sympy.tan):
            holds = Line((self._couple, ZERO), ("≥",))
            return Criterion("self-locking", plain(self._couple), ZERO, (*working, holds))
        # Within a right angle either way, a tangent has the sign of its angle.
        (tangent,) = self.lowering.atoms(sympy.tan)
        larger, less = map(plain, tangent.args[0].args)
        return Criterion("self-locking", larger, -less, (*working, Line((larger, -less), ("≥",))))

    def _decide(self, values: Values) -> Decided:
        phi, theta = self.friction_angle, self.lead_angle
        if not (values.has(phi) and values.has(theta)):
            return Decided((), {self.verdict: f"self-locking if {phi} is at least {theta}"})
        holds = values.si(phi) >= values.si(theta)
        angles = (phi, _degrees(phi, values), _degrees(theta, values), theta)
        compared = Line(angles, ("=", "≥" if holds else "<", "="))
        if holds:
            said = (
                "The angle of friction is not below the lead angle, so the screw holds its load when let go."
            )
            return Decided((Text(said, _LEAD), compared), {self.verdict: "self-locking"})
        if self.collar is None:
            said = (
                "The angle of friction is below the lead angle, so the load turns the screw back when let go."
            )
            return Decided((Text(said, "Overhauling"), compared), {self.verdict: "overhauling"})
        return self._with_collar(values, compared)

    def _with_collar(self, values: Values, compared: Line) -> Decided:
        said = Text(
            "The angle of friction is below the lead angle, so the thread alone would run back.", _LEAD
        )
        if not values.has(self._couple):
            return Decided((said, compared), {self.verdict: "overhauling, unless the collar holds it"})
        holds = values.si(self._couple) >= 0
        terms = (self._couple, values.shown(self._couple), values.quantity(self._couple, kinds.MOMENT), ZERO)
        outcome = "enough, and the screw holds its load" if holds else "not enough, and the screw overhauls"
        collar = Text(
            f"The couple that lowers the load shows that the collar's ${tex(self.collar)}$ is {outcome}."
        )
        steps = (said, compared, collar, Line(terms, ("=", "=", "≥" if holds else "<")))
        return Decided(steps, {self.verdict: "self-locking" if holds else "overhauling"})


def _degrees(angle: Expr, values: Values) -> Quantity:
    return from_si(values.si(angle), DEGREE, values.quantity(angle, kinds.ANGLE).figures or 5)
