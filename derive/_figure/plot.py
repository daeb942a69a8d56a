"""The graph of a function, with marked points."""

from collections.abc import Callable, Sequence
from itertools import groupby
from math import ceil, floor, isfinite, log10
from typing import NamedTuple

from derive._figure.canvas import Text
from derive._figure.drawing import Drawing
from derive._figure.scene import CORD, DASHED, DOWN, HOLLOW, LEFT, SOLID, THIN, UP, Scene

_SAMPLES = 60


class Mark(NamedTuple):
    """A point on the curve. A hollow one suits an unstable equilibrium."""

    x: float
    label: Text = ""
    filled: bool = True


def plot(
    function: Callable[[float], float],
    low: float,
    high: float,
    *,
    x_label: Text,
    y_label: Text,
    marks: Sequence[Mark] = (),
    width: float = 190,
    height: float = 105,
) -> Scene:
    """`function` takes and gives numbers in the units of the axes. NaN leaves a gap."""
    xs = sorted({low + (high - low) * n / _SAMPLES for n in range(_SAMPLES + 1)} | {m.x for m in marks})
    curve = {x: function(x) for x in xs}
    marks = [mark for mark in marks if isfinite(curve[mark.x])]
    bottom, top = _window(sorted(filter(isfinite, curve.values())), [curve[mark.x] for mark in marks])

    def at(x: float, y: float) -> complex:
        return complex((x - low) / (high - low or 1) * width, (y - bottom) / (top - bottom) * height)

    d = Drawing()
    d.line(complex(0, height + 8), 0j, width + 8, style=THIN, heads=2)
    for x, text in _ticks(low, high):
        d.line(at(x, bottom), at(x, bottom) + 2.5 * DOWN, style=THIN)
        d.label(text, at(x, bottom) + 2.5 * DOWN, DOWN)
    for y, text in _ticks(bottom, top):
        d.line(at(low, y), at(low, y) + 2.5 * LEFT, style=THIN)
        d.label(text, at(low, y) + 2.5 * LEFT, LEFT)
    d.label(x_label, complex(width / 2, -14), DOWN)
    d.label(y_label, complex(0, height + 9), UP)
    if bottom < 0 < top:
        d.line(at(low, 0), at(high, 0), style=DASHED)
    for shown, run in groupby(curve.items(), key=lambda point: bottom <= point[1] <= top):
        if shown:
            d.line(*(at(x, y) for x, y in run), style=CORD)
    for mark in marks:
        point = at(mark.x, curve[mark.x])
        d.circle(point, 2.4, SOLID if mark.filled else HOLLOW)
        d.label(mark.label, point + 2 * UP, UP, (point + 2 * DOWN, DOWN))
    return d.scene()


def _window(ordered: list[float], marked: list[float]) -> tuple[float, float]:
    """The heights to show. A pole is cut off, or it would flatten the rest."""
    if not ordered:
        return -1.0, 1.0
    lower, upper = ordered[len(ordered) // 8], ordered[-1 - len(ordered) // 8]
    reach = 2 * (upper - lower)
    bottom, top = (
        min([max(ordered[0], lower - reach), *marked]),
        max([min(ordered[-1], upper + reach), *marked]),
    )
    margin = 0.08 * max(top - bottom, 1e-6 * abs(top)) or 1.0
    return bottom - margin, top + margin


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    """Three to six round numbers, with their labels."""
    if not high > low:
        return []
    power = floor(log10((high - low) / 5))
    step = next(m * 10.0**power for m in (1, 2, 5, 10) if (high - low) / (m * 10.0**power) < 5.9)
    power = floor(log10(step) + 1e-9)
    values = [n * step for n in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]
    if -5 < power < 5:
        return [(value, f"{value:.{max(0, -power)}f}") for value in values]
    return [(value, rf"{value / 10.0**power:.0f}\times 10^{{{power}}}" if value else "0") for value in values]
