"""Numbers as people type them: `1,5`, `70,000`, `1 1/2`, `2.5×10^3`, `pi/2`."""

import math
import re
import unicodedata
from decimal import Decimal

from derive._errors import InputError
from derive._units.quantity import digits_of, written_out

MAX_DIGITS = 30
MAX_POWER_OF_TEN = 30

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("·⋅∙•×∗", "*")
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("’‘′", "'")
    | dict.fromkeys("º˚∘", "°")
    | dict.fromkeys("⁄∕÷", "/")
    | dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f", " ")
    | {"µ": "μ"}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")

_DECIMAL = r"(?:[0-9]{1,3}(?: [0-9]{3})+(?![0-9/])(?:[.,][0-9]+)?|[.,]?[0-9]+(?:[.,][0-9]+)*\.?)"
NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\ *(?:
        (?P<times>[0-9]+(?:\.[0-9]+)?)?\ *\*?\ *(?P<pi>pi|π)(?:\ */\ *(?P<over>[0-9]+))?
      | (?:(?P<whole>[0-9]+)(?:\ +|-))?(?P<top>[0-9]+)\ */\ *(?P<bottom>[0-9]+)
      | (?P<decimal>{_DECIMAL.replace(" ", "[ ]")})
        (?:(?:[eE]|\ *[*x]\ *10\ *(?:\^|\*\*)\ *)(?P<power>[-+]?[0-9]+))?
    )""",
    re.VERBOSE,
)


def plain_characters(text: str) -> str:
    """Replace each typographic sign with the one on the keyboard, character for character."""
    return text.translate(_LOOKALIKES)


def keyboard_form(text: str) -> str:
    """Also spell out raised digits and one-character fractions."""
    text = _VULGAR_FRACTION.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    text = _SUPERSCRIPT.sub(lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
    return " ".join(plain_characters(text).split())


def number_in(match: re.Match[str], *, commas_group: bool = False) -> tuple[float, str]:
    """The value of a match of NUMBER, and its digits for print."""
    sign = "-" if match["sign"] == "-" else ""
    if match["decimal"]:
        number = read_decimal(match["decimal"], match["power"] or "0", commas_group=commas_group)
        digits = (sign if number else "") + written_out(number)
        return float(digits), digits
    top, bottom = (match["times"], match["over"]) if match["pi"] else (match["top"], match["bottom"])
    whole, above, below = (float(read_decimal(n)) for n in (match["whole"] or "0", top or "1", bottom or "1"))
    if not below:
        raise InputError(f"'{match[0]}' divides by zero")
    value = (whole + (math.pi if match["pi"] else 1) * above / below) * (-1 if sign else 1)
    exact = digits_of(value)
    return value, exact if len(exact) <= 10 else digits_of(value, 6)


def read_decimal(written: str, power: str = "0", *, commas_group: bool = False) -> Decimal:
    """`commas_group` settles `1,500` as fifteen hundred, as it is beside a US unit."""
    if sum(map(str.isdigit, written)) > MAX_DIGITS:
        raise InputError(f"a number has more than {MAX_DIGITS} digits", "Round it.")
    plain = _with_decimal_point(written.replace(" ", ""), commas_group)
    number = Decimal(f"{plain}e{power}") if len(power) <= 4 else None
    if number is None or abs(number.adjusted()) > MAX_POWER_OF_TEN:
        limits = f"1e-{MAX_POWER_OF_TEN} and 1e{MAX_POWER_OF_TEN}"
        raise InputError("a number is too large or too small", f"Keep its size between {limits}.")
    return number


def _with_decimal_point(written: str, commas_group: bool) -> str:
    if re.fullmatch(r"[0-9]*\.?[0-9]*", written):
        return written
    grouped, pointed = written.replace(",", ""), written.replace(".", "").replace(",", ".")
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", written):
        # Nobody writes seventy as 70,000.
        if commas_group or re.fullmatch("[0-9]{2,3},000", written):
            return grouped
        shortest = pointed.rstrip("0").rstrip(".")
        raise InputError(f"'{written}' is ambiguous", f"Write {grouped} or {shortest}.")
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", written):
        return grouped
    if re.fullmatch(r"[0-9]*,[0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]+)?", written):
        return pointed
    raise InputError(f"'{written}' is not a number", "Write it like 1500 or 1.5.")
