"""The shipped bearing problems, against published figures and plain arithmetic."""

from functools import cache
from math import pi, sin, sqrt

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from derive._errors import DeriveError
from derive._problem.loading import load_problem
from derive._solve.derivation import Derivation

mu, P, R, R_1, R_2, theta = sympy.symbols("mu P R R_1 R_2 theta")
LB_IN = 4.4482216152605 * 0.0254


@cache
def derivation(name):
    return Derivation(load_problem(name))


def solve(name, **givens):
    return derivation(name).solve(load_problem(name).read_givens(givens))


def numbers(solution):
    return {name: answer.quantities[0].si for name, answer in solution.answers.items()}


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("chair-pivot", {"M": 15.25 * LB_IN}),
        ("floor-polisher", {"M": 5.518125, "Q": 13.7953125}),
        ("stacked-disks", {"M": 100 * LB_IN, "mu_23": 0.214286}),
        ("cone-pivot-sizing", {"r_i": 0.0841044, "r_o": 0.168209, "H": 6327.94}),
        ("multi-collar-bearing", {"H_new": 26389.4, "H_worn": 25446.9}),
        ("plate-clutch", {"r_i": 0.0959362, "r_o": 0.11992, "W": 1445.72}),
    ],
)
def test_published_answers(name, answers):
    assert numbers(solve(name)) == pytest.approx(answers, rel=5e-6)


@pytest.mark.parametrize(
    ("name", "answer", "formula"),
    [
        ("worn-end-bearing", "M_new", 2 * mu * P * R / 3),
        ("worn-end-bearing", "M_worn", mu * P * R / 2),
        ("worn-end-bearing", "ratio", sympy.Rational(3, 4)),
        ("worn-collar", "M", mu * P * (R_1 + R_2) / 2),
        ("cone-bearing", "M", 2 * mu * P * (R_2**3 - R_1**3) / (3 * sympy.sin(theta) * (R_2**2 - R_1**2))),
        ("hertz-spin", "p_0", 3 * P / (2 * sympy.pi * R**2)),
        ("hertz-spin", "M", 3 * sympy.pi * mu * P * R / 16),
    ],
)
def test_published_formulas(name, answer, formula):
    assert sympy.cancel(solve(name).answers[answer].formula - formula) == 0


def ring_arm(inner, outer):
    return 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2)


@settings(max_examples=15)
@given(
    load=st.integers(50, 90_000),
    inner=st.integers(5, 300).map(lambda mm: mm / 1000),
    ratio=st.integers(11, 40).map(lambda n: n / 10),
    mu=st.integers(2, 60).map(lambda n: n / 100),
    angle=st.integers(8, 90),
    count=st.integers(1, 9),
)
def test_other_givens_against_plain_arithmetic(load, inner, ratio, mu, angle, count):
    outer, sine, omega, p = round(inner * ratio, 6), sin(angle * pi / 180), 600 * pi / 30, 2e5
    force, small, large, speed = f"{load} N", f"{inner} m", f"{outer} m", "600 rpm"

    def check(name, expected, **givens):
        assert numbers(solve(name, **givens)) == pytest.approx(expected, rel=1e-8)

    new, worn = mu * load * ring_arm(inner, outer), mu * load * (inner + outer) / 2
    check("chair-pivot", {"M": new / 2}, P=force, D_1=small, D_2=large, mu_s=mu)
    check("worn-collar", {"M": worn}, P=force, R_1=small, R_2=large, mu=mu)
    check("cone-bearing", {"M": new / sine}, P=force, R_1=small, R_2=large, mu=mu, theta=f"{angle} deg")
    couple = mu * count * 9.81 * inner / 2
    check("floor-polisher", {"M": couple, "Q": couple / outer}, m=f"{count} kg", R=small, d=large, mu_k=mu)
    discs = {"M": mu * load * inner / 3, "mu_23": mu * inner / outer}
    check("stacked-disks", discs, P=force, D_1=small, D_2=large, mu_12=mu)
    hertz = {"p_0": 1.5 * load / (pi * inner**2), "M": 3 * pi / 16 * mu * load * inner}
    check("hertz-spin", hertz, P=force, R=small, mu=mu)
    losses = {"H_new": new / 2 * omega, "H_worn": worn / 2 * omega}
    check("multi-collar-bearing", losses, W=force, z=count, d_i=small, d_o=large, n=speed, mu=mu)

    hole = sqrt(load / (pi * p * (ratio**2 - 1)))
    pivot = {"r_i": hole, "r_o": ratio * hole, "H": mu * load * ring_arm(hole, ratio * hole) / sine * omega}
    check("cone-pivot-sizing", pivot, W=force, alpha=f"{2 * angle} deg", p="0.2 MPa", c=ratio, n=speed, mu=mu)
    hole = (load / omega / (count * mu * pi * p * (ratio**2 - 1))) ** (1 / 3)
    clutch = {"r_i": hole, "r_o": ratio * hole, "W": 2 * pi * p * hole**2 * (ratio - 1)}
    check("plate-clutch", clutch, z=count, H=f"{load} W", n=speed, c=ratio, mu=mu, p_max="0.2 MPa")


def test_a_ring_whose_hole_closes_is_a_disc():
    assert numbers(solve("chair-pivot", D_1="0 in"))["M"] == pytest.approx(0.15 * 180 * 1.25 / 3 * LB_IN)


@pytest.mark.parametrize(
    ("name", "givens", "fault"),
    [
        ("chair-pivot", {"D_1": "2 in"}, "inner diameter D_1 must be less than the outer"),
        ("chair-pivot", {"D_1": "1.25 in"}, "inner diameter D_1 must be less than the outer"),
        ("worn-collar", {"R_1": "2 in", "R_2": "1 in"}, "inner radius R_1 must be less than the outer"),
        ("cone-bearing", {"theta": "100 deg"}, "half angle theta cannot be more than 90"),
        ("cone-bearing", {"theta": "0 deg"}, "theta"),
        ("plate-clutch", {"c": 0.8}, "r_i"),
        ("cone-pivot-sizing", {"c": 1}, "r_i"),
        ("multi-collar-bearing", {"z": 2.5}, "whole number"),
    ],
)
def test_impossible_givens_are_refused(name, givens, fault):
    with pytest.raises(DeriveError, match=fault):
        solve(name, **givens)
