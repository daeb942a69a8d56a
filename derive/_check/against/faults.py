"""How a solution shows a step to be wrong. A step is blamed only when nothing else can be meant."""

from collections.abc import Iterator
from dataclasses import replace

from derive._check.against.review import Review, Span
from derive._check.against.saying import ACCEPTED, Said, is_of_kind, suits
from derive._check.against.trial import names_in
from derive._check.reference import Ruling

Ruled = tuple[Said, Ruling]

_MOST_APPEALS = 20


def rulings(review: Review) -> dict[Span, Ruling]:
    """For the surest kind of fault that is left. Others may be only its consequences."""
    for kind in (_next_answers, _miscopied, _misstated, _contradicted, _behind_an_answer, _refuted):
        found = {
            said.claim.span: ruling for said, ruling in kind(review) if said.claim.span not in review.ruled
        }
        if found:
            return found
    return {}


def _wrong(said: Said, why: str) -> Ruled:
    return said, Ruling("wrong", why)


def _next_answers(review: Review) -> Iterator[Ruled]:
    """A right answer is no slip for differing from a bare value of its symbol: a trial, or another answer."""
    right = [offer.said for offer in review.offers if offer.status == "right"]
    for said in right:
        if said.claim.verdict != "wrong" or names_in(said.claim.sides) != [said.subject]:
            continue
        valued = [each for each in review.tier.valued.get(said.subject, ()) if each.order < said.order]
        bare = {
            each.claim.span for each in valued if each.figure and each.figure.is_lone and each.claim.is_new
        }
        if any(each in right for each in valued[-1:]) or (
            said.claim.rests_on and said.claim.rests_on <= bare
        ):
            yield said, Ruling("ok", "a new value")


def _miscopied(review: Review) -> Iterator[Ruled]:
    """A given's own name with a number that is nothing in this problem."""
    for said in review.new:
        figure, name = said.figure, said.subject
        if not (figure and figure.is_lone and figure.number) or said.claim.relation != "=" or name == "g":
            continue
        named = [world.named[name] for world in review.truth.worlds if name in world.named]
        givens = [
            amount for amount in named if amount.is_given and amount.text and is_of_kind(figure, amount)
        ]
        if not givens or review.scales.matches(figure, named, ACCEPTED) or _is_conceivable(said, review):
            continue
        if review.is_proved(said) or any(source.said is said for source in review.sources.values()):
            continue
        is_used = any(name in names_in(each.claim.sides) for each in review.said if each is not said)
        if review.is_all_right and not is_used and any(givens[0].kind.dimension):
            continue  # it does no harm, and may be something else of the same name
        is_behind = len(givens) == len(named) and any(said in review.supports[o] for o in review.unexplained)
        # A symbol with several values, or one that comes after an answer, may be a case of the writer's own.
        is_answered = any(
            offer.status == "right" and offer.said.order < said.order for offer in review.offers
        )
        if is_behind or not (is_answered or len(review.tier.valued[name]) > 1):
            yield _wrong(said, review.wording.miscopied(said, givens[-1]))


def _misstated(review: Review) -> Iterator[Ruled]:
    """A datum that is nothing in this problem, for a symbol whose meaning the later steps show."""
    met, asked = (
        set[str](),
        {target.symbol for target in review.truth.targets} - review.truth.solution.given.keys(),
    )
    first_answer = min((offer.said.order for offer in review.offers if offer.status == "right"), default=0)
    for said in review.said[:first_answer]:
        name, figure = said.subject, said.figure
        if figure and name in asked:
            return  # a trial, whose other values are not the solution's either
        is_datum = name and name not in met and figure and figure.is_lone and said in review.new
        met.update(names_in(said.claim.sides))
        if not is_datum or name == "g" or _is_conceivable(said, review) or review.is_proved(said):
            continue
        for use in [each for each in review.new if each is not said and name in names_in(each.claim.sides)][
            :5
        ]:
            meant = (review.tier.confirmed(use, review.truth.worlds, doubted=name) or {}).get(name)
            if figure and meant and meant.text and is_of_kind(figure, meant):
                if not review.scales.agrees(figure, meant, ACCEPTED):
                    yield _wrong(said, review.wording.false_step(said, {name: meant}))
                break


def _is_conceivable(said: Said, review: Review) -> bool:
    """Whether its number may be some quantity under another name. Data are exact, even with few digits."""
    assert said.figure
    figure = replace(said.figure, step=min(said.figure.step, ACCEPTED * abs(said.figure.number)))
    amounts = (a for world in review.truth.worlds for a in world.conceivable if suits(said.subject, a))
    return bool(review.scales.matches(figure, amounts))


def _contradicted(review: Review) -> Iterator[Ruled]:
    """A step that the text alone faults is true, so that the fault lies in what it contradicts."""
    faulted = [s for s in review.said if s.claim.verdict == "wrong" and s.claim.span not in review.ruled]
    for step in faulted[:_MOST_APPEALS]:
        ties, answer = review.tier.confirmed(step, review.worlds_of(step)), _answer_from(step, review)
        if (ties or answer) and (found := _at_odds_with(step, answer is not None, review)):
            why = (
                review.wording.agreeing(step, ties) if ties else f"leads to the right answer on line {answer}"
            )
            yield from (found, (step, Ruling("ok", why)))
            return


def _answer_from(step: Said, review: Review) -> int | None:
    """The line of a right answer that is worked from this step, which can then be no slip."""
    for offer in review.offers:
        steps = (offer.said, *review.supports[offer])
        is_carried = any(s.claim.verdict == "carried" and step.claim.span in s.claim.rests_on for s in steps)
        if offer.status == "right" and is_carried:
            return offer.said.claim.line
    return None


def _at_odds_with(step: Said, is_fruitful: bool, review: Review) -> Ruled | None:
    earlier = [said for said in review.new if said.order < step.order and said not in review.confirmed]
    near = [said for said in earlier if said.claim.span in step.claim.rests_on]
    just_before = [said for said in earlier[-1:] if said.order == step.order - 1]
    for said in reversed(near or [said for said in just_before if said.subject == step.subject != ""]):
        if ties := review.tier.refuted(said, review.worlds_of(said)[0], is_suspect=True):
            return _wrong(said, review.wording.false_step(said, ties))
    for said in near if len(near) == 1 else set(near) & set(just_before):
        is_value = said.figure and said.subject
        is_false = not _is_conceivable(said, review) if is_value else is_fruitful
        if is_false and not review.tier.confirmed(said, review.truth.worlds):
            return _wrong(said, f"it is at odds with line {step.claim.line}, which the solution bears out")
    return None


def _behind_an_answer(review: Review) -> Iterator[Ruled]:
    """The step that spoils the first wrong answer; or, if none can be singled out, the answer itself."""
    if not review.unexplained:
        return
    offer = review.unexplained[0]
    source, culprit = review.sources[offer], review.repairer(offer).culprit()
    if culprit and culprit.said is not source.said and culprit.said not in review.borne_out:
        review.tier.learn(offer.target.world, culprit.ties)
        yield _wrong(culprit.said, review.wording.false_step(culprit.said, culprit.ties, source))
        return
    cleared = {source.said, *review.confirmed, *review.borne_out}
    suspects = [said for said in review.supports[offer] if said not in cleared]
    for said in suspects:
        if ties := review.tier.refuted(said, offer.target.world, is_suspect=True):
            yield _wrong(said, review.wording.false_step(said, ties, source))
            return
    yield _wrong(source.said, review.wording.wrong_answer(source, [said.claim.line for said in suspects]))


def _refuted(review: Review) -> Iterator[Ruled]:
    """A balance that no answer bears out, and that is false in the problem's own symbols and numbers."""
    givens = review.truth.solution.given
    if None in givens.values():
        return
    cleared = {*review.confirmed, *review.borne_out, *review.spoilt, *(offer.said for offer in review.offers)}
    for said in review.new:
        names = set(names_in(said.claim.sides))
        is_balance = len(names) > 1 and not names <= givens.keys()
        is_open = said not in cleared and (names <= review.truth.written or not review.is_all_right)
        if (
            is_balance
            and is_open
            and (ties := review.tier.refuted(said, review.worlds_of(said)[0], is_suspect=False))
        ):
            yield _wrong(said, review.wording.false_step(said, ties))
            return
