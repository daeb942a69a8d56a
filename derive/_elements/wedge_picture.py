"""The wedge under its block, and each as a free body."""

from cmath import rect
from functools import lru_cache
from math import pi, tan

from sympy import Expr

from derive._elements.contact_parts import angle_of, axes, lean, size_of, visible
from derive._elements.statements import Values
from derive._elements.wedge import Contact, FreeWedge, Wedge
from derive._figure.drawing import Drawing
from derive._figure.scene import DOWN, RIGHT, SHADED, UP, Scene


def set_up(wedge: Wedge, values: Values) -> Scene:
    return _set_up(wedge, _drawn(wedge.angle, values))


def free_body(body: FreeWedge, which: str, values: Values) -> Scene:
    return (_free_block if which == "block" else _free_wedge)(body, _drawn(body.angle, values))


def _drawn(angle: Expr, values: Values) -> float:
    return min(visible(abs(angle_of(angle, values))), 1.2) or 0.2


def _wedge(drawing: Drawing, angle: float, label: Expr) -> tuple[float, float]:
    """Its tip is at the origin. Gives its length and its height."""
    length = min(135.0, 80 / tan(angle))
    height = length * tan(angle)
    drawing.polygon(0j, -length + 0j, complex(-length, height), style=SHADED)
    drawing.angle(size_of(label), 0j, pi, -angle, 22)
    return length, height


def _block(drawing: Drawing, middle: complex, half: float, angle: float, label: Expr | str = "") -> float:
    """It stands on the face, about this point. Gives the height of its top."""
    edge = complex(half, -half * tan(angle))
    top = (middle - edge).imag + 30
    drawing.polygon(
        middle - edge, middle + edge, complex(middle.real + half, top), complex(middle.real - half, top)
    )
    drawing.label(label, complex(middle.real, top - 16))
    return top


@lru_cache(maxsize=64)
def _set_up(wedge: Wedge, angle: float) -> Scene:
    drawing = Drawing()
    length, height = _wedge(drawing, angle, wedge.angle)
    drawing.ground(-length - 20 + 0j, 25 + 0j)
    middle, half = 0.68 * complex(-length, height), 0.19 * length
    top = _block(drawing, middle, half, angle, wedge.load or wedge.mass or "")
    right, left, low = middle.real + half, middle.real - half, top - 24
    drawing.ground(complex(right, low), complex(right, top + 10))
    drawing.ground(complex(left, top + 10), complex(left, low))
    back = complex(-length, height / 2)
    drawing.force(wedge.force, back, wedge.effort_sense * RIGHT, push=wedge.effort_sense > 0)
    return drawing.scene()


def _contact(drawing: Drawing, contact: Contact, at: complex, normal: complex) -> None:
    drawing.force(contact.normal.size, at, normal, push=True, length=44)
    if contact.friction:
        way = normal * rect(1, float(contact.friction.direction - contact.normal.direction))
        drawing.force(contact.friction.size, at + 4 * way - 4 * normal, way, length=30)


@lru_cache(maxsize=64)
def _free_block(body: FreeWedge, angle: float) -> Scene:
    drawing, half, normal = Drawing(), 32.0, UP * rect(1, -angle)
    top = _block(drawing, 0j, half, angle)
    drawing.force(body.load.size, top * UP, DOWN, push=True)
    _contact(drawing, body.face, 0j, normal)
    lean(drawing, body.angle, 0j, DOWN, -normal, 18)
    _contact(drawing, body.guide, complex(half, top - 8), -RIGHT)
    axes(drawing, complex(-half - 32, top - 6), RIGHT)
    return drawing.scene()


@lru_cache(maxsize=64)
def _free_wedge(body: FreeWedge, angle: float) -> Scene:
    drawing = Drawing()
    length, height = _wedge(drawing, angle, body.angle)
    _contact(drawing, body.face.opposite(), 0.62 * complex(-length, height), DOWN * rect(1, -angle))
    _contact(drawing, body.floor, -0.5 * length + 0j, UP)
    way = rect(1, float(body.push.direction))
    drawing.force(body.push.size, complex(-length, height / 2), way, push=way.real > 0)
    if body.weight:
        drawing.force(body.weight.size, complex(-0.88 * length, height / 3), DOWN, length=height / 3 + 30)
    return drawing.scene()
