"""A law is printed in full once in a document, and cited afterwards."""

import re
from collections.abc import Sequence
from functools import lru_cache

from derive._render.displays import links_of
from derive._render.flow import InFull, Placed
from derive._render.listing import with_values_in_sentences
from derive._steps import Figure, Law, Line, Step, Text


class Citations:
    def __init__(self, brief: bool) -> None:
        self.brief = brief
        self.derived_in: dict[str, str] = {}  # the number of the problem, by the name of the law
        self.stated: set[tuple[str, str]] = set()  # in this problem: names, with their formulas
        self.problem = ""

    def start_problem(self, number: str) -> None:
        self.problem = number
        self.stated = set()

    def placed(self, steps: Sequence[Step]) -> list[Placed]:
        """The steps, with each law as its derivation or as a citation."""
        steps = with_values_in_sentences(steps)
        placed: list[Placed] = []
        for index, step in enumerate(steps):
            if not isinstance(step, Law):
                placed.append(step)
                continue
            following = steps[index + 1] if index + 1 < len(steps) else None
            if not self.brief and step.name not in self.derived_in:
                self.derived_in[step.name] = self.problem
                working, conclusions = _in_full(step)
                self.stated.update((step.name, formula) for formula in conclusions)
                derivation = InFull(step.name, self.placed(working))
                placed.insert(_start_of_topic(placed), derivation)
            self._cite(step, placed, following if isinstance(following, Line) else None)
        return placed

    def _cite(self, law: Law, placed: list[Placed], applied: Line | None) -> None:
        if (law.name, formula := _formula(law.result)) in self.stated:
            sentence = f"By {law.name}," if applied else f"{law.name[:1].upper()}{law.name[1:]} applies."
        else:
            where = self.derived_in.get(law.name, "")
            name = law.name + (f" (derived in Problem {where})" if where and where != self.problem else "")
            repeated = applied and _pattern(applied) == _pattern(law.result)
            sentence = f"By {name}," if repeated else f"By {name}, {formula}{':' if applied else '.'}"
        self.stated.add((law.name, formula))
        if placed and isinstance(last := placed[-1], Text) and not last.prose.endswith((":", ",")):
            placed[-1] = Text(f"{last.prose} {sentence}".strip(), last.lead)
        else:
            placed.append(Text(sentence))


def _formula(line: Line) -> str:
    """The two ends of a chain of equalities, or else all of it."""
    links = links_of(line)
    return "$" + " ".join(links if line.relations else links[:1] + links[1:][-1:]) + "$"


@lru_cache(maxsize=64)
def _in_full(law: Law) -> tuple[tuple[Step, ...], list[str]]:
    """Its steps, which must reach its result, and the formulas that they establish."""
    formulas = [_formula(step) for step in law.steps if isinstance(step, Line)]
    result = _formula(law.result)
    return law.steps if result in formulas else (*law.steps, law.result), [*formulas, result]


def _pattern(line: Line) -> str:
    """Its first relation with the letters left out, which is the same for a law and for a plain use of it."""
    return re.sub(r"_\w|_\{[^{}]*\}+|\\?[A-Za-z]+|\\,| ", "", "".join(links_of(line)[:2]))


def _start_of_topic(placed: list[Placed]) -> int:
    """Before the figure and the words that introduce a law's use, so that they stay with its equation."""
    start = len(placed)
    if start and isinstance(placed[start - 1], Text):
        start -= 1
    if start and isinstance(placed[start - 1], Figure):
        start -= 1
    return start
