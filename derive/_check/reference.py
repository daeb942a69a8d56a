"""How a solution known to be right has its say on steps that the text alone cannot confirm."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from derive._check.report import Verdict
from derive._units.kinds import Dimension


@dataclass(frozen=True)
class Stated:
    """The number in a step of the form `symbol = number`."""

    symbol: str
    number: float  # as written
    unit: str  # empty when none is written
    factor: float  # from that unit to SI
    dimension: Dimension | None  # None when no unit is written
    tolerance: float  # relative: what its digits and earlier rounding explain

    @property
    def si(self) -> float:
        return self.number * self.factor


@dataclass(frozen=True)
class Claim:
    """An equation that the text alone does not fault. Names are spelt as in problem files: `mu_k`, `T_A`."""

    line: int
    source: str
    verdict: Verdict  # from the text alone: ok, rounded, assumed or carried
    is_new: bool  # it does not follow from earlier steps, though it may have the form of a law
    is_answer: bool  # boxed, or marked as an answer in some other way
    part: str  # "a", "b", ... or empty
    symbols: frozenset[str]
    stated: Stated | None
    known: Mapping[str, float]  # the values that the text has stated so far, in SI where it gave a unit
    # Whether it is true, under any plausible reading, with these SI values in place of the text's.
    # None when a symbol has a value neither here nor in the text.
    holds: Callable[[Mapping[str, float]], bool | None]
    # The common slip that explains why it is false with these values, or an empty string.
    diagnose: Callable[[Mapping[str, float]], str]


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    message: str


class Reference(Protocol):
    def settle(self, claim: Claim) -> Ruling | None:
        """A verdict in place of the text's own, or None to leave it. Work on a wrong step is `carried`."""
