"""The writer's text cut into rows, each of which ends with one step."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from derive._check.output.tidying import is_heading, maths_of, words_of
from derive._check.reading import documents
from derive._check.reading.macros import take_definitions
from derive._check.report import CheckedStep, Report
from derive._notation.symbols import name_tex

_BREAK = re.compile(r"\n[ \t]*\n|\n(?=[ \t]*(?:#|\\item|\\(?:sub)*section|[-*] |\(?[a-z1-9][.)] ))|\\par\b")
_HEADING = re.compile(r"(?:^[ \t]*#+ |\\(?:sub)*section\*?\{).*\n", re.MULTILINE)
_NAME = re.compile(
    r"(?<![\w\\])((?:[A-Za-z]{1,7}(?:_[A-Za-z0-9]{1,12}){1,3}|mu|alpha|beta|gamma|theta|phi|psi|eta)\b)"
)
_CLOSING_MARKS = re.compile(r"[ .,;:)]*")
_LONGEST_ROW = 900  # characters; a row of a table cannot run over the page


class Run(NamedTuple):
    kind: Literal["words", "maths", "typed"]
    text: str
    is_step: bool = False


@dataclass
class Row:
    runs: list[Run] = field(default_factory=list)
    steps: list[CheckedStep] = field(default_factory=list)
    is_heading: bool = False


def with_symbols(message: str) -> list[Run]:
    """A message, with names such as T_A and mu_k as maths."""
    pieces = _NAME.split(message)
    return [
        Run("maths", name_tex(text)) if n % 2 else Run("words", text) for n, text in enumerate(pieces) if text
    ]


def rows_of(report: Report) -> list[Row]:
    marker = _Marker(report)
    for step in sorted(report.steps, key=lambda step: step.span):
        marker.mark(step)
    marker.between(len(marker.text))
    return [row for row in marker.rows if row.steps or any(run.text.strip(" .,;:") for run in row.runs)]


class _Marker:
    def __init__(self, report: Report) -> None:
        text = report.text
        if documents.is_tex(text, report.name):
            text = documents.without_comments(text)
        text, self.macros = take_definitions(text)
        self.text = documents.body(text)
        self.pieces = list(documents.pieces(self.text))
        self.ends = [piece.end for piece in self.pieces]
        self.rows = [Row()]
        self.position = 0

    def mark(self, step: CheckedStep) -> None:
        start, end = step.span
        self.between(start)
        if self.rows[-1].steps and end <= self.position and start < end:
            self.rows[-1].steps.append(step)
            return
        runs = [self._run(kind, text, step) for kind, text in self._take(end)]
        row = self._open_row()
        row.runs += [run for run in runs if run.text.strip()] or [
            Run("typed", step.source[:_LONGEST_ROW], True)
        ]
        row.steps.append(step)

    def between(self, end: int) -> None:
        for kind, text in self._take(end):
            if kind == "prose":
                self._prose(text)
            elif maths := maths_of(text, self.macros):
                self._add(Run("maths", maths))

    def _take(self, end: int) -> Iterator[tuple[str, str]]:
        """The prose and the maths from here to there."""
        index = bisect_right(self.ends, self.position)
        while index < len(self.pieces) and self.pieces[index].start < end:
            kind, first, last = self.pieces[index]
            yield kind, self.text[max(first, self.position) : min(last, end)]
            index += 1
        self.position = max(self.position, end)

    def _run(self, kind: str, text: str, step: CheckedStep) -> Run:
        if len(text) > _LONGEST_ROW:
            return Run("typed", f"{text[:_LONGEST_ROW]} ...", True)
        if step.verdict != "unchecked" and (kind != "prose" or (step.is_latex and "\\" in text)):
            return Run("maths", maths_of(text, self.macros), True)
        return Run("typed", " ".join(text.split()), True)

    def _prose(self, text: str) -> None:
        if self.rows[-1].is_heading:
            text = text.replace("\n", "\n\n", 1)
        for index, paragraph in enumerate(_BREAK.split(_HEADING.sub(r"\g<0>\n", text))):
            if index:
                self.rows.append(Row(is_heading=is_heading(paragraph)))
            elif is_heading(paragraph) and not self.rows[-1].runs:
                self.rows[-1].is_heading = True
            words = words_of(paragraph)
            if not words.strip():
                words = " " * bool(words and self.rows[-1].runs)
            if self.rows[-1].steps and (marks := _CLOSING_MARKS.match(words)):
                self.rows[-1].runs.append(Run("words", marks[0].rstrip()))
                words = words[marks.end() :]
            for chunk in re.findall(rf".{{1,{_LONGEST_ROW}}}(?: |$)|.{{{_LONGEST_ROW}}}", words):
                self._add(Run("words", chunk))

    def _add(self, run: Run) -> None:
        is_mark = re.fullmatch(r"[.,;\s]*(\\quad\s*\\text\{\(.{1,8}\)\})?\s*", run.text)
        (self.rows[-1] if is_mark else self._open_row()).runs.append(run)

    def _open_row(self) -> Row:
        row = self.rows[-1]
        if row.steps or sum(len(run.text) for run in row.runs) > _LONGEST_ROW:
            self.rows.append(Row())
        return self.rows[-1]
