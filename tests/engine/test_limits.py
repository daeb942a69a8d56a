"""Odd givens and hostile files get an answer or our own error."""

import json

import pytest
from problems import saved

import derive

ASK = '[[equation]]\nholds = "x = a"\n[[part]]\nfind = ["x"]\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a." * 5000 + "a = 1\n", "nested more than 40 deep"),
        (f"[given]\na = 0x{'f' * 5000}\n{ASK}", "too long"),
        ("“" + "a„" * 50_000, "not valid TOML"),
        (f"image = '{'x' * 300}.png'\n[given]\na = 1\n{ASK}", "there is no file"),
        (
            "".join(f'[[equation]]\nholds = "a_{n} + 2*a_{(n + 1) % 101} = 1"\n' for n in range(101))
            + '[[part]]\nfind = ["a_0"]',
            "the limit is 100",
        ),
    ],
    ids=["dotted key", "digits", "quotes", "image name", "coupled unknowns"],
)
def test_files_past_a_limit(tmp_path, text, message):
    with pytest.raises(derive.InputError, match=message):
        derive.solve(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("problem", "given"),
    [
        ("car-rolling", {"g": "-9.81 m/s^2"}),
        ("floor-polisher", {"d": "-400 mm"}),
        ("bolt-with-collar", {"d_r": "0 mm"}),
    ],
)
def test_givens_that_must_be_positive(problem, given):
    with pytest.raises(derive.InputError, match="above zero"):
        derive.solve(problem, given)


@pytest.mark.parametrize(
    "problem_id", ["differential-brake", "v-belt-count", "plate-clutch", "lifting-wedge"]
)
def test_extreme_givens_give_finite_json_or_our_own_error(problem_id):
    problem, solved = derive.load(problem_id), 0
    for name, given in problem.given.items():
        for text in [*(f"{given.value * k:g} {given.unit}" for k in (0, -1, 1e-9, 1e9)), "symbol"]:
            try:
                solution = problem.solve({name: text})
            except derive.DeriveError:
                continue
            solved += bool(json.dumps(solution.to_json(), allow_nan=False) and solution.render("md"))
    assert solved >= len(problem.given)


def test_a_formula_has_no_false_pole_at_the_angle_given():
    upright = derive.solve("boom-lift", {"m": "symbol", "theta": "90 deg"})
    given = {name: given.si for name, given in upright.given.items()} | {"m": 200}
    assert float(upright.answers["F"].expression.subs(given)) == pytest.approx(0, abs=1e-6)
    assert "tan" not in upright.answers["F"].text
    assert "nan" not in upright.render("tex")


def test_a_true_pole_is_refused_though_a_given_has_no_number():
    with pytest.raises(derive.NoSolution):
        derive.solve("bar-cord-block", {"m_bar": "symbol", "gamma": "90 deg"})
