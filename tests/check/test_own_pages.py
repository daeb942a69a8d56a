"""Every solution that the product prints passes its own check."""

import re

import pytest

from derive._check.checking import check_text
from derive._problem.catalogue import entries
from derive._problem.loading import load_problem
from derive._render.documents import render
from derive._render.options import Options
from derive._solve.derivation import Derivation
from derive._variants.key import make_key

IDS = [entry.id for entry in entries()]


def faults(page, name):
    return [
        step for step in check_text(page, name).steps if step.verdict in ("wrong", "carried", "unchecked")
    ]


@pytest.mark.parametrize("problem", IDS)
def test_the_tex_page(problem):
    page = render([Derivation(load_problem(problem)).solve().worked], "tex", Options())
    assert faults(page, "page.tex") == []


@pytest.mark.parametrize(
    ("problem", "suffix"),
    [
        ("differential-brake", "md"),
        ("three-pulleys", "tex"),
        ("chair-pivot", "md"),
        ("crank-cylinder", "tex"),
    ],
)
def test_a_brief_page_with_other_givens(problem, suffix):
    (sheet,) = make_key(problem, count=1, seed=3).sheets
    page = render([sheet.variants[0].solution.worked], suffix, Options(brief=True))
    assert faults(page, f"page.{suffix}") == []


def test_a_spoilt_page_does_not_pass():
    page = render([Derivation(load_problem("differential-brake")).solve().worked], "tex", Options())
    spoilt, count = re.subn(r"= 646\b", "= 664", page)
    assert count == 1
    assert [step.verdict for step in faults(spoilt, "page.tex")] == ["wrong"]
