"""Samples of a function, dense enough that it only rises or only falls between neighbours."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median_high

Sample = tuple[float, float]

# A function may round a tiny value to zero, which leaves a step many times the size of its noise.
SNAP_MARGIN = 64

_CELLS = 48
_CELLS_PER_DECADE = 3
_SLICES = 243
_PROBES = ((0.19, 2.3e-5), (0.53, 3.1e-5), (0.83, 1.7e-5))  # where, and with what step
_MOST_SAMPLES = 20_000


class Curve:
    """A function on a range. It is NaN wherever the function has no finite value.

    With `near_zero`, turning points far from zero are left coarse.
    """

    def __init__(self, f: Callable[[float], float], low: float, high: float, near_zero: bool) -> None:
        self._f = f
        self._near_zero = near_zero
        self._noise: dict[tuple[int, int, int], float] = {}
        self.knots = _knots(low, high, _CELLS)
        values = [self(x) for x in self.knots]
        if all(map(math.isnan, values)):  # the domain may be a narrow strip
            self.knots = _knots(low, high, 40 * _CELLS)
            values = [self(x) for x in self.knots]
        self.coarse = list(zip(self.knots, values, strict=True))
        self._usual = median_high([abs(y) for y in values if not math.isnan(y)] or [0.0])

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
        return min(self._noise_in(x, 1), self._noise_in(x, _SLICES))

    def is_noise(self, size: float, x: float) -> bool:
        """A steep function's noise varies across a cell, so the slice around x must agree."""
        cell = self._cell(x)
        if all(size > 1e-5 * abs(y) for y in (self._usual, self.coarse[cell][1], self.coarse[cell + 1][1])):
            return False
        return size <= self._noise_in(x, 1) and size <= self._noise_in(x, _SLICES)

    def _noise_in(self, x: float, slices: int) -> float:
        cell, width = self._cell(x), self.width(x)
        number = max(0, min(slices - 1, int((x - self.knots[cell]) / width * slices)))
        if (cell, slices, number) not in self._noise:
            start, span = self.knots[cell] + number * width / slices, width / slices
            found = [self._roughness(start + share * span, step * width) for share, step in _PROBES]
            self._noise[cell, slices, number] = median_high([n for n in found if n > 0] or [0.0])
        return self._noise[cell, slices, number]

    def _roughness(self, x: float, step: float) -> float:
        values = [self(x + n * step) for n in range(10)]
        least = 2 * math.ulp(values[0])
        for _ in range(4):
            values = [b - a for a, b in pairwise(values)]
        return math.nan if any(map(math.isnan, values)) else max(least, *map(abs, values))

    def samples(self) -> list[Sample]:
        """Cells are cut in three, again and again, around turning points, poles, jumps and edges."""
        found = list(self.coarse)
        waiting = deque((start, end, 0.0) for start, end in pairwise(found))
        seen = set()
        while waiting and len(found) < _MOST_SAMPLES:
            start, end, before = waiting.popleft()
            seen.add((start[0], end[0]))
            row = self._cut(start, end)
            found += row[1:-1]
            if self._near_zero and _levels_off(row, before):
                seen.update((a[0], b[0]) for a, b in pairwise(row))
            elif len(row) == 4 and self._unsettled(row):
                pairs = (pair for pair in pairwise(row) if not all(math.isnan(y) for _, y in pair))
                waiting += ((a, b, _spread(row)) for a, b in pairs)
            if not waiting:  # a turning point may hide where two cells meet
                found.sort()
                turns = (row for row in zip(found, found[1:], found[2:], strict=False) if _turns(*row))
                fresh = {
                    pair: row
                    for row in turns
                    for pair in pairwise(row)
                    if (pair[0][0], pair[1][0]) not in seen
                }
                waiting += ((a, b, _spread(row)) for (a, b), row in fresh.items() if self._matters(row))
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
        # Around a root, a slight bend may be all that shows of two more.
        bend = 0.12 if min(values) <= 0 <= max(values) else 0.45
        return any(abs(a - b) > bend * max(abs(a), abs(b)) for a, b in pairwise(rises)) and self._matters(row)

    def _matters(self, row: Sequence[Sample]) -> bool:
        values = [y for _, y in row]
        spread = _spread(row)
        if self._near_zero and spread < 1e-5 * min(map(abs, values)):
            return False
        size = spread / SNAP_MARGIN if 0 in values else spread
        return spread > 4 * math.ulp(values[0]) and not self.is_noise(size, row[1][0])


def _spread(row: Sequence[Sample]) -> float:
    values = [y for _, y in row]
    return math.nan if math.isnan(sum(values)) else max(values) - min(values)


def _levels_off(row: Sequence[Sample], spread_before: float) -> bool:
    """Whether a closer look shows a smooth turn, far from zero. Near a pole the spread would grow."""
    return _spread(row) < min(spread_before / 2, 0.02 * min(abs(y) for _, y in row))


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
