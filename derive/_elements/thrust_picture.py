"""A thrust bearing in section, on its seat and as a free body under its true pressure."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from sympy import Expr

from derive._elements.statements import Values
from derive._elements.thrust import Thrust
from derive._elements.thrust_law import Applied
from derive._figure.canvas import Text
from derive._figure.drawing import Drawing
from derive._figure.scene import (
    BODY,
    DASHED,
    DOWN,
    LOAD,
    RIGHT,
    SHADED,
    THIN,
    UP,
    Scene,
)
from derive._laws.pressure_picture import Section, both, contact_lines, mirrored
from derive._laws.profile import Profile
from derive._laws.surfaces import Surface

_TALLEST_PRESSURE = 26.0
_SAMPLES, _MOST_DRAWN = 24, 8


@lru_cache(maxsize=256)
def _hole(surface: Surface) -> Expr:
    """The inner radius over the outer."""
    inner, outer = (surface.radius.xreplace({surface.coordinate: e}) for e in (surface.lower, surface.upper))
    return inner / outer


def _section(surface: Surface, values: Values) -> Section:
    ratio = values.si(_hole(surface), 0.5)
    angle = math.pi / 2
    if surface.shape != "flat":
        angle = values.si(
            surface.upper if surface.shape == "sphere" else surface.half_angle, math.radians(55)
        )
    angle = min(max(angle, 0.3 if surface.shape == "sphere" else 0.1), math.pi / 2)
    return Section(surface.shape, round(min(max(ratio, 0.0), 0.95), 2), round(angle, 3))


def _angle(size: Expr) -> Text:
    return rf"{math.degrees(size):g}^\circ" if size.is_number else size


def _loads(drawing: Drawing, top: float, load: Text, couple: Text) -> None:
    """The axial load, and the couple about the axis as seen from a little above."""
    drawing.force(load, 1j * top, DOWN, push=True, length=38)
    turn = (math.radians(125 + 290 * n / 24) for n in range(25))
    drawing.line(
        *(complex(19 * math.cos(t), top + 19 + 5.5 * math.sin(t)) for t in turn), style=LOAD, heads=1
    )
    drawing.label(couple, complex(20, top + 19), RIGHT)


class _Marks(NamedTuple):
    """The labels of a set-up. An edge is its field's name and value."""

    load: Text
    couple: Text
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
    top = section.top(24)
    floor, wide = face[0].imag - 14, radius + 16
    seat = [complex(face[0].real, floor), *face, complex(wide, 0), complex(wide, floor)]
    for block in (seat, mirrored(seat)) if section.inner else (both(seat[1:]),):
        drawing.polygon(*block, style=SHADED)
    drawing.polygon(*both([*face, complex(radius, top)]))
    contact_lines(drawing, face)
    drawing.line(1j * (floor - 5), 1j * top, style=DASHED)
    _loads(drawing, top, marks.load, marks.couple)
    drawing.label(marks.mu, complex(radius + 2, 2), UP + RIGHT)
    _dimensions(drawing, section, marks, floor)
    _shape(drawing, section, marks)
    return drawing.scene()


def stack(thrusts: Sequence[Thrust], values: Values) -> Scene | None:
    """Flat contacts that pass on one load and one couple are discs in a pile, the first on top."""
    first = thrusts[0]
    alike = all((each.load, each.couple) == (first.load, first.couple) for each in thrusts)
    if not alike or first.load is None or first.couple is None or len(thrusts) > 4:
        return None
    if any(each.surface.name != "disc" or each.count is not None for each in thrusts):
        return None
    radii = [
        values.si(each.surface.upper / first.surface.upper, 1 + 0.4 * n) for n, each in enumerate(thrusts)
    ]
    discs = tuple(
        (
            round(max(0.2, radius / max(radii)), 2),
            each.key("outer"),
            getattr(each, each.key("outer")),
            each.friction,
        )
        for radius, each in zip(radii, thrusts, strict=True)
    )
    return _pile(discs, first.load, first.couple)


@lru_cache(maxsize=256)
def _pile(discs: tuple[tuple[float, str, Expr, Expr], ...], load: Expr, couple: Expr) -> Scene:
    drawing, thickness = Drawing(), 16.0
    floor = -thickness * len(discs)
    drawing.ground(complex(-72, floor), complex(72, floor))
    edges = [complex(56 * disc[0], -thickness * n) for n, disc in enumerate(discs, 1)]
    for n, edge in enumerate(edges):
        drawing.polygon(*both([edge, edge + 1j * thickness]), style=SHADED if n % 2 else BODY)
    for n, (edge, (_, key, size, mu)) in enumerate(zip(edges, discs, strict=True)):
        contact_lines(drawing, [1j * edge.imag, edge])
        drawing.label(mu, edge + 2 + 2j, UP + RIGHT)
        start = -edge.conjugate() if key.endswith("diameter") else 1j * edge.imag
        drawing.dimension(size, start, edge, floor - edge.imag - 12 - 20 * n)
    _loads(drawing, 0.0, load, couple)
    return drawing.scene()


def _dimensions(drawing: Drawing, section: Section, marks: _Marks, floor: float) -> None:
    offset = 10.0
    for key, size in marks.edges:
        edge = section.at(0 if key.startswith("inner") else 1)[0]
        if key.endswith("angle"):
            spoke = edge - section.centre
            drawing.line(section.centre, edge, style=THIN)
            sweep = math.atan2(spoke.real, -spoke.imag)
            drawing.angle(
                _angle(size), section.centre, -math.pi / 2, sweep, 28 if key.startswith("inner") else 14
            )
            continue
        start = -edge.conjugate() if key.endswith("diameter") else 1j * edge.imag
        drawing.dimension(size, start, edge, floor - edge.imag - offset)
        offset += 20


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
        drawing.angle(_angle(size), apex, math.pi / 2 - section.angle, sides * section.angle, reach)
    else:  # the apex lies far below the dimensions: mark the angle on the flank
        foot = section.face[0]
        drawing.line(foot, complex(foot.real, 8), style=THIN)
        drawing.angle(
            _angle(size / sides), foot, math.pi / 2 - section.angle, section.angle, 0.7 * abs(foot.imag)
        )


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
    for side in (housing, mirrored(housing)):
        drawing.polygon(*side, style=SHADED)
    drawing.polygon(*both([*rotor, complex(shaft, top)]))
    return _stack(drawing, section, marks, levels, floor - 2, top)


@lru_cache(maxsize=256)
def _plates(section: Section, marks: _Marks, count: int) -> Scene:
    drawing, (inner, outer) = Drawing(), (point.real for point in section.face)
    levels = [n * 8.0 for n in range(count)]
    hub = max(inner - 4, 2.0)
    drawing.polygon(*both([complex(hub, 0), complex(hub, levels[-1])]))
    for n, y in enumerate([-8.0, *levels]):
        if (count - n) % 2:  # keyed to the housing
            plate = [
                complex(inner, y),
                complex(outer + 10, y),
                complex(outer + 10, y + 8),
                complex(inner, y + 8),
            ]
            drawing.polygon(*plate, style=SHADED)
            drawing.polygon(*mirrored(plate), style=SHADED)
        else:
            drawing.polygon(*both([complex(outer, y), complex(outer, y + 8)]))
    return _stack(drawing, section, marks, levels, -8.0, levels[-1] + 8)


def _stack(
    drawing: Drawing, section: Section, marks: _Marks, levels: list[float], floor: float, top: float
) -> Scene:
    for y in levels:
        contact_lines(drawing, [point + 1j * y for point in section.face])
    drawing.line(1j * (floor - 5), 1j * top, style=DASHED)
    _loads(drawing, top, marks.load, marks.couple)
    _dimensions(drawing, section, marks, floor)
    return drawing.scene()


def free_body(applied: Applied, values: Values) -> Scene:
    names = applied.contact.names
    heights = _heights(applied.profile, values)
    load = applied.meanings.get(names.load, names.load)
    return _free_body(_section(applied.surface, values), heights, load, applied.one_couple, names.pressure)


def _heights(profile: Profile, values: Values) -> tuple[float, ...]:
    """The pressure from edge to edge, in points. A spike is left off the scale, as infinite."""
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
            return tuple(round(height * scale, 1) if height <= highest else math.inf for height in heights)
    return ()


@lru_cache(maxsize=256)
def _free_body(section: Section, heights: tuple[float, ...], load: Expr, couple: Expr, label: Expr) -> Scene:
    drawing, face, top = Drawing(), section.face, 16.0
    drawing.polygon(*both([*face, complex(section.radius, top)]))
    drawing.line(1j * face[0].imag, 1j * top, style=DASHED)
    contact_lines(drawing, face)
    _loads(drawing, top, load, couple)
    if heights:
        _pressure(drawing, section, heights, label)
    return drawing.scene()


def _pressure(drawing: Drawing, section: Section, heights: tuple[float, ...], label: Expr) -> None:
    spots = [section.at(n / _SAMPLES) for n in range(_SAMPLES + 1)]
    tails = [at + out * min(h, _TALLEST_PRESSURE + 4) for (at, out), h in zip(spots, heights, strict=True)]
    runs = groupby(zip(tails, heights, strict=True), key=lambda pair: math.isfinite(pair[1]))
    lines = [([tail for tail, _ in run], 0) for on_scale, run in runs if on_scale]
    width = abs(spots[-1][0] - spots[0][0])
    every = next((n for n in (2, 3, 4, 6, 8, 12) if width * n / _SAMPLES > 7), _SAMPLES)
    for (at, out), tail in list(zip(spots, tails, strict=True))[::every]:
        lines += [([tail, at + out], 1)] if abs(tail - at) > 6 else []
    for points, heads in lines:
        drawing.line(*points, style=THIN, heads=heads)
        drawing.line(*mirrored(points)[::-1], style=THIN, heads=heads)
    drawing.label(label, tails[_SAMPLES * 3 // 4], spots[_SAMPLES * 3 // 4][1] + 0.3)
