"""Problem files as people save and mistype them."""

import contextlib
import re
from math import radians, tan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import answers, saved, shipped

import derive

BRAKE = shipped("differential-brake")
RIGHT = {"P_cw": pytest.approx(645.7629188), "P_ccw": pytest.approx(47.02342303)}
GREEK = BRAKE.replace("mu_k", "μ_k").replace("beta", "β").replace(" deg", "°")


@pytest.mark.parametrize(
    "data",
    [
        BRAKE.encode("utf-8-sig"),
        GREEK.encode("utf-16"),
        BRAKE.replace(" deg", "°").replace("N*m", "N·m").encode("cp1252"),
        BRAKE.replace("\n", "\r\n").encode(),
        GREEK.encode(),
        BRAKE.replace('"140 mm"', "“140 mm”").replace('"T_A"', "‘T_A’").replace("r = ", "r\xa0= ").encode(),
        BRAKE.replace('wrap = "beta"', r'wrap = "\beta"').encode(),
        BRAKE.replace('radius = "r"', 'radius = "140 mm"').replace('wrap = "beta"', 'wrap = "210°"').encode(),
    ],
    ids=["bom", "utf-16", "windows-1252", "crlf", "greek", "curly", "backslash", "literals"],
)
def test_as_people_save_them(tmp_path, data):
    (tmp_path / "brake.toml").write_bytes(data)
    assert answers(tmp_path / "brake.toml") == RIGHT


def test_latex_backslashes_are_not_taken_for_escapes(tmp_path):
    ask = r"Mind $\beta$, $\theta$, $\nu$, $\rho$, $\frac{1}{2}$, $\mu$ and $\\alpha$."
    page = derive.solve(
        saved(tmp_path, BRAKE.replace("Find $P$ when the drum turns clockwise.", ask))
    ).render("md")
    assert ask.replace("\\\\", "\\") in page


def test_a_given_keeps_its_typed_digits():
    assert derive.load("differential-brake").given["mu_k"].text == "0.30"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('beta = "210 deg"', "beta = 210", "given.beta: beta has no unit"),
        ('wrap = "beta"', "wrap = 210", "drum.E.wrap: the angle 210 has no unit"),
        ('r = "140 mm"', 'r = "140 N"', "given.r: r is a force, but drum.E.radius needs a length"),
        ('r = "140 mm"', 'r = "0 mm"', "given.r: .*above zero"),
        ('r = "140 mm"', 'r = "1,400 m"', "given.r: .*ambiguous"),
        ('r = "140 mm"', "r = 140 mm", 'in quotes: r = "140 mm"'),
        ("mu_k = 0.30", "mu_k = -0.3", "given.mu_k: .*cannot be negative"),
        ('radius = "r"', 'raduis = "r"', "drum.E.raduis: .*Did you mean 'radius'"),
        ('radius = "r"', 'radius = "r + M"', "drum.E.radius: .*is a couple"),
        ("[lever.B]", "[levr.B]", "Did you mean 'lever'"),
        (
            'when = { E.tight = "T_C" }',
            'when = { E.tight = "TC" }',
            r"part\[2\].when.E.tight: .*Did you mean 'T_C'",
        ),
        ('when = { E.tight = "T_C" }', 'when = { F.tight = "T_C" }', "no element named 'F'"),
        ('find = { P_ccw = "P" }', 'find = { P_ccw = "TA" }', "Did you mean 'T_A'"),
        ('find = { P_ccw = "P" }', 'find = { P_cw  = "P" }', "two answers are named"),
        ("format = 1", "format = 2", "format 2 is not known"),
        ('topic = "belts"', 'image = "../secret.png"', "outside the problem's folder"),
        ('topic = "belts"', "topic = " + "[" * 41 + "]" * 41, "more than 40 deep"),
    ],
)
def test_a_fault_names_its_file_line_and_cure(tmp_path, old, new, words):
    text = shipped("differential-brake", (old, new))
    with pytest.raises(derive.InputError, match=words) as caught:
        derive.solve(saved(tmp_path, text))
    assert caught.value.file.endswith("problem.toml")
    assert text.split("\n")[caught.value.line - 1] == new
    assert caught.value.cure


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"beta": 210}, "has no unit"),
        ({"r": "3 N"}, "r is a length, but 3 N is a force"),
        ({"muk": 0.2}, "Did you mean 'mu_k'"),
        ({"mu_k": "20 deg"}, "is an angle"),
    ],
)
def test_a_bad_setting_is_refused(changes, words):
    with pytest.raises(derive.InputError, match=words):
        derive.solve("differential-brake", changes)


def test_an_unknown_id_gets_a_suggestion():
    with pytest.raises(derive.InputError, match="Did you mean 'differential-brake'"):
        derive.load("diferential-brake")


def test_a_file_past_the_limit_is_refused(tmp_path):
    with pytest.raises(derive.InputError, match="1 MB"):
        derive.load(saved(tmp_path, BRAKE + "#" * 1_000_000))


ODD_VALUES = [
    '""',
    "0",
    "-1",
    "true",
    "[]",
    "{}",
    '"x"',
    '"1/0"',
    '"T_A"',
    '["r"]',
    '{ a = "r" }',
    '"9^9^9"',
    "nan",
]


@settings(max_examples=150)
@given(st.sampled_from(list(derive.catalogue())), st.integers(0), st.sampled_from([None, *ODD_VALUES]))
def test_any_spoilt_line_gives_a_page_or_our_own_error(tmp_path_factory, problem_id, which, value):
    lines = shipped(problem_id).split("\n")
    keyed = [n for n, line in enumerate(lines) if " = " in line and "step =" not in line][1:]
    number = keyed[which % len(keyed)]
    lines[number] = "" if value is None else f"{lines[number].partition(' = ')[0]} = {value}"
    with contextlib.suppress(derive.DeriveError):
        assert (
            r"\end{document}"
            in derive.solve(saved(tmp_path_factory.mktemp("spoilt"), "\n".join(lines))).render()
        )


def test_a_pressure_law_of_zero_is_refused(tmp_path):
    text = re.sub(r"(?m)^pressure = .*", "pressure = 0", shipped("hertz-spin"))
    with pytest.raises(derive.InputError, match="carries no load"):
        derive.solve(saved(tmp_path, text))


def test_a_screw_on_the_edge_of_locking(tmp_path):
    screw = '[screw.S]\nradius = "5 mm"\nlead_angle = "theta"\nfriction_angle = "theta"\n'
    screw += 'load = "W"\nefficiency = "eta"\n'
    text = f'[given]\ntheta = "10 deg"\nW = "1 kN"\n{screw}[[part]]\nfind = ["eta"]'
    assert answers(saved(tmp_path, text))["eta"] == pytest.approx((1 - tan(radians(10)) ** 2) / 2)
