"""Pieces that the pictures of blocks, wheels, screws and wedges share."""

import math
from cmath import phase, rect

from sympy import Expr

from derive._elements.incline import OnIncline
from derive._elements.statements import Values
from derive._figure.drawing import Drawing
from derive._figure.scene import DASHED, RIGHT
from derive._notation.nodes import plain
from derive._notation.printer import tex

USUAL_ANGLE = 0.4  # stands in for an angle that has no number


def angle_of(angle: Expr, values: Values, usual: float = USUAL_ANGLE) -> float:
    """Its value in radians, with a usual angle for each symbol that has none."""
    value = values.si(angle)
    if math.isfinite(value):
        return value
    guess = plain(angle).xreplace({s: values.si(s, usual) for s in angle.free_symbols})
    try:
        return float(guess) if math.isfinite(float(guess)) else usual
    except TypeError:
        return usual


def visible(angle: float, least: float = 0.2) -> float:
    """An angle too narrow to see, opened out."""
    return math.copysign(max(abs(angle), least), angle) if angle else 0.0


def slope_of(body: OnIncline, values: Values) -> tuple[float, Expr | str]:
    """The slope to draw in a set-up, and its label."""
    if body.level:
        return 0.0, ""
    if body.slope is not None:
        return visible(angle_of(body.slope, values)), body.slope
    return visible(math.atan(values.si(body.grade, USUAL_ANGLE))), rf"\tan^{{-1}}({tex(body.grade)})"


def incline(drawing: Drawing, slope: float, label: Expr | str, half: float = 70) -> None:
    """A fixed surface through the origin, with its angle at the low end."""
    along = rect(half, slope)
    drawing.ground(-along, along)
    if slope:
        foot, outward = (-along, RIGHT) if slope > 0 else (along, -RIGHT)
        drawing.line(foot, foot + 58 * outward, style=DASHED)
        drawing.angle(label, foot, phase(outward), slope, 30)


def lean(
    drawing: Drawing, label: Expr | str, at: complex, reference: complex, arm: complex, size: float = 22
) -> None:
    """The angle from a dashed reference line round to `arm`."""
    sweep = phase(arm / reference)
    if abs(sweep) > 1e-9:
        reach = size + 6 if abs(sweep) >= 0.6 else 1.8 * size + 4
        drawing.line(at, at + reference / abs(reference) * drawing.pt(reach), style=DASHED)
        drawing.angle(label, at, phase(reference), sweep, size)


def size_of(angle: Expr) -> Expr:
    """An angle's label. The drawing shows its sense."""
    return -angle if angle.could_extract_minus_sign() else angle


def axes(drawing: Drawing, at: complex, along: complex) -> None:
    drawing.arrow("x", at, at + drawing.pt(17) * along)
    drawing.arrow("y", at, at + drawing.pt(17) * along * 1j)
