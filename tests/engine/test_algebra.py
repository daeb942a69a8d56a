"""Isolating, tidying and evaluating, against SymPy's own arithmetic."""

import math

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import Rational, cos, exp, log, sin, sqrt, tan

from derive._algebra.forms import tidy
from derive._algebra.isolate import isolate
from derive._algebra.numeric import compiled

a, b, c, x = sympy.symbols("a b c x")

expressions = st.recursive(
    st.sampled_from([a, b, c, sympy.S(2), Rational(1, 3), sin(a), cos(a), tan(a), exp(a * b), exp(-a * b)]),
    lambda inner: st.one_of(
        st.builds(lambda p, q: p + q, inner, inner),
        st.builds(lambda p, q: p - q, inner, inner),
        st.builds(lambda p, q: p * q, inner, inner),
        st.builds(lambda p, q: p / q, inner, inner),
        st.builds(lambda f, p: f(p), st.sampled_from([sqrt, sin, log, lambda p: p**2, sympy.cbrt]), inner),
    ),
    max_leaves=8,
)
points = st.sampled_from([{a: 0.7, b: 1.9, c: 0.31}, {a: 2.3, b: 0.4, c: -1.2}, {a: 0.2, b: 3.1, c: -5.0}])


@given(expressions, points)
def test_tidying_and_compiling_keep_the_value(expression, point):
    value = compiled(expression)(point)
    assume(math.isfinite(value) and not expression.has(sympy.zoo, sympy.nan))
    assert value == pytest.approx(complex(expression.evalf(subs=point)).real, abs=1e-9)
    tidied = tidy(expression, frozenset({a, b}))
    assert complex(tidied.evalf(subs=point)) == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize(
    "side",
    [
        a * x + b * (x - c),
        a * exp(b * x) + c * exp(b * x),
        (a * exp(x) - c) / (exp(x) - 1),
        log(a / x),
        a * x**3,
        a * x**2 + b * x,
        a * sin(x) + b * cos(x),
        sin(x) / (cos(x) + c * sin(x)),
        tan(x + c) * a,
        cos(x) ** 2 + b * sin(x),
        sqrt(a + x**2) + b * x,
        a**x,
        (x**3 - c**3) / (x - c),
    ],
    ids=str,
)
@pytest.mark.parametrize("root", [0.4, 1.3, 2.6])
def test_a_planted_root_is_among_the_closed_forms(side, root):
    level = sympy.Symbol("y")
    point = {a: 1.7, b: 0.6, c: 0.25}
    point[level] = float(side.subs({**point, x: root}))
    found = [compiled(form)(point) for form in isolate(side - level, x, all_turns=True)]
    assert pytest.approx(root) in found


def test_no_closed_form_is_no_guess():
    assert isolate(x * exp(x) + sin(x) - a, x) == ()


def test_a_rounding_error_is_never_a_divisor():
    assert math.isnan(compiled(1 / cos(x))({x: math.pi / 2}))
    assert math.isnan(compiled(1 / (a + b - c))({a: 0.1, b: 0.2, c: 0.3}))


def test_an_integral_with_a_kink():
    assert compiled(sympy.Integral(abs(x - a), (x, 0, 1)))({a: 0.3}) == pytest.approx(0.29, rel=1e-8)
