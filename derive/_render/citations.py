"""A law is printed in full once in a document, and cited afterwards."""

from collections.abc import Sequence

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
                self.stated.add((step.name, _formula(step)))
                derivation = InFull(step.name, self.placed(_with_result(step)))
                placed.insert(_start_of_topic(placed), derivation)
            self._cite(step, placed, following if isinstance(following, Line) else None)
        return placed

    def _cite(self, law: Law, placed: list[Placed], applied: Line | None) -> None:
        if (law.name, formula := _formula(law)) in self.stated:
            sentence = f"By {law.name}," if applied else f"{law.name[:1].upper()}{law.name[1:]} applies."
        else:
            where = self.derived_in.get(law.name, "")
            name = law.name + (f" (derived in Problem {where})" if where and where != self.problem else "")
            repeated = applied and links_of(applied)[:2] == links_of(law.result)
            sentence = f"By {name}," if repeated else f"By {name}, {formula}{':' if applied else '.'}"
        self.stated.add((law.name, formula))
        if placed and isinstance(last := placed[-1], Text) and not last.prose.endswith((":", ",")):
            placed[-1] = Text(f"{last.prose} {sentence}".strip(), last.lead)
        else:
            placed.append(Text(sentence))


def _formula(law: Law) -> str:
    return "$" + " ".join(links_of(law.result)) + "$"


def _with_result(law: Law) -> Sequence[Step]:
    result = links_of(law.result)
    lines = [step for step in law.steps if isinstance(step, Line)]
    last = links_of(lines[-1]) if lines else [""]
    reached = (last[0], last[-1]) == (result[0], result[-1])
    return law.steps if reached else (*law.steps, law.result)


def _start_of_topic(placed: list[Placed]) -> int:
    """Before the figure and the words that introduce a law's use, so that they stay with its equation."""
    start = len(placed)
    if start and isinstance(placed[start - 1], Text):
        start -= 1
    if start and isinstance(placed[start - 1], Figure):
        start -= 1
    return start
