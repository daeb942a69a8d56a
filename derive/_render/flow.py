"""Steps as blocks: paragraphs, rows of answers, and what stands beside a figure."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from markupsafe import Markup

from derive._notation.prose import split_prose
from derive._render.blocks import Answers, Block, Derivation, Illustrated, Passage, Picture
from derive._render.chains import Box, Chain, InFull, Placed
from derive._render.displays import arrange, must_be_cut, safe_maths, width_of
from derive._render.markup import ESCAPES, markdown_words, prose_markup
from derive._render.measure import text_width
from derive._render.passages import passage, rows_in, shared_passage, web_maths
from derive._steps import Figure, Text

# Widths are in ems of the preamble's 11 pt type.
EM = 10.91  # in the figures' points
LINE = 42.5
_INDENT, _SLACK = 1.6, 0.96
_GUTTER, _WIDEST_BESIDE = 1.5, 0.52 * LINE
_BOX = 1.2
_TALLEST_BOX = 22.0  # a box cannot run over the end of a page
_EMPTY = Markup()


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
        return prose_markup(prose, self.language)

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
            elif isinstance(step, Box):
                end = _end_of(steps, end, Box)
                blocks += self._answers([s for s in steps[index:end] if isinstance(s, Box)], line)
            else:
                end = _end_of(steps, end, Chain)
                blocks.append(self._passage(steps[index:end], line))
            index = end
        for index, (block, following) in enumerate(pairwise(blocks)):
            if isinstance(block, Passage):
                more_text = isinstance(following, Passage) and not following.displays
                if isinstance(following, Answers) or not (block.displays or more_text):
                    _keep_with_next(blocks, index)
        if len(blocks) > 2 and isinstance(blocks[-1], Answers) and _is_one_row(blocks[-2]):
            _keep_with_next(blocks, -3)  # so that no page holds just a last line and its box
        return blocks

    def _derivation(self, law: InFull) -> Derivation:
        return _derivation(law, self.language, tuple((f, self.draw(f)) for f in _figures_in(law)))

    def _passage(self, steps: Sequence[Placed], line: float) -> Passage:
        first = steps[0]
        lead, text = (first.lead, first.prose) if isinstance(first, Text) else ("", "")
        chains = tuple([step for step in steps if isinstance(step, Chain)])
        lay_out = passage if any(chain.has_numbers for chain in chains) else shared_passage
        return lay_out(lead, text, chains, _room(line), self.language, self.compact)

    def _answers(self, boxed: list[Box], line: float) -> list[Block]:
        blocks: list[Block] = []
        used = room = _room(line)
        for answer in boxed:
            links = answer.links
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

    def _box(self, links: tuple[str, ...], prose: str) -> Markup:
        if self.language == "html":
            return web_maths(*links) + (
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

    def _large_answer(self, links: tuple[str, ...], prose: str, room: float) -> Block:
        if self.language == "html":
            return Answers([self._box(links, prose)], [], _EMPTY)
        arranged = arrange(links, room) if links else None
        rows = rows_in(arranged, room, self.language) if arranged else []
        if (arranged.height if arranged else 0) + len(prose) / 60 > _TALLEST_BOX:
            return Passage(Markup("Answer."), self.prose(prose), (tuple(rows),) if rows else ())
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
        end = _end_of(steps, text_end, Chain)
        before, after = self.blocks(steps[first:text_end]), self.blocks(steps[text_end:end])
        return Illustrated(self.draw(figure), before, after, 0.0, 0.0), end


@lru_cache(maxsize=64)
def _derivation(law: InFull, language: str, pictures: tuple[tuple[Figure, Picture], ...]) -> Derivation:
    """It holds no numbers, so it is laid out once. Each document draws its figures, to know of them."""
    blocks = Flow(language, dict(pictures).__getitem__, compact=True).blocks(law.steps)
    _keep_with_next(blocks, -1)  # its closing rule
    return Derivation(prose_markup(law.name, language), blocks)


def _figures_in(law: InFull) -> Iterator[Figure]:
    for step in law.steps:
        if isinstance(step, Figure):
            yield step
        elif isinstance(step, InFull):
            yield from _figures_in(step)


def _is_one_row(block: Block) -> bool:
    return isinstance(block, Passage) and sum(map(len, block.displays)) < 2


def _keep_with_next(blocks: list[Block], index: int) -> None:
    if isinstance(block := blocks[index], Passage):
        blocks[index] = Passage(block.lead, block.text, block.displays, introduces=True)


def _room(line: float) -> float:
    return (line - _INDENT) * _SLACK


def _end_of(steps: Sequence[Placed], index: int, kind: type) -> int:
    while index < len(steps) and isinstance(steps[index], kind):
        index += 1
    return index


@lru_cache(maxsize=1024)
def _prose_width(prose: str) -> float:
    return sum(width_of(piece) if i % 2 else text_width(piece) for i, piece in enumerate(split_prose(prose)))


def _end_beside(steps: Sequence[Placed], start: int, line: float, height: float) -> int:
    """How far the steps can run down the side of a figure. A text is not parted from its first line."""
    end, used, room = start, 0.0, _room(line)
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
            following = steps[index + 1] if index + 1 < len(steps) else None
            if step.prose.endswith(".") and not isinstance(following, Chain | Box):
                end = index + 1
        elif isinstance(step, Chain):
            if must_be_cut(step.links, room):
                break
            arranged = arrange(step.links, room, step.safe_label, step.tag)
            if not arranged.comfortable or (end == index and used > height + 5):
                break
            used, end = used + arranged.height, index + 1
        elif isinstance(step, Box) and _fits(step, room):
            used, end = used + 2.8, index + 1
        else:
            break
    return end


def _fits(answer: Box, room: float) -> bool:
    return _BOX + 1 + sum(map(width_of, answer.links)) + _prose_width(answer.prose) <= room
