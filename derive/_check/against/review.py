"""One reading of a text, held against the solution: its answers, and the steps that are borne out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from derive._check import tree
from derive._check.against.answers import Labels, Offered
from derive._check.against.formulas import FormulaFinder
from derive._check.against.numbers import NumberFinder
from derive._check.against.repair import Repairer
from derive._check.against.saying import Said, Scales, aptness, sayings
from derive._check.against.support import origin, support
from derive._check.against.ties import Learnt, Tier
from derive._check.against.trial import Ties
from derive._check.against.truth import Truth, World
from derive._check.against.wording import Wording
from derive._check.reference import Claim, Ruling

Span = tuple[int, int]

_MOST_TRIED = 300  # new steps; past these, the rest stay assumed


class Review:
    def __init__(
        self, claims: Sequence[Claim], truth: Truth, ruled: Mapping[Span, Ruling], learnt: Learnt
    ) -> None:
        self.truth, self.ruled = truth, ruled
        self.said = said = sayings(claims)
        self.scales = scales = Scales(truth.units)
        self.wording = Wording(truth, scales)
        self.labels = Labels(said, truth)
        blamed = {span for span, ruling in ruled.items() if ruling.verdict == "wrong"}
        self.tier = Tier([each for each in said if each.claim.span not in blamed], truth, scales, learnt)
        formulas = FormulaFinder(said, truth, self.labels)
        self.offers = [*NumberFinder(said, truth, scales, self.labels).offers(), *formulas.offers()]
        for world in truth.worlds:
            self.tier.learn(world, formulas.ties)
        self.is_all_right = sum(offer.status == "right" for offer in self.offers) == len(truth.targets)
        # A wrong answer is traced from where its number first appears.
        self.sources = {
            offer: replace(offer, said=origin(offer.said, said)) if offer.status == "wrong" else offer
            for offer in self.offers
        }
        self.supports = {offer: support(source, said, scales) for offer, source in self.sources.items()}
        new = [each for each in said if each.claim.is_new and each.claim.verdict not in ("wrong", "carried")]
        self.new = new[:_MOST_TRIED]

    def repairer(self, offer: Offered) -> Repairer:
        return Repairer(self.sources[offer], self.supports[offer], self.said, self.truth, self.scales)

    @cached_property
    def borne_out(self) -> dict[Said, Offered]:
        """The steps that lead to a right answer, with nothing wrong on the way."""
        right = [offer for offer in self.offers if offer.status == "right" and not self.has_slip(offer)]
        return {said: o for o in right if not self.repairer(o).is_at_odds() for said in self.supports[o]}

    def is_proved(self, said: Said) -> bool:
        """Whether a right answer comes out when the steps are solved with this one among them."""
        return said in self.borne_out and self.repairer(self.borne_out[said]).gives_the_answer()

    @cached_property
    def confirmed(self) -> dict[Said, Ties]:
        """The steps that hold with the solution's values."""
        for offer in self.offers:
            if offer.target.amount and offer.said.subject:
                is_known = offer.status == "right" or self.has_slip(offer)
                self.tier.learn(
                    offer.target.world, {offer.said.subject: offer.target.amount} if is_known else {}
                )
        found: dict[Said, Ties] = {}
        for said in (*self.new, *reversed(self.new)):  # a step may tie a symbol that an earlier one needs
            ties = None if said in found else self.tier.confirmed(said, self.worlds_of(said))
            if ties and (said in self.borne_out or not self._is_far_fetched(ties, said)):
                found[said] = ties
        return found

    def _is_far_fetched(self, ties: Ties, said: Said) -> bool:
        """μk = 0.35 is not confirmed by its being the value of μs, nor a radius by its being the diameter."""
        for name, tie in ties.items():
            named = [world.named[name] for world in self.worlds_of(said) if name in world.named]
            is_renamed = named and all(amount.is_given and amount.si != tie.si for amount in named)
            if is_renamed or aptness(name, tie) == 1:
                return True
        return False

    def worlds_of(self, said: Said) -> list[World]:
        resting = [offer.target.world for offer, premises in self.supports.items() if said in premises]
        labelled = [world for world in self.truth.worlds if world.label == self.labels.of(said) != ""]
        if said in self.borne_out:
            return list(dict.fromkeys([*resting, *labelled, *self.truth.worlds]))
        return list(dict.fromkeys(resting)) or labelled or self.truth.worlds

    def has_slip(self, offer: Offered) -> bool:
        return not self.spoilt.isdisjoint((offer.said, self.sources[offer].said, *self.supports[offer]))

    @cached_property
    def spoilt(self) -> set[Said]:
        """Steps that are wrong or carried, or that take up a symbol or a datum from such a step."""
        found, symbols, data = set(), set[str](), set[float]()
        for said in self.said:
            nodes = [node for side in said.claim.sides for node in tree.walk(side)]
            used = {node.name for node in nodes if node.op == "symbol"} - {said.subject}
            numbers = {float(f"{node.value:.9g}") for node in nodes if node.op == "number"}
            is_spoilt = said.claim.is_new and bool(used & symbols or numbers & data)
            if is_spoilt or said.claim.verdict in ("wrong", "carried"):
                found.add(said)
                symbols.add(said.subject)
            else:
                symbols.discard(said.subject)
            if said.claim.verdict == "wrong" and said.claim.is_new and said.subject and said.figure:
                data |= {float(f"{said.figure.number * scale:.9g}") for scale in (1, said.figure.factor)}
        return found

    @cached_property
    def unexplained(self) -> list[Offered]:
        wrong = (offer for offer in self.offers if offer.status == "wrong" and not self.has_slip(offer))
        return sorted(wrong, key=lambda offer: offer.said.order)
