"""Puts each label at the nearest spot where it touches no line and no other label."""

from cmath import rect
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, count
from math import ceil, pi, sqrt
from typing import NamedTuple

from derive._figure.lettering import typeset
from derive._figure.scene import THIN, Arc, Box, Label, Path, Scene, Shape

Spot = tuple[complex, complex]  # a point, and the side of it to stand on (0: right on it)
Ink = tuple[float, float, float, float, Sequence[complex], float]  # a box, the line in it, half its width

_CLEARANCE = 1.2
_NEAR = 3.0
_FAR, _HOPELESS = 14.0, 150.0  # between these gaps a label gets a leader line


class Wish(NamedTuple):
    """A label and where it would like to be, best first."""

    tex: str
    spots: tuple[Spot, ...]


def place(shapes: Sequence[Shape], wishes: Sequence[Wish]) -> tuple[list[Label], list[Path], Box]:
    """The labels, leader lines to those that had to stand far off, and the box round everything."""
    inks = _inks(shapes)
    labels, leaders, boxes = [], [], list[Box]()
    for wish in wishes:
        text = typeset(wish.tex)
        box, leader = _first_free(wish.spots, text.width / 2, (text.height + text.depth) / 2, inks, boxes)
        labels.append(Label(wish.tex, complex(box[0], box[1] + text.depth)))
        boxes.append(box)
        if leader:
            leaders.append(leader)
            inks += _inks([leader])
    left, bottom, right, top = zip(*inks, *boxes, strict=False)
    return labels, leaders, (min(left), min(bottom), max(right), max(top))


def _first_free(
    spots: tuple[Spot, ...], wide: float, high: float, inks: list[Ink], boxes: list[Box]
) -> tuple[Box, Path | None]:
    """`wide` and `high` are half the label's size."""
    dx, dy = wide + _CLEARANCE, high + _CLEARANCE
    in_the_way: list[Ink] = []  # what blocked one candidate is likely to block the next
    for point, side, gap in _candidates(spots):
        across, up = abs(side.real) + 1e-9, abs(side.imag) + 1e-9
        centre = point + side * (gap + min(wide / across + 2, high / up + 2, wide * across + high * up))
        x, y = centre.real, centre.imag
        room = (x - dx, y - dy, x + dx, y + dy)
        if in_the_way and _touched(room, in_the_way):
            continue
        if stroke := _touched(room, inks):
            in_the_way.append(_stroke(*stroke))
            continue
        if _met((x - dx - 1, y - dy - 1, x + dx + 1, y + dy + 1), boxes):
            continue
        leader = Path((point + side, point + side * (gap - 2)), THIN) if _FAR <= gap < _HOPELESS else None
        if not (leader and any(_touched(other, _inks([leader])) for other in boxes)):
            break
    return (x - wide, y - high, x + wide, y + high), leader


def overlaps(scene: Scene) -> list[str]:
    """Each label that touches a line or another label."""
    inks = _inks(scene.shapes)
    boxes = [(label.tex, box_of(label)) for label in scene.labels]
    return [f"{tex} touches a line" for tex, box in boxes if _touched(box, inks)] + [
        f"{a} touches {b}" for (a, first), (b, second) in combinations(boxes, 2) if _met(first, [second])
    ]


def box_of(label: Label) -> Box:
    text, x, y = typeset(label.tex), label.at.real, label.at.imag
    return (x, y - text.depth, x + text.width, y + text.height)


def _candidates(spots: tuple[Spot, ...]) -> Iterator[tuple[complex, complex, float]]:
    for index, turn, gap in _by_preference(len(spots)):
        point, side = spots[index]
        yield (point, side * turn, gap) if side or turn != 1 or gap > _NEAR else (point, 0j, 0.0)
        if not side:
            yield point, 1j * turn, gap
    for gap in count(40, 10):  # far enough out there is always room
        for step in range(12):
            yield spots[0][0], rect(1, step * pi / 6), gap


@lru_cache
def _by_preference(spots: int) -> list[tuple[int, complex, float]]:
    """Which spot, how far turned from its side, and how far off: the least departure first."""
    options = [
        (2.5 * index + 2.2 * abs(turn) + gap + 8 * (gap >= _FAR), index, turn, gap)
        for index in range(spots)
        for turn in range(-5, 7)
        for gap in (_NEAR, 6, 10, 16, 23, 31)
    ]
    return [(index, rect(1, turn * pi / 6), gap) for _, index, turn, gap in sorted(options)]


def _inks(shapes: Sequence[Shape]) -> list[Ink]:
    inks = []
    for shape in shapes:
        style = shape.style
        pad = style.width / 2
        points: Sequence[complex]
        if isinstance(shape, Arc):
            points = [shape.centre + spoke for spoke in _spokes(shape.radius, shape.start, shape.sweep)]
        else:
            points = shape.points + shape.points[:1] if shape.closed else shape.points
        inks.append(_stroke(points[0], points[1], pad) if len(points) == 2 else _line(points, pad))
        if shape.heads:
            for tip, before in ((points[-1], points[-2]), (points[0], points[1]))[: shape.heads]:
                back = (before - tip) / (abs(before - tip) or 1) * style.head
                inks.append(_stroke(tip + 0.4 * back, tip + 0.8 * back, 0.3 * style.head))
    return inks


@lru_cache(maxsize=256)
def _spokes(radius: float, start: float, sweep: float) -> tuple[complex, ...]:
    """To the ends of chords that stray from an arc by under half a point."""
    pieces = max(2, ceil(abs(sweep) * sqrt(abs(radius)) / 2))
    step = sweep / pieces
    return tuple([rect(radius, start + n * step) for n in range(pieces + 1)])


def _line(points: Sequence[complex], pad: float) -> Ink:
    xs, ys = sorted([p.real for p in points]), sorted([p.imag for p in points])
    return (xs[0] - pad, ys[0] - pad, xs[-1] + pad, ys[-1] + pad, points, pad)


def _stroke(a: complex, b: complex, pad: float) -> Ink:
    left, right = (a.real, b.real) if a.real < b.real else (b.real, a.real)
    bottom, top = (a.imag, b.imag) if a.imag < b.imag else (b.imag, a.imag)
    return (left - pad, bottom - pad, right + pad, top + pad, (a, b), pad)


def _touched(box: Box, inks: Sequence[Ink]) -> tuple[complex, complex, float] | None:
    """The first straight piece that enters the box: its ends, and half its width."""
    x0, y0, x1, y1 = box
    for left, bottom, right, top, points, pad in inks:
        if left < x1 and right > x0 and bottom < y1 and top > y0:
            left, bottom, right, top = x0 - pad, y0 - pad, x1 + pad, y1 + pad
            ax, ay = points[0].real, points[0].imag
            for point in points[1:]:
                bx, by = point.real, point.imag
                across = (ax < right or bx < right) and (ax > left or bx > left)
                if across and (ay < top or by < top) and (ay > bottom or by > bottom):
                    # The boxes meet, so only the piece's own line can still separate them.
                    dx, dy = bx - ax, by - ay
                    off = dx * (y0 + y1 - 2 * ay) - dy * (x0 + x1 - 2 * ax)
                    if abs(off) <= abs(dx) * (y1 - y0 + 2 * pad) + abs(dy) * (x1 - x0 + 2 * pad):
                        return complex(ax, ay), point, pad
                ax, ay = bx, by
    return None


def _met(box: Box, others: Sequence[Box]) -> list[Box]:
    x0, y0, x1, y1 = box
    return [other for other in others if other[0] < x1 and other[2] > x0 and other[1] < y1 and other[3] > y0]
