"""What a report comes to, in words and as JSON."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from derive._check.report import VERDICTS, CheckedAnswer, Report


class Unread(NamedTuple):
    """A file among several that could not be checked."""

    name: str
    reason: str
    exit_code: int = 2


Outcome = Report | Unread


def exit_code(outcomes: Sequence[Outcome]) -> int:
    codes = {outcome.exit_code for outcome in outcomes}
    return next((code for code in (2, 1, 3) if code in codes), 0)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def tally(report: Report) -> str:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in report.counts.items() if count)
    return f"{counted(len(report.steps), 'step')}: {counts}."


def headline(report: Report) -> str:
    counts = report.counts
    if first := report.first_wrong:
        which = "The first wrong step" if counts["wrong"] > 1 else "The wrong step"
        return f"{which} is on line {first.line}."
    if report.exit_code == 1:
        return "An answer is wrong."
    doubts = [
        f"{counted(count, noun)} {'is' if count == 1 else 'are'} {state}"
        for count, noun, state in (
            (len(report.missing), "answer", "missing"),
            (counts["unchecked"], "step", "unchecked"),
        )
        if count
    ]
    if doubts:
        return f"No step was found wrong, but {' and '.join(doubts)}."
    if report.answers:
        return f"No step is wrong, and {'every' if len(report.answers) > 1 else 'the'} answer is right."
    if counts["assumed"]:
        return f"No step is wrong, given the {counts['assumed']} assumed."
    return "No step is wrong."


def result(outcome: Outcome) -> str:
    """A few words for a table's cell."""
    if isinstance(outcome, Unread):
        return "not read"
    if first := outcome.first_wrong:
        return f"wrong, line {first.line}"
    if outcome.exit_code == 3:
        return f"{len(outcome.missing)} missing" if outcome.missing else "unchecked"
    return "wrong" if outcome.exit_code else "passed"


def score(outcome: Outcome) -> str:
    if isinstance(outcome, Unread) or not outcome.answers:
        return ""
    return f"{sum(answer.status == 'right' for answer in outcome.answers)}/{len(outcome.answers)}"


def asked(answer: CheckedAnswer) -> str:
    link = {"right": " =", "wrong": " should be", "missing": ", which is"}[answer.status]
    return f"({answer.part}) " * bool(answer.part) + f"{answer.name}{link} {answer.expected}"


def table(outcomes: Sequence[Outcome]) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each file."""
    has_answers = any(map(score, outcomes))
    rows = []
    for outcome in outcomes:
        counts = outcome.counts.values() if isinstance(outcome, Report) else [""] * len(VERDICTS)
        rows.append([outcome.name, *map(str, counts), *[score(outcome)] * has_answers, result(outcome)])
    return ["file", *VERDICTS, *["answers"] * has_answers, "result"], rows


def to_json(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """Of several files: all their steps, each with its file, and the rest file by file."""
    if len(outcomes) == 1 and isinstance(outcomes[0], Report):
        return outcomes[0].to_json()
    steps, files = [], []
    for outcome in outcomes:
        entry: dict[str, Any] = (
            outcome.to_json() if isinstance(outcome, Report) else {"error": outcome.reason}
        )
        steps += [{"file": outcome.name, **step} for step in entry.pop("steps", ())]
        files.append({"file": outcome.name, **entry, "exit_code": outcome.exit_code})
    return {"steps": steps, "files": files}
