"""TOML as people type it: curly quotes, Greek keys and LaTeX backslashes are read as meant."""

import re
import tomllib
from typing import Any

from derive._budget import OutOfTime, time_limit
from derive._errors import InputError

MOST_NESTING = 40
_LONGEST_WORD = 400
_SECONDS = 10.0

_TOKEN = re.compile(
    r"""
      (?P<kept>  \#[^\n]* | '''.*?'{3,5} | '[^'\n]*' )
    | (?P<basic> "{3}(?:\\.|[^\\])*?"{3,5} | "(?:\\.|[^"\\\n])*" )
    | (?P<long_curly> [“”„]{3}.*?[“”]{3} )
    | (?P<curly> [“”„][^“”„"\n]*[“”"] | "[^“”"\n]*” | [‘’][^‘’'\n]*[‘’'] )
    | (?P<word>  [\w°-]+ )
    | (?P<other> . )
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\$|\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[a-zA-Z]+|.)", re.DOTALL)
# Commands that start like TOML's escapes for a tab or a line end.
_LIKE_AN_ESCAPE = re.compile(r"\\(theta|tau|tanh?|times|text\w*|tfrac|to|nu|neq?|nabla|rho|right\w*|rm)$")
_LOOKALIKES = {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u3000": " ", "\u200b": "", "−": "-", "–": "-"}


class _AsTyped(float):
    """Keeps the trailing zero of 0.30."""

    def __init__(self, text: str) -> None:
        self.text = text.replace("_", "")

    def __repr__(self) -> str:
        return self.text

    def __getnewargs__(self) -> tuple[Any]:
        return (self.text,)


def read_toml(text: str) -> dict[str, Any]:
    try:
        with time_limit(_SECONDS):
            return tomllib.loads(_mended(text), parse_float=_AsTyped)
    except OutOfTime:
        raise InputError("this file takes too long to read", "Look for a quote that is not closed.") from None
    except tomllib.TOMLDecodeError as error:
        fault, _, where = str(error).partition(" (at ")
        lines = text.split("\n")
        number = int(found[1]) if (found := re.match(r"line (\d+)", where)) else len(lines)
        cure = _cure(fault, lines[number - 1])
        raise InputError(
            f"this is not valid TOML ({fault[0].lower()}{fault[1:]})", cure, line=number
        ) from None


def _cure(fault: str, line: str) -> str:
    if "overwrite" in fault or "twice" in fault or "Duplicate" in fault:
        return "This name stands twice; keep one."
    if found := re.match(r"\s*([\w.]+)\s*=\s*([^\"'\[{#\s][^#]*?)\s*(#|$)", line):
        return f'Put text, and a number with its unit, in quotes: {found[1]} = "{found[2][:60]}"'
    return "Check the quotes, commas and brackets on this line; a { ... } table must stay on one line."


def _mended(text: str) -> str:
    pieces, brackets, dots = [], 0, 0
    for token in _TOKEN.finditer(text):
        piece = token[0]
        if token.lastgroup == "basic":
            piece = _with_latex_kept(piece)
        elif token.lastgroup == "long_curly":
            piece = _with_latex_kept(f'"""{piece[3:-3]}"""')
        elif token.lastgroup == "curly":
            piece = _with_latex_kept(f'"{piece[1:-1]}"')
        elif token.lastgroup == "word" and not piece.isascii():
            piece = f'"{piece}"'
        elif token.lastgroup == "other":
            piece = _LOOKALIKES.get(piece, piece)
            brackets += (piece in ("[", "{")) - (piece in ("]", "}"))
            dots = 0 if piece in (",", "\n") else dots + (piece == ".")
        is_long = token.lastgroup == "word" and len(piece) > _LONGEST_WORD
        if is_long or brackets + dots > MOST_NESTING:
            fault = (
                "a number or a key is too long"
                if is_long
                else f"this is nested more than {MOST_NESTING} deep"
            )
            raise InputError(fault, "Shorten it.", line=text.count("\n", 0, token.start()) + 1)
        pieces.append(piece)
    return "".join(pieces)


def _with_latex_kept(string: str) -> str:
    """Double each backslash that starts a LaTeX command, so that "\\beta" is not a backspace."""
    in_maths = False

    def mend(found: re.Match[str]) -> str:
        nonlocal in_maths
        escape = found[0]
        if escape == "$":
            in_maths = not in_maths
            return escape
        if escape[1] in '\\"\n' or re.fullmatch(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[tnr])", escape):
            return escape
        if escape[1] in "tnr" and not in_maths and not _LIKE_AN_ESCAPE.match(escape):
            return escape
        return "\\" + escape

    return _ESCAPE.sub(mend, string)


def line_of(text: str, place: str) -> int | None:
    """The line of the key at `place` (`drum.E.radius`, `part[2].find`), or of the nearest table."""
    lines: dict[str, int] = {}
    counts: dict[str, int] = {}
    table = ""
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*(\[\[?)\s*([\w.\"' -]+?)\s*\]\]?\s*(#|$)", line):
            table = re.sub("[\"']", "", header[2])
            if table.startswith("part."):
                table = table.replace("part", f"part[{counts.get('part', 1)}]", 1)
            if header[1] == "[[":
                counts[table] = counts.get(table, 0) + 1
                table = f"{table}[{counts[table]}]"
            lines.setdefault(table, number)
            lines.setdefault(table.partition(".")[0], number)
        elif key := re.match(r"\s*[\"']?([\w.-]+)[\"']?\s*=", line):
            lines.setdefault(f"{table}.{key[1]}".lstrip("."), number)
    while place and place not in lines:
        place = place[: max(place.rfind("."), place.rfind("["), 0)]
    return lines.get(place)
