"""Tying the writer's symbols to the solution's quantities, and trying steps with them."""

from collections.abc import Iterable, Sequence
from itertools import islice, product
from math import prod

from derive._check import tree
from derive._check.against.saying import Said, Scales, aptness, suits
from derive._check.against.trial import Ties, holds, is_arithmetic, names_in
from derive._check.against.truth import Amount, Truth, World
from derive._check.judging.slips import is_conversion
from derive._units import kinds

Learnt = dict[tuple[World, str], list[Amount]]  # the ties that other steps have shown

_MOST_TRIALS = 24
_MOST_REFUTED = 3000
_MOST_VALUES = 12
_FALSE = 0.02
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
        found, namesakes = [], self.by_name(name, world)
        for each in self._values_near(name, said):
            assert each.figure
            amounts = [amount for amount in world.amounts if suits(name, amount)]
            matches = self.scales.matches(each.figure, amounts)
            for amount in sorted(matches, key=lambda amount: amount not in namesakes)[:2]:
                is_turned = each.figure.number * amount.si < 0
                found.append(amount.times(-1, f"-{amount.name}") if is_turned else amount)
        found.sort(key=lambda amount: amount not in namesakes)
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

    def confirmed(self, said: Said, worlds: Iterable[World], doubted: str = "") -> Ties | None:
        """Ties under which it holds. One symbol may be new, if it comes out as a quantity of the solution."""
        names = names_in(said.claim.sides)
        if not _can_be_tried(said):
            return None
        for world in worlds:
            options = {name: self.likely(name, world, said) for name in names}
            loose = [name for name in names if not options[name]]
            if len(loose) > 1 or (loose and loose[0] in self.valued and loose[0] != doubted):
                continue
            if loose:
                others = {amount.name for amounts in options.values() for amount in amounts}
                options[loose[0]] = [
                    amount
                    for amount in world.amounts
                    if amount.name not in others and suits(loose[0], amount)
                ]
            for amounts in islice(product(*options.values()), _MOST_TRIALS * (1 + len(loose))):
                ties = dict(zip(names, amounts, strict=True))
                if self._holds_for_good_reason(said, ties):
                    self.learn(world, ties)
                    return ties
        return None

    def _holds_for_good_reason(self, said: Said, ties: Ties) -> bool:
        """Not just because a term is too small to count."""
        sides, units = said.claim.sides, self.truth.units
        doubled = ({name: a.times(2, "")} for name, a in ties.items() if a.name != name and a.si)
        return holds(sides, ties, units) and not any(holds(sides, ties | change, units) for change in doubled)

    def refuted(self, said: Said, home: World, is_suspect: bool) -> Ties | None:
        """The likeliest ties in its own case, if it is false under these and all others.

        Unless it is under suspicion already, an unknown must have a value in the text, or be a load
        that the problem itself names.
        """
        names = names_in(said.claim.sides)
        if not _can_be_tried(said) or said.claim.relation != "=":
            return None
        numbers = [node.value for side in said.claim.sides for node in tree.walk(side) if node.op == "number"]
        if not is_suspect and any(is_conversion(number, 1e-9) for number in numbers):
            return None  # its symbols may count in units that do not go together
        figure = said.figure if said.subject else None
        if figure and any(self.scales.matches(figure, world.conceivable) for world in self.truth.worlds):
            return None
        shown = None
        for world in self.truth.worlds:
            options = [self._possible(name, world, said, is_suspect) for name in names]
            if not all(options):
                is_absent = not set(names) <= world.named.keys() and said.claim.part not in ("", world.label)
                if is_absent:
                    continue
                return None
            if prod(map(len, options)) > _MOST_REFUTED:
                return None
            for amounts in product(*options):
                ties = dict(zip(names, amounts, strict=True))
                if not self._is_repeated(ties) and holds(said.claim.sides, ties, self.truth.units, _FALSE):
                    return None
            if shown is None or world is home:
                shown = {name: amounts[0] for name, amounts in zip(names, options, strict=True)}
        return shown

    def _is_repeated(self, ties: Ties) -> bool:
        """Two of the problem's own symbols are not one quantity under two names."""
        own = [amount.name for name, amount in ties.items() if name in self.truth.written]
        return len(set(own)) < len(own)

    def _possible(self, name: str, world: World, said: Said, is_suspect: bool) -> list[Amount]:
        """All that the symbol may stand for here, the likeliest first. Empty if there is no telling."""
        named = self.by_name(name, world)
        if tied := self.by_value(name, world, said):
            return list(dict.fromkeys((*tied, *named)))
        if named and named[0].is_given and name not in self.valued:
            # The writer may have lettered the figure afresh.
            others = (
                a for a in world.amounts if a.is_given and a.kind is named[0].kind and aptness(name, a) > 1
            )
            return list(dict.fromkeys((*named, *others)))
        hints = [a for other in (world, *self.truth.worlds) for a in self.likely(name, other, said)]
        is_vouched_for = is_suspect or name in self.truth.written or not named
        if not hints or not is_vouched_for or (named and named[0].kind not in _LOADS):
            return []
        pool = world.conceivable if len(names_in(said.claim.sides)) == 1 else world.amounts
        asked = {target.symbol for target in self.truth.targets}
        alike = [a for a in pool if a.kind.dimension == hints[0].kind.dimension and a.name not in asked]
        alike = [] if name in asked and name not in self.valued and not is_suspect else alike
        turned = [a.times(-1, f"-{name}") for a in named if not a.is_positive and not is_suspect]
        return list(dict.fromkeys((*self.likely(name, world, said), *alike, *turned)))


def _can_be_tried(said: Said) -> bool:
    names = names_in(said.claim.sides)
    is_finite = bool(names) and not any(map(tree.is_small, names))
    return is_finite and said.claim.relation in "=≈" and is_arithmetic(said.claim.sides)
