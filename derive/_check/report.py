"""What a check found, as data."""

from collections import Counter
from dataclasses import dataclass, field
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
class Report:
    """The verdicts on one text, in its order."""

    name: str
    steps: tuple[CheckedStep, ...]
    text: str = field(default="", repr=False)  # what was read: of a notebook, its Markdown cells

    @property
    def counts(self) -> dict[Verdict, int]:
        tally = Counter(step.verdict for step in self.steps)
        return {verdict: tally[verdict] for verdict in VERDICTS}

    @property
    def first_wrong(self) -> CheckedStep | None:
        return next((step for step in self.steps if step.verdict == "wrong"), None)

    @property
    def exit_code(self) -> int:
        """1 if a step is wrong, else 3 if one is unchecked, else 0."""
        counts = self.counts
        return 1 if counts["wrong"] else 3 if counts["unchecked"] else 0

    def to_json(self) -> dict[str, Any]:
        return {"file": self.name, "steps": [step.to_json() for step in self.steps], "counts": self.counts}
