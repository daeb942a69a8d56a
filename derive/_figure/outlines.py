"""Shapes as plain outlines, for the back ends that know no arcs or arrowheads."""

from cmath import rect
from collections.abc import Iterator
from math import ceil, copysign, pi, tan
from typing import NamedTuple

from derive._figure.scene import Arc, Path, Shape, Style

DASH, SPACE = 3, 2


class Outline(NamedTuple):
    """With `curved`, the points after the first come in threes, as cubic Bézier pieces."""

    points: tuple[complex, ...]
    curved: bool
    closed: bool
    style: Style


def outlines(shape: Shape) -> Iterator[Outline]:
    shaft, tips = _arc(shape) if isinstance(shape, Arc) else _path(shape)
    yield Outline(shaft, isinstance(shape, Arc), shape.closed, shape.style)
    for tip, back in tips:
        style = Style("head", 0, fill=shape.style.colour)
        yield Outline((tip, tip + back * (1 + 0.3j), tip + back * (1 - 0.3j)), False, True, style)


def _path(path: Path) -> tuple[tuple[complex, ...], list[tuple[complex, complex]]]:
    """The shaft, stopped inside its heads, and each head's tip with the way back to its base."""
    points, tips = list(path.points), []
    for _ in range(path.heads):
        tip = points.pop()
        while len(points) > 1 and abs(points[-1] - tip) < path.style.head:
            points.pop()
        back = points[-1] - tip
        back *= min(1, path.style.head / (abs(back) or 1))
        tips.append((tip, back))
        points = [tip + 0.8 * back, *reversed(points)]
    return tuple(points), tips


def _arc(arc: Arc) -> tuple[tuple[complex, ...], list[tuple[complex, complex]]]:
    head = min(0.5, arc.style.head / abs(arc.radius * arc.sweep))
    ends = ((1, 1 - head), (0, head))[: arc.heads]
    tips = [(arc.point(end), arc.point(base) - arc.point(end)) for end, base in ends]
    first, last = 0.8 * head * (arc.heads > 1), 1 - 0.8 * head * (arc.heads > 0)
    pieces = ceil(abs(arc.sweep) / (pi / 2))
    step = arc.sweep * (last - first) / pieces
    handle, turn = complex(1, copysign(4 / 3 * tan(abs(step) / 4), step)), rect(1, step)
    spokes = [arc.point(first) - arc.centre]
    for _ in range(pieces):
        spoke = spokes[-1]
        spokes += [spoke * handle, spoke * turn * handle.conjugate(), spoke * turn]
    return tuple([arc.centre + spoke for spoke in spokes]), tips
