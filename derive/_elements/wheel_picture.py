"""The wheel on its surface, and as a free body."""

from cmath import rect
from functools import lru_cache
from math import asin, pi

from sympy import Expr

from derive._elements.contact_parts import Slope, angle_of, axes, incline, lean, slope_of, visible
from derive._elements.rolling import FreeRolling
from derive._elements.statements import Values
from derive._elements.wheel import Wheel
from derive._figure.drawing import Drawing
from derive._figure.scene import DASHED, DOWN, HOLLOW, SHADED, THIN, UP, Scene

# A true offset is a hundredth of the radius, so both are drawn larger. All are in points.
_RADIUS, _OFFSET, _CIRCLE = 46.0, 15.0, 11.0


def set_up(wheel: Wheel, values: Values) -> Scene:
    return _set_up(wheel, slope_of(wheel, values))


def free_body(
    body: FreeRolling, radius: Expr, offset: Expr | None, circle: Expr | None, values: Values
) -> Scene:
    return _free_body(body, radius, offset, circle, visible(angle_of(body.slope, values)))


@lru_cache(maxsize=64)
def _set_up(wheel: Wheel, surface: Slope) -> Scene:
    slope = surface.angle
    drawing, along, radius = Drawing(), rect(1, slope), 34.0
    centre = radius * along * 1j
    incline(drawing, surface, 95)
    drawing.circle(centre, radius)
    if wheel.diameter is None:
        drawing.radius(wheel.radius, centre, radius, slope + 0.8 * pi)
    else:
        drawing.dimension(wheel.diameter, 0j, 2 * centre, radius + 10)
    if wheel.has_axle:
        drawing.circle(centre, 7, SHADED)
        if wheel.axle_diameter is None:
            drawing.radius(wheel.axle_radius, centre, 7, slope - 0.3 * pi)
        else:
            drawing.dimension(wheel.axle_diameter, centre - 7 * along, centre + 7 * along, -13)
    else:
        drawing.pin(centre)
    if wheel.force is None:
        drawing.motion("", centre + along * (12 + (radius + 8) * 1j), -along, 26)
    else:
        drawing.force(wheel.force, centre, along, length=radius + 28)
    if wheel.weight is not None:
        drawing.force(wheel.weight, centre + 7j, DOWN, push=True, length=radius + 14)
    elif wheel.mass is not None:
        drawing.label(wheel.mass, centre + 18j)
    return drawing.scene()


@lru_cache(maxsize=64)
def _free_body(
    body: FreeRolling, radius: Expr, offset: Expr | None, circle: Expr | None, slope: float
) -> Scene:
    ahead = 0.0 if offset is None else asin(_OFFSET / _RADIUS)
    tilt = ahead + (0.0 if circle is None else asin(_CIRCLE / _RADIUS))
    drawing, along = Drawing(), rect(1, slope if body.pull else tilt)
    normal = along * 1j
    contact, line = -normal * rect(_RADIUS, body.sense * ahead), normal * rect(1, body.sense * tilt)
    drawing.circle(0j, _RADIUS)
    drawing.line(-normal * _RADIUS - 60 * along, -normal * _RADIUS + 60 * along, style=THIN)
    touch = contact - line * (contact / line).real  # the foot of the perpendicular from the centre
    if circle is not None:
        drawing.circle(0j, _CIRCLE, HOLLOW._replace(dashed=True, width=0.4))
        drawing.label(circle, rect(_CIRCLE, pi / 2 + body.sense * 2.2), rect(1, pi / 2 + body.sense * 2.2))
    drawing.line(contact, touch, style=DASHED)
    drawing.pin(0j)
    drawing.force(body.weight.size, touch, DOWN, push=True, length=_RADIUS + 22)
    if body.pull:
        drawing.force(body.pull.size, touch, along, length=_RADIUS + 22)
        if body.slope != 0:
            lean(drawing, body.slope, touch, normal, UP, 30)
    drawing.force(body.reaction.size, contact, line, push=True, length=46)
    lean(drawing, body.lean, contact, -normal, -line, 22)
    drawing.radius(radius, 0j, _RADIUS, pi / 2 + body.sense * 1.0 + (slope if body.pull else 0))
    if offset is not None:
        drawing.dimension(offset, 0j, contact, -body.sense * 52, along)
    drawing.motion("", normal * (_RADIUS + 4) + body.sense * 26 * along, body.sense * along)
    if body.pull:
        axes(drawing, along * (-_RADIUS - 30 + 26j), along)
    return drawing.scene()
