"""How one problem uses its letters, which settles what `BD`, `dT` and `981N` mean in it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from derive._check.reading.tokens import Token
from derive._units.reading import known_unit

_POINTS = frozenset("ABCDEGHOJK")
_SYSTEMS = {"kg": "si", "N": "si", "kN": "si", "lb": "us", "lbs": "us", "kip": "us", "kips": "us"}
_ONE_NAME = re.compile(r"[A-Za-z](?:max|min|tot|total|net|req|avg|eff|in|out)")


@dataclass
class Usage:
    alone: set[str] = field(default_factory=set)  # letters that stand as symbols by themselves
    subjects: set[str] = field(default_factory=set)  # runs of letters that make up a whole left side
    functions: dict[str, str] = field(default_factory=dict)  # those the text defines, with their variable
    energies: dict[str, str] = field(default_factory=dict)  # likewise, though written with no brackets
    systems: set[str] = field(default_factory=set)  # of the units of force and mass

    def learn(self, sides: Iterable[Sequence[Token]]) -> None:
        for index, side in enumerate(sides):
            if index == 0 and len(side) == 1 and side[0].kind == "letters":
                self.subjects.add(side[0].text)
            self._scan(side)

    def _scan(self, tokens: Sequence[Token]) -> None:
        in_unit = False
        for index, token in enumerate(tokens):
            before = tokens[index - 1] if index else None
            after = tokens[index + 1] if index + 1 < len(tokens) else None
            if token.kind != "letters":
                in_unit &= token.text in ("*", "/", "-", ".")
                if token.kind != "sub":
                    for part in token.parts:
                        self._scan(part)
                continue
            is_upright = token.style in ("text", "upright")
            follows_number = before is not None and before.kind in ("number", "fraction", "root", "super")
            in_unit = known_unit(token.text) is not None and (in_unit or follows_number or is_upright)
            if in_unit and token.text in _SYSTEMS:
                self.systems.add(_SYSTEMS[token.text])
            if in_unit or (after and after.kind == "sub"):
                continue
            is_differential = token.text == "d" and after and after.kind in ("letters", "greek")
            if token.text.startswith("mg"):
                self.alone |= {"m", "g"}
            elif re.fullmatch("m[abcdfhklrvxLR]", token.text) and not (is_upright or known_unit(token.text)):
                self.alone.add("m")  # after mv, 3m may be three masses
            elif len(token.text) == 1 and not is_differential:
                self.alone.add(token.text)

    def is_one_symbol(self, run: Token) -> bool:
        """Whether a run of letters names one thing, such as the segment BD, and is not a product."""
        text = run.text
        if len(text) == 1 or run.style == "text":
            return True
        if len(set(text)) == len(text) <= 3 and set(text) <= _POINTS:
            return True  # even where the forces at its ends are named B and D
        seen = [letter in self.alone for letter in text]
        if all(seen) or text.startswith("mg"):
            return False
        if text.isupper() and len(text) <= 3:
            is_force_first = text[0] in "FNPTW"
            is_subject = text in self.subjects and not (is_force_first and any(seen))
            return is_subject or not (any(seen) or is_force_first)
        if run.style == "tex":
            return len(text) > 3 and text[1:].islower() and sum(seen) < 2 and bool(re.search("[aeiou]", text))
        if text in self.subjects or _ONE_NAME.fullmatch(text) or len(text) > 3:
            return True
        return (text[0].isupper() and not seen[-1]) or (not any(seen) and text[0] != "d")
