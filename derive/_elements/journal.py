"""A shaft, pulley or lever that turns in a loose bearing with dry friction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.slipping import Lifting, Slipping, named_radius
from derive._elements.slots import Couple, Diameter, Force, Lean, Length, Load, Name, Power, Radius, Rotation
from derive._elements.statements import Assumption, Condition, Equation, Picture, Statement, Values, Variable
from derive._errors import InputError
from derive._laws.balance import DOWN, SUM_Y, UP, ZERO, Acting, kept, signed, sum_x, sum_y, total
from derive._notation.nodes import Factors, Terms, plain
from derive._notation.printer import tex
from derive._steps import Figure
from derive._units import kinds

if TYPE_CHECKING:
    from derive._figure.scene import Scene


@dataclass(frozen=True)
class FreeJournal:
    """The load hangs on the left and the pull acts on the right, so raising is clockwise."""

    load: Acting
    pull: Acting | None
    weight: Acting | None
    reaction: Symbol
    circle: Symbol

    @property
    def plumb(self) -> bool:
        """Whether every force points straight down."""
        return self.pull is None or self.pull.direction == DOWN

    @property
    def applied(self) -> tuple[Acting, ...]:
        return tuple(force for force in (self.pull, self.load, self.weight) if force)


class Journal(Lifting, Slipping):
    """The bearing's reaction is tangent to the friction circle, on the side that resists the turning."""

    radius: Radius | None = None
    diameter: Diameter | None = None
    pulley_radius: Radius | None = None
    drum_radius: Radius | None = None
    load_arm: Length | None = None
    pull_arm: Length | None = None
    pull: Force | None = None
    pull_angle: Lean = ZERO
    couple: Couple | None = None
    weight: Load | None = None
    speed: Rotation | None = None
    power: Power | None = None
    small_angle: bool = False
    reaction: Name | None = None
    circle: Name | None = None

    @property
    def sliding(self) -> bool:
        return self.slip == "sliding" or self.speed is not None

    @property
    def is_lever(self) -> bool:
        return self.load_arm is not None or self.pull_arm is not None

    @property
    def arms(self) -> tuple[Expr | None, Expr | None]:
        """Those of the load and of the pull. A load with none acts through the centre."""
        return self.load_arm or self.drum_radius or self.pulley_radius, self.pull_arm or self.pulley_radius

    def cords(self) -> dict[Expr, int]:
        ways = ((self.load, -self.sense), (self.pull, self.sense * self.effort_sense))
        return {tension: way for tension, way in ways if tension is not None}

    def state(self, setting: Setting) -> Iterator[Statement]:
        self._check_keys()
        radius, halved = named_radius(self, setting, "r_s")
        body = self._free_body(setting)
        picture = partial(self._picture, body)
        yield Assumption(
            "The bearing is dry and a little loose, so that it touches the shaft along one line."
        )
        yield from halved
        for rim in dict.fromkeys(r for r in (self.pulley_radius, self.drum_radius) if r is not None):
            yield Condition(
                rim, radius, f"the shaft is not smaller than the radius ${tex(rim)}$", strict=True
            )
        yield from self.friction_circle(setting, radius, body.circle, self.small_angle)
        yield Variable(body.reaction, kinds.FORCE, positive=True)
        if self.pull_angle.is_Symbol:
            yield Variable(self.pull_angle, kinds.ANGLE, within=(ZERO, sympy.pi))
        yield self._forces(body, picture)
        if self.pull is not None or self.couple is not None:
            yield self._moments(body, picture)
            yield self.effort_needed(self.pull if self.pull is not None else self.couple, "bearing")
        if self.power is not None:
            reason = "Friction does work at the rate of its couple times the speed."
            yield Equation(self.power, Factors(body.reaction, body.circle, self.speed), "Power lost", reason)

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.journal_picture import set_up

        return set_up(self, values)

    def _check_keys(self) -> None:
        if self.pull is not None:
            self.one_of("pulley_radius", "pull_arm")
            self.one_of("pull", "couple")
        if self.load_arm is not None:
            self.one_of("load_arm", "drum_radius")
        if self.pull is None and self.couple is None and self.power is None:
            raise InputError("nothing turns the shaft", "Give pull, couple or power.", place=self.place)
        if (self.power is None) != (self.speed is None):
            raise InputError("power and speed go together", "Give both, or neither.", place=self.place)

    def _free_body(self, setting: Setting) -> FreeJournal:
        heading = (DOWN if self.effort_sense > 0 else UP) + kept(self.pull_angle)
        return FreeJournal(
            Acting(self.carried(), DOWN),
            None if self.pull is None else Acting(self.pull, heading),
            None if self.weight is None else Acting(self.weight, DOWN),
            self.reaction or setting.own(self, "R", "R_O"),
            self.circle or setting.own(self, "r_f"),
        )

    def _lead(self) -> str:
        if self.is_lever:
            return self.titled("Lever")
        return self.titled("Pulley" if self.pulley_radius else "Drum" if self.drum_radius else "Shaft")

    def _forces(self, body: FreeJournal, picture: Picture) -> Equation:
        if body.plumb:
            forces = sum_y((Acting(body.reaction, UP), *body.applied))
            return Equation(
                forces, ZERO, self._lead(), "The bearing carries the load.", SUM_Y, picture=picture
            )
        downward = [Acting(force.size, -force.direction) for force in body.applied]
        parts = (part for part in (sum_x(body.applied), sum_y(downward)) if part != 0)
        size = sympy.sqrt(Terms(*((p if isinstance(p, Terms) else plain(p)) ** 2 for p in parts)))
        reason = "The bearing's reaction balances the horizontal and the vertical part of the other forces."
        return Equation(body.reaction, size, self._lead(), reason, picture=picture)

    def _moments(self, body: FreeJournal, picture: Picture) -> Equation:
        turning = "clockwise" if self.sense > 0 else "counterclockwise"
        reason = (
            f"It {'turns' if self.sliding else 'is about to turn'} {turning}, so ${tex(body.reaction)}$ is "
            "tangent to the friction circle on the side that resists this. Take clockwise moments about "
        )
        if body.plumb:
            terms, label = self._about_tangent(body), r"\sum M = 0"
            reason += f"the point where it touches, which leaves ${tex(body.reaction)}$ out."
        else:
            terms, label = self._about_centre(body), r"\sum M_O = 0"
            reason += "the centre $O$."
        jams = "the bearing jams: the friction circle is as large as the arm"
        return Equation(total(terms), ZERO, self._lead(), reason, label, picture=picture, singular=jams)

    def _about_centre(self, body: FreeJournal) -> Iterator[Expr]:
        load_arm, pull_arm = self.arms
        yield signed(self.effort_sense, self.pull, pull_arm)
        if load_arm is not None:
            yield signed(-1, body.load.size, load_arm)
        yield signed(-self.sense, body.reaction, body.circle)

    def _about_tangent(self, body: FreeJournal) -> Iterator[Expr]:
        """That point lies to the right of the centre while the load rises."""
        load_arm, pull_arm = self.arms
        if self.pull is None:
            yield signed(self.effort_sense, self.couple)
        else:
            yield signed(1, self.pull, Terms(pull_arm, signed(-self.sense, body.circle)))
        if load_arm is None:
            yield signed(-self.sense, body.load.size, body.circle)
        else:
            yield signed(-1, body.load.size, Terms(load_arm, signed(self.sense, body.circle)))
        if body.weight:
            yield signed(-self.sense, body.weight.size, body.circle)

    def _picture(self, body: FreeJournal, values: Values) -> Figure:
        from derive._elements.journal_picture import free_body

        return Figure(free_body(self, body, values), "Free-body diagram, with the friction circle enlarged")
