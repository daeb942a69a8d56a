"""What a step says that a symbol is, and whether that number is some quantity of the solution."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from derive._check import tree
from derive._check.against.trial import is_arithmetic
from derive._check.against.truth import Amount
from derive._check.judging import digits
from derive._check.judging.dimensions import Dimensions, Mixed
from derive._check.judging.evaluation import value
from derive._check.judging.readings import Known, Lowering, Reading, is_angle_name
from derive._check.reference import Claim
from derive._check.tree import Node
from derive._units import kinds
from derive._units.kinds import Dimension
from derive._units.quantity import DEGREE, Unit
from derive._units.vocabulary import UNITS, system_of

CLOSE = 0.003  # what working to three or four figures leaves
ACCEPTED = 0.01  # as an answer key accepts
_COARSEST = 0.05
_ACROSS = {"r": 1, "d": 2}  # radii


@dataclass(frozen=True)
class Figure:
    """A number as written. With no unit, `dimension` is None and `factor` is 1."""

    number: float
    factor: float = 1.0
    dimension: Dimension | None = None
    unit: Unit | None = None
    step: float = 0.0  # half of its last place
    is_lone: bool = True  # False for arithmetic that is not carried out

    def known(self, number: float | None = None) -> Known:
        return Known(self.number if number is None else number, self.number, self.step, self.unit)


@dataclass(frozen=True, eq=False)
class Said:
    """A step, read as `subject = side`. In a chain the subject is the chain's first symbol."""

    claim: Claim
    order: int
    subject: str
    side: Node
    figure: Figure | None


def sayings(claims: Sequence[Claim]) -> list[Said]:
    said = list(_in_chains(claims))
    for index, (one, after) in enumerate(pairwise(said)):
        # In W = 100 × 9.81 = 981 N, the unit holds for both.
        first, result = one.figure, after.figure
        if not (first and result and result.unit and one.subject == after.subject != ""):
            continue
        if first.dimension is None and distance(first.number, result.number) < ACCEPTED:
            said[index] = replace(one, figure=replace(result, number=first.number, is_lone=first.is_lone))
    return said


def _in_chains(claims: Sequence[Claim]) -> Iterator[Said]:
    head, last = "", None
    for order, claim in enumerate(claims):
        left, right = (tree.likelier(side) for side in claim.sides)
        if left.op != "symbol" and right.op == "symbol" and not tree.symbols(left):
            left, right = right, left
        head = left.name if left.op == "symbol" else head if claim.sides[0] == last else ""
        last = claim.sides[1]
        yield Said(claim, order, head, right, figure_of(right))


def figure_of(side: Node) -> Figure | None:
    if lone := tree.lone_quantity(side):
        number, unit = lone
        step = digits.as_result(number.name) if number.name else 0.0
        return (
            Figure(number.value, unit.factor, unit.dimension, unit, step)
            if unit
            else Figure(number.value, step=step)
        )
    if tree.symbols(side) or not is_arithmetic([side]):
        return None
    try:
        measure = Dimensions({}).of(side)
        worked = value(Lowering(Reading(), lambda name: None).lower(side).node, {})
    except Mixed:
        return None
    has_units = any(node.unit and any(node.unit.dimension) for node in tree.walk(side))
    if math.isnan(worked) or (has_units and not (measure and any(measure.dimension))):
        return None
    return Figure(worked, dimension=measure.dimension if measure and has_units else None, is_lone=False)


def is_of_kind(figure: Figure, amount: Amount) -> bool:
    if (
        figure.unit
        and figure.unit.kind is kinds.ANGLE
        and amount.kind is not kinds.ANGLE
        and amount.unit is None
    ):
        return False
    return figure.dimension in (None, amount.kind.dimension)


def suits(name: str, amount: Amount) -> bool:
    """A μ is a pure number and a θ an angle, whatever else has the same digits."""
    if name.split("_")[0] == "mu":
        return amount.kind is kinds.NUMBER or name == amount.name
    return not is_angle_name(name) or not any(amount.kind.dimension) or name == amount.name


def aptness(name: str, amount: Amount) -> int:
    """How well a name suits a quantity, from 1 to 3. An r that is some diameter hardly does."""
    if name == amount.name:
        return 3
    times = 2 if amount.name.startswith("2 ") else 0.5 if amount.name.endswith("/2") else 1
    ours, theirs = (_ACROSS.get(each.removeprefix("2 ")[:1].lower()) for each in (name, amount.name))
    is_size = ours and theirs and amount.kind is kinds.LENGTH
    return 2 if (ours == (theirs or 0) * times if is_size else times == 1) else 1


class Scales:
    """The units in which a bare number may be meant, going by those of the problem."""

    def __init__(self, units: Iterable[Unit]) -> None:
        self.units = tuple(dict.fromkeys(units))

    def of(self, figure: Figure, amount: Amount) -> tuple[float, ...]:
        if not is_of_kind(figure, amount):
            return ()
        return (figure.factor,) if figure.dimension is not None else _factors(self.units, amount.kind)

    def nearest(self, figure: Figure, amount: Amount) -> float:
        """The amount in the figure's unit, or NaN if it is of another kind."""
        numbers = (amount.si / factor for factor in self.of(figure, amount))
        return min(numbers, key=lambda number: distance(figure.number, number), default=math.nan)

    def agrees(self, figure: Figure, amount: Amount, tolerance: float = CLOSE) -> bool:
        """In size: which way is positive is the writer's choice."""
        number = abs(self.nearest(figure, amount))
        if amount.kind is kinds.COUNT:
            return math.isclose(abs(figure.number), number)
        digits_allow = min(figure.step, _COARSEST * number) if number else figure.step
        return abs(abs(figure.number) - number) <= max(tolerance * number, digits_allow * 1.000001, 1e-12)

    def matches(self, figure: Figure, amounts: Iterable[Amount], tolerance: float = CLOSE) -> list[Amount]:
        return [amount for amount in amounts if self.agrees(figure, amount, tolerance)]


def is_restated(figure: Figure, later: Figure) -> bool:
    if None not in (figure.dimension, later.dimension) and figure.dimension != later.dimension:
        return False
    allowed = min(_COARSEST, 2 * sum(each.step / abs(each.number or 1) for each in (figure, later)) + 1e-9)
    return distance(figure.number * figure.factor, later.number * later.factor) < allowed


def distance(one: float, other: float) -> float:
    """How many times larger one is than the other, as a logarithm."""
    return abs(math.log(abs(one / other))) if one and other else 0.0 if one == other else 9.0


@lru_cache(maxsize=256)
def _factors(units: tuple[Unit, ...], kind: kinds.Kind) -> tuple[float, ...]:
    if kind is kinds.ANGLE:
        return 1.0, DEGREE.factor
    own = [unit.factor for unit in units if unit.dimension == kind.dimension and unit.kind is not kinds.ANGLE]
    if not any(kind.dimension):
        return (1.0, *own)
    is_us = any(system_of(unit) == "us" for unit in units)
    bases = ("lb in", "lb ft") if is_us else ("N m", "N mm", "kN m")
    force, length, _ = kind.dimension
    pairs = (base.split() for base in bases)
    return tuple(
        dict.fromkeys(
            [*own, *(float(UNITS[f].factor ** force * UNITS[l].factor ** length) for f, l in pairs)]
        )
    )
