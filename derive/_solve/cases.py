"""What comes of a plan with one set of numbers: a case for each root."""

from dataclasses import dataclass, field, replace

from sympy import Expr, Symbol

from derive._elements.statements import Decided, Decision, Equation
from derive._solve.closed import ClosedForms
from derive._solve.conditions import Failure
from derive._solve.plan import Choices, Plan
from derive._solve.searching import Search
from derive._solve.stages import Stage
from derive._solve.values import Display


@dataclass
class Case:
    plan: Plan
    carried: Choices  # closed forms of the earlier answers that it uses
    values: dict[Symbol, float]
    chosen: dict[Symbol, Expr | None] = field(default_factory=dict)
    words: dict[Symbol, str] = field(default_factory=dict)
    decided: dict[Decision, Decided] = field(default_factory=dict)
    searches: dict[Stage, Search] = field(default_factory=dict)
    failure: Failure | None = None

    @property
    def label(self) -> str:
        return self.plan.model.part.label

    @property
    def equations(self) -> list[Equation]:
        return self.plan.model.all(Equation)

    def forms(self, keep: bool = False) -> ClosedForms:
        return self.plan.forms(self.chosen, self.carried, keep)

    def reduced(self) -> ClosedForms:
        """Closed forms in which a root that was found only as a number keeps its symbol."""
        chosen = {symbol: symbol if form is None else form for symbol, form in self.chosen.items()}
        return self.plan.forms(chosen, self.carried)

    def branch(self) -> "Case":
        copies = {
            name: dict(getattr(self, name)) for name in ("values", "chosen", "words", "decided", "searches")
        }
        return replace(self, **copies)  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class Run:
    """What came of one plan."""

    plan: Plan
    display: Display
    cases: list[Case]  # those that stand
    dropped: list[Case]

    @property
    def failed(self) -> Case:
        """With no case standing, the one that best says why."""
        return max(self.dropped, key=lambda case: bool(case.failure and case.failure.outcome))
