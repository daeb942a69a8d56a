"""What a key is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from string import ascii_uppercase
from typing import Self

from derive._elements.base import GRAVITY
from derive._notation.prose import fill, placeholders
from derive._problem.problem import Problem
from derive._solve.answers import Answer
from derive._solve.solution import Solution
from derive._steps import Question
from derive._units import kinds
from derive._units.quantity import Quantity
from derive._units.systems import SystemName
from derive._variants.roster import Student, find_student

# Told what is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int], None]


def no_progress(task: str, done: int, total: int) -> None:
    pass


def is_used(problem: Problem, given: str) -> bool:
    """False for a given that every part asks for, or replaces with a value of its own."""
    return not all(given in {s.name for s in (*part.freed, *part.constants)} for part in problem.parts)


@dataclass(frozen=True)
class Option:
    """One choice of a multiple-choice question. The right one has no slip."""

    letter: str
    quantities: tuple[Quantity, ...]
    slip: str = ""

    @property
    def explanation(self) -> str:
        return f"This comes from {self.slip}." if self.slip else ""


LETTERS = ascii_uppercase[:8]


@dataclass(frozen=True)
class Variant:
    solution: Solution
    options: Mapping[str, tuple[Option, ...]] = field(default_factory=dict)  # by answer

    @property
    def question(self) -> Question:
        """With every number that the answers depend on, also those that the wording leaves out."""
        solution, problem = self.solution, self.solution.problem
        named = {
            name
            for text in (problem.statement, *(p.ask for p in problem.parts))
            for name in placeholders(text)
        }
        unnamed = {name: given for name, given in solution.given.items() if given and name not in named}
        unnamed = {name: given for name, given in unnamed.items() if is_used(problem, name)}
        if GRAVITY in solution.constants:
            unnamed[GRAVITY.name] = solution.constants[GRAVITY]
        if not unnamed:
            return solution.question
        data = fill(f"Take {', '.join(f'{{{name}}}' for name in unnamed)}.", unnamed)
        return replace(solution.question, statement=f"{solution.question.statement} {data}")

    def text(self, answer: str) -> str:
        """As plain text. A formula has this variant's numbers in it."""
        return str(self.solution.to_json()["answers"][answer]["text"])

    def letter(self, answer: str) -> str:
        """Of the right option; empty for an open question."""
        return next((option.letter for option in self.options.get(answer, ()) if not option.slip), "")


@dataclass(frozen=True)
class Sheet:
    student: Student
    variants: tuple[Variant, ...]  # one for each problem


@dataclass(frozen=True)
class Exam:
    seed: int
    problems: tuple[Problem, ...]
    sheets: tuple[Sheet, ...] = field(repr=False)
    varied: tuple[tuple[str, ...], ...]  # for each problem, the givens that differ from sheet to sheet
    tolerance: float  # as a fraction of the answer
    units: SystemName | None = None
    title: str = ""

    def only(self, student: str) -> Self:
        """The same exam with one sheet, found by its number or by its student's ID or name."""
        index = find_student([sheet.student for sheet in self.sheets], student)
        return replace(self, sheets=(self.sheets[index],))

    def margin(self, answer: Answer, quantity: Quantity) -> float:
        """How far a student may be off, in the quantity's unit. The printed answer always passes."""
        if answer.kind == kinds.COUNT:
            return 0.0
        return max(self.tolerance * (abs(quantity.value) or 1), 1.01 * abs(quantity.rounded - quantity.value))
