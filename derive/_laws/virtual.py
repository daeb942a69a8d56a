"""Virtual displacements: how every quantity of a mechanism changes when its coordinates do."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from random import Random

import sympy
from sympy import Add, Expr, Symbol

from derive._algebra.forms import size
from derive._algebra.numeric import compiled, symbols_of
from derive._errors import InputError
from derive._laws.plane import ZERO, neat

Gradient = Mapping[Symbol, Expr]


@dataclass(frozen=True, eq=False)
class Relation:
    """left = right in every position. `gradient` holds the coefficient of each δ in δ(left - right).

    A relation between the δ's alone has a gradient and no sides.
    """

    gradient: Gradient
    sides: tuple[Expr, Expr] | None = None
    why: str = ""


class _OnDemand(Mapping[Symbol, Expr]):
    """A gradient that is slow to work out, and that only a second derivative needs."""

    def __init__(self, make: Callable[[], Gradient]) -> None:
        self._made = cache(make)

    def __getitem__(self, symbol: Symbol) -> Expr:
        return self._made()[symbol]

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self._made())

    def __len__(self) -> int:
        return len(self._made())


@lru_cache(maxsize=4096)
def _slope(expression: Expr, symbol: Symbol) -> Expr:
    return neat(expression.diff(symbol))


class Kinematics:
    """Coordinates, quantities that follow from them one by one, and constraints that tie them.

    The first coordinates stay independent; each constraint uses up one of the last.
    """

    def __init__(self, ranges: Mapping[Symbol, tuple[Expr, Expr] | None]) -> None:
        self.ranges = ranges
        self.relations: dict[Symbol, Relation] = {}
        self.constraints: list[Relation] = []
        self.formulas: dict[Symbol, Expr] = {}  # each quantity in terms of earlier ones
        self.kept: set[Symbol] = set()
        self.instant: dict[Symbol, Expr] = {}  # put in only after differentiating
        self.frozen: dict[Symbol, Symbol] = {}
        self.ratios: dict[tuple[Symbol, Symbol], Symbol] = {}  # δ(first)/δ(second), where that is long
        self._rates: dict[tuple[Symbol, Symbol], Expr] = {}

    def moving(self, expression: Expr) -> list[Symbol]:
        present = symbols_of(expression)
        return [symbol for symbol in (*self.ranges, *self.relations) if symbol in present]

    def gradient(self, expression: Expr) -> dict[Symbol, Expr]:
        slopes = ((symbol, _slope(expression, symbol)) for symbol in self.moving(expression))
        return {symbol: slope for symbol, slope in slopes if slope != 0}

    def define(self, symbol: Symbol, formula: Expr, keep: bool = False) -> None:
        """symbol = formula. With `keep`, other formulas go on using the symbol."""
        self.relations[symbol] = Relation(self.solved_for(symbol, self.gradient(formula)), (symbol, formula))
        self.formulas[symbol] = formula
        if keep:
            self.kept.add(symbol)

    def define_implicitly(self, symbol: Symbol, formula: Expr, left: Expr, right: Expr, why: str) -> None:
        """The formula gives its value, but left = right is the easier to differentiate."""
        self.relations[symbol] = Relation({})  # from here on it counts as moving
        self.relations[symbol] = Relation(self.gradient(left - right), (left, right), why)
        self.formulas[symbol] = formula
        self.kept.add(symbol)

    def define_change(self, symbol: Symbol, changes: Gradient, why: str, formula: Expr | None = None) -> None:
        """δ(symbol) = Σ change × δ, for a quantity whose value may have no formula."""
        self.relations[symbol] = Relation(self.solved_for(symbol, changes), None, why)
        self.kept.add(symbol)
        if formula is not None:
            self.formulas[symbol] = formula

    @staticmethod
    def solved_for(symbol: Symbol, changes: Gradient) -> Gradient:
        return {symbol: sympy.S.One} | {other: -change for other, change in changes.items() if change != 0}

    def freeze(self, expression: Expr) -> Expr:
        """Its value at this instant, as a constant."""
        for symbol in self.moving(expression):
            self.frozen.setdefault(symbol, Symbol(f"{symbol.name} now"))
        return expression.xreplace(self.frozen)

    def thawed(self, expression: Expr) -> Expr:
        return expression.xreplace({still: symbol for symbol, still in self.frozen.items()})

    def now(self, expression: Expr) -> Expr:
        """At this instant. The result must not be differentiated."""
        thawed = self.thawed(expression)
        for _ in self.instant:
            thawed = thawed.xreplace(self.instant)
        return expression if thawed == expression else neat(inside_out(thawed))

    def opened(self, expression: Expr, fully: bool = False) -> Expr:
        """With formulas in place of the short quantities, or of all."""
        for symbol in reversed(self.formulas):
            if (fully or symbol not in self.kept) and symbol in symbols_of(expression):
                expression = expression.xreplace({symbol: self.formulas[symbol]})
        return expression

    def samples(self, *expressions: Expr) -> list[list[float]]:
        """Their values in some likely positions: positive lengths, acute angles, coordinates in range."""
        closed = [self.opened(self.now(expression), fully=True) for expression in expressions]
        spans = {symbol: span for symbol, span in self.ranges.items() if span}
        symbols = set().union(*map(symbols_of, (*closed, *(end for span in spans.values() for end in span))))
        rows = []
        for seed in range(48):
            shares = {symbol: _share(symbol.name, seed) for symbol in symbols | set(spans)}
            point = {symbol: 0.05 + 1.5 * share for symbol, share in shares.items()}
            for symbol, span in spans.items():
                low, high = (compiled(end)(point) for end in span)
                point[symbol] = low + shares[symbol] * (high - low)
            rows.append([compiled(expression)(point) for expression in closed])
        return [row for row in rows if all(abs(value) < 1e12 for value in row)]

    def likely_sign(self, expression: Expr) -> int:
        """+1 or -1 if it has that sign in every likely position, else 0."""
        signs = {(value > 0) - (value < 0) for (value,) in self.samples(expression)}
        return signs.pop() if len(signs) == 1 else 0

    def vanishes(self, expression: Expr) -> bool:
        if expression.is_Number:
            return bool(expression == 0)
        rows = self.samples(expression)
        # Near a dead centre, rounding can leave a few samples large.
        return sum(abs(value) < 1e-9 for (value,) in rows) > 0.8 * len(rows)

    def is_constant(self, gradient: Gradient) -> bool:
        """Whether this change is zero, whichever coordinate moves."""
        return all(self.vanishes(self._partial(gradient, symbol)) for symbol in self.ranges)

    def never_changes(self, expression: Expr) -> bool:
        """Whether it is the same in every position that the constraints allow."""
        return all(self.vanishes(self.along(self.gradient(expression), q)) for q in self.independent)

    def _partial(self, gradient: Gradient, coordinate: Symbol) -> Expr:
        """The change for a unit change of one coordinate, while the others are held."""
        return Add(*(slope * self._partial_rate(symbol, coordinate) for symbol, slope in gradient.items()))

    def _partial_rate(self, symbol: Symbol, coordinate: Symbol) -> Expr:
        if symbol in self.ranges:
            return sympy.Integer(symbol == coordinate)
        others = dict(self.relations[symbol].gradient)
        pivot = others.pop(symbol)
        return -self._partial(others, coordinate) / pivot

    @cached_property
    def dependent(self) -> list[Symbol]:
        """The last coordinates that the constraints can be solved for."""
        chosen: list[Symbol] = []
        for coordinate in reversed(list(self.ranges)):
            if len(chosen) < len(self.constraints) and self._apart([coordinate, *chosen]):
                chosen.insert(0, coordinate)
        if len(chosen) == len(self.ranges):
            raise InputError(
                "the links, guides and constraints leave the mechanism no freedom to move",
                "Check that each link's length agrees with its points, or add a coordinate.",
            )
        if len(chosen) < len(self.constraints):
            raise InputError("one of the links, guides and constraints repeats the others", "Leave it out.")
        return chosen

    def _apart(self, coordinates: list[Symbol]) -> bool:
        """Whether the constraints change in independent ways with these coordinates."""
        count = len(self.constraints)
        entries = [self._partial(tie.gradient, q) for q in coordinates for tie in self.constraints]
        rows = self.samples(*entries)
        return any(_independent([row[n : n + count] for n in range(0, len(row), count)]) for row in rows)

    @property
    def independent(self) -> list[Symbol]:
        return [symbol for symbol in self.ranges if symbol not in self.dependent]

    def rate(self, expression: Expr, coordinate: Symbol) -> Expr:
        """Its derivative along an independent coordinate, with every constraint kept."""
        return neat(self.along(self.gradient(expression), coordinate))

    def along(self, gradient: Gradient, coordinate: Symbol) -> Expr:
        return Add(*(slope * self._rate(symbol, coordinate) for symbol, slope in gradient.items()))

    def _rate(self, symbol: Symbol, coordinate: Symbol) -> Expr:
        if symbol in self.independent:
            return sympy.Integer(symbol == coordinate)
        if (symbol, coordinate) not in self._rates:
            if symbol in self.relations:
                others = dict(self.relations[symbol].gradient)
                pivot = others.pop(symbol)
                rate = neat(-neat(self.along(others, coordinate)) / pivot)
            else:
                rate = self._constrained_rate(symbol, coordinate)
            self._rates[symbol, coordinate] = rate
        return self.ratios.get((symbol, coordinate), self._rates[symbol, coordinate])

    def _constrained_rate(self, symbol: Symbol, coordinate: Symbol) -> Expr:
        """Cramer's rule on the differentiated constraints."""

        def determinant(columns: Iterable[Symbol]) -> Expr:
            rows = [[neat(self._partial(tie.gradient, q)) for tie in self.constraints] for q in columns]
            return neat(determinant_of(rows))

        swapped = (coordinate if other == symbol else other for other in self.dependent)
        return neat(-determinant(swapped) / determinant(self.dependent))

    def is_long(self, symbol: Symbol, coordinate: Symbol, limit: int) -> bool:
        return size(self.now(self._rate(symbol, coordinate))) > limit

    def _explicit(self, symbol: Symbol) -> Gradient:
        return self.solved_for(symbol, self.gradient(self.formulas[symbol]))

    def name_ratio(self, symbol: Symbol, coordinate: Symbol, name: Symbol) -> None:
        """Let a symbol stand for δ(symbol)/δ(coordinate) in what follows."""
        self.formulas[name] = self._rate(symbol, coordinate)
        self.relations[name] = Relation(_OnDemand(partial(self._explicit, name)), (name, self.formulas[name]))
        self.kept.add(name)
        self.ratios[symbol, coordinate] = name


@lru_cache(maxsize=8192)
def _share(name: str, seed: int) -> float:
    return Random(f"{name} {seed}").uniform(0.01, 0.99)


def inside_out(expression: Expr) -> Expr:
    """Sums tidied from the innermost out, so that what cancels at this instant is gone."""
    if expression.is_Atom:
        return expression
    rebuilt = expression.func(*map(inside_out, expression.args))
    return neat(rebuilt) if rebuilt.is_Add else rebuilt


def _independent(vectors: list[list[float]]) -> bool:
    """By Gram and Schmidt's method."""
    basis: list[list[float]] = []
    for vector in vectors:
        for unit in basis:
            shadow = sum(a * b for a, b in zip(vector, unit, strict=True))
            vector = [a - shadow * b for a, b in zip(vector, unit, strict=True)]
        length = sum(a * a for a in vector) ** 0.5
        if length < 1e-8:
            return False
        basis.append([a / length for a in vector])
    return True


def determinant_of(rows: list[list[Expr]]) -> Expr:
    """By cofactors, which leaves a triangular system as a plain product."""
    if not rows:
        return sympy.S.One
    minors = (
        (n, [row[:n] + row[n + 1 :] for row in rows[1:]]) for n, entry in enumerate(rows[0]) if entry != 0
    )
    return sum(((-1) ** n * rows[0][n] * determinant_of(minor) for n, minor in minors), ZERO)
