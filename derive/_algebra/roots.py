"""Every root in a range, in plain floats. A function may be NaN outside its domain and have poles."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

from derive._algebra.newton import System, newton, starts, typical_sizes
from derive._algebra.sampling import SNAP_MARGIN, Curve, Sample

_NOISE_MARGIN = 4


class VanishesEverywhere(Exception):
    """The function is zero all over the range, so it singles out no root."""


def find_roots(f: Callable[[float], float], low: float, high: float) -> list[float]:
    """The isolated roots from `low` to `high`, ends included, in order. A multiple root comes once."""
    low, high = sorted((low, high))
    curve = Curve(f, low, high, near_zero=True)
    if low == high:
        return [low] if curve(low) == 0 else []
    if _only_noise(curve):
        raise VanishesEverywhere
    roots: list[float] = []
    for missing, run in groupby(curve.samples(), key=lambda sample: math.isnan(sample[1])):
        if not missing:
            roots += _roots_of_run(curve, list(run))
    roots.sort()
    # A lone point with no value splits one root between two runs.
    return [x for n, x in enumerate(roots) if not n or x - roots[n - 1] > _hair(curve, x)]


def extremes(f: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """The least and the greatest value: infinite at a pole, NaN if the function has no value at all."""
    low, high = sorted((low, high))
    curve = Curve(f, low, high, near_zero=False)
    if low == high:
        return curve(low), curve(low)
    samples = [(y, x) for x, y in curve.samples() if not math.isnan(y)]
    if not samples:
        return math.nan, math.nan
    (least, trough), (greatest, peak) = min(samples), max(samples)
    return (
        -math.inf if _unbounded(curve, trough, -1) else least,
        math.inf if _unbounded(curve, peak, 1) else greatest,
    )


def find_system_roots(f: System, boxes: Sequence[tuple[float, float]]) -> list[tuple[float, ...]]:
    """The roots inside the boxes that Newton's method reaches from a fixed spread of starts."""
    points = starts(boxes)
    sizes = typical_sizes(f, points)
    roots: list[tuple[float, ...]] = []
    for start in points if sizes else ():
        root = newton(f, start, boxes, sizes)
        if root is not None and not any(_same(root, other, boxes) for other in roots):
            roots.append(root)
    return sorted(roots, key=lambda root: [float(f"{x:.9g}") for x in root])


def _same(one: Sequence[float], other: Sequence[float], boxes: Sequence[tuple[float, float]]) -> bool:
    return all(abs(a - b) <= 1e-6 * (high - low) for a, b, (low, high) in zip(one, other, boxes, strict=True))


def _only_noise(curve: Curve) -> bool:
    known = [(x, y) for x, y in curve.coarse if not math.isnan(y)]
    rises = [after - before for (_, before), (_, after) in pairwise(known)]
    if 5 * sum(a == 0 or (a < 0) != (b < 0) for a, b in pairwise(rises)) <= len(rises):
        return False  # too smooth
    noise = max(curve.noise(x) for x, _ in known[len(known) // 7 :: max(1, len(known) // 3)])
    return max(abs(y) for _, y in known) <= _NOISE_MARGIN * noise


def _hair(curve: Curve, x: float) -> float:
    """A step that is tiny, yet well above the rounding of x."""
    return max(1e-12 * curve.width(x), 512 * math.ulp(x))


def _roots_of_run(curve: Curve, run: list[Sample]) -> Iterator[float]:
    """The roots in a stretch where the function has values."""
    zero = _zeros(curve, run)
    for is_zero, group in groupby(range(len(run)), key=zero.__contains__):
        places = list(group)
        if is_zero:
            yield from _root_of_band(curve, run, places[0], places[-1])
            continue
        for before, after in pairwise(run[places[0] : places[-1] + 1]):
            if (before[1] < 0) != (after[1] < 0):
                x = _crossing(curve, before, after)
                if _falls_to_zero(curve, x):
                    yield x


def _zeros(curve: Curve, run: list[Sample]) -> set[int]:
    """The samples that cannot be told from zero: dips of |f|, and the noise on either side."""
    sizes = [math.inf, *(abs(y) for _, y in run), math.inf]
    zero: set[int] = set()
    for n, (x, y) in enumerate(run):
        if n in zero or abs(y) > min(sizes[n], sizes[n + 2]):
            continue
        if _falls_to_zero(curve, x):
            zero.add(n)
            margin = _NOISE_MARGIN if y else SNAP_MARGIN
            for step in (-1, 1):
                m = n + step
                while 0 <= m < len(run) and curve.is_noise(sizes[m + 1] / margin, x):
                    zero.add(m)
                    m += step
    return zero


def _inward(curve: Curve, x: float) -> list[int]:
    return [side for side, end in ((-1, curve.knots[0]), (1, curve.knots[-1])) if x != end]


def _falls_to_zero(curve: Curve, x: float) -> bool:
    """Whether f(x) is rounding error. At a pole or a jump it is not."""
    size = abs(curve(x))
    beside = [abs(curve(x + side * _hair(curve, x))) for side in _inward(curve, x)]
    beside = [y for y in beside if not math.isnan(y)]
    return size <= min(beside, default=0.0) / 4 or curve.is_noise(size / _NOISE_MARGIN, x)


def _root_of_band(curve: Curve, run: list[Sample], first: int, last: int) -> Iterator[float]:
    """One root for the samples from `first` to `last`, which all look like zero."""
    start, end = run[first][0], run[last][0]
    if end - start > 2 * curve.width(start):
        return  # a plateau, such as an underflow
    at_edge = first == 0 or last == len(run) - 1
    if at_edge:
        edge, inner = (start, last + 1) if first == 0 else (end, first - 1)
        # Beside a 0/0 point, cancellation drops the function to zero by a jump.
        jumps = last > first and 0 <= inner < len(run) and abs(run[inner][1]) > 1e9 * curve.noise(edge) > 0
        if not jumps:
            yield 0.0 if abs(edge) < _hair(curve, edge) else edge
    elif start <= 0 <= end:
        yield 0.0
    else:
        yield _middle(curve, run, first, last)


def _middle(curve: Curve, run: list[Sample], first: int, last: int) -> float:
    """Noise hides a multiple root, but it lies midway between two equal heights above the noise."""
    best = min(run[first : last + 1], key=lambda sample: abs(sample[1]))[0]
    height = 400 * curve.noise(best)
    sides = []
    for inner, step in ((first, -1), (last, 1)):
        outer = inner + step
        while 0 < outer < len(run) - 1 and abs(run[outer - step][1]) <= abs(run[outer][1]) <= height:
            outer += step
        ends = [(x, abs(y) - height) for x, y in (run[outer - step], run[outer])]
        if not ends[0][1] < 0 < ends[1][1]:
            return best
        sides.append(_crossing(lambda x: abs(curve(x)) - height, *sorted(ends)))
    middle = sum(sides) / 2
    simple = sides[1] - sides[0] < 1e-7 * curve.width(best)
    if simple and curve(best) == 0:
        return best
    return middle if abs(curve(middle)) <= _NOISE_MARGIN * curve.noise(best) else best


def _crossing(f: Callable[[float], float], before: Sample, after: Sample) -> float:
    """Where the sign changes, to the last bit: false position, with halving whenever that is slow."""
    (a, fa), (b, fb) = before, after
    span = b - a
    for turn in range(400):
        x = a + (b - a) * (fa / (fa - fb))
        if turn % 2:  # step past the estimate, so that the far end moves too
            near = a if abs(fa) < abs(fb) else b
            x = 2 * x - near if b - a < span / 4 or turn == 1 else (a + b) / 2
            span = b - a
        if not a < x < b:
            x = (a + b) / 2
        if not a < x < b:
            break
        y = f(x)
        if y == 0 or math.isnan(y):
            return x
        if (y < 0) == (fa < 0):
            a, fa = x, y
        else:
            b, fb = x, y
    return a if abs(fa) <= abs(fb) else b


def _unbounded(curve: Curve, x: float, sign: int) -> bool:
    """Whether the function keeps on growing as it nears x, instead of settling."""
    for side in _inward(curve, x):
        near, middle, far = (sign * curve(x + side * _hair(curve, x) * n) for n in (1, 100, 10_000))
        growing = sign * curve(x) >= near and near - middle > 0.9 * (middle - far) > 0
        if growing and middle - far > 1e-6 * abs(far) + 100 * curve.noise(x):
            return True
    return False
