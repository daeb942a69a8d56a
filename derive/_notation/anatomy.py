"""Taking an expression apart into what the page shows: its sign, its coefficient, its two storeys."""

from decimal import Decimal

import sympy
from sympy import Expr

from derive._notation.nodes import Factors, Over, Terms, plain
from derive._notation.order import factor_key, is_negative
from derive._notation.quantities import number_tex


def is_decimal(number: Expr) -> bool:
    """Whether it reads best with a point: 0.35, but not a half, a third or four fifths."""
    return bool(number.is_Float or (number.q > 5 and number.q % 5 == 0 and 10**15 % number.q == 0))


def decimal_tex(number: Expr) -> str:
    if number.is_Float:
        return number_tex(f"{float(number):.12g}")
    return format((Decimal(number.p) / Decimal(number.q)).normalize(), "f")


def is_sum(expression: Expr) -> bool:
    return bool(expression.is_Add or (isinstance(expression, Terms) and len(expression.args) > 1))


def unwrapped(expression: Expr) -> Expr:
    while isinstance(expression, Terms | Factors) and len(expression.args) < 2:
        expression = expression.args[0] if expression.args else plain(expression)
    return expression


def signed(term: Expr) -> tuple[bool, Expr]:
    """Whether a term has a minus sign, and what stands after that sign."""
    term = unwrapped(term)
    if isinstance(term, Factors | Over):
        negative, first = signed(term.args[0])
        if not negative:
            return False, term
        kept = () if first == 1 and isinstance(term, Factors) else (first,)
        return True, unwrapped(term.func(*kept, *term.args[1:]))
    if not is_negative(term):
        return False, term
    if term.is_Number:
        return True, -term
    # Negating with SymPy would multiply out a number that stands before a sum.
    coefficient, *rest = term.args
    return True, sympy.Mul(*([] if coefficient == -1 else [-coefficient]), *rest, evaluate=False)


def _flat_factors(product: Expr) -> list[Expr]:
    if not product.is_Mul:
        return [product]
    return [factor for arg in product.args for factor in _flat_factors(arg)]


def _under_one_root(factors: list[Expr]) -> list[Expr]:
    """SymPy takes √2 and ∛π out of a root. They go back in."""
    roots = [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp.q > 1]
    constants = [root for root in roots if root.base.is_number and root.base.is_positive]
    if len(roots) != len(constants) + 1 or not constants:
        return factors
    (main,) = (root for root in roots if root not in constants)
    if not all((constant.exp / main.exp).is_Integer for constant in constants):
        return factors
    moved = [constant.base ** (constant.exp / main.exp) for constant in constants]
    inside = sympy.Mul(*moved, main.base, evaluate=False)
    return [*(f for f in factors if f not in roots), sympy.Pow(inside, main.exp, evaluate=False)]


def storeys(product: Expr) -> tuple[Expr, list[Expr], list[Expr]]:
    """The coefficient, and the factors above and below the line in the order they are written."""
    coefficient, above, below = sympy.S.One, [], []
    for factor in _under_one_root(_flat_factors(product)):
        if factor.is_Rational or factor.is_Float:
            coefficient *= factor
        elif factor.is_Pow and factor.exp.is_Number and factor.exp.is_negative:
            below.append(
                factor.base if factor.exp == -1 else sympy.Pow(factor.base, -factor.exp, evaluate=False)
            )
        else:
            above.append(factor)
    return coefficient, sorted(above, key=factor_key), sorted(below, key=factor_key)
