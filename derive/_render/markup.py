"""Text, prose and maths as markup of each format. Nothing reaches a template unescaped but through here."""

import html
import re
from collections.abc import Callable
from functools import lru_cache

from markupsafe import Markup

from derive._notation.prose import split_prose
from derive._render.breaking import rows_of
from derive._render.displays import shrunk, width_of
from derive._render.mathml import mathml
from derive._render.maths import NotMaths, read_maths, write_maths
from derive._render.tex_text import escape_tex

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]{}#|~$]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]")
# A browser would start a line with the comma after a formula.
_PUNCTUATED = re.compile(r"<math\b(?:(?!</math>).)*</math>[.,;:?)]+")
_AFTER_A_WORD = re.compile(r"[a-z]{3} $")
_LONGEST_INLINE = 18.0  # ems
_TIED = 5  # characters; a lone letter stays on the line of the word before it


def escape_markdown(text: str) -> str:
    return html.escape(_MARKDOWN_SPECIAL.sub(r"\\\g<0>", re.sub(r"\s+", " ", text)), quote=False)


ESCAPES: dict[str, Callable[[str], str]] = {"tex": escape_tex, "md": escape_markdown, "html": html.escape}


def markdown_words(words: str) -> str:
    """The inside of a \\text, safe also where the reader of the Markdown knows no maths."""
    return re.sub(r"[#$%&_{}]", r"\\\g<0>", re.sub(r"[\\`<>\[\]^~*]", " ", words))


@lru_cache(maxsize=4096)
def maths_markup(latex: str, language: str) -> str:
    """Inline maths. What is not in the vocabulary is shown as it was typed."""
    if language == "html" and width_of(latex) <= _LONGEST_INLINE:
        return mathml(latex)
    try:
        nodes = read_maths(latex)
    except NotMaths:
        return ESCAPES[language](latex)
    if not nodes:
        return ""
    if language == "md":
        return "$" + re.sub(r"\\ $", r"\\,", write_maths(nodes, markdown_words)) + "$"
    # A line may end between the pieces.
    pieces = rows_of(nodes, _LONGEST_INLINE, _LONGEST_INLINE, times=False)
    if language == "html":
        return " ".join(mathml(write_maths(piece, markdown_words)) for piece in pieces)
    return " ".join(f"${shrunk(write_maths(piece), _LONGEST_INLINE)}$" for piece in pieces)


@lru_cache(maxsize=1024)
def _escaped(text: str, language: str) -> str:
    """The words between a statement's numbers are the same in every variant."""
    return ESCAPES[language](text)


@lru_cache(maxsize=4096)
def prose_markup(prose: str, language: str) -> Markup:
    pieces = split_prose(prose)
    markup = _escaped(pieces[0], language)
    for maths, text in zip(pieces[1::2], pieces[2::2], strict=True):
        piece = maths_markup(maths, language)
        if len(piece) <= _TIED and language == "tex" and _AFTER_A_WORD.search(markup[-4:]):
            markup = markup[:-1] + "~"
        # Two dollars that touch would open a display.
        markup += " " + piece if piece.startswith("$") and markup.endswith("$") else piece
        markup += _escaped(text, language)
    return Markup(
        _PUNCTUATED.sub(r'<span style="white-space: nowrap">\g<0></span>', markup)
        if language == "html"
        else markup
    )
