"""Where the symbols of a bound may lie."""

import math
import random
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr, Symbol

from derive._algebra.numeric import compiled

_TRIALS, _ENOUGH = 200, 24


class Range(NamedTuple):
    """An open interval between numbers, which may be infinite."""

    symbol: Symbol
    low: Expr
    high: Expr


class Constraint(NamedTuple):
    """gap ≥ 0, or gap > 0 if it is strict."""

    gap: Expr
    strict: bool = False


@dataclass(frozen=True)
class Region:
    ranges: tuple[Range, ...]
    constraints: tuple[Constraint, ...] = ()

    def range_of(self, symbol: Symbol) -> Range:
        return next(each for each in self.ranges if each.symbol == symbol)

    def loosened(self, symbol: Symbol) -> "Region":
        """Without the constraints that hold this symbol."""
        return Region(self.ranges, tuple(each for each in self.constraints if not each.gap.has(symbol)))

    def without(self, symbol: Symbol) -> "Region":
        ranges = tuple(each for each in self.ranges if each.symbol != symbol)
        return Region(ranges, self.loosened(symbol).constraints)

    def also(self, *constraints: Constraint) -> "Region":
        return Region(self.ranges, (*self.constraints, *constraints))


@lru_cache(maxsize=256)
def samples(region: Region) -> tuple[dict[Symbol, float], ...]:
    """A few points inside. They prove nothing, but they save the search for a proof of what is false."""
    draw = random.Random(0)
    ends = [(symbol, float(low), float(high)) for symbol, low, high in region.ranges]
    inside: list[dict[Symbol, float]] = []
    for _ in range(_TRIALS):
        point = {symbol: _between(low, high, draw) for symbol, low, high in ends}
        if all(compiled(each.gap)(point) > 0 for each in region.constraints):
            inside.append(point)
        if len(inside) == _ENOUGH:
            break
    return tuple(inside)


def _between(low: float, high: float, draw: random.Random) -> float:
    if math.isfinite(high - low):
        return draw.uniform(low, high)
    far = 10 ** draw.uniform(-2, 1.5)
    if math.isfinite(low):
        return low + far
    return high - far if math.isfinite(high) else draw.choice((-far, far))
