"""Checking a text against a solution.

The text is judged by itself, the solution singles out a faulty step, and the text is judged again
with that step marked wrong, so that the work on it is carried. This goes on until no fault is left.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from derive._check.against.review import Review, Span
from derive._check.against.ties import Learnt
from derive._check.against.truth import Truth
from derive._check.against.verdicts import restated
from derive._check.reference import Claim, Reference, Ruling
from derive._check.report import Report
from derive._solve.solution import Solution

_MOST_READINGS = 8


@dataclass
class _Blame:
    faults: dict[Span, str]
    claims: list[Claim] = field(default_factory=list)

    def settle(self, claim: Claim) -> Ruling | None:
        fault = self.faults.get(claim.span)
        self.claims.append(claim if fault is None else replace(claim, verdict="wrong"))
        return None if fault is None else Ruling("wrong", fault)


def settled(judge: Callable[[Reference], Report], solution: Solution) -> Report:
    truth, faults = Truth(solution), dict[Span, str]()
    learnt: Learnt = {}
    for _ in range(_MOST_READINGS):
        blame = _Blame(dict(faults))
        report = judge(blame)
        review = Review(blame.claims, truth, set(faults), learnt)
        if not (found := review.faults()):
            break
        faults |= found
    return restated(report, review)
