"""Numbers with their units, in LaTeX."""

import re
from functools import lru_cache

from derive._units.quantity import Quantity

_UNIT_TOKEN = re.compile(r"\^\(?(-?[\d./]*\d)\)?|([A-Za-zµμ_]+)|([*/()%])")
_LARGE = 1e5
_SIGNS = {"*": r"\cdot", "%": r"\%"}


def number_tex(digits: str) -> str:
    """`1.23e-7` as a power of ten."""
    mantissa, _, exponent = digits.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else digits


def _in_thousands(digits: str) -> str:
    """A long run of zeros as a power of a thousand."""
    zeros = (len(digits) - len(digits.rstrip("0"))) // 3 * 3
    return f"{digits[:-zeros]}e{zeros}" if zeros and digits.lstrip("-").isdigit() else digits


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
    is_large = quantity.figures is None and not as_typed and abs(quantity.value) >= _LARGE
    return _with_unit(_in_thousands(quantity.digits) if is_large else quantity.digits, quantity.unit.text)


@lru_cache(maxsize=1024)
def _with_unit(digits: str, unit_text: str) -> str:
    number, unit = number_tex(digits), unit_tex(unit_text)
    return f"({number}){unit}" if number.endswith("}") and unit.startswith("^") else number + unit
