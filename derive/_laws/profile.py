"""A pressure law in numbers: whether a contact can have it, and where it is greatest."""

import math
import random
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import compiled
from derive._budget import OutOfTime, time_limit
from derive._laws.surfaces import Surface
from derive._notation.nodes import is_literal
from derive._units.reading import read_quantity

Numbers = Mapping[Symbol, float]
Curve = Callable[[float], float]  # of the fraction of the way from the inner edge to the outer

_NEAR, _NEARER = 1e-4, 1e-7
_GRID = (_NEARER, _NEAR, *(n / 96 for n in range(1, 96)), 1 - _NEAR, 1 - _NEARER)
_TRIALS = 80
_DIVERGENT, _TOO_STEEP = (
    0.995,
    0.62,
)  # of 1 / distance^n; quadrature loses five-figure accuracy past the second


@dataclass(frozen=True)
class Profile:
    surface: Surface
    pressure: Expr  # in r or in the surface's coordinate; a positive factor may be left out
    numerical: bool = False  # whether its integrals are left to quadrature

    @cached_property
    def along(self) -> Expr:
        return self.surface.along(self.pressure)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        found = (self.along.free_symbols | self.surface.sizes) - {self.surface.coordinate}
        return tuple(sorted(found, key=lambda symbol: symbol.name))

    def curve(self, numbers: Numbers, expression: Expr | None = None) -> Curve:
        """The pressure, or another expression in the coordinate, across the contact."""
        lower, upper = self._ends(numbers)
        function, values = compiled(self.along if expression is None else expression), dict(numbers)

        def at(fraction: float) -> float:
            values[self.surface.coordinate] = lower + fraction * (upper - lower)
            return function(values)

        return at

    def fault(self, known: Numbers) -> str:
        """What is wrong with the law, whatever the symbols with no number stand for; or nothing."""
        first = ""
        for numbers in self.completions(known):
            if not (fault := self._fault(numbers)):
                return ""
            first = first or fault
        return first

    def completions(self, known: Numbers, signed: bool = False) -> Iterator[Numbers]:
        """The known numbers with trial values for the rest, such that the surface exists."""
        known = {s: read_quantity(s.name).si for s in self.symbols if is_literal(s)} | dict(known)
        missing = [symbol for symbol in self.symbols if symbol not in known]
        draw, sizes = random.Random(0), self.surface.sizes
        for trial in range(_TRIALS if missing else 1):
            numbers = dict(known)
            for symbol in missing:
                is_wide = trial % 2 and symbol not in sizes
                size = 10 ** (draw.uniform(-4, 10) if is_wide else draw.uniform(-1.5, 0.7))
                numbers[symbol] = size * (draw.choice((1, -1)) if signed and symbol not in sizes else 1)
            lower, upper = self._ends(numbers)
            if 0 <= lower < upper and (self.surface.shape != "sphere" or upper <= math.pi / 2 + 1e-12):
                yield numbers

    def summit(self, numbers: Numbers) -> tuple[float, float]:
        """The fraction of the way out at which the pressure is greatest, and that pressure."""
        curve = self.curve(numbers)
        heights = [curve(x) for x in _GRID]
        inside = [(x, curve(x)) for x in _summits(curve, heights)]
        return max([(0.0, _edge(curve, 0)), (1.0, _edge(curve, 1)), *inside], key=lambda point: point[1])

    def peak_positions(self) -> tuple[Expr, ...]:
        """Where the pressure is greatest for any givens: one place, one of the two edges, or unknown."""
        sound = [numbers for numbers in self.completions({}, signed=True) if not self._fault(numbers)]
        heights = [(numbers, self.summit(numbers)[1]) for numbers in sound]
        for positions in self._candidates() if heights else ():
            there = [compiled(self.along.xreplace({self.surface.coordinate: x})) for x in positions]
            if all(
                math.isclose(max(p(numbers) for p in there), top, rel_tol=1e-6) for numbers, top in heights
            ):
                return positions
        return ()

    def _candidates(self) -> Iterator[tuple[Expr, ...]]:
        x, lower, upper = self.surface.coordinate, self.surface.lower, self.surface.upper
        for edges in ((lower,), (upper,), (lower, upper)):
            if not any(self.along.xreplace({x: edge}).has(sympy.nan, sympy.zoo) for edge in edges):
                yield edges
        try:
            with time_limit(1.0):
                level = sympy.solve(self.along.diff(x), x) if self.along.is_rational_function(x) else []
        except (OutOfTime, NotImplementedError):
            level = []
        yield from ((position,) for position in level if not position.has(sympy.I))

    def _ends(self, numbers: Numbers) -> tuple[float, float]:
        return compiled(self.surface.lower)(numbers), compiled(self.surface.upper)(numbers)

    @cached_property
    def _integrands(self) -> dict[str, Expr]:
        normal = self.along * self.surface.radius * self.surface.width
        return {"load": normal * self.surface.facing, "couple": normal * self.surface.radius}

    def _fault(self, numbers: Numbers) -> str:
        curve = self.curve(numbers)
        heights = [curve(x) for x in _GRID]
        if (x := next((x for x, h in zip(_GRID, heights, strict=True) if math.isnan(h)), None)) is not None:
            if all(math.isfinite(curve(x + step)) for step in (-_NEARER / 2, _NEARER / 2)):
                heights = [
                    curve(y + _NEARER / 2) if y == x else h for y, h in zip(_GRID, heights, strict=True)
                ]
            if any(map(math.isnan, heights)):
                return f"has no real value {self._where(x)}"
        usual = sorted(map(abs, heights))[len(heights) * 9 // 10]
        dips = _summits(lambda x: -curve(x), [-height for height in heights])
        points = [*zip(heights, _GRID, strict=True), *((curve(x), x) for x in dips)]
        if min(points)[0] < -1e-9 * usual:
            return f"is negative {self._where(min(points)[1])}"
        if not any(heights):
            return "is zero everywhere"
        for x in _summits(curve, heights):
            if not curve(x) < 1e4 * max(curve(max(x - _NEAR, 0)), curve(min(x + _NEAR, 1))):
                return f"is infinite {self._where(x)}"
        for name, integrand in self._integrands.items():
            for edge in (0, 1):
                growth = _growth(self.curve(numbers, integrand), edge)
                if growth > _DIVERGENT:
                    return f"carries an infinite {name}: it grows too fast {self._where(edge)}"
                if self.numerical and growth > _TOO_STEEP:
                    return f"grows too fast {self._where(edge)} to be integrated numerically"
        return ""

    def _where(self, fraction: float) -> str:
        if fraction < 0.1:
            return "near the axis" if self.surface.lower == 0 else "near the inner edge"
        return "near the outer edge" if fraction > 0.9 else "part of the way out"


def _growth(curve: Curve, edge: int) -> float:
    """n, where the curve goes as 1 / distance^n close to an edge."""
    far, near = (abs(curve(abs(edge - distance))) for distance in (_NEARER, _NEARER / 100))
    return math.log(near / far) / math.log(100) if far > 0 and near > 0 else 0.0


def _edge(curve: Curve, edge: int) -> float:
    """The value at an edge, where the formula itself may be 0/0 or infinite."""
    if math.isfinite(height := curve(edge)) and _growth(curve, edge) < 0.01:
        return height
    return math.inf if _growth(curve, edge) >= 0.01 else curve(abs(edge - _NEARER / 100))


def _summits(curve: Curve, heights: list[float]) -> Iterator[float]:
    """Each local maximum between the edges, by ternary search from the grid."""
    for i in range(1, len(_GRID) - 1):
        if heights[i - 1] < heights[i] >= heights[i + 1]:
            low, high = _GRID[i - 1], _GRID[i + 1]
            while high - low > 1e-13:
                left, right = (2 * low + high) / 3, (low + 2 * high) / 3
                low, high = (left, high) if curve(left) < curve(right) else (low, right)
            yield (low + high) / 2
