"""Finding the maths in a document, splitting it into steps, and parsing each side."""

import json
import math

import pytest

from derive._check import tree
from derive._check.checking import check_file, check_text
from derive._check.judging.readings import value_in_si
from derive._check.reading.sides import read_sides
from derive._check.reading.statements import chains
from derive._check.reading.usage import Usage
from derive._errors import InputError

VALUES = {"P": 2.0, "R": 5.0, "R_1": 3.0, "R_2": 7.0, "mu_k": 0.25, "N": 11.0, "alpha": 0.4, "δ x": 0.1}
VALUES |= {"E": 13.0, "I": 17.0, "gamma": 19.0, "e": 23.0, "T_max": 29.0, "k": 6.0, "x": 1.5}


def right_side(text):
    (chain,) = chains(text, "text.md")
    usage = Usage()
    usage.learn(chain.sides)
    return read_sides(chain, usage, is_directed=False)[-1].node


def found(text, name="text.md"):
    return [(step.line, step.source) for step in check_text(text, name).steps]


@pytest.mark.parametrize(
    ("maths", "expected"),
    [
        ("P(R_1+R_2)", 20),
        ("2(333)(150)", 99900),
        (r"\mu_kN", 2.75),
        (r"\frac12", 0.5),
        ("R^2_1", 9),
        ("12{,}000", 12000),
        (r"12\,000", 12000),
        ("0{,}25", 0.25),
        (r"cos \alpha", math.cos(0.4)),
        (r"\sin^{-1} 0.5", math.pi / 6),
        (r"\sin^2\alpha", math.sin(0.4) ** 2),
        (r"\sin 2\alpha", math.sin(0.8)),
        (r"\sin\alpha\,\delta x", math.sin(0.4) * 0.1),
        (r"E I \gamma", 13 * 17 * 19),
        (r"T_{max} + T_{\max} + T_\text{max}", 87),
        (r"e^{\mu_k\alpha}", math.exp(0.1)),
        (r"P/2\pi R", 2 / (10 * math.pi)),
        (r"\sqrt[3]{27}", 3),
        (r"1.2 \times 10^{-3}", 0.0012),
        (r"\underbrace{2 + 3}_{=5} P", 10),
        (r"\left|R_1 - R_2\right|", 4),
        (r"36^\circ 30'", math.radians(36.5)),
        (r"2\ \text{kN}\cdot\text{mm}", 2),
        (r"3\,\mathrm{kN/m^2}", 3000),
        ("150 mm", 0.15),
        (r"1\tfrac12\text{ in.}", 0.0381),
        (r"\SI{5}{\kilo\newton\metre}", 5000),
        (r"75\%", 0.75),
    ],
)
def test_latex(maths, expected):
    assert value_in_si(right_side(f"$y = {maths}$"), VALUES) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("maths", "expected"),
    [
        ("P*(R1 + R2)", 20),
        ("μₖ·P·R₁²", 4.5),
        ("mu_k*sqrt(R**2 - R_1^2)", 1),
        ("1/2 k x^2", 6.75),
        ("exp(muk*alpha)", math.exp(0.1)),
        ("½ P × 10⁻³", 0.001),
        ("3 x 4 kN", 12000),
        ("Tmax − 4", 25),
        ("P sin 30 deg", 1),
        ("√16 N·m", 4),
    ],
)
def test_plain_text(maths, expected):
    assert value_in_si(right_side(f"y = {maths}"), VALUES) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("maths", "names"),
    [
        (r"(\mu_k)_{\text{belt/wood}}", ["mu_k_belt/wood"]),
        (r"\delta y_C + \Delta N + dT", ["δ y_C", "Δ N", "d T"]),
        ("BD + r + R", ["BD", "r", "R"]),
        ("P + PR", ["P", "R"]),
    ],
)
def test_single_symbols(maths, names):
    assert list(tree.symbols(right_side(f"$y = {maths}$"))) == names


@pytest.mark.parametrize(
    "wrapped",
    [
        "$a = 1$",
        "$$a = 1$$",
        r"\(a = 1\)",
        r"\[a = 1.\]",
        r"\begin{equation} a = 1 \label{eq:a} \tag{3} \end{equation}",
        r"\begin{align*} a &= 1 \nonumber \\ \end{align*}",
        r"$\boxed{a = 1} \blacktriangleleft$",
        r"$\uparrow + \sum M_A = 0: \quad a = 1 \quad (2)$",
        "- Here we have **a = 1**, as expected.",
        "| a = 1 | given |",
        "![a drawing](x.png?w=3) $a$ = 1",
        r"\newcommand{\one}{1} $a = \one$",
    ],
)
def test_delimiters_and_decorations(wrapped):
    (step,) = check_text(wrapped).steps
    assert step.verdict == "assumed" and step.source in ("a = 1", r"a = \one")


def test_splitting():
    text = "$$a = b = c \\Rightarrow d = 1 \\quad f = 2 \\text{ or } h = 3$$\n$$k = 4\n+ 5$$\n$$= 9$$"
    sources = ["a = b", "b = c", "d = 1", "f = 2", "h = 3"]
    assert found(text) == [*((1, source) for source in sources), (2, "k = 4 + 5"), (4, "4 + 5 = 9")]


def test_tex_hides_its_preamble_comments_and_drawings():
    text = "\\usepackage[a=1]{b}\n\\begin{document}\n% $c = 2$\n"
    text += "\\begin{tikzpicture}[x=1cm]\\end{tikzpicture}\n$d = 3$"
    assert found(text, "a.tex") == [(5, "d = 3")]


def test_an_open_bracket_is_unchecked_with_its_column():
    (step,) = check_text(r"T_1 (1+\mu").steps
    assert step.verdict == "unchecked" and "column 5" in step.message


def test_an_unknown_command_is_not_dropped():
    (step,) = check_text(r"$a = 2 \oplus 3$").steps
    assert step.verdict == "unchecked" and r"\oplus" in step.message


def test_a_notebook_gives_the_lines_of_its_file():
    cells = [
        {"cell_type": "code", "metadata": {}, "source": ["b = 7\n", "c = 8"]},
        {"cell_type": "markdown", "metadata": {}, "source": ["Some words.\n", "$a = 1$\n", "$2a = 3$"]},
    ]
    text = json.dumps({"cells": cells}, indent=1)
    lines = text.split("\n")
    assert [source in lines[line - 1] for line, source in found(text, "a.ipynb")] == [True, True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, ending):
    path = tmp_path / "work.txt"
    path.write_bytes(ending.join(["µ = 0.5", "sin 30° = µ", "2 × 3² = 19"]).encode(encoding))
    assert [(step.line, step.verdict) for step in check_file(path).steps] == [
        (1, "assumed"),
        (2, "ok"),
        (3, "wrong"),
    ]


@pytest.mark.parametrize(
    "text", ["", "Only words, and $x$.", "x = 1\n" * 400_000], ids=["empty", "prose", "huge"]
)
def test_no_maths_or_too_much_is_refused(text):
    with pytest.raises(InputError, match=r"work\.md"):
        check_text(text, "work.md")


@pytest.mark.parametrize("pair", [("(", ")"), (r"\sqrt{", "}"), (r"\frac{1}{", "}")])
def test_nesting(pair):
    def verdict(depth):
        return check_text(f"${pair[0] * depth}1{pair[1] * depth} = 1$").steps[0].verdict

    assert (verdict(40), verdict(41)) == ("ok", "unchecked")


def test_a_macro_without_end():
    (step,) = check_text(r"\newcommand{\a}{\a\a} $\a = 1$").steps
    assert step.verdict == "unchecked"
