"""What wheels and loose rollers share: a reaction that leans back against the motion."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.incline import Motion, OnIncline
from derive._elements.slots import Diameter, Force, Name, Radius
from derive._elements.statements import Assumption, Condition, Equation, Picture, Sense, Statement, Variable
from derive._errors import InputError
from derive._laws.balance import DOWN, RIGHT, UP, Acting, balances, kept, total, without_reaction
from derive._notation.nodes import Over, plain
from derive._notation.printer import tex
from derive._steps import Step, chain
from derive._units import kinds


@dataclass(frozen=True)
class FreeRolling:
    """The load and what carries it, in axes along the surface and away from it."""

    slope: Expr
    lean: Expr
    sense: int
    pull: Acting | None
    weight: Acting
    reaction: Acting

    @property
    def forces(self) -> tuple[Acting, ...]:
        return (*([self.pull] if self.pull else []), self.reaction, self.weight)


class Rolling(OnIncline):
    """With no `force`, the body coasts down its slope at a steady speed."""

    radius: Radius | None = None
    diameter: Diameter | None = None
    force: Force | None = None
    small_angle: bool = False
    lean: Name | None = None

    def reversed(self) -> "Rolling":
        back: Motion = "down" if self.sense > 0 else "up"
        return self if self.force is None else self.model_copy(update={"motion": back})

    def slipping(self) -> str:
        return "" if self.force is None else f"the load is about to roll {self.way(self.sense)}"

    @property
    def sense(self) -> int:
        return -1 if self.force is None else super().sense

    def free_body(self, setting: Setting) -> FreeRolling:
        slope = self.inclination(setting)
        if self.force is None:
            self._check_coasting()
            weighed = self.weight is not None or self.mass is not None
            pull, lean, weight = None, slope, self.own_weight() if weighed else setting.own(self, "W")
        else:
            pull, weight = Acting(self.force, RIGHT), self.own_weight()
            lean = self.lean or setting.own(self, "theta", "psi")
        reaction = Acting(setting.own(self, "R"), UP + self.sense * kept(lean))
        return FreeRolling(slope, lean, self.sense, pull, Acting(weight, DOWN - kept(slope)), reaction)

    def _check_coasting(self) -> None:
        if self.level or self.motion in ("up", "right"):
            fault = "with no force it can only coast down a slope"
            raise InputError(fault, 'Give force = "P", or a slope or grade with no motion.', place=self.place)
        if self.lean is not None:
            fault = "the reaction on a coasting body leans by the angle of the slope"
            raise InputError(fault, "Name that angle with slope.", place=f"{self.place}.lean")

    def leaning(
        self, body: FreeRolling, offsets: tuple[Expr, ...], span: Expr, lead: str, why: str, picture: Picture
    ) -> Iterator[Statement]:
        """The reaction's lean: each offset, seen across `span`, adds an angle to it."""
        lean = body.lean
        if self.force is None:
            why += f" It balances the weight alone, so it is vertical, and ${tex(lean)}$ is the slope."
        else:
            yield Variable(lean, kinds.ANGLE, positive=True)
        if not self.small_angle:
            yield Equation(
                lean, total(sympy.asin(plain(o) / span) for o in offsets), lead, why, picture=picture
            )
            return
        yield Assumption("The reaction leans very little, so the small-angle form is used for it.")
        why += " In the small-angle form, an angle's sine and its tangent are both taken to be the angle."
        tangent = sympy.tan(kept(lean))
        working: tuple[Step, ...] = ()
        if self.force is None and self.grade is not None:
            tangent, working = self.grade, (chain(tangent, self.grade),)
        yield Equation(tangent, Over(total(offsets), span), lead, why, working=working, picture=picture)

    def steady(self, body: FreeRolling, reason: str, picture: Picture) -> Iterator[Statement]:
        """The force that keeps the speed steady."""
        if self.force is None:
            return
        yield Condition(
            UP, body.lean, "the reaction would lean past the surface, so nothing can roll", strict=True
        )
        unknown = Symbol("the force")
        forces = (Acting(unknown, RIGHT), body.weight, body.reaction)
        value = without_reaction(forces, body.reaction.size, unknown)
        yield Equation(self.force, value, "Forces", reason, working=balances(body.forces), picture=picture)
        if self.force.is_Symbol and (self.sense < 0 or not self.level):
            yield Sense(self.force, self.way(1), self.way(-1), magnitude=False)
