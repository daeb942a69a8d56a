"""What a check found, as data."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, get_args

Verdict = Literal["ok", "rounded", "assumed", "wrong", "carried", "unchecked"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class CheckedStep:
    """One relation of the text. Lines and columns count from 1."""

    line: int
    column: int
    source: str
    verdict: Verdict
    message: str
    span: tuple[int, int] = (0, 0)  # where it stands in `Report.text`
    is_latex: bool = True  # False for maths typed as plain text

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("line", "column", "source", "verdict", "message")}


@dataclass(frozen=True)
class CheckedAnswer:
    """One answer that the problem asks for, and what the text makes of it."""

    name: str
    part: str
    expected: str
    status: Literal["right", "wrong", "missing"]
    line: int | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Report:
    """The verdicts on one text, in its order."""

    name: str
    steps: tuple[CheckedStep, ...]
    text: str = field(default="", repr=False)  # what was read: of a notebook, its Markdown cells
    starts: tuple[int, ...] = field(default=(), repr=False)  # where in `text` each problem begins
    problem: str = ""  # the id of the problem that it was checked against
    answers: tuple[CheckedAnswer, ...] = ()

    @property
    def counts(self) -> dict[Verdict, int]:
        tally = Counter(step.verdict for step in self.steps)
        return {verdict: tally[verdict] for verdict in VERDICTS}

    @property
    def first_wrong(self) -> CheckedStep | None:
        return next((step for step in self.steps if step.verdict == "wrong"), None)

    @property
    def missing(self) -> tuple[CheckedAnswer, ...]:
        return tuple(answer for answer in self.answers if answer.status == "missing")

    @property
    def exit_code(self) -> int:
        """1 if a step or an answer is wrong, else 3 if a step is unchecked or an answer missing, else 0."""
        counts = self.counts
        if counts["wrong"] or any(answer.status == "wrong" for answer in self.answers):
            return 1
        return 3 if counts["unchecked"] or self.missing else 0

    def to_json(self) -> dict[str, Any]:
        found = {"file": self.name, "steps": [step.to_json() for step in self.steps], "counts": self.counts}
        if not self.problem:
            return found
        return found | {
            "problem": self.problem,
            "answers": [answer.to_json() for answer in self.answers],
            "missing": [answer.name for answer in self.missing],
        }

    def _repr_html_(self) -> str:
        from derive._check.output.documents import fragment

        return fragment(self)
