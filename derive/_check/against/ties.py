"""Tying the writer's symbols to the solution's quantities, and trying steps with them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from math import prod

from derive._check import tree
from derive._check.against.saying import ACCEPTED, Said, Scales
from derive._check.against.trial import is_arithmetic, names_in, tried
from derive._check.against.truth import Amount, Truth, World
from derive._check.judging.readings import Known
from derive._units import kinds

Ties = dict[str, Amount]
Learnt = dict[tuple[World, str], list[Amount]]  # the ties that other steps have shown

_MOST_TRIALS = 24
_MOST_REFUTED = 400
_MOST_VALUES = 12
_EXACT = 1e-5
_LOADS = (kinds.FORCE, kinds.MOMENT, kinds.MASS)


class Tier:
    def __init__(self, said: Sequence[Said], truth: Truth, scales: Scales, learnt: Learnt) -> None:
        self.truth, self.scales = truth, scales
        self.learnt = learnt
        self.valued: dict[str, list[Said]] = {}
        for each in said:
            if each.subject and each.figure and each.claim.relation in "=≈":
                self.valued.setdefault(each.subject, []).append(each)

    def learn(self, world: World, ties: Ties) -> None:
        for name, amount in ties.items():
            if amount not in (held := self.learnt.setdefault((world, name), [])):
                held.append(amount)

    def _values_near(self, name: str, said: Said) -> list[Said]:
        valued = self.valued.get(name, [])
        valued = [each for each in valued if each.claim.part == said.claim.part != ""] or valued
        return (
            valued
            if len(valued) < _MOST_VALUES
            else sorted(valued, key=lambda s: abs(s.order - said.order))[:_MOST_VALUES]
        )

    def by_value(self, name: str, world: World, said: Said) -> list[Amount]:
        """The quantities that the text's own numbers for this symbol agree with, in the text's sense."""
        found = []
        for each in self._values_near(name, said):
            assert each.figure
            matches = self.scales.matches(
                each.figure, [a for a in world.amounts if a.text or " " in a.name or "/" in a.name]
            )
            for amount in sorted(matches, key=lambda amount: amount.name != name)[:2]:
                is_turned = each.figure.number * amount.si < 0
                found.append(amount.times(-1, f"-{amount.name}") if is_turned else amount)
        found.sort(key=lambda amount: amount.name != name)
        return [amount for n, amount in enumerate(found) if all(amount.si != other.si for other in found[:n])]

    def by_name(self, name: str, world: World) -> list[Amount]:
        if name in world.named:
            return [world.named[name]]
        stem, _, rest = name.partition("_")
        if stem == "W":
            return [amount for amount in world.amounts if amount.name == f"m_{rest} g".replace("_ ", " ")]
        frictions = [amount for amount in world.named.values() if amount.name.split("_")[0] == "mu"]
        return frictions if stem == "mu" and rest.lower() in ("", "s", "k") and len(frictions) == 1 else []

    def likely(self, name: str, world: World, said: Said) -> list[Amount]:
        found = [*self.by_value(name, world, said), *self.learnt.get((world, name), ())]
        return found or self.by_name(name, world)

    def confirmed(self, said: Said, worlds: Iterable[World]) -> Ties | None:
        """Ties under which it holds. One symbol may be new, if it comes out as a quantity of the solution."""
        names = names_in(said.claim.sides)
        if not _can_be_tried(said):
            return None
        for world in worlds:
            options = {name: self.likely(name, world, said) for name in names}
            loose = [name for name in names if not options[name]]
            if len(loose) > 1 or (loose and loose[0] in self.valued):
                continue
            if loose:
                others = {amount.name for amounts in options.values() for amount in amounts}
                options[loose[0]] = [amount for amount in world.amounts if amount.name not in others]
            for amounts in islice(product(*options.values()), _MOST_TRIALS * (1 + len(loose))):
                ties = dict(zip(names, amounts, strict=True))
                if self._holds_for_good_reason(said, ties):
                    self.learn(world, ties)
                    return ties
        return None

    def _holds_for_good_reason(self, said: Said, ties: Ties) -> bool:
        """Not just because a term is too small to count."""
        values = {name: amount.known(_EXACT) for name, amount in ties.items()}
        doubled = (
            {name: amount.times(2, "").known(_EXACT)}
            for name, amount in ties.items()
            if amount.name != name and amount.si
        )
        return self._holds(said, values) and not any(self._holds(said, values | change) for change in doubled)

    def refuted(self, said: Said, is_suspect: bool) -> Ties | None:
        """The likeliest ties, if it is false under these and under all others that its symbols allow.

        Unless it is under suspicion already, an unknown must have a value in the text, or be a load
        that the problem itself names.
        """
        names = names_in(said.claim.sides)
        if not _can_be_tried(said) or said.claim.relation != "=":
            return None
        shown = None
        for world in self.truth.worlds:
            options = [list(self._possible(name, world, said, is_suspect)) for name in names]
            if not all(options):
                continue
            if prod(map(len, options)) > _MOST_REFUTED:
                return None
            for amounts in product(*options):
                values = {name: amount.known(ACCEPTED) for name, amount in zip(names, amounts, strict=True)}
                if self._holds(said, values):
                    return None
            if shown is None or world.label == said.claim.part != "":
                shown = {name: amounts[0] for name, amounts in zip(names, options, strict=True)}
        return shown

    def _possible(self, name: str, world: World, said: Said, is_suspect: bool) -> Iterator[Amount]:
        tied, named = self.by_value(name, world, said), self.by_name(name, world)
        if tied:
            yield from (*tied, *(amount for amount in named if amount not in tied))
        elif named and named[0].is_given and name not in self.valued:
            yield from (
                amount for amount in world.amounts if amount.name in (named[0].name, f"2 {name}", f"{name}/2")
            )
        elif named and named[0].kind in _LOADS and (is_suspect or name in self.truth.written):
            alone = len(names_in(said.claim.sides)) == 1
            others = [
                a
                for a in (world.conceivable if alone else world.amounts)
                if a.kind.dimension == named[0].kind.dimension
            ]
            yield from dict.fromkeys((named[0], *others))
            if not named[0].is_positive and not is_suspect:
                yield named[0].times(-1, f"-{name}")

    def _holds(self, said: Said, values: dict[str, Known]) -> bool:
        return tried(said.claim.sides, values, self.truth.units).holds


def _can_be_tried(said: Said) -> bool:
    names = names_in(said.claim.sides)
    is_finite = bool(names) and not any(map(tree.is_small, names))
    return is_finite and said.claim.relation in "=≈" and is_arithmetic(said.claim.sides)
