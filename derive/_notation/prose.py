"""Prose: plain text in which `$...$` holds LaTeX maths and `{name}` stands for a given."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from derive._errors import InputError
from derive._notation.names import read_name
from derive._notation.quantities import quantity_tex
from derive._notation.symbols import GREEK, name_tex
from derive._units.quantity import Quantity

__all__ = ["fill", "placeholders", "plain_text", "quantity_tex", "split_prose"]

# The dollars of "$5 or $6" and of "at $5, find $x$" are money.
_MATHS = re.compile(
    r"\\\$|\$\$((?:[^$\\]++|\\.)+)\$\$|\$(?!\d[^$\\=]*\s\$)((?:[^$\\]++|\\.)+)\$(?!\d)|\\\(((?:\\[^()]|[^\\])+)\\\)",
    re.DOTALL,
)
_PLACEHOLDER = re.compile(r"\{\s*([^\W\d]\w*)\s*\}")
_SIGNS = {
    "circ": "°",
    "cdot": "*",
    "times": "×",
    "le": "≤",
    "leq": "≤",
    "ge": "≥",
    "geq": "≥",
    "ne": "≠",
    "neq": "≠",
    "approx": "≈",
    "to": "→",
    "infty": "∞",
    "sum": "Σ",
    "int": "∫",
    "pm": "±",
    "%": "%",
    **dict.fromkeys((",", ";", " ", "quad", "qquad"), " "),
    **dict.fromkeys(
        ("left", "right", "text", "mathrm", "mathbf", "mathit", "overline", "operatorname", "!"), ""
    ),
}


@lru_cache(maxsize=4096)
def split_prose(prose: str) -> tuple[str, ...]:
    """Text and maths by turns, starting and ending with text."""
    pieces, text, position = [], "", 0
    for match in _MATHS.finditer(prose):
        text += prose[position : match.start()]
        position = match.end()
        if match.lastindex is None:
            text += "$"
        else:
            pieces += [text, match[match.lastindex].strip()]
            text = ""
    return (*pieces, text + prose[position:])


@lru_cache(maxsize=512)
def _ascii_name(written: str) -> str:
    """`{μ}` and `{mu}` are one given. What is no name stays as it is, for the caller to report."""
    with suppress(InputError):
        return read_name(written)
    return written


def placeholders(prose: str) -> list[str]:
    """The names in braces outside maths, each once."""
    found = (name for text in split_prose(prose)[::2] for name in _PLACEHOLDER.findall(text))
    return list(dict.fromkeys(map(_ascii_name, found)))


def fill(prose: str, givens: Mapping[str, Quantity | None]) -> str:
    """Write `{r}` as `$r = 140\\,\\text{mm}$`, or as `$r$` where it has no number."""

    def stated(match: re.Match[str]) -> str:
        name = _ascii_name(match[1])
        if name not in givens:
            return match[0]
        given = givens[name]
        return (
            f"${name_tex(name)}$"
            if given is None
            else f"${name_tex(name)} = {quantity_tex(given, as_typed=True)}$"
        )

    if "{" not in prose:
        return prose
    return "".join(
        f"${piece}$" if index % 2 else _PLACEHOLDER.sub(stated, piece.replace("$", r"\$"))
        for index, piece in enumerate(split_prose(prose))
    )


@lru_cache(maxsize=1024)
def plain_text(prose: str) -> str:
    """For terminals and messages: `$\\mu_k$` as `mu_k`."""
    return "".join(_plain_maths(piece) if i % 2 else piece for i, piece in enumerate(split_prose(prose)))


def _plain_maths(maths: str) -> str:
    maths = re.sub(r"\^\{?\\circ\}?", "°", maths)
    maths = re.sub(r"\\(?:text|mathrm|overline)\{([^{}]*)\}", r"\1", maths.replace(r"\cdot", "*"))
    maths = re.sub(r"_\{([^{}]*)\}", lambda m: "_" + m[1].replace(",", "_").replace("\\", ""), maths)
    group = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
    for _ in range(4):
        maths = re.sub(rf"\\[dt]?frac{group}{group}", lambda m: f"{_grouped(m[1])}/{_grouped(m[2])} ", maths)
        maths = re.sub(rf"\\sqrt{group}", r" sqrt(\1)", maths)
        maths = re.sub(rf"\^{group}", lambda m: "^" + _grouped(m[1]), maths)
    maths = re.sub(r"\\([A-Za-z]+|.)", _plain_command, maths).replace("{", "").replace("}", "")
    return re.sub(r"(?<=[(/*^_]) | (?=[)/*^_,])", "", " ".join(maths.split()))


def _plain_command(match: re.Match[str]) -> str:
    name = match[1]
    return _SIGNS.get(name, f" {name}" if name in GREEK else f" {name} ")


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"-?([\d.]+|\\?[A-Za-z]\w*)", text) else f"({text})"
