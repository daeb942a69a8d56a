"""Which step gives each numerical answer. Values decide first, since names are the writer's own."""

from collections.abc import Iterable, Iterator, Sequence

from derive._check.against.answers import Labels, Offered, kinship, names_another, stem
from derive._check.against.saying import ACCEPTED, Said, Scales, distance, is_of_kind, is_restated
from derive._check.against.trial import names_in
from derive._check.against.truth import Amount, Target, Truth

_EXACT = 1e-3
_SHARES = (0.25, 0.5, 2, 4)


class NumberFinder:
    def __init__(self, said: Sequence[Said], truth: Truth, scales: Scales, labels: Labels) -> None:
        self.truth, self.scales, self.labels = truth, scales, labels
        self.targets = {target: target.amount for target in truth.targets if target.amount and target.unit}
        self.figures = {s: s.figure for s in said if s.figure and (s.subject or s.figure.is_lone)}
        valued = [each for each in self.figures if each.subject or each.claim.is_answer]
        self.closing = {*{each.claim.part: each for each in valued}.values()}  # the last of each part
        self.final = set(self._finals(valued))
        self.last_used = {name: each.order for each in said for name in names_in([each.side])}
        self.amounts = [amount for world in truth.worlds for amount in world.amounts]

    def offers(self) -> list[Offered]:
        giving = {target: [s for s in self.figures if self._gives(s, target)] for target in self.targets}
        found = {target: self._best(target, said) for target, said in giving.items() if said}
        reached = list(found.values())
        taken = {each for said in giving.values() for each in said}
        spare = dict.fromkeys(each for each in self.figures if each in self.final and each not in taken)
        for _ in range(2):  # one attempt may show what the writer calls the next
            known, unfound = list(found.values()), [target for target in self.targets if target not in found]
            pairs = [(s, target) for s in spare for target in unfound if self._attempts(s, target, known)]
            for said, target in sorted(pairs, key=lambda pair: self._rank(*pair)):
                if target not in found and said in spare:
                    found[target] = Offered(target, said, "wrong")
                    del spare[said]
        for said in spare:
            if later := [offer for earlier in reached if (offer := self._overruling(said, earlier))]:
                offer = min(later, key=lambda offer: self._rank(offer.said, offer.target))
                found[offer.target] = offer
        return list(found.values())

    def _finals(self, valued: list[Said]) -> Iterator[Said]:
        """Of a symbol's values, those that are not about to be worked out, rounded or converted."""
        following: dict[tuple[str, str], Said] = {}
        for said in reversed(valued):
            key, figure = (said.subject, said.claim.part), self.figures[said]
            later, following[key] = following.get(key), said
            is_marked = later is not None and said.claim.is_answer and not later.claim.is_answer
            if later is None or (
                figure.is_lone and (is_marked or not is_restated(figure, self.figures[later]))
            ):
                yield said

    def _agrees(self, said: Said, target: Target, tolerance: float = ACCEPTED) -> bool:
        return target in self.targets and self.scales.agrees(
            self.figures[said], self.targets[target], tolerance
        )

    def _is_among(self, said: Said, amounts: Iterable[Amount]) -> bool:
        return any(self.scales.agrees(self.figures[said], amount) for amount in amounts)

    def _gives(self, said: Said, target: Target) -> bool:
        if not self._agrees(said, target) or self._is_misplaced(said, target):
            return False
        kin, dimension = kinship(said.subject, target), self.targets[target].kind.dimension
        if kin == 2 or said.claim.is_answer:
            return True
        if not said.subject:  # a ratio, such as M_2/M_1 = 0.75
            return (
                not any(dimension)
                and len(names_in(said.claim.sides)) > 1
                and self._agrees(said, target, _EXACT)
            )
        if self._is_among(
            said, (a for a in target.world.amounts if a.is_given or a.kind.dimension != dimension)
        ):
            ends_its_part = said in self.closing and self.labels.of(said) == target.part != ""
            return bool(kin) and (ends_its_part or not said.claim.is_new)
        if kin or said in self.closing:
            return True
        if self.figures[said].dimension is None:
            return said in self.final and self._agrees(said, target, _EXACT)
        return self._is_among(said, [self.targets[target]])

    def _is_misplaced(self, said: Said, target: Target) -> bool:
        """Whether its name or its label makes it the answer to a like question."""
        alike = [other for other in self.labels.alike(target) if not self._agrees(said, other)]
        if any(names_another(said.subject, target, other) for other in alike):
            return True
        instead = self.labels.instead(said, target)
        if any(self._agrees(said, other) for other in instead):
            return not self._agrees(said, target, 0)
        # A part that has its own answer may recall another's, as a summary at the end does.
        beside = [each for each in self.figures if instead and each.claim.part == said.claim.part]
        return bool(instead) and not any(self._agrees(each, other) for each in beside for other in instead)

    def _best(self, target: Target, giving: list[Said]) -> Offered:
        amount = self.targets[target]

        def is_turned(said: Said) -> bool:
            # In "646 N downward" the minus sign is the judge's, and not the writer's.
            has_minus = any(sign in said.claim.source for sign in "-−–")
            return (
                self.figures[said].number * amount.si < 0
                and not target.words
                and (has_minus or amount.si < 0)
            )

        def merit(said: Said) -> tuple[int, ...]:
            is_here, kin = self.labels.of(said) == target.part, kinship(said.subject, target)
            return said.claim.is_answer, is_here, not is_turned(said), kin, said.order

        said = max(giving, key=merit)
        if not is_turned(said):
            return Offered(target, said, "right")
        if (amount.is_positive and kinship(said.subject, target)) or target.is_ranged:
            return Offered(target, said, "wrong")
        return Offered(target, said, "doubtful", "it has the size of the answer but the other sign")

    def _attempts(self, said: Said, target: Target, known: list[Offered]) -> bool:
        """Whether a step that is no right answer is meant as this one."""
        figure, is_marked, is_closing = self.figures[said], said.claim.is_answer, said in self.closing
        is_result = self.last_used.get(said.subject, -1) <= said.order
        siblings = [offer for offer in known if is_result or offer.said.subject == said.subject]
        kin = (
            2 if any(_is_sibling(said, target, each) for each in siblings) else kinship(said.subject, target)
        )
        if self.labels.instead(said, target):
            return False
        if not is_of_kind(figure, self.targets[target]):
            return kin == 2 and is_marked and not self._is_elsewhere(said)
        if any(
            self._agrees(said, other) and self._is_misplaced(said, other)
            for other in self.labels.alike(target)
        ):
            return bool(kin or is_marked or (is_closing and figure.dimension is not None))
        if self._is_elsewhere(said):
            is_given = self._is_among(
                said, (amount for amount in self.amounts if amount.is_given or " " in amount.name)
            )
            return kin == 2 and (is_marked or (is_closing and not is_given))
        if kin == 2:
            return is_marked or figure.is_lone or is_closing
        is_at_home = not known or self.labels.of(said) == target.part != ""
        namesake = target.world.named.get(said.subject)
        if namesake and not (namesake.is_given and is_marked):
            return False
        if figure.dimension is None and not (kin or is_at_home):
            return False
        is_telling = bool(kin) or figure.dimension is not None or not any(self.targets[target].kind.dimension)
        return is_marked or (is_closing and is_at_home and is_telling and figure.is_lone)

    def _is_elsewhere(self, said: Said) -> bool:
        """Whether it may be some other quantity, rightly worked out. What is handed in gets less benefit."""
        marks = said.claim.is_answer + (said in self.closing)
        shares = (amount.times(share, "") for amount in self.targets.values() for share in _SHARES)
        if marks == 2 or (marks and self._is_among(said, shares)):
            return self._is_among(said, self.amounts)
        return any(self._is_among(said, world.conceivable) for world in self.truth.worlds)

    def _overruling(self, said: Said, offer: Offered) -> Offered | None:
        """The right value was reached on the way, but this may be what the writer hands in."""
        target, earlier, figure = offer.target, offer.said, self.figures[said]
        if said.order < earlier.order or said.claim.part != earlier.claim.part:
            return None
        kin, wrong = kinship(said.subject, target), Offered(target, said, "wrong")
        is_same = said.subject == earlier.subject or kin == 2
        if said.claim.verdict == "wrong" and is_same:
            return wrong
        if not is_of_kind(figure, self.targets[target]):
            return None
        if earlier.claim.is_answer:
            is_rival = is_same and said.claim.is_answer and said.claim.is_new and not target.is_ranged
            return wrong if is_rival and not self._is_elsewhere(said) else None
        if said.claim.is_answer:
            is_telling = figure.dimension is not None or kin
            return wrong if is_same or (is_telling and not self._is_elsewhere(said)) else None
        if (
            said in self.closing
            and (kin or stem(said.subject) == stem(earlier.subject))
            and not self._is_elsewhere(said)
        ):
            note = f"line {earlier.claim.line} has the right value, but the work ends with this one"
            return Offered(target, said, "doubtful", note)
        return None

    def _rank(self, said: Said, target: Target) -> tuple[float, ...]:
        figure = self.figures[said]
        gap = distance(figure.number, self.scales.nearest(figure, self.targets[target]))
        shared = set(said.subject.split("_")[1:]) & set(target.name.split("_")[1:])
        is_here, is_final = self.labels.of(said) == target.part, said.claim.is_answer or said in self.closing
        return not is_here, not kinship(said.subject, target), not is_final, -len(shared), gap


def _is_sibling(said: Said, target: Target, offer: Offered) -> bool:
    """The writer has used this letter for the same quantity in another part."""
    is_alike = stem(said.subject) == stem(offer.said.subject) != "" and said.subject not in target.world.named
    return is_alike and offer.target.symbol == target.symbol
