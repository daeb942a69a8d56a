"""Forces on a free body, and what their sums give. A picture is drawn from the same forces."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from derive._notation.nodes import Factors, Terms, plain
from derive._steps import Line, chain

ZERO = sympy.Integer(0)
RIGHT, UP, LEFT, DOWN = (quarter * sympy.pi / 2 for quarter in range(4))
SUM_X, SUM_Y = r"\sum F_x = 0", r"\sum F_y = 0"


@dataclass(frozen=True)
class Acting:
    """A force of this size, whose direction is measured counterclockwise from the body's x axis."""

    size: Expr
    direction: Expr


def signed(sign: int, *factors: Expr) -> Expr:
    """A term of a balance, with its factors in this order."""
    flat = [
        part
        for factor in factors
        for part in (factor.args if isinstance(factor, Factors) else (factor,))
        if part != 1
    ]
    if sign < 0:
        return Factors(-1, *flat)
    return Factors(*flat) if len(flat) > 1 else flat[0]


def total(terms: Iterable[Expr]) -> Expr:
    """A sum in this order."""
    listed = list(terms)
    return Terms(*listed) if len(listed) > 1 else next(iter(listed), ZERO)


def _component(size: Expr, share: Expr) -> Expr:
    return signed(-1, size, -share) if share.could_extract_minus_sign() else signed(1, size, share)


def _resolved(forces: Sequence[Acting], function: type[sympy.Function]) -> Expr:
    shares = ((force.size, function(kept(force.direction))) for force in forces)
    return total(_component(size, share) for size, share in shares if share != 0)


def kept(angle: Expr) -> Expr:
    """An angle typed as a number stays in sight: sin 30°, and not ½."""
    if not angle.is_number or angle.has(Terms) or (angle / UP).is_Integer:
        return angle
    return Terms(angle) if angle > 0 else -Terms(-angle)


def sum_x(forces: Sequence[Acting]) -> Expr:
    return _resolved(forces, sympy.cos)


def sum_y(forces: Sequence[Acting]) -> Expr:
    return _resolved(forces, sympy.sin)


def balances(forces: Sequence[Acting]) -> tuple[Line, Line]:
    """Both sums of forces, set to zero."""
    return chain(sum_x(forces), ZERO, label=SUM_X), chain(sum_y(forces), ZERO, label=SUM_Y)


def opened(expression: Expr) -> Expr:
    """Its sums and products as SymPy's own, while angles such as θ + φ stay as written."""
    if isinstance(expression, Terms | Factors):
        return expression.value(*map(opened, expression.args))
    return expression


def solved(balance: Expr, unknown: Expr) -> Expr:
    """The value of a force that makes this sum vanish. The sum is linear in it."""
    at_zero, at_one = (opened(balance.xreplace({unknown: sympy.Integer(n)})) for n in (0, 1))
    return -at_zero / (at_one - at_zero)


def with_tangents(expression: Expr) -> Expr:
    """Each sine over its own cosine, as a tangent."""
    for cosine in expression.atoms(sympy.cos):
        angle = cosine.args[0]
        shorter = expression.xreplace({sympy.sin(angle): sympy.tan(angle) * cosine})
        shorter = sympy.expand_mul(shorter, deep=False)
        if not shorter.has(cosine):
            expression = shorter
    return expression


def without_reaction(forces: Sequence[Acting], reaction: Symbol, wanted: Expr) -> Expr:
    """The force `wanted` along x, once the sum along y has given the reaction."""
    along_x = solved(sum_x(forces), wanted).xreplace({reaction: solved(sum_y(forces), reaction)})
    return sympy.factor_terms(with_tangents(along_x)) if plain(along_x) != 0 else ZERO
