"""Loading and solving problems."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from sympy import Expr

from derive._errors import InputError
from derive._problem import problem as model
from derive._problem.catalogue import entries
from derive._problem.loading import load_problem
from derive._render import documents
from derive._render.options import Options
from derive._solve import solution as solved
from derive._solve.answers import Precision
from derive._solve.derivation import Derivation

Givens = Mapping[str, str | float]
FilePath = str | PathLike[str]
Paper = Literal["a4", "letter"]


@dataclass(frozen=True)
class Given:
    """A given as it was typed. One that is only a symbol has no value, unit or `si`."""

    value: float | None
    unit: str | None
    si: float | None
    text: str


@dataclass(frozen=True)
class Answer:
    """An answer. Several roots make `value` and `si` lists; a formula or words alone make them None."""

    value: float | list[float] | None  # unrounded, in `unit`
    unit: str | None
    si: float | list[float] | None  # in SI base units, with angles in radians
    text: str  # as the page gives it: "646 N"
    expression: Expr | None  # the closed form in the givens, as plain Symbols of their names
    words: str | list[str] | None  # a direction or a verdict


class Solution:
    """A problem solved with one set of givens. `solve` makes one."""

    def __init__(self, solution: solved.Solution) -> None:
        self._solution = solution

    @cached_property
    def given(self) -> dict[str, Given]:
        return _givens(self._solution.given)

    @cached_property
    def answers(self) -> dict[str, Answer]:
        forms = {name: answer.formula for name, answer in self._solution.answers.items()}
        return {
            name: Answer(a["value"], a["unit"], a["si"], a["text"], forms[name], a.get("words"))
            for name, a in self.to_json()["answers"].items()
        }

    @property
    def notes(self) -> list[str]:
        """Why any answer is in words and has no number: a brake that locks, a cable that goes slack."""
        return self._solution.failures

    def to_json(self) -> dict[str, Any]:
        """What `derive solve --json` prints."""
        return self._solution.to_json()

    def render(
        self,
        format: Literal["tex", "md", "html"] = "tex",
        *,
        brief: bool = False,
        paper: Paper = "a4",
        templates: FilePath | None = None,
    ) -> str:
        """The worked solution as a whole document."""
        if format not in ("tex", "md", "html"):
            raise InputError(
                f"{format!r} is not a text format", 'Choose "tex", "md" or "html"; `save` writes PDF.'
            )
        return documents.render([self._solution.worked], format, options(brief, paper, templates))

    def save(
        self, path: FilePath, *, brief: bool = False, paper: Paper = "a4", templates: FilePath | None = None
    ) -> Path:
        """Write the worked solution as the .pdf, .tex, .html or .md that `path` names."""
        inputs = [self._solution.problem.path]
        documents.save([self._solution.worked], Path(path), options(brief, paper, templates), inputs)
        return Path(path)

    def __repr__(self) -> str:
        answers = "; ".join(f"{name} = {answer.text}" for name, answer in self.answers.items())
        return f"<Solution of {self._solution.problem.id}: {answers}>"

    def _repr_html_(self) -> str:
        return documents.fragment(self._solution.worked)


class Problem:
    """A problem file, read and checked. `load` makes one."""

    def __init__(self, problem: model.Problem) -> None:
        self._problem = problem

    @property
    def id(self) -> str:
        return self._problem.id

    @property
    def title(self) -> str:
        return self._problem.title

    @property
    def given(self) -> dict[str, Given]:
        return _givens(self._problem.givens)

    @cached_property
    def _derivation(self) -> Derivation:
        return Derivation(self._problem)

    def solve(
        self, given: Givens | None = None, *, working_figures: int = 5, answer_figures: int | None = None
    ) -> Solution:
        """Solve it, with any givens replaced. The algebra is done once, so solving again is quick."""
        precision = Precision(working_figures, answer_figures)
        return Solution(self._derivation.solve(self._problem.read_givens(given or {}), precision))

    def __repr__(self) -> str:
        return f"<Problem {self.id}: {self.title}>"

    def _repr_html_(self) -> str:
        return documents.fragment(self._derivation.solve().question)


def catalogue() -> dict[str, str]:
    """The id and title of each problem that ships."""
    return {entry.id: entry.title for entry in entries()}


def load(source: FilePath) -> Problem:
    """Read a problem, by its catalogue id or its path."""
    return Problem(load_problem(source if isinstance(source, str) else Path(source)))


def solve(
    problem: Problem | FilePath,
    given: Givens | None = None,
    *,
    working_figures: int = 5,
    answer_figures: int | None = None,
) -> Solution:
    """Load a problem if need be, and solve it."""
    return as_problem(problem).solve(given, working_figures=working_figures, answer_figures=answer_figures)


def as_problem(problem: Problem | FilePath) -> Problem:
    return problem if isinstance(problem, Problem) else load(problem)


def options(brief: bool, paper: str, templates: FilePath | None) -> Options:
    return Options(brief, paper, None if templates is None else Path(templates))


def _givens(givens: Mapping[str, Any]) -> dict[str, Given]:
    return {name: Given(**fields) for name, fields in solved.givens_json(givens).items()}
