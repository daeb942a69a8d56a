"""The report, with what the solution confirms written into it and each answer accounted for."""

from collections.abc import Iterator
from dataclasses import replace

from derive._check.against.answers import Offered
from derive._check.against.mentions import Mention, Prose
from derive._check.against.review import Review, Span
from derive._check.against.saying import ACCEPTED, Said, distance, is_of_kind
from derive._check.against.sections import extent
from derive._check.against.truth import Target, Truth
from derive._check.report import CheckedAnswer, CheckedStep, Report, Verdict


def restated(report: Report, review: Review) -> Report:
    said = {each.claim.span: each for each in review.said}
    offers: dict[Span, Offered] = {offer.said.claim.span: offer for offer in reversed(review.offers)}
    steps = []
    for step in report.steps:
        if step.span in offers:
            step = _answer_step(step, offers[step.span], review)
        elif step.verdict == "assumed" and step.span in said:
            step = _assumed_step(step, said[step.span], review)
        steps.append(step)
    prose = Prose(report, review.truth, review.scales, extent(said, report))
    answers = {target: _answer(target, review, prose) for target in review.truth.targets}
    for mention, target in _wrongly_boxed(prose, answers, review):
        line, start = prose.line_at(mention.offset), mention.offset
        message = review.wording.right_answer(target) + review.wording.slip_in_answer(mention.figure, target)
        column = start - prose.text.rfind("\n", 0, start)
        steps.append(
            CheckedStep(line, column, mention.source, "wrong", message, (start, start + len(mention.source)))
        )
        steps.sort(key=lambda step: step.span[0])
        answers[target] = replace(answers[target], status="wrong", line=line)
    return replace(
        report, steps=tuple(steps), problem=review.truth.solution.problem.id, answers=tuple(answers.values())
    )


def out_of_time(report: Report, truth: Truth) -> Report:
    why = "not held against the solution in the time allowed"
    steps = [
        replace(step, verdict="unchecked", message=why) if step.verdict == "assumed" else step
        for step in report.steps
    ]
    answers = (
        CheckedAnswer(target.name, target.part, target.expected, "missing") for target in truth.targets
    )
    return replace(report, steps=tuple(steps), problem=truth.solution.problem.id, answers=tuple(answers))


def _assumed_step(step: CheckedStep, said: Said, review: Review) -> CheckedStep:
    if ties := review.confirmed.get(said):
        return replace(step, verdict="ok", message=review.wording.agreeing(said, ties))
    if (offer := review.borne_out.get(said)) and _is_close(offer, review):
        return replace(
            step, verdict="ok", message=f"leads to the right answer on line {offer.said.claim.line}"
        )
    return step


def _is_close(offer: Offered, review: Review) -> bool:
    figure, amount = offer.said.figure, offer.target.amount
    return not (figure and amount and offer.target.unit) or review.scales.agrees(figure, amount)


def _answer_step(step: CheckedStep, offer: Offered, review: Review) -> CheckedStep:
    target, figure, expected = offer.target, offer.said.figure, review.wording.right_answer(offer.target)
    before = "" if step.verdict == "assumed" or not step.message else f"{step.message}; "
    if step.verdict == "wrong":
        return step if expected in step.message else replace(step, message=before + expected)
    if offer.status == "doubtful":
        return replace(step, verdict="unchecked", message=f"{offer.note}: {expected}")
    if offer.status == "wrong" and offer not in review.unexplained and step.verdict != "carried":
        return replace(step, verdict="carried", message=f"works on from an earlier slip; {expected}")
    if offer.status == "wrong":
        return replace(
            step, verdict="wrong" if offer in review.unexplained else "carried", message=before + expected
        )
    if figure and target.amount and target.unit and not review.scales.agrees(figure, target.amount, 1e-9):
        verdict: Verdict = "carried" if step.verdict == "carried" else "rounded"
        return replace(step, verdict=verdict, message=f"{before}near enough: {expected}")
    sense = f" ({target.words})" if target.words else ""
    verdict = "ok" if step.verdict == "assumed" else step.verdict
    return replace(step, verdict=verdict, message=f"{before}the right answer for {target.title}{sense}")


def _answer(target: Target, review: Review, prose: Prose) -> CheckedAnswer:
    missing = CheckedAnswer(target.name, target.part, target.expected, "missing")
    if offer := next((offer for offer in review.offers if offer.target is target), None):
        status = "missing" if offer.status == "doubtful" else offer.status
        return replace(missing, status=status, line=offer.said.claim.line)
    offset = prose.giving(target) if target.amount else prose.saying(target, review.said)
    return missing if offset is None else replace(missing, status="right", line=prose.line_at(offset))


def _wrongly_boxed(
    prose: Prose, answers: dict[Target, CheckedAnswer], review: Review
) -> Iterator[tuple[Mention, Target]]:
    scales = review.scales
    for mention in prose.handed_in():
        figure = mention.figure
        if any(scales.matches(figure, world.amounts, ACCEPTED) for world in review.truth.worlds):
            continue
        gaps = {
            target: distance(figure.number, scales.nearest(figure, target.amount))
            for target in answers
            if target.amount and target.unit and is_of_kind(figure, target.amount)
        }
        if gaps and not any(t.amount and scales.agrees(figure, t.amount, ACCEPTED) for t in gaps):
            target = min(gaps, key=lambda target: (answers[target].status != "missing", gaps[target]))
            if answers[target].status != "wrong":
                yield mention, target
