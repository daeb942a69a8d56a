"""Checking a text against a solution.

The text is judged by itself, the solution singles out a faulty step, and the text is judged again
with that step marked wrong, so that the work on it is carried. This goes on until no fault is left.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from derive._budget import OutOfTime, time_limit
from derive._check.against import faults
from derive._check.against.review import Review, Span
from derive._check.against.sections import on_the_problem
from derive._check.against.ties import Learnt
from derive._check.against.truth import Truth
from derive._check.against.verdicts import out_of_time, restated
from derive._check.reference import Claim, Reference, Ruling
from derive._check.report import Report
from derive._solve.solution import Solution

_MOST_READINGS = 8
_SECONDS = 30  # to hold one reading against the solution


@dataclass
class _Rulings:
    made: dict[Span, Ruling] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)

    def settle(self, claim: Claim) -> Ruling | None:
        ruling = self.made.get(claim.span)
        self.claims.append(replace(claim, verdict=ruling.verdict) if ruling else claim)
        return ruling


def settled(judge: Callable[[Reference], Report], solution: Solution) -> Report:
    truth, rulings = Truth(solution), _Rulings()
    learnt: Learnt = {}
    for remaining in reversed(range(_MOST_READINGS)):
        report = judge(rulings)
        try:
            with time_limit(_SECONDS):
                review = Review(
                    on_the_problem(rulings.claims, report.starts, truth), truth, rulings.made, learnt
                )
                if not (found := faults.rulings(review)) or not remaining:
                    return restated(report, review)
        except OutOfTime:
            break
        rulings = _Rulings(rulings.made | found)
    return out_of_time(report, truth)
