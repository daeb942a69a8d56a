"""Two pulleys with their belt, and the section of a belt."""

from cmath import rect
from functools import lru_cache
from math import asin, pi

from sympy import Expr

from derive._elements.drive import Drive
from derive._elements.statements import Values
from derive._figure.canvas import Text
from derive._figure.drawing import Drawing
from derive._figure.scene import CORD, DASHED, SHADED, UP, Scene


def two_pulleys(drive: Drive, values: Values) -> Scene:
    """The pulley on the left drives, clockwise, and so pulls the run that arrives from below."""
    size = drive.radius if drive.diameter is None else drive.diameter
    own = 0.0 if size is None else values.si(size, 0.0) / (1 if drive.diameter is None else 2)
    other, centres = values.si(drive.other_diameter, 0.0) / 2, values.si(drive.centres, 0.0)
    own = own or 0.6 * other or centres / 7 or 1.0
    other = other or 1.6 * own
    if not centres > own + other:
        centres = 2.5 * (own + other)
    labels = (size or "", drive.other_diameter, drive.centres, drive.rotation or "", drive.tight, drive.slack)
    return _two_pulleys(own, other, centres, drive.crossed, drive.diameter is not None, *labels)


@lru_cache(maxsize=256)
def _two_pulleys(
    own: float, other: float, centres: float, crossed: bool, by_diameter: bool, *labels: Text
) -> Scene:
    size, other_size, apart, rotation, tight, slack = labels
    d = Drawing.fitting([-own, centres + other, max(own, other) * UP], 250, 45)
    far = -other if crossed else other
    lean = asin((own - far) / centres)
    d.circle(0j, own)
    d.circle(centres, other)
    d.arc(0j, own, pi / 2 - lean, pi + 2 * lean, CORD)
    half = pi / 2 + lean if crossed else pi / 2 - lean
    d.arc(centres, other, -half, 2 * half, CORD)
    for tension, side in ((slack, 1), (tight, -1)):
        normal = rect(1, side * (pi / 2 - lean))
        d.line(own * normal, centres + far * normal, style=CORD)
        d.label(tension, own * normal + 0.25 * (centres + (far - own) * normal), normal)
    low = max(own, other) * d.scale + 14
    d.dimension(apart, 0j, centres, -low)
    d.dimension(other_size, centres + other * UP, centres - other * UP, other * d.scale + 12)
    if by_diameter:
        d.dimension(size, -own * UP, own * UP, own * d.scale + 12)
    elif size != "":
        d.radius(size, 0j, own, 2.6)
    d.turning(rotation, 0j, -1, own * d.scale + 7, pi / 2, min(1.6, 32 / (own * d.scale + 7)))
    d.pin(0j)
    d.pin(centres)
    return d.scene()


@lru_cache(maxsize=64)
def groove_section(angle: float, label: Expr) -> Scene:
    d, half = Drawing(), min(max(angle / 2, 0.15), 1.3)
    right, left = rect(1, pi / 2 - half), rect(1, pi / 2 + half)
    rim, root = 62 * right, 26 * right
    outline = [root, rim, rim + 14, complex(rim.real + 14, root.imag - 8)]
    d.polygon(*outline, *(-point.conjugate() for point in outline[::-1]))
    d.polygon(38 * right, 59 * right, 59 * left, 38 * left, style=SHADED)
    for way in (left, right):
        d.line(62 * way, 80 * way, style=DASHED)
    d.angle(label, 0j, pi / 2 - half, 2 * half, 74)
    return d.scene()


@lru_cache(maxsize=64)
def flat_section(width: Expr, thickness: Expr | None) -> Scene:
    d = Drawing()
    d.polygon(0j, 48, 48 + 7j, 7j, style=SHADED)
    d.dimension(width, 7j, 48 + 7j, 10)
    if thickness is not None:
        d.dimension(thickness, 48, 48 + 7j, -10)
    d.label(r"\text{section}", 24 - 2j, -UP)
    return d.scene()
