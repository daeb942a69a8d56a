"""Pieces of written maths that SymPy would reorder, cancel or lacks."""

from functools import lru_cache

import sympy
from sympy import Expr, Symbol


class AsWritten(Expr):
    """Prints as it was built; `plain` gives its value."""

    is_commutative = True

    def __new__(cls, *args: Expr | int) -> "AsWritten":
        return super().__new__(cls, *(sympy.Integer(a) if isinstance(a, int) else a for a in args))

    def value(self, *args: Expr) -> Expr:
        raise NotImplementedError


class Terms(AsWritten):
    """A sum in this order. A negative term prints after a minus sign."""

    def value(self, *args: Expr) -> Expr:
        return sympy.Add(*args)


class Factors(AsWritten):
    """A product in this order. A leading -1 prints as a minus sign."""

    def value(self, *args: Expr) -> Expr:
        return sympy.Mul(*args)


class Over(AsWritten):
    """Over(numerator, denominator): a fraction with nothing cancelled."""

    def value(self, *args: Expr) -> Expr:
        return args[0] / args[1]


class Between(AsWritten):
    """Between(antiderivative, variable, lower, upper): square brackets with limits."""

    def value(self, *args: Expr) -> Expr:
        antiderivative, variable, lower, upper = args
        return antiderivative.subs(variable, upper) - antiderivative.subs(variable, lower)


@lru_cache(maxsize=4096)
def plain(expression: Expr) -> Expr:
    """The ordinary SymPy expression with the same value."""
    if not expression.has(AsWritten):
        return expression
    args = [plain(arg) for arg in expression.args]
    return expression.value(*args) if isinstance(expression, AsWritten) else expression.func(*args)


# A user's name holds no space and starts with no digit, so the names below clash with none.


def differential(symbol: Symbol) -> Symbol:
    """dT, as one symbol."""
    return Symbol(f"d {symbol.name}")


def variation(symbol: Symbol) -> Symbol:
    """δy_C, as one symbol."""
    return Symbol(f"delta {symbol.name}")


def is_literal(symbol: Symbol) -> bool:
    """Whether this stands for a quantity typed into a formula. Its name is that text: `140 mm`."""
    return bool(symbol.name[0].isdigit())
