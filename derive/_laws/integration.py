"""A definite integral as it is done by hand: substitute if need be, integrate, put in the limits."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

import mpmath
import sympy
from sympy import Expr, Symbol, asin, cos, log, sin

from derive._algebra.numeric import compiled
from derive._budget import OutOfTime, time_limit
from derive._laws.antiderivatives import antiderivative, multiplied_out

_SECONDS = 1.5
_ELEMENTARY = (sympy.exp, log, sin, cos, sympy.tan, asin, sympy.atan)


@dataclass(frozen=True)
class Definite:
    """factor × ∫ integrand d(variable), from lower to upper."""

    factor: Expr
    integrand: Expr
    variable: Symbol
    lower: Expr
    upper: Expr

    @property
    def integral(self) -> Expr:
        return sympy.Integral(self.integrand, (self.variable, self.lower, self.upper))


@dataclass(frozen=True)
class Substitution:
    left: Expr  # left = right, as one would announce it
    right: Expr
    result: Definite
    needs_positive: frozenset[Expr] = frozenset()


@dataclass(frozen=True)
class Integration:
    start: Definite
    substitution: Substitution | None = None
    antiderivative: Expr | None = None  # None where no closed form was found
    difference: Expr | None = None  # of the antiderivative between the limits
    needs_positive: frozenset[Expr] = frozenset()  # for the closed form to hold

    @property
    def last(self) -> Definite:
        return self.substitution.result if self.substitution else self.start

    @property
    def divisors(self) -> frozenset[Expr]:
        """Constants that must not be zero, such as the n + 1 of the power rule."""
        powers = sympy.Tuple(self.last.factor, self.antiderivative or 0).atoms(sympy.Pow)
        below = (power.base for power in powers if power.exp.is_negative)
        return frozenset(base for base in below if base.free_symbols and not base.has(self.last.variable))


def definite(integrand: Expr, variable: Symbol, lower: Expr, upper: Expr) -> Definite:
    """With the constant factors taken outside."""
    factor, varying = integrand.as_independent(variable, as_Add=False)
    return Definite(factor, sympy.powsimp(varying), variable, lower, upper)


def integrate(start: Definite, angle: Symbol, spare: Symbol) -> Integration:
    """A substitution may bring in `angle` or `spare`, so the integral must hold neither."""
    for substitution in _substitutions(start, angle, spare):
        attempt = Integration(start, substitution)
        found = antiderivative(attempt.last.integrand, attempt.last.variable)
        if found is not None and (done := _with_limits(attempt, found)):
            return done
    return _by_sympy(start) or Integration(start, _scaled(start, spare))


def _substitutions(start: Definite, angle: Symbol, spare: Symbol) -> Iterator[Substitution | None]:
    yield None
    x = start.variable
    powers = [p for p in start.integrand.atoms(sympy.Pow, sympy.exp) if p.has(x)]
    powers.sort(key=sympy.default_sort_key)
    for power in powers:
        if power.exp.is_Rational and power.exp.q == 2 and (sine := _sine(start, power.base, angle)):
            yield sine
    for power in powers:
        inner = power.exp if power.exp.has(x) else power.base
        inner = -inner if inner.is_Mul and inner.could_extract_minus_sign() else inner
        if inner != x and (straight := _inner_function(start, inner, spare)):
            yield straight


def _binomial(expression: Expr, x: Expr, degree: int) -> tuple[Expr, Expr] | None:
    """A and B, where expression = A + B x^degree."""
    constant, varying = multiplied_out(expression).as_independent(x, as_Add=True)
    coefficient = multiplied_out(varying / x**degree)
    return None if coefficient == 0 or coefficient.has(x) else (constant, coefficient)


def _positive_power(base: Expr, exponent: Expr) -> Expr:
    """base^exponent, for a product of positive symbols."""
    return sympy.Mul(*(b ** (e * exponent) for b, e in base.as_powers_dict().items()))


def _sine(start: Definite, radicand: Expr, angle: Symbol) -> Substitution | None:
    """x = a sin φ, for a root of a² − x²."""
    x = start.variable
    parts = _binomial(radicand, x, 2)
    if not parts or parts[0] == 0 or parts[0].could_extract_minus_sign():
        return None
    if not parts[1].could_extract_minus_sign():
        return None
    a = _positive_power(-parts[0] / parts[1], sympy.S.Half)
    integrand, positive = with_cosines(start.integrand.xreplace({x: a * sin(angle)}), angle)
    result = definite(
        start.factor * integrand * a * cos(angle), angle, asin(start.lower / a), asin(start.upper / a)
    )
    return Substitution(x, a * sin(angle), result, positive | a.free_symbols)


def with_cosines(expression: Expr, angle: Symbol) -> tuple[Expr, frozenset[Expr]]:
    """With √(a² − a² sin² φ) as a cos φ, for an acute φ; and the symbols that this takes as positive."""
    roots, positive = {}, set()
    for power in expression.atoms(sympy.Pow):
        parts = _binomial(power.base, sin(angle), 2)
        if parts and parts[0] + parts[1] == 0 and not parts[0].could_extract_minus_sign():
            roots[power] = _positive_power(parts[0], power.exp) * cos(angle) ** (2 * power.exp)
            positive |= parts[0].free_symbols
    return expression.xreplace(roots), frozenset(positive)


def _inner_function(start: Definite, inner: Expr, u: Symbol) -> Substitution | None:
    """u = A + B x, or u = A + B x² where an odd power of x is left over for du."""
    x = start.variable
    for degree in (1, 2):
        if parts := _binomial(inner, x, degree):
            power = (u - parts[0]) / parts[1]
            integrand = start.factor * start.integrand.xreplace({inner: u}) / inner.diff(x)
            integrand = multiplied_out(integrand) if degree == 2 else integrand
            integrand = sympy.factor_terms(integrand.xreplace({x: sympy.root(power, degree)}))
            lower, upper = (inner.xreplace({x: end}) for end in (start.lower, start.upper))
            return Substitution(u, inner, definite(integrand, u, lower, upper))
    return None


def _scaled(start: Definite, u: Symbol) -> Substitution | None:
    """u = x / upper, if that leaves an integral that is a pure number or no harder to read."""
    x, scale = start.variable, start.upper
    if start.integrand.has(sin(x), cos(x)) or scale.is_number:
        return None
    integrand = sympy.factor_terms(start.factor * start.integrand.xreplace({x: scale * u}) * scale)
    return Substitution(u, x / scale, definite(integrand, u, start.lower / scale, sympy.S.One))


def _with_limits(attempt: Integration, found: Expr) -> Integration | None:
    last = attempt.last
    positive = set(attempt.substitution.needs_positive if attempt.substitution else ())
    difference = sympy.S.Zero
    for term in sympy.Add.make_args(found):
        constant, varying = term.as_independent(last.variable, as_Add=False)
        if isinstance(varying, log):
            upper, lower = (varying.args[0].xreplace({last.variable: e}) for e in (last.upper, last.lower))
            difference += constant * log(sympy.together(upper / lower))
        else:
            upper, lower = (varying.xreplace({last.variable: end}) for end in (last.upper, last.lower))
            difference += constant * upper - constant * lower
    vanishing = {power for power in difference.atoms(sympy.Pow) if power.base == 0}
    difference = difference.xreplace(dict.fromkeys(vanishing, sympy.S.Zero))
    positive |= {power.exp for power in vanishing}
    if difference.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I):
        return None
    return replace(attempt, antiderivative=found, difference=difference, needs_positive=frozenset(positive))


def _by_sympy(start: Definite) -> Integration | None:
    """The slow way, for polynomials, fractions and logarithms. Elsewhere it seldom repays the wait."""
    x = start.variable
    logarithms = dict.fromkeys(start.integrand.atoms(log), x)
    if not start.integrand.xreplace(logarithms).is_rational_function(x):
        return None
    symbols = sympy.Tuple(start.integrand, start.lower, start.upper).free_symbols
    positive = {symbol: sympy.Dummy(symbol.name, positive=True) for symbol in symbols}
    back = {dummy: symbol for symbol, dummy in positive.items()}
    try:
        with time_limit(_SECONDS):
            found = sympy.integrate(start.integrand.xreplace(positive), positive[x])
            functions = found.atoms(sympy.Function)
            if found.has(sympy.Integral, sympy.RootSum) or not all(map(_is_elementary, functions)):
                return None
            done = _with_limits(Integration(start), found.xreplace(back))
            if done is None and start.lower == 0 and sympy.limit(found, positive[x], 0) == 0:
                found = found.xreplace(back)
                done = Integration(start, None, found, found.xreplace({x: start.upper}))
    except (OutOfTime, NotImplementedError, sympy.PolynomialError):
        return None
    return done if done and _agrees_in_numbers(done) else None


def _agrees_in_numbers(done: Integration) -> bool:
    """SymPy can lose a term, or give a form that is real for only one sign of a constant."""
    start, draw = done.start, random.Random(0)
    sizes = sympy.Tuple(start.lower, start.upper).free_symbols
    symbols = sorted((start.integrand.free_symbols | sizes) - {start.variable}, key=str)
    closed, agreed = compiled(done.difference), 0
    for _ in range(40):
        numbers = {
            s: 10 ** draw.uniform(-1, 1) * (1 if s in sizes else draw.choice((1, -1))) for s in symbols
        }
        if (value := _quadrature(start, numbers)) is not None:
            if not math.isclose(closed(numbers), value, rel_tol=1e-6):
                return False
            agreed += 1
    return agreed > 2


def _quadrature(start: Definite, numbers: dict[Symbol, float]) -> float | None:
    """Its value, unless the limits are out of order or the integrand is too rough to be sure of."""
    integrand, ends = (
        compiled(start.integrand),
        [compiled(end)(numbers) for end in (start.lower, start.upper)],
    )
    if not 0 <= ends[0] < ends[1]:
        return None

    def at(x: float) -> float:
        return integrand({**numbers, start.variable: x}) if ends[0] < x < ends[1] else 0.0

    value, error = mpmath.fp.quad(at, ends, error=True)
    return value if error < 1e-9 * abs(value) else None


def _is_elementary(function: Expr) -> bool:
    return isinstance(function, _ELEMENTARY)
