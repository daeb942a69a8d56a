"""The forces on a differential element of belt."""

from cmath import rect
from functools import cache
from math import pi

from derive._figure.drawing import Drawing
from derive._figure.scene import DASHED, DOWN, LEFT, RIGHT, SHADED, UP, Scene, beside
from derive._steps import Figure

_RADIUS, _THICKNESS, _HALF_ANGLE = 88.0, 7.0, 0.45
_HALF_GROOVE = 0.38


@cache
def element_figure(grooved: bool, running: bool) -> Figure:
    """The tight side is on the right, so friction acts to the left."""
    scenes = [_side_view(grooved, running), *([_section()] if grooved else [])]
    groove = ", and a section through the groove" if grooved else ""
    return Figure(beside(scenes, gap=10), f"Free-body diagram of a short element of the belt{groove}")


def _side_view(grooved: bool, running: bool) -> Scene:
    d = Drawing()
    spokes = [rect(1, pi / 2 + _HALF_ANGLE * n / 6) for n in range(-6, 7)]
    d.polygon(
        *(s * _RADIUS for s in spokes), *(s * (_RADIUS + _THICKNESS) for s in spokes[::-1]), style=SHADED
    )
    d.line(spokes[0] * _RADIUS, 0j, spokes[-1] * _RADIUS, style=DASHED)
    right, left = (spoke * (_RADIUS + _THICKNESS / 2) for spoke in (spokes[0], spokes[-1]))
    for label, at, way, length in (("T + dT", right, spokes[0] * DOWN, 36), ("T", left, spokes[-1] * UP, 28)):
        d.force("", at, way, length=length)
        d.label(label, at + way * (length - 4) + 4 * DOWN, DOWN)  # below, which keeps the figure narrow
    d.line(right, right + 34, style=DASHED)
    d.angle("", right, 0, -_HALF_ANGLE, 12)
    d.label(r"d\theta/2", right + 22, UP)
    normal = r"2\,dN\sin(\alpha/2)" if grooved else "dN"
    if grooved:  # too long a label to stand between the radii
        d.force(normal, (_RADIUS + _THICKNESS) * UP + 8 * running, UP, length=22)
    else:
        d.force(normal, _RADIUS * UP, UP, push=True)
    d.force(r"2\mu\,dN" if grooved else r"\mu\,dN", (_RADIUS - 8) * UP - 4, LEFT, length=25)
    if running:
        d.force(r"m v^2\,d\theta", (_RADIUS + _THICKNESS) * UP, UP, length=38 if grooved else 24)
    d.angle(r"d\theta", 0j, pi / 2 - _HALF_ANGLE, 2 * _HALF_ANGLE, 24)
    d.pin(0j, "O", RIGHT)
    return d.scene()


def _section() -> Scene:
    d = Drawing()
    right, left = rect(1, pi / 2 - _HALF_GROOVE), rect(1, pi / 2 + _HALF_GROOVE)
    d.line(76 * left, 0j, 76 * right, style=DASHED)
    d.polygon(42 * right, 68 * right, 68 * left, 42 * left, style=SHADED)
    d.force("dN", 55 * right, right * UP, push=True, length=24)
    d.force("dN", 55 * left, left * DOWN, push=True, length=24)
    d.angle(r"\alpha", 0j, pi / 2 - _HALF_GROOVE, 2 * _HALF_GROOVE, 22)
    return d.scene()
