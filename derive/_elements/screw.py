"""A square-threaded screw: its thread, unwrapped, is a slope that carries the load."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import sympy
from sympy import Expr

from derive._elements.base import Setting
from derive._elements.screw_locking import Locking
from derive._elements.slipping import Lifting, Slipping, named_radius
from derive._elements.slots import (
    Count,
    Couple,
    Diameter,
    Force,
    Friction,
    Lean,
    Length,
    Name,
    Radius,
    Torque,
)
from derive._elements.statements import Assumption, Condition, Equation, Picture, Statement, Values, Variable
from derive._errors import InputError
from derive._laws import contact
from derive._laws.balance import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    ZERO,
    Acting,
    balances,
    kept,
    signed,
    total,
    without_reaction,
)
from derive._notation.nodes import Factors, Over, Terms, variation
from derive._notation.printer import tex
from derive._steps import Figure, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._figure.scene import Scene


@dataclass(frozen=True)
class FreeThread:
    """The load as a block on one turn of the thread, which rises to the right."""

    lead_angle: Expr
    friction_angle: Expr
    sense: int
    push: Acting
    load: Acting
    reaction: Acting

    @property
    def forces(self) -> tuple[Acting, ...]:
        return self.push, self.reaction, self.load

    def needed(self) -> Expr:
        """The push that balances the load."""
        return without_reaction(self.forces, self.reaction.size, self.push.size)


class Screw(Lifting, Slipping):
    """`radius` and `diameter` are the thread's mean ones."""

    radius: Radius | None = None
    diameter: Diameter | None = None
    pitch: Length | None = None
    starts: Count | None = None
    lead: Length | None = None
    lead_angle: Lean | None = None
    friction_angle: Lean | None = None
    couple: Couple | None = None
    force: Force | None = None
    arm: Length | None = None
    collar_radius: Radius | None = None
    collar_diameter: Diameter | None = None
    collar_mu: Friction | None = None
    collar_couple: Torque | None = None
    efficiency: Name | None = None
    verdict: Name | None = None

    @property
    def has_collar(self) -> bool:
        return (self.collar_radius, self.collar_diameter, self.collar_mu) != (None, None, None)

    def state(self, setting: Setting) -> Iterator[Statement]:
        self._check_keys()
        radius, halved = named_radius(self, setting, "r", "r_m")
        couple = setting.own(self, "M") if self.couple is None else self.couple
        collar = self._collar_couple(setting)
        thread = self._thread(setting, self._friction_angle(setting), self.sense, self.effort_sense)
        yield Assumption("The thread is square, and the load acts on it at its mean radius.")
        yield from halved
        yield from self._lead_angle(setting, radius, thread.lead_angle)
        yield from self._friction(thread)
        yield from self._slope(thread, partial(self._picture, thread, radius, self._lead(setting)))
        yield from self._collar(setting, collar)
        yield from self._couple(couple, thread, radius, collar)
        if self.efficiency is not None:
            yield from self._efficiency(setting, couple, thread, radius)
        if self.mu_k is None or self.mu_s is not None:
            yield from self._locking(setting, radius, collar).statements()

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.screw_picture import set_up

        return set_up(self)

    def _check_keys(self) -> None:
        if (self.pitch, self.lead, self.lead_angle) == (None, None, None):
            raise InputError("the thread has no slope", "Give pitch, lead or lead_angle.", place=self.place)
        if self.starts is not None and self.pitch is None:
            raise InputError("starts needs a pitch", "Give pitch, or lead without starts.", place=self.place)
        if (self.force is None) != (self.arm is None):
            raise InputError("force and arm go together", "Give both, or couple alone.", place=self.place)
        if self.has_collar and self.collar_mu is None:
            raise InputError("the collar has no coefficient of friction", "Give collar_mu.", place=self.place)
        if self.efficiency is not None and self.motion != "raise":
            fault = "efficiency is that of raising the load"
            raise InputError(fault, 'Set motion = "raise".', place=f"{self.place}.efficiency")

    @property
    def _by_coefficient(self) -> bool:
        return self.friction_angle is None or (self.mu, self.mu_s, self.mu_k) != (None, None, None)

    def _friction_angle(self, setting: Setting) -> Expr:
        return self.own_angle(setting, self.sliding) if self.friction_angle is None else self.friction_angle

    def _collar_couple(self, setting: Setting) -> Expr | None:
        if self.collar_couple is None and self.has_collar:
            return setting.own(self, "M_c")
        return self.collar_couple

    def _thread(self, setting: Setting, phi: Expr, sense: int, effort_sense: int) -> FreeThread:
        theta = setting.own(self, "theta", "alpha", "lambda") if self.lead_angle is None else self.lead_angle
        # The reaction leans from the normal against the slip. Its lean is written as a positive angle.
        if effort_sense > 0:
            heading = UP + Terms(theta, signed(sense, phi))
        else:
            heading = UP - Terms(phi, signed(-1, theta))
        return FreeThread(
            theta,
            phi,
            sense,
            Acting(setting.own(self, "Q"), RIGHT if effort_sense > 0 else LEFT),
            Acting(self.carried(), DOWN),
            Acting(setting.own(self, "R"), heading),
        )

    def _lead(self, setting: Setting) -> Expr | None:
        return self.lead or (self.pitch if self.starts is None else setting.own(self, "L", "l"))

    def _lead_angle(self, setting: Setting, radius: Expr, theta: Expr) -> Iterator[Statement]:
        if theta.is_Symbol:
            yield Variable(theta, kinds.ANGLE, positive=True)
        shape = f"the lead angle ${tex(theta)}$ must lie between $0^\\circ$ and $90^\\circ$"
        yield Condition(theta, ZERO, shape, strict=True)
        yield Condition(UP, theta, shape, strict=True)
        lead = self._lead(setting)
        if self.pitch is not None and lead is not None and lead != self.pitch:
            if lead.is_Symbol:
                yield Variable(lead, kinds.LENGTH, positive=True)
            reason = "In one turn the screw advances one pitch for each start."
            yield Equation(lead, signed(1, self.starts or sympy.Integer(1), self.pitch), "Lead", reason)
        if lead is not None:
            reason = f"Unwrapped, one turn of the thread rises ${tex(lead)}$ over the mean circumference."
            yield Equation(theta, sympy.atan(lead / (2 * sympy.pi * radius)), "Lead angle", reason)

    def _friction(self, thread: FreeThread) -> Iterator[Statement]:
        phi = thread.friction_angle
        yield from self.kinetic_below_static()
        if self._by_coefficient:
            yield from self.angle_of_friction(phi, self.sliding)
        else:
            yield Condition(phi, ZERO, f"the angle of friction ${tex(phi)}$ is negative")
            yield Condition(
                UP, phi, f"the angle of friction ${tex(phi)}$ is not below $90^\\circ$", strict=True
            )
        if self.sense > 0:
            jams = (
                "the lead angle and the angle of friction add up to a right angle or more, so the screw jams"
            )
            yield Condition(UP, thread.lead_angle + phi, jams, strict=True, outcome="jammed")

    def _slope(self, thread: FreeThread, picture: Picture) -> Iterator[Statement]:
        push, reaction, phi = thread.push.size, thread.reaction.size, thread.friction_angle
        way = "up" if self.sense > 0 else "down"
        does = {"raise": "pushes it up", "hold": "holds it back", "lower": "pushes it down"}[self.motion]
        reason = (
            f"The load is a block on the unwrapped thread, and a horizontal force ${tex(push)}$ {does}. "
            f"It {'slides' if self.sliding else 'is about to slide'} {way}, so the reaction "
            f"${tex(reaction)}$ leans ${tex(phi)}$ from the normal, against the motion."
        )
        yield Variable(push, kinds.FORCE)
        yield Equation(
            push, thread.needed(), "Thread", reason, working=balances(thread.forces), picture=picture
        )

    def _collar(self, setting: Setting, collar: Expr | None) -> Iterator[Statement]:
        if collar is None or not self.has_collar:
            return
        radius, halved = named_radius(self, setting, "r_c", prefix="collar_")
        yield from halved
        if collar.is_Symbol:
            yield Variable(collar, kinds.MOMENT, positive=True)
        reason = "The collar carries the whole load, and its friction acts at its mean radius."
        yield Equation(collar, signed(1, self.collar_mu, self.carried(), radius), "Collar", reason)

    def _couple(
        self, couple: Expr, thread: FreeThread, radius: Expr, collar: Expr | None
    ) -> Iterator[Statement]:
        terms = [signed(1, thread.push.size, radius)]
        reason = f"The horizontal push ${tex(thread.push.size)}$ on the thread acts at the mean radius."
        if collar is not None:
            terms.append(signed(self.sense * self.effort_sense, collar))
            reason += (
                f" The collar's friction {'helps to hold' if self.motion == 'hold' else 'resists'} the screw."
            )
        if couple.is_Symbol:
            yield Variable(couple, kinds.MOMENT)
        yield Equation(couple, total(terms), self.titled("Screw"), reason)
        yield self.effort_needed(couple, "screw")
        if self.force is not None:
            reason = "The force on the handle supplies the couple."
            yield Equation(Factors(self.force, self.arm), couple, "Handle", reason)

    def _efficiency(
        self, setting: Setting, couple: Expr, thread: FreeThread, radius: Expr
    ) -> Iterator[Statement]:
        turn, rise = variation(setting.own(self, "psi", "omega")), variation(setting.own(self, "y", "h"))
        load, slope = thread.load.size, sympy.tan(kept(thread.lead_angle))
        reason = (
            f"Turn the screw through ${tex(turn)}$. The load climbs the thread and rises ${tex(rise)}$. "
            "The output is the work of raising it, and the input is the work of the couple."
        )
        working = (
            chain(rise, Factors(radius, slope, turn)),
            chain(self.efficiency, Over(signed(1, load, rise), signed(1, couple, turn))),
        )
        yield Variable(self.efficiency, kinds.NUMBER)
        ratio = Over(signed(1, load, radius, slope), couple)
        yield Equation(self.efficiency, ratio, "Efficiency", reason, working=working)

    def _locking(self, setting: Setting, radius: Expr, collar: Expr | None) -> Locking:
        kinetic = self.sliding and self.mu_s is not None
        phi = contact.friction_angle(self.mu_s) if kinetic else self._friction_angle(setting)
        push, reaction = setting.own(self, "Q_0"), setting.own(self, "R_0")
        thread = self._thread(setting, phi, -1, -1)
        lowering = replace(
            thread, push=replace(thread.push, size=push), reaction=replace(thread.reaction, size=reaction)
        )
        working = (*balances(lowering.forces), chain(push, lowering.needed()))
        verdict = self.verdict or setting.own(self, "locking")
        return Locking(thread.lead_angle, phi, lowering.needed(), working, radius, collar, verdict)

    def _picture(self, thread: FreeThread, radius: Expr, lead: Expr | None, values: Values) -> Figure:
        from derive._elements.screw_picture import free_body

        return Figure(
            free_body(thread, radius, lead, values), "The load on the unwrapped thread, not to scale"
        )
