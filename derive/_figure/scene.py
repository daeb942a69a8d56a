"""A finished figure: paths, arcs and labels, in points, with y upward.

Points and directions are complex numbers. Angles are in radians, counterclockwise.
"""

from cmath import rect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr

UP, DOWN, LEFT, RIGHT = 1j, -1j, -1 + 0j, 1 + 0j
WIDEST, TALLEST = 440.0, 400.0
LABEL_SIZE = 10.0


class Style(NamedTuple):
    """How a shape is inked. Weight and dashes tell the kinds apart, so colour is never needed."""

    name: str
    width: float
    fill: str = ""  # colours are six hexadecimal digits
    dashed: bool = False
    colour: str = "000000"
    head: float = 5.0  # the length of an arrowhead


OUTLINE = Style("outline", 0.7)
THIN = Style("fine", 0.4)
DASHED = Style("hidden", 0.4, dashed=True)
GHOST = Style("displaced", 0.7, dashed=True, colour="555555")
CORD = Style("cord", 1.2)
HEAVY = Style("heavy", 2.0)
BODY = Style("body", 0.7, fill="E8ECF1")
SHADED = Style("shaded", 0.7, fill="BFC7D1")
HOLLOW = Style("hollow", 0.7, fill="FFFFFF")
SOLID = Style("filled", 0.4, fill="000000")
LOAD = Style("load", 1.2, colour="B71C1C", head=7.0)
MOTION = Style("motion", 0.7, dashed=True, colour="1A4F8B", head=6.0)


class Path(NamedTuple):
    points: tuple[complex, ...]
    style: Style
    closed: bool = False
    heads: int = 0  # 1: an arrowhead at the end; 2: at both ends

    def moved(self, shift: complex, scale: float = 1.0) -> "Path":
        return Path(tuple([p * scale + shift for p in self.points]), *self[1:])


class Arc(NamedTuple):
    centre: complex
    radius: float
    start: float
    sweep: float
    style: Style
    closed: bool = False  # a whole circle
    heads: int = 0

    def moved(self, shift: complex, scale: float = 1.0) -> "Arc":
        return Arc(self.centre * scale + shift, self.radius * scale, *self[2:])

    def point(self, fraction: float) -> complex:
        return self.centre + rect(self.radius, self.start + fraction * self.sweep)


Shape = Path | Arc
Box = tuple[float, float, float, float]  # left, bottom, right, top


class Label(NamedTuple):
    tex: str
    at: complex  # the left end of its baseline


class Force(NamedTuple):
    """What a force arrow claims, for comparing with the equation beside it."""

    symbol: Expr | str
    at: complex
    direction: complex


class Couple(NamedTuple):
    symbol: Expr | str
    at: complex
    sense: int  # +1 is counterclockwise


@dataclass(frozen=True, eq=False)
class Scene:
    """Later shapes cover earlier ones. All of it lies in the box from `corner` up and to the right."""

    corner: complex
    width: float
    height: float
    shapes: tuple[Shape, ...]
    labels: tuple[Label, ...]
    forces: tuple[Force, ...] = ()
    couples: tuple[Couple, ...] = ()


def beside(scenes: Sequence[Scene], gap: float = 20.0) -> Scene:
    """The scenes from left to right, in as many rows as the page needs."""
    return scenes[0] if len(scenes) == 1 else _in_rows(tuple(scenes), gap)


@lru_cache(maxsize=256)
def _in_rows(scenes: tuple[Scene, ...], gap: float) -> Scene:
    rows: list[list[Scene]] = [[]]
    for scene in scenes:
        if rows[-1] and sum(s.width + gap for s in rows[-1]) + scene.width > WIDEST:
            rows.append([])
        rows[-1].append(scene)
    widths = [sum(s.width + gap for s in row) - gap for row in rows]
    shifts, top = [], 0.0
    for row, width in zip(rows, widths, strict=True):
        left, height = (max(widths) - width) / 2, max(s.height for s in row)
        for scene in row:
            shifts.append((scene, complex(left, top - (height + scene.height) / 2) - scene.corner))
            left += scene.width + gap
        top -= height + gap / 2
    bottom = top + gap / 2
    return Scene(
        complex(0, bottom),
        max(widths),
        -bottom,
        tuple(shape.moved(by) for s, by in shifts for shape in s.shapes),
        tuple(Label(label.tex, label.at + by) for s, by in shifts for label in s.labels),
        tuple(force._replace(at=force.at + by) for s, by in shifts for force in s.forces),
        tuple(couple._replace(at=couple.at + by) for s, by in shifts for couple in s.couples),
    )
