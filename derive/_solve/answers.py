"""What a solution hands over."""

from dataclasses import dataclass

from sympy import Expr, Symbol

from derive._errors import InputError
from derive._units.kinds import Kind
from derive._units.quantity import Quantity

MOST_FIGURES = 12


@dataclass(frozen=True)
class Precision:
    """Significant figures. With `answers` unset: three, or four for a value that starts with 1."""

    working: int = 5
    answers: int | None = None

    def __post_init__(self) -> None:
        for figures in (self.working, 3 if self.answers is None else self.answers):
            if not isinstance(figures, int) or not 1 <= figures <= MOST_FIGURES:
                raise InputError(
                    f"cannot print {figures} significant figures", f"Choose 1 to {MOST_FIGURES}."
                )


@dataclass(frozen=True)
class Answer:
    name: str
    part: str  # the part's label
    stands_for: Expr  # in the problem's symbols: P, for the answer P_cw
    kind: Kind | None
    quantities: tuple[Quantity, ...]  # one for each root; none for a formula or for words alone
    words: tuple[str, ...] = ()  # plain text: a direction or a verdict, one for each root
    formula: Expr | None = None  # in the givens, where there is one root
    formulas: tuple[Expr, ...] = ()  # one for each root, where each has one

    @property
    def symbol(self) -> Symbol:
        return Symbol(self.name)
