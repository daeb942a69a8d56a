"""latex2sympy2 as a second reader, for what ours does not know. It may confirm a step, never fault one."""

import re
from itertools import accumulate
from typing import Any

from derive._budget import OutOfTime, time_limit
from derive._check.judging.sampling import drawn

_PIECE = re.compile(r"(?P<command>\\[A-Za-z]+)|(?P<number>\d+\.?\d*)|(?P<symbol>[A-Za-z](?:_\{\w+\}|_\w)?)")
_LONGEST, _DEEPEST, _MOST_POWERS, _LARGEST = 300, 6, 3, 1e6
_WORTH_TRYING = re.compile(r"\\(?:[dt]?binom|max|min|gcd|lcm|det|Gamma|coth|sech|csch)\b|!")
_SECONDS = 5


def confirms(left: str, right: str) -> bool:
    """Whether the two sides are equal whatever their symbols are."""
    text = f"{left} - ({right})"
    depths = accumulate((c in "({[") - (c in ")}]") for c in text)
    if len(text) > _LONGEST or max(depths) > _DEEPEST or text.count("^") + text.count("!") > _MOST_POWERS:
        return False
    if not _WORTH_TRYING.search(text):
        return False
    from latex2sympy2_extended import latex2sympy

    placeholders: dict[str, str] = {}

    def hide(found: re.Match[str]) -> str:
        """The reader sees no name or number of the text's, only x_{0}, x_{1} and so on."""
        return found["command"] or f" {placeholders.setdefault(found[0], f'x_{{{len(placeholders)}}}')} "

    hidden = [_PIECE.sub(hide, side) for side in (left, right)]
    try:
        with time_limit(_SECONDS):
            sides = [latex2sympy(side) for side in hidden]
            return all(_agree(sides, list(placeholders), seed) for seed in range(3))
    except (Exception, OutOfTime):  # it fails in many ways, and each means only "not confirmed"
        return False


def _agree(sides: list[Any], hidden: list[str], seed: int) -> bool:
    from sympy import Float

    numbers = [float(text) if text[0].isdigit() else drawn(text, seed) for text in hidden]
    if max(numbers) > _LARGEST:
        return False
    values = {
        symbol: Float(numbers[int(re.sub(r"\D", "", symbol.name))])
        for side in sides
        for symbol in side.free_symbols
    }
    left, right = (float(side.xreplace(values).doit().evalf()) for side in sides)
    return abs(left - right) <= 1e-9 * max(abs(left), abs(right))
