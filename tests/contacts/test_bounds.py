"""Least upper bounds: those known from calculus, those that do not exist, and those out of reach."""

import math

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, cot, exp, log, oo, pi, sin, sqrt, tan

from derive._errors import NoSolution
from derive._solve.bounds import prove_upper_bound
from derive._steps import Line

eta, mu, alpha, theta, phi, x, y, z = sympy.symbols("eta mu alpha theta phi x y z")
ZERO, ONE, HALF = sympy.Integer(0), sympy.Integer(1), Rational(1, 2)
ACUTE, POSITIVE = (ZERO, pi / 2), (ZERO, oo)
RANGES = {mu: POSITIVE, alpha: ACUTE, theta: ACUTE, phi: ACUTE, x: POSITIVE, y: POSITIVE}
SLOPE, JACK = 1 / (1 + mu * cot(alpha)), tan(theta) / tan(theta + phi)
LEAD = sympy.atan(x / (pi * y))


def bound(form, assuming=(), **ranges):
    intervals = RANGES | {sympy.Symbol(name): tuple(map(sympy.S, ends)) for name, ends in ranges.items()}
    return prove_upper_bound(eta, form, [tuple(map(sympy.S, pair)) for pair in assuming], intervals)


@pytest.mark.parametrize(
    ("form", "assuming", "expected"),
    [
        (SLOPE, [(mu, tan(alpha))], HALF),
        (SLOPE, [(mu * cos(alpha), sin(alpha))], HALF),
        (SLOPE, [(mu, tan(alpha)), (pi / 2, alpha)], HALF),
        (SLOPE, [(mu, 3 * tan(alpha))], Rational(1, 4)),
        (SLOPE, [(tan(alpha), mu)], 1),
        (SLOPE, [], 1),
        (SLOPE, [(mu, HALF), (pi / 4, alpha)], Rational(2, 3)),
        (SLOPE.subs(mu, 0.3), [(0.3, tan(alpha))], HALF),
        (JACK, [(phi, theta)], HALF),
        (JACK, [(phi, theta), (pi / 2, theta + phi)], HALF),
        (JACK, [(phi, 2 * theta)], Rational(1, 3)),
        (JACK, [(phi, theta), (theta, pi / 6)], Rational(1, 3)),
        (JACK, [], 1),
        (tan(theta) / tan(theta + sympy.atan(mu)), [(sympy.atan(mu), theta)], HALF),
        (x / (pi * y * tan(LEAD + sympy.atan(mu))), [(sympy.atan(mu), LEAD)], HALF),
        (sympy.atan(2 * x / y) + x, [(1, x)], 1 + pi / 2),
        (x * y, [(1, x + y)], Rational(1, 4)),
        (x * y / (x**2 + y**2), [], HALF),
        (x**2 * (1 - x), [], Rational(4, 27)),
        (x * exp(-x), [], exp(-1)),
        (log(x) / x, [], exp(-1)),
        (sin(theta) + cos(theta), [], sqrt(2)),
        (sin(theta) * cos(theta), [], HALF),
        (sin(theta) / theta, [], 1),
        (1 - exp(-mu * alpha), [(HALF, mu)], 1 - exp(-pi / 4)),
        (z / (1 + z**2), [], HALF),
        ((x - 1) ** 2, [(3, x)], 4),
        (x, [(y, x), (2, y)], 2),
        (HALF, [(x, y)], HALF),
    ],
    ids=str,
)
def test_bounds_known_from_calculus(form, assuming, expected):
    assert float(bound(form, assuming).value) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize(
    ("form", "assuming", "said"),
    [
        (tan(theta), [], "no upper bound"),
        (x / y, [(x, y)], "no upper bound"),
        (1 / x, [], "no upper bound"),
        (1 / (1 - x), [], "could be proved"),  # rises everywhere, but through a pole
        (tan(theta + phi), [(phi, theta)], "could be proved"),
        (sqrt(1 - x), [], "could be proved"),
        (x * sin(x), [], "could be proved"),
        (SLOPE, [(mu, 2), (1, mu)], "no values"),
        (HALF, [(x, y + 1), (y, x)], "no values"),
        (x, [(1, 2)], "no values"),
    ],
    ids=str,
)
def test_what_has_no_bound_gets_none(form, assuming, said):
    with pytest.raises(NoSolution, match=said):
        bound(form, assuming)


def test_a_narrow_spike_is_not_missed():
    assert bound(1 / (Rational(1, 10**8) + (x - 7) ** 2)).value == 10**8


def test_a_range_may_end_at_another_symbol():
    assert bound(JACK, theta=(0, phi)).value == HALF


def test_every_printed_inequality_holds_for_self_locking_jacks():
    lines = [step for step in bound(JACK, [(phi, theta)]).steps if isinstance(step, Line)]
    assert lines[-1].relations == ("<",)
    compare = {"=": lambda a, b: math.isclose(a, b), "<": float.__lt__, "≤": float.__le__}
    for lead, friction in [(0.05, 0.06), (0.3, 0.7), (0.6, 1.2)]:
        point = {theta: lead, phi: friction, eta: math.tan(lead) / math.tan(lead + friction)}
        for line in lines:
            values = [float(term.doit().subs(point)) for term in line.terms]
            assert all(compare[r](a, b) for r, a, b in zip(line.relations, values, values[1:], strict=False))


@settings(max_examples=15, deadline=None)
@given(st.lists(st.integers(-4, 4), min_size=4, max_size=4), st.integers(1, 4))
def test_the_bound_of_a_cubic_is_the_top_of_its_graph(coefficients, end):
    form = sum(c * x**n for n, c in enumerate(coefficients)) + ZERO
    top = max(sum(c * (end * i / 4000) ** n for n, c in enumerate(coefficients)) for i in range(4001))
    assert float(bound(form, x=(0, end)).value) == pytest.approx(top, abs=1e-4)
