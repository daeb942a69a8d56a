"""Putting a frame together from a file's points, links, guides and constraints."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol, pi

from derive._algebra.forms import size
from derive._algebra.isolate import linear_parts
from derive._algebra.numeric import symbols_of
from derive._elements.linkage.fields import Arm, At, Between, Guide, Joint, Placed, Stated, symbols_in
from derive._elements.linkage.frame import Frame, spelt, subscript
from derive._elements.statements import Equation
from derive._errors import InputError, located
from derive._laws.plane import ZERO, Vector, neat
from derive._laws.virtual import Relation
from derive._laws.virtual_steps import listed
from derive._notation.formula import read_name
from derive._notation.nodes import variation
from derive._notation.printer import tex
from derive._steps import Text, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._elements.mechanism import Mechanism

_APART = "the mechanism cannot be assembled"


class Assembly:
    """Fills the frame, and collects the equations that fix its position."""

    def __init__(self, mechanism: "Mechanism", frame: Frame, known: frozenset[Symbol]) -> None:
        self.mechanism, self.frame, self.motion, self.known = mechanism, frame, frame.motion, known
        self.equations: list[Equation] = []
        self.hinged: list[Symbol] = []  # what the length of a link settles
        self.places: dict[Symbol, tuple[str, str]] = {}  # x_B: (B, x)

    def build(self) -> None:
        mechanism, place = self.mechanism, self.mechanism.place
        waiting = {(table, key) for table in ("lengths", "angles") for key in getattr(mechanism, table)}
        for name, point in mechanism.points.items():
            with located(place=f"{place}.points.{name}"):
                self._add_point(read_name(name), point, {Symbol(read_name(key)) for _, key in waiting})
        self._measure(waiting)
        with located(place=f"{place}.instant"):
            for stated in mechanism.instant:
                self._at_instant(stated)
        for ends, length in mechanism.links.items():
            with located(place=f"{place}.links.{ends}"):
                self._link(*self.frame.pair(ends), length)
        for name, guide in mechanism.guides.items():
            with located(place=f"{place}.guides.{name}"):
                self._guide(
                    self.frame.point(name), guide if isinstance(guide, Guide) else Guide.toward(guide)
                )
        with located(place=f"{place}.constraints"):
            for stated in mechanism.constraints:
                self._constrain(stated)
        for tie in self.motion.constraints:
            if tie.sides:
                self._close(tie, *tie.sides)

    def _measure(self, waiting: set[tuple[str, str]]) -> None:
        for table, key in sorted(waiting, reverse=True):
            with located(place=f"{self.mechanism.place}.{table}.{key}"):
                symbol, text = Symbol(read_name(key)), getattr(self.mechanism, table)[key]
                if symbol in self.motion.ranges:
                    raise InputError(f"{key} is already a coordinate", "Choose another name.")
                if symbol in self.motion.relations:  # placing a point needed it
                    continue
                if table == "lengths":
                    self.frame.length(*self.frame.pair(text), symbol)
                elif len(points := self.frame.split(text, 2, 3)) == 2:
                    self.frame.angle(points[0], points[1], symbol)
                else:
                    self.frame.corner(points[0], points[1], points[2], symbol)

    def resolve(self, value: object) -> None:
        """Define each x_B or y_B that a formula mentions."""
        for symbol in sorted(symbols_in(value), key=str):
            if symbol in self.places and symbol not in self.motion.relations:
                point, axis = self.places[symbol]
                self.frame.define(symbol, getattr(self.frame.points[point], axis), kinds.LENGTH, point)

    def _add_point(self, name: str, point: tuple[Expr, Expr] | Placed, measures: set[Symbol]) -> None:
        if early := sorted(measures & set(symbols_in(point)), key=str):
            cure = "Place the point with 'from' and 'along' instead."
            raise InputError(f"{early[0]} is measured between points, so it cannot place one", cure)
        self.resolve(point)
        position = self._position(name, point)
        if isinstance(point, Placed) and point.fixed:
            position = Vector(*map(self.motion.freeze, position))
        self.frame.points[name] = position = Vector(*map(self.motion.opened, position))
        for axis, part in zip("xy", position, strict=True):
            symbol = self.frame.name(f"{axis}_{name}")
            if symbol.name == f"{axis}_{name}" and symbol != part:
                self.places[symbol] = name, axis

    def _position(self, name: str, point: tuple[Expr, Expr] | Placed) -> Vector:
        frame = self.frame
        match point:
            case At():
                return Vector(point.x, point.y)
            case Between():
                start, end = frame.carried[name] = frame.pair(point.between)
                return (
                    frame.points[start] * (1 - point.share) + frame.points[end] * point.share
                ).multiplied_out()
            case Joint():
                return self._joint(name, point)
            case Arm() if point.guide is not None:
                return self._slider(name, point, point.guide)
            case Arm():
                return self._arm(name, point)
        assert isinstance(point, tuple)
        return Vector(*point)

    def _arm(self, name: str, arm: Arm) -> Vector:
        frame, start = self.frame, self.frame.point(arm.start)
        if arm.angle is None and arm.along is None:
            raise InputError("a key is missing", "Give one of: angle, along, guide.")
        angle = ZERO if arm.angle is None else arm.angle
        if arm.along is None:
            unit = Vector.polar(1, angle)
        elif (bearing := frame.bearing(*frame.pair(arm.along))) is not None:
            unit = Vector.polar(1, bearing + angle)
        else:
            unit = frame.unit(*frame.pair(arm.along)).turned(angle)
        if self.motion.moving(arm.length):
            frame.guides[name] = start, unit
            return frame.points[start] + unit * arm.length
        frame.links[start, name] = arm.length
        if arm.along is not None and start in frame.pair(arm.along) and not self.motion.moving(angle):
            frame.carried[name] = frame.pair(arm.along)
        return frame.points[start] + unit * arm.length

    def _track(self, guide: Guide) -> tuple[str | None, Vector]:
        if guide.along is not None and guide.direction is None and guide.through is None:
            return self.frame.pair(guide.along)[0], self.frame.unit(*self.frame.pair(guide.along))
        if guide.direction is None or guide.along is not None:
            raise InputError(
                "a guide is not fully described", "Give 'through' and 'direction', or 'along' alone."
            )
        through = None if guide.through is None else self.frame.point(guide.through)
        return through, Vector.polar(1, guide.direction)

    def _slider(self, name: str, arm: Arm, guide: Guide) -> Vector:
        """The end of a link that runs on a guide: of two places, the one farther along the guide."""
        frame, start = self.frame, self.frame.point(arm.start)
        through, unit = frame.guides[name] = self._track(guide)
        if through is None or arm.angle is not None or arm.along is not None:
            raise InputError(
                "a slider takes 'from', 'length' and a guide with 'through' or 'along', and no more"
            )
        origin, reach = frame.points[through], frame.points[start] - frame.points[through]
        offset = neat(unit.cross(reach))
        half_chord = sympy.sqrt(arm.length**2 - Vector(offset, ZERO).square())
        if axis := "x" if unit.y == 0 else "y" if unit.x == 0 else "":
            symbol = frame.name(f"{axis}_{name}")
            position = Vector(symbol, origin.y) if axis == "x" else Vector(origin.x, symbol)
            formula = getattr(frame.points[start], axis) + getattr(unit, axis) * half_chord
        else:
            symbol = frame.name(f"s_{name}")
            position, formula = origin + unit * symbol, neat(unit.dot(reach)) + half_chord
        self._hinge(symbol, formula, (position - frame.points[start]).square(), start, name, arm.length)
        note = f"The link {spelt(start, name)} reaches the guide, by Pythagoras' theorem, at"
        frame.record(symbol, kinds.LENGTH, start, name, note=note)
        short = f"{_APART}: the link {spelt(start, name)} is too short to reach its guide"
        frame.require(arm.length, sympy.Abs(offset), short)
        return position

    def _joint(self, name: str, joint: Joint) -> Vector:
        """Where two links meet, on the left of the line from the first one's start to the second's."""
        frame, (first, second) = self.frame, joint.length
        one, other = frame.pair(" ".join(joint.starts))
        gap, symbol = frame.length(one, other), frame.name(f"theta_{subscript(other, name)}")
        inner = frame.name(f"gamma_{other}")
        note = f"By the law of cosines, the angle {spelt(one, other, name)} is"
        cosine = (second**2 + gap**2 - first**2) / (2 * second * gap)
        frame.define(inner, sympy.acos(cosine), kinds.ANGLE, one, other, note=note)
        position = frame.points[other] + Vector.polar(second, symbol)
        square = (position - frame.points[one]).square()
        self._hinge(symbol, pi + frame.angle(one, other) - inner, square, one, name, first)
        frame.links[other, name] = second
        frame.record(symbol, kinds.ANGLE, other, name, note=f"So the link {spelt(other, name)} lies at")
        fault = f"{_APART}: {spelt(one)} and {spelt(other)} are too"
        links = f"for the links {spelt(one, name)} and {spelt(other, name)} to meet"
        frame.require(first + second, gap, f"{fault} far apart {links}")
        frame.require(gap, sympy.Abs(first - second), f"{fault} close {links}")
        return position

    def _hinge(self, symbol: Symbol, formula: Expr, square: Expr, start: str, end: str, length: Expr) -> None:
        self.motion.define_implicitly(symbol, formula, square, length**2, _keeps_length(start, end))
        self.frame.links[start, end] = length
        self.hinged.append(symbol)

    def _at_instant(self, stated: Stated) -> None:
        left, right = stated.left, stated.right
        if self._smalls(left - right):
            self._constrain(stated)
            return
        self.resolve((left, right))
        if left in self.motion.ranges and left not in symbols_of(right):
            self.motion.instant[left] = right
        self.equations.append(Equation(left, right, "Position", "At this instant"))

    def _smalls(self, expression: Expr) -> list[Symbol]:
        """The quantities whose δ's it holds."""
        names = sorted(s.name for s in symbols_of(expression) if s.name.startswith("delta "))
        return [Symbol(name.partition(" ")[2]) for name in names]

    def _constrain(self, stated: Stated) -> None:
        whole = stated.left - stated.right
        varied = self._smalls(whole)
        self.resolve((whole, *varied))
        if not varied:
            if not self._tie(stated.left, stated.right, "The coordinates are tied by a constraint."):
                raise InputError(
                    "this holds however the mechanism moves", "Leave it out, or check its names."
                )
            return
        gradient = {}
        for symbol in varied:
            parts = linear_parts(whole, variation(symbol))
            if not self.motion.moving(symbol):
                raise InputError(f"{symbol} is not a coordinate, a length, an angle or a point's x or y")
            if parts is None or self._smalls(parts[0]):
                raise InputError("each term must hold exactly one δ")
            gradient[symbol], whole = parts
        if whole != 0:
            raise InputError("each term must hold exactly one δ")
        self.motion.constraints.append(
            Relation(gradient, None, "At this instant the displacements are related by")
        )

    def _tie(self, left: Expr, right: Expr, why: str) -> bool:
        """Add a constraint, unless the points' own formulas already keep to it."""
        gradient = self.motion.gradient(left - right)
        if binds := not self.motion.is_constant(gradient):
            self.motion.constraints.append(Relation(gradient, (left, right), why))
        return binds

    def _link(self, start: str, end: str, length: Expr) -> None:
        raw = self.frame.line(start, end).square()
        square, why = min(neat(raw), raw, key=size), _keeps_length(start, end)
        self.frame.links[start, end] = length
        if not self._tie(square, length**2, why) and not self.motion.vanishes(square - length**2):
            self.equations.append(Equation(self.motion.now(square), length**2, "Position", why))

    def _guide(self, point: str, guide: Guide) -> None:
        through, unit = self.frame.guides[point] = self._track(guide)
        if through is None:
            if not self.motion.is_constant(self.motion.gradient(unit.cross(self.frame.points[point]))):
                raise InputError(
                    f"{point} does not keep to this direction", "Give the guide a 'through' point."
                )
            return
        way = unit if guide.along is None else self.frame.line(*self.frame.pair(guide.along))
        offset = neat(way.cross(self.frame.points[point] - self.frame.points[through]))
        self._tie(offset, ZERO, f"{spelt(point)} stays on its guide, so it has no offset across it.")

    def _close(self, tie: Relation, left: Expr, right: Expr) -> None:
        """The constraint as an equation for the position, solved at once if the instant makes it plain."""
        motion, why = self.motion, tie.why
        facts = [f"${tex(s)} = {tex(value)}$" for s, value in motion.instant.items() if (left - right).has(s)]
        sides = motion.now(left), motion.now(right)
        if not facts:
            self.equations.append(Equation(*sides, "Position", why, impossible=_APART))
            return
        working = (chain(left, right), Text(f"With {listed(facts)} at this instant,"))
        for symbol, root, points in self._plain_roots(neat(sides[0] - sides[1])):
            rejected = Text(
                f"The root ${tex(symbol)} = 0$ would put {spelt(points[0])} at {spelt(points[1])}, so"
            )
            shown = chain(neat(sides[0] - sides[1]), ZERO)
            self.equations.append(
                Equation(symbol, root, "Position", why, working=(*working, shown, rejected))
            )
            motion.instant[symbol] = root
            return
        self.equations.append(Equation(*sides, "Position", why, working=working, impossible=_APART))

    def _plain_roots(self, zero: Expr) -> Iterator[tuple[Symbol, Expr, tuple[str, str]]]:
        """x (a x + b) = 0, where x = 0 would fold one point onto another."""
        unknowns = [symbol for symbol in self.motion.moving(zero) if symbol not in self.known]
        if len(unknowns) == 1 and (parts := linear_parts(zero / unknowns[0], unknowns[0])) and parts[0] != 0:
            folded = {
                p: tuple(c.xreplace({unknowns[0]: ZERO}) for c in at) for p, at in self.frame.points.items()
            }
            for point in filter(self.frame.moves, folded):
                for other in folded:
                    if other != point and folded[other] == folded[point]:
                        yield unknowns[0], neat(-parts[1] / parts[0]), (point, other)


def _keeps_length(start: str, end: str) -> str:
    return f"The link {spelt(start, end)} keeps its length."
