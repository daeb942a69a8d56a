"""Damped Newton iteration for a few equations in as many bounded unknowns."""

import math
from collections.abc import Callable, Sequence
from statistics import median

System = Callable[[Sequence[float]], Sequence[float]]
Boxes = Sequence[tuple[float, float]]

_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


def starts(boxes: Boxes) -> list[list[float]]:
    """Halton's points: evenly spread, and the same on every run."""
    return [
        [_between(*box, _radical_inverse(n, _PRIMES[axis % len(_PRIMES)])) for axis, box in enumerate(boxes)]
        for n in range(1, 1 + min(40 * len(boxes), 200))
    ]


def _between(low: float, high: float, share: float) -> float:
    return low * (high / low) ** share if 0 < low < high / 1000 else low + (high - low) * share


def _radical_inverse(n: int, base: int) -> float:
    return (n % base + _radical_inverse(n // base, base)) / base if n else 0.0


def _values(f: System, x: Sequence[float]) -> Sequence[float] | None:
    try:
        values = f(x)
    except (ArithmeticError, ValueError):
        return None
    return values if all(map(math.isfinite, values)) else None


def typical_sizes(f: System, points: Sequence[Sequence[float]]) -> list[float]:
    """The scale of each equation, so that its units do not matter. Empty if none has a value."""
    rows = [values for x in points if (values := _values(f, x)) is not None]
    return [median(map(abs, column)) or 1.0 for column in zip(*rows, strict=True)]


def newton(
    f: System, start: Sequence[float], boxes: Boxes, sizes: Sequence[float]
) -> tuple[float, ...] | None:
    """The root that the iteration reaches from `start`, if it reaches one."""

    def scaled(x: Sequence[float]) -> list[float] | None:
        values = _values(f, x)
        return None if values is None else [y / size for y, size in zip(values, sizes, strict=True)]

    x, residual = list(start), scaled(start)
    if residual is None:
        return None
    for _ in range(80):
        step = _step(scaled, x, residual, boxes) if any(residual) else None
        if step is None:
            break
        for halvings in range(10):
            moves = zip(x, step, boxes, strict=True)
            trial = [min(high, max(low, at + by / 2**halvings)) for at, by, (low, high) in moves]
            after = scaled(trial)
            if after is not None and math.hypot(*after) < math.hypot(*residual):
                x, residual = trial, after
                break
        else:
            break
    if math.hypot(*residual) > 1e-11:
        return None
    return tuple(0.0 if low <= 0 <= high and abs(at) < 1e-14 * (high - low) else at
                 for at, (low, high) in zip(x, boxes, strict=True))  # fmt: skip


def _step(
    f: Callable[[Sequence[float]], list[float] | None], x: list[float], residual: list[float], boxes: Boxes
) -> list[float] | None:
    columns = []
    for axis, (low, high) in enumerate(boxes):
        nudge = 1e-8 * (x[axis] if 0 < low < high / 1000 else high - low)
        nudge = nudge if x[axis] + nudge <= high else -nudge
        moved = f([*x[:axis], x[axis] + nudge, *x[axis + 1 :]])
        if moved is None or not nudge:
            return None
        columns.append([(after - before) / nudge for after, before in zip(moved, residual, strict=True)])
    return _eliminate([[*row, -y] for *row, y in zip(*columns, residual, strict=True)])


def _eliminate(rows: list[list[float]]) -> list[float] | None:
    """Solve an augmented matrix by Gauss and Jordan's method."""
    for n in range(len(rows)):
        best = max(range(n, len(rows)), key=lambda m: abs(rows[m][n]))
        rows[n], rows[best] = rows[best], rows[n]
        if not rows[n][n]:
            return None
        pivot = [entry / rows[n][n] for entry in rows[n]]
        rows = [[a - row[n] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[n] = pivot
    return [row[-1] for row in rows]
