"""From the cases of a part to what it asked for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr

from derive._algebra.forms import probe
from derive._algebra.numeric import compiled, symbols_of
from derive._elements.statements import Sense
from derive._errors import NoSolution
from derive._notation.printer import tex
from derive._problem.problem import Find, Part, Peak
from derive._solve.evaluation import Case, Run
from derive._solve.model import target
from derive._steps import Step


@dataclass(frozen=True)
class Limit:
    """A least upper bound, with its proof."""

    value: Expr
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class Finding:
    """One answer in one case: a number, a formula, words, or a number with words."""

    find: Find
    case: Case
    value: float | None = None
    words: str = ""
    turned: bool = False  # it came out negative, and is handed over as its size
    settled: bool = True  # False where a condition failed, so the equations do not give it
    proved: bool = False  # its target form is equal to it
    limit: Limit | None = None

    @cached_property
    def formula(self) -> Expr | None:
        if self.limit is not None:
            return self.limit.value
        form = self.case.forms().of(target(self.find)) if self.settled else None
        if form is None:
            return None
        form = -form if self.turned else form
        # A form in tangents has no value at 90°, where the answer itself may have one.
        has_pole = self.value is not None and math.isnan(compiled(form)(self.case.values))
        return None if has_pole and symbols_of(form) <= self.case.values.keys() else form


@dataclass(frozen=True)
class SolvedPart:
    part: Part
    runs: tuple[Run, ...]  # one, or one for each sense of slip
    findings: tuple[Finding, ...]


def found(find: Find, run: Run) -> list[Finding]:
    if run.cases:
        return [_in_case(find, case) for case in run.cases]
    failure = run.failed.failure
    assert failure is not None
    if not failure.outcome:
        raise failure.error(run.failed.label)
    return [Finding(find, run.failed, words=failure.outcome, settled=False)]


def _in_case(find: Find, case: Case) -> Finding:
    symbol = target(find)
    value = case.values.get(symbol)
    sense = next((sense for sense in case.plan.model.senses if sense.symbol == symbol), None)
    if sense is None or not value:
        return Finding(find, case, value, case.words.get(symbol, ""))
    return _with_sense(find, case, value, sense)


def _with_sense(find: Find, case: Case, value: float, sense: Sense) -> Finding:
    # The ends of a range keep their signs, or the inequality between them would be false.
    turned = value < 0 and sense.magnitude and not case.plan.model.part.ranges
    return Finding(
        find, case, -value if turned else value, sense.positive if value > 0 else sense.negative, turned
    )


def at_the_peak(run: Run, peak: Peak) -> Run:
    """Of several turning points, the highest (or the lowest)."""
    if len(run.cases) < 2 or not all(peak.of in case.values for case in run.cases):
        return run
    best = (max if peak.greatest else min)(run.cases, key=lambda case: case.values[peak.of])
    return Run(run.plan, run.display, [best], run.dropped)


def ends_of_range(
    ends: tuple[Find, Find], runs: Sequence[Run], smoother: Callable[[Run], Run]
) -> tuple[Finding, Finding]:
    """The least and the greatest. `smoother` repeats a run with a little less friction."""
    symbol = target(ends[0])
    if any(len(run.cases) > 1 for run in runs):
        fault = f"{symbol} has several values at the point of slipping, so they bound no one range"
        raise NoSolution(fault, "Narrow its range under [unknown].", place=ends[0].place)
    standing = [run for run in runs if run.cases]
    if len(standing) == 2:
        low, high = sorted((run.cases[0] for run in runs), key=lambda case: _likely(symbol, case))
        return _in_case(ends[0], low), _in_case(ends[1], high)

    lost = next(run for run in runs if not run.cases).failed
    assert lost.failure is not None
    never_slips = lost.failure.outcome or lost.failure.negative is not None
    shifted = smoother(standing[0]).cases if standing and never_slips else []
    if not shifted or not (shift := _likely(symbol, shifted[0]) - _likely(symbol, standing[0].cases[0])):
        raise lost.failure.error(lost.label)
    # Less friction narrows the range, which shows which of its ends this is.
    case = standing[0].cases[0]
    if shift > 0:
        words = f"no upper limit: it does not slip however large ${tex(symbol)}$ is"
        return _in_case(ends[0], case), Finding(ends[1], lost, words=words, settled=False)
    floor = 0.0 if symbol in case.plan.model.positive else None
    words = f"no lower limit: it does not slip however small ${tex(symbol)}$ is"
    return Finding(ends[0], lost, floor, words, settled=False), _in_case(ends[1], case)


def _likely(symbol: sympy.Symbol, case: Case) -> float:
    """Its value; with no numbers, its value for likely ones."""
    if symbol in case.values:
        return case.values[symbol]
    form = case.forms().of(symbol)
    everything = case.plan.model.known | (frozenset() if form is None else symbols_of(form))
    return math.nan if form is None else compiled(form)({**probe(everything), **case.values})
