import math
from math import cos, exp, inf, log, pi, sin, sqrt, tan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive._algebra.roots import VanishesEverywhere, extremes, find_roots, find_system_roots

CASES = {
    "simple": (lambda x: cos(x) - 0.5, 0, 3, [pi / 3]),
    "none": (lambda x: x * x + 1, -2, 2, []),
    "near miss": (lambda x: (x - 0.3) ** 2 + 1e-12, 0, 1, []),
    "both ends": (sin, 0, pi, [0, pi]),
    "end within rounding": (cos, 0, pi / 2, [pi / 2]),
    "just past the end": (lambda x: x - 1 - 1e-9, 0, 1, []),
    "double": (lambda x: 1 - sin(x), 0, 3, [pi / 2]),
    "double, expanded": (lambda x: x * x - 0.6 * x + 0.09, 0, 1, [0.3]),
    "double at an end": (lambda x: 1 - cos(x), 0, 1, [0]),
    "double at the far end": (lambda x: 1 - sin(x), 0, pi / 2, [pi / 2]),
    "triple at zero": (lambda x: x - sin(x), -1, 2, [0]),
    "close pair": (lambda x: (x - 0.4) * (x - 0.4000001), 0, 1, [0.4, 0.4000001]),
    "close three": (lambda x: (x - 0.41) * (x - 0.4101) * (x - 0.4102), 0, 1, [0.41, 0.4101, 0.4102]),
    "beside an end root": (lambda x: sin(x) * (cos(x) - cos(0.002)), 0, 1.5, [0, 0.002]),
    "pole": (tan, 1, 4, [pi]),
    "pole on a sample": (lambda x: 1 / x, -1, 1, []),
    "root beside a pole": (lambda x: 1 / (x - 0.51) - 1e5, 0, 1, [0.51001]),
    "jump": (lambda x: x + math.copysign(1, x - 0.37), 0, 1, []),
    "kink": (lambda x: abs(x - 0.37), 0, 1, [0.37]),
    "edge of the domain": (lambda x: sqrt(2 - x * x), 0, 3, [sqrt(2)]),
    "beside the edge": (lambda x: sqrt(2 - x * x) - 1e-3, 0, 3, [sqrt(2 - 1e-6)]),
    "pole at the edge": (lambda x: 1 / sqrt(2 - x * x), 0, 3, []),
    "narrow domain": (lambda x: sqrt(1e-6 - (x - 0.51) ** 2) - 6e-4, 0, 1, [0.5092, 0.5108]),
    "zero over zero": (lambda x: (1 - cos(x)) / x**2, 0, 1, []),
    "many": (lambda x: sin(40 * x), 0.01, 3.1, [n * pi / 40 for n in range(1, 40)]),
    "many decades": (lambda x: (log(x) + 9) * (log(x) - 2), 1e-9, 1e9, [exp(-9), exp(2)]),
    "steep": (lambda x: exp(x) - 2, 0, 600, [log(2)]),
    "underflow": (lambda x: exp(-x), 0, 5000, []),
}


@pytest.mark.parametrize("scale", [1, -1e-20, 1e20])
@pytest.mark.parametrize("case", CASES)
def test_every_root_and_nothing_else(case, scale):
    f, low, high, expected = CASES[case]
    assert find_roots(lambda x: scale * f(x), low, high) == pytest.approx(expected, rel=1e-9, abs=1e-13)


@pytest.mark.parametrize("f", [lambda x: 0.0, lambda x: sin(x) ** 2 + cos(x) ** 2 - 1])
def test_an_identity_has_no_root_to_single_out(f):
    with pytest.raises(VanishesEverywhere):
        find_roots(f, 0, 2)


def test_a_narrow_dip_between_huge_values_is_not_taken_for_noise():
    def f(x):
        return (x + 3) ** 50 * (x - 2) ** 50 + x - (x + 2) ** 99

    roots = [x for x in find_roots(f, -1e12, -1e-9) if x < -2.5]
    assert roots == pytest.approx([-3.011, -2.78], abs=0.02)
    assert all(f(x - 1e-9) * f(x + 1e-9) < 0 for x in roots)


@settings(max_examples=60, deadline=None)
@given(st.floats(0.05, 1.5))
def test_a_double_root_comes_once_though_tiny_values_are_rounded_to_zero(root):
    def f(x):
        y = 57.6 * (sin(x) * sin(root) + cos(x) * cos(root)) - 57.6
        return 0.0 if abs(y) < 4e-15 * 115 else y

    assert find_roots(f, 0, 1.6) == pytest.approx([root], abs=1e-8)


def test_an_easy_root_is_cheap_and_exact():
    calls = []
    assert find_roots(lambda x: calls.append(x) or x * x - 2, 1, 2) == pytest.approx([sqrt(2)], rel=3e-16)
    assert len(calls) < 250


@settings(max_examples=60, deadline=None)
@given(st.dictionaries(st.integers(0, 1000), st.integers(1, 2), min_size=1, max_size=4), st.integers(-9, 9))
def test_the_roots_of_a_polynomial_come_back(orders, decade):
    unit = 10.0**decade
    found = find_roots(lambda x: math.prod((x / unit - r) ** n for r, n in orders.items()), 0, 1000 * unit)
    assert [x / unit for x in found] == pytest.approx(sorted(orders), abs=1e-6)


@pytest.mark.parametrize(
    ("f", "low", "high", "expected"),
    [
        (sin, 0, 4, (sin(4), 1)),
        (tan, 0, pi / 2, (0, inf)),
        (tan, 0, 3, (-inf, inf)),
        (log, 0, 1, (-inf, 0)),
        (lambda x: 1 / sin(x), 0, 2, (1, inf)),
        (lambda x: sqrt(2 - x * x), 0, 3, (0, sqrt(2))),
        (lambda x: x % 1, 0.5, 1.2, (0, 1)),
    ],
)
def test_extremes(f, low, high, expected):
    assert extremes(f, low, high) == pytest.approx(expected, abs=1e-7)


def test_a_system_gives_every_crossing_whatever_its_units():
    roots = find_system_roots(lambda p: (1e9 * (p[0] ** 2 + p[1] ** 2 - 25), p[0] * p[1] - 12), [(-6, 6)] * 2)
    assert roots == [pytest.approx(root) for root in [(-4, -3), (-3, -4), (3, 4), (4, 3)]]


def test_a_system_keeps_to_its_boxes_and_its_domain():
    assert find_system_roots(lambda p: (p[0] - 2, p[1]), [(0, 1), (-1, 1)]) == []
    corner = find_system_roots(lambda p: (sin(p[0]), sqrt(p[1]) - 0.5 - p[0]), [(0, 1), (-1, 1)])
    assert corner == [pytest.approx((0, 0.25))]
