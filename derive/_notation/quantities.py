"""Numbers with their units, in LaTeX."""

import re
from functools import lru_cache

from derive._units.quantity import Quantity

_UNIT_TOKEN = re.compile(r"\^\(?(-?[\d./]*\d)\)?|([A-Za-zµμ_]+)|([*/()%])")
_SIGNS = {"*": r"\cdot", "%": r"\%"}


def number_tex(digits: str) -> str:
    """`1.23e-7` as a power of ten."""
    mantissa, _, exponent = digits.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else digits


def figures_tex(quantity: Quantity) -> str:
    """Its number, with a long run of zeros as a power of a thousand."""
    digits = quantity.digits
    zeros = (len(digits) - len(digits.rstrip("0"))) // 3 * 3
    if quantity.figures is None and zeros and digits.lstrip("-").isdigit() and abs(quantity.value) >= 1e5:
        return number_tex(f"{digits[:-zeros]}e{zeros}")
    return number_tex(digits)


def _unit_token_tex(exponent: str, word: str, sign: str) -> str:
    if exponent:
        return f"^{exponent}" if len(exponent) == 1 else f"^{{{exponent}}}"
    if word.startswith(("µ", "μ")) or word == "um":
        return rf"\mu\text{{{word[1:]}}}"
    return rf"\text{{{word.replace('_', ' ')}}}" if word else _SIGNS.get(sign, sign)


@lru_cache(maxsize=512)
def unit_tex(text: str) -> str:
    """What follows the number, with its space."""
    if text == "deg":
        return r"^\circ"
    unit = "".join(_unit_token_tex(*token) for token in _UNIT_TOKEN.findall(text))
    if text.startswith("1/"):
        return rf"\,{unit[1:]}^{{-1}}" if text[2:].isalpha() else unit
    return unit if text in ("", "%") else r"\," + unit


def quantity_tex(quantity: Quantity, as_typed: bool = False) -> str:
    """`140\\,\\text{mm}`, `210^\\circ`, `0.30`."""
    number = number_tex(quantity.digits) if as_typed else figures_tex(quantity)
    unit = unit_tex(quantity.unit.text)
    return f"({number}){unit}" if number.endswith("}") and unit.startswith("^") else number + unit
