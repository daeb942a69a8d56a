"""Keeping one student's answers away from another's."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product
from typing import TypeVar

T = TypeVar("T")

# Gaps between logarithms. They are uneven, so that no pair of round numbers lands on one.
_WIDE, _NARROW = 0.02537, 0.01031
_PATIENCE = 120
_MOST_SPACED = 2000  # more than sit in one room


class Crowd:
    """Sets of answers, indexed so that a near one is found without looking at them all."""

    def __init__(self, gap: float) -> None:
        self.gap = gap
        self.cells: dict[tuple[int, ...], list[list[float]]] = {}

    def add(self, answers: Sequence[float]) -> None:
        logs = _logarithms(answers)
        self.cells.setdefault(self._cell(logs), []).append(logs)

    def has_near(self, answers: Sequence[float]) -> bool:
        """Whether one set here is within the gap in every answer."""
        logs = _logarithms(answers)
        return any(
            all(abs(mine - theirs) <= self.gap for mine, theirs in zip(logs, other, strict=False))
            for cell in product(*((n, n - 1, n + 1) for n in self._cell(logs)))
            for other in self.cells.get(cell, ())
        )

    def _cell(self, logs: list[float]) -> tuple[int, ...]:
        return tuple(int(log // self.gap) for log in logs[:2])


def _logarithms(answers: Sequence[float]) -> list[float]:
    """Zero and the negative numbers get places of their own, far from any logarithm."""
    return [math.log(abs(x)) - (2000 if x < 0 else 0) if x else -1000 for x in answers]


def spread_out(candidates: Iterator[T], answers_of: Callable[[T], Sequence[float]]) -> Iterator[T]:
    """All the candidates: first those whose answers lie apart from every one given out before.

    The demand eases each time it turns down many in a row: from every answer widely apart, to
    every answer apart, to some answer apart, to none. The order never depends on how many are taken.
    """
    taken: list[Sequence[float]] = []
    waiting: list[T] = []
    for gap, singly in ((_WIDE, True), (_NARROW, True), (_NARROW, False)):
        crowds: dict[int, Crowd] = {}
        for answers in taken:
            _admit(answers, crowds, gap, singly)
        earlier, waiting, refused = iter(waiting), [], 0
        for fresh, candidate in chain(((False, c) for c in earlier), ((True, c) for c in candidates)):
            if _admit(answers := answers_of(candidate), crowds, gap, singly):
                taken.append(answers)
                refused = 0
                yield candidate
                if len(taken) == _MOST_SPACED:
                    yield from chain(waiting, earlier, candidates)
                    return
                continue
            waiting.append(candidate)
            refused += fresh
            if refused == _PATIENCE:
                break
    yield from chain(waiting, candidates)


def _admit(answers: Sequence[float], crowds: dict[int, Crowd], gap: float, singly: bool) -> bool:
    groups = [[answer] for answer in answers] if singly else [answers]
    pairs = [(crowds.setdefault(n, Crowd(gap)), group) for n, group in enumerate(groups)]
    if any(crowd.has_near(group) for crowd, group in pairs):
        return False
    for crowd, group in pairs:
        crowd.add(group)
    return True
