"""Answers that are formulas, compared at sample values under each way of pairing the symbols."""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations

from derive._check import tree
from derive._check.against.answers import Labels, Offered, kinship
from derive._check.against.saying import Said
from derive._check.against.trial import Sides, is_arithmetic, names_in, tried
from derive._check.against.truth import Amount, Target, Truth

Ties = dict[str, Amount]

_MOST_CANDIDATES = 60
_MOST_PAIRINGS = 150
_DEEPEST_DEFINITION = 4
_ANSWER = "?"


class FormulaFinder:
    def __init__(self, said: Sequence[Said], truth: Truth) -> None:
        self.truth = truth
        self.labels = Labels(said, truth)
        self.said = [each for each in said if each.claim.relation != "≠" and names_in(each.claim.sides)]
        self.said = [
            each for each in self.said if is_arithmetic((each.side,) if each.subject else each.claim.sides)
        ]
        self.targets = [target for target in truth.targets if target.amount and not target.unit]
        self.ties: Ties = {}  # the writer's names for the givens, as the right answers show them

    def offers(self) -> list[Offered]:
        latest = sorted(
            self.said, key=lambda said: (bool(said.subject), said.claim.is_answer, said.order), reverse=True
        )
        latest = latest[:_MOST_CANDIDATES]
        right = {target: next((s for s in latest if self._gives(s, target)), None) for target in self.targets}
        offers = []
        for target, giving in right.items():
            attempt = next((s for s in latest if self._attempts(s, target, giving)), None)
            if attempt and all(offer.said is not attempt for offer in offers):
                offers.append(self._judged(attempt, target))
            elif giving:
                offers.append(Offered(target, giving, "right"))
        return offers

    def _forms(self, said: Said, target: Target) -> Iterator[Sides]:
        """The step with the answer's symbol marked; then with the writer's own shorthand spelt out."""
        if said.subject and not (said.subject in target.needs and target.symbol in tree.symbols(said.side)):
            sides = (tree.symbol(_ANSWER), tree.substitute(said.side, {said.subject: tree.symbol(_ANSWER)}))
            marked = [sides]
        else:
            names = names_in(said.claim.sides)
            own = [name for name in names if kinship(name, target) == 2]
            own = own or [name for name in names if said.claim.is_answer and name not in target.world.named]
            marked = [_substituted(said.claim.sides, {name: tree.symbol(_ANSWER)}) for name in own[:4]]
        for sides in marked:
            yield sides
            definitions = {
                each.subject: each.side
                for each in self.said[-400:]
                if each.subject
                and each.subject not in (said.subject, *target.needs, *tree.symbols(each.side))
            }
            for _ in range(_DEEPEST_DEFINITION):
                if definitions.keys().isdisjoint(names_in(sides)):
                    break
                yield (sides := _substituted(sides, definitions))

    def _gives(self, said: Said, target: Target) -> bool:
        is_alike = said.subject.split("_")[0] == target.symbol.split("_")[0] or kinship(said.subject, target)
        if said.subject in target.world.named and not is_alike and not said.claim.is_answer:
            return False
        for sides in self._forms(said, target):
            for ties in islice(_pairings(sides, target, by_name=True), _MOST_PAIRINGS):
                if self._holds(sides, ties, target):
                    self.ties |= ties | (
                        {said.subject: target.amount} if said.subject and target.amount else {}
                    )
                    return True
        return False

    def _holds(self, sides: Sides, ties: Ties, target: Target) -> bool:
        assert target.amount
        values = {name: amount.known(1e-9) for name, amount in (ties | {_ANSWER: target.amount}).items()}
        finding = tried(sides, values, self.truth.units)
        return finding.holds and bool(finding.points)

    def _attempts(self, said: Said, target: Target, giving: Said | None) -> bool:
        """Whether it is handed in as this answer, is complete, and is not it nor any other."""
        is_last = said is self.said[-1] or (
            said.claim.part != self.said[self.said.index(said) + 1].claim.part
        )
        is_named = any(
            kinship(name, target) for name in ([said.subject] if said.subject else names_in(said.claim.sides))
        )
        label = self.labels.of(said)
        if said.claim.relation not in "=≈" or (label and label != target.part):
            return False
        if giving and (
            said.order <= giving.order or not (said.claim.is_answer and is_named) or giving.claim.is_answer
        ):
            return False
        if not ((said.claim.is_answer or is_last) if is_named else (said.claim.is_answer and is_last)):
            return False
        if said.subject in target.world.named and not is_named and said.subject not in target.needs:
            return False
        is_complete = any(_is_complete(sides, target) for sides in self._forms(said, target))
        return is_complete and not any(self._gives(said, other) for other in self.targets)

    def _judged(self, said: Said, target: Target) -> Offered:
        names = names_in(said.claim.sides) if not said.subject else [said.subject, *tree.symbols(said.side)]
        sides = (tree.symbol(said.subject), said.side) if said.subject else said.claim.sides
        for name in names:
            marked = _substituted(sides, {name: tree.symbol(_ANSWER)})
            for ties in islice(_pairings(marked, target, by_name=False), _MOST_PAIRINGS):
                if name in target.needs and self._holds(marked, ties, target):
                    note = f"it is right only if {name} means what the problem calls {target.symbol}"
                    return Offered(target, said, "doubtful", note)
        return Offered(target, said, "wrong")


def _substituted(sides: Sides, changes: dict[str, tree.Node]) -> Sides:
    return tree.substitute(sides[0], changes), tree.substitute(sides[1], changes)


def _is_complete(sides: Sides, target: Target) -> bool:
    """In the givens alone, or in as many new names as there are givens left for them."""
    names = set(names_in(sides)) - {_ANSWER}
    named = target.world.named
    foreign = {name for name in names if name not in named}
    if any(tree.is_small(name) or (name in named and not named[name].is_given) for name in names):
        return False
    return bool(names) and (not foreign or len(foreign) == len(set(target.needs) - names))


def _pairings(sides: Sides, target: Target, by_name: bool) -> Iterator[Ties]:
    named = target.world.named
    names = [name for name in names_in(sides) if name != _ANSWER]
    fixed = {name: named[name] for name in names if name in named and named[name].is_given}
    loose = [name for name in names if name not in fixed]
    free = [named[name] for name in target.needs if name not in fixed and name in named]
    if not names or len(loose) > len(free) or any(map(tree.is_small, names)):
        return
    for amounts in permutations(free, len(loose)):
        ties = dict(zip(loose, amounts, strict=True))
        yield fixed | ties
        if by_name and (resized := {name: _resized(name, amount) for name, amount in ties.items()}) != ties:
            yield fixed | resized


def _resized(name: str, amount: Amount) -> Amount:
    """A diameter where the problem has a radius, or the other way round."""
    factor = {("d", "r"): 2, ("r", "d"): 0.5}.get((name[0].lower(), amount.name[0].lower()))
    return amount.times(factor, amount.name) if factor else amount
