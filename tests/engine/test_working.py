"""What the working promises a reader with a calculator."""

import math
from itertools import pairwise

import pytest
import sympy

import derive
from derive._notation.nodes import plain
from derive._steps import Line, WithNumbers
from derive._units.quantity import Quantity


def calculator_lines(solution):
    lines = [
        step for part in solution._solution.worked.parts for step in part.steps if isinstance(step, Line)
    ]
    pairs = (pair for line in lines if set(line.relations) <= {"="} for pair in pairwise(line.terms))
    return [
        (shown, value)
        for shown, value in pairs
        if isinstance(shown, WithNumbers) and isinstance(value, Quantity)
    ]


def keyed_in(shown):
    """The printed digits alone, with no unit converted but degrees."""
    degrees = {symbol: sympy.Float(q.digits) * math.pi / 180 for symbol, q in shown.degrees.items()}
    expression = plain(shown.expression)
    calls = expression.atoms(sympy.sin, sympy.cos, sympy.tan, sympy.cot)
    expression = expression.xreplace({call: call.xreplace(degrees) for call in calls})
    return float(expression.xreplace({s: sympy.Float(q.digits) for s, q in shown.values.items()}).evalf())


def assert_keys_in(solution):
    lines = calculator_lines(solution)
    for shown, value in lines:
        result = math.degrees(keyed_in(shown)) if value.unit.text == "deg" else keyed_in(shown)
        last_place = 10 ** (math.floor(math.log10(abs(value.value) or 1e-6)) - 4)
        assert result == pytest.approx(value.rounded, abs=1.5 * last_place), shown.expression
    return len(lines)


def test_each_line_of_the_catalogue_keys_in_to_its_result():
    assert sum(assert_keys_in(derive.solve(problem_id)) for problem_id in derive.catalogue()) > 150


@pytest.mark.parametrize(
    "given",
    [{"mu_k": 0.3605}, {"mu_k": 0.0001}, {"M": "100 ft-lb", "r": '6"', "c": "1 1/2 in", "beta": "0.58 rev"}],
    ids=["nearly locking", "nearly smooth", "mixed units"],
)
def test_small_differences_and_mixed_units_key_in_too(given):
    assert assert_keys_in(derive.solve("differential-brake", given))


def test_conversions_are_in_plain_sight():
    page = derive.solve("belt-sander").render("md")
    assert r"\frac{\pi\,\text{rad}}{180^\circ}" in page
    assert r"24\,\text{lb}\cdot\text{in}" in page


def test_figures_can_be_set():
    solution = derive.solve("differential-brake", working_figures=7, answer_figures=5)
    assert solution.answers["P_cw"].text == "645.76 N"
    assert "645.7629" in solution.render()
    with pytest.raises(derive.InputError, match="significant figures"):
        derive.solve("differential-brake", working_figures=0)
