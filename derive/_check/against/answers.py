"""Which step gives each answer. Values decide first, since a writer's names are the writer's own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from derive._check.against.saying import ACCEPTED, Figure, Said, Scales, distance, is_of_kind, is_restated
from derive._check.against.truth import Amount, Target, Truth

_OPPOSITES = ({"min", "max"}, {"cw", "ccw"})


@dataclass(frozen=True)
class Offered:
    """A step that is taken as the text's answer."""

    target: Target
    said: Said
    status: Literal["right", "wrong", "doubtful"]
    note: str = ""


def kinship(name: str, target: Target) -> int:
    """2 for the problem's own name, 1 for the same letter with a subscript that means nothing else here."""
    if name in (target.name, target.symbol):
        return 2
    is_alike = name.split("_")[0] in (target.name.split("_")[0], target.symbol.split("_")[0])
    return int(is_alike and name not in target.world.named)


class Labels:
    """The writer's labels of parts, where they can be taken for the problem's."""

    def __init__(self, said: Sequence[Said], truth: Truth) -> None:
        own = list(dict.fromkeys(target.part for target in truth.targets if target.part))
        used = {each.claim.part for each in said} - {""}
        # A lone last label may be left over from the question, copied out above the work.
        self.trusted = set(own) if used <= set(own) and used != set(own[-1:]) else set()

    def of(self, said: Said) -> str:
        return said.claim.part if said.claim.part in self.trusted else ""


class NumberFinder:
    def __init__(self, said: Sequence[Said], truth: Truth, scales: Scales) -> None:
        self.truth, self.scales = truth, scales
        self.labels = Labels(said, truth)
        self.targets = {target: target.amount for target in truth.targets if target.amount and target.unit}
        self.figures = {
            each: each.figure for each in said if each.figure and (each.subject or each.figure.is_lone)
        }
        valued = [each for each in self.figures if not self._is_check(each)]
        self.closing = {*{each.claim.part: each for each in valued}.values()}
        self.final = set(self._finals(valued))

    def offers(self) -> list[Offered]:
        giving = {target: [s for s in self.figures if self._gives(s, target)] for target in self.targets}
        found = {target: self._right(target, said) for target, said in giving.items() if said}
        taken = {each for said in giving.values() for each in said}
        spare = [each for each in self.figures if each in self.final and each not in taken]
        right = list(found.values())
        for _ in range(2):  # one attempt may show what the writer calls the next
            known = list(found.values())
            pairs = [
                (s, t) for s in spare for t in self.targets if t not in found and self._attempts(s, t, known)
            ]
            for said, target in sorted(pairs, key=lambda pair: self._rank(*pair)):
                if target not in found and said in spare:
                    found[target] = Offered(target, said, "wrong")
                    spare.remove(said)
        for said in spare:
            if overruled := [offer for offer in right if self._overrules(said, offer)]:
                target = min(overruled, key=lambda offer: self._rank(said, offer.target)).target
                found[target] = Offered(target, said, "wrong")
        return list(found.values())

    def _is_check(self, said: Said) -> bool:
        return not said.subject and not said.claim.is_answer

    def _finals(self, valued: list[Said]) -> Iterator[Said]:
        """Of a symbol's values, those that are not about to be worked out, rounded or converted."""
        following: dict[tuple[str, str], Said] = {}
        for said in reversed(valued):
            key = (said.subject, said.claim.part)
            figure, later = self.figures[said], following.get(key)
            following[key] = said
            if (
                later is None
                or (said.claim.is_answer and not later.claim.is_answer and figure.is_lone)
                or (figure.is_lone and not is_restated(figure, self.figures[later]))
            ):
                yield said

    def _gives(self, said: Said, target: Target) -> bool:
        figure = self.figures[said]
        if not self.scales.agrees(figure, self.targets[target], ACCEPTED) or self._is_misplaced(said, target):
            return False
        if kinship(said.subject, target) == 2 or said.claim.is_answer:
            return True
        rivals = [
            a
            for a in target.world.amounts
            if a.is_given or a.kind.dimension != self.targets[target].kind.dimension
        ]
        if not said.subject or self.scales.matches(figure, rivals):
            return bool(kinship(said.subject, target)) and not said.claim.is_new
        has_its_unit = figure.dimension is not None and self.scales.agrees(figure, self.targets[target])
        return (
            bool(kinship(said.subject, target))
            or has_its_unit
            or said in self.closing
            or self._is_exact(said, target)
        )

    def _is_exact(self, said: Said, target: Target) -> bool:
        return self.scales.agrees(self.figures[said], self.targets[target], 1e-3) and said in self.final

    def _is_misplaced(self, said: Said, target: Target) -> bool:
        """Whether its label or its name makes it the answer to a like question, which it is not."""
        for other, amount in self.targets.items():
            if other.symbol != target.symbol or other.name == target.name:
                continue
            if self.scales.agrees(self.figures[said], amount, ACCEPTED):
                if other.part == self.labels.of(said) != target.part:
                    return not self.scales.agrees(self.figures[said], self.targets[target], 0)
                continue
            if other.part == self.labels.of(said) != target.part and other.part:
                return not self._in_its_own_part(said, other)
            marks, ours, theirs = (
                set(re.split("[_,]", name)) for name in (said.subject, target.name, other.name)
            )
            if any(
                len(marks & pair) == 1 and marks & pair == theirs & pair == pair - ours for pair in _OPPOSITES
            ):
                return True
        return False

    def _in_its_own_part(self, said: Said, target: Target) -> bool:
        """A part that has its own answer may recall another's, as a summary at the end does."""
        return any(
            other.claim.part == said.claim.part and self.scales.agrees(figure, self.targets[target], ACCEPTED)
            for other, figure in self.figures.items()
        )

    def _right(self, target: Target, giving: list[Said]) -> Offered:
        amount = self.targets[target]

        def is_turned(said: Said) -> bool:
            return self.figures[said].number * amount.si < 0 and not target.words

        def merit(said: Said) -> tuple[object, ...]:
            is_here = self.labels.of(said) == target.part
            return (
                said.claim.is_answer,
                is_here,
                not is_turned(said),
                kinship(said.subject, target),
                said.order,
            )

        said = max(giving, key=merit)
        if not is_turned(said):
            return Offered(target, said, "right")
        if (amount.is_positive and kinship(said.subject, target)) or target.is_ranged:
            return Offered(target, said, "wrong")
        return Offered(target, said, "doubtful", "it has the size of the answer but the other sign")

    def _attempts(self, said: Said, target: Target, known: list[Offered]) -> bool:
        figure, label, is_marked = self.figures[said], self.labels.of(said), said.claim.is_answer
        kin = max(
            [kinship(said.subject, target), *(2 for offer in known if _is_sibling(said, target, offer))]
        )
        if (
            label
            and label != target.part
            and any(t.part == label and t.symbol == target.symbol for t in self.targets)
        ):
            return False
        if not is_of_kind(figure, self.targets[target]):
            return kin == 2 and is_marked and not self._is_elsewhere(said)
        if any(
            self.scales.agrees(figure, a, ACCEPTED)
            for t, a in self.targets.items()
            if t.symbol == target.symbol
        ):
            return bool(kin or is_marked or figure.dimension is not None)
        if self._is_elsewhere(said):
            givens = [amount for world in self.truth.worlds for amount in world.amounts if amount.is_given]
            is_named = kin == 2 and (
                is_marked or (said in self.closing and not self.scales.matches(figure, givens))
            )
            return is_named or (
                kin == 1 and is_marked and said in self.closing and not self._is_named_amount(said)
            )
        if kin == 2:
            return is_marked or figure.is_lone or said in self.closing
        is_at_home = not known or label == target.part != ""
        if said.subject in target.world.named or (figure.dimension is None and not (kin or is_at_home)):
            return False
        is_telling = kin or figure.dimension is not None or not any(self.targets[target].kind.dimension)
        return is_marked or (said in self.closing and is_at_home and bool(is_telling) and figure.is_lone)

    def _is_named_amount(self, said: Said) -> bool:
        return any(self.scales.matches(self.figures[said], world.amounts) for world in self.truth.worlds)

    def _is_elsewhere(self, said: Said) -> bool:
        """Whether it may be some other quantity, rightly worked out."""
        figure, is_final = self.figures[said], said.claim.is_answer or said in self.closing
        is_multiple = any(_is_multiple(figure, amount, self.scales) for amount in self.targets.values())
        if (is_final and is_multiple) or (said.claim.is_answer and said in self.closing):
            return self._is_named_amount(said)
        return any(self.scales.matches(figure, world.conceivable) for world in self.truth.worlds)

    def _overrules(self, said: Said, offer: Offered) -> bool:
        """The right value was reached on the way, but this is what the writer hands in."""
        target, earlier = offer.target, offer.said
        is_same = said.subject == earlier.subject or kinship(said.subject, target) == 2
        if said.order < earlier.order or said.claim.part != earlier.claim.part:
            return False
        if said.claim.verdict == "wrong" and is_same:
            return True
        if not said.claim.is_answer or not is_of_kind(self.figures[said], self.targets[target]):
            return False
        if earlier.claim.is_answer:
            return is_same and not target.is_ranged and not self._is_elsewhere(said) and said.claim.is_new
        is_telling = self.figures[said].dimension is not None or kinship(said.subject, target)
        return is_same or (bool(is_telling) and not self._is_elsewhere(said))

    def _rank(self, said: Said, target: Target) -> tuple[object, ...]:
        figure = self.figures[said]
        gap = distance(figure.number, self.scales.nearest(figure, self.targets[target]))
        shared = set(said.subject.split("_")[1:]) & set(target.name.split("_")[1:])
        is_here = self.labels.of(said) == target.part
        is_final = said.claim.is_answer or said in self.closing
        return (
            not is_here,
            -bool(kinship(said.subject, target)),
            not is_final,
            -len(shared),
            gap if gap > 0.02 else 99,
        )


def _is_sibling(said: Said, target: Target, offer: Offered) -> bool:
    """The writer has used this name for the same quantity in another part."""
    is_alike = (
        said.subject.split("_")[0] == offer.said.subject.split("_")[0]
        and said.subject not in target.world.named
    )
    return bool(said.subject) and is_alike and offer.target.symbol == target.symbol


def _is_multiple(figure: Figure, amount: Amount, scales: Scales) -> bool:
    return any(scales.agrees(figure, amount.times(factor, "")) for factor in (0.25, 0.5, 2))
