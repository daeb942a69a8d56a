"""How a solution known to be right has its say on steps that the text alone cannot confirm."""

from dataclasses import dataclass
from typing import Protocol

from derive._check.report import Verdict
from derive._check.tree import Node


@dataclass(frozen=True)
class Claim:
    """A relation with its verdict from the text alone. Names are spelt as in problem files: `mu_k`, `T_A`."""

    line: int
    span: tuple[int, int]  # that of its step in the report
    source: str
    sides: tuple[Node, Node]  # in `x = a = 5 N`, the second step is x and 5 N
    relation: str
    verdict: Verdict
    is_new: bool  # it does not follow from earlier steps, though it may have the form of a law
    is_answer: bool  # boxed, or marked as an answer in some other way
    part: str  # "a", "b", ... or empty
    rests_on: frozenset[tuple[int, int]]  # the spans of the new steps that it follows from, or contradicts


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    message: str


class Reference(Protocol):
    def settle(self, claim: Claim) -> Ruling | None:
        """A verdict in place of the text's own, or None to leave it. Work on a wrong step is `carried`."""
