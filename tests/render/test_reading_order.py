"""What a teacher looks for in the order and wording of a page."""

import math
import re

import pytest
from problems import saved

import derive
from derive._render.documents import render
from derive._steps import Boxed, Line
from derive._units.quantity import Quantity

CRATE = """
statement = "A crate of weight {W} is pulled up a slope."
[given]
W = "200 N"
[block.B]
weight = "W"
slope = "30 deg"
mu = 0.2
motion = "up"
forces = [{ size = "P", angle = "-15 deg" }]
[[part]]
find = ["P"]
"""


def page(problem, given=None):
    return render([derive.solve(problem, given)._solution.worked], "md")


def parts(problem):
    return derive.solve(problem)._solution.worked.parts


@pytest.mark.parametrize("problem", ["belt-sander", "v-belt-count", "three-pulleys", "cone-pivot-sizing"])
def test_a_value_is_quoted_only_after_it_has_been_worked_out(problem):
    worked_out, quotes = set(), 0
    for line in (step for part in parts(problem) for step in part.steps if isinstance(step, Line)):
        if all(isinstance(term, Quantity) for term in line.terms[1:]):
            assert any((line.terms[0], term.text) in worked_out for term in line.terms[1:])
            quotes += 1
        values = [term.text for term in line.terms if isinstance(term, Quantity)]
        worked_out |= {(name, value) for name in line.terms[:2] for value in values}
    assert quotes


def test_only_what_a_part_needs_is_quoted():
    last = page("v-belt-count").partition("### (c)")[2]
    assert "From part (b)" in last
    assert "From part (a)" not in last
    assert r"\lceil 2.5682" in last


def test_laws_are_derived_before_the_working_and_each_after_what_it_rests_on():
    text = page("lined-band-brake")
    assert text.index("the flat-belt law") < text.index("the band-pressure law") < text.index("**Drum")
    assert text.count("**Drum") == 1


def test_a_law_first_met_for_one_of_its_steps_is_still_derived_to_its_end():
    assert "T_2 = T_c + (T_1 - T_c)" in page("v-belt-power").partition("**Speed")[0].replace("&", "")


def test_the_boxes_of_a_part_stand_together_at_its_end():
    (part,) = parts("plate-clutch")
    assert [isinstance(step, Boxed) for step in part.steps[-4:]] == [False, True, True, True]
    assert page("plate-clutch").count("In terms of the givens") == 1


def test_a_box_does_not_repeat_the_line_above_it():
    assert page("flat-belt-law").count(r"T_1 e^{\mu\beta}") == 2  # the law, and the box


def test_an_answer_in_words_shows_the_numbers_that_decide_it():
    text = page("bucket-fixed-drum", {"theta": "10 deg"}).partition("So friction alone")[0]
    assert re.search(r"0\.17365[^$]*< 0\.34468", text)


def test_the_last_working_value_rounds_to_the_answer():
    *_, line, box = parts("bucket-turning-drum")[1].steps
    assert box.line.terms[-1].digits == "95.1"
    assert line.terms[-1].rounded < 95.15


def test_a_run_of_zeros_is_a_power_of_ten_but_not_in_the_statement():
    statement, _, solution = page("lined-band-brake", {"p_max": "600000 Pa"}).partition("## Solution")
    assert r"600000\,\text{Pa}" in statement
    assert r"(600 \times 10^{3}\,\text{Pa})" in solution


def test_numbers_typed_into_an_element_stay_as_typed(tmp_path):
    path = saved(tmp_path, CRATE)
    slope, pull = math.radians(30), math.radians(15)
    expected = 200 * (math.sin(slope) + 0.2 * math.cos(slope)) / (math.cos(pull) - 0.2 * math.sin(pull))
    assert derive.solve(path).answers["P"].si == pytest.approx(expected)
    assert r"\sqrt" not in page(path)
    assert re.search(r"F &?= 0\.2\s*N", page(path))


def test_a_target_form_is_still_proved_with_such_numbers(tmp_path):
    level = CRATE.replace(', angle = "-15 deg"', "").replace('"200 N"', '"symbol"')
    path = saved(tmp_path, level.replace('["P"]', '{ P = { form = "W*(5 + sqrt(3))/10" } }'))
    assert "the form that was to be shown" in page(path)
