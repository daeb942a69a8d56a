from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reports.students import STUDENTS

from derive._check.against import settling
from derive._check.entry import check
from derive._problem.loading import load_problem
from derive._render.documents import render
from derive._solve.derivation import Derivation

BRAKE = "differential-brake"
# The text does not show which of several assumed steps is at fault, so an answer takes the blame.
UNTRACEABLE = {
    ("clamp_with_the_same_letters_for_other_things", "lead"),
    ("clamp_with_the_same_letters_for_other_things", "radius"),
    ("collar_in_other_symbols", "arm"),
    ("v_belt_as_a_ratio", "half"),
    ("self_locking_about_another_point", "arms"),
    ("self_locking_about_another_point", "degrees"),
}
SLIPS = [(name, slip) for name, (_, _, slips) in STUDENTS.items() for slip in slips]


@cache
def derivation(problem):
    return Derivation(load_problem(problem))


def against(problem, text, **givens):
    derived = derivation(problem)
    return check(text, derived.solve(derived.problem.read_givens(givens)))


def wrong_lines(report):
    return [step.line for step in report.steps if step.verdict == "wrong"]


def slipped(name, slip):
    problem, write, _ = STUDENTS[name]
    return against(problem, write(slip))


@pytest.mark.parametrize("name", STUDENTS)
def test_right_work_passes_in_any_names(name):
    report = slipped(name, "")
    assert report.exit_code == 0
    assert {answer.status for answer in report.answers} == {"right"}


@pytest.mark.parametrize(("name", "slip"), SLIPS)
def test_a_slip_that_is_worked_on_is_caught_on_its_line(name, slip):
    write, report = STUDENTS[name][1], slipped(name, slip)
    pairs = zip(write().split("\n"), write(slip).split("\n"), strict=True)
    line = next(number for number, (right, wrong) in enumerate(pairs, 1) if right != wrong)
    assert report.exit_code == 1
    assert report.first_wrong.line > line if (name, slip) in UNTRACEABLE else report.first_wrong.line == line


def test_a_wrong_balance_is_blamed_once_and_the_work_on_it_is_carried():
    report = slipped("brake_in_other_names", "drum")
    assert wrong_lines(report) == [9]
    assert "T_1 = 535 N" in report.first_wrong.message
    assert [step.verdict for step in report.steps if step.line in (10, 13, 17)] == ["carried"] * 4
    assert [answer.status for answer in report.answers] == ["wrong", "wrong"]


@pytest.mark.parametrize(
    ("name", "slip", "words"),
    [
        ("brake_in_other_names", "radius", "a diameter in place of a radius"),
        ("load_with_parts_reversed", "mass", "a mass in place of a weight"),
        ("load_with_parts_reversed", "log", "log₁₀"),
        ("range_of_masses", "swapped", "tight and slack"),
        ("bucket_with_numbers_only", "static", "static coefficient in place of the kinetic"),
    ],
)
def test_a_common_slip_is_named(name, slip, words):
    assert words in slipped(name, slip).first_wrong.message


def test_a_misprinted_balance_takes_the_blame_from_the_right_step_after_it():
    text = STUDENTS["flywheel_with_no_units"][1]().replace("(T1 + T2)", "(T2 - T1)")
    assert wrong_lines(check(text))[0] > 1
    assert wrong_lines(against("flywheel-band", text)) == [1]


def test_a_step_that_leads_to_the_right_answer_clears_itself():
    text = "$40 S_2 + 150 S_1 = 0$\n\nso $S_2 = 3.75 S_1$.\n\n$S_2 = S_1 e^{3.665 f}$\n\n$f = 0.361$"
    assert wrong_lines(check(text)) == [3]
    assert wrong_lines(against("self-locking-brake", text)) == [1]


def test_a_misprinted_datum_is_known_by_its_use():
    text = "a = 1 mm\nR = {} mm\nW = 9810 N\nF = W a / R\n\nNow with numbers: P = 9810*1/230 = 42.65 N"
    assert wrong_lines(against("car-rolling", text.format(230))) == []
    assert wrong_lines(against("car-rolling", text.format(320).replace("F =", "P ="))) == [2]


def test_a_given_that_the_numbers_pass_over_is_not_borne_out():
    text = "b = 1.37 mm\nP = W b / r\nP = 9810*1/230\nP = 42.65 N"
    assert wrong_lines(against("car-rolling", text)) == [1]


def test_the_solution_settles_what_the_text_assumes():
    problem, write, _ = STUDENTS["brake_in_other_names"]
    assert check(write()).counts["assumed"] >= 6
    assert against(problem, write()).counts["assumed"] == 0


def test_a_step_that_cannot_be_tied_stays_assumed():
    report = against(BRAKE, "$X + Y = 3 Z$")
    assert [step.verdict for step in report.steps] == ["assumed"]


def test_missing_answers_are_listed_and_are_no_pass():
    report = against(BRAKE, "(a) $P = 646$ N")
    assert report.to_json()["missing"] == ["P_ccw"]
    assert report.missing[0].expected == "47.0 N"
    assert report.exit_code == 3


@pytest.mark.parametrize(
    ("problem", "code", "text"),
    [
        (BRAKE, 0, "P = 646 N\nP = 47 N"),
        (BRAKE, 0, "(b) $F = 0.047$ kN\n\n(a) $F = 0.646$ kN"),
        (BRAKE, 0, "The band is L = 513 mm long.\n(a) P = 646 N\n(b) P = 47 N"),
        ("belt-sander", 0, "(a) T = 12.0 lb\n(b) mu_k = 1.9"),
        (BRAKE, 0, "P_1 = 145.2 lb\nP_2 = 10.57 lb"),
        (BRAKE, 0, "$T = 535$ N. So clockwise needs 646 N and the other way needs 47.0 N."),
        (BRAKE, 0, "(a) $\\boxed{P = 646 N}$\n\n(b) $\\boxed{P = 47 N}$\n\nThe pin: $\\boxed{B = 2100 N}$"),
        (BRAKE, 1, "(a) $P = 47.0$ N\n\n(b) $P = 646$ N"),
        (BRAKE, 1, "$P_{cw} = 47$ N, $P_{ccw} = 646$ N"),
        (BRAKE, 1, "P_a = 646 kN\nP_b = 47 N"),
        (BRAKE, 1, "$T = 535$ N. $$\\boxed{664\\text{ N}}$$ $$\\boxed{47\\text{ N}}$$"),
        (BRAKE, 1, "$P = 646$ N. Then $P = 47$ N. Finally $\\boxed{F_1 = 664\\text{ N}}$"),
        (BRAKE, 1, "$0.34 P + 0.04 T_C + 0.15 T_A = 0$"),
        (BRAKE, 1, "$\\mu_k = 0.35$"),
        (BRAKE, 3, "$0.34 P + 0.04 T_C - 0.15 T_A = 0$"),
        (BRAKE, 3, "$\\Delta T = 150/0.14 = 1071$ N"),
        (BRAKE, 3, "$T_A - T_C = 1000 M / r$"),
        (BRAKE, 3, "$P L + T_C a = T_A c$"),
        ("car-rolling", 0, "m = 250 kg\nF = 250*9.81/230 = 10.66 N\nP = 4F = 42.65 N"),
        ("car-rolling", 1, "X = 85.3 N"),
        ("car-rolling", 3, "P = -42.7 N"),
        ("car-rolling", 3, "P = 42.65 N\nP_total = 4P = 170.6 N"),
        ("coasting-wheel", 3, "r = 5.99 in"),
        ("load-over-drum", 0, "612 N < P < 1572 N\ntheta = 0.676 rad"),
        ("load-over-drum", 1, "P_max = 612 N\nP_min = 1572 N\nalpha = 38.7 deg"),
        ("three-pulleys-driven", 3, "m_B = 8 kg\n(a) m_A = 5.55 kg"),
        ("flat-belt-law", 0, "$\\ln(T_2/T_1) = \\mu\\beta$"),
        ("flat-belt-law", 0, "$T_t = T_s e^{f\\theta}$"),
        ("flat-belt-law", 1, "$T_2 = T_1 e^{-\\mu\\beta}$"),
        ("flat-belt-law", 3, "$T_1 = T_2 e^{\\mu\\beta}$"),
        ("worn-collar", 0, "$M = \\frac14 \\mu P (D_1 + D_2)$"),
        ("worn-collar", 1, "$M = \\frac12 \\mu P (D_1 + D_2)$"),
        ("bar-on-spring", 3, "At θ = 0, K = -29.4 J: stable.\n\nAt θ = 53.8°, K = 46.8 J: unstable."),
    ],
)
def test_exit_codes(problem, code, text):
    assert against(problem, text).exit_code == code


def test_other_problems_in_the_file_are_left_alone():
    brake = STUDENTS["brake_in_other_names"][1]
    other = (
        "# Problem {}\n$r = 0.83$ m, so $\\boxed{{P = 77\\text{{ N}}}}$. $$\\boxed{{12\\text{{ N}}}}$$\n\n"
    )
    for slip, lines in (("", []), ("drum", [13])):
        text = other.format(1) + "# Problem 2\n" + brake(slip) + "\n" + other.format(3)
        report = against(BRAKE, text)
        assert (wrong_lines(report), report.exit_code) == (lines, len(lines))


def test_work_for_other_givens_is_wrong():
    problem, write, _ = STUDENTS["brake_in_other_names"]
    report = against(problem, write(), M="180 N*m")
    assert wrong_lines(report) == [4]
    assert "180 N*m" in report.first_wrong.message


@settings(max_examples=25, deadline=None)
@given(
    st.sampled_from(["P", "F", "Q_1", "P_{req}"]),
    st.sampled_from([("N", 1), ("kN", 1000), ("lb", 4.44822)]),
    st.floats(0.05, 0.98) | st.floats(1.02, 20),
)
def test_only_the_right_number_passes(name, unit, factor):
    def code(newtons):
        return against(
            "car-rolling", rf"$\boxed{{{name} = {newtons / unit[1]:.5f}\text{{ {unit[0]}}}}}$"
        ).exit_code

    assert code(9810 / 230) == 0
    assert code(9810 / 230 * factor) != 0


@pytest.mark.parametrize(
    "problem", [BRAKE, "screw-clamp", "cone-bearing", "bar-cord-block", "block-on-slope"]
)
def test_our_own_pages_pass(problem):
    solution = derivation(problem).solve()
    assert check(render([solution.worked], "tex"), solution).exit_code == 0


def test_running_out_of_time_is_no_pass(monkeypatch):
    def slow(*arguments):
        raise settling.OutOfTime

    monkeypatch.setattr(settling, "Review", slow)
    report = against("car-rolling", "P = 42.7 N")
    assert (report.steps[0].verdict, report.exit_code) == ("unchecked", 3)
