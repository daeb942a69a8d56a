"""What an element can say about a problem. The planner decides which of it a question needs."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from sympy import Expr, Symbol

from derive._steps import Figure, Law, Line, Step, WithNumbers
from derive._units.kinds import Kind
from derive._units.quantity import Quantity


class Values(Hashable, Protocol):
    """The numbers of one solved case."""

    def has(self, expression: Expr) -> bool:
        """Whether every symbol in it has a number."""

    def si(self, expression: Expr, default: float = ...) -> float:
        """Its value in SI units; `default` (NaN unless given) where it has none."""

    def shown(self, expression: Expr) -> WithNumbers:
        """It, with the numbers put in."""

    def quantity(self, expression: Expr, kind: Kind | None = None) -> Quantity:
        """Its value as the working prints it. A lone symbol needs no `kind`."""

    def worked(self, symbol: Symbol, expression: Expr, kind: Kind | None = None) -> Line:
        """symbol = expression = numbers = value."""


Picture = Callable[[Values], Figure]


@dataclass(frozen=True, eq=False)
class Equation:
    """left = right, printed as: picture, lead and reason, law, working, then label and equation.

    Equations that share a `picture`, a `law` or a step of `working` print it once.
    """

    left: Expr
    right: Expr
    lead: str = ""  # "Lever $B$"
    reason: str = ""
    label: str = ""  # r"\sum M_B = 0"
    law: Law | None = None
    working: tuple[Step, ...] = ()
    picture: Picture | None = None
    singular: str = ""  # what it means when the unknown drops out of it: "a dead centre"
    impossible: str = ""  # what it means when it has no root: "it cannot be assembled"


@dataclass(frozen=True, eq=False)
class Variable:
    """A symbol's kind and, for when it is unknown, where it lies."""

    symbol: Symbol
    kind: Kind | None = None
    positive: bool = False  # never negative, by its nature
    within: tuple[Expr, Expr] | None = None  # every root in here is an answer
    keep: bool = False  # a long expression that keeps its own symbol in closed forms on the page


@dataclass(frozen=True, eq=False)
class Condition:
    """`larger` ≥ `smaller` must hold for the equations to be the right ones.

    Where it fails, the question has no solution, and `otherwise` says why. With `outcome`, the
    failure is itself the answer, in words: "self-locking".
    """

    larger: Expr
    smaller: Expr
    otherwise: str
    strict: bool = False
    outcome: str = ""
    concerns: tuple[Symbol, ...] = ()  # if any: it binds only a part that works one of these out


@dataclass(frozen=True, eq=False)
class Criterion:
    """A named inequality, `larger` ≥ `smaller`, which a part may assume: "self-locking"."""

    name: str
    larger: Expr
    smaller: Expr
    working: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Decided:
    steps: tuple[Step, ...]
    results: Mapping[Symbol, float | str] = field(default_factory=dict)  # SI numbers, or words


@dataclass(frozen=True, eq=False)
class Decision:
    """Work that turns on the numbers: holds or slides, stable or unstable.

    It runs when a part needs something that it `gives`; with `always`, whenever the part has
    found what it `needs`. `decide` must cope with needs that have no number.
    """

    needs: tuple[Symbol, ...]
    gives: tuple[Symbol, ...]
    decide: Callable[[Values], Decided]
    always: bool = False
    picture: Picture | None = None  # printed once, after the last root


@dataclass(frozen=True, eq=False)
class Sense:
    """Words for the sign of an answer: "the cylinder pushes", "the cylinder pulls".

    With `magnitude`, a negative answer is handed over as its size and the words.
    """

    symbol: Symbol
    positive: str
    negative: str
    magnitude: bool = True


@dataclass(frozen=True)
class Assumption:
    prose: str


Statement = Equation | Variable | Condition | Criterion | Decision | Sense | Assumption
