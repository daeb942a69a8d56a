"""Scraps of anybody's TeX or Markdown, less the layout. The renderer's whitelist still has the last word."""

import re

from derive._check.reading.macros import Macro, Unreadable, atoms
from derive._notation.names import GREEK
from derive._render.maths import NotMaths, read_maths

_LETTERS = {name: letter for letter, name in GREEK.items()}
_SIGNS = {"Rightarrow": "⇒", "cdot": "·", "times": "×", "circ": "°", "item": "• ", "ldots": "...", "to": "→"}
_WITH_ARGUMENT = r"array|alignat\*?|minipage|tabular|steps|beside"
_ENVIRONMENT = rf"\\begin\{{(?:{_WITH_ARGUMENT})\}}(?:\[\w\])?\{{[^{{}}]*\}}|\\(?:begin|end)\{{[^{{}}]*\}}"
_LAYOUT = re.compile(
    rf"{_ENVIRONMENT}|\\label\{{[^{{}}]*\}}|\\\\(?:\*|\[[^\]]{{0,12}}\])?|(?<!\\)&"
    r"|\\(?:nonumber|notag|hline|hfill|displaybreak|qed|checkmark|blacktriangleleft|(?:left|right)\.)(?![A-Za-z])"
)
_RENAMED = {
    **dict.fromkeys(("underbrace", "cancel", "fbox", "mathsf", "mathbb", "smash", "ensuremath"), ""),
    **dict.fromkeys(("intertext", "shortintertext", "emph", "textsf", "texttt"), r"\text"),
}
_LENGTHS = r"\\(?:[nN]eedspace|addvspace|rule|color|textcolor|resizebox|pagestyle|thispagestyle)\*?\{[^{}]*\}"
_NEEDS_BRACE = frozenset({r"\begin", r"\end", r"\tag", r"\label", r"\left", r"\right"})
_SPACES = re.compile(r"^(?:[\s~]|\\q?quad\b|\\[,;:])+|(?:\\q?quad|\\[,;:]|[\s~]){1,40}$")


def maths_of(scrap: str, macros: dict[str, Macro]) -> str:
    """It may have been cut out of a box, a bracket or an alignment."""
    try:
        scrap = " ".join(_expanded(scrap, macros).split())
    except Unreadable:
        return scrap
    scrap = _LAYOUT.sub(" ", scrap)
    scrap = re.sub(r"\\([A-Za-z]+)", lambda command: _RENAMED.get(command[1], command[0]), scrap)
    scrap = _balanced(re.sub(r"(?:\\boxed|\\math[a-z]+)\s*\{\s*$", "", scrap))
    scrap = _SPACES.sub("", scrap)
    scrap = re.sub(r"\\tag\*?\{([^{}]*)\}", r"\\quad\\text{(\1)}", scrap)
    try:
        return scrap if read_maths(scrap) else ""
    except NotMaths:
        return re.sub(r"\\(?:left|right)(?![A-Za-z])", "", scrap)


def _expanded(scrap: str, macros: dict[str, Macro]) -> str:
    texts = [atom.text for atom in reversed(atoms(scrap, 0, len(scrap), macros))]
    texts = ["~" if text[0] == "\\" and text[1:].isspace() else text for text in texts]
    return "".join(f"{text} " if text[1:].isalpha() and text not in _NEEDS_BRACE else text for text in texts)


def _balanced(scrap: str) -> str:
    depth, kept = 0, []
    for token in re.findall(r"\\.|.", scrap):
        if token != "}" or depth:
            depth += (token == "{") - (token == "}")
            kept.append(token)
    return "".join(kept) + "}" * depth


def is_heading(paragraph: str) -> bool:
    return bool(re.match(r"\s*(?:#+ |\\(?:sub)*section)", paragraph))


def words_of(prose: str) -> str:
    prose = re.sub(rf"{_ENVIRONMENT}|{_LENGTHS}|^\s*#+ |\*\*|`+|\\\\(?:\[[^\]]{{0,12}}\])?", " ", prose)
    prose = re.sub(r"(?<![\w*])\*(\w[^*\n]{0,80})\*", r"\1", prose)
    prose = re.sub(r"\\(?:([A-Za-z]+)\*?(?:\[([^\]]{0,12})\])?|(.))|[{}~]", _said, prose)
    return re.sub(r" (?=[.,;:](?: |$))", "", re.sub(r"\s+", " ", prose))


def _said(found: re.Match[str]) -> str:
    name, label, sign = found.groups()
    if name:
        return f"{label} " if label and name == "item" else _LETTERS.get(name) or _SIGNS.get(name, "")
    return sign if sign and sign in "%&$#_{}*" else " " if sign or found[0] == "~" else ""
