"""Pieces that the pictures of blocks, wheels, screws and wedges share."""

import math
from cmath import phase, rect
from typing import NamedTuple

import sympy
from sympy import Expr

from derive._elements.incline import OnIncline
from derive._elements.statements import Values
from derive._figure.drawing import Drawing
from derive._figure.scene import DASHED, DOWN, RIGHT
from derive._notation.nodes import plain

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


class Slope(NamedTuple):
    """The surface in a set-up: the angle to draw, and what marks it."""

    angle: float
    label: Expr | None = None
    grade: Expr | None = None


def slope_of(body: OnIncline, values: Values) -> Slope:
    if body.level:
        return Slope(0.0)
    if body.grade is not None and (body.slope is None or math.isfinite(values.si(body.grade))):
        return Slope(visible(math.atan(values.si(body.grade, USUAL_ANGLE))), grade=body.grade)
    return Slope(visible(angle_of(body.slope, values)), body.slope)


def incline(drawing: Drawing, slope: Slope, half: float) -> None:
    """A fixed surface through the origin, with its angle at the low end or its rise and run."""
    along = rect(half, slope.angle)
    drawing.ground(-along, along)
    foot, outward = (-along, RIGHT) if slope.angle > 0 else (along, -RIGHT)
    if slope.grade is not None:
        rise, run = sympy.fraction(slope.grade) if slope.grade.free_symbols else (slope.grade, "1")
        corner = complex(-foot.real, foot.imag)
        drawing.line(foot, corner, -foot, style=DASHED)
        drawing.label(run, foot.imag * 1j, DOWN)
        drawing.label(rise, corner.real + 0j, outward)
    elif slope.angle:
        drawing.line(foot, foot + 85 * outward, style=DASHED)
        drawing.angle(size_of(slope.label), foot, phase(outward), slope.angle, 38)


def lean(
    drawing: Drawing, label: Expr, at: complex, reference: complex, arm: complex, size: float = 22
) -> None:
    """The angle from a dashed reference line round to `arm`."""
    sweep = phase(arm / reference)
    if abs(sweep) > 1e-9:
        reach = size + 6 if abs(sweep) >= 0.6 else 1.8 * size + 4
        drawing.line(at, at + reference / abs(reference) * drawing.pt(reach), style=DASHED)
        drawing.angle(size_of(label), at, phase(reference), sweep, size)


def size_of(angle: Expr) -> Expr | str:
    """An angle's label, in degrees if it is a number. The drawing shows its sense."""
    if angle.is_number:
        return rf"{abs(math.degrees(plain(angle))):.4g}^\circ"
    return -angle if angle.could_extract_minus_sign() else angle


def axes(drawing: Drawing, at: complex, along: complex) -> None:
    drawing.arrow("x", at, at + drawing.pt(17) * along)
    drawing.arrow("y", at, at + drawing.pt(17) * along * 1j)
