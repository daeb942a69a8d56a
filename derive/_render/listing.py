"""Lines that only state values are listed along the line, and not one under another."""

from collections.abc import Sequence
from itertools import islice, takewhile

from derive._render.chains import Chain, Placed
from derive._render.displays import Arranged, Row, width_of
from derive._steps import Law, Text

_MOST_IN_A_SENTENCE = 5
_BETWEEN = r",\qquad "


def with_values_in_sentences(steps: Sequence[Placed | Law]) -> list[Placed | Law]:
    """A phrase such as "From part (a)," takes the values that follow it into its sentence."""
    kept: list[Placed | Law] = []
    index = 0
    while index < len(steps):
        step, end = steps[index], index + 1
        if isinstance(step, Text) and step.prose[-1:] in ",:":
            run = list(takewhile(_continues_a_list, islice(steps, end, None)))
            lines = [line for line in run if isinstance(line, Chain)]
            if 0 < len(lines) <= _MOST_IN_A_SENTENCE and all(line.is_plain_value for line in lines):
                *others, last = (f"${' '.join(line.links)}$" for line in lines)
                joined = f"{', '.join(others)} {'and' if run == lines else 'or'} {last}" if others else last
                step, end = Text(f"{step.prose} {joined}.".lstrip(), step.lead), end + len(run)
        kept.append(step)
        index = end
    return kept


def _continues_a_list(step: Placed | Law) -> bool:
    return isinstance(step, Chain) or (isinstance(step, Text) and step.prose == "or")


def in_listing_order(lines: Sequence[Chain]) -> list[Chain]:
    """The short ones first, so that those with a conversion factor share their rows."""
    return sorted(lines, key=lambda line: not line.is_plain_value)


def listed(lines: Sequence[Chain], room: float) -> Arranged | None:
    """As many to a row as fit, unless one of them needs more than a row."""
    rows: list[str] = []
    used: list[float] = []
    gap = width_of(_BETWEEN)
    for line in lines:
        item, size = " ".join(line.links), sum(map(width_of, line.links))
        if size > room:
            return None
        if rows and used[-1] + gap + size <= room:
            rows[-1] += _BETWEEN + item
            used[-1] += gap + size
        else:
            rows.append(item)
            used.append(size)
    return Arranged("flush", tuple([Row("", row) for row in rows]), 0, max(used), True)
