"""Checking a whole text: reading it, and putting each relation before the judge."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from derive._budget import OutOfTime, time_limit
from derive._check import second_reader, tree
from derive._check.judging.cues import Cue, read_cue
from derive._check.judging.judge import Judge
from derive._check.judging.links import Link, Outcome
from derive._check.reading import notebooks
from derive._check.reading.macros import Unreadable
from derive._check.reading.sides import Side, read_sides
from derive._check.reading.statements import Chain, chains
from derive._check.reading.tokens import Token
from derive._check.reading.usage import Usage
from derive._check.reference import Reference
from derive._check.report import CheckedStep, Report
from derive._errors import InputError, located
from derive._files import read_text

LARGEST_TEXT = 2_000_000
_LARGEST_NOTEBOOK = 50_000_000  # with its pictures and outputs
_SECONDS_A_STEP = 5
_LONGEST_CHAIN = 12
_LOOK_AHEAD = 16


def check_file(path: str | Path, reference: Reference | None = None) -> Report:
    limit = _LARGEST_NOTEBOOK if str(path).lower().endswith(".ipynb") else LARGEST_TEXT
    return check_text(read_text(path, limit=limit), str(path), reference)


def check_text(text: str, name: str = "<text>", reference: Reference | None = None) -> Report:
    """Raises InputError if the text is too long or holds no maths."""
    with located(file=name):
        text, file_lines = text.replace("\r\n", "\n").replace("\r", "\n").removeprefix("\ufeff"), None
        if notebooks.is_notebook(text, name):
            text, file_lines = notebooks.markdown_of(text)
        if len(text) > LARGEST_TEXT:
            raise InputError("the text is longer than 2 MB", "Split it into smaller files.")
        places = _Places(text, [0, *(found.end() for found in re.finditer("\n", text))], file_lines)
        steps, starts = list[CheckedStep](), list[int]()
        for problem in _problems(text, name):
            starts += [chain.span[0] for chain, _ in problem[:1]]
            steps += _Problem(places, reference).check(problem)
        if not steps:
            raise InputError(
                "no equation was found", "Write maths between $ signs, or one equation to a line."
            )
    return Report(name, tuple(steps), text, tuple(starts))


def _problems(text: str, name: str) -> Iterator[list[tuple[Chain, Cue]]]:
    current: list[tuple[Chain, Cue]] = []
    number, has_answer = None, False
    for index, chain in enumerate(chains(text, name)):
        cue = read_cue(chain.lead, chain.trail, chain.is_labelled, is_first=index == 0)
        cue = replace(cue, is_answer=cue.is_answer or chain.is_answer, continues=not chain.sides[0])
        is_next = cue.problem is not None and (cue.problem != number or not cue.problem)
        if current and (is_next or (cue.is_title and has_answer and not cue.part and cue.problem is None)):
            yield current
            current, has_answer = [], False
        number = number if cue.problem is None else cue.problem
        has_answer |= cue.is_answer
        current.append((chain, cue))
    yield current


@dataclass(frozen=True)
class _Places:
    text: str
    line_starts: list[int]
    file_lines: list[int] | None  # of a notebook

    def of(self, offset: int) -> tuple[int, int]:
        index = bisect_right(self.line_starts, offset) - 1
        line = self.file_lines[min(index, len(self.file_lines) - 1)] if self.file_lines else index + 1
        return line, offset - self.line_starts[index] + 1

    def source(self, side: Side) -> str:
        text = " ".join(re.sub(r"\$+|\\\\\*?|(?<!\\)&|\\[()]", " ", self.text[side.start : side.end]).split())
        if side.is_latex:
            # A side may begin or end inside a command's braces.
            excess = text.count("{") - text.count("}") - text.count(r"\{") + text.count(r"\}")
            text = "{" * -excess + text + "}" * excess
        return text


class _Problem:
    """Checks the chains of one problem in turn."""

    def __init__(self, places: _Places, reference: Reference | None) -> None:
        self.places = places
        self.judge = self.main_judge = Judge(reference)
        self.usage = Usage()
        self.last: list[Side] = []  # the equal sides that ended the chain before

    def check(self, found: list[tuple[Chain, Cue]]) -> Iterator[CheckedStep]:
        for chain, _ in found:
            self.usage.learn(chain.sides)
        read = [read_sides(chain, self.usage, cue.is_directed) for chain, cue in found]
        for order, (chain, cue) in enumerate(found, 1):
            # The derivation of a law has symbols of its own.
            self.judge = Judge() if cue.opens_aside else self.main_judge if cue.closes_aside else self.judge
            rest = range(order, min(len(found), order + _LOOK_AHEAD * (4 if cue.part else 1)))
            coming = [read[index] for index in takewhile(lambda index: not found[index][1].part, rest)]
            if cue.part:
                cue = replace(cue, frees=_unknowns([read[order - 1], *coming]))
            self.judge.enter(cue, order)
            ahead = {name: x for sides in coming[_LOOK_AHEAD::-1] for name, x in _results(sides).items()}
            last = read[order - 1][-1].node
            setting = Link(
                tree.ZERO,
                "=",
                tree.ZERO,
                0,
                order,
                cue=cue,
                ahead=ahead,
                ends_in_number=bool(last and tree.lone_quantity(last)),
            )
            yield from self.chain(read[order - 1], chain.relations, setting)

    def chain(self, sides: list[Side], signs: list[Token], setting: Link) -> Iterator[CheckedStep]:
        cue = setting.cue
        if not signs:
            fault = sides[0].fault or Unreadable("it is not a relation", sides[0].start)
            yield self.step(sides[0], None, "", self.unread(fault))
            return
        is_continued = sides[0].is_empty and bool(self.last) and cue.role in ("bare", "follows")
        equal = self.last if is_continued else sides[:1]
        # ΣF = a - b = 0 says that a - b = 0, and each Σ stands for a sum of its own.
        if any(side.is_sum for side in sides):
            cue = replace(cue, role="new", is_labelled=True)
        is_range = len(signs) == 2 and all(sign.text in "<≤>≥" for sign in signs)
        for index, (sign, right) in enumerate(zip(signs, sides[1:], strict=True)):
            usable = [side for side in equal if side.node and not side.is_sum]
            left = equal[-1] if equal[-1].fault or not usable else usable[-1]
            is_last = index == len(signs) - 1
            if left.node and right.node and not (left.is_sum or right.is_sum):
                earlier = tuple(side.node for side in usable[:-1] if side.node)
                link = replace(
                    setting,
                    left=left.node,
                    sign=sign.text,
                    right=right.node,
                    cue=cue,
                    earlier=earlier,
                    is_last=is_last,
                    is_range=is_range,
                )
                yield self.judged(link, left, right, sign.start)
            elif left.fault or right.fault:
                yield self.step(
                    left, right, sign.text, self.second_opinion(left, right, sign.text), sign.start
                )
            elif is_last and not (len(usable) > 1 and right.is_sum):
                yield self.step(left, right, sign.text, _without_a_side(left, right), sign.start)
            equal = [*equal[:1], *equal[1:][-_LONGEST_CHAIN:], right] if sign.text in "=≈" else [right]
        self.last = [side for side in equal if not side.is_empty]

    def judged(self, link: Link, left: Side, right: Side, sign_at: int) -> CheckedStep:
        step = self.step(
            left, right, link.sign, Outcome("unchecked", "not decided in the time allowed"), sign_at
        )
        link = replace(link, line=step.line, span=step.span, source=step.source)
        if (
            link.right.op == "symbol"
            and tree.lone_quantity(link.left)
            and link.sign == "="
            and not link.earlier
        ):
            link = replace(link, left=link.right, right=link.left)
        elif link.right.op == "symbol" and link.earlier and not tree.symbols(link.left) and link.sign == "=":
            link = replace(link, left=link.right, right=link.left, earlier=())
        try:
            with time_limit(_SECONDS_A_STEP):
                outcome = self.judge.judge(link)
        except (OutOfTime, RecursionError):
            return step
        return replace(step, verdict=outcome.verdict, message=outcome.message)

    def second_opinion(self, left: Side, right: Side, sign: str) -> Outcome:
        if sign == "=" and left.is_latex and second_reader.confirms(*map(self.places.source, (left, right))):
            return Outcome("ok", "true by itself, as the second reader takes it")
        return self.unread(left.fault or right.fault or Unreadable("", left.start))

    def unread(self, fault: Unreadable) -> Outcome:
        return Outcome("unchecked", f"not read: {fault.reason}, at column {self.places.of(fault.offset)[1]}")

    def step(
        self, left: Side, right: Side | None, sign: str, outcome: Outcome, sign_at: int = 0
    ) -> CheckedStep:
        """A step stands on the line where its right side begins."""
        if right is None:
            line, column = self.places.of(left.start)
            return CheckedStep(
                line,
                column,
                self.places.source(left)[:2000],
                *outcome[:2],
                (left.start, left.end),
                left.is_latex,
            )
        line = self.places.of(right.start)[0]
        is_adjacent = self.places.of(left.end - 1)[0] == line and not left.is_empty
        start = left.start if is_adjacent else sign_at
        first_line, column = self.places.of(start)
        column = (
            column
            if first_line == line
            else self.places.of(right.start)[1]
            if first_line < line and not is_adjacent
            else 1
        )
        is_latex = left.is_latex or right.is_latex
        shown = _LATEX_SIGNS.get(sign, sign) if is_latex else sign
        source = f"{self.places.source(left)} {shown} {self.places.source(right)}".strip()
        return CheckedStep(line, column, source, *outcome[:2], (start, max(right.end, sign_at + 1)), is_latex)


_LATEX_SIGNS = {"≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne"}


def _results(sides: list[Side]) -> dict[str, float]:
    """The lone symbols of a chain that ends in a number, each with that number."""
    last = sides[-1].node
    lone = tree.lone_quantity(last) if last and sides[-1].is_equated else None
    nodes = [side.node for side in sides if side.node and side.node.op == "symbol"]
    return {node.name: lone[0].value for node in nodes} if lone else {}


def _unknowns(part: list[list[Side]]) -> frozenset[str]:
    """The symbols that a part works with and only later gives a number."""
    used: set[str] = set()
    found: set[str] = set()
    for sides in part:
        found |= used & _results(sides).keys()
        used.update(
            name for side in sides if side.node and side.node.args for name in tree.symbols(side.node)
        )
    return frozenset(found)


def _without_a_side(left: Side, right: Side) -> Outcome:
    if left.is_sum or right.is_sum:
        return Outcome("assumed", "a sum of forces or moments, which the text alone cannot confirm")
    return Outcome("assumed", "one side is in words or is missing, so there is nothing to test")
