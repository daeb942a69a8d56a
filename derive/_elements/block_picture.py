"""The block on its surface, and as a free body."""

from cmath import rect
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr

from derive._elements.block import Block, FreeBlock
from derive._elements.contact_parts import Slope, angle_of, axes, incline, lean, slope_of, visible
from derive._elements.statements import Values
from derive._figure.drawing import Drawing
from derive._figure.scene import CORD, DOWN, RIGHT, UP, Scene

_WIDTH, _HEIGHT = 46.0, 30.0


class _Push(NamedTuple):
    size: Expr
    angle: float  # from the surface
    marked: Expr | None
    from_horizontal: bool


def set_up(block: Block, values: Values) -> Scene:
    surface = slope_of(block, values)
    carried = block.weight if block.weight is not None else block.mass
    return _set_up(surface, carried, block.tension is not None, _pushes(block, surface.angle, values))


def free_body(block: Block, body: FreeBlock, values: Values) -> Scene:
    slope = visible(angle_of(body.slope, values))
    cable = () if block.tension is None else (_Push(block.tension, 0.0, None, False),)
    return _free_body(body, slope, (*cable, *_pushes(block, slope, values)))


def _pushes(block: Block, slope: float, values: Values) -> tuple[_Push, ...]:
    pushes = []
    for force in block.forces:
        level = force.from_horizontal is not None
        marked = force.from_horizontal if level else force.angle
        angle = 0.0 if marked is None else angle_of(marked, values)
        pushes.append(_Push(force.size, angle - slope if level else angle, marked, level))
    return tuple(pushes)


@lru_cache(maxsize=256)
def _set_up(surface: Slope, carried: Expr, cable: bool, pushes: tuple[_Push, ...]) -> Scene:
    slope = surface.angle
    drawing, along = Drawing(), rect(1, slope)
    incline(drawing, surface, 85)
    centre = drawing.block(0j, along, _WIDTH, _HEIGHT, carried)
    if cable:
        drawing.line(centre + along * _WIDTH / 2, centre + along * 85, style=CORD)
    _apply(drawing, centre, along, pushes, [_side(RIGHT)] if cable else [])
    return drawing.scene()


@lru_cache(maxsize=256)
def _free_body(body: FreeBlock, slope: float, pushes: tuple[_Push, ...]) -> Scene:
    drawing, along = Drawing(), rect(1, slope)
    centre = drawing.block(0j, along, _WIDTH, _HEIGHT)
    drawing.force(body.weight.size, centre, DOWN, push=True, length=56)
    lean(drawing, body.slope, centre, along * 1j, UP, 26)
    drawing.force(body.normal.size, 0j, along * 1j, push=True)
    way = along * rect(1, float(body.friction.direction))
    drawing.force(body.friction.size, 4 * way - 4j * along, way, length=34)
    _apply(drawing, centre, along, pushes, [])
    axes(drawing, centre + along * (-62 + 30j), along)
    return drawing.scene()


def _apply(
    drawing: Drawing, centre: complex, along: complex, pushes: tuple[_Push, ...], used: list[complex]
) -> None:
    """A force pulls on the face ahead of it, unless that is taken or lies against the surface."""
    for size, angle, marked, from_horizontal in pushes:
        heading = rect(1, angle)
        push = heading.imag < -1e-9 or (abs(heading.imag) < 1e-9 and _side(heading) in used)
        outward = -heading if push else heading
        edge = outward / max(abs(outward.real) / (_WIDTH / 2), abs(outward.imag) / (_HEIGHT / 2))
        edge += 58 * outward * used.count(_side(outward))  # forces in one line stand one behind another
        used.append(_side(outward))
        at = centre + along * edge
        drawing.force(size, at, along * heading, push=push, length=44 if marked else 34)
        if marked:
            reference = RIGHT if from_horizontal else along
            lean(drawing, marked, at, -reference if push else reference, along * outward, 20)


def _side(outward: complex) -> complex:
    return complex(round(outward.real, 1), round(outward.imag, 1))
