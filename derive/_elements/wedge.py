"""A wedge on a level floor, under a block that a guide keeps from moving sideways."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import sympy
from sympy import Expr

from derive._elements.base import Setting
from derive._elements.slipping import Lifting, Slipping
from derive._elements.slots import Force, Friction, Lean, Load, Name
from derive._elements.statements import Assumption, Condition, Equation, Statement, Values, Variable
from derive._laws.balance import (
    DOWN,
    LEFT,
    RIGHT,
    SUM_X,
    SUM_Y,
    UP,
    ZERO,
    Acting,
    kept,
    signed,
    solved,
    sum_x,
    sum_y,
)
from derive._notation.nodes import plain
from derive._notation.printer import tex
from derive._steps import Figure
from derive._units import kinds

if TYPE_CHECKING:
    from derive._figure.scene import Scene


@dataclass(frozen=True)
class Contact:
    """The two parts of the reaction at one surface. A smooth one has no friction."""

    normal: Acting
    friction: Acting | None

    @property
    def forces(self) -> tuple[Acting, ...]:
        return (self.normal, self.friction) if self.friction else (self.normal,)

    def opposite(self) -> "Contact":
        normal, *friction = (Acting(force.size, force.direction + LEFT) for force in self.forces)
        return Contact(normal, next(iter(friction), None))


@dataclass(frozen=True)
class FreeWedge:
    """The tip points to the right. `face` and `guide` act on the block, and `floor` on the wedge."""

    angle: Expr
    load: Acting
    push: Acting
    weight: Acting | None
    face: Contact
    guide: Contact
    floor: Contact

    @property
    def on_block(self) -> tuple[Acting, ...]:
        return (*self.face.forces, *self.guide.forces, self.load)

    @property
    def on_wedge(self) -> tuple[Acting, ...]:
        own = (self.weight,) if self.weight else ()
        return (self.push, *self.floor.forces, *self.face.opposite().forces, *own)


class Wedge(Lifting, Slipping):
    """`mu` serves each of the three contacts that has no coefficient of its own."""

    angle: Lean
    force: Force
    weight: Load | None = None
    mu_face: Friction | None = None
    mu_floor: Friction | None = None
    mu_guide: Friction | None = None
    normal_face: Name | None = None
    normal_floor: Name | None = None
    normal_guide: Name | None = None

    def state(self, setting: Setting) -> Iterator[Statement]:
        body = self._free_body(setting)
        yield Assumption(
            f"Neither body tips{', and the wedge weighs nothing' if self.weight is None else ''}."
        )
        yield from self.kinetic_below_static()
        if self.angle.is_Symbol:
            yield Variable(self.angle, kinds.ANGLE, positive=True, within=(ZERO, UP))
        shape = f"the wedge's angle ${tex(self.angle)}$ must lie between $0^\\circ$ and $90^\\circ$"
        yield Condition(self.angle, ZERO, shape, strict=True)
        yield Condition(UP, self.angle, shape, strict=True)
        for contact in (body.face, body.guide, body.floor):
            yield Variable(contact.normal.size, kinds.FORCE)
        yield from self._block(body)
        yield from self._wedge(body)
        jams = "the normal force on the wedge's face would be negative: it jams, whatever the push"
        yield Condition(body.face.normal.size, ZERO, jams, outcome="jammed")
        yield self.effort_needed(self.force, "wedge")

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.wedge_picture import set_up

        return set_up(self, values)

    def _contact(self, setting: Setting, where: str, name: str, normal: Expr, friction: Expr) -> Contact:
        """`friction` is the direction in which it acts while the load rises."""
        size = getattr(self, f"normal_{where}") or setting.own(self, name, "N")
        mu = getattr(self, f"mu_{where}")
        mu = self.coefficient(self.sliding) if mu is None else mu
        # A wedge that is drawn out may drag the block against the other side of its guide.
        pressing = sympy.Abs(size) if (where, self.motion) == ("guide", "lower") else size
        rubs = Acting(signed(1, mu, pressing), friction + (ZERO if self.sense > 0 else LEFT))
        return Contact(Acting(size, normal), None if mu == 0 else rubs)

    def _free_body(self, setting: Setting) -> FreeWedge:
        angle = kept(self.angle)
        return FreeWedge(
            self.angle,
            Acting(self.carried(), DOWN),
            Acting(self.force, RIGHT if self.effort_sense > 0 else LEFT),
            None if self.weight is None else Acting(self.weight, DOWN),
            self._contact(setting, "face", "N_1", UP - angle, RIGHT - angle),
            self._contact(setting, "guide", "N_3", LEFT, DOWN),
            self._contact(setting, "floor", "N_2", UP, LEFT),
        )

    def _block(self, body: FreeWedge) -> Iterator[Equation]:
        picture = partial(self._picture, body, "block")
        way = "up" if self.sense > 0 else "down"
        moves = f"The block {'moves' if self.sliding else 'is about to move'} {way}, against friction."
        vertical, face, guide = sum_y(body.on_block), body.face.normal.size, body.guide.normal.size
        if vertical.has(sympy.Abs(guide)):
            share = plain(solved(sum_x(body.on_block), guide)).xreplace({face: sympy.Integer(1)})
            vertical = vertical.xreplace({sympy.Abs(guide): face * sympy.Abs(share, evaluate=False)})
            moves += (
                f" The size of ${tex(guide)}$ is taken from the horizontal balance, whichever way it acts."
            )
        yield Equation(vertical, ZERO, "Block", moves, SUM_Y, picture=picture, singular="the wedge jams")
        yield Equation(sum_x(body.on_block), ZERO, "Block", "", SUM_X, picture=picture)

    def _wedge(self, body: FreeWedge) -> Iterator[Equation]:
        picture, lead = partial(self._picture, body, "wedge"), self.titled("Wedge")
        reason = "The block's forces on the wedge are equal and opposite to the wedge's on the block."
        yield Equation(sum_y(body.on_wedge), ZERO, lead, reason, SUM_Y, picture=picture)
        way = "in" if self.sense > 0 else "out"
        slides = f"The wedge {'slides' if self.sliding else 'is about to slide'} {way}."
        yield Equation(sum_x(body.on_wedge), ZERO, lead, slides, SUM_X, picture=picture)

    def _picture(self, body: FreeWedge, which: str, values: Values) -> Figure:
        from derive._elements.wedge_picture import free_body

        return Figure(free_body(body, which, values), f"Free-body diagram of the {which}")
