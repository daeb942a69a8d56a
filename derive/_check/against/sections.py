"""Of a text that solves several problems, the stretch that is about this one."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from itertools import groupby

from derive._check.against.answers import Labels
from derive._check.against.formulas import FormulaFinder
from derive._check.against.numbers import NumberFinder
from derive._check.against.saying import Scales, sayings
from derive._check.against.trial import names_in
from derive._check.against.truth import Truth
from derive._check.reference import Claim
from derive._check.report import Report


def on_the_problem(claims: Sequence[Claim], starts: Sequence[int], truth: Truth) -> list[Claim]:
    """The section that fits best, and any other that has an answer which it lacks."""
    sections = [
        list(group) for _, group in groupby(claims, lambda claim: bisect_right(starts, claim.span[0]))
    ]
    if len(sections) < 2:
        return list(claims)
    fits = [_fit(section, truth) for section in sections]
    best = max(range(len(fits)), key=lambda index: fits[index][0])
    kept = [index for index, (_, answers) in enumerate(fits) if index == best or answers - fits[best][1]]
    return [claim for index in kept for claim in sections[index]]


def _fit(claims: Sequence[Claim], truth: Truth) -> tuple[float, set[str]]:
    """How much of the solution is in it, and the answers that it has right."""
    said, scales = sayings(claims), Scales(truth.units)
    labels = Labels(said, truth)
    offers = [
        *NumberFinder(said, truth, scales, labels).offers(),
        *FormulaFinder(said, truth, labels).offers(),
    ]
    answers = {offer.target.name for offer in offers if offer.status == "right"}
    amounts = [amount for world in truth.worlds for amount in world.named.values()]
    values = {
        amount.si
        for each in said
        if each.figure
        for amount in scales.matches(each.figure, amounts)
        if amount.si
    }
    names = {amount.name for amount in amounts} & {name for claim in claims for name in names_in(claim.sides)}
    return 3 * len(answers) + len(values) + len(names) / 4, answers


def extent(spans: Collection[tuple[int, int]], report: Report) -> tuple[int, int]:
    """From the first of these steps to the start of the next problem."""
    first, last = min(spans, default=(0, 0))[0], max(spans, default=(0, 0))[0]
    return first, next((start for start in report.starts if start > last), len(report.text))
