"""The shipped problems on blocks, wheels, journals, screws and wedges, against plain arithmetic."""

from functools import cache
from math import asin, atan, cos, hypot, pi, radians, sin, tan

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from derive._problem.loading import load_problem
from derive._solve.derivation import Derivation

LB, INCH = 4.4482216152605, 0.0254
few = settings(max_examples=20, deadline=None)


@cache
def derived(name):
    problem = load_problem(name)
    return problem, Derivation(problem)


def solve(name, **givens):
    problem, derivation = derived(name)
    return derivation.solve(problem.read_givens({key: str(text) for key, text in givens.items()})).answers


def si(answers, *names):
    return [answers[name].quantities[0].si for name in names]


def steps(low, high, per_unit=1):
    return st.integers(low, high).map(lambda n: n / per_unit)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("pipe-rollers", {"P": "35.0 lb"}),
        ("rolling-disk", {"b": "1.200 mm"}),
        ("car-rolling", {"P": "42.7 N"}),
        ("rail-car", {"P_start": "306 lb", "P_roll": "252 lb"}),
        ("coasting-wheel", {"D": "11.98 in"}),
    ],
)
def test_textbook_figures(name, printed):
    assert {key: answer.quantities[0].text for key, answer in solve(name).items()} == printed


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("screw-clamp", 1, {"W": 18006.1, "M_loosen": 14.9741}),
        ("bolt-with-collar", 1, {"F": 121.178}),
        ("lifting-wedge", LB, {"P_raise": 9.3484, "P_hold": 0.435901}),
        ("block-on-slope", LB, {"F_needed": 80, "F_max": 48, "F_actual": 48}),
        ("pulley-on-shaft", LB, {"P_raise": 608.719, "P_hold": 410.699, "P_horizontal": 574.697}),
        ("pulley-on-shaft", LB, {"P_raise_small_angle": 611.111, "P_hold_small_angle": 409.091}),
        ("pulley-on-shaft", LB, {"P_horizontal_small_angle": 576.297}),
    ],
)
def test_reference_answers(name, unit, expected):
    assert si(solve(name), *expected) == pytest.approx([unit * v for v in expected.values()], rel=5e-6)


@pytest.mark.parametrize(
    ("name", "symbols", "efficiency"),
    [
        ("incline-efficiency", "mu alpha", lambda mu, alpha: sin(alpha) / (sin(alpha) + mu * cos(alpha))),
        ("screw-jack-efficiency", "theta phi_s", lambda theta, phi: tan(theta) / tan(theta + phi)),
    ],
)
def test_efficiency_and_its_bound(name, symbols, efficiency):
    answers = solve(name)
    value = answers["eta"].formula.subs(zip(sympy.symbols(symbols), (0.3, 0.45), strict=True))
    assert float(value) == pytest.approx(efficiency(0.3, 0.45))
    assert answers["eta_max"].formula == sympy.Rational(1, 2)


@few
@given(steps(1, 90), steps(40, 200), steps(0, 40, 10), steps(1, 40, 10))
def test_rollers(weight, d, top, bottom):
    answers = solve("pipe-rollers", W=f"{weight} kN", d=f"{d} mm", b_1=f"{top} mm", b_2=f"{bottom} mm")
    b = top + bottom
    assert si(answers, "P") == pytest.approx([1000 * weight * b / (d**2 - b**2) ** 0.5])


@few
@given(steps(500, 3000), steps(300, 900), steps(1, 200, 10), steps(5, 60, 1000))
def test_wheels_without_axle_friction(m, d, b, grade):
    car = solve("car-rolling", m=f"{m} kg", d=f"{d} mm", b=f"{b} mm")
    assert si(car, "P") == pytest.approx([m * 9.81 * tan(asin(2 * b / d))])
    assert si(solve("rolling-disk", d=f"{d} mm", grade=grade), "b") == pytest.approx([grade * d / 2000])


@few
@given(steps(24, 40), steps(2, 7), steps(1, 9, 100), steps(1, 20, 100), steps(5, 30, 1000))
def test_wheels_with_axle_friction(wheel, axle, b, mu, grade):
    sizes = {"d": f"{axle} in", "b": f"{b} in", "mu_k": mu}
    start, roll = (b + axle / 2 * m / hypot(1, m) for m in (0.25, mu))
    wagon = solve("rail-car", W="9000 lb", D=f"{wheel} in", mu_s=0.25, **sizes)
    assert si(wagon, "P_start", "P_roll") == pytest.approx([9000 * LB * 2 * x / wheel for x in (start, roll)])
    if 2 * roll / grade > axle:
        cart = solve("coasting-wheel", grade=grade, **sizes)
        assert si(cart, "D") == pytest.approx([2 * roll / grade * INCH])


@few
@given(steps(8, 30), steps(1, 6), st.integers(1, 4), steps(3, 40, 100))
def test_clamp_loosens_or_overhauls(d, pitch, starts, mu):
    answers = solve("screw-clamp", d=f"{d} mm", p=f"{pitch} mm", n=starts, mu=mu, M="25 N*m")
    slope, r = starts * pitch / (pi * d), d / 2000
    load = 25 / r * (1 - mu * slope) / (slope + mu)
    assert si(answers, "W") == pytest.approx([load])
    if mu > slope:
        assert si(answers, "M_loosen") == pytest.approx([load * r * (mu - slope) / (1 + mu * slope)])
    else:
        assert not answers["M_loosen"].quantities
        assert "overhauling" in answers["M_loosen"].words[0]


@few
@given(steps(10, 40), steps(2, 8), steps(0, 30, 100), steps(0, 30, 100))
def test_bolt(root, pitch, mu, collar):
    answers = solve("bolt-with-collar", d_r=f"{root} mm", p=f"{pitch} mm", mu=mu, mu_c=collar)
    d = root + pitch / 2
    couple = 10e3 * (d / 2 * tan(atan(pitch / (pi * d)) + atan(mu)) + collar * 25)
    assert si(answers, "F") == pytest.approx([couple / 500])


@few
@given(steps(3, 45), steps(0, 45, 100))
def test_wedge_holds_or_locks(alpha, mu):
    answers = solve("lifting-wedge", W="1 kN", alpha=f"{alpha} deg", mu=mu)
    drive, hold = (1000 * (tan(radians(alpha) + s * atan(mu)) + s * mu) for s in (1, -1))
    assert si(answers, "P_raise") == pytest.approx([drive])
    if hold > 0:
        assert si(answers, "P_hold") == pytest.approx([hold])
    else:
        assert not answers["P_hold"].quantities
        assert "self-locking" in answers["P_hold"].words[0]


@few
@given(steps(1, 5), steps(0, 400))
def test_block_holds_or_slides(rise, push):
    answers = solve("block-on-slope", h=f"{rise} ft", P=f"{push} lb", mu_s=0.31, mu_k=0.22)
    normal, needed = 300 * 4 / hypot(rise, 4), 300 * rise / hypot(rise, 4) - push
    holds = abs(needed) <= 0.31 * normal
    verdict = "stays put" if holds else "slides down" if needed > 0 else "slides up"
    assert answers["motion"].words[0].startswith(verdict)
    assert si(answers, "F_actual") == pytest.approx(
        [LB * (abs(needed) if holds else 0.22 * normal)], abs=1e-9
    )
    if abs(needed) > 1e-9:
        assert ("up" if needed > 0 else "down") in answers["F_actual"].words[0]


@few
@given(steps(20, 90), steps(2, 19), steps(1, 60, 100))
def test_pulley(r, shaft, mu):
    answers = solve("pulley-on-shaft", r=f"{r} mm", r_s=f"{shaft} mm", W="1 kN", mu=mu)
    for suffix, circle in (("", shaft * mu / hypot(1, mu)), ("_small_angle", shaft * mu)):
        ratio = (r + circle) / (r - circle)
        level = tan(pi / 4 + asin(circle / (r * 2**0.5)))
        found = si(answers, *(f"P_{name}{suffix}" for name in ("raise", "hold", "horizontal")))
        assert found == pytest.approx([1000 * ratio, 1000 / ratio, 1000 * level])
