"""Formulas as they stand in problem files: `d/2`, `90 deg + theta`, `p0*sqrt(1 - r^2/R^2)`."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache

import sympy
from sympy import Expr, Rational, Symbol

from derive._budget import OutOfTime, time_limit
from derive._errors import InputError, did_you_mean
from derive._notation import operations
from derive._notation.names import GREEK, NAME, read_name
from derive._notation.nodes import is_literal
from derive._notation.operations import FUNCTIONS, checked
from derive._units.numerals import keyboard_form, plain_characters, read_decimal
from derive._units.reading import known_unit, read_quantity

__all__ = ["read_formula", "read_name", "read_relation", "refuse_misread_units"]

MAX_NESTING = 40
MAX_LENGTH = 2000
_SECONDS = 2.0

_POWER_OF_TEN = r"(?:[eE](?P<power>[-+]?[0-9]+))?"
_POINTED = re.compile(rf"(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+){_POWER_OF_TEN}")
_WITH_COMMAS = re.compile(rf"(?P<digits>[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+){_POWER_OF_TEN}")
_FRACTION = re.compile(r"(?:[0-9]+ +)?[0-9]+/[0-9]+|[0-9]* ?[¼-¾⅐-⅞]")
_UNIT_WORD = r"""(?P<word>[°%"']|μm\b|[A-Za-z]+\b(?!\()\.?)(?:(?:\^|\*\*)-?[0-9](?![0-9.])|[²³])?"""
_FIRST_UNIT = re.compile(rf"\s*{_UNIT_WORD}")
_NEXT_UNIT = re.compile(rf"[-*/ ]{_UNIT_WORD}")
_RAISED = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "⩽": "≤", "⩾": "≥"} | {sign: sign for sign in "=<>≤≥"}
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_EXACT_UNITS = {"deg": sympy.pi / 180, "rev": 2 * sympy.pi, "%": Rational(1, 100)}
_CONSTANTS = {"pi": sympy.pi, "deg": sympy.pi / 180, "rev": 2 * sympy.pi, "rad": sympy.Integer(1)}
_LIKELIER_NAMES = ("h", "t", "J")  # 2h is twice a height, not two hours
_SPELT_OUT = {"m": "metre", "N": "newton", "g": "gram", "s": "second", "W": "watt"}
_ESCAPES = {"\b": "b", "\t": "t", "\f": "f", "\r": "r"}


@lru_cache(maxsize=1024)
def read_formula(text: str, keep_angles: bool = False) -> Expr:
    """Decimals become exact; degrees and turns, multiples of pi; other quantities, literal symbols."""
    with _reading(text) as reader:
        reader.keep_angles = keep_angles
        return reader.sum()


def kept_angle(angle: Expr) -> Expr:
    """A number of degrees as a literal, so that cos 15° does not turn into surds. Right angles may go."""
    degrees = angle * 180 / sympy.pi
    if not degrees.is_Rational or degrees % 90 == 0 or 10**6 % degrees.q:
        return angle
    return Symbol(f"{abs(float(degrees)):.12g} deg") * sympy.sign(degrees)


def read_relation(text: str) -> tuple[list[Expr], list[str]]:
    """The sides of `a < b <= c`, and the signs between them: =, <, ≤, > or ≥."""
    with _reading(text) as reader:
        sides, signs = [reader.sum()], []
        while sign := reader.take(*_RELATIONS):
            signs.append(_RELATIONS[sign])
            sides.append(reader.sum())
        if not signs and not reader.ahead():
            raise InputError("a relation needs two sides", "Join them with =, <, <=, > or >=.")
        return sides, signs


def refuse_misread_units(expression: Expr, names: Collection[str]) -> None:
    """`2 m` was read as two metres. Refuse it in a problem that has a symbol m."""
    for literal in sorted(filter(is_literal, expression.free_symbols), key=str):
        number, _, unit = literal.name.partition(" ")
        first, *others = re.findall("[A-Za-z]+", unit) or [""]
        # In N*m and kg/m, m is the metre: were a mass meant, the dimensions would not agree.
        for word in (first, *(other for other in others if other != "m")):
            if word in names:
                spelt = f"spell it out ({_SPELT_OUT[word]})" if word in _SPELT_OUT else "use a given"
                raise InputError(
                    f"in '{literal.name}', {word} could be a unit or this problem's symbol {word}",
                    f"For the symbol, write {number}*{word}. For the unit, {spelt}.",
                )


@contextmanager
def _reading(text: str) -> Iterator["_Reader"]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula is longer than {MAX_LENGTH} characters", "Split it into equations.")
    if escape := re.search("[\b\f]|[\t\r](?=heta|au|an|imes|ho)", text):
        cause = f"TOML took \\{_ESCAPES[escape[0]]} in this formula for an escape"
        raise InputError(cause, "Leave the backslash out: beta, theta.")
    reader = _Reader(plain_characters(text))
    quoted = " ".join(text.split()) if len(text) <= 80 else f"{text[:60]}..."
    try:
        with time_limit(_SECONDS):
            yield reader
        if reader.ahead():
            raise InputError(f"{reader.ahead()!r} is out of place")
    except InputError as error:
        raise InputError(f"{error.fault} (column {reader.position + 1} of '{quoted}')", error.cure) from None
    except (OutOfTime, RecursionError):
        raise InputError(f"'{quoted}' is too involved to read", "Split it into equations.") from None


class _Reader:
    """Recursive descent, one method for each level of precedence."""

    keep_angles = False

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.depth = 0
        self.calls = 0  # inside a function's brackets a comma parts the arguments

    def ahead(self) -> str:
        """The next character that is not a space; empty at the end."""
        while self.text[self.position : self.position + 1].isspace():
            self.position += 1
        return self.text[self.position : self.position + 1]

    def take(self, *signs: str) -> str:
        self.ahead()
        sign = next((sign for sign in signs if self.text.startswith(sign, self.position)), "")
        self.position += len(sign)
        return sign

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self.ahead()
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"nesting is more than {MAX_NESTING} deep", "Split it into equations.")
        yield
        self.depth -= 1

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return sympy.Add(*terms)

    def product(self) -> Expr:
        value, divided = self.signed(), False
        while True:
            if sign := self.take("*", "/"):
                divided = sign == "/"
                factor = self.signed(fractions=not divided)
            elif self.ahead() in (*_BRACKETS, "√") or NAME.match(self.text, self.position):
                if divided and not re.match(r"rad\b", self.text[self.position :]):
                    raise InputError("a/b c is ambiguous", "Write (a/b)*c or a/(b*c).")
                factor, divided = self.signed(), False
            else:
                return value
            value = checked(value / factor if divided else value * factor)

    def signed(self, *, units: bool = True, fractions: bool = True) -> Expr:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        start = self.position
        value = self.atom(units, fractions)
        euler = self.text[start : self.position].strip() == "e"
        if (exponent := self.exponent()) is not None:
            # A whole power of e is left to a symbol e: were it missing, the problem would say so.
            value = operations.power(sympy.E if euler and not exponent.is_Integer else value, exponent)
        if self.take("°"):
            value *= _EXACT_UNITS["deg"]
        return -value if negative else value

    def exponent(self) -> Expr | None:
        if raised := self.match(_RAISED):
            return Rational(read_quantity(keyboard_form(raised[0])[1:]).value)
        if not self.take("^", "**"):
            return None
        with self.nested():
            return self.signed(units=False)

    def atom(self, units: bool, fractions: bool) -> Expr:
        if opening := self.take(*_BRACKETS):
            with self.nested():
                inside = self.sum()
            self.close(_BRACKETS[opening])
            return inside
        if self.take("√"):
            with self.nested():
                return operations.call("sqrt", [self.atom(False, False)])
        if units and fractions and (measure := self.fraction_with_unit()) is not None:
            return measure
        if number := self.match(_POINTED if self.calls else _WITH_COMMAS):
            if units and (unit := self.unit()):
                return _measure(number[0], unit)
            return Rational(*read_decimal(number["digits"], number["power"] or "0").as_integer_ratio())
        if name := self.match(NAME):
            return self.named(read_name(name[0]), name.start())
        fault = f"{self.ahead()!r} is out of place" if self.ahead() else "the formula stops short"
        raise InputError(fault, "A name, a number or a bracket should stand here.")

    def close(self, bracket: str) -> None:
        if not self.take(bracket):
            raise InputError(f"a closing '{bracket}' is missing")

    def fraction_with_unit(self) -> Expr | None:
        """1/2 in is half an inch."""
        start = self.position
        if (fraction := self.match(_FRACTION)) and (unit := self.unit()):
            return _measure(fraction[0], unit)
        self.position = start
        return None

    def unit(self) -> str:
        start, pattern = self.position, _FIRST_UNIT
        while match := pattern.match(self.text, self.position):
            word = match["word"].rstrip(".")
            unit = known_unit(word)
            if not unit or (pattern is _FIRST_UNIT and word in _LIKELIER_NAMES):
                break
            self.position, pattern = match.end(), _NEXT_UNIT
            # In 90 deg*m, m is a factor; only a rate such as deg/s goes on.
            if unit.text in _EXACT_UNITS and not re.match(r"/(s|sec|min)\b", self.text[self.position :]):
                break
        return self.text[start : self.position].strip()

    def named(self, name: str, start: int) -> Expr:
        if name in FUNCTIONS:
            return self.call(name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        called = self.text.startswith("(", self.position)
        if called and len(name) > 2 and "_" not in name and name not in GREEK.values():
            self.position = start
            cure = f"{did_you_mean(name, FUNCTIONS)} For a product, write {name}*(...)."
            raise InputError(f"'{name}' is not a known function", cure)
        return Symbol(name)

    def call(self, name: str) -> Expr:
        square = self.take("^2", "²")
        opening = self.take(*_BRACKETS)
        if not opening:
            raise InputError(f"{name} is a function and needs brackets", f"Write {name}(...).")
        start = self.position
        self.calls += 1
        with self.nested():
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
        self.calls -= 1
        if len(arguments) > 2 and re.search("[0-9],[0-9]", self.text[start : self.position]):
            raise InputError(
                "a comma between digits is ambiguous here", "Put a space after it, or use a point."
            )
        self.close(_BRACKETS[opening])
        if self.keep_angles and name in ("sin", "cos", "tan"):
            arguments = list(map(kept_angle, arguments))
        value = operations.call(name, arguments)
        return checked(value**2) if square else value


def _measure(number: str, unit: str) -> Expr:
    quantity = read_quantity(f"{number} {unit}")
    if quantity.unit.text in _EXACT_UNITS or not quantity.unit.text:
        size = Rational(*read_decimal(*quantity.digits.split("e")).as_integer_ratio())
        if "/" in number:
            size = Rational(quantity.value).limit_denominator()
        return size * (_EXACT_UNITS.get(quantity.unit.text) or 1)
    # The name is the quantity's text, in the unit's own spelling: `refuse_misread_units` looks at it.
    exact = quantity.rounded == quantity.value
    return Symbol(f"{quantity.digits if exact else repr(quantity.value)} {keyboard_form(unit)}")
