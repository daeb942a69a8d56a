"""The sign of an expression over a whole region. What is not proved is None."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import sympy
from sympy import Expr, Mul, pi

from derive._algebra.numeric import compiled
from derive._solve.region import Region, samples


class Sign(NamedTuple):
    """Not below zero for a `side` of +1, not above it for -1, and zero itself for 0."""

    side: int
    strict: bool

    def times(self, other: "Sign") -> "Sign":
        return Sign(self.side * other.side, self.strict and other.strict)


POSITIVE, NEGATIVE, ZERO, NOT_NEGATIVE = Sign(1, True), Sign(-1, True), Sign(0, False), Sign(1, False)
_ODD = (sympy.atan, sympy.asin, sympy.sinh, sympy.tanh)
_CONTINUOUS = (sympy.sin, sympy.cos, sympy.exp, sympy.atan, sympy.sinh, sympy.cosh, sympy.tanh)


def in_sines(expression: Expr) -> Expr:
    """With tan, cot, sec and csc as quotients, so that their poles show as denominators."""
    for function, quotient in (
        (sympy.tan, lambda x: sympy.sin(x) / sympy.cos(x)),
        (sympy.cot, lambda x: sympy.cos(x) / sympy.sin(x)),
        (sympy.sec, lambda x: 1 / sympy.cos(x)),
        (sympy.csc, lambda x: 1 / sympy.sin(x)),
    ):
        expression = expression.replace(function, quotient)
    return expression


def factored(expression: Expr) -> Expr:
    return sympy.factor(sympy.together(in_sines(expression)))


def sign_of_number(number: Expr) -> Sign | None:
    if number.is_Rational or number.is_infinite:
        if not number.is_extended_real:
            return None
        return ZERO if number == 0 else POSITIVE if number > 0 else NEGATIVE
    value = number.evalf(40)
    if value.is_Float and abs(value) > 1e-30:
        return POSITIVE if value > 0 else NEGATIVE
    return ZERO if sympy.simplify(number) == 0 else None


class Signs:
    """Reads signs off an expression's structure, and hands what is left to `otherwise`."""

    def __init__(self, region: Region, otherwise: Callable[[Expr, int], Sign | None]) -> None:
        self.region = region
        self._otherwise = otherwise
        self._found: dict[Expr, Sign | None] = {}

    def of(self, expression: Expr) -> Sign | None:
        if expression not in self._found:
            self._found[expression] = None  # a proof may not lean on itself
            self._found[expression] = self._find(expression)
        return self._found[expression]

    def positive(self, *expressions: Expr) -> bool:
        return all(self.of(expression) == POSITIVE for expression in expressions)

    def not_negative(self, expression: Expr) -> bool:
        return (sign := self.of(expression)) is not None and sign.side >= 0

    def never_zero(self, expression: Expr) -> bool:
        return (sign := self.of(expression)) is not None and sign.strict

    def continuous(self, expression: Expr) -> bool:
        """Whether it is real and unbroken everywhere, but for points at which a factor cancels."""
        return self._unbroken(in_sines(expression)) or self._unbroken(factored(expression))

    def unwound(self, expression: Expr) -> Expr:
        """With tan⁻¹(tan u) and sin⁻¹(sin u) as u, where u is proved to be acute."""
        for node in expression.atoms(sympy.atan, sympy.asin):
            inner = node.args[0]
            if isinstance(inner, node.inverse()) and self.positive(
                pi / 2 - inner.args[0], pi / 2 + inner.args[0]
            ):
                expression = expression.xreplace({node: inner.args[0]})
        return expression

    def _unbroken(self, node: Expr) -> bool:
        if not node.free_symbols:
            return bool(node.is_real)
        if not all(map(self._unbroken, node.args)):
            return False
        if node.is_Pow:
            if node.exp.is_Integer:
                return bool(node.exp > 0) or self.never_zero(node.base)
            return self.not_negative(node.base) if node.exp.is_positive else self.positive(node.base)
        if isinstance(node, sympy.log):
            return self.positive(node.args[0])
        if isinstance(node, sympy.asin | sympy.acos):
            return self.not_negative(1 - node.args[0]) and self.not_negative(1 + node.args[0])
        return bool(node.is_Symbol or node.is_Add or node.is_Mul or isinstance(node, _CONTINUOUS))

    def _find(self, node: Expr) -> Sign | None:
        if not node.free_symbols:
            return sign_of_number(node)
        values = [compiled(node)(point) for point in samples(self.region)]
        sides = [side for side in (1, -1) if not any(side * value < -1e-9 for value in values)]
        if not sides:
            return None
        best = None
        for sign in self._proofs(node, sides):
            if sign is not None and (sign.strict or sign == ZERO):
                return sign
            best = best or sign
        return best

    def _proofs(self, node: Expr, sides: list[int]) -> Iterable[Sign | None]:
        yield self._by_structure(node)
        for gap, strict in self.region.constraints:
            ratio = sympy.cancel(node / gap) if node.free_symbols == gap.free_symbols else node
            if ratio.is_Rational and ratio != 0:
                yield Sign(1 if ratio > 0 else -1, strict)
        if (product := factored(node)) != node and not product.is_Add:
            yield self.of(product)
        if not (node.is_Mul or node.is_Pow):
            yield from (self._otherwise(node, side) for side in sides)

    def _by_structure(self, node: Expr) -> Sign | None:
        if node.is_Symbol:
            _, low, high = self.region.range_of(node)
            return POSITIVE if low >= 0 else NEGATIVE if high <= 0 else None
        if node.is_Mul:
            return self._product(Mul.make_args(node))
        if node.is_Add:
            return self._sum(node.args)
        if node.is_Pow:
            return self._power(node.base, node.exp)
        if isinstance(node, sympy.exp | sympy.cosh):
            return POSITIVE
        if isinstance(node, sympy.sin | sympy.cos):
            return self._sine(node.args[0] + (pi / 2 if isinstance(node, sympy.cos) else 0))
        if isinstance(node, sympy.log):
            return self.of(node.args[0] - 1)
        return self.of(node.args[0]) if isinstance(node, _ODD) else None

    def _product(self, factors: Iterable[Expr]) -> Sign | None:
        product = POSITIVE
        for factor in factors:
            if (sign := self.of(factor)) is None:
                return None
            product = product.times(sign)
        return product

    def _sum(self, terms: Iterable[Expr]) -> Sign | None:
        signs = [self.of(term) for term in terms]
        known = [sign for sign in signs if sign is not None]
        sides = {sign.side for sign in known} - {0}
        if len(known) < len(signs) or len(sides) > 1:
            return None
        return Sign(sum(sides), any(sign.strict for sign in known))

    def _power(self, base: Expr, exponent: Expr) -> Sign | None:
        sign, even = self.of(base), bool(exponent.is_Integer and exponent.is_even)
        if sign is not None and sign.strict and (exponent.is_Integer or sign.side > 0):
            return POSITIVE if even else sign
        if not exponent.is_positive:
            return None
        return NOT_NEGATIVE if even or not exponent.is_Integer else sign

    def _sine(self, angle: Expr) -> Sign | None:
        """Its sign within one half turn."""
        for turns in (0, -1, 1, -2, 2):
            past, short = self.of(angle - turns * pi), self.of((turns + 1) * pi - angle)
            if past is not None and short is not None and min(past.side, short.side) >= 0:
                return Sign(-1 if turns % 2 else 1, past.strict and short.strict)
        return None
