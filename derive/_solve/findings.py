"""From the cases of a part to what it asked for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy
from sympy import Expr

from derive._algebra.forms import probe, tidy
from derive._algebra.numeric import compiled, has_numbers, symbols_of
from derive._elements.statements import Sense
from derive._errors import NoSolution
from derive._notation.printer import tex
from derive._problem.problem import Find, Part, Peak
from derive._solve.cases import Case, Run
from derive._solve.model import target
from derive._solve.plan import leaving
from derive._steps import Step

_PRINCIPAL = (sympy.asin, sympy.acos, sympy.atan)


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
        forms, symbol = self.case.forms(), target(self.find)
        form = forms.of(symbol) if self.settled else None
        if form is not None and self._has_pole(form):
            # A form in tangents has no value at 90°, where the answer itself may have one.
            form = tidy(forms.raw(symbol), forms.positive, tangents=False)
            form = None if self._has_pole(form) else form
        return -form if form is not None and self.turned else form

    def _has_pole(self, form: Expr) -> bool:
        values = self.case.values
        if has_numbers(form, values):
            return math.isnan(compiled(form)(values))
        return any(self._has_pole(call) for call in _tangents(form) if has_numbers(call, values))

    def in_the_givens(self, form: Expr | None) -> Expr | None:
        """With their own names back for the givens that its part hides."""
        before = self.case.plan.model.part.before
        return form.xreplace(before) if form is not None and before else form


@dataclass(frozen=True)
class SolvedPart:
    part: Part
    runs: tuple[Run, ...]  # one, or one for each sense of slip
    findings: tuple[Finding, ...]


def found(find: Find, run: Run) -> list[Finding]:
    if run.cases:
        shared = len(run.cases) > 1 and target(find) not in _after_the_split(run)
        return [_in_case(find, case) for case in run.cases[: 1 if shared else None]]
    failure = run.failed.failure
    assert failure is not None
    if not failure.outcome:
        raise failure.error(run.failed.label, _other_quadrants(run.failed) if failure.negative else "")
    return [Finding(find, run.failed, words=failure.outcome, settled=False)]


def _other_quadrants(case: Case) -> str:
    model = case.plan.model
    for stage, search in case.searches.items():
        symbol, is_plain = stage.unknowns[0], stage.remaining[0] in model.part.equations
        if is_plain and symbol not in model.within and any(f.has(*_PRINCIPAL) for f in search.candidates):
            return f"If {symbol} may lie in another quadrant, give it a range under [unknown]."
    return ""


def _after_the_split(run: Run) -> set[sympy.Symbol]:
    """The unknowns that have several roots, and all that rests on them."""
    split: set[sympy.Symbol] = set()
    for step in run.plan.work:
        roots = {tuple((case.values.get(s), case.chosen.get(s)) for s in step.gives) for case in run.cases}
        if len(roots) > 1 or split.intersection(step.needs):
            split.update(step.gives)
    return split


def _in_case(find: Find, case: Case) -> Finding:
    symbol = target(find)
    value = case.values.get(symbol)
    sense = next((sense for sense in case.plan.model.senses if sense.symbol == symbol), None)
    if sense is None or not value or symbol in case.words:
        return Finding(find, case, value, case.words.get(symbol, ""))
    return _with_sense(find, case, value, sense)


def _with_sense(find: Find, case: Case, value: float, sense: Sense) -> Finding:
    # The ends of a range keep their signs, or the inequality between them would be false.
    turned = value < 0 and sense.magnitude and not case.plan.model.part.ranges
    return Finding(
        find, case, -value if turned else value, sense.positive if value > 0 else sense.negative, turned
    )


def at_the_peak(run: Run, peak: Peak) -> Run:
    """Of several turning points, the highest (or the lowest); with words if an end of the range beats it."""
    if not run.cases or not all(peak.of in case.values for case in run.cases):
        return run
    sign = 1 if peak.greatest else -1
    best = max(run.cases, key=lambda case: sign * case.values[peak.of])
    form = leaving(best.forms(), [peak.over]).raw(peak.of) if peak.over in run.plan.model.within else None
    for end in run.plan.model.within[peak.over] if form is not None else ():
        value = compiled(form)({**best.values, peak.over: compiled(end)(best.values)})
        if sign * (value - best.values[peak.of]) > 1e-9 * abs(value):
            word = "larger" if peak.greatest else "smaller"
            best.words[peak.of] = f"a local turning point: it is {word} still at an end of the range"
    return Run(run.plan, run.display, [best], run.dropped)


def ends_of_range(
    ends: tuple[Find, Find], runs: Sequence[Run], smoother: Callable[[Run, float], Run]
) -> tuple[Finding, Finding]:
    """The least and the greatest. `smoother` repeats a run with a share of the friction."""
    symbol = target(ends[0])
    if any(len(run.cases) > 1 for run in runs):
        fault = f"{symbol} has several values at the point of slipping, so they bound no one range"
        raise NoSolution(fault, "Narrow its range under [unknown].", place=ends[0].place)
    standing = [run for run in runs if run.cases]
    if len(standing) == 2:
        low, high = sorted((run.cases[0] for run in runs), key=lambda case: _likely(symbol, case))
        return _in_case(ends[0], low), _in_case(ends[1], high)

    lost = [run.failed for run in runs if not run.cases]
    never_slips = all(_never_slips(case, symbol) for case in lost)
    # If slip impends neither way and there is rest anywhere, there is rest everywhere.
    if not standing and never_slips and smoother(runs[0], 0.0).cases:
        return _open_end(ends[0], lost[0], upper=False), _open_end(ends[1], lost[1], upper=True)
    if standing and (inward := _inward(symbol, standing[0], smoother)):
        case = standing[0].cases[0]
        if never_slips or inward * (lost[0].values.get(symbol, math.nan) - _likely(symbol, case)) < 0:
            if inward > 0:
                return _in_case(ends[0], case), _open_end(ends[1], lost[0], upper=True)
            return _open_end(ends[0], lost[0], upper=False), _in_case(ends[1], case)
    assert lost[0].failure is not None
    raise lost[0].failure.error(lost[0].label)


def _never_slips(case: Case, symbol: sympy.Symbol) -> bool:
    failure = case.failure
    return bool(failure and (failure.outcome or failure.negative is not None or failure.lacking == symbol))


def _inward(symbol: sympy.Symbol, run: Run, smoother: Callable[[Run, float], Run]) -> float:
    """Its sign is the side of this limit on which there is rest: less friction narrows the range."""
    if symbol in run.plan.model.friction:
        return 1.0
    shifted = smoother(run, 0.999).cases
    return _likely(symbol, shifted[0]) - _likely(symbol, run.cases[0]) if shifted else 0.0


def _open_end(find: Find, lost: Case, upper: bool) -> Finding:
    symbol, model = target(find), lost.plan.model
    end, size = ("upper", "large") if upper else ("lower", "small")
    words = f"no {end} limit: it does not slip however {size} ${tex(symbol)}$ is"
    if symbol in model.within:
        from_zero, words = model.within[symbol][0] == 0, f"{words}, within its range"
    else:
        # A self-locking machine needs no effort to hold its load; a reversed effort is another question.
        locks = bool(lost.failure and lost.failure.outcome) and lost.values.get(symbol, 0.0) < 0
        from_zero = symbol in model.positive or locks
    return Finding(find, lost, 0.0 if from_zero and not upper else None, words, settled=False)


def _likely(symbol: sympy.Symbol, case: Case) -> float:
    """Its value; with no numbers, its value for likely ones."""
    if symbol in case.values:
        return case.values[symbol]
    form = case.forms().of(symbol)
    everything = case.plan.model.known | (frozenset() if form is None else symbols_of(form))
    return math.nan if form is None else compiled(form)({**probe(everything), **case.values})


@lru_cache(maxsize=1024)
def _tangents(form: Expr) -> frozenset[Expr]:
    return frozenset(form.atoms(sympy.tan, sympy.cot))
