"""Vectors in the plane, and the trigonometry that keeps a linkage's formulas short."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, product
from math import prod

import sympy
from sympy import Add, Expr, Mul, cos, pi, sin

from derive._algebra.forms import oriented, size

ZERO = sympy.S.Zero
_LONGEST_TO_EXPAND = 160
_MOST_TERMS = 80


@dataclass(frozen=True)
class Vector:
    x: Expr
    y: Expr

    @classmethod
    def polar(cls, length: Expr | int, angle: Expr) -> "Vector":
        return cls(length * cos(angle), length * sin(angle))

    def __iter__(self) -> Iterator[Expr]:
        return iter((self.x, self.y))

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(self.x + other.x, self.y + other.y)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y)

    def __mul__(self, factor: Expr | int) -> "Vector":
        return Vector(self.x * factor, self.y * factor)

    def dot(self, other: "Vector") -> Expr:
        return self.x * other.x + self.y * other.y

    def cross(self, other: "Vector") -> Expr:
        return self.x * other.y - self.y * other.x

    def turned(self, angle: Expr) -> "Vector":
        """Counterclockwise by this angle."""
        return self * cos(angle) + Vector(-self.y, self.x) * sin(angle)

    def neat(self) -> "Vector":
        return Vector(neat(self.x), neat(self.y))

    def multiplied_out(self) -> "Vector":
        return Vector(*(Add(*_multiplied_out(c)) if _term_count(c) <= _MOST_TERMS else c for c in self))

    def square(self) -> Expr:
        """Its length squared, as a sum of two squares."""
        return Add(*(_upright(part) ** 2 for part in self))


@lru_cache(maxsize=4096)
def neat(expression: Expr) -> Expr:
    """The same value, with sin² + cos² and the angle-sum formulas used and common factors drawn out."""
    factors = []
    for factor in Mul.make_args(expression):
        base, power = factor.as_base_exp()
        factors.append(_neat_sum(base) ** power if base.is_Add and power.is_Integer else factor)
    sign, turned = 1, []
    for factor in Mul.make_args(oriented(Mul(*factors))):
        base, power = factor.as_base_exp()
        if power == -1 and base.is_Add and _upright(base) != base:
            sign, factor = -sign, 1 / _upright(base)
        turned.append(factor)
    return Mul(sign, *turned) if sign < 0 else oriented(Mul(*factors))


def _upright(difference: Expr) -> Expr:
    """It or its negative, whichever has its simplest term positive: x - b cos θ."""
    terms = Add.make_args(difference)
    signs = {term.could_extract_minus_sign() for term in terms if size(term) == min(map(size, terms))}
    return -difference if signs == {True} else difference


def _neat_sum(total: Expr) -> Expr:
    if size(total) > _LONGEST_TO_EXPAND or _term_count(total) > _MOST_TERMS:
        return total
    expanded = Add(*_multiplied_out(total))
    while (merged := _merge_once(expanded)) is not None:
        expanded = merged
    return min((sympy.factor_terms(form) for form in dict.fromkeys((expanded, total))), key=size)


def _term_count(expression: Expr) -> int:
    if expression.is_Add or expression.is_Mul:
        counts = map(_term_count, expression.args)
        return sum(counts) if expression.is_Add else prod(counts)
    return _term_count(expression.base) ** 2 if expression.is_Pow and expression.exp == 2 else 1


def _multiplied_out(expression: Expr) -> list[Expr]:
    """Its terms. Denominators and the arguments of functions stay as they are."""
    if expression.is_Add:
        return [term for part in expression.args for term in _multiplied_out(part)]
    if expression.is_Mul:
        return [Mul(*parts) for parts in product(*map(_multiplied_out, expression.args))]
    if expression.is_Pow and expression.exp == 2 and expression.base.is_Add:
        return [a * b for a, b in product(_multiplied_out(expression.base), repeat=2)]
    return [expression]


def _merge_once(total: Expr) -> Expr | None:
    """The sum with two of its terms made one, if an identity allows."""
    terms = {monomial: number for number, monomial in (t.as_coeff_Mul() for t in Add.make_args(total))}
    for monomial, number in terms.items():
        for one, other in combinations(_waves(monomial), 2):
            rest = monomial / (one * other)
            for partner, sign, joined in _identities(one, other):
                held = sign * terms.get(rest * partner, ZERO)
                pythagorean = joined == 1 and held * number > 0 and abs(held) > abs(number)
                if held == number or pythagorean:
                    return total - number * monomial - number * sign * rest * partner + number * rest * joined
    return None


def _waves(monomial: Expr) -> list[Expr]:
    """Its sines and cosines, a squared one twice."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(monomial))
    return [
        base
        for base, power in powers
        if isinstance(base, sin | cos) and power.is_Integer
        for _ in range(min(power, 2))
    ]


def _identities(one: Expr, other: Expr) -> Iterator[tuple[Expr, int, Expr]]:
    """Each (partner, sign, result) for which one × other + sign × partner = result."""
    a, b = one.args[0], other.args[0]
    if isinstance(one, cos) and isinstance(other, cos):
        yield sin(a) * sin(b), 1, cos(a - b)
        yield sin(a) * sin(b), -1, cos(a + b)
    elif isinstance(one, sin) and isinstance(other, sin):
        yield cos(a) * cos(b), 1, cos(a - b)
    elif a != b:
        a, b = (a, b) if isinstance(one, sin) else (b, a)
        yield cos(a) * sin(b), 1, sin(a + b)
        yield cos(a) * sin(b), -1, sin(a - b)
    if one == other:
        yield sympy.S.One, -1, -((sin(a) if isinstance(one, cos) else cos(a)) ** 2)


@lru_cache(maxsize=1024)
def as_polar(vector: Vector) -> tuple[Expr, Expr] | None:
    """(r, angle) if the vector is plainly r (cos, sin) of an angle. The sign of r is left open."""
    x, y = vector.neat()
    if x == 0 or y == 0:
        return (y, pi / 2) if x == 0 else (x, ZERO)
    for wave in _waves(x):
        inside = wave.args[0]
        for angle in (inside, -inside) if isinstance(wave, cos) else (pi / 2 - inside, inside - pi / 2):
            if neat(x / wave * sin(angle) - y) == 0:
                return neat(x / wave), angle
    return None


def split_root(square: Expr) -> tuple[Expr, Expr]:
    """(a, b) such that the square is a² b, with as little in b as can be seen at once."""
    outside = inside = sympy.S.One
    for factor in Mul.make_args(_half_angles(neat(square))):
        base, power = factor.as_base_exp()
        if factor.is_Rational and factor > 0:
            whole = sympy.sqrt(factor).as_coeff_Mul()[0]
            outside, inside = outside * whole, inside * factor / whole**2
        elif power.is_Integer and power.is_even:
            outside *= base ** (power // 2)
        else:
            inside *= factor
    return outside, inside


def _half_angles(square: Expr) -> Expr:
    """The base of an isosceles triangle: 1 - cos θ is 2 sin²(θ/2)."""
    forms: dict[Expr, Expr] = {}
    for wave in square.atoms(cos):
        half = wave.args[0] / 2
        forms |= {1 - wave: 2 * sin(half) ** 2, wave - 1: -2 * sin(half) ** 2, 1 + wave: 2 * cos(half) ** 2}
    return Mul(*(forms.get(factor, factor) for factor in Mul.make_args(square)))
