"""A problem solved with one set of givens. Its page is written only when asked for."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import compiled, symbols_of
from derive._budget import OutOfTime, time_limit
from derive._errors import NoSolution
from derive._notation.prose import plain_text
from derive._problem.problem import Problem
from derive._solve.answers import Answer
from derive._solve.cases import Case
from derive._solve.findings import Finding, SolvedPart
from derive._solve.handing import handed_over
from derive._solve.model import exact
from derive._solve.values import Display
from derive._steps import Question, Worked
from derive._units.kinds import Dimension
from derive._units.quantity import Quantity

_SECONDS = 30.0
_SECONDS_PER_BYTE = 2e-4


@contextmanager
def patience(problem: Problem) -> Iterator[None]:
    """The last resort. Each costly operation has a short limit of its own, and a way round."""
    seconds = _SECONDS + _SECONDS_PER_BYTE * len(problem.text)
    try:
        with time_limit(seconds):
            yield
    except (OutOfTime, RecursionError):
        cure = "Name the parts of its long formulas with [[equation]], or split it into smaller problems."
        raise NoSolution("this problem is too large to work through", cure) from None


@dataclass(frozen=True)
class Solution:
    problem: Problem
    given: dict[str, Quantity | None]
    constants: Mapping[Symbol, Quantity]  # numbers typed into formulas, and g where it is assumed
    display: Display
    parts: tuple[SolvedPart, ...]

    @cached_property
    def answers(self) -> dict[str, Answer]:
        by_name: dict[str, list[Finding]] = {}
        for part in self.parts:
            for finding in part.findings:
                by_name.setdefault(finding.find.name, []).append(finding)
        with self.problem.locating(), patience(self.problem):
            return {name: self._answer(findings) for name, findings in by_name.items()}

    @property
    def cases(self) -> list[Case]:
        return [case for part in self.parts for run in part.runs for case in run.cases]

    @property
    def failures(self) -> list[str]:
        """Each condition that turned an answer into words."""
        lost = [run.failed for part in self.parts for run in part.runs if not run.cases]
        return [
            f"part ({case.label}): " * bool(case.label) + plain_text(case.failure.prose)
            for case in lost
            if case.failure
        ]

    @cached_property
    def question(self) -> Question:
        from derive._solve.page import question

        return question(self)

    @cached_property
    def worked(self) -> Worked:
        from derive._solve.page import worked

        with self.problem.locating(), patience(self.problem):
            return worked(self)

    def to_json(self) -> dict[str, Any]:
        return {
            "problem": self.problem.id,
            "given": givens_json(self.given),
            "answers": {name: _answer_json(answer, self.display) for name, answer in self.answers.items()},
        }

    def _answer(self, findings: list[Finding]) -> Answer:
        first = findings[0]
        quantities = [handed_over(finding, self.display) for finding in findings]
        formulas = [self._in_the_givens(finding) for finding in findings]
        return Answer(
            name=first.find.name,
            part=first.case.label,
            stands_for=first.find.value,
            kind=self.display.dimensions.kinds.get(first.find.symbol),
            quantities=tuple(q for q in quantities if q) if all(quantities) else (),
            words=tuple(plain_text(f.words) for f in findings) if any(f.words for f in findings) else (),
            formula=formulas[0] if len(findings) == 1 else None,
            formulas=tuple(formulas) if None not in formulas else (),
        )

    def _in_the_givens(self, finding: Finding) -> Expr | None:
        formula = finding.case.forms().raw(finding.find.form) if finding.proved else finding.formula
        if (formula := finding.in_the_givens(formula)) is None:
            return None
        return _with_constants(
            formula, tuple((s, q) for s, q in self.constants.items() if s in symbols_of(formula))
        )


@lru_cache(maxsize=1024)
def _with_constants(formula: Expr, constants: tuple[tuple[Symbol, Quantity], ...]) -> Expr:
    return formula.xreplace({symbol: _decimal(exact(quantity)) for symbol, quantity in constants})


def _decimal(number: Expr) -> Expr:
    return sympy.Float(number, 15) if number.is_Rational and not number.is_Integer else number


@lru_cache(maxsize=1024)
def _source(formula: Expr) -> str:
    return str(formula)


def givens_json(givens: Mapping[str, Quantity | None]) -> dict[str, dict[str, Any]]:
    return {name: _quantities([given] if given else [], name) for name, given in givens.items()}


def _quantities(quantities: Sequence[Quantity], otherwise: str) -> dict[str, Any]:
    if not quantities:
        return {"value": None, "unit": None, "si": None, "text": otherwise}
    first = quantities[0]
    if len(quantities) == 1:
        return {"value": _number(first.value), "unit": first.unit.text, "si": first.si, "text": first.text}
    return {
        "value": [_number(quantity.si / first.unit.factor) for quantity in quantities],
        "unit": first.unit.text,
        "si": [quantity.si for quantity in quantities],
        "text": ", ".join(quantity.text for quantity in quantities),
    }


def _number(value: float) -> int | float:
    return int(value) if value % 1 == 0 and abs(value) < 1e15 else value


def _formula_text(formula: Expr, display: Display) -> str:
    """With such pure numbers and angles as it has; a number with a unit has no place in plain text."""
    typed = {symbol: display.typed[symbol] for symbol in symbols_of(formula) if symbol in display.typed}
    scale, rest = formula.as_independent(*symbols_of(formula) - typed.keys(), as_Add=False)
    is_ratio = not symbols_of(rest) & typed.keys() and display.kind(scale).dimension == Dimension()
    pure = {
        symbol: exact(given)
        for symbol, given in typed.items()
        if is_ratio or given.unit.dimension == Dimension()
    }
    if not (pure or formula.has(sympy.Integral)) or formula.xreplace(pure).has(sympy.zoo, sympy.nan):
        return _source(formula)
    formula = formula.xreplace(pure)
    integrals = {i: sympy.Float(compiled(i)({})) for i in formula.atoms(sympy.Integral) if not symbols_of(i)}
    return str(formula.xreplace(integrals).evalf(display.precision.answers or 4))


def _answer_json(answer: Answer, display: Display) -> dict[str, Any]:
    texts = [quantity.text for quantity in answer.quantities] or [
        _formula_text(form, display) for form in answer.formulas
    ]
    if texts and answer.words:
        texts = [
            f"{text} ({words})" if words else text for text, words in zip(texts, answer.words, strict=True)
        ]
    fields = _quantities(answer.quantities, "")
    fields["text"] = ", ".join(texts or answer.words) or "no closed form"
    fields["formula"] = None if answer.formula is None else _source(answer.formula)
    if answer.words:
        fields["words"] = answer.words[0] if len(answer.words) == 1 else list(answer.words)
    return fields
