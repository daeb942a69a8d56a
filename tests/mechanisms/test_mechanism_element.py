"""Mechanisms that do not ship, against statics done by hand."""

from cmath import phase, rect
from math import acos, atan, cos, pi, radians, sin, sqrt, tan
from pathlib import Path

import pytest
from problems import answers, saved, shipped

import derive
from derive._notation.nodes import Factors
from derive._problem.loading import load_problem
from derive._solve.derivation import Derivation
from derive._steps import Figure

FOLDER = Path(__file__).parent / "problems"


def own(name):
    return FOLDER / f"{name}.toml"


def changed(folder, name, *replacements):
    text = own(name).read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return saved(folder, text)


def lever(folder, loads, find, given="", extra="", points="", coordinates='["theta"]', part=""):
    """A bar AB of 2 m, pinned at A."""
    text = f"""statement = "A lever."
[given]
l = "2 m"
W = "100 N"
{given}
[mechanism.lever]
coordinates = {coordinates}
loads = [{loads}]
{extra}
[mechanism.lever.points]
A = [0, 0]
B = {{ from = "A", length = "l", angle = "theta" }}
{points}
[[part]]
ask = "Find it."
{part or f"find = {find}"}
"""
    return saved(folder, text)


AT_30 = 'theta = "30 deg"'
WEIGHT = '{ weight = "W", at = "B" }'
COUPLE = '{ couple = "M", on = "AB", sense = "counterclockwise" }'


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_each_has_a_page_with_figures(path):
    assert derive.solve(path).render("html").count("<svg") >= 2


def test_scissor_lift():
    assert answers(own("scissor-lift"))["F"] == pytest.approx(5000 / tan(radians(35)))


@pytest.mark.parametrize("name", ["four-bar", "four-bar-implicit"])
def test_four_bar_passes_one_force_along_its_coupler(name):
    B, D = rect(0.1, radians(65)), 0.32
    gap = abs(D - B)
    coupler = rect(0.3, phase(D - B) + acos((0.09 + gap**2 - 0.22**2) / (0.6 * gap)))
    arms = [(arm.conjugate() * coupler).imag for arm in (B, B + coupler - D)]
    found = answers(own(name))
    assert (found["phi"], found["M_D"]) == pytest.approx((phase(B + coupler - D), 12 * arms[1] / arms[0]))
    with pytest.raises(derive.NoSolution, match="cannot be assembled"):
        derive.solve(own(name), {"b": "10 mm"})


def clamp_force(mu):
    theta = radians(12)
    slope = atan(50 * sin(theta) / sqrt(80**2 - (50 * sin(theta)) ** 2))
    return 100 * 200 / (50 * sin(theta + slope)) * (cos(slope) - mu * sin(slope))


def test_toggle_clamp():
    found = answers(own("toggle-clamp"))
    assert (found["Q"], found["eta"]) == pytest.approx(
        (clamp_force(0.15), clamp_force(0.15) / clamp_force(0))
    )


def test_a_range_tries_both_ways_of_sliding(tmp_path):
    path = changed(tmp_path, "toggle-clamp", ('find = ["Q", "eta"]', 'range = { Q = ["Q_min", "Q_max"] }'))
    found = answers(path)
    assert (found["Q_min"], found["Q_max"]) == pytest.approx((clamp_force(0.15), clamp_force(-0.15)))
    assert "about to slide to the left" in derive.solve(path).render("md")


def test_the_friction_arrow_turns_round_with_the_slip(tmp_path):
    path = changed(tmp_path, "toggle-clamp", ('find = ["Q", "eta"]', 'range = { Q = ["Q_min", "Q_max"] }'))
    (part,) = Derivation(load_problem(path)).solve().worked.parts
    forces = [force for step in part.steps if isinstance(step, Figure) for force in step.content.forces]
    friction = [force.direction for force in forces if isinstance(force.symbol, Factors)]
    assert sorted(way.real for way in friction) == [-1, -1, 1, 1]


def test_a_weight_on_a_link_with_an_implicit_length_enters_its_balance(tmp_path):
    points = 'C = ["x", 0]\nG = ["(x_B + x)/2", "y_B/2"]'
    loads = f'{COUPLE}, {{ weight = "W", at = "G" }}, '
    loads += '{ friction = 0.2, at = "C", slides = "left", normal = "N" }'
    ranges = '{ theta = [], x = ["l", "3*l"] }'
    path = lever(tmp_path, loads, '["N"]', AT_30, 'links = { BC = "l" }', points, ranges)
    assert answers(path)["N"] == pytest.approx(50 / (1 + 0.2 * tan(pi / 6)))


def test_two_degrees_of_freedom():
    found = derive.solve(own("two-bars")).answers
    assert (found["theta_1"].si, found["theta_2"].si) == pytest.approx((atan(25 / 60), atan(25 / 20)))
    assert found["verdict"].words == "stable"


def test_a_ladder_has_no_root_where_its_equations_repeat_each_other():
    assert answers(own("ladder"))["theta"] == pytest.approx(atan((1 - 0.4 * 0.25) / 0.8))


def test_sliders_must_agree_on_the_motion(tmp_path):
    at_50 = 'given = { theta = "50 deg" }\nfind = ["mu_A"]'
    with pytest.raises(derive.DeriveError, match="cannot both slide"):
        derive.solve(changed(tmp_path, "ladder", ('"down"', '"up"'), ('find = ["theta"]', at_50)))


def test_the_fourth_derivative_decides_at_the_critical_load():
    solution = derive.solve(own("column"))
    found = solution.answers
    assert (found["P_cr"].si, found["at_critical"].words) == (pytest.approx(300), "stable")
    assert "fourth derivative" in solution.render("md")
    assert [600 * x - 800 * sin(x) for x in found["theta"].si] == pytest.approx([0, 0, 0], abs=1e-9)
    assert found["verdict"].words == ["stable", "unstable", "stable"]


def test_a_limit_point_is_unstable(tmp_path):
    text = shipped("snap-through", ('P_limit = "P"', 'P_limit = "P", at_limit = "kind"'))
    assert derive.solve(saved(tmp_path, text)).answers["at_limit"].words == "unstable"


@pytest.mark.parametrize(("load", "verdict"), [(190, "stable"), (192, "unstable"), (2000, "unstable")])
def test_a_column_of_two_links(load, verdict):
    found = derive.solve(own("double-column"), {"P": f"{load} N"}).answers
    assert (found["P_cr"].si, found["verdict"].words) == (pytest.approx(250 * (3 - sqrt(5))), verdict)


@pytest.mark.parametrize(("other", "verdict"), [(100, "neutral"), (90, "not in equilibrium")])
def test_a_balanced_lever_is_neutral(tmp_path, other, verdict):
    loads, given = f'{WEIGHT}, {{ weight = "Q", at = "C" }}', f'{AT_30}\nQ = "{other} N"'
    point = 'C = { from = "A", length = "l", along = "BA" }'
    path = lever(tmp_path, loads, '["v"]', given, 'stability = "v"', point)
    assert derive.solve(path).answers["v"].words == verdict


@pytest.mark.parametrize(
    "tie",
    [
        'constraints = ["y = 3*y_B"]',
        'instant = ["δy = 3*δy_B"]',
        'instant = ["delta(y) = 3*l*cos(theta)*delta(theta)"]',
    ],
)
def test_constraints_in_every_position_or_at_this_instant(tmp_path, tie):
    loads = f'{COUPLE}, {{ weight = "W", at = "C" }}'
    path = lever(tmp_path, loads, '["M"]', AT_30, tie, 'C = ["2*l", "y"]', '["theta", "y"]')
    assert answers(path)["M"] == pytest.approx(600 * cos(pi / 6))
    assert "<svg" in derive.solve(path).render("html")


def test_a_slider_in_a_turning_slot(tmp_path):
    loads, guide = f'{COUPLE}, {{ weight = "W", at = "C" }}', 'guides = { C = { along = "AB" } }'
    path = lever(tmp_path, loads, '["M", "y"]', AT_30, guide, 'C = ["l/2", "y"]', '["theta", "y"]')
    assert answers(path) == pytest.approx({"M": 100 / cos(pi / 6) ** 2, "y": tan(pi / 6)})


def test_a_spring_on_a_named_angle(tmp_path):
    loads = f'{COUPLE}, {{ torsion = "k", at = "B", angle = "gamma", free = "10 deg" }}'
    path = lever(
        tmp_path,
        loads,
        '["M", "gamma"]',
        f'{AT_30}\nk = "50 N*m/rad"',
        'angles = { gamma = "ABC" }',
        'C = ["l", 0]',
    )
    found = derive.solve(path).answers
    assert (found["gamma"].si, found["M"].si) == pytest.approx((radians(75), 25 * radians(65)))
    assert found["M"].words == "clockwise"


def test_a_dimension_can_be_the_unknown(tmp_path):
    loads = f'{WEIGHT}, {{ spring = "k", between = "BC", free = "l_0" }}'
    path = lever(tmp_path, loads, '["l_0"]', f'{AT_30}\nk = "200 N/m"', points='C = [0, "l"]')
    assert answers(path)["l_0"] == pytest.approx(2 - 100 / 200)


def test_a_lone_block_is_balanced_across_its_guide(tmp_path):
    loads = f'{WEIGHT}, {{ force = "P", at = "B", along = "AB" }}, '
    loads += '{ friction = 0.2, at = "B", slides = "theta", body = "B" }'
    path = lever(
        tmp_path,
        loads,
        '["P", "eta"]',
        AT_30,
        'input = "P"\noutput = "W"\nefficiency = "eta"',
        coordinates='["l"]',
    )
    pull = 50 + 20 * cos(pi / 6)
    assert answers(path) == pytest.approx({"P": pull, "eta": 50 / pull})


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"loads": '{ force = "M", at = "Q", direction = "up" }'}, r"loads\[1\].*not defined"),
        ({"loads": '{ force = "M", at = "B", direction = "dwon" }'}, "Did you mean 'down'"),
        ({"loads": '{ force = "M", at = "B" }'}, "direction, along, square_to"),
        ({"loads": '{ forse = "M", at = "B" }'}, "force"),
        ({"loads": f'{WEIGHT}, {{ force = "M", at = "B", along = "AB" }}'}, "dead centre"),
        ({"loads": '{ weight = "W", at = "A" }'}, "does any work"),
        ({"points": "C = 3"}, r"\[x, y\]"),
        ({"points": 'C = { from = "D", length = "l", angle = 0 }'}, "points.C.*not defined"),
        ({"points": 'C = ["l", 0]', "extra": 'links = { BC = "l" }'}, "no freedom"),
        ({"extra": 'guides = { B = "up" }'}, "does not keep"),
        ({"extra": 'instant = ["δtheta = 1"]'}, "exactly one δ"),
        ({"extra": 'efficiency = "eta"'}, "'input' and 'output'"),
        ({"coordinates": "[]"}, "needs a coordinate"),
        ({"points": 'C = ["l*cos(phi)", 0]\n[[equation]]\nholds = "phi = 2*theta"'}, "outside the mechanism"),
    ],
)
def test_a_faulty_file_is_told_what_to_mend(tmp_path, changes, said):
    fields = {"loads": f"{WEIGHT}, {COUPLE}", "find": '["M"]', "given": AT_30} | changes
    with pytest.raises(derive.DeriveError, match=said):
        derive.solve(lever(tmp_path, **fields))


def test_friction_has_no_potential_energy(tmp_path):
    with pytest.raises(derive.InputError, match="no potential energy"):
        derive.solve(changed(tmp_path, "ladder", ("loads = [", 'method = "energy"\nloads = [')))
