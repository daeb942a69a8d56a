import io
import json

from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html
from pypdf import PdfReader
from rich.console import Console

from derive._check.entry import check
from derive._check.output.documents import compose
from derive._check.output.marking import rows_of
from derive._check.output.summary import Unread
from derive._check.output.terminal import show
from derive._render.engine import typeset

ESSAY = r"""\documentclass{article}
\newcommand{\half}{\frac{1}{2}}
\begin{document}
\section*{The force $P$}
Let $a = 4$ be the arm. % a private remark
\begin{align}
b &= \half a \\
  &= 3 \tag{1}
\end{align}
So we find \[ \boxed{c = 2b = 6} \]
\end{document}
"""
HOSTILE = (
    "<script>alert(1)</script> [bold red]x[/] \\input{secret} \\write18{ls} 100% & #1 中\n\n"
    "$x = \\input{secret}$ and $y = 2 \\text{<img src=x onerror=alert(1)>}$\n\n"
    "$z = \\href{javascript:alert(1)}{3}$ $w = 1 \x1b[2J\u202e$ $\\def\\a{\\a} v = \\a$\n"
)


def texts(row):
    return " ".join(run.text for run in row.runs)


def test_each_step_ends_a_row_of_the_writers_text():
    rows = rows_of(check(ESSAY))
    assert rows[0].is_heading and "The force" in texts(rows[0])
    marked = [row for row in rows if row.steps]
    assert [row.steps[0].verdict for row in marked][2:] == ["wrong", "assumed", "carried"]
    assert "be the arm" in texts(marked[1]) and "frac" in texts(marked[1])
    assert "private" not in " ".join(map(texts, rows))


def test_the_page_sets_the_maths_and_needs_nothing_else():
    page = html.fromstring(compose([check(ESSAY)], "html"))
    [row] = page.find_class("has-wrong")
    assert row.find_class("number")[0].text == "8"
    assert page.xpath("//mfrac") and not page.xpath("//code | //script | //link | //*[@src]")


def test_a_notebook_shows_a_fragment():
    cell = {"cell_type": "markdown", "source": ["First\n", "$2 + 2 = 5$"]}
    fragment = check(json.dumps({"cells": [cell]}, indent=1))._repr_html_()
    assert "<html" not in fragment
    assert [mark.text for mark in html.fromstring(fragment).find_class("verdict")] == ["wrong"]


def test_a_strangers_text_is_no_markup_in_a_page():
    page = html.fromstring(compose([check(HOSTILE, name="<i>a</i>"), Unread("<b>", "<script>")], "html"))
    assert not page.xpath("//script | //img | //i | //b | //*[@href] | //*[@onerror]")


def test_a_strangers_text_is_no_command_in_a_pdf():
    source = compose([check(HOSTILE, name="a_b%#.md"), check(ESSAY), Unread("c&d", "\\bye")], "pdf")
    assert not any(command in source for command in (r"\input", r"\write", r"\href", "\\def\\", r"\bye"))
    result = typeset(source)
    words = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(result.pdf)).pages)
    assert "WRONG" in words and "carried" in words
    assert not result.overfull


def test_long_steps_and_paragraphs_stay_on_the_page():
    text = (
        "word " * 3000
        + "\n\n$$x = "
        + " + ".join(map(str, range(150)))
        + "$$\n\n"
        + "y = "
        + "1+" * 200
        + "1"
    )
    assert not typeset(compose([check(text)], "pdf")).overfull


def test_the_terminal_is_coloured_and_cannot_be_steered():
    console = Console(
        file=io.StringIO(), force_terminal=True, color_system="standard", width=80, no_color=False
    )
    show([check(HOSTILE + "\n$[b] = [red]$\n\n$1 + 1 = 3$", name="[red]\x1b]0;x\x07.md")], console)
    out = console.file.getvalue()
    assert "\x1b[1;31mwrong" in out and "[red]" in out
    assert not any(code in out for code in ("\x1b[2J", "\x1b]", "\x07", "\u202e"))


SCRAPS = [
    *"${}&=_^()%#x2 \n",
    "$$",
    r"\\",
    r"\left(",
    r"\right)",
    r"\boxed{",
    r"\frac",
    r"\text{",
    r"\tag{",
    "\n\n",
]


@settings(max_examples=60, deadline=None)
@given(st.lists(st.sampled_from([*SCRAPS, r"\begin{align}", r"\end{align}", "a = 1", "# "]), max_size=25))
def test_any_text_keeps_every_verdict(scraps):
    report = check("$y = 1$\n\n" + "".join(scraps))
    page = html.fromstring(report._repr_html_())
    assert sorted(mark.text for mark in page.find_class("verdict")) == sorted(s.verdict for s in report.steps)
