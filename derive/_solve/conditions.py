"""Whether the numbers of a case keep what its equations took for granted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sympy import Expr, Symbol

from derive._algebra.numeric import Numbers, compiled, symbols_of
from derive._elements.slots import Filled
from derive._elements.statements import Condition, Variable
from derive._errors import InputError, NoSolution
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._problem.problem import a_kind
from derive._solve.model import Model, symbols_in
from derive._solve.searching import brief
from derive._solve.values import Display
from derive._units import kinds


@dataclass(frozen=True)
class Failure:
    """Why a case does not stand. With an `outcome`, that is the answer, in words."""

    prose: str
    place: str
    outcome: str = ""
    negative: Expr | None = None  # what came out below zero
    symbols: frozenset[Symbol] = frozenset()  # those whose values show it

    def error(self, label: str) -> NoSolution:
        part = f" to part ({label})" if label else ""
        return NoSolution(f"there is no solution{part}: {plain_text(self.prose)}", place=self.place)


@dataclass(frozen=True)
class _Sign:
    expression: Expr
    sign: Literal["positive", "nonnegative"]
    noun: str
    place: str

    def holds(self, value: float) -> bool:
        return not (value < 0 or (value == 0 and self.sign == "positive"))


class Conditions:
    def __init__(self, model: Model) -> None:
        self.model = model
        stated = sorted(model.all(Condition), key=lambda condition: bool(condition.outcome))
        on_givens = [c for c in stated if symbols_in(c) <= model.known and not c.outcome]
        self.stated = [*on_givens, *(c for c in stated if c not in on_givens)]
        self.on_givens = on_givens
        signs = {sign.expression: sign for sign in reversed(list(_signs(model)))}
        self.given_signs = [
            sign for sign in reversed(signs.values()) if symbols_of(sign.expression) <= model.known
        ]
        found = [sign for sign in reversed(signs.values()) if not symbols_of(sign.expression) <= model.known]
        self.found_signs = sorted(found, key=lambda sign: sign.noun != "a tension")
        self.counts = [
            f for f in model.part.slots if f.slot.kind is kinds.COUNT and f.expression in model.known
        ]

    def refuse_bad_givens(self, numbers: Numbers, display: Display) -> None:
        for sign in self.given_signs:
            if not sign.holds(value := compiled(sign.expression)(numbers)):
                rule = "must be above zero" if sign.sign == "positive" else "cannot be negative"
                fault = (
                    f"{sign.expression} is {brief(value, sign.expression, display)}, but {sign.noun} {rule}"
                )
                raise InputError(fault, f"Change it; {sign.place} uses it.", place=_given_place(sign))
        for filled in self.counts:
            if numbers.get(filled.expression, 0.0) % 1:
                fault = (
                    f"{filled.expression} is {numbers[filled.expression]:g}, but {filled.place} counts things"
                )
                raise InputError(fault, "Give a whole number.", place=f"given.{filled.expression}")
        for condition in self.on_givens:
            if not _holds(condition, numbers):
                fault = plain_text(condition.otherwise)
                raise InputError(fault, "Change the givens.", place=self.model.places[condition])

    def first_failure(self, numbers: Numbers, display: Display) -> Failure | None:
        """Those that lack a number pass. An element's own words come before a bare sign."""
        for condition in self.stated[len(self.on_givens) :]:
            if not _holds(condition, numbers):
                return Failure(
                    condition.otherwise,
                    self.model.places[condition],
                    condition.outcome,
                    symbols=symbols_in(condition),
                )
        for sign in self.found_signs:
            if not sign.holds(value := compiled(sign.expression)(numbers)):
                name = f"${tex(sign.expression)}$"
                if sign.noun == "a tension":
                    prose = f"the cable goes slack: to keep the balance, {name} would have to push"
                    return Failure(
                        prose,
                        sign.place,
                        "the cable goes slack",
                        sign.expression,
                        symbols_of(sign.expression),
                    )
                prose = (
                    f"{name} would have to be {'negative' if value else 'zero'}, which {sign.noun} cannot be"
                )
                return Failure(prose, sign.place, "", sign.expression, symbols_of(sign.expression))
        return None


def _holds(condition: Condition, numbers: Numbers) -> bool:
    larger, smaller = compiled(condition.larger)(numbers), compiled(condition.smaller)(numbers)
    if math.isclose(larger, smaller, rel_tol=1e-11):
        return not condition.strict
    return not larger < smaller


def _signs(model: Model) -> Iterator[_Sign]:
    for filled in model.part.slots:
        if filled.slot.sign != "any":
            yield _Sign(filled.expression, filled.slot.sign, _noun(filled), filled.place)
    for variable in model.all(Variable):
        if variable.positive:
            noun = f"this {variable.kind.name if variable.kind else 'quantity'}"
            yield _Sign(variable.symbol, "nonnegative", noun, model.places[variable])


def _noun(filled: Filled) -> str:
    slot = filled.slot
    if slot.role:
        return a_kind(kinds.Kind(slot.role, kinds.Dimension()))
    return f"this {slot.kind.name if slot.kind else 'quantity'}"


def _given_place(sign: _Sign) -> str:
    symbols = symbols_of(sign.expression)
    return f"given.{next(iter(symbols))}" if len(symbols) == 1 else sign.place
