"""Answers that stand in the prose and in no equation: "so the force is 646 N", or "it is stable"."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from derive._check.against.saying import Figure, Said, Scales
from derive._check.against.truth import Target, Truth
from derive._check.judging import digits
from derive._check.output.tidying import words_of
from derive._check.reading import documents
from derive._check.report import Report
from derive._units import kinds
from derive._units.quantity import DEGREE, Unit
from derive._units.reading import known_unit
from derive._units.vocabulary import product

_QUANTITY = re.compile(
    r"(?<![\w.^_,])(?P<number>\d{1,9}(?:\.\d{1,12})?)(?![\d,]\d)[ $^-]{0,4}"
    r"(?P<unit>[A-Za-z]+|[°%])?(?:\.? {0,2}(?P<sign>[·*/-]) {0,2}(?P<second>[A-Za-z]+))?"
)
_BOX = re.compile(r"\\(?:boxed|fbox)\s*\{((?:[^{}=<>]|\{[^{}=<>]{0,40}\}){1,80})\}")
_HANDED_IN = re.compile(r"(?i)\b(?:ans|answer)\b(?: is)?[\s:*$]*(?=\d)[^=\n]{1,40}$", re.MULTILINE)
_MOST_LINES = 5000


class Mention(NamedTuple):
    offset: int
    figure: Figure
    source: str = ""


class Prose:
    def __init__(self, report: Report, truth: Truth, scales: Scales, extent: tuple[int, int]) -> None:
        self.report, self.truth, self.scales = report, truth, scales
        text = (
            documents.without_comments(report.text)
            if documents.is_tex(report.text, report.name)
            else report.text
        )
        self.start, last = extent
        self.text = documents.body(text)[:last]
        kept, position = [], 0
        for start, end in sorted(step.span for step in report.steps):
            kept += [self.text[position:start], documents.blank(self.text[max(start, position) : end])]
            position = max(position, end)
        self.rest = "".join(kept) + self.text[position:]

    def line_at(self, offset: int) -> int:
        """Counted from the step before it, since a notebook's lines are those of its file."""
        steps = self.report.steps
        before = max((s for s in steps if s.span[0] <= offset), key=lambda step: step.span, default=None)
        start, line = (before.span[0], before.line) if before else (0, 1)
        return line + self.text.count("\n", start, offset)

    def giving(self, target: Target) -> int | None:
        """Where the prose has this answer's number, with a unit if it needs one."""
        amount = target.amount
        if amount is None or target.unit is None or not amount.si:
            return None
        givens = [each for each in target.world.amounts if each.is_given]
        lines = list(re.compile(r".*\d.*").finditer(self.rest, self.start))[-_MOST_LINES:]
        for line in reversed(lines):
            for figure in _figures(line[0]):
                is_count = amount.kind is kinds.COUNT and line is lines[-1]
                is_precise = not target.unit.text and figure.step < 0.02 * figure.number
                is_telling = bool(figure.unit or is_count or is_precise) and not self.scales.matches(
                    figure, givens
                )
                if is_telling and self.scales.agrees(figure, amount):
                    return line.start()
        return None

    def handed_in(self) -> Iterator[Mention]:
        """Numbers that are boxed, or follow "Answer:", with no symbol before them."""
        for found in (*_BOX.finditer(self.rest, self.start), *_HANDED_IN.finditer(self.rest, self.start)):
            figures = list(_figures(found[0]))
            if len(figures) == 1 and not re.search(r"frac|times|sqrt|\^\{?\d|\d ?[eE]-?\d", found[0]):
                yield Mention(found.start(), figures[0], found[0])

    def saying(self, target: Target, said: Sequence[Said]) -> int | None:
        """Where the text has an answer's words. Of several roots, they must follow this root's numbers."""
        verdicts = {other.words for other in self.truth.targets if other.name == target.name}
        pattern = re.compile(
            "|".join(rf"(?P<w{n}>{_pattern(w)})" for n, w in enumerate(sorted(verdicts))), re.IGNORECASE
        )
        own = f"w{sorted(verdicts).index(target.words)}"
        if len(verdicts) == 1:
            return next((found.start() for found in pattern.finditer(self.text, self.start)), None)
        amounts = [
            other.amount for other in self.truth.targets if other.world is target.world and other.amount
        ]
        for each in reversed(said):
            is_its_own = each.subject and each.figure and self.scales.matches(each.figure, amounts)
            start = each.claim.span[0]
            if (
                is_its_own
                and (found := pattern.search(self.text, start, start + 400))
                and found.lastgroup == own
            ):
                return found.start()
        return None


def _pattern(words: str) -> str:
    """Its first two words, by their stems, and not denied."""
    stems = [
        re.escape(word.removesuffix("s").removesuffix("e")) for word in re.findall(r"[A-Za-z]+", words)[:2]
    ]
    return r"(?<!not )(?<!n't )\b" + r"\w*\W+".join(stems or ["$^"])


def _figures(text: str) -> Iterator[Figure]:
    for found in _QUANTITY.finditer(words_of(text[:2000].replace("$", " "))):
        number, step = float(found["number"]), digits.as_result(found["number"])
        unit = _unit(found)
        yield Figure(number, unit.factor, unit.dimension, unit, step) if unit else Figure(number, step=step)


def _unit(found: re.Match[str]) -> Unit | None:
    unit = DEGREE if found["unit"] == "°" else known_unit(found["unit"] or "?")
    second = known_unit(found["second"] or "?")
    return product([(unit, 1), (second, -1 if found["sign"] == "/" else 1)]) if unit and second else unit
