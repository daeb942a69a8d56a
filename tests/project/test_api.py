"""The public API, as a program written against it sees it."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from math import exp, radians

import pytest
import sympy

import derive


def test_every_exported_name_loads_and_nothing_else_is_public():
    assert all(getattr(derive, name).__module__.startswith("derive._") for name in derive.__all__)
    assert [name for name in dir(derive) if name not in derive.__all__] == []


def test_importing_loads_no_sympy():
    probe = "import sys, derive; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe]).returncode == 0


def test_an_answer_is_a_number_and_an_expression():
    answer = derive.solve("hitching-post", {"n": 1, "phi": "90°"}).answers["T"]
    assert (answer.unit, answer.si) == ("N", pytest.approx(0.06 * 9.81 * exp(0.7 * radians(450))))
    assert answer.expression.free_symbols == set(sympy.symbols("m g mu n phi"))


def test_the_json_has_the_documented_shape():
    printed = json.loads(json.dumps(derive.solve("differential-brake").to_json()))
    assert printed["problem"] == "differential-brake"
    assert printed["given"]["r"] == {"value": 140, "unit": "mm", "si": pytest.approx(0.14), "text": "140 mm"}
    assert set(printed["answers"]["P_cw"]) == {"value", "unit", "si", "text", "formula"}


def test_one_problem_can_be_solved_from_several_threads():
    brake = derive.load("differential-brake")
    with ThreadPoolExecutor(4) as pool:
        forces = pool.map(lambda n: brake.solve({"M": f"{150 * n} N*m"}).answers["P_cw"].si / n, range(1, 25))
    assert list(forces) == pytest.approx([645.7629188] * 24)


def test_a_check_against_a_solution_lists_what_is_missing():
    report = derive.check_text(r"(a) $P = 646\text{ N}$", derive.solve("differential-brake"))
    assert (report.missing, report.exit_code) == (["P_ccw"], 3)


def test_a_report_is_never_saved_over_its_text(tmp_path):
    text = tmp_path / "work.html"
    text.write_text("$2(3) = 6$")
    with pytest.raises(derive.DeriveError, match="input"):
        derive.check(text).save(text)
    assert text.read_text() == "$2(3) = 6$"


def test_a_key_holds_each_students_solutions():
    sheets = derive.make_key("hitching-post", roster=["A. One", "B. Two"], seed=3).sheets
    assert [(sheet.id, sheet.student) for sheet in sheets] == [("001", "A. One"), ("002", "B. Two")]
    for sheet in sheets:
        m, g, n, phi, mu = (given.si for given in sheet.solutions[0].given.values())
        assert sheet.solutions[0].answers["T"].si == pytest.approx(m * g * exp(mu * (radians(360 * n) + phi)))


def test_a_key_needs_a_problem():
    with pytest.raises(derive.InputError):
        derive.make_key(count=3)
