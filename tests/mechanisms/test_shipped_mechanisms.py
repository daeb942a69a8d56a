"""The shipped problems, against printed figures and against statics done without virtual work."""

from cmath import phase, rect
from math import acos, cos, degrees, pi, radians, sin, sqrt, tan

import pytest
import sympy
from problems import answers

import derive

PRINTED = {
    "crank-cylinder": {"F": 397.0831923, "psi": 0.7810119753},
    "crank-cylinder-angle": {"theta": [0.398970892, 1.233081481]},
    "sliding-linkage": {"P": 31.80234256},
    "drum-and-spring": {"theta": 0.2665852708},
    "boom-lift": {"F": 9471.887364},
    "boom-lift-lowered": {"F": 10202.52402},
    "slider-crank": {"x_C": 0.981041, "C_x": 113.507},
    "hanging-rhombus": {"ratio": 3.4641},
    "bar-on-spring": {"theta": [0, radians(53.7542)], "K": [-29.43, 46.8305]},
    "snap-through": {
        "P_a": 214.501,
        "K_a": 154.331,
        "theta_limit": radians(17.6012),
        "P_limit": 221.204,
        "theta_c": [radians(x) for x in (-33.1429, 8.70543, 25.0131)],
        "K_c": [1332.83, -403.892, 537.75],
    },
}


def listed(value):
    return value if isinstance(value, list) else [value]


def cross(a, b):
    return (a.conjugate() * b).imag


def way(start, end):
    return (end - start) / abs(end - start)


@pytest.mark.parametrize("problem", PRINTED)
def test_printed_answers(problem):
    found = answers(problem)
    for name, expected in PRINTED[problem].items():
        assert listed(found[name]) == pytest.approx(listed(expected), rel=1e-5), name


@pytest.mark.parametrize(
    ("problem", "name", "words"),
    [
        ("crank-cylinder", "F", "the cylinder pulls"),
        ("boom-lift", "F", "the cylinder pushes"),
        ("slider-crank", "C_x", "to the left"),
        ("bar-on-spring", "kind", ["unstable", "stable"]),
        ("snap-through", "kind", ["stable", "unstable", "stable"]),
    ],
)
def test_directions_and_verdicts(problem, name, words):
    assert derive.solve(problem).answers[name].words == words


def crank_pull(theta, x_A=0.315):
    """Moments about C."""
    A, B = complex(-x_A, -0.108), rect(0.15, pi - theta)
    return 480 * 0.12 / cross(B, way(B, A)), phase(B - A)


@pytest.mark.parametrize(("theta", "x_A"), [(10, 0.315), (90, 0.315), (175, 0.315), (20, 0.05)])
def test_crank_in_other_positions(theta, x_A):
    found = derive.solve("crank-cylinder", {"theta": f"{theta} deg", "x_A": f"{x_A} m"}).answers
    pull, psi = crank_pull(radians(theta), x_A)
    assert (found["F"].si, found["psi"].si) == pytest.approx((abs(pull), psi))
    assert found["F"].words == f"the cylinder {'pulls' if pull > 0 else 'pushes'}"


@pytest.mark.parametrize(("pull", "count"), [(600, 1), (400, 2), (384.00001, 2), (384, 1)])
def test_crank_positions_however_close(pull, count):
    roots = listed(answers("crank-cylinder-angle", {"F": f"{pull} N"})["theta"])
    assert [crank_pull(root)[0] for root in roots] == pytest.approx([pull] * count, rel=1e-10)


def test_crank_says_what_the_cylinder_can_reach():
    with pytest.raises(derive.NoSolution, match="at least 384 N"):
        derive.solve("crank-cylinder-angle", {"F": "300 N"})


@pytest.mark.parametrize("theta", [-50, 0, 65, 90])
def test_boom_in_other_positions(theta):
    B, D = rect(2.0, radians(theta)), 0.5 - 0.9j
    push = 300 * 9.81 * 5 * cos(radians(theta)) / cross(B, way(D, B))
    found = answers("boom-lift", {"theta": f"{theta} deg", "b": "2 m", "m": "300 kg"})
    assert found["F"] == pytest.approx(push, abs=1e-8)


@pytest.mark.parametrize("phi", [30, 45, 50, 80])
def test_sliding_linkage_at_other_angles(phi):
    C, D = -2j * 0.3 * cos(radians(phi)), rect(0.3, radians(phi - 90))
    thrust = 55 / (0.6 * way(C, D).imag)
    along_guide = (thrust * way(C, D) / way(0, D)).real
    found = derive.solve("sliding-linkage", {"phi": f"{phi} deg", "a": "0.3 m", "M": "55 N*m"}).answers["P"]
    assert found.si == pytest.approx(abs(along_guide), abs=1e-9)
    assert phi == 45 or found.words.endswith("D to E" if along_guide > 0 else "E to D")


@pytest.mark.parametrize("load", [5, 200, 900])
def test_drum_balances_about_its_pin(load):
    (theta,) = listed(answers("drum-and-spring", {"P": f"{load} N"})["theta"])
    B, S = rect(0.3, pi / 2 - theta), 0.6j
    assert 3000 * (abs(S - B) - 0.3) * cross(B, way(B, S)) == pytest.approx(load * 0.15 * (1 + sin(theta)))


@pytest.mark.parametrize("theta", [20, 90, 130, -40])
def test_slider_crank_in_other_positions(theta):
    B = rect(0.6, radians(theta))
    C = B.real + sqrt(0.7**2 - B.imag**2)
    thrust = 200 * B.real / cross(B, way(C, B))
    found = answers("slider-crank", {"theta": f"{theta} deg"})
    assert (found["x_C"], found["C_x"]) == pytest.approx((C, abs(thrust * way(B, C).real)), abs=1e-9)


@pytest.mark.parametrize(
    ("problem", "given", "said"),
    [
        ("slider-crank", {"theta": "0 deg"}, "dead centre"),
        ("slider-crank", {"theta": "180 deg"}, "dead centre"),
        ("sliding-linkage", {"phi": "90 deg"}, "dead centre"),
        ("boom-lift", {"x_D": "0.9 m", "theta": "-45 deg"}, "dead centre"),
        ("slider-crank", {"l": "0.2 m"}, "cannot be assembled"),
        ("hanging-rhombus", {"theta": "120 deg", "W": "1 N"}, "slack"),
    ],
)
def test_what_has_no_answer_is_named(problem, given, said):
    with pytest.raises(derive.DeriveError, match=said):
        derive.solve(problem, given)


def test_collar_formulas():
    found = derive.solve("collar-linkage").answers
    at = dict(zip(sympy.symbols("P l theta mu_s"), (70, 0.4, 0.8, 0.3), strict=True))
    assert float(found["M_max"].expression.subs(at)) == pytest.approx(70 * 0.4 / (2 * (tan(0.8) - 0.3)))
    assert float(found["mu_lock"].expression.subs(at)) == pytest.approx(tan(0.8))


@pytest.mark.parametrize(("theta", "mu"), [(15, 0.3), (45, 1)])
def test_a_locked_collar_is_said_in_words_and_still_has_its_coefficient(theta, mu):
    given = {"P": "100 N", "l": "0.5 m", "theta": f"{theta} deg", "mu_s": mu}
    found = derive.solve("collar-linkage", given).answers
    assert found["M_max"].words == "self-locking"
    assert found["mu_lock"].si == pytest.approx(tan(radians(theta)))


def test_rhombus_at_another_angle():
    found = answers("hanging-rhombus", {"theta": "40 deg", "W": "10 N", "l": "1 m"})
    assert found["T"] == pytest.approx(60 * cos(radians(40)) / cos(radians(20)))


@pytest.mark.parametrize("rate", [50, 90, 5000])
def test_bar_under_other_springs(rate):
    leaning = [acos(1 - 98.1 / (1.2 * rate))] if rate > 98.1 / 1.2 else []
    assert listed(answers("bar-on-spring", {"k": f"{rate} N/m"})["theta"]) == pytest.approx([0, *leaning])


def test_arch_with_another_rise():
    found = answers("snap-through", {"theta_0": "40 deg"})
    loads = {
        x: 8000 * (cos(radians(x)) - cos(radians(40))) * tan(radians(x))
        for x in (n / 100 for n in range(4000))
    }
    peak = max(loads, key=loads.get)
    assert degrees(found["theta_limit"]) == pytest.approx(peak, abs=0.01)
    assert (found["P_limit"], found["P_a"]) == pytest.approx((loads[peak], loads[20]), rel=1e-6)
