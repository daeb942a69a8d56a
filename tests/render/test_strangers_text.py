import io
import random
import re

import lxml.html
import pypdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive._render import vocabulary
from derive._render.documents import render
from derive._render.engine import typeset
from derive._render.markup import prose_markup
from derive._render.maths import NotMaths, read_maths, write_maths
from derive._render.tex_text import unsettable
from derive._steps import Boxed, Text

PIECES = [
    *"$$$${}{}^_%&#~\\[]()<>\"'`*|aex12.,+-= \n\0μ°−é中",
    *(
        r"\input{a}",
        "^^5cinput",
        r"\frac",
        r"\left(",
        r"\right)",
        r"\text{",
        r"\sqrt[",
        r"\sqrt",
        r"\\",
        r"\big",
    ),
    *("<script>alert(1)</script>", "<img src=x onerror=y>", "](javascript:x)", r"\href{javascript:x}{y}"),
    *(
        r"$\text{<script>}$",
        r"$\text{&#60;b&#62;}$",
        r"\end{document}",
        r"\(",
        r"\)",
        r"\,",
        r"\boxed",
        r"\hat",
    ),
]
strangers_prose = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
KNOWN = sorted(
    {
        *vocabulary.ORDINARY,
        *vocabulary.BINARY,
        *vocabulary.RELATIONS,
        *vocabulary.FUNCTIONS,
        *vocabulary.LARGE,
    }
    | {
        *vocabulary.OPENING,
        *vocabulary.CLOSING,
        *vocabulary.SPACES,
        *vocabulary.UNICODE,
        *vocabulary.SYNONYMS,
    }
    | {*vocabulary.ARGUMENTS, *vocabulary.TEXTS}
)


def text_of(source):
    result = typeset(source)
    assert result.overfull == [] and "Missing character" not in result.log
    return "".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(result.pdf)).pages)


def test_any_prose_compiles(solution_of):
    draw = random.Random(0)
    texts = ["".join(draw.choices(PIECES, k=draw.randint(1, 12))) for _ in range(300)]
    texts += [
        "$" + " ".join(draw.choices(KNOWN + PIECES[4:], k=draw.randint(1, 5))) + "$" for _ in range(600)
    ]
    texts += [f"$a {token}{{b}}{{c}}$ and {token}" for token in KNOWN]
    texts += ["x" * 400, "$" + "a+" * 200 + "b$", "$" + "{" * 500 + "}" * 500 + "$", "$" + "1" * 300 + "$"]
    steps = [step for text in texts for step in (Text(text, text[:30]), Boxed(None, text))]
    headed = [solution_of(prose=text) for text in texts[:20] + texts[300:320] + texts[-4:]]
    assert "The end" in text_of(render([*headed, solution_of(*steps, Text("The end"))], "pdf"))


def test_every_character_is_set_or_reported(solution_of):
    characters = [chr(code) for code in (*range(0x250), *range(0x370, 0x400), *range(0x1E00, 0x2300))]
    settable = " ".join(character for character in characters if not unsettable(character))
    assert "U+" not in text_of(render([solution_of(Text(settable))], "pdf"))
    assert unsettable("Zoë Łukasz Nguyễn İpek Ștefan μ ° −") == ""
    assert unsettable("Li 李") == "李"


def test_text_stays_text_in_a_pdf(solution_of):
    text = text_of(render([solution_of(Text(r"R&D_1 50% #2 \input{a} $\input{b}$"))], "pdf"))
    assert r"R&D_1 50% #2 \input{a} \input{b}" in text


@settings(max_examples=300, deadline=None)
@given(strangers_prose, st.booleans())
def test_no_markup_gets_into_html_or_markdown(prose, as_maths):
    prose = f"${prose}$" if as_maths else prose
    root = lxml.html.fragment_fromstring(prose_markup(prose, "html").replace("\0", ""), create_parent="div")
    for element in root.iterdescendants():
        assert element.tag == "code" or re.fullmatch(r"m(?!eta|arquee)[a-z]+", element.tag)
        assert not any(name.startswith(("on", "href", "src", "style")) for name in element.attrib)
    assert not re.search(r"<[A-Za-z/!?]|(?<!\\)\]\(", prose_markup(prose, "md"))


@pytest.mark.parametrize(
    "latex", [r"\input{a}", "a^^5c", "{a", "a}", r"\left(a", r"\frac{a}", r"a\\b", r"\def\a{}"]
)
def test_what_is_not_plain_maths_is_refused(latex):
    with pytest.raises(NotMaths):
        read_maths(latex)


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("μₖ≤0.3", r"\mu_k \le 0.3"),
        ("30°", r"30^\circ"),
        ("x⁻¹", "x^{-1}"),
        ("50%", r"50\%"),
        (r"\frac12", r"\frac{1}{2}"),
    ],
)
def test_maths_as_people_type_it(typed, latex):
    assert write_maths(read_maths(typed)) == latex
