"""The screw in its nut, and its load on the unwrapped thread."""

from cmath import rect
from functools import lru_cache
from math import pi, tan

import sympy
from sympy import Expr

from derive._elements.contact_parts import angle_of, axes, lean, size_of
from derive._elements.screw import FreeThread, Screw
from derive._elements.statements import Values
from derive._figure.drawing import Drawing
from derive._figure.scene import BODY, DOWN, HOLLOW, LOAD, RIGHT, SHADED, THIN, Scene, Style

_CORE, _CREST, _PITCH, _TURNS = 11.0, 17.0, 14.0, 6  # in points


@lru_cache(maxsize=64)
def set_up(screw: Screw) -> Scene:
    drawing, top = Drawing(), _PITCH * _TURNS + 8
    _threads(drawing, screw, top)
    _rectangle(drawing, 22, top, top + 12)
    top += 12
    if screw.force is not None:
        _handle(drawing, screw, top - 6)
    else:
        sense = screw.effort_sense
        arc = [
            complex(34 * rect(1, a * pi / 12).real, top - 14 + 8 * rect(1, a * pi / 12).imag)
            for a in range(11, 26)
        ]
        drawing.line(*arc[::sense], style=LOAD, heads=1)
        drawing.label(screw.couple or "", 36 + (top - 14) * 1j, RIGHT)
    if screw.has_collar:
        _rectangle(drawing, 30, top, top + 7, SHADED)
        top += 7
        edge = 26 + top * 1j
        if screw.collar_diameter is None:
            drawing.dimension(screw.collar_radius, -edge.conjugate(), top * 1j, 10)
        else:
            drawing.dimension(screw.collar_diameter, -edge.conjugate(), edge, 48)
    drawing.force(screw.carried(), top * 1j, DOWN, push=True, length=26)
    return drawing.scene()


def _rectangle(drawing: Drawing, half: float, low: float, high: float, style: Style = BODY) -> None:
    drawing.polygon(
        complex(-half, low), complex(half, low), complex(half, high), complex(-half, high), style=style
    )


def _threads(drawing: Drawing, screw: Screw, top: float) -> None:
    """A right-handed thread, in a fixed nut that is cut open."""
    _rectangle(drawing, _CORE, -4, top)
    for side in (-1, 1):
        near, far = side * (_CREST - 3), side * (_CREST + 16)
        drawing.polygon(near + 4j, far + 4j, far + 34j, near + 34j, style=SHADED)
        drawing.ground(*(near + side * 5 + 4j, far + side * 10 + 4j)[::side])
    rise, tooth = _PITCH / 2 * 1j, _PITCH / 2 * 1j
    for turn in range(_TURNS):
        left = complex(-_CREST, turn * _PITCH)
        right = left + 2 * _CREST + rise
        drawing.polygon(left, right, right + tooth, left + tooth, style=HOLLOW)
    mean, level = (_CORE + _CREST) / 2, 3 * _PITCH
    if screw.diameter is None:
        drawing.dimension(screw.radius, -4j, mean - 4j, -12)
    else:
        drawing.dimension(screw.diameter, -mean - 4j, mean - 4j, -12)
    if screw.pitch is not None or screw.lead is not None:
        crest = complex(-_CREST, level + _PITCH / 2)
        drawing.dimension(screw.pitch or screw.lead, crest, crest + _PITCH * 1j, 12)
    elif screw.lead_angle is not None:
        start = complex(_CREST, level + _PITCH / 2)
        drawing.line(start, start + 1.4 * (2 * _CREST + rise), style=THIN)
        lean(drawing, screw.lead_angle, start, RIGHT, 2 * _CREST + rise)


def _handle(drawing: Drawing, screw: Screw, level: float) -> None:
    """The force is square to the handle and to the axis: into the page to raise the load."""
    end = complex(110, level)
    drawing.bar(22 + level * 1j, end, width=4)
    drawing.force(screw.force, end, screw.effort_sense * rect(1, 0.6), length=28)
    drawing.dimension(screw.arm, level * 1j, end, -18)


def free_body(thread: FreeThread, radius: Expr, lead: Expr | None, values: Values) -> Scene:
    theta, phi = (
        abs(angle_of(thread.lead_angle, values, 0.3)),
        abs(angle_of(thread.friction_angle, values, 0.33)),
    )
    # Both angles are opened out by one factor, so that the reaction stays on its side of the vertical.
    scale = min(max(1.0, 0.3 / (min(theta, phi or theta) or 1)), max(1.0, 0.62 / (max(theta, phi) or 1)))
    return _free_body(thread, radius, lead, round(min(scale * theta, 1.1), 2) or 0.01, round(scale * phi, 2))


@lru_cache(maxsize=256)
def _free_body(thread: FreeThread, radius: Expr, lead: Expr | None, theta: float, phi: float) -> Scene:
    drawing, along, run = Drawing(), rect(1, theta), min(150.0, 95 / tan(theta))
    crest = complex(run, run * tan(theta))
    base, normal = 0.52 * crest, along * 1j
    drawing.line(0j, crest, run + 0j, style=THIN, closed=True)
    drawing.angle(size_of(thread.lead_angle), 0j, 0, theta, 26)
    drawing.label(2 * sympy.pi * radius, 0.2 * run + 0j, DOWN)
    drawing.label(lead or "", complex(run, crest.imag / 2), RIGHT)
    centre = drawing.block(base, along, 36, 22)
    drawing.force(thread.load.size, centre, DOWN, push=True, length=40)
    way = rect(1, float(thread.push.direction))
    drawing.force(thread.push.size, centre - 19 * way, way, push=True)
    line = normal * rect(1, thread.sense * phi)
    drawing.force(thread.reaction.size, base, line, push=True, length=68)
    lean(drawing, thread.friction_angle, base, -normal, -line, 40)
    drawing.motion("", centre + 20 * normal + thread.sense * 16 * along, thread.sense * along)
    axes(drawing, complex(0, crest.imag * 0.52 + 34), RIGHT)
    return drawing.scene()
