"""A law is printed in full once in a document, and cited afterwards."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest

from derive._render.chains import Box, Chain, InFull, Placed, printed
from derive._render.displays import links_of
from derive._render.listing import with_values_in_sentences
from derive._steps import Law, Line, Step, Text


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
        """New laws are derived first, so that they interrupt nothing. The steps then cite them."""
        return self._placed(list(map(printed, steps)))

    def _placed(self, steps: Sequence[Placed | Law]) -> list[Placed]:
        laws = [step for step in steps if isinstance(step, Law) and not self.brief]
        derivations = [derivation for law in laws for derivation in self._derived(law)]
        steps = with_values_in_sentences(steps)
        placed: list[Placed] = []
        for step, following in zip_longest(steps, steps[1:]):
            if isinstance(step, Law):
                self._cite(step, placed, following.links if isinstance(following, Chain | Box) else ())
            elif isinstance(step, Text) and not step.lead:
                _add_sentence(placed, step.prose)
            else:
                placed.append(step)
        return [*derivations, *placed]

    def _derived(self, law: Law) -> Iterator[InFull]:
        for each in (*law.rests_on, law):
            if each.name not in self.derived_in:
                self.derived_in[each.name] = self.problem
                working, conclusions = _in_full(each)
                self.stated.update([(each.name, formula) for formula in conclusions])
                yield _by_itself(each) or InFull(each.name, tuple(self._placed(working)))

    def _cite(self, law: Law, placed: list[Placed], applied: tuple[str, ...]) -> None:
        formula = _in_full(law)[1][-1]
        if (law.name, formula) in self.stated:
            sentence = f"By {law.name}," if applied else f"{law.name[:1].upper()}{law.name[1:]} applies."
        else:
            where = self.derived_in.get(law.name, "")
            name = law.name + (f" (derived in Problem {where})" if where and where != self.problem else "")
            repeated = applied and _pattern(applied) == _pattern(links_of(law.result))
            sentence = f"By {name}," if repeated else f"By {name}, {formula}{':' if applied else '.'}"
        self.stated.add((law.name, formula))
        _add_sentence(placed, sentence)


def _add_sentence(placed: list[Placed], sentence: str) -> None:
    """Sentences with no maths between them make one paragraph."""
    if placed and isinstance(last := placed[-1], Text) and not last.prose.endswith((":", ",")):
        placed[-1] = Text(f"{last.prose} {sentence}".strip(), last.lead)
    else:
        placed.append(Text(sentence))


def _formula(line: Line) -> str:
    """The two ends of a chain of equalities, or else all of it."""
    links = links_of(line)
    return "$" + " ".join(links if line.relations else links[:1] + links[1:][-1:]) + "$"


@lru_cache(maxsize=64)
def _in_full(law: Law) -> tuple[tuple[Placed | Law, ...], list[str]]:
    """Its steps, which must reach its result, and the formulas that they establish, with that result last."""
    formulas = [_formula(step) for step in law.steps if isinstance(step, Line)]
    result = _formula(law.result)
    steps = law.steps if result in formulas else (*law.steps, law.result)
    return tuple(map(printed, steps)), [*formulas, result]


@lru_cache(maxsize=64)
def _by_itself(law: Law) -> InFull | None:
    """One that cites no other law reads the same in every document."""
    if any(isinstance(step, Law) for step in law.steps):
        return None
    return InFull(law.name, tuple(Citations(brief=False)._placed(_in_full(law)[0])))


@lru_cache(maxsize=256)
def _pattern(links: tuple[str, ...]) -> str:
    """Its first relation with the letters left out, which is the same for a law and for a plain use of it."""
    return re.sub(r"_\w|_\{[^{}]*\}+|\\?[A-Za-z]+|\\,| ", "", "".join(links[:2]))
