"""A thrust bearing in section, and its contact with the pressure on it and a ring element."""

import math
from cmath import rect
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr

from derive._elements.statements import Values
from derive._elements.thrust import Thrust
from derive._elements.thrust_law import Applied
from derive._figure.drawing import Drawing
from derive._figure.scene import (
    BODY,
    DASHED,
    DOWN,
    HEAVY,
    HOLLOW,
    LOAD,
    RIGHT,
    SHADED,
    THIN,
    UP,
    Scene,
    beside,
)
from derive._laws.profile import Profile
from derive._laws.surfaces import Surface

_RADIUS, _DEEPEST, _TALLEST_PRESSURE = 48.0, 80.0, 26.0
_SAMPLES, _MOST_DRAWN = 24, 8
Label = Expr | str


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


def _section(surface: Surface, values: Values) -> Section:
    inner, outer = (surface.radius.xreplace({surface.coordinate: e}) for e in (surface.lower, surface.upper))
    ratio = 0.0 if inner == 0 else values.si(inner / outer, 0.5)
    angle = math.pi / 2
    if surface.shape != "flat":
        angle = values.si(
            surface.upper if surface.shape == "sphere" else surface.half_angle, math.radians(55)
        )
    angle = min(max(angle, 0.3 if surface.shape == "sphere" else 0.1), math.pi / 2)
    return Section(surface.shape, round(min(max(ratio, 0.0), 0.95), 2), round(angle, 3))


def _mirrored(points: list[complex]) -> list[complex]:
    return [-point.conjugate() for point in reversed(points)]


def _both(points: list[complex]) -> list[complex]:
    return [*_mirrored(points), *points]


def _contact(drawing: Drawing, face: list[complex]) -> None:
    drawing.line(*face, style=HEAVY)
    drawing.line(*_mirrored(face), style=HEAVY)


def _loads(drawing: Drawing, top: float, load: Label, couple: Label) -> None:
    """The axial load, and the couple about the axis as seen from a little above."""
    drawing.force(load, 1j * top, DOWN, push=True, length=38)
    turn = (math.radians(125 + 290 * n / 24) for n in range(25))
    drawing.line(
        *(complex(19 * math.cos(t), top + 19 + 5.5 * math.sin(t)) for t in turn), style=LOAD, heads=1
    )
    drawing.label(couple, complex(20, top + 19), RIGHT)


class _Marks(NamedTuple):
    """The labels of a set-up. An edge is its field's name and value."""

    load: Label
    couple: Label
    mu: Expr
    edges: tuple[tuple[str, Expr], ...]
    shape: tuple[str, Expr] | None


def set_up(thrust: Thrust, values: Values) -> Scene:
    keys = (thrust.key("inner"), thrust.key("outer"))
    edges = tuple((key, getattr(thrust, key)) for key in keys if key and getattr(thrust, key) != 0)
    shapes = ((key, getattr(thrust, key)) for key in ("half_angle", "full_angle", "sphere_radius"))
    shape = next((pair for pair in shapes if pair[1] is not None), None)
    load, couple = ("" if field is None else field for field in (thrust.load, thrust.couple))
    marks = _Marks(load, couple or "M", thrust.friction, edges, shape)
    section = _section(thrust.surface, values)
    if thrust.count is None or section.shape != "flat":
        return _pivot(section, marks)
    # A count that is asked for has no number here, and any small one is as good a picture.
    count = max(1, min(_MOST_DRAWN, round(values.si(thrust.count, 3))))
    return (_collars if thrust.collars is not None else _plates)(section, marks, count)


@lru_cache(maxsize=256)
def _pivot(section: Section, marks: _Marks) -> Scene:
    drawing, face, radius = Drawing(), section.face, section.radius
    top = max(24.0, section.centre.imag + 8) if section.shape == "sphere" else 24.0
    floor, wide = face[0].imag - 14, radius + 16
    seat = [complex(face[0].real, floor), *face, complex(wide, 0), complex(wide, floor)]
    for block in (seat, _mirrored(seat)) if section.inner else (_both(seat[1:]),):
        drawing.polygon(*block, style=SHADED)
    drawing.polygon(*_both([*face, complex(radius, top)]))
    _contact(drawing, face)
    drawing.line(1j * (floor - 5), 1j * top, style=DASHED)
    _loads(drawing, top, marks.load, marks.couple)
    drawing.label(marks.mu, complex(radius + 2, 2), UP + RIGHT)
    _dimensions(drawing, section, marks, floor)
    _shape(drawing, section, marks)
    return drawing.scene()


def _dimensions(drawing: Drawing, section: Section, marks: _Marks, floor: float) -> None:
    offset = 10.0
    for key, size in marks.edges:
        edge = section.at(0 if key.startswith("inner") else 1)[0]
        if key.endswith("angle"):
            spoke = edge - section.centre
            drawing.line(section.centre, edge, style=THIN)
            sweep = math.atan2(spoke.real, -spoke.imag)
            drawing.angle(size, section.centre, -math.pi / 2, sweep, 28 if key.startswith("inner") else 14)
            continue
        start = -edge.conjugate() if key.endswith("diameter") else 1j * edge.imag
        drawing.dimension(size, start, edge, floor - edge.imag - offset)
        offset += 17


def _shape(drawing: Drawing, section: Section, marks: _Marks) -> None:
    if marks.shape is None:
        return
    key, size = marks.shape
    if key == "sphere_radius":
        reach = section.radius / math.sin(section.angle)
        drawing.radius(size, section.centre, reach, -math.pi / 2 - 0.75 * section.angle)
        return
    sides = 2 if key == "full_angle" else 1
    if section.radius / math.tan(section.angle) - abs(section.face[0].imag) < 24:
        apex = -1j * section.radius / math.tan(section.angle)
        for side in (section.face[0], -section.face[0].conjugate())[:sides]:
            drawing.line(apex, side, style=THIN)
        reach = max(22, abs(section.face[0] - apex) + 10)
        drawing.angle(size, apex, math.pi / 2 - section.angle, sides * section.angle, reach)
    else:  # the apex lies far below the dimensions: mark the angle on the flank
        foot = section.face[0]
        drawing.line(foot, complex(foot.real, 8), style=THIN)
        drawing.angle(size / sides, foot, math.pi / 2 - section.angle, section.angle, 0.7 * abs(foot.imag))


@lru_cache(maxsize=256)
def _collars(section: Section, marks: _Marks, count: int) -> Scene:
    drawing, (inner, outer) = Drawing(), (point.real for point in section.face)
    shaft, pitch = max(inner - 1.5, 5.0), 14.0
    levels = [n * pitch for n in range(count)]
    top, floor, wide = levels[-1] + 18, -10.0, outer + 12
    housing = [complex(wide, levels[-1]), complex(wide, floor), complex(shaft + 1.5, floor)]
    rotor = [complex(shaft, floor - 2)]
    for y in levels:
        housing += [complex(shaft + 1.5, y), complex(outer + 3, y)]
        housing += [complex(outer + 3, y + 8), complex(shaft + 1.5, y + 8)] if y < levels[-1] else []
        rotor += [complex(shaft, y), complex(outer, y), complex(outer, y + 6), complex(shaft, y + 6)]
    for side in (housing, _mirrored(housing)):
        drawing.polygon(*side, style=SHADED)
    drawing.polygon(*_both([*rotor, complex(shaft, top)]))
    return _stack(drawing, section, marks, levels, floor - 2, top)


@lru_cache(maxsize=256)
def _plates(section: Section, marks: _Marks, count: int) -> Scene:
    drawing, (inner, outer) = Drawing(), (point.real for point in section.face)
    levels = [n * 8.0 for n in range(count)]
    for n, y in enumerate([-8.0, *levels]):
        if n % 2 and n < count:  # keyed to the housing
            plate = [
                complex(inner, y),
                complex(outer + 10, y),
                complex(outer + 10, y + 8),
                complex(inner, y + 8),
            ]
            drawing.polygon(*plate, style=SHADED)
            drawing.polygon(*_mirrored(plate), style=SHADED)
        else:
            drawing.polygon(*_both([complex(outer, y), complex(outer, y + 8)]))
    return _stack(drawing, section, marks, levels, -8.0, levels[-1] + 8)


def _stack(
    drawing: Drawing, section: Section, marks: _Marks, levels: list[float], floor: float, top: float
) -> Scene:
    for y in levels:
        _contact(drawing, [point + 1j * y for point in section.face])
    drawing.line(1j * (floor - 5), 1j * top, style=DASHED)
    _loads(drawing, top, marks.load, marks.couple)
    _dimensions(drawing, section, marks, floor)
    return drawing.scene()


def ring_element(applied: Applied, values: Values) -> Scene:
    found = applied.contact
    section, names = _section(applied.surface, values), found.names
    heights = _heights(Profile(applied.surface, found.distribution.shape), values)
    side = _side(section, heights, names.load, names.pressure, found.surface.half_angle)
    return beside([side, _plan(section, names.couple)], gap=10)


def _heights(profile: Profile, values: Values) -> tuple[float, ...]:
    """The pressure from edge to edge, in points. A spike is cut off, so that the rest can be seen."""
    known = {symbol: values.si(symbol) for symbol in profile.symbols if values.has(symbol)}
    surface = profile.surface
    if surface.lower.is_Symbol and surface.upper.is_Symbol and not known.keys() & surface.sizes:
        known |= {surface.lower: 0.45, surface.upper: 0.9}  # as the section is drawn
    for numbers in profile.completions(known):
        curve = profile.curve(numbers)
        heights = [curve(min(max(n / _SAMPLES, 1e-6), 1 - 1e-6)) for n in range(_SAMPLES + 1)]
        if all(height >= 0 for height in heights) and any(heights):
            highest = min(max(heights), 1.6 * sorted(heights)[-5] or math.inf)
            scale = _TALLEST_PRESSURE * (0.7 if min(heights) > 0.9 * highest else 1) / highest
            return tuple(round(min(height, highest) * scale, 1) for height in heights)
    return ()


@lru_cache(maxsize=256)
def _side(
    section: Section, heights: tuple[float, ...], load: Expr, pressure: Expr, angle: Expr | None
) -> Scene:
    drawing, face = Drawing(), section.face
    top = max(18.0, section.centre.imag + 8) if section.shape == "sphere" else 18.0
    drawing.polygon(*_both([*face, complex(section.radius, top)]))
    drawing.line(1j * face[0].imag, 1j * top, style=DASHED)
    _contact(drawing, face)
    drawing.force(load, 1j * top, DOWN, push=True, length=24)
    spots = [section.at(n / _SAMPLES) for n in range(len(heights))]
    envelope = [point + normal * height for (point, normal), height in zip(spots, heights, strict=True)]
    every = next((n for n in (2, 3, 4, 6, 8, 12) if abs(face[-1] - face[0]) * n / _SAMPLES > 7), _SAMPLES)
    for mirror in (list, _mirrored):
        drawing.line(*mirror(envelope), style=THIN)
        for (point, normal), tail in list(zip(spots, envelope, strict=True))[::every]:
            if abs(tail - point) > 6:
                drawing.arrow("", mirror([tail])[0], mirror([point + normal])[0])
    if envelope:
        drawing.label(pressure, envelope[_SAMPLES * 3 // 4], spots[_SAMPLES * 3 // 4][1] + 0.3)
    point = section.at(0.55)[0]
    if section.shape == "sphere":
        drawing.line(section.centre, point, style=THIN)
        sweep = math.atan2(point.real, (section.centre - point).imag)
        drawing.angle(r"\phi", section.centre, -math.pi / 2, sweep, 14)
    elif angle is not None:
        drawing.line(face[0], complex(face[0].real, min(top, face[0].imag + 60)), style=THIN)
        drawing.angle(angle, face[0], math.pi / 2 - section.angle, section.angle, 15)
    return drawing.scene()


@lru_cache(maxsize=256)
def _plan(section: Section, couple: Expr) -> Scene:
    """Seen along the axis from above: the shaft turns counterclockwise, and friction opposes it."""
    drawing, outer = Drawing(), 44.0
    inner = section.inner * outer
    ring, half = inner + 0.58 * (outer - inner), min(2.2, (outer - inner) / 6)
    drawing.circle(0j, outer)
    drawing.circle(0j, ring + half, SHADED._replace(width=THIN.width))
    drawing.circle(0j, ring - half, BODY._replace(width=THIN.width))
    drawing.circle(0j, inner, HOLLOW)
    drawing.radius("r", 0j, ring - half, math.radians(200))
    spoke = rect(1, math.radians(200))
    drawing.line(spoke * (outer + 9), spoke * (ring + half), style=THIN, heads=1)
    drawing.label("dr", spoke * (outer + 9), spoke)
    at = rect(ring, -0.3)
    drawing.force("dF", at, at * -1j, length=math.sqrt((outer + 3) ** 2 - ring**2))
    drawing.couple(couple, 0j, 1, outer + 7)
    return drawing.scene()
