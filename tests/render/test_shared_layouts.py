"""What is laid out once for many variants must not carry one variant's text into another."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from markupsafe import Markup

import derive
from derive._render import moulds

CHANGES = {
    "differential-brake": [
        {},
        {"M": "7 N*m"},
        {"M": "123456 N*m", "L": "2 m"},
        {"M": "symbol"},
        {"c": "90 mm"},
    ],
    "worn-collar": [{}],
    "boom-lift": [{}],
    "v-belt-count": [{}],
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_mould_gives_what_the_template_gives(name, tmp_path):
    problem = derive.load(name)
    for given in CHANGES[name]:
        solution = problem.solve(given)
        for options in ({}, {"brief": True, "paper": "letter"}):
            # With a folder of templates, even an empty one, Jinja sets the whole page.
            first, moulded = solution.render(**options), solution.render(**options)
            assert first == moulded == solution.render(templates=tmp_path, **options)


def test_an_edited_template_that_reads_its_text_still_comes_out_right(monkeypatch):
    monkeypatch.setattr(moulds, "fill_template", lambda *arguments: arguments[-1]["title"].upper())
    titles = [moulds.latex_document({"title": Markup(title)}) for title in ("brake", "clutch")]
    assert titles == ["BRAKE", "CLUTCH"]


def test_each_thread_gets_its_own_numbers():
    brake = derive.load("differential-brake")
    givens = [{"M": f"{100 + 7 * n} N*m", "L": f"{300 + 10 * n} mm"} for n in range(24)]
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(lambda given: brake.solve(given).render(), givens))
    assert all(rf"M = {100 + 7 * n}\," in page for n, page in enumerate(pages))
    assert pages == [brake.solve(given).render() for given in givens]


def test_a_law_brings_its_figure_into_every_document():
    solution = derive.solve("v-belt-law")
    first = solution.render("md")
    assert "[figure-1]: data:image/svg+xml" in first
    assert solution.render("md") == first
