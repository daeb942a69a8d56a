"""A solution as a page: the question, the givens, and each part's working and answers."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

import sympy
from sympy import Symbol

from derive._elements.base import GRAVITY
from derive._elements.set_up import set_up
from derive._elements.statements import Assumption
from derive._notation.nodes import is_literal
from derive._notation.printer import tex
from derive._notation.prose import fill, quantity_tex
from derive._problem.problem import Part
from derive._solve.boxing import box_answers, converted, lead_up
from derive._solve.findings import Finding, SolvedPart
from derive._solve.model import target
from derive._solve.solution import Solution
from derive._solve.stating import Memory
from derive._solve.values import CaseValues, Display, outside_trigonometry
from derive._solve.working import Working
from derive._steps import (
    Boxed,
    Figure,
    Line,
    Question,
    Relation,
    Step,
    Term,
    Text,
    WithNumbers,
    Worked,
    WorkedPart,
    chain,
)
from derive._units import kinds
from derive._units.quantity import Quantity

_GEOMETRY = (kinds.ANGLE, kinds.LENGTH, kinds.NUMBER, kinds.COUNT)


def question(solution: Solution) -> Question:
    problem = solution.problem
    asks = tuple((part.label, _ask(part, solution)) for part in problem.parts)
    sketch = Figure(problem.image, problem.title) if problem.image else _sketch(solution)
    return Question(problem.title, fill(problem.statement, solution.given), asks, sketch)


def _ask(part: Part, solution: Solution) -> str:
    if not part.ask:
        *others, last = (f"${tex(Symbol(find.name))}$" for find in part.wanted)
        return f"Find {', '.join(others)} and {last}." if others else f"Find {last}."
    return fill(part.ask, solution.given | {symbol.name: value for symbol, value in part.constants.items()})


def _sketch(solution: Solution) -> Figure | None:
    """Drawn from the givens, and from such geometry as follows from them and is not asked for."""
    first = solution.parts[0]
    run = first.runs[0]
    case = (run.cases or run.dropped)[0]
    asked = {target(find) for part in solution.problem.parts for find in part.wanted}
    known = run.plan.model.known - first.part.constants.keys()
    numbers = {symbol: value.si for symbol, value in solution.display.typed.items() if symbol in known}
    for stage in run.plan.stages:
        geometric = all(s in numbers and run.display.kind(s) in _GEOMETRY for s in stage.needs)
        if geometric and len(run.cases) == 1:
            numbers |= {s: case.values[s] for s in stage.gives if s in case.values and s not in asked}
    return set_up(solution.problem.elements, CaseValues(numbers, run.display))


def worked(solution: Solution) -> Worked:
    memory = Memory()
    asks = dict(solution.question.asks)
    parts = tuple(WorkedPart(p.part.label, asks[p.part.label], _part(p, memory)) for p in solution.parts)
    steps = [step for part in parts for step in part.steps]
    givens = tuple(chain(Symbol(name), *filter(None, [value])) for name, value in solution.given.items())
    conversions = list(_conversions(solution.display.typed, solution.display, steps))
    preparation: tuple[Step, ...] = (
        (Text("Bring the givens to consistent units.", "Units"), *conversions) if conversions else ()
    )
    return Worked(solution.question, givens, tuple(_assumptions(solution, steps)), preparation, parts)


def _assumptions(solution: Solution, steps: Iterable[Step]) -> Iterator[str]:
    parts_assuming: dict[str, list[str]] = {}
    for solved in solution.parts:
        for assumed in dict.fromkeys(solved.runs[0].plan.model.all(Assumption)):
            parts_assuming.setdefault(assumed.prose, []).append(f"({solved.part.label})")
    for prose, labels in parts_assuming.items():
        yield (
            prose
            if len(labels) == len(solution.parts)
            else f"In {', '.join(labels)}: {prose[0].lower()}{prose[1:]}"
        )
    if GRAVITY in solution.constants and any(GRAVITY in shown.values for shown in _with_numbers(steps)):
        yield f"Take $g = {quantity_tex(solution.constants[GRAVITY])}$."


def _with_numbers(steps: Iterable[Step]) -> Iterator[WithNumbers]:
    for step in steps:
        line = step.line if isinstance(step, Boxed) else step
        if isinstance(line, Line):
            yield from (term for term in line.terms if isinstance(term, WithNumbers))


def _conversions(typed: Mapping[Symbol, Quantity], display: Display, steps: list[Step]) -> Iterator[Line]:
    """A line for each given that the working uses in another unit than it was typed in."""
    used: set[Symbol] = set()
    in_degrees: set[Symbol] = set()
    for shown in _with_numbers(steps):
        angles = set(shown.degrees)
        used |= set(shown.values) - (angles - outside_trigonometry(shown.expression))
        in_degrees |= angles
    for line in (step for step in steps if isinstance(step, Line)):
        for term, value in pairwise(line.terms[1:]):
            if isinstance(term, Symbol) and isinstance(value, Quantity) and value.unit.text != "deg":
                used.add(term)
    for symbol, given in typed.items():
        wanted = [display.of(symbol, given.si)] if symbol in used else []
        wanted += [display.of(symbol, given.si, in_degrees=True)] if symbol in in_degrees else []
        for into in wanted:
            if given.value and not _same_unit(given, into):
                name: list[Term] = [] if is_literal(symbol) else [symbol]
                yield chain(*name, converted(given, into), into)


def _same_unit(one: Quantity, other: Quantity) -> bool:
    """kN/m is as large as N/mm, but a reader should be told."""
    is_ratio = "/" in one.unit.text and "/" in other.unit.text
    spelt_alike = not is_ratio or one.unit.text == other.unit.text
    return spelt_alike and math.isclose(one.unit.factor, other.unit.factor)


def _part(solved: SolvedPart, memory: Memory) -> tuple[Step, ...]:
    part, display = solved.part, solved.runs[0].display
    written = [Working(run, memory) for run in solved.runs]
    if part.ranges:
        steps = list(_range(solved, written))
    else:
        box_answers(solved.findings, display, written[0].printed, written[0].sheet)
        steps = written[0].sheet.steps
    if part.constants:
        own = [chain(symbol, value) for symbol, value in part.constants.items()]
        steps[:0] = [
            Text("In this part," if part.label else "Here,"),
            *own,
            *_conversions(part.constants, display, steps),
        ]
    return tuple(steps)


def _range(solved: SolvedPart, written: list[Working]) -> Iterator[Step]:
    display = solved.runs[0].display
    results: dict[Finding, list[Term]] = {}
    for number, working in enumerate(written, 1):
        clause = next(filter(None, (element.slipping() for element in working.run.plan.model.elements)), "")
        way = "one way" if number == 1 else "the other way"
        yield Text(f"Suppose that {clause or f'slip impends {way}'}.", f"Case {number}")
        for finding in solved.findings:
            if finding.case.plan is working.run.plan and finding.settled:
                results[finding] = lead_up(finding, display, working.printed, working.sheet)
        yield from working.sheet.steps
    yield Text("It stays at rest in this range.", "Range")
    for low, high in zip(solved.findings[::2], solved.findings[1::2], strict=True):
        least = results[low][-1:] if low.settled else [sympy.S.Zero] * (low.value is not None)
        terms = (*least, low.find.value, *(results[high][-1:] if high.settled else ()))
        at_most: Relation = "≤"
        words = "; ".join(end.words for end in (low, high) if not end.settled)
        yield Boxed(Line(terms, (at_most,) * (len(terms) - 1)), words)
