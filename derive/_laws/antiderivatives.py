"""The table of integrals that a student knows. It is far quicker than sympy.integrate."""

from math import comb

import sympy
from sympy import Expr, Symbol, cos, exp, log, sin


def antiderivative(integrand: Expr, x: Symbol) -> Expr | None:
    """Term by term, or None if some term is not in the table."""
    pieces = []
    for term in sympy.Add.make_args(multiplied_out(integrand)):
        constant, varying = term.as_independent(x, as_Add=False)
        tried = (rule(sympy.powsimp(varying), x) for rule in (_power, _sines_and_cosines, _by_parts))
        found = next((piece for piece in tried if piece is not None), None)
        if found is None:
            return None
        pieces += [constant * piece for piece in sympy.Add.make_args(found)]
    return sympy.Add(*pieces)


def multiplied_out(expression: Expr) -> Expr:
    """A sum of products. Denominators, exponents and the arguments of functions stay as they are."""
    if expression.is_Add:
        return sympy.Add(*map(multiplied_out, expression.args))
    products = [sympy.S.One]
    for factor in sympy.Mul.make_args(expression):
        base, power = factor.as_base_exp()
        is_bracket = base.is_Add and power.is_Integer and 0 < power <= _LARGEST_POWER
        for part in [multiplied_out(base)] * int(power) if is_bracket else [factor]:
            terms = sympy.Add.make_args(part)
            products = list(sympy.Add.make_args(sympy.Add(*(a * b for a in products for b in terms))))
    return sympy.Add(*products)


_LARGEST_POWER = 12


def _exponent(product: Expr, base: Expr, x: Symbol) -> tuple[Expr, Expr]:
    """n and the rest, where product = base^n × rest."""
    power, rest = sympy.S.Zero, sympy.S.One
    for factor in sympy.Mul.make_args(product):
        found, exponent = factor.as_base_exp()
        if found == base and not exponent.has(x):
            power += exponent
        else:
            rest *= factor
    return power, rest


def _is_whole(number: Expr) -> bool:
    return bool(number.is_Integer and 0 <= number <= 2 * _LARGEST_POWER)


def _raised(base: Expr, power: Expr) -> Expr:
    """∫ base^power d(base)."""
    return log(base) if power == -1 else base ** (power + 1) / (power + 1)


def _power(term: Expr, x: Symbol) -> Expr | None:
    power, rest = _exponent(term, x, x)
    return _raised(x, power) if rest == 1 else None


def _sines_and_cosines(term: Expr, x: Symbol) -> Expr | None:
    m, rest = _exponent(term, sin(x), x)
    n, rest = _exponent(rest, cos(x), x)
    if rest != 1:
        return None
    odd_sine, odd_cosine = (_is_whole(power) and power % 2 == 1 for power in (m, n))
    if odd_cosine and not (odd_sine and m < n):
        return _odd_power(sin(x), m, int(n) // 2)
    if odd_sine:
        return -_odd_power(cos(x), n, int(m) // 2)
    return _even_powers(int(m), int(n), x) if _is_whole(m) and _is_whole(n) else None


def _odd_power(u: Expr, power: Expr, half: int) -> Expr:
    """∫ u^power (1 − u²)^half du."""
    return sympy.Add(*((-1) ** j * comb(half, j) * _raised(u, power + 2 * j) for j in range(half + 1)))


def _even_powers(m: int, n: int, x: Symbol) -> Expr:
    """∫ sin^m x cos^n x dx, by Euler's formula and the binomial theorem."""
    total = sympy.S.Zero
    for i in range(m + 1):
        for j in range(n + 1):
            weight = sympy.Rational((-1) ** (i + m // 2) * comb(m, i) * comb(n, j), 2 ** (m + n))
            multiple = m + n - 2 * (i + j)
            total += weight * (sin(multiple * x) / multiple if multiple else x)
    return total


def _by_parts(term: Expr, x: Symbol) -> Expr | None:
    """A whole power of x times the exponential, sine or cosine of something linear in x."""
    power, wave = _exponent(term, x, x)
    if not (_is_whole(power) and isinstance(wave, exp | sin | cos)):
        return None
    rate = wave.args[0].diff(x)
    if rate.has(x):
        return None
    twice = rate**2 if isinstance(wave, exp) else -(rate**2)  # what differentiating twice multiplies by
    total, polynomial = sympy.S.Zero, x**power
    while polynomial != 0:
        wave = wave.diff(x) / twice
        total += polynomial * wave
        polynomial = -polynomial.diff(x)
    return total
