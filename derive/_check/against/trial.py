"""Trying the writer's equations with the solution's values put in."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from derive._check import tree
from derive._check.against.truth import Amount
from derive._check.judging.calculus import CALCULUS
from derive._check.judging.evaluation import Point, magnitude, spread, value
from derive._check.judging.readings import Known, Lowering, Reading, plausible
from derive._check.tree import Node
from derive._units.quantity import Unit

Sides = tuple[Node, Node]
Ties = dict[str, Amount]  # what each of the writer's symbols stands for

_UNSEEN_ROUNDING = 1e-3


def names_in(sides: Iterable[Node]) -> list[str]:
    return list(dict.fromkeys(name for side in sides for name in tree.symbols(side)))


def is_arithmetic(sides: Iterable[Node]) -> bool:
    """Whether values can be put into it: a derivative needs a formula."""
    return not any(node.op in CALCULUS for side in sides for node in tree.walk(side))


def holds(sides: Sides, ties: Ties, units: Sequence[Unit], tolerance: float = _UNSEEN_ROUNDING) -> bool:
    """Under any plausible reading, to within its digits and this share of its largest term."""
    for residual, point in _at(sides, ties, units):
        miss, size = abs(value(residual, point)), magnitude(residual, point)
        if miss <= tolerance * size or (
            miss < 0.2 * size and miss <= tolerance * size + 2 * spread(residual, point, {})
        ):
            return True
    return False


def values_of(sides: Sides, ties: Ties, units: Sequence[Unit]) -> tuple[float, float]:
    """The two sides, in the units under which they come nearest."""
    pairs = [
        (value(r.args[0], point), -value(r.args[1], point)) for r, point in _at(sides, ties, units, False)
    ]
    return min(pairs, key=lambda pair: round(abs(pair[0] - pair[1]) / (abs(pair[0]) + abs(pair[1]) or 1), 1))


def _at(
    sides: Sides, ties: Ties, units: Sequence[Unit], any_reading: bool = True
) -> Iterator[tuple[Node, Point]]:
    own = tuple((name, amount.unit) for name, amount in ties.items())
    numbers = {name: amount.known().number for name, amount in ties.items()}
    for reading, residual, scales in _lowered(sides, own, tuple(units)):
        if any_reading or not (reading.flips or reading.face):
            yield residual, {name: numbers[name] * scale for name, scale in scales.items()}


@lru_cache(maxsize=512)
def _lowered(
    sides: Sides, own: tuple[tuple[str, Unit | None], ...], units: tuple[Unit, ...]
) -> list[tuple[Reading, Node, Point]]:
    """Each reading as arithmetic, with what one unit of each symbol counts in it."""
    known = {name: Known(1.0, 1.0, 0.0, unit) for name, unit in own}
    lowered = []
    for reading in plausible(sides, (), known, units):
        lowering = Lowering(reading, known.get)
        residual = lowering.relation(*sides, is_step=True)
        scales = {name: reading.scale(unit) if unit else 1.0 for name, unit in own}
        lowered.append((reading, residual, scales))
    return lowered
