"""Answers that are formulas, compared at sample values under each way of pairing the symbols."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations

from derive._check import tree
from derive._check.against.answers import Labels, Offered, kinship, names_another, stem
from derive._check.against.saying import Said
from derive._check.against.trial import Sides, Ties, holds, is_arithmetic, names_in
from derive._check.against.truth import Amount, Target, Truth

_EQUAL = 2e-4
_MOST_CANDIDATES = 60
_MOST_PAIRINGS = 150
_DEEPEST_DEFINITION = 4
_ANSWER = tree.symbol("?")


class FormulaFinder:
    def __init__(self, said: Sequence[Said], truth: Truth, labels: Labels) -> None:
        self.truth, self.labels = truth, labels
        self.targets = [target for target in truth.targets if target.amount and not target.unit]
        said = [
            each for each in said if self.targets and each.claim.relation != "≠" and names_in(_sides(each))
        ]
        self.said = [each for each in said if is_arithmetic(_sides(each))]
        self.closing = {*{each.claim.part: each for each in self.said}.values()}
        self.definitions = {
            each.subject: each.side
            for each in self.said
            if each.subject and each.claim.relation in "=≈" and each.subject not in tree.symbols(each.side)
        }
        self.ties: Ties = {}  # the writer's names for the givens, as the right answers show them

    def offers(self) -> list[Offered]:
        ranked = sorted(self.said, key=lambda said: (bool(said.subject), said.claim.is_answer, said.order))
        latest = ranked[: -_MOST_CANDIDATES - 1 : -1]
        offers: list[Offered] = []
        for target in self.targets:
            giving = next((said for said in latest if self._gives(said, target)), None)
            spare = [said for said in latest if all(offer.said is not said for offer in offers)]
            if attempt := next((said for said in spare if self._attempts(said, target, giving)), None):
                offers.append(self._judged(attempt, target))
            elif giving:
                offers.append(Offered(target, giving, "right"))
        return offers

    def _forms(self, said: Said, target: Target) -> Iterator[Sides]:
        """The step with the answer's symbol marked; then with the writer's own shorthand spelt out."""
        named, names = target.world.named, names_in(_sides(said))
        own = [name for name in names if kinship(name, target) == 2]
        if said.subject and not (said.subject in target.needs and own):
            own = [said.subject]
        elif not own and said.claim.is_answer:
            own = [name for name in names if name not in named]
        for name in own[:4]:
            sides = _spelt_out(_substituted(_sides(said), {name: _ANSWER}), named)
            yield sides
            for _ in range(_DEEPEST_DEFINITION):
                defined = set(names_in(sides)) & self.definitions.keys() - {name, *target.needs}
                if not defined:
                    break
                sides = _spelt_out(
                    _substituted(sides, {each: self.definitions[each] for each in defined}), named
                )
                yield sides

    def _gives(self, said: Said, target: Target) -> bool:
        subject = said.subject
        is_another = (
            subject in target.world.named and subject not in target.needs and not kinship(subject, target)
        )
        is_given = subject in target.needs and target.symbol not in tree.symbols(said.side)
        if (is_another or is_given) and stem(subject) != stem(target.symbol) and not said.claim.is_answer:
            return False
        if any(names_another(subject, target, other) for other in self.labels.alike(target)):
            return False
        for sides in self._forms(said, target):
            if (ties := self._pairing(sides, target)) is not None:
                self.ties |= ties
                return True
        return False

    def _pairing(self, sides: Sides, target: Target) -> Ties | None:
        assert target.amount
        answer = {_ANSWER.name: target.amount}
        pairings = islice(_pairings(sides, target), _MOST_PAIRINGS)
        return next(
            (ties for ties in pairings if holds(sides, ties | answer, self.truth.units, _EQUAL)), None
        )

    def _attempts(self, said: Said, target: Target, giving: Said | None) -> bool:
        """Whether it is handed in as this answer, is complete, and is neither it nor any other."""
        is_led = said.subject and said.subject not in target.needs
        kin = max(kinship(name, target) for name in ([said.subject] if is_led else names_in(_sides(said))))
        is_marked = said.claim.is_answer
        if said.claim.relation not in "=≈" or self.labels.of(said) not in ("", target.part):
            return False
        if giving and (said.order <= giving.order or giving.claim.is_answer or not (is_marked and kin)):
            return False
        marks = (
            is_marked + (said in self.closing) + bool(kin) + (said.subject == target.name != target.symbol)
        )
        if marks < 2 or (is_led and not kin and said.subject in target.world.named):
            return False
        is_complete = any(_is_complete(sides, target) for sides in self._forms(said, target))
        return is_complete and not any(self._gives(said, other) for other in self.targets)

    def _judged(self, said: Said, target: Target) -> Offered:
        """Books differ over which end of a belt is T_1."""
        for name in names_in(_sides(said)):
            swapped = _substituted(_sides(said), {name: _ANSWER, target.symbol: tree.symbol(name)})
            is_twin = (
                name in target.needs and stem(name) == stem(target.symbol) and said.subject != target.symbol
            )
            if is_twin and self._pairing(swapped, target):
                note = f"it is right only if {name} and {target.symbol} exchange their meanings"
                return Offered(target, said, "doubtful", note)
        return Offered(target, said, "wrong")


def _sides(said: Said) -> Sides:
    return (tree.symbol(said.subject), said.side) if said.subject else said.claim.sides


def _substituted(sides: Sides, changes: Mapping[str, tree.Node]) -> Sides:
    return tree.substitute(sides[0], changes), tree.substitute(sides[1], changes)


def _spelt_out(sides: Sides, named: Mapping[str, Amount]) -> Sides:
    """PR is no segment in a problem that has a P and an R."""
    changes = {}
    for name in names_in(sides):
        letters = [*stem(name)[:-1], name[len(stem(name)) - 1 :]]
        if name not in named and len(letters) > 1 and all(letter in named for letter in letters):
            changes[name] = tree.mul(*map(tree.symbol, letters))
    return _substituted(sides, changes)


def _is_complete(sides: Sides, target: Target) -> bool:
    """In the givens alone, or in as many new names as there are givens left for them."""
    names, named = set(names_in(sides)) - {_ANSWER.name}, target.world.named
    if any(tree.is_small(name) or (name in named and not named[name].is_given) for name in names):
        return False
    return bool(names) and len(names - named.keys()) in (0, len(set(target.needs) - names))


def _pairings(sides: Sides, target: Target) -> Iterator[Ties]:
    named = target.world.named
    names = [name for name in names_in(sides) if name != _ANSWER.name]
    fixed = {name: named[name] for name in names if name in named and named[name].is_given}
    loose = [name for name in names if name not in fixed]
    free = [named[name] for name in target.needs if name not in fixed and name in named]
    if names and not any(map(tree.is_small, names)):
        for amounts in permutations(free, len(loose)):
            yield fixed | {name: _resized(name, amount) for name, amount in zip(loose, amounts, strict=True)}


def _resized(name: str, amount: Amount) -> Amount:
    """A diameter where the problem has a radius, or the other way round."""
    factor = {("d", "r"): 2, ("r", "d"): 0.5}.get((stem(name).lower(), stem(amount.name).lower()))
    return (
        amount.times(factor, f"2 {amount.name}" if factor == 2 else f"{amount.name}/2") if factor else amount
    )
