"""A block on a rough surface, level or sloping, under a cable and any applied forces."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, Self

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Rough, Setting, Table
from derive._elements.block_outcome import Outcome
from derive._elements.incline import OnIncline
from derive._elements.slots import Force, Lean, Name, Tension
from derive._elements.statements import (
    Assumption,
    Condition,
    Criterion,
    Equation,
    Picture,
    Sense,
    Statement,
    Values,
    Variable,
)
from derive._errors import InputError
from derive._laws.balance import (
    DOWN,
    LEFT,
    RIGHT,
    SUM_X,
    SUM_Y,
    UP,
    ZERO,
    Acting,
    balances,
    kept,
    signed,
    solved,
    sum_x,
    sum_y,
    with_tangents,
)
from derive._notation.nodes import Factors, Over, plain, variation
from derive._notation.printer import tex
from derive._steps import Figure, Line, Text, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._figure.scene import Scene


class Applied(Table):
    """A force on the block: along the surface, unless one of its angles says otherwise."""

    size: Force
    angle: Lean | None = None
    from_horizontal: Lean | None = None

    def acting(self, slope: Expr) -> Acting:
        if self.from_horizontal is None:
            return Acting(self.size, self.angle or ZERO)
        return Acting(self.size, kept(self.from_horizontal) - kept(slope))


@dataclass(frozen=True)
class FreeBlock:
    """The free body, in axes along the surface and away from it."""

    slope: Expr
    applied: tuple[Acting, ...]
    weight: Acting
    normal: Acting
    friction: Acting

    @property
    def forces(self) -> tuple[Acting, ...]:
        return (*self.applied, self.weight, self.normal, self.friction)


class Block(OnIncline, Rough):
    """With `motion`, friction is at its limit and opposes it. Without, the numbers decide."""

    tension: Tension | None = None
    forces: tuple[Applied, ...] = ()
    slip: Literal["impending", "sliding"] = "impending"
    normal: Name | None = None
    friction: Name | None = None
    needed: Name | None = None
    limit: Name | None = None
    verdict: Name | None = None
    efficiency: Name | None = None

    def state(self, setting: Setting) -> Iterator[Statement]:
        self._check_keys()
        body = self._free_body(setting)
        picture = partial(self._picture, body)
        normal = body.normal.size
        yield Assumption("The block does not tip.")
        yield from self.surface(setting)
        yield from self.kinetic_below_static()
        yield Variable(normal, kinds.FORCE)
        yield Equation(
            sum_y((body.normal, body.weight, *body.applied)),
            ZERO,
            self.titled("Block"),
            "Sum the forces normal to the surface.",
            SUM_Y,
            picture=picture,
        )
        yield from self._pressing(setting, normal)
        yield from (self._slipping if self.motion else self._undecided)(setting, body, picture)
        for force in self.forces:
            if force.size.is_Symbol:
                yield Sense(force.size, "", "opposite to its arrow", magnitude=False)
        if self.efficiency is not None:
            yield from self._efficiency(setting, body)
        if not self.level and (self.mu is not None or self.mu_s is not None):
            yield self._self_locking(setting, body)

    def poised(self) -> Self:
        return self if self.motion else self.model_copy(update={"motion": "up"})

    def cords(self) -> dict[Expr, int]:
        return {} if self.tension is None else {self.tension: self.sense}

    def slipping(self) -> str:
        return f"the block is about to slide {self.way(self.sense)}" if self.motion else ""

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.block_picture import set_up

        return set_up(self, values)

    def applied(self, slope: Expr) -> tuple[Acting, ...]:
        cable = () if self.tension is None else (Acting(self.tension, RIGHT),)
        return (*cable, *(force.acting(slope) for force in self.forces))

    def _check_keys(self) -> None:
        if any(force.angle is not None and force.from_horizontal is not None for force in self.forces):
            fault = "a force has both angle and from_horizontal"
            raise InputError(fault, "Keep one of them.", place=f"{self.place}.forces")
        if self.slip == "sliding" and not self.motion:
            raise InputError(
                "a sliding block needs its sense", 'Add motion = "up" or "down".', place=self.place
            )
        if self.efficiency is not None and (self.level or self.motion not in ("up", "right")):
            fault = "efficiency is that of raising the block up a slope"
            raise InputError(fault, 'Give a slope and motion = "up".', place=f"{self.place}.efficiency")
        if self.efficiency is not None and not self.applied(ZERO):
            raise InputError("nothing does work on the block", "Give tension or forces.", place=self.place)

    def _own(self, setting: Setting, letter: str) -> Symbol:
        if len(self.name) <= 2 and self.name.isalnum():
            return setting.own(self, letter, f"{letter}_{self.name}")
        return setting.own(self, letter)

    def _free_body(self, setting: Setting) -> FreeBlock:
        slope = self.inclination(setting)
        if self.motion:
            size = self.friction or self._own(setting, "F")
            friction = Acting(size, LEFT if self.sense > 0 else RIGHT)
        else:
            friction = Acting(self.needed or setting.own(self, "F_needed"), RIGHT)
        return FreeBlock(
            slope,
            self.applied(slope),
            Acting(self.own_weight(), DOWN - kept(slope)),
            Acting(self.normal or self._own(setting, "N"), UP),
            friction,
        )

    def _pressing(self, setting: Setting, normal: Expr) -> Iterator[Condition]:
        """A slanting push and the normal force that both come out negative show a jam, not a lift."""
        slanting = (f.size for f in self.forces if f.angle is not None or f.from_horizontal is not None)
        sought = [size for size in slanting if self.motion and size.is_Symbol and size not in setting.known]
        lifts = f"the normal force ${tex(normal)}$ would be negative, so the block lifts off the surface"
        yield Condition(sympy.Max(normal, *(-size for size in sought)), ZERO, lifts)
        for size in sought:
            locks = f"${tex(size)}$ adds friction faster than it drives the block, which is self-locking"
            yield Condition(sympy.Max(normal, size), ZERO, locks, outcome="self-locking")

    def _slipping(self, setting: Setting, body: FreeBlock, picture: Picture) -> Iterator[Statement]:
        sliding = self.slip == "sliding"
        mu, friction = self.coefficient(sliding), body.friction.size
        moves = f"The block {'slides' if sliding else 'is about to slide'} {self.way(self.sense)}"
        amount = "is kinetic" if sliding else "is at its limit"
        yield Variable(friction, kinds.FORCE)
        yield Equation(
            friction,
            Factors(mu, body.normal.size),
            self.titled("Block"),
            f"{moves}, so friction {amount} and acts {self.way(-self.sense)}.",
            picture=picture,
        )
        yield Equation(
            sum_x(body.forces),
            ZERO,
            self.titled("Block"),
            "Sum the forces along the surface.",
            SUM_X,
            picture=picture,
            singular="the block is self-locking: no such force moves it",
        )
        if self.sense < 0 and self.tension is not None and not self.forces:
            yield Condition(
                sympy.sin(body.slope),
                Factors(mu, sympy.cos(body.slope)),
                "friction alone keeps the block from sliding down, so it needs no pull from the cable",
                outcome="friction alone holds the block",
            )

    def _undecided(self, setting: Setting, body: FreeBlock, picture: Picture) -> Iterator[Statement]:
        needed, limit = body.friction.size, self.limit or setting.own(self, "F_max")
        acts = self.friction or self._own(setting, "F")
        for force in (needed, limit, acts):
            yield Variable(force, kinds.FORCE)
        suppose = f"Suppose that the block stays put, held by friction ${tex(needed)}$ {self.way(1)}."
        yield Equation(sum_x(body.forces), ZERO, self.titled("Block"), suppose, SUM_X, picture=picture)
        most = Factors(self.coefficient(sliding=False), body.normal.size)
        yield Equation(limit, most, "Limit of friction", "Static friction can be no greater than this.")
        for force in (needed, acts):
            yield Sense(force, self.way(1), self.way(-1))
        verdict = self.verdict or setting.own(self, "motion")
        kinetic = self.mu if self.mu is not None else self.mu_k
        yield Outcome(needed, limit, body.normal.size, kinetic, acts, verdict, self.way).decision()

    def _efficiency(self, setting: Setting, body: FreeBlock) -> Iterator[Statement]:
        step = variation(setting.own(self, "x", "s"))
        put_in, got_out = sum_x(body.applied), sum_x([Acting(body.weight.size, UP - kept(body.slope))])
        yield Variable(self.efficiency, kinds.NUMBER)
        yield Equation(
            self.efficiency,
            Over(got_out, put_in),
            "Efficiency",
            f"Let the block move ${tex(step)}$ up the slope. The output is the work of raising its weight, "
            "and the input is the work of the applied force.",
            working=(chain(self.efficiency, Over(signed(1, got_out, step), signed(1, put_in, step))),),
        )

    def _self_locking(self, setting: Setting, body: FreeBlock) -> Criterion:
        mu = self.coefficient(sliding=False)
        normal, friction = setting.own(self, "N_0"), setting.own(self, "F_0")
        forces = (Acting(friction, RIGHT), Acting(normal, UP), body.weight)
        least = plain(with_tangents(solved(sum_x(forces), friction) / solved(sum_y(forces), normal)))
        reason = "Let go, the block stays put only if static friction can supply what its balance needs."
        working = (
            Text(reason, "Self-locking"),
            *balances(forces),
            Line((mu, Over(friction, normal), least), ("≥", "=")),
        )
        return Criterion("self-locking", mu, least, working)

    def _picture(self, body: FreeBlock, values: Values) -> Figure:
        from derive._elements.block_picture import free_body

        return Figure(free_body(self, body, values), "Free-body diagram of the block")
