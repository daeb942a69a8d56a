"""Multiple-choice options: the right answer among those that common slips give."""

import math
from collections.abc import Iterator, Sequence
from itertools import count as counting

from derive._solve.answers import Answer
from derive._solve.slips import WrongAnswer, wrong_answers
from derive._solve.solution import Solution
from derive._units import kinds
from derive._units.quantity import Quantity, as_answer
from derive._variants.chance import shuffled
from derive._variants.sheets import LETTERS, Option

_LEAST_GAP = 0.04
_MOST_RATIO = 30  # an option further off than this tempts nobody


def options_for(
    solution: Solution, count: int, tolerance: float, *seed: object
) -> dict[str, tuple[Option, ...]]:
    """For each answer that is a number, `count` options in the seed's order."""
    wrong = wrong_answers(solution)
    gap = max(_LEAST_GAP, 2.5 * tolerance)
    options = {}
    for name, answer in solution.answers.items():
        if answer.quantities:
            chosen = _chosen(answer, wrong.get(name, []), count, gap, (*seed, name))
            order = shuffled(count, *seed, name)
            options[name] = tuple(
                Option(letter, *chosen[n]) for letter, n in zip(LETTERS, order, strict=False)
            )
    return options


def _chosen(
    answer: Answer, wrong: list[WrongAnswer], count: int, gap: float, seed: tuple[object, ...]
) -> list[tuple[tuple[Quantity, ...], str]]:
    chosen = [(answer.quantities, "")]
    for slip, values, _ in _candidates(answer, wrong, gap, seed):
        if answer.kind == kinds.COUNT:
            quantities = tuple(
                Quantity(math.ceil(value - 1e-9), answer.quantities[0].unit) for value in values
            )
        else:
            quantities = tuple(as_answer(si, q.unit) for si, q in zip(values, answer.quantities, strict=True))
        if all(
            _apart(quantities, other, gap) and not _mirrored(quantities, other, answer) for other, _ in chosen
        ):
            chosen.append((quantities, slip))
        if len(chosen) == count:
            break
    return chosen


def _candidates(
    answer: Answer, wrong: list[WrongAnswer], gap: float, seed: tuple[object, ...]
) -> Iterator[WrongAnswer]:
    """Slips of physics first, then those of arithmetic; it never runs dry."""
    right = [quantity.si for quantity in answer.quantities]
    tempting = [option for option in wrong if _tempting(option.values, right)]
    for arithmetic in (False, True):
        group = [option for option in tempting if option.arithmetic == arithmetic]
        yield from (group[n] for n in shuffled(len(group), *seed, arithmetic))
    for step in counting(1):
        scale = (1.2 + 2 * gap) ** (step * (1, -1)[next(shuffled(2, *seed, "side", step))])
        pairs = zip(right, answer.quantities, strict=True)
        yield WrongAnswer("a wrong factor", tuple(si * scale or step * q.unit.factor for si, q in pairs))


def _tempting(values: Sequence[float], right: Sequence[float]) -> bool:
    if len(values) != len(right):
        return False
    pairs = zip(values, right, strict=True)
    return all(
        not true or 1 / _MOST_RATIO < (value if true > 0 else abs(value)) / abs(true) < _MOST_RATIO
        for value, true in pairs
    )


def _mirrored(one: Sequence[Quantity], other: Sequence[Quantity], answer: Answer) -> bool:
    """Twice and half the answer would point at it, as the value between them."""
    return math.isclose(one[0].value * other[0].value, answer.quantities[0].value ** 2) and bool(
        one[0].value * other[0].value
    )


def _apart(one: Sequence[Quantity], other: Sequence[Quantity], gap: float) -> bool:
    pairs = ((a.rounded, b.rounded) for a, b in zip(one, other, strict=True))
    return any(abs(a - b) > gap * max(abs(a), abs(b)) for a, b in pairs)
