"""A mechanism's points, and the lengths and angles between them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, count

import sympy
from sympy import Expr, Symbol, pi

from derive._algebra.forms import size
from derive._elements.statements import Condition
from derive._errors import InputError, did_you_mean
from derive._laws.plane import Vector, as_polar, neat, split_root
from derive._laws.virtual import Kinematics
from derive._notation.printer import tex
from derive._units import kinds
from derive._units.kinds import Kind

Pair = tuple[str, str]


def spelt(*points: str) -> str:
    """Points as they stand in prose: $AB$."""
    return f"${''.join(tex(Symbol(point)) for point in points)}$"


def subscript(*points: str) -> str:
    return "".join(points).replace("_", "")


@dataclass
class Frame:
    """`name` gives the symbol for a quantity that the file leaves unnamed."""

    motion: Kinematics
    name: Callable[..., Symbol]
    points: dict[str, Vector] = field(default_factory=dict)
    links: dict[Pair, Expr] = field(default_factory=dict)
    guides: dict[str, tuple[str | None, Vector]] = field(default_factory=dict)  # through, direction
    carried: dict[str, Pair] = field(default_factory=dict)  # points that ride on the line of two others
    kinds: dict[Symbol, Kind] = field(default_factory=dict)
    notes: dict[Symbol, str] = field(default_factory=dict)  # where a formula comes from
    asides: dict[Symbol, str] = field(default_factory=dict)  # what a short quantity means
    spans: dict[Symbol, tuple[str, ...]] = field(default_factory=dict)  # the points that it concerns
    conditions: list[Condition] = field(default_factory=list)
    _used: set[Symbol] = field(default_factory=set)
    _lengths: dict[frozenset[str], Symbol] = field(default_factory=dict)
    _angles: dict[Pair, Symbol] = field(default_factory=dict)

    def split(self, text: str, *counts: int) -> tuple[str, ...]:
        """The points named in "AB", "A B" or "O_1A"."""
        rest, found = "".join(text.replace("-", " ").replace(",", " ").split()), []
        while rest:
            point = max((p for p in self.points if rest.startswith(p)), key=len, default=None)
            if point is None:
                cure = did_you_mean(rest, self.points) or "A point can use only those listed before it."
                raise InputError(f"'{text}' names a point that is not defined by then", cure)
            found.append(point)
            rest = rest[len(point) :]
        if not found or len(set(found)) < len(found) or (counts and len(found) not in counts):
            wanted = " or ".join(map(str, counts)) or "some"
            example = "ABC"[: counts[0] if counts else 2]
            raise InputError(f"'{text}' must name {wanted} different points", f'Write it like "{example}".')
        return tuple(found)

    def point(self, text: str) -> str:
        return self.split(text, 1)[0]

    def pair(self, text: str) -> Pair:
        start, end = self.split(text, 2)
        return start, end

    def line(self, start: str, end: str) -> Vector:
        line = (self.points[end] - self.points[start]).neat()
        if line.x == 0 and line.y == 0:
            raise InputError(f"{start} and {end} are the same point", "Check where each is placed.")
        return line

    def moves(self, point: str) -> bool:
        return any(map(self.motion.moving, self.points[point]))

    def fresh(self, *names: str) -> Symbol:
        """A symbol that nothing in the mechanism has yet."""
        numbered = (f"{names[-1]}{n}" for n in count(2))
        symbol = next(
            s for s in map(self.name, chain(names, numbered)) if s not in self.kinds.keys() | self._used
        )
        self._used.add(symbol)
        return symbol

    def define(self, symbol: Symbol, formula: Expr, kind: Kind, *points: str, note: str = "") -> Symbol:
        """A quantity that has a `note` is worked out once and keeps its symbol."""
        self.motion.define(symbol, formula, keep=bool(note))
        self.record(symbol, kind, *points, note=note)
        return symbol

    def record(self, symbol: Symbol, kind: Kind, *points: str, note: str = "") -> None:
        self.kinds[symbol], self.spans[symbol], self.notes[symbol] = kind, points, note

    def require(self, larger: Expr, smaller: Expr | int, otherwise: str, strict: bool = False) -> None:
        now = self.motion.now
        self.conditions.append(Condition(now(larger), now(sympy.S.One * smaller), otherwise, strict))

    def axis(self, point: str, axis: str) -> tuple[int, Symbol]:
        """x or y of a point, as a sign and a symbol."""
        return self.measure(getattr(self.points[point], axis), kinds.LENGTH, f"{axis}_{point}", point)

    def measure(self, formula: Expr, kind: Kind, name: str, *points: str) -> tuple[int, Symbol]:
        """A sign and a symbol that change as the formula does. A new symbol is made only if none does."""
        slopes = self.motion.gradient(formula)
        if len(slopes) == 1 and (only := next(iter(slopes.items())))[1] in (1, -1):
            return int(only[1]), only[0]
        symbol = self.name(name)
        if self.motion.formulas.setdefault(symbol, formula) != formula:
            return self.measure(formula, kind, f"{name}1", *points)
        return 1, self.define(symbol, formula, kind, *points)

    def changes(self, point: str, weights: Vector) -> Iterator[tuple[Symbol, Expr]]:
        """weights · δ(point), term by term."""
        for axis, place, weight in zip("xy", self.points[point], weights, strict=True):
            if weight != 0 and self.motion.moving(place):
                sign, symbol = self.axis(point, axis)
                yield symbol, sign * weight

    def link(self, start: str, end: str) -> Expr | None:
        return self.links.get((start, end), self.links.get((end, start)))

    def _sized(self, signed: Expr, start: str, end: str) -> int:
        """The sign of a length that a formula gives only up to its sign; 0 if it may have either."""
        if (known := self.link(start, end)) is not None and neat(signed) in (known, -known):
            return 1 if neat(signed) == known else -1
        sign = self.motion.likely_sign(signed)
        if sign and not signed.is_number:
            otherwise = (
                f"${tex(neat(sign * signed))}$ is negative, so {spelt(start)} and {spelt(end)} have "
                "changed sides; give the coordinates ranges that hold this position, or redraw the points"
            )
            self.require(sign * signed, 0, otherwise)
        return sign

    def bearing(self, start: str, end: str) -> Expr | None:
        """The line's angle from the x axis, where the points' formulas show it."""
        polar = as_polar(self.line(start, end))
        sign = self._sized(polar[0], start, end) if polar else 0
        return None if not (polar and sign) else polar[1] if sign > 0 else polar[1] + pi

    def slant(self, start: str, end: str) -> Expr | None:
        """The line's counterclockwise turn from an axis, if its formula measures one."""
        return _slant(self.points[start], self.points[end])

    def unit(self, start: str, end: str) -> Vector:
        if (bearing := self.bearing(start, end)) is not None:
            return Vector.polar(1, bearing)
        return self.line(start, end) * (1 / self.distance(start, end))

    def distance(self, start: str, end: str) -> Expr:
        known = self.link(start, end)
        return self.motion.opened(self.length(start, end)) if known is None else known

    def length(self, start: str, end: str, symbol: Symbol | None = None) -> Symbol:
        """The symbol of the distance between two points."""
        ends = frozenset((start, end))
        if ends in self._lengths and symbol is None:
            return self._lengths[ends]
        symbol = symbol or self.name(f"L_{subscript(start, end)}")
        self._lengths.setdefault(ends, symbol)
        raw = self.line(start, end).square()
        outside, inside = split_root(raw)
        sign = self._sized(outside, start, end)
        if sign and inside.is_number:
            return self.define(symbol, neat(sign * outside * sympy.sqrt(inside)), kinds.LENGTH, start, end)
        forms = [sympy.sqrt(raw), *([neat(sign * outside) * sympy.sqrt(inside)] if sign else [])]
        why = f"The length {spelt(start, end)} is easier to handle squared."
        self.motion.define_implicitly(
            symbol, min(forms, key=size), symbol**2, min(neat(raw), raw, key=size), why
        )
        self.record(
            symbol, kinds.LENGTH, start, end, note=f"The distance from {spelt(start)} to {spelt(end)} is"
        )
        self.require(symbol, 0, f"{spelt(start)} meets {spelt(end)}, so their line has no direction", True)
        return symbol

    def angle(self, start: str, end: str, symbol: Symbol | None = None) -> Symbol:
        """The symbol of a line's angle, counterclockwise from the x axis."""
        if (start, end) in self._angles and symbol is None:
            return self._angles[start, end]
        symbol = symbol or self.name(f"theta_{subscript(start, end)}")
        self._angles.setdefault((start, end), symbol)
        if (bearing := self.bearing(start, end)) is not None:
            return self.define(symbol, bearing, kinds.ANGLE, start, end)
        line, known = self.line(start, end), self.link(start, end)
        across = Vector(-line.y, line.x) * (1 / (neat(line.square()) if known is None else known**2))
        changes = summed((*self.changes(end, across), *self.changes(start, across * -1)))
        why = (
            f"{spelt(start, end)} turns counterclockwise through the displacement of {spelt(end)} across it, "
            f"relative to {spelt(start)}, divided by its length:"
        )
        self.motion.define_change(symbol, changes, why, sympy.atan2(line.y, line.x))
        note = f"Measured counterclockwise from the $x$ axis, {spelt(start, end)} lies at"
        self.record(symbol, kinds.ANGLE, start, end, note=note)
        return symbol

    def corner(self, one: str, vertex: str, other: str, symbol: Symbol) -> Symbol:
        """The angle between two lines, from 0 to 180°."""
        product = self.distance(vertex, one) * self.distance(vertex, other)
        cosine = neat(neat(self.line(vertex, one).dot(self.line(vertex, other))) / product)
        note = f"The angle {spelt(one, vertex, other)} follows from the scalar product of its sides:"
        why = f"The angle {spelt(one, vertex, other)} is known by its cosine."
        self.motion.define_implicitly(symbol, sympy.acos(cosine), sympy.cos(symbol), cosine, why)
        self.record(symbol, kinds.ANGLE, one, vertex, other, note=note)
        return symbol

    def rotation(self, start: str, end: str) -> tuple[int, Symbol]:
        """A sign and a symbol whose δ is the line's counterclockwise turn."""
        if polar := as_polar(self.line(start, end)):
            return self.measure(polar[1], kinds.ANGLE, f"theta_{subscript(start, end)}", start, end)
        return 1, self.angle(start, end)


def summed(terms: "tuple[tuple[Symbol, Expr], ...]") -> Mapping[Symbol, Expr]:
    return {symbol: neat(sum(part for s, part in terms if s == symbol)) for symbol, _ in terms}


@lru_cache(maxsize=1024)
def _slant(start: Vector, end: Vector) -> Expr | None:
    if (polar := as_polar(end - start)) is None or polar[1].is_number:
        return None
    datum, turn = polar[1].as_independent(*polar[1].free_symbols, as_Add=True)
    return turn if (2 * datum / pi).is_Integer else polar[1]
