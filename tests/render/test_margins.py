import io
import random
import re

import pypdf
import sympy

from derive._notation.printer import tex
from derive._render.displays import term_tex, width_of
from derive._render.documents import render, render_pdf
from derive._render.engine import typeset
from derive._steps import Boxed, Converted, Law, Line, Question, Text, WithNumbers, Worked, WorkedPart, chain
from derive._units.reading import read_quantity

SYMBOLS = sympy.symbols("a b W M mu_k theta T_max R_1 m omega")
VALUES = dict(
    zip(
        SYMBOLS,
        map(read_quantity, ["1234.5 N*m", "-0.34 m", "9.81 m/s^2", "1.5e-7 N", "0.3"] * 2),
        strict=True,
    )
)


def some_expression(draw, depth):
    if not depth:
        return draw.choice(SYMBOLS)
    parts = [some_expression(draw, draw.randrange(depth)) for _ in range(draw.randint(2, 4))]
    total = sympy.Add(*parts)
    return draw.choice(
        [
            total,
            sympy.Mul(*parts),
            total / (parts[0] + 1),
            sympy.sqrt(total),
            sympy.exp(total),
            sympy.sin(total) ** 2,
        ]
    )


def test_no_line_passes_the_margin(solution_of, drum):
    draw, steps = random.Random(1), []
    for index in range(60):
        expression = some_expression(draw, 1 + index % 6)
        terms = (
            some_expression(draw, index % 3),
            expression,
            WithNumbers(expression, VALUES, {}),
            VALUES[SYMBOLS[0]],
        )
        line = Line(
            terms, label=draw.choice(["", r"\sum M_B = 0", "a + " * 30 + "b"]), tag=draw.choice(["", "12"])
        )
        steps += [
            *draw.choice([(), (drum,), (drum, Text("So."))]),
            line,
            Boxed(chain(SYMBOLS[0], expression)),
        ]
    steps.append(chain(SYMBOLS[0], sympy.Integer(7) ** 200))
    source = render([solution_of(*steps)], "pdf")
    assert typeset(source).overfull == []
    assert r"\Big/" in source and r"\times" in source


def test_estimated_widths_are_close_to_those_of_tex():
    draw = random.Random(2)
    expressions = [some_expression(draw, 2) for _ in range(40)]
    samples = [*map(tex, expressions), *(term_tex(WithNumbers(e, VALUES, {})) for e in expressions)]
    body = "".join(rf"\sbox0{{$\displaystyle {latex}$}}\typeout{{width \the\wd0}}" for latex in samples)
    log = typeset(
        rf"\documentclass[11pt]{{article}}\usepackage{{lmodern,amsmath}}\begin{{document}}x{body}\end{{document}}"
    ).log
    for latex, points in zip(samples, re.findall(r"^width ([\d.]+)pt", log, re.MULTILINE), strict=True):
        ems = float(points) / 10.95
        assert 0.97 * ems - 0.3 < width_of(latex) < 1.15 * ems + 0.5, latex


def test_a_conversion_shows_a_factor_that_equals_one():
    def factor(old, new):
        return term_tex(Converted(read_quantity(old), read_quantity(new))).partition(r"\frac")[2]

    assert factor("210 deg", "3.6652 rad").startswith(r"{\pi\,\text{rad}}{180^\circ}")
    assert factor("140 mm", "0.14 m").startswith(r"{1\,\text{m}}{1000\,\text{mm}}")
    assert factor("3 ft", "36 in").startswith(r"{12\,\text{in}}{1\,\text{ft}}")
    assert factor("1 in", "25.4 mm").startswith(r"{25.4\,\text{mm}}{1\,\text{in}}")
    assert factor("1 hp", "745.7 W").startswith(r"{745.700\,\text{W}}{1\,\text{hp}}")
    assert factor("6.28 rad/s", "60 rpm").startswith(r"{60\,\text{rpm}}{2\pi\,\text{rad}/\text{s}}")


def test_no_page_ends_between_a_heading_and_its_working_or_before_an_answer(drum):
    a, b = SYMBOLS[:2]
    law = Law("a rule", (drum, Text("Its first words."), chain(a, b)), chain(a, b))
    steps = (law, chain(b, a), Text("Its last words."), chain(a, 2 * b), Boxed(None, "Its answer"))
    pages = []
    for count in range(14, 38, 2):
        parts = (
            WorkedPart("a", "Filler", (Text("So.", "Step"),) * count),
            WorkedPart("b", "Its heading", steps),
        )
        worked = Worked(Question("Title", "", (), None), (), (), (), parts)
        pages += pypdf.PdfReader(io.BytesIO(render_pdf([worked]))).pages[:1]
    first_pages = [page.extract_text() for page in pages]
    for opening, closing in (("Its heading", "Its first words"), ("Its last words", "Its answer")):
        assert {(opening in text, closing in text) for text in first_pages} == {(True, True), (False, False)}
