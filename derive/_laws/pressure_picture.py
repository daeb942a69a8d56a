"""The ring element of a surface of revolution, in section and seen along the axis."""

import math
from cmath import phase, rect
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr

from derive._figure.drawing import Drawing
from derive._figure.scene import BODY, DASHED, DOWN, HEAVY, HOLLOW, SHADED, THIN
from derive._laws.surfaces import Surface
from derive._steps import Figure

_RADIUS, _DEEPEST = 48.0, 80.0
_RING = 0.55  # how far out the ring is drawn


class Section(NamedTuple):
    """The right half of the contact, in points. Its outer edge lies at height 0."""

    shape: str
    inner: float  # a fraction of the outer radius
    angle: float  # a cone's half angle, or the angle from a sphere's axis to the outer edge

    @property
    def radius(self) -> float:
        depth = (1 - self.inner) / math.tan(self.angle) if self.shape == "cone" else 1.0
        return max(16.0, min(_RADIUS, _DEEPEST / max(depth, 1e-9)))

    @property
    def centre(self) -> complex:
        """Of a sphere."""
        return 1j * self.radius / math.tan(self.angle)

    def at(self, fraction: float) -> tuple[complex, complex]:
        """A point part of the way out, and the outward normal there."""
        if self.shape == "sphere":
            start = math.asin(self.inner * math.sin(self.angle))
            normal = rect(1, start + fraction * (self.angle - start) - math.pi / 2)
            return self.centre + normal * self.radius / math.sin(self.angle), normal
        r = self.radius * (self.inner + fraction * (1 - self.inner))
        return complex(r, (r - self.radius) / math.tan(self.angle)), rect(1, -self.angle)

    @property
    def face(self) -> list[complex]:
        steps = 12 if self.shape == "sphere" else 1
        return [self.at(n / steps)[0] for n in range(steps + 1)]

    def top(self, least: float) -> float:
        """A height at which to cut the shaft, so that a sphere's centre shows."""
        return max(least, self.centre.imag + 8) if self.shape == "sphere" else least


def mirrored(points: list[complex]) -> list[complex]:
    return [-point.conjugate() for point in reversed(points)]


def both(points: list[complex]) -> list[complex]:
    return [*mirrored(points), *points]


def contact_lines(drawing: Drawing, face: list[complex]) -> None:
    drawing.line(*face, style=HEAVY)
    drawing.line(*mirrored(face), style=HEAVY)


@lru_cache(maxsize=64)
def ring_figure(surface: Surface, load: Expr, couple: Expr) -> Figure:
    """The shaft turns counterclockwise as seen from above, so friction acts clockwise."""
    angle = {"flat": math.pi / 2, "cone": 0.95, "sphere": 1.25}[surface.shape]
    section = Section(surface.shape, 0.0 if surface.lower == 0 else 0.35, angle)
    drawing = Drawing()
    _in_section(drawing, section, surface, load)
    _from_above(drawing, section, section.face[0].imag - section.radius - 44, couple)
    return Figure(drawing.scene(), "A ring element of the contact, in section and seen along the axis")


def _in_section(drawing: Drawing, section: Section, surface: Surface, load: Expr) -> None:
    face, top = section.face, section.top(18)
    drawing.polygon(*both([*face, complex(section.radius, top)]))
    drawing.line(1j * face[0].imag, 1j * top, style=DASHED)
    drawing.force(load, 1j * top, DOWN, push=True, length=22)
    point, normal = section.at(_RING)
    contact_lines(drawing, [point - 3j * normal, point + 3j * normal])
    drawing.force("dN", point + normal, -normal, push=True, length=22)
    drawing.force("", -(point + normal).conjugate(), normal.conjugate(), push=True, length=22)
    if surface.shape == "sphere":
        drawing.radius(surface.width, section.centre, abs(point - section.centre), phase(normal))
        drawing.angle(surface.coordinate, section.centre, -math.pi / 2, phase(normal * 1j), 14)
    elif surface.half_angle is not None:
        drawing.line(face[0], complex(face[0].real, 6), style=THIN)
        drawing.angle(surface.half_angle, face[0], math.pi / 2 - section.angle, section.angle, 15)


def _from_above(drawing: Drawing, section: Section, height: float, couple: Expr) -> None:
    centre, ring, half = 1j * height, section.at(_RING)[0].real, 2.2
    drawing.circle(centre, section.radius)
    drawing.circle(centre, ring + half, SHADED._replace(width=THIN.width))
    drawing.circle(centre, ring - half, BODY._replace(width=THIN.width))
    drawing.circle(centre, section.inner * section.radius, HOLLOW)
    spoke = rect(1, math.radians(145))
    drawing.radius("r", centre, ring - half, phase(spoke))
    drawing.line(centre + spoke * (section.radius + 7), centre + spoke * (ring + half), style=THIN, heads=1)
    drawing.label("dr", centre + spoke * (section.radius + 7), spoke)
    drawing.force("dF", centre + ring, DOWN, length=math.sqrt((section.radius + 4) ** 2 - ring**2))
    drawing.couple(couple, centre, 1, section.radius + 7, math.radians(40))
