"""Steps as blocks: what is aligned with what, and what stands beside a figure."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup
from sympy import Symbol

from derive._notation.prose import split_prose
from derive._render.blocks import Answers, Block, Derivation, Illustrated, Passage, Picture, Row
from derive._render.displays import (
    SHORT_SIDE,
    TAG_ROOM,
    Arranged,
    arrange,
    cut,
    links_of,
    safe_maths,
    shrunk,
    width_of,
    with_large_fractions,
)
from derive._render.listing import items_of, listed, states_a_value
from derive._render.markup import ESCAPES, markdown_words, prose_markup
from derive._render.mathml import mathml
from derive._render.measure import text_width
from derive._steps import Boxed, Figure, Line, Text

# Widths are in ems of the preamble's 11 pt type.
EM = 10.91  # in the figures' points
LINE = 42.5
_INDENT, _SLACK = 1.6, 0.96
_GUTTER, _WIDEST_BESIDE = 1.5, 0.52 * LINE
_BOX = 1.2
_TALLEST_BOX = 22.0  # a box cannot run over the end of a page
_ON_A_PHONE, _SHORT_LINE = 17.0, 14.0
_EMPTY = Markup()


class InFull(NamedTuple):
    """A law's derivation, at the place where it is printed."""

    name: str
    steps: "Sequence[Placed]"


Placed = Line | Text | Boxed | Figure | InFull


def size_of(figure: Figure) -> tuple[float, float]:
    if isinstance(figure.content, Path):
        return LINE, 20.0
    return figure.content.width / EM, figure.content.height / EM


def share_of(figure: Figure, widest: float = _WIDEST_BESIDE) -> tuple[float, float]:
    """The parts of the line for a figure and for the text beside it, or zeros if it is too wide."""
    size = size_of(figure)[0]
    if size > widest:
        return 0.0, 0.0
    return round(size / LINE + 0.006, 3), round(1 - (size + _GUTTER) / LINE, 3)


class Flow:
    def __init__(self, language: str, draw: Callable[[Figure], Picture], compact: bool = False) -> None:
        self.language = language
        self.draw = draw
        self.compact = compact  # short lines share a row

    def prose(self, prose: str) -> Markup:
        return Markup(prose_markup(prose, self.language))

    def blocks(self, steps: Sequence[Placed], line: float = LINE) -> list[Block]:
        blocks: list[Block] = []
        index = 0
        while index < len(steps):
            step = steps[index]
            end = index + 1
            if isinstance(step, Figure):
                illustrated, end = self._illustrated(steps, index)
                blocks.append(illustrated)
            elif isinstance(step, InFull):
                blocks.append(self._derivation(step))
            elif isinstance(step, Boxed):
                end = _end_of(steps, end, Boxed)
                blocks += self._answers([s for s in steps[index:end] if isinstance(s, Boxed)], line)
            else:
                end = _end_of(steps, end, Line)
                blocks.append(self._passage(steps[index:end], line))
            index = end
        for block, following in pairwise(blocks):
            if isinstance(block, Passage):
                more_text = isinstance(following, Passage) and not following.displays
                block.introduces = isinstance(following, Answers) or not (block.displays or more_text)
        if len(blocks) > 2 and isinstance(blocks[-1], Answers) and _is_one_row(blocks[-2]):
            _keep_with_next(blocks[-3])  # so that no page holds just a last line and its box
        return blocks

    def _derivation(self, law: InFull) -> Derivation:
        blocks = Flow(self.language, self.draw, compact=True).blocks(law.steps)
        _keep_with_next(blocks[-1])  # its closing rule
        return Derivation(self.prose(law.name), blocks)

    def _passage(self, steps: Sequence[Placed], line: float) -> Passage:
        first = steps[0]
        lead, text = (first.lead, first.prose) if isinstance(first, Text) else ("", "")
        lead += "." if lead and not lead.endswith((".", ":", "?")) else ""
        lines = [step for step in steps if isinstance(step, Line)]
        return Passage(self.prose(lead), self.prose(text), self._displays(lines, _room(line)))

    def _displays(self, lines: list[Line], room: float) -> list[list[Row]]:
        if len(lines) > 1 and self._share_rows(lines, room) and (rows := self._values(lines, room)):
            return [rows]
        if self.language == "html":
            return [[self._web_row(line) for line in lines]] if lines else []
        runs: list[list[Arranged]] = []
        for line in lines:
            arranged = _arranged(line, room)
            if runs and self._aligns(runs[-1], arranged, room):
                runs[-1].append(arranged)
            else:
                runs.append([arranged])
        return [[row for arranged in run for row in self._rows(arranged, room)] for run in runs]

    def _share_rows(self, lines: list[Line], room: float) -> bool:
        if all(map(states_a_value, lines)):
            return True
        defines = len(lines) > 2 and all(
            len(line.terms) == 2 and isinstance(line.terms[0], Symbol) for line in lines
        )
        if not (self.compact or defines) or any(line.label or line.tag for line in lines):
            return False
        sizes = [sum(map(width_of, links_of(line))) for line in lines]
        return max(sizes) <= _SHORT_LINE or (self.compact and sum(sizes) + 2.5 * len(sizes) <= room)

    def _values(self, lines: list[Line], room: float) -> list[Row]:
        items = items_of(lines)
        if self.language == "html":
            return [Row(_EMPTY, _web(*(item + r",\qquad" for item in items[:-1]), items[-1]), "", False)]
        arranged = listed(items, room)
        return self._rows(arranged, room) if arranged else []

    def _aligns(self, run: list[Arranged], new: Arranged, room: float) -> bool:
        if self.language == "md" and (new.rows[-1].tag or run[-1].rows[-1].tag):
            return False  # a Markdown display has one tag for all its rows
        together = (*run, new)
        fits = max(a.left for a in together) + max(a.right for a in together) <= room
        return fits and new.family == run[-1].family

    def _rows(self, arranged: Arranged, room: float) -> list[Row]:
        too_wide = self.language == "tex" and arranged.left + arranged.right > room
        room -= arranged.left + (TAG_ROOM if arranged.rows[-1].tag else 0)
        return [
            Row(
                Markup(row.left),
                Markup(shrunk(row.right, room) if too_wide else row.right),
                row.tag,
                row.continued,
            )
            for row in arranged.rows
        ]

    def _web_row(self, line: Line) -> Row:
        """A browser wraps the chain by itself, wherever it is cut into pieces."""
        links = links_of(line)
        if links[1:] == ["= 0"]:  # alone on a row it looks lost
            links = [" ".join(links)]
        if line.label:
            return Row(_web(line.label + r"\colon\quad"), _web(*links), line.tag, False)
        short = len(links) > 1 and width_of(links[0]) <= SHORT_SIDE
        return Row(_web(links[0]) if short else _EMPTY, _web(*links[short:]), line.tag, False)

    def _answers(self, boxed: list[Boxed], line: float) -> list[Block]:
        blocks: list[Block] = []
        used = room = _room(line)
        for answer in boxed:
            links = links_of(answer.line) if answer.line else []
            size = _BOX + sum(map(width_of, links)) + (1 + _prose_width(answer.prose) if answer.prose else 0)
            if size > room:
                blocks.append(self._large_answer(links, answer.prose, room - 2 * _BOX))
                used = room
                continue
            if used + size > room or not isinstance(row := blocks[-1], Answers):
                blocks.append(row := Answers([], [], _EMPTY))
                used = 0
            row.boxes.append(self._box(links, answer.prose))
            used += size + 2.2
        return blocks

    def _box(self, links: list[str], prose: str) -> Markup:
        if self.language == "html":
            return _web(*links) + (
                Markup('<span class="words">%s</span>') % self.prose(prose) if prose else ""
            )
        words = self._as_maths(prose)
        return Markup(" ".join([*links, r"\quad", words] if links and words else links or [words]))

    def _as_maths(self, prose: str) -> str:
        escape = ESCAPES["tex"] if self.language == "tex" else markdown_words
        return "".join(
            safe_maths(piece, escape) if index % 2 else rf"\text{{{escape(piece)}}}"
            for index, piece in enumerate(split_prose(prose))
            if piece
        )

    def _large_answer(self, links: list[str], prose: str, room: float) -> Block:
        if self.language == "html":
            return Answers([self._box(links, prose)], [], _EMPTY)
        arranged = arrange(tuple(links), room) if links else None
        rows = self._rows(arranged, room) if arranged else []
        if (arranged.height if arranged else 0) + len(prose) / 60 > _TALLEST_BOX:
            return Passage(Markup("Answer."), self.prose(prose), [rows] if rows else [])
        return Answers([], rows, self.prose(prose))

    def _illustrated(self, steps: Sequence[Placed], start: int) -> tuple[Illustrated, int]:
        figure = steps[start]
        assert isinstance(figure, Figure)
        share, rest = share_of(figure)
        first = start + 1
        end = _end_beside(steps, first, rest * LINE, size_of(figure)[1]) if share else first
        if end > first:
            return Illustrated(
                self.draw(figure), [], self.blocks(steps[first:end], rest * LINE), share, rest
            ), end
        text_end = _end_of(steps, first, Text)
        end = _end_of(steps, text_end, Line)
        before, after = self.blocks(steps[first:text_end]), self.blocks(steps[text_end:end])
        return Illustrated(self.draw(figure), before, after, 0.0, 0.0), end


def _is_one_row(block: Block) -> bool:
    return isinstance(block, Passage) and sum(map(len, block.displays)) < 2


def _keep_with_next(block: Block) -> None:
    if isinstance(block, Passage):
        block.introduces = True


def _room(line: float) -> float:
    return (line - _INDENT) * _SLACK


def _end_of(steps: Sequence[Placed], index: int, kind: type) -> int:
    while index < len(steps) and isinstance(steps[index], kind):
        index += 1
    return index


def _arranged(line: Line, room: float) -> Arranged:
    return arrange(tuple(links_of(line)), room, safe_maths(line.label) if line.label else "", line.tag)


@lru_cache(maxsize=1024)
def _prose_width(prose: str) -> float:
    return sum(width_of(piece) if i % 2 else text_width(piece) for i, piece in enumerate(split_prose(prose)))


def _end_beside(steps: Sequence[Placed], start: int, line: float, height: float) -> int:
    """How far the steps can run down the side of a figure. A text is not parted from its first line."""
    end, used = start, 0.0
    for index in range(start, len(steps)):
        step = steps[index]
        if isinstance(step, Text):
            another_body = (
                "$" in step.lead and index > start and step.lead != getattr(steps[start], "lead", "")
            )
            if end == index and (another_body or used > height + 1 or (step.lead and used > height)):
                break
            used += 0.8 + 1.25 * (1 + (_prose_width(step.lead) + _prose_width(step.prose)) // (0.95 * line))
            if used > height + 12:
                break
            if step.prose.endswith(".") and not any(
                isinstance(s, Line | Boxed) for s in steps[index + 1 : index + 2]
            ):
                end = index + 1
        elif isinstance(step, Line):
            arranged = _arranged(step, _room(line))
            if not arranged.comfortable or (end == index and used > height + 5):
                break
            used, end = used + arranged.height, index + 1
        elif isinstance(step, Boxed) and _fits(step, _room(line)):
            used, end = used + 2.8, index + 1
        else:
            break
    return end


def _fits(answer: Boxed, room: float) -> bool:
    links = links_of(answer.line) if answer.line else []
    return _BOX + 1 + sum(map(width_of, links)) + _prose_width(answer.prose) <= room


def _web(*links: str) -> Markup:
    """Pieces between which a browser may wrap. One too wide for a phone says how wide, and shrinks there."""
    markup = ""
    for link in links:
        for index, piece in enumerate(cut(with_large_fractions(link), _ON_A_PHONE, 30.0, times=False)):
            maths = mathml("{}" + piece if index and piece[0] in "+-" else piece, display=True)
            if (size := width_of(piece)) > _ON_A_PHONE:
                maths = maths.replace("<math", f'<math class="wide" style="--ems: {size:.1f}"', 1)
            markup += maths
    return Markup(markup)
