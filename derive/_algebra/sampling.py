"""Samples of a function, dense enough that it only rises or only falls between neighbours."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median_high

Sample = tuple[float, float]

_CELLS = 48
_CELLS_PER_DECADE = 3
_MOST_SAMPLES = 20_000


class Curve:
    """A function on a range. It is NaN wherever the function has no finite value.

    With `near_zero`, turning points far from zero are left coarse.
    """

    def __init__(self, f: Callable[[float], float], low: float, high: float, near_zero: bool) -> None:
        self._f = f
        self._near_zero = near_zero
        self._noise: dict[int, float] = {}
        self.knots = _knots(low, high, _CELLS)
        values = [self(x) for x in self.knots]
        if all(map(math.isnan, values)):  # the domain may be a narrow strip
            self.knots = _knots(low, high, 40 * _CELLS)
            values = [self(x) for x in self.knots]
        self.coarse = list(zip(self.knots, values, strict=True))

    def __call__(self, x: float) -> float:
        try:
            y = self._f(x)
        except (ArithmeticError, ValueError):
            return math.nan
        return y if math.isfinite(y) else math.nan

    def _cell(self, x: float) -> int:
        return max(0, min(bisect_right(self.knots, x), len(self.knots) - 1) - 1)

    def width(self, x: float) -> float:
        """The width of the coarse cell around x: the scale against which "near" is measured."""
        cell = self._cell(x)
        return self.knots[cell + 1] - self.knots[cell]

    def noise(self, x: float) -> float:
        """The rounding error of the function near x, measured by fourth differences."""
        cell = self._cell(x)
        if cell not in self._noise:
            start, width = self.knots[cell], self.width(x)
            found = [self._roughness(start + share * width, 2.3e-5 * width) for share in (0.19, 0.53, 0.83)]
            self._noise[cell] = median_high([n for n in found if n > 0] or [0.0])
        return self._noise[cell]

    def _roughness(self, x: float, step: float) -> float:
        values = [self(x + n * step) for n in range(10)]
        least = 2 * math.ulp(values[0])
        for _ in range(4):
            values = [b - a for a, b in pairwise(values)]
        return math.nan if any(map(math.isnan, values)) else max(least, *map(abs, values))

    def samples(self) -> list[Sample]:
        """Cells are cut in three, again and again, around turning points, poles, jumps and edges."""
        found = list(self.coarse)
        waiting = deque(pairwise(found))
        seen = set()
        while waiting and len(found) < _MOST_SAMPLES:
            start, end = waiting.popleft()
            seen.add((start[0], end[0]))
            row = self._cut(start, end)
            found += row[1:-1]
            if len(row) == 4 and self._unsettled(row):
                waiting += (pair for pair in pairwise(row) if not all(math.isnan(y) for _, y in pair))
            if not waiting:  # a turning point may hide where two cells meet
                found.sort()
                turns = (row for row in zip(found, found[1:], found[2:], strict=False) if _turns(*row))
                pairs = (pair for row in turns if self._matters(row) for pair in pairwise(row))
                waiting += dict.fromkeys((a, b) for a, b in pairs if (a[0], b[0]) not in seen)
        return sorted(found)

    def _cut(self, start: Sample, end: Sample) -> list[Sample]:
        third = (end[0] - start[0]) / 3
        if third < 1e-18 * self.width(start[0]):
            return [start, end]
        inner = sorted({start[0] + third, end[0] - third} - {start[0], end[0]})
        return [start, *((x, self(x)) for x in inner), end]

    def _unsettled(self, row: Sequence[Sample]) -> bool:
        values = [y for _, y in row]
        if any(map(math.isnan, values)):
            return True
        rises = [b - a for a, b in pairwise(values)]
        return any(abs(a - b) > 0.45 * max(abs(a), abs(b)) for a, b in pairwise(rises)) and self._matters(row)

    def _matters(self, row: Sequence[Sample]) -> bool:
        values = [y for _, y in row]
        spread = max(values) - min(values)
        if self._near_zero and spread < 1e-5 * min(map(abs, values)):
            return False
        return spread > max(self.noise(row[1][0]), 4 * math.ulp(values[0]))


def _turns(before: Sample, middle: Sample, after: Sample) -> bool:
    return before[1] < middle[1] >= after[1] or before[1] > middle[1] <= after[1]


def _knots(low: float, high: float, cells: int) -> list[float]:
    """Even steps, and zero. A range of many decades is also stepped through by ratio."""
    knots = {low + (high - low) * n / cells for n in range(1, cells)}
    if low < 0 < high:
        knots = {x for x in knots if abs(x) > 1e-3 * (high - low) / cells} | {0.0}
    near, far = sorted((abs(low), abs(high)))
    if not low < 0 < high and 0 < near < far / 1000:
        decades = math.log10(far) - math.log10(near)
        steps = math.ceil(_CELLS_PER_DECADE * decades)
        ratios = (near * 10 ** (decades * n / steps) for n in range(1, steps))
        knots |= {math.copysign(x, low) for x in ratios if x < 0.9 * far / cells}
    return sorted(knots | {low, high})
