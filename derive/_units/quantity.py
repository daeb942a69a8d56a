"""Units, quantities and significant figures."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from derive._units import kinds
from derive._units.kinds import Dimension, Kind

Parts = tuple[tuple[str, int], ...]

ANGLE_NAMES = frozenset({"rad", "mrad", "deg", "rev", "arcmin"})
_ENERGY_NAMES = frozenset({"J", "mJ", "kJ", "MJ"})
# Digits past these are the noise of binary arithmetic: 2.4999999999999996 is 2.5.
_TRUSTED_FIGURES = 13
_NUDGE = 1 + 2e-14  # lifts a half over that noise, so that Python rounds it up
_PLAIN_POWERS = range(-4, 7)


@dataclass(frozen=True)
class Unit:
    """`factor` is its size in SI. `parts` holds each name and its power: (("m", 1), ("s", -2))."""

    text: str
    factor: float
    dimension: Dimension
    parts: Parts = ()

    def __hash__(self) -> int:
        return hash(self.text)

    @property
    def kind(self) -> Kind:
        angle = sum(power for name, power in self.parts if name in ANGLE_NAMES)
        if self.dimension == kinds.ANGLE.dimension and angle == 1:
            return kinds.ANGLE
        if self.dimension == kinds.MOMENT.dimension:
            if angle == -1:
                return kinds.TORSION_RATE
            if any(name in _ENERGY_NAMES for name, _ in self.parts):
                return kinds.ENERGY
        return kinds.usual_kind(self.dimension)


ONE = Unit("", 1.0, Dimension())
RADIAN = Unit("rad", 1.0, Dimension(), (("rad", 1),))
DEGREE = Unit("deg", math.pi / 180, Dimension(), (("deg", 1),))


@dataclass(frozen=True)
class Quantity:
    """A number in a unit. `value` is never rounded; `figures` only says how it prints.

    With no `figures` it is exact. `written` overrides the digits: "1.00" as a user typed it.
    """

    value: float
    unit: Unit
    figures: int | None = None
    written: str = ""

    @property
    def si(self) -> float:
        return self.value * self.unit.factor

    @property
    def digits(self) -> str:
        """The number as printed, which `float` can read: "47.0", "1.900", "1.23e-7"."""
        return self.written or digits_of(self.value, self.figures)

    @property
    def rounded(self) -> float:
        return float(self.digits)

    @property
    def text(self) -> str:
        return f"{self.digits} {self.unit.text}".rstrip()

    def to(self, unit: Unit, figures: int | None = None) -> "Quantity":
        if unit.dimension != self.unit.dimension:
            raise ValueError(f"cannot express {self.text} in '{unit.text}'")
        if unit.factor != self.unit.factor:
            return from_si(self.si, unit, figures)
        typed = self.written if figures is None and self.figures is None else ""
        return Quantity(self.value, unit, figures, typed)

    def __str__(self) -> str:
        return self.text


def from_si(si: float, unit: Unit, figures: int | None = None) -> Quantity:
    return Quantity(si / unit.factor, unit, figures)


def answer_figures(value: float) -> int:
    """Three, or four for a value that starts with 1."""
    return 4 if f"{abs(value) * _NUDGE:.3e}".startswith("1") else 3


def as_answer(si: float, unit: Unit, figures: int | None = None) -> Quantity:
    """An answer to `figures`, or else by the usual rule, under which 9.996 prints as 10.00."""
    value = si / unit.factor
    if figures is not None:
        return Quantity(value, unit, figures)
    figures = answer_figures(value)
    if figures == 3 and f"{abs(value) * _NUDGE:.2e}".startswith("1"):
        return Quantity(value, unit, 3, digits_of(float(digits_of(value, 3)), 4))
    return Quantity(value, unit, figures)


@lru_cache(maxsize=4096)
def digits_of(value: float, figures: int | None = None) -> str:
    """Round half up and keep trailing zeros; with no `figures`, the shortest exact form."""
    if not math.isfinite(value):
        return str(value)
    if value == 0:
        return "0"
    if figures is None:
        return written_out(Decimal(f"{value:.{_TRUSTED_FIGURES}g}").normalize())
    nudged = value * _NUDGE if figures < _TRUSTED_FIGURES else value
    if "e" not in (digits := f"{nudged:#.{figures}g}") and abs(value) < 1e6:
        return digits.rstrip(".")
    return written_out(Decimal(f"{nudged:.{figures - 1}e}"))


def written_out(number: Decimal) -> str:
    """Plain digits, or a power of ten for the very small and the very large."""
    if not number or number.adjusted() in _PLAIN_POWERS:
        return f"{number:f}"
    return f"{number:e}".replace("e+", "e")
