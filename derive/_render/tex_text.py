"""Anybody's text as ASCII LaTeX that prints it and does nothing else."""

import re
import unicodedata
from functools import lru_cache

from derive._render.vocabulary import UNICODE

_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328\u0331"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvdcckb", strict=True))
_NAMED = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
    "`": "textasciigrave",
    '"': "textquotedbl",
    "°": "textdegree",
    "º": "textordmasculine",
    "ß": "ss",
    "æ": "ae",
    "Æ": "AE",
    "œ": "oe",
    "Œ": "OE",
    "ø": "o",
    "Ø": "O",
    "ł": "l",
    "Ł": "L",
    "ı": "i",
    "đ": "dj",
    "Đ": "DJ",
    "ð": "dh",
    "Ð": "DH",
    "þ": "th",
    "Þ": "TH",
    "ŋ": "ng",
    "Ŋ": "NG",
    "§": "S",
    "…": "dots",
    "•": "textbullet",
    "£": "pounds",
    "€": "texteuro",
    "©": "copyright",
    "®": "textregistered",
    "«": "guillemotleft",
    "»": "guillemotright",
    "„": "quotedblbase",
    "‚": "quotesinglbase",
    "†": "dag",
    "¡": "textexclamdown",
    "¿": "textquestiondown",
    "‰": "textperthousand",
    "ª": "textordfeminine",
    "½": "textonehalf",
    "¼": "textonequarter",
    "¾": "textthreequarters",
    "⌀": "O",
    "√": "textsurd",
}
_CHARACTERS = {
    **{character: rf"\ensuremath{{{maths}}}" for character, maths in UNICODE.items()},
    **{character: f"\\{name}{{}}" for character, name in _NAMED.items()},
    **{character: "\\" + character for character in "#$%&_{}"},
    "‘": "{`}",
    "’": "'",
    "ʼ": "'",
    "ʻ": "{`}",
    "“": "{``}",
    "”": "''",
    "–": "--",
    "—": "---",
    "‐": "-",
    "‑": "-",
    "\u00a0": "~",
    "\u202f": r"\,",
    "\u2009": r"\,",
    "⁄": "/",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_SPECIAL = re.compile(r"[^A-Za-z0-9 .,;:!?()'+=/@-]")
_QUOTED = re.compile(r'(?<![\w.])"(\S(?:[^"]*\S)?)"')
_LONG_WORD = re.compile(r"\S{25,}")
_LONGEST_RUN = 8


@lru_cache(maxsize=4096)
def escape_tex(text: str) -> str:
    """A character that the fonts lack prints as its code, such as [U+4E2D]."""
    text = _QUOTED.sub(r"“\1”", unicodedata.normalize("NFC", text))
    text = re.sub(r"[ \t-\r]+", " ", text)
    pieces, position = [], 0
    for word in _LONG_WORD.finditer(text):
        runs = re.findall(f".{{1,{_LONGEST_RUN}}}", word[0])
        pieces += [_escaped(text[position : word.start()]), r"\allowbreak{}".join(map(_escaped, runs))]
        position = word.end()
    return "".join(pieces) + _escaped(text[position:])


def unsettable(text: str) -> str:
    """The characters in it that the PDF's fonts cannot set."""
    special = _SPECIAL.findall(unicodedata.normalize("NFC", text))
    return "".join(dict.fromkeys(character for character in special if _character_tex(character) is None))


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda match: _set_or_code(match[0]), text)


def _set_or_code(character: str) -> str:
    latex = _character_tex(character)
    return rf"{{[}}U+{ord(character):04X}{{]}}\allowbreak{{}}" if latex is None else latex


@lru_cache(maxsize=1024)
def _character_tex(character: str) -> str | None:
    if not _SPECIAL.match(character):
        return character
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    if character.isspace():
        return " "
    if unicodedata.category(character) in ("Cc", "Cf"):
        return ""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if marks:
        return _accented(letter, marks)
    if (spelt := unicodedata.normalize("NFKC", character)) == character:
        return None
    pieces = [_character_tex(piece) for piece in spelt]
    return None if None in pieces else "".join(filter(None, pieces))


def _accented(letter: str, marks: list[str]) -> str | None:
    if not (letter.isascii() and letter.isalpha() and all(mark in _ACCENTS for mark in marks)):
        return None
    # What hangs below goes on last: TeX can put an accent only over a single character.
    for mark in sorted(marks, key=lambda mark: _ACCENTS[mark] in "dckb"):
        dotless = letter == "i" and _ACCENTS[mark] not in "dckb"
        letter = "\\" + _ACCENTS[mark] + (r"{\i}" if dotless else f"{{{letter}}}")
    return letter
