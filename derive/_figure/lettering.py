"""Sets a label's LaTeX in Latin Modern: its size for placing it, and its outlines for SVG."""

import json
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.S)
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_FRACTION = re.compile(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}")
_ONE_FACTOR = re.compile(rf"(?:[\d.]+|\\[A-Za-z]+|[A-Za-z])(?:[_^](?:\w|\\[A-Za-z]+|{_GROUP}))*")
_UPRIGHT = {r"\text", r"\textrm", r"\mathrm", r"\operatorname", r"\mbox"}
_SILENT = {r"\left", r"\right", r"\mathit", r"\mathbf", r"\bar", r"\hat", r"\textstyle", r"\!", "$"}
_SPACES = {r"\,": 0.17, r"\:": 0.22, r"\;": 0.28, "\\ ": 0.33, "~": 0.33, r"\quad": 1.0}
_ALIASES = {r"\leq": r"\le", r"\geq": r"\ge", r"\%": "%", r"\&": "&", r"\rightarrow": r"\to"}
_OPERATORS = dict.fromkeys(["+", "-", r"\cdot", r"\times", r"\pm"], 0.22)
_RELATIONS = dict.fromkeys(["=", "<", ">", r"\le", r"\ge", r"\approx", r"\to", r"\propto"], 0.28)


class Glyph(NamedTuple):
    outline: str  # an SVG path, with y upward
    at: complex
    scale: float


class Lettering(NamedTuple):
    """Sizes are in points, from the left end of the baseline."""

    width: float = 0.0
    height: float = 0.0
    depth: float = 0.0
    glyphs: tuple[Glyph, ...] = ()
    overhang: float = 0.0  # the slant of its last letter, under which a subscript tucks

    def then(self, other: "Lettering", right: float = 0.0, up: float = 0.0) -> "Lettering":
        shift = complex(self.width + right, up)
        return Lettering(
            max(self.width, shift.real + other.width),
            max(self.height, other.height + up),
            max(self.depth, other.depth - up),
            (*self.glyphs, *(Glyph(g.outline, g.at + shift, g.scale) for g in other.glyphs)),
            other.overhang,
        )


@lru_cache(maxsize=1024)
def in_line(tex: str) -> str:
    """With fractions written as a/b, since stacked ones are too small to read in a figure."""

    def slashed(match: re.Match[str]) -> str:
        above, below = (in_line(part.strip()) for part in match.groups())
        above = f"({above})" if re.search(r".[-+]", above) else above
        below = below if _ONE_FACTOR.fullmatch(below) else f"({below})"
        after_factor = re.search(r"[\w})]\s*$", tex[: match.start()])
        before_factor = re.match(r"\s*[\w\\(^]", tex[match.end() :])
        return f"({above}/{below})" if after_factor or before_factor else f"{above}/{below}"

    tex = re.sub(r"\\(left|right)(?=[()\[\]|])", "", tex).replace(r"(\,", "(")
    return _FRACTION.sub(slashed, tex)


@lru_cache(maxsize=1024)
def typeset(tex: str) -> Lettering:
    return _row(_TOKEN.findall(tex)[::-1], 10, "")


def _row(tokens: list[str], size: int, mode: str) -> Lettering:
    """Takes tokens off the end of the list, up to the closing brace. `mode` is the upright command."""
    row, previous, scripts_at = Lettering(), "(", 0.0
    while tokens and (token := tokens.pop()) != "}":
        token = _ALIASES.get(token, token)
        if token in _SILENT or (token.isspace() and not mode.startswith(r"\text")):
            continue
        if token in ("_", "^", "'"):
            script = _atom(r"\prime" if token == "'" or not tokens else _next(tokens), tokens, 7, mode)
            back = -row.overhang if token == "_" else 0.0
            if previous in ("_", "^") and token != "'":  # both scripts start together
                back = scripts_at - row.width
            scripts_at = row.width + back
            row = row.then(
                script._replace(width=script.width + 0.5), back, size * (-0.15 if token == "_" else 0.36)
            )
        else:
            binary = token in _OPERATORS and previous != "(" and previous not in _RELATIONS
            space = (
                (_OPERATORS[token] if binary else _RELATIONS.get(token, 0.0)) * 10 * (size == 10 and not mode)
            )
            atom = _atom(token, tokens, size, mode)
            row = row.then(atom._replace(width=atom.width + space), space)
        previous = token
    return row


def _next(tokens: list[str]) -> str:
    while len(tokens) > 1 and tokens[-1].isspace():
        tokens.pop()
    return tokens.pop()


def _atom(token: str, tokens: list[str], size: int, mode: str) -> Lettering:
    if token == "{":
        return _row(tokens, size, mode)
    if token in _UPRIGHT and tokens:
        return _atom(_next(tokens), tokens, size, token)
    if token in (r"\sqrt", r"\overline") and tokens:
        inside = _atom(_next(tokens), tokens, size, mode)
        top = max(inside.height + 1.3, 0.75 * size)
        sign = _atom(r"\surd", tokens, size, "") if token == r"\sqrt" else Lettering()
        rule = Lettering(height=0.4, glyphs=(Glyph(f"M0 0h{inside.width:.1f}v.4H0Z", 0j, 1),))
        return Lettering().then(sign, up=top).then(rule, up=top).then(inside)
    if token in _SPACES or token.isspace():
        return Lettering(_SPACES.get(token, 0.33) * size)
    for face in ("roman", "italic", "symbol") if mode else ("italic", "symbol", "roman"):
        if found := _fonts()[f"{face}{size}"].get(token):
            width, slant, height, depth = (measure * size / 1000 for measure in found[:4])
            slant *= face == "italic"
            return Lettering(width + slant, height, depth, (Glyph(found[4], 0j, size / 1000),), slant)
    if token[1:].isalpha():  # \sin, \max and their like
        name = _row(list(token[:0:-1]), size, r"\mathrm")
        return Lettering(1.7 * (size == 10)).then(name).then(Lettering(1.7 * (size == 10)))
    return _atom("?", tokens, size, mode)


@cache
def _fonts() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("glyphs.json").read_bytes())
