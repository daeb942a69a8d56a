"""A hanging load as a free body."""

from functools import lru_cache

from sympy import Expr

from derive._elements.statements import Values
from derive._figure.canvas import letter
from derive._figure.drawing import Drawing
from derive._figure.scene import DOWN, UP
from derive._steps import Figure


def hanging_figure(values: Values, *, name: str, weight: Expr, tension: Expr) -> Figure:
    return _free_body(name, weight, tension)


@lru_cache(maxsize=256)
def _free_body(name: str, weight: Expr, tension: Expr) -> Figure:
    d = Drawing()
    d.block(0j, width=28, label=letter(name))
    d.force(tension, 22 * UP, UP, length=24)
    d.force(weight, 0j, DOWN, length=24)
    return Figure(d.scene(), "Free-body diagram of the hanging load")
