"""Quantities and units as people type them."""

import re
from decimal import Decimal
from functools import lru_cache

from derive._errors import InputError, did_you_mean
from derive._units import kinds
from derive._units.numerals import NUMBER, keyboard_form, number_in
from derive._units.quantity import ONE, Quantity, Unit
from derive._units.vocabulary import UNITS, product, system_of

MAX_LENGTH = 100
MAX_POWER = 9

_EXAMPLE = 'Write a number and its unit, like "140 mm".'
_FACTOR = re.compile(
    r"""(?P<word>[^\W\d]+|[°%"'])\.?
    (?:\ *\^\ *(?P<power>[-+]?[0-9]+)|\^[({](?P<bracketed>[-+]?[0-9]+)[)}]|(?P<bare>-?[1-4]))?
    (?:\ *[-*.]\ *(?=.)|\ *)""",
    re.VERBOSE,
)


def known_unit(word: str) -> Unit | None:
    """The unit of the statics vocabulary that this one word names."""
    return UNITS.get(word)


def read_quantity(text: str | int | float | Decimal) -> Quantity:
    """A number and its unit. It keeps the digits that were typed: "1.00 in"."""
    if isinstance(text, bool) or not isinstance(text, str | int | float | Decimal):
        raise InputError("this is not a quantity", _EXAMPLE)
    if isinstance(text, int) and text.bit_length() > 4 * MAX_LENGTH:
        raise InputError("a number is too large", _EXAMPLE)
    return _read_quantity(str(text))


@lru_cache(maxsize=1024)
def _read_quantity(typed: str) -> Quantity:
    text = _cleaned(typed)
    number = NUMBER.match(text)
    if not number:
        raise InputError(f"'{typed}' is not a quantity", _EXAMPLE)
    rest = text[number.end() :].strip()
    if whole := _in_two_units(number, rest):
        return whole
    if re.match(r"[-+*^,.0-9]", rest) and not rest.startswith("1/"):
        raise InputError(f"'{typed}' is not one number and a unit", _EXAMPLE)
    unit = read_unit(rest)
    # Where pounds and feet are written, a comma groups thousands. 1,250 in may be a metric hand's.
    value, digits = number_in(number, commas_group=system_of(unit) == "us" and unit.text != "in")
    return Quantity(value, unit, None, digits)


def _in_two_units(number: re.Match[str], rest: str) -> Quantity | None:
    """5 ft 6 in, or 30°15'."""
    if match := re.fullmatch(r"""(?:ft\.?|feet|foot|')[ -]*([0-9][0-9 ./]*)(?:in\.?|inch|inches|")""", rest):
        unit, per_whole, per_part = UNITS["in"], 12.0, 1.0
    elif match := re.fullmatch(r"(?:°|deg) *([0-9][0-9.]*) *'", rest):
        unit, per_whole, per_part = UNITS["deg"], 1.0, 1 / 60
    else:
        return None
    size = abs(number_in(number)[0]) * per_whole + read_quantity(match[1]).value * per_part
    return Quantity(-size if number["sign"] == "-" else size, unit)


@lru_cache(maxsize=512)
def read_unit(text: str) -> Unit:
    """Names joined by `*`, `·`, `-` or a space. Everything after a `/` is below the line."""
    above, *below = re.split("/| per ", _cleaned(text).replace("**", "^"))
    if not above and not below:
        return ONE
    factors = [] if below and above.strip() in ("", "1") else _factors(above, text)
    factors += [(unit, -power) for group in below for unit, power in _factors(group, text)]
    if sum(abs(power) for _, power in factors) > MAX_POWER:
        raise InputError(f"the powers in the unit '{text}' add up to more than {MAX_POWER}")
    unit = product(factors)
    if unit.kind == kinds.ANGULAR_SPEED and not any(
        u.kind == kinds.ANGLE or u.text == "rpm" for u, _ in factors
    ):
        raise InputError(f"'{text}' could count turns or radians", "Write rpm, rev/s or rad/s.")
    return unit


def _cleaned(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise InputError(f"'{text[:20]}...' is longer than {MAX_LENGTH} characters", _EXAMPLE)
    return keyboard_form(text).replace("''", '"')


def _factors(group: str, whole: str) -> list[tuple[Unit, int]]:
    group = group.strip()
    if group.startswith("(") and group.endswith(")"):
        group = group[1:-1].strip()
    factors: list[tuple[Unit, int]] = []
    position = 0
    while position < len(group) or not factors:
        match = _FACTOR.match(group, position)
        if not match:
            raise InputError(f"'{whole}' is not a unit", "Write it like mm, N*m, lb/in or m/s^2.")
        power = int(match["power"] or match["bracketed"] or match["bare"] or 1)
        factors.append((_named(match["word"]), power))
        position = match.end()
    return factors


def _named(word: str) -> Unit:
    if unit := known_unit(word):
        return unit
    # To pint, "nm" is a nanometre and "MM" a megamolar. Here they are slips of the shift key.
    alike = [spelling for spelling in UNITS if spelling.lower() == word.lower()]
    if not alike and (unit := _from_pint(word)):
        return unit
    raise InputError(f"'{word}' is not a known unit", did_you_mean(word, alike[:1] or UNITS))


def _from_pint(word: str) -> Unit | None:
    """A mechanical unit outside the vocabulary."""
    import pint

    # Two letters are more often a slip than a picometre.
    if not (word.isascii() and word.isalpha()) or (len(word) < 3 and word not in ("dm", "mg", "Hz")):
        return None
    try:
        base = pint.get_application_registry().Quantity(1.0, word).to_base_units()
    except (pint.PintError, ValueError):
        return None
    powers = dict(base.dimensionality)
    mass, length, time = (powers.pop(f"[{name}]", 0) for name in ("mass", "length", "time"))
    if powers or not (mass or length or time) or any(n % 1 for n in (mass, length, time)):
        return None
    if not 1e-15 < base.magnitude < 1e15:
        return None
    dimension = kinds.MASS.dimension.power(int(mass)).times(kinds.Dimension(0, int(length), int(time)))
    return Unit(word, float(base.magnitude), dimension, ((word, 1),))
