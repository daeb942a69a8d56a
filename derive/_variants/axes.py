"""The round values that each given may take. Seeds depend on every rule here."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from derive._errors import InputError, did_you_mean, located
from derive._notation.formula import read_name
from derive._units import kinds
from derive._units.numerals import written_out
from derive._units.quantity import Quantity, Unit
from derive._units.reading import read_quantity
from derive._variants.schema import Range, Vary, Written

MAX_VALUES = 1_000_000
_SPREAD = Decimal("0.3")
_FINENESS = (10, 20, 50, 100, 200, 500)  # steps to a given's value
_MOST_FIGURES = 7


@dataclass(frozen=True)
class Steps:
    """Evenly spaced values, exact in decimals."""

    start: Decimal
    step: Decimal
    count: int
    unit: Unit
    _made: dict[int, Quantity] = field(default_factory=dict, compare=False, repr=False)

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> Quantity:
        if index not in self._made:
            self._made[index] = exactly(self.start + index * self.step, self.unit)
        return self._made[index]


Axis = Steps | Sequence[Quantity]


def exactly(number: Decimal, unit: Unit) -> Quantity:
    return Quantity(float(number), unit, None, written_out(number))


def round_step(most: Decimal) -> Decimal:
    """The largest of 1, 2, 5, 10, 20 ... that is at most this."""
    power = Decimal(10) ** most.adjusted()
    return next(n * power for n in (5, 2, 1) if n * power <= most)


def multiples(low: Decimal, high: Decimal, step: Decimal, unit: Unit) -> Steps:
    first, last = math.ceil(low / step), math.floor(high / step)
    return Steps(first * step, step, max(last - first + 1, 0), unit)


def stated_axes(vary: Vary, givens: Mapping[str, Quantity | None]) -> dict[str, Axis]:
    axes: dict[str, Axis] = {}
    for written, entry in vary.givens.items():
        with located(place=f"vary.{written}"):
            name = read_name(written)
            if name not in givens:
                raise InputError(f"'{written}' is not a given", did_you_mean(name, [*givens, "require"]))
            given = givens[name]
            if isinstance(entry, Range):
                axes[name] = _range(entry, given)
            else:
                choices = _alike(entry, given)
                axes[name] = list({f"{choice.si:.12g}": choice for choice in choices}.values())
    return axes


def _alike(entries: Sequence[Written], given: Quantity | None) -> list[Quantity]:
    """The quantities, which must all measure what the given does."""
    quantities = [read_quantity(entry) for entry in entries]
    model = given or quantities[0]
    for quantity in quantities:
        angles = [q.unit.kind == kinds.ANGLE for q in (quantity, model)]
        if quantity.unit.dimension != model.unit.dimension or angles[0] != angles[1]:
            cure = f"Give it a unit like that of {model.text}." if model.unit.text else "Leave out the unit."
            raise InputError(f"'{quantity.text}' does not measure {model.unit.kind.name}", cure)
    return quantities


def _range(entry: Range, given: Quantity | None) -> Axis:
    ends = _alike([entry.start, entry.to, *([] if entry.step is None else [entry.step])], given)
    for unit in (ends[0].unit, ends[-1].unit):
        low, high, *step = (Decimal(quantity.to(unit).digits) for quantity in ends)
        if all(len(number.normalize().as_tuple().digits) <= _MOST_FIGURES for number in (low, *step)):
            break
    else:
        raise InputError("this range does not give round numbers", "Write from and step in one unit.")
    if high < low:
        raise InputError("this range runs backwards", "Put the smaller end in 'from'.")
    if step and step[0] <= 0:
        raise InputError("the step must be above zero")
    if high == low:
        return [ends[0]]
    if not step:
        whole = not unit.text and all(quantity.digits.lstrip("-").isdigit() for quantity in ends)
        return multiples(low, high, max(round_step((high - low) / 10), Decimal(whole)), unit)
    count = math.floor((high - low) / step[0]) + 1
    if count > MAX_VALUES:
        raise InputError(f"this range has more than {MAX_VALUES:,} values", "Take a larger step.")
    return Steps(low, step[0], count, unit)


def grids_around(givens: Mapping[str, Quantity]) -> list[dict[str, Axis]]:
    """Values within 30 % of each given: in coarse steps first, then in ever finer ones for a large class."""
    grids = [{name: _around(given, fineness) for name, given in givens.items()} for fineness in _FINENESS]
    names = [name for name, steps in grids[-1].items() if steps and len(steps) > 1]
    return [{name: grid[name] or [givens[name]] for name in names} for grid in grids]


def _around(given: Quantity, fineness: int) -> Steps | None:
    """None for what is set by nature or by the layout: gravity, a zero, a right angle."""
    value, unit = Decimal(given.digits), given.unit
    if not value or unit.kind == kinds.ACCELERATION:
        return None
    step = round_step(abs(value) / fineness)
    if unit.text in ("", "rev") and given.digits.lstrip("-").isdigit():
        step = max(step, Decimal(1))
    low, high = value - abs(value) * _SPREAD, value + abs(value) * _SPREAD
    if unit.kind == kinds.ANGLE and unit.text != "rev":
        quarter = Decimal(f"{math.pi / 2 / unit.factor:.12g}")
        quadrant = round(value / quarter, 4)
        if not quadrant % 1:
            return None
        low = max(low, math.floor(quadrant) * quarter + step)
        high = min(high, math.ceil(quadrant) * quarter - step)
        step = min(step, Decimal(5))
    elif unit.kind == kinds.NUMBER and 0 < given.si < 1:
        high = min(high, Decimal(f"{1 / unit.factor:.12g}") - step)
    return multiples(low, high, step, unit)
