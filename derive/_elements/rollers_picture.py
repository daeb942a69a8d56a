"""A load on loose rollers, one roller as a free body, and the load as another."""

from cmath import phase, rect
from functools import lru_cache

from sympy import Expr

from derive._elements.contact_parts import Slope, angle_of, axes, incline, lean, size_of, slope_of, visible
from derive._elements.rollers import Rollers
from derive._elements.rolling import FreeRolling
from derive._elements.statements import Values
from derive._figure.drawing import Drawing
from derive._figure.scene import DASHED, DOWN, THIN, UP, Scene

_TILT = 0.42  # a true lean is about a degree


def set_up(rollers: Rollers, values: Values) -> Scene:
    return _set_up(rollers, slope_of(rollers, values))


def free_roller(body: FreeRolling, diameter: Expr, top: Expr, bottom: Expr, values: Values) -> Scene:
    return _free_roller(
        body, diameter, top, bottom, visible(angle_of(body.slope, values)) if body.pull else _TILT
    )


def free_load(body: FreeRolling, values: Values) -> Scene:
    return _free_load(body, visible(angle_of(body.slope, values)))


@lru_cache(maxsize=64)
def _set_up(rollers: Rollers, surface: Slope) -> Scene:
    slope = surface.angle
    drawing, along, radius = Drawing(), rect(1, slope), 11.0
    incline(drawing, surface, 115 if slope else 90)
    for x in (-36, 0, 36):
        drawing.circle(along * (x + radius * 1j), radius)
    carried = rollers.weight or rollers.mass or ""
    centre = drawing.block(along * 2j * radius, along, 104, 36, carried)
    if rollers.diameter is None:
        drawing.radius(rollers.radius, along * (36 + radius * 1j), radius, slope)
    else:
        drawing.dimension(rollers.diameter, 36 * along, along * (36 + 2j * radius), -28)
    if rollers.force is None:
        drawing.motion("", centre - 58 * along, -along)
    else:
        drawing.force(rollers.force, centre - 52 * along, along, push=True)
    return drawing.scene()


@lru_cache(maxsize=64)
def _free_roller(body: FreeRolling, diameter: Expr, top: Expr, bottom: Expr, slope: float) -> Scene:
    drawing, along, radius = Drawing(), rect(1, slope), 36.0
    normal = along * 1j
    line = normal * rect(1, body.sense * _TILT)
    drawing.circle(0j, radius)
    for side, offset in ((1, top), (-1, bottom)):
        contact, pole = side * radius * line, side * radius * normal
        drawing.line(pole - 44 * along, pole + 44 * along, style=THIN)
        drawing.force(body.reaction.size, contact, -side * line, push=True, length=36)
        drawing.dimension(offset, pole, contact, -body.sense * 16, along)
    drawing.line(-radius * line, radius * line, style=DASHED)
    drawing.line(-radius * normal, radius * normal, style=DASHED)
    drawing.angle(size_of(body.lean), 0j, phase(normal), body.sense * _TILT, 14)
    drawing.dimension(diameter, along * (44 - radius * 1j), along * (44 + radius * 1j), -8)
    drawing.motion("", along * (-62 - 11 * body.sense), body.sense * along)
    return drawing.scene()


@lru_cache(maxsize=64)
def _free_load(body: FreeRolling, slope: float) -> Scene:
    drawing, along = Drawing(), rect(1, slope)
    normal = along * 1j
    line = normal * rect(1, body.sense * _TILT)
    centre = drawing.block(0j, along, 70, 28)
    drawing.force(body.weight.size, centre, DOWN, push=True, length=54)
    lean(drawing, body.slope, centre, normal, UP, 24)
    if body.pull:
        drawing.force(body.pull.size, centre - 35 * along, along, push=True)
    drawing.force(body.reaction.size, 0j, line, push=True, length=44)
    lean(drawing, body.lean, 0j, -normal, -line, 18)
    axes(drawing, along * (44 + 30j), along)
    return drawing.scene()
