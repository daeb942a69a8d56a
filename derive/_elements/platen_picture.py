"""A run of belt between its platen and the work, in the set-up and as a free body."""

from functools import lru_cache

from sympy import Expr

from derive._figure.drawing import Drawing
from derive._figure.scene import BODY, CORD, DOWN, HEAVY, LEFT, RIGHT, SHADED, UP, Scene
from derive._steps import Figure

_HALF_WIDTH = 24.0


def draw_platen(d: Drawing, at: complex, inward: complex, force: Expr) -> None:
    """The platen lies `inward` of the belt, and the work is pressed on from the other side."""
    for side, name, style in ((inward, "platen", SHADED), (-inward, "work", BODY)):
        corners = (1 - 1j * _HALF_WIDTH, 1 + 1j * _HALF_WIDTH, 17 + 1j * _HALF_WIDTH, 17 - 1j * _HALF_WIDTH)
        d.polygon(*(at + side * corner for corner in corners), style=style)
        d.label(rf"\text{{{name}}}", at + 9 * side, 0j, (at + 17 * side, side))
    d.force(force, at - 17 * inward, inward, push=True, length=22)


@lru_cache(maxsize=64)
def set_up(ends: tuple[Expr, Expr], force: Expr) -> Scene:
    d = Drawing()
    d.line(34 * LEFT, 34 * RIGHT, style=CORD)
    for end, way in zip(ends, (LEFT, RIGHT), strict=True):
        d.force(end, 34 * way, way, length=22)
    draw_platen(d, 0j, UP, force)
    return d.scene()


@lru_cache(maxsize=64)
def free_body(tight: Expr, slack: Expr, force: Expr, rubs: tuple[Expr, ...]) -> Figure:
    d = Drawing()
    d.line(38 * LEFT, 38 * RIGHT, style=HEAVY)
    d.force(slack, 38 * LEFT, LEFT, length=20)
    d.force(tight, 38 * RIGHT, RIGHT, length=28)
    for side in (UP, DOWN):
        d.force(force, 16 + 2 * side, -side, push=True, length=24)
    for rub, side in zip(rubs, (UP, DOWN), strict=False):
        d.force(rub, 10 + 9 * side, LEFT, length=26)
    return Figure(d.scene(), "Free-body diagram of the straight run of belt")
