"""One reading of a text, held against the solution. A step is blamed only when nothing else can be meant."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from functools import cached_property

from derive._check.against.answers import Labels, NumberFinder, Offered
from derive._check.against.formulas import FormulaFinder
from derive._check.against.repair import Repairer, origin, support
from derive._check.against.saying import ACCEPTED, Said, Scales, is_of_kind, sayings
from derive._check.against.ties import Learnt, Tier, Ties
from derive._check.against.trial import Sides, names_in
from derive._check.against.truth import Truth, World
from derive._check.against.wording import Wording
from derive._check.reference import Claim

Span = tuple[int, int]

_MOST_TRIED = 300  # new steps; past these, the rest stay assumed


class Review:
    def __init__(self, claims: Sequence[Claim], truth: Truth, blamed: Set[Span], learnt: Learnt) -> None:
        self.truth, self.blamed = truth, blamed
        self.said = sayings(claims)
        self.scales = Scales(truth.units)
        self.wording = Wording(truth, self.scales)
        self.labels = Labels(self.said, truth)
        self.tier = Tier(
            [said for said in self.said if said.claim.span not in blamed], truth, self.scales, learnt
        )
        formulas = FormulaFinder(self.said, truth)
        self.offers = [*NumberFinder(self.said, truth, self.scales).offers(), *formulas.offers()]
        for world in truth.worlds:
            self.tier.learn(world, {n: a for n, a in formulas.ties.items() if a.is_given})
        # A wrong answer is traced from where its number first appears.
        self.sources = {
            offer: replace(offer, said=origin(offer.said, self.said)) if offer.status == "wrong" else offer
            for offer in self.offers
        }
        self.supports = {
            offer: support(source, self.said, self.scales) for offer, source in self.sources.items()
        }
        self.new = [
            s for s in self.said if s.claim.is_new and s.claim.verdict in ("ok", "assumed", "rounded")
        ]
        self.new = self.new[:_MOST_TRIED]

    @cached_property
    def borne_out(self) -> dict[Said, Offered]:
        """The steps that lead to a right answer, with nothing wrong on the way."""
        return {
            said: offer
            for offer, premises in self.supports.items()
            if offer.status == "right" and offer.said.claim.verdict != "wrong" and not self._has_slip(offer)
            for said in premises
        }

    @cached_property
    def confirmed(self) -> dict[Said, Ties]:
        found: dict[Said, Ties] = {}
        for offer in self.offers:
            if (
                offer.target.amount
                and offer.said.subject
                and (offer.status == "right" or self._has_slip(offer))
            ):
                self.tier.learn(offer.target.world, {offer.said.subject: offer.target.amount})
        # A step may tie a symbol that an earlier one needs.
        for said in (*self.new, *reversed(self.new)):
            if (
                said not in found
                and (ties := self.tier.confirmed(said, self._worlds(said)))
                and self._is_as_named(said, ties)
            ):
                found[said] = ties
        return found

    def _is_as_named(self, said: Said, ties: Ties) -> bool:
        """μk = 0.35 is not confirmed by its being the value of μs."""
        return said in self.borne_out or not any(
            name in world.named and world.named[name].is_given and world.named[name].si != tie.si
            for name, tie in ties.items()
            for world in self._worlds(said)[:1]
        )

    def _worlds(self, said: Said) -> list[World]:
        resting = [offer.target.world for offer, premises in self.supports.items() if said in premises]
        labelled = [world for world in self.truth.worlds if world.label == self.labels.of(said) != ""]
        return list(dict.fromkeys(resting)) or labelled or self.truth.worlds

    def _has_slip(self, offer: Offered) -> bool:
        steps = (offer.said, self.sources[offer].said, *self.supports[offer])
        return any(said in self._spoilt for said in steps)

    @cached_property
    def _spoilt(self) -> set[Said]:
        """Steps that are wrong or carried, or that use a symbol which was last set by such a step."""
        found, symbols = set(), set[str]()
        for said in self.said:
            used = set(names_in(said.claim.sides)) - {said.subject}
            if said.claim.verdict in ("wrong", "carried") or (used & symbols and said.claim.is_new):
                found.add(said)
                symbols.add(said.subject)
            else:
                symbols.discard(said.subject)
        return found

    @cached_property
    def unexplained(self) -> list[Offered]:
        wrong = (offer for offer in self.offers if offer.status == "wrong" and not self._has_slip(offer))
        return sorted(wrong, key=lambda offer: offer.said.order)

    def faults(self) -> dict[Span, str]:
        """The surest kind of fault that is left. Others may be only its consequences."""
        for kind in (self._miscopied, self._contradicted, self._behind_answers, self._refuted):
            if found := {said.claim.span: why for said, why in kind() if said.claim.span not in self.blamed}:
                return found
        return {}

    def _miscopied(self) -> Iterator[tuple[Said, str]]:
        """A given's own name with a number that is nothing in this problem."""
        worlds = self.truth.worlds
        for said in self.new:
            figure = said.figure
            if not figure or not figure.is_lone or said.claim.relation != "=" or said in self.borne_out:
                continue
            givens = [w.named[said.subject] for w in worlds if said.subject in w.named]
            if not givens or not all(
                given.is_given and given.text and is_of_kind(figure, given) for given in givens
            ):
                continue
            is_other = any(self.scales.matches(figure, world.conceivable, ACCEPTED) for world in worlds)
            is_behind = any(said in self.supports[offer] for offer in self.unexplained)
            is_usual = said.subject == "g" or not figure.number
            if not is_other and not is_usual and (is_behind or not self._may_be_a_trial(said)):
                yield said, self.wording.miscopied(said, givens[0])

    def _may_be_a_trial(self, said: Said) -> bool:
        """A symbol that has other values too, or that comes after the answers, may be a case of the writer's own."""
        is_answered = any(offer.status == "right" and offer.said.order < said.order for offer in self.offers)
        return is_answered or len(self.tier.valued.get(said.subject, ())) > 1

    def _contradicted(self) -> Iterator[tuple[Said, str]]:
        """A step that the text alone faults is true, so that the fault lies in what it contradicts."""
        for step in self.said:
            if step.claim.verdict != "wrong" or step.claim.span in self.blamed:
                continue
            earlier = [s for s in self.new if s.order < step.order and s not in self.confirmed]
            near = [said for said in earlier if said.claim.span in step.claim.rests_on]
            if not (self.tier.confirmed(step, self.truth.worlds) or self._is_borne_out_later(step)):
                continue
            for said in reversed(near or earlier[-8:]):
                if ties := self.tier.refuted(said, is_suspect=said in near):
                    yield said, self.wording.false_step(said, ties)
                    return
            if len(near) == 1 and not self.tier.confirmed(near[0], self.truth.worlds):
                yield near[0], f"it contradicts line {step.claim.line}, which agrees with the solution"
                return

    def _is_borne_out_later(self, step: Said) -> bool:
        return any(offer.status == "right" and step in self.supports[offer] for offer in self.offers)

    def _behind_answers(self) -> Iterator[tuple[Said, str]]:
        for offer in self.unexplained[:1]:
            premises, offer = self.supports[offer], self.sources[offer]
            culprit = Repairer(offer, premises, self.truth, self.scales).culprit()
            if culprit and culprit.said is not offer.said and culprit.said not in self.borne_out:
                self.tier.learn(offer.target.world, culprit.ties)
                yield culprit.said, self.wording.false_step(culprit.said, culprit.ties, offer)
                return
            suspects = self._suspects(offer, premises)
            for said in suspects:
                if ties := self.tier.refuted(said, is_suspect=True):
                    yield said, self.wording.false_step(said, ties, offer)
                    return
            yield offer.said, self.wording.wrong_answer(offer, [said.claim.line for said in suspects])

    def _suspects(self, offer: Offered, premises: dict[Said, Sides]) -> list[Said]:
        cleared = {offer.said, *self.confirmed, *self.borne_out}
        return [said for said in premises if said not in cleared]

    def _refuted(self) -> Iterator[tuple[Said, str]]:
        """In work that does not reach every answer, a balance that is false in the problem's own symbols."""
        if sum(offer.status == "right" for offer in self.offers) == len(self.truth.targets):
            return
        for said in self.new:
            names = names_in(said.claim.sides)
            is_balance = len(names) > 1 and not self.truth.solution.given.keys() >= set(names)
            if said in self.confirmed or said in self.borne_out or not is_balance:
                continue
            if ties := self.tier.refuted(said, is_suspect=False):
                yield said, self.wording.false_step(said, ties)
                return
