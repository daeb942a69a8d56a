"""Checking hand derivations."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from derive._api.problems import FilePath, Paper, Problem, Solution, options, solve
from derive._check import entry, report
from derive._check.output import documents


@dataclass(frozen=True)
class Step:
    """One relation of a text, with its verdict. Lines and columns count from 1."""

    line: int
    column: int
    source: str
    verdict: report.Verdict
    message: str


class Report:
    """The verdicts on one text. `check` and `check_text` make one."""

    def __init__(self, checked: report.Report, inputs: list[Path]) -> None:
        self._report = checked
        self._inputs = inputs

    @property
    def steps(self) -> list[Step]:
        return [Step(s.line, s.column, s.source, s.verdict, s.message) for s in self._report.steps]

    @property
    def first_wrong(self) -> Step | None:
        return next((step for step in self.steps if step.verdict == "wrong"), None)

    @property
    def missing(self) -> list[str]:
        """The names of the problem's answers that the text does not give."""
        return [answer.name for answer in self._report.missing]

    @property
    def exit_code(self) -> int:
        """As `derive check`: 1 if anything is wrong, else 3 if anything is unchecked or missing, else 0."""
        return self._report.exit_code

    def to_json(self) -> dict[str, Any]:
        return self._report.to_json()

    def save(self, path: FilePath, *, paper: Paper = "a4", templates: FilePath | None = None) -> Path:
        """Write a marked-up copy of the text, as .html or .pdf."""
        documents.save([self._report], Path(path), options(False, paper, templates), self._inputs)
        return Path(path)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self._report.counts.items() if count)
        return f"<Report on {self._report.name}: {counts}>"

    def _repr_html_(self) -> str:
        return documents.fragment(self._report)


def check(path: FilePath, problem: Solution | Problem | FilePath | None = None) -> Report:
    """Check the derivation in a file. A problem's solution settles its assumed steps and its answers."""
    return _checked(Path(path), problem)


def check_text(text: str, problem: Solution | Problem | FilePath | None = None) -> Report:
    """The same, for a string of LaTeX, Markdown or plain text."""
    return _checked(text, problem)


def _checked(source: str | Path, problem: Solution | Problem | FilePath | None) -> Report:
    inputs = [source] if isinstance(source, Path) else []
    if problem is None:
        return Report(entry.check(source), inputs)
    solution = (problem if isinstance(problem, Solution) else solve(problem))._solution
    return Report(entry.check(source, solution), [*inputs, solution.problem.path])
