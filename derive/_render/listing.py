"""Lines that only state values are listed along the line, and not one under another."""

from collections.abc import Sequence
from itertools import islice, takewhile

from derive._render.displays import Arranged, Row, links_of, width_of
from derive._steps import Converted, Line, Step, Text
from derive._units.quantity import Quantity

_MOST_IN_A_SENTENCE = 5
_BETWEEN = r",\qquad "


def states_a_value(step: object) -> bool:
    """r = 140 mm = 0.14 m."""
    if not isinstance(step, Line) or step.label or step.tag or step.relations or len(step.terms) < 2:
        return False
    return all(isinstance(term, Quantity | Converted) for term in step.terms[1:])


def with_values_in_sentences(steps: Sequence[Step]) -> list[Step]:
    """A phrase such as "From part (a)," takes the values that follow it into its sentence."""
    kept: list[Step] = []
    index = 0
    while index < len(steps):
        step, end = steps[index], index + 1
        if isinstance(step, Text) and step.prose[-1:] in ",:":
            run = list(takewhile(_continues_a_list, islice(steps, end, None)))
            lines = [line for line in run if isinstance(line, Line)]
            if 0 < len(lines) <= _MOST_IN_A_SENTENCE and all(map(_is_plain_value, lines)):
                *others, last = (f"${' '.join(links_of(line))}$" for line in lines)
                joined = f"{', '.join(others)} {'and' if run == lines else 'or'} {last}" if others else last
                step, end = Text(f"{step.prose} {joined}.".lstrip(), step.lead), end + len(run)
        kept.append(step)
        index = end
    return kept


def _continues_a_list(step: Step) -> bool:
    return isinstance(step, Line) or (isinstance(step, Text) and step.prose == "or")


def _is_plain_value(line: Line) -> bool:
    return states_a_value(line) and not any(isinstance(term, Converted) for term in line.terms)


def items_of(lines: Sequence[Line]) -> list[str]:
    """The short ones first, so that those with a conversion factor share their rows."""
    return [" ".join(links_of(line)) for line in sorted(lines, key=lambda line: not _is_plain_value(line))]


def listed(items: list[str], room: float) -> Arranged | None:
    """As many to a row as fit, unless one of them needs more than a row."""
    if max(map(width_of, items)) > room:
        return None
    rows = items[:1]
    for item in items[1:]:
        if width_of(rows[-1]) + width_of(_BETWEEN) + width_of(item) <= room:
            rows[-1] += _BETWEEN + item
        else:
            rows.append(item)
    return Arranged("flush", tuple(Row("", row) for row in rows), 0, max(map(width_of, rows)), True)
