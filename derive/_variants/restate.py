"""A problem in round numbers of the other system of units. Seeds depend on every rule here."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from derive._problem.problem import Find, Part, Problem
from derive._units import kinds
from derive._units.quantity import Quantity, Unit, digits_of
from derive._units.reading import read_unit
from derive._units.systems import System, SystemName
from derive._units.vocabulary import system_of
from derive._variants.axes import Axis, Steps, exactly, multiples, round_step

_NEAR_GRAVITY = (9.75, 9.85)


def restated(problem: Problem, system: SystemName) -> Problem:
    numeric = {name: given for name, given in problem.givens.items() if given}
    return replace(
        problem,
        givens=problem.givens | dict(zip(numeric, _rounded(list(numeric.values()), system), strict=True)),
        units={symbol: unit for symbol, unit in problem.units.items() if not _foreign(unit, system)},
        parts=tuple(_part(part, system) for part in problem.parts),
    )


def restated_axis(axis: Axis, given: Quantity | None, system: SystemName) -> Axis:
    """The same span, in the unit of the restated given."""
    if not isinstance(axis, Steps):
        return list(dict.fromkeys(_rounded(axis, system, given.unit if given else None)))
    if not _foreign(axis.unit, system):
        return axis
    unit = given.unit if given else _counterpart(axis[len(axis) // 2], system)
    ends = (axis[0], axis[len(axis) - 1], exactly(axis.step, axis.unit))
    low, high, step = (Decimal(end.to(unit).digits) for end in ends)
    return multiples(low, high, round_step(step), unit) or _rounded(ends[:1], system, unit)


def _part(part: Part, system: SystemName) -> Part:
    def freed(find: Find) -> Find:
        return replace(find, unit=None) if find.unit and _foreign(find.unit, system) else find

    return replace(
        part,
        constants=dict(zip(part.constants, _rounded(list(part.constants.values()), system), strict=True)),
        finds=tuple(map(freed, part.finds)),
        ranges=tuple((freed(low), freed(high)) for low, high in part.ranges),
    )


def _foreign(unit: Unit, system: SystemName) -> bool:
    return system_of(unit) not in (system, "")


def _rounded(quantities: Sequence[Quantity], system: SystemName, unit: Unit | None = None) -> list[Quantity]:
    """To two figures, or to as many more as keep different values apart."""
    for figures in range(2, 8):
        rounded = [_converted(quantity, system, unit, figures) for quantity in quantities]
        if _distinct(rounded) >= _distinct(quantities):
            break
    return rounded


def _distinct(quantities: Sequence[Quantity]) -> int:
    return len({(quantity.unit.dimension, f"{quantity.si:.9g}") for quantity in quantities})


def _converted(quantity: Quantity, system: SystemName, unit: Unit | None, figures: int) -> Quantity:
    if not _foreign(quantity.unit, system):
        return quantity
    if quantity.unit.kind == kinds.ACCELERATION and _NEAR_GRAVITY[0] < quantity.si < _NEAR_GRAVITY[1]:
        return _system(system, "").gravity
    unit = unit or _counterpart(quantity, system)
    return exactly(Decimal(digits_of(quantity.to(unit).value, figures)).normalize(), unit)


def _counterpart(quantity: Quantity, system: SystemName) -> Unit:
    kind = quantity.unit.kind
    if kind == kinds.LENGTH:
        small, large = ("in", "ft") if system == "us" else ("mm", "m")
        return read_unit(large if quantity.unit.factor > 0.3 else small)
    # A stiff spring and a small couple are stated by the inch.
    stiff = kind == kinds.FORCE_PER_LENGTH and abs(quantity.si) > 175
    small_couple = kind.dimension == kinds.MOMENT.dimension and abs(quantity.si) < 14
    by_the = "in" if stiff or small_couple or kind == kinds.AREA else "ft"
    return _system(system, by_the).answer_unit(kind, quantity.si)


def _system(name: SystemName, customary_length: str) -> System:
    force, length = ("lb", customary_length) if name == "us" else ("N", "m")
    return System(name, read_unit(force), read_unit(length))
