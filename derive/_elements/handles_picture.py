"""A pair of handles, seen along their axis."""

from functools import lru_cache
from math import pi

from sympy import Expr

from derive._figure.drawing import Drawing
from derive._figure.scene import DOWN, LEFT, RIGHT, SHADED, UP, Scene

_REACH = 32.0


@lru_cache(maxsize=64)
def handles(force: Expr, spacing: Expr, couple: Expr | None) -> Scene:
    """The forces turn it counterclockwise, so the couple on its free body is clockwise."""
    d = Drawing()
    d.bar(_REACH * DOWN, _REACH * UP)
    d.circle(0j, 8, SHADED)
    d.force(force, _REACH * UP, LEFT, length=22)
    d.force(force, _REACH * DOWN + 3, RIGHT, length=22)
    d.dimension(spacing, _REACH * UP, _REACH * DOWN, 44)
    if couple is None:
        d.label(r"\text{top view}", (_REACH + 8) * DOWN + 10, DOWN)
    else:
        d.couple(couple, 0j, -1, 17, pi, 2.0)
    return d.scene()
