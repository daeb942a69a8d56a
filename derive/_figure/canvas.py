"""Collects shapes in a model's coordinates and turns them into a scene."""

from cmath import isfinite
from collections.abc import Iterable
from functools import lru_cache
from math import tau
from typing import Self, TypeAlias

from sympy import Expr, Symbol

from derive._figure.lettering import in_line
from derive._figure.placement import Spot, Wish, place
from derive._figure.scene import BODY, OUTLINE, TALLEST, WIDEST, Arc, Couple, Force, Path, Scene, Shape, Style
from derive._notation.printer import tex

Text: TypeAlias = Expr | str  # a str is LaTeX maths


def unit(direction: complex) -> complex:
    return direction / abs(direction) if direction else 0j


def is_label(text: Text) -> bool:
    """Comparing an expression with a str would make SymPy try to convert it."""
    return not isinstance(text, str) or bool(text)


@lru_cache(maxsize=256)
def letter(name: str) -> str:
    """The label for a body of this name. A body named by a word has none."""
    return tex(Symbol(name)) if len(name.partition("_")[0].rstrip("0123456789")) == 1 else ""


class Canvas:
    """`scale` is the number of points to one unit of the model. What is not finite is left out."""

    def __init__(self, scale: float = 1.0) -> None:
        self.scale = scale
        self._shapes: list[Shape] = []
        self._wishes: list[Wish] = []
        self._forces: list[Force] = []
        self._couples: list[Couple] = []

    @classmethod
    def fitting(cls, points: Iterable[complex], width: float = 150, height: float = 110) -> Self:
        """At the largest scale at which these points fit the width and height."""
        finite = [p for p in points if isfinite(p)] or [0j]
        xs, ys = [p.real for p in finite], [p.imag for p in finite]
        return cls(1 / (max((max(xs) - min(xs)) / width, (max(ys) - min(ys)) / height) or 1))

    def pt(self, points: float) -> float:
        """A length on the page, in the model's units."""
        return points / self.scale

    def line(self, *points: complex, style: Style = OUTLINE, heads: int = 0, closed: bool = False) -> None:
        if len(points) > 1 and isfinite(sum(points)):
            scale = self.scale
            self._shapes.append(Path(tuple([p * scale + 0j for p in points]), style, closed, heads))

    def polygon(self, *points: complex, style: Style = BODY) -> None:
        self.line(*points, style=style, closed=True)

    def arc(
        self,
        centre: complex,
        radius: float,
        start: float,
        sweep: float,
        style: Style = OUTLINE,
        heads: int = 0,
    ) -> None:
        if radius and sweep and isfinite(centre + radius + start + sweep):
            sweep = max(-tau, min(tau, sweep))
            closed = sweep == tau and not heads
            arc = Arc(centre * self.scale + 0j, abs(radius) * self.scale, start, sweep, style, closed, heads)
            self._shapes.append(arc)

    def circle(self, centre: complex, radius: float, style: Style = BODY) -> None:
        self.arc(centre, radius, 0, tau, style)

    def label(self, text: Text, at: complex, toward: complex = 0j, *otherwise: Spot) -> None:
        """On the side `toward` of the point, or centred on it; failing that, at another spot or nearby."""
        written = text if isinstance(text, str) else tex(text)
        if written and isfinite(at + toward):
            scale, wanted = self.scale, ((at, toward), *otherwise)
            spots = [(p * scale + 0j, side / abs(side) if side else 0j) for p, side in wanted]
            self._wishes.append(Wish(in_line(written), tuple(spots)))

    def scene(self) -> Scene:
        return _finished(tuple(self._shapes), tuple(self._wishes), tuple(self._forces), tuple(self._couples))


@lru_cache(maxsize=512)
def _finished(
    shapes: tuple[Shape, ...],
    wishes: tuple[Wish, ...],
    forces: tuple[Force, ...],
    couples: tuple[Couple, ...],
) -> Scene:
    if not shapes and not wishes:
        return Scene(0j, 1, 1, (), ())
    for _ in range(4):  # too large a drawing shrinks, while its labels keep their size
        labels, leaders, (left, bottom, right, top) = place(shapes, wishes)
        width, height = right - left + 2, top - bottom + 2
        scene = Scene(
            complex(left - 1, bottom - 1), width, height, (*shapes, *leaders), tuple(labels), forces, couples
        )
        if width <= WIDEST and height <= TALLEST:
            break
        by = 0.92 * min(WIDEST / width, TALLEST / height)
        shapes = tuple(shape.moved(0j, by) for shape in shapes)
        wishes = tuple(Wish(w.tex, tuple((p * by, side) for p, side in w.spots)) for w in wishes)
        forces = tuple(force._replace(at=force.at * by) for force in forces)
        couples = tuple(couple._replace(at=couple.at * by) for couple in couples)
    return scene
