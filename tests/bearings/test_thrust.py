"""Problems that a user might write with a thrust bearing."""

from math import asin, ceil, cos, erf, exp, log, pi, radians, sin, sqrt
from pathlib import Path

import pytest

from derive._errors import DeriveError
from derive._figure.placement import overlaps
from derive._problem.loading import read_problem
from derive._render.documents import render
from derive._render.options import Options
from derive._solve.derivation import Derivation
from derive._steps import Figure, Law

DISC = {"radius": "R", "mu": "mu", "load": "P", "couple": "M", "peak_pressure": "p_max"}
RING = {key: value for key, value in DISC.items() if key != "radius"} | {
    "inner_radius": "a",
    "outer_radius": "b",
}
USUAL = {"P": "2 kN", "R": "50 mm", "mu": "0.2"}
MU_P_R, MEAN = 20.0, 2000 / (pi * 0.05**2)


def solve(givens, fields, find, more=""):
    def table(entries):
        return "\n".join(f'{key} = "{value}"' for key, value in entries.items() if value is not None)

    text = (
        f'format = 1\ntitle = "T"\nstatement = "S"\n[given]\n{table(givens)}\n[thrust.B]\n{table(fields)}\n'
        f'[[part]]\nask = "A"\nfind = {find}\n{more}'
    )
    return Derivation(read_problem(text, Path("mine.toml"))).solve()


def found(givens, fields, *names, more=""):
    answers = solve(givens, fields, list(names), more).answers
    return pytest.approx([quantity.si for name in names for quantity in answers[name].quantities], rel=1e-6)


@pytest.mark.parametrize(
    ("law", "givens", "arm", "peak"),
    [
        ("uniform pressure", {}, 2 / 3, 1),
        ("1 - r^2/R^2", {}, 8 / 15, 2),
        ("3*P/(pi*R^2)*(1 - r/R)", {}, 1 / 2, 3),
        ("r*(R - r)", {}, 3 / 5, 3 / 2),
        ("1 + c*r/R", {"c": "3"}, 13 / 18, 4 / 3),
        ("1 + c*r/R", {"c": "-1"}, 1 / 2, 3),
        ("1 + c*r/R - r^2/R^2", {"c": "1"}, 23 / 35, 15 / 14),
        ("min(1, 2 - 2*r/R)", {}, 15 / 28, 12 / 7),
    ],
)
def test_written_laws(law, givens, arm, peak):
    assert found(USUAL | givens, DISC | {"pressure": law}, "M", "p_max") == [arm * MU_P_R, peak * MEAN]


@pytest.mark.parametrize("name", ["wear", "uniform wear", "Uniform-wear", "uniform_wear", "worn"])
def test_uniform_wear_by_any_of_its_names(name):
    assert found(USUAL, DISC | {"pressure": name, "peak_pressure": None}, "M") == [MU_P_R / 2]


def test_a_law_in_absolute_pressures_gives_the_load():
    givens = {"R": "50 mm", "mu": "0.2", "p_1": "2 MPa", "p_2": "1 MPa"}
    load, couple = 2 * pi * 0.05**2 * (2e6 / 2 - 1e6 / 3), 0.2 * 2 * pi * 0.05**3 * (2e6 / 3 - 1e6 / 4)
    assert found(givens, DISC | {"pressure": "p_1 + (p_2 - p_1)*r/R"}, "P", "M", "p_max") == [
        load,
        couple,
        2e6,
    ]


def test_numerical_integration_is_right_and_said():
    fields = DISC | {"pressure": "exp(-r^2/R^2)"}
    assert found(USUAL, fields, "M") == [MU_P_R * (sqrt(pi) / 2 * erf(1) - exp(-1)) / (1 - exp(-1))]
    assert "evaluated numerically" in render([solve(USUAL, fields, ["M"]).worked], "md", Options(brief=True))


@pytest.mark.parametrize(
    ("law", "pressure"),
    [
        ("1/(1 + r^3/R^3)", lambda u: 1 / (1 + u**3)),
        ("1/(1 + c*r^2/R^2)", lambda u: 1 / (1 - 0.6 * u**2)),
        ("log(4 + c*r/R)", lambda u: log(4 - 0.6 * u)),
    ],
)
def test_what_sympy_integrates_is_not_taken_on_trust(law, pressure):
    rings = [(n + 0.5) / 4000 for n in range(4000)]
    arm = sum(pressure(u) * u * u for u in rings) / sum(pressure(u) * u for u in rings)
    fields = DISC | {"pressure": law, "peak_pressure": None}
    assert found(USUAL | {"c": "-0.6"}, fields, "M") == [arm * MU_P_R]


def test_a_numerical_integral_with_givens_in_it_prints():
    fields = DISC | {"pressure": "exp(-r/R)", "sphere_radius": "a", "peak_pressure": None}
    assert r"\int" in render([solve(USUAL | {"a": "80 mm"}, fields, ["M"]).worked], "tex", Options())


def test_a_spherical_pivot_forwards_and_backwards():
    angle, fields = asin(50 / 80), DISC | {"sphere_radius": "a"}
    couple = 0.2 * 2000 * 0.08 * (angle - sin(angle) * cos(angle)) / sin(angle) ** 2
    assert found(USUAL | {"a": "80 mm"}, fields, "M", "p_max") == [couple, MEAN]
    assert found(USUAL | {"a": "80 mm", "M": f"{couple} N*m"}, fields, "R") == [0.05]


@pytest.mark.parametrize(
    ("name", "value"), [("a", 0.1), ("b", 0.12), ("mu", 0.2), ("P", 2000), ("alpha", radians(25))]
)
@pytest.mark.parametrize(("law", "arm"), [("wear", 0.11), ("uniform", 2 / 3 * (0.12**3 - 1e-3) / 0.0044)])
def test_a_cone_clutch_solves_backwards_for_anything(name, value, law, arm):
    givens = {"a": "100 mm", "b": "120 mm", "mu": "0.2", "P": "2 kN", "alpha": "25 deg"}
    givens["M"] = f"{400 * arm / sin(radians(12.5))} N*m"
    assert found(givens, RING | {"full_angle": "alpha", "pressure": law}, name) == [value]


def test_an_unknown_count_is_rounded_up():
    givens = {"a": "150 mm", "b": "200 mm", "mu": "0.05", "P": "150 kN"}
    collars = ceil(150e3 / (0.35e6 * pi * (0.2**2 - 0.15**2)))
    assert found(givens | {"p_max": "0.35 MPa"}, RING | {"collars": "z"}, "z") == [collars]
    faces = RING | {"faces": "z", "pressure": "wear"}
    assert found(givens | {"M": "5.3 kN*m"}, faces, "z") == [5]
    assert found(givens | {"M": "5.25 kN*m"}, faces, "z") == [4]


def test_a_count_may_come_from_an_equation():
    givens = {"a": "60 mm", "b": "100 mm", "mu": "0.1", "P": "1 kN", "m": "3", "n": "2"}
    more = '[[equation]]\nholds = "z = m + n - 1"'
    assert found(givens, RING | {"faces": "z", "pressure": "wear"}, "M", more=more) == [4 * 100 * 0.08]


@pytest.mark.parametrize(
    ("fields", "mu"), [({}, 0.3), ({"slip": "sliding"}, 0.2), ({"speed": "100 rpm", "power": "H"}, 0.2)]
)
def test_which_coefficient_acts(fields, mu):
    fields = DISC | {"mu": None, "mu_s": "0.3", "mu_k": "0.2"} | fields
    assert found({"P": "2 kN", "R": "50 mm"}, fields, "M") == [2 / 3 * mu * 100]


def test_a_target_form_is_proved_or_refused():
    symbols = dict.fromkeys(("P", "a", "b", "mu"), "symbol")
    true = solve(symbols, RING, '{ M = { value = "M", form = "2/3*mu*P*(a^2 + a*b + b^2)/(a + b)" } }')
    assert "a^2 + ab + b^2" in render([true.worked], "md", Options())
    with pytest.raises(DeriveError, match="false"):
        solve(symbols, RING, '{ M = { value = "M", form = "mu*P*(a + b)/2" } }')


@pytest.mark.parametrize(
    ("givens", "fields", "fault"),
    [
        ({}, {"pressure": "p0*(1 - 2*r/R)"}, "is negative near the outer edge"),
        ({"R": "symbol"}, {"pressure": "p0*(1 - 2*r/R)"}, "is negative near the outer edge"),
        ({"b": "40 mm"}, {"pressure": "p0*(1 - r/b)"}, "with these givens .* is negative"),
        ({"b": "40 mm"}, {"pressure": "sqrt(1 - r^2/b^2)"}, "has no real value"),
        ({}, {"pressure": "k/r^2"}, "infinite load"),
        ({"n": "-2.5"}, {"pressure": "(r/R)^n"}, "infinite load"),
        ({"a": "0 mm"}, {"pressure": "1/r^2", "inner_radius": "a"}, "infinite load"),
        ({"n": "-2"}, {"pressure": "(r/R)^n", "inner_radius": "R/2"}, "another closed form"),
        ({}, {"pressure": "P/(pi*R^2)*(1 - r/R)"}, "1/3 times the load"),
        ({}, {"pressure": "(1 - r^2/R^2)^(-0.9)"}, "to be integrated numerically"),
        ({}, {"pressure": "unifrom"}, "Did you mean 'uniform'"),
        ({}, {"pressure": "parabolic"}, "no pressure law called"),
        ({}, {"pressure": "Hertz law"}, "no pressure law called"),
        ({"r": "50 mm"}, {"pressure": "1/r", "radius": "r"}, "another name"),
        ({}, {"pressure": "wear", "peak_pressure": "p_max"}, "no peak"),
        ({}, {"inner_radius": "2*R"}, "must be less than"),
        ({"R": "symbol"}, {"inner_radius": "2*R"}, "must be less than"),
        ({}, {"sphere_radius": "40 mm"}, "does not fit on the sphere"),
        ({}, {"diameter": "2*R"}, "cannot stand together"),
        ({}, {"faces": "2", "collars": "2"}, "cannot stand together"),
        ({}, {"power": "H"}, "speed"),
    ],
)
def test_bad_input_is_named(givens, fields, fault):
    with pytest.raises(DeriveError, match=fault):
        solve(USUAL | givens, DISC | {"peak_pressure": None} | fields, ["M"])


def scenes(steps):
    for step in steps:
        if isinstance(step, Law):
            yield from scenes(step.steps)
        elif isinstance(step, Figure):
            yield step.content


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"faces": "3"},
        {"collars": "5"},
        {"half_angle": "12 deg"},
        {"full_angle": "120 deg"},
        {"sphere_radius": "1.2*b"},
    ],
)
@pytest.mark.parametrize("inner", ["0 mm", "20 mm", "50 mm", "90 mm"])
def test_figures_agree_with_the_balance_and_keep_their_labels_clear(fields, inner):
    worked = solve({"P": "2 kN", "a": inner, "b": "100 mm", "mu": "0.2"}, RING | fields, ["M"]).worked
    drawn = [worked.question.sketch.content, *scenes(worked.parts[0].steps)]
    assert [overlaps(scene) for scene in drawn] == [[], [], []]
    (ring,) = (scene for scene in drawn if scene.couples)
    load, normal, _, friction = ring.forces
    (couple,) = ring.couples
    assert load.direction.imag < 0 < normal.direction.imag
    assert ((friction.at - couple.at).conjugate() * friction.direction).imag * couple.sense < 0


def pressure_arrows(law):
    """The lengths of the arrows under the right half of the contact, from the axis outward."""
    worked = solve(USUAL, DISC | {"pressure": law}, ["M"]).worked
    (body,) = (step.content for step in worked.parts[0].steps if isinstance(step, Figure))
    arrows = {s.points for s in body.shapes if s.heads and s.points[0].imag < 0 <= s.points[0].real + 1e-9}
    return [-tail.imag for tail, _ in sorted(arrows, key=lambda arrow: arrow[0].real)]


def test_the_free_body_shows_the_true_pressure():
    linear, hertz = pressure_arrows("1 - r/R"), pressure_arrows("sqrt(1 - r^2/R^2)")
    assert linear[3] / linear[0] == pytest.approx(0.5, abs=0.01)
    assert hertz[3] / hertz[0] == pytest.approx(sqrt(0.75), abs=0.01)
