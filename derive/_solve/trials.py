"""Which of several formulas are roots, where the givens have no numbers to test them by."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from sympy import Symbol

from derive._algebra.numeric import Numbers, compiled, in_order
from derive._errors import DeriveError
from derive._notation.nodes import is_literal
from derive._solve.cases import Case, Run
from derive._solve.model import Model
from derive._solve.values import Display
from derive._units import kinds

_TRIALS = 160
_FAILURES_TO_DROP = 8


def borne_out(
    cases: list[Case], numbers: Numbers, display: Display, run: Callable[[Numbers], Run]
) -> list[Case]:
    """Less each that has a value in many trials and stands in none, as the root that squaring brings in."""
    doubted = {tuple(case.chosen.items()) for case in cases}
    failures: Counter[object] = Counter()
    for trial in _trials(cases[0].plan.model, numbers, display):
        with suppress(DeriveError):
            tried = run(trial)
            doubted -= {tuple(case.chosen.items()) for case in tried.cases}
            if tried.cases:
                failures.update(roots for roots in doubted if _are_real(roots, tried.cases[0].values))
        if not doubted:
            break
    dropped = {roots for roots in doubted if failures[roots] >= _FAILURES_TO_DROP}
    return [case for case in cases if tuple(case.chosen.items()) not in dropped]


def _are_real(roots: tuple[tuple[Symbol, object], ...], values: Numbers) -> bool:
    return all(form is not None and math.isfinite(compiled(form)(values)) for _, form in roots)


def _trials(model: Model, numbers: Numbers, display: Display) -> Iterator[Numbers]:
    """By turns: the numbers that there are, with any size for the rest; and new ones for all."""
    draw = random.Random(0)

    def value(symbol: Symbol, decades: float) -> float:
        if display.kind(symbol) is kinds.COUNT:
            return draw.randint(1, 4)
        if symbol in model.friction or display.kind(symbol) is kinds.ANGLE:
            return draw.uniform(0.05, 1.5)
        sign = 1 if symbol in model.positive or symbol in numbers else draw.choice((1, 1, 1, -1))
        return math.copysign(10 ** draw.uniform(-decades, decades), sign * numbers.get(symbol, 1))

    symbols = [s for s in in_order(model.known) if not is_literal(s) and numbers.get(s) != 0]
    for _ in range(_TRIALS // 2):
        yield {**{symbol: value(symbol, 4) for symbol in symbols}, **numbers}
        yield {**numbers, **{symbol: value(symbol, 0.7) for symbol in symbols}}
