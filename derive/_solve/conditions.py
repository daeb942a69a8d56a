"""Whether the numbers of a case keep what its equations took for granted."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from sympy import Expr, Max, Mul, Symbol

from derive._algebra.numeric import Numbers, compiled, has_numbers, in_order, symbols_of
from derive._elements.base import GRAVITY
from derive._elements.slots import Filled
from derive._elements.statements import Condition, Equation, Variable
from derive._errors import InputError, NoSolution
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._problem.problem import a_kind
from derive._solve.closed import ClosedForms
from derive._solve.model import Model, is_friction, symbols_in
from derive._solve.plan import Plan
from derive._solve.searching import brief
from derive._solve.values import Display
from derive._units import kinds
from derive._units.kinds import Kind


@dataclass(frozen=True)
class Failure:
    """Why a case does not stand. With an `outcome`, that is the answer, in words."""

    prose: str
    place: str
    outcome: str = ""
    negative: Expr | None = None  # what came out below zero
    symbols: frozenset[Symbol] = frozenset()  # those whose values show it
    lacking: Symbol | None = None  # the unknown that has no root in its range
    broken: Condition | None = None

    def error(self, label: str, cure: str = "") -> NoSolution:
        part = f" to part ({label})" if label else ""
        return NoSolution(f"there is no solution{part}: {plain_text(self.prose)}", cure, place=self.place)


@dataclass(frozen=True)
class _Sign:
    expression: Expr
    sign: Literal["positive", "nonnegative"]
    noun: str
    place: str

    def holds(self, value: float) -> bool:
        return not (value < 0 or (value == 0 and self.sign == "positive"))

    def failure(self, value: float) -> Failure:
        name, outcome = f"${tex(self.expression)}$", ""
        prose = f"{name} would have to be {'negative' if value else 'zero'}, which {self.noun} cannot be"
        if self.noun == "a tension":
            outcome = "the cable goes slack"
            prose = f"{outcome}: to keep the balance, {name} would have to push"
        return Failure(prose, self.place, outcome, self.expression, symbols_of(self.expression))


class Conditions:
    def __init__(self, plan: Plan, kind_of: Mapping[Symbol, Kind]) -> None:
        model = self.model = plan.model
        self.rank = {symbol: n for n, stage in enumerate(plan.stages, 1) for symbol in stage.gives}
        self.on_givens: list[Condition] = []
        self.stated: list[Condition] = []
        worked_out = {symbol for stage in plan.stages if stage in plan.shown for symbol in stage.gives}
        for condition in model.all(Condition):
            if condition.concerns and worked_out.isdisjoint(condition.concerns):
                continue
            is_on_givens = symbols_in(condition) <= model.known and not condition.outcome
            (self.on_givens if is_on_givens else self.stated).append(condition)
        self.given_signs: list[_Sign] = []
        self.found_signs: list[_Sign] = []
        for sign in {
            (sign.expression, sign.sign): sign for sign in reversed(list(_signs(model, kind_of)))
        }.values():
            (self.given_signs if symbols_of(sign.expression) <= model.known else self.found_signs).append(
                sign
            )
        self._scales = (model.positive | {GRAVITY}) & model.known
        self.counts = [
            f for f in model.part.slots if f.slot.kind is kinds.COUNT and f.expression in model.known
        ]

    def refuse_bad_givens(self, numbers: Numbers, display: Display) -> None:
        for sign in reversed(self.given_signs):
            if not sign.holds(value := compiled(sign.expression)(numbers)):
                rule = "must be above zero" if sign.sign == "positive" else "cannot be negative"
                fault = (
                    f"{sign.expression} is {brief(value, sign.expression, display)}, but {sign.noun} {rule}"
                )
                raise InputError(fault, "Change it.", place=_given_place(sign))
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

    def first_failure(
        self, numbers: Numbers, forms: Callable[[], ClosedForms] | None = None
    ) -> Failure | None:
        """The cause, which comes before its effects in the work.

        A condition that lacks a number passes, unless closed `forms` show its sign all the same.
        """

        def is_negative(expression: Expr) -> bool:
            if isinstance(expression, Max):
                return all(map(is_negative, expression.args))
            blank = forms is not None and numbers and not has_numbers(expression, numbers)
            return bool(blank and forms and self._signed(forms().of(expression), numbers) < 0)

        broken = [
            Failure(c.otherwise, self.model.places[c], c.outcome, symbols=symbols_in(c), broken=c)
            for c in self.stated
            if not _holds(c, numbers) or (c.smaller == 0 and is_negative(c.larger))
        ]
        if not any(failure.outcome for failure in broken):
            # An element's own outcome says more than the signs that follow from it.
            for sign in self.found_signs:
                value = -1.0 if is_negative(sign.expression) else compiled(sign.expression)(numbers)
                broken += [] if sign.holds(value) else [sign.failure(value)]
        return min(broken, key=self._precedence, default=None)

    def _signed(self, form: Expr | None, numbers: Numbers) -> float:
        """Its value with the factors left out that are positive symbols; NaN where that lacks a number."""
        if form is None:
            return math.nan
        factors = (f for f in Mul.make_args(form) if f.as_base_exp()[0] not in self._scales - numbers.keys())
        return math.prod(compiled(factor)(numbers) for factor in factors)

    def _precedence(self, failure: Failure) -> tuple[int, bool]:
        stage = max((self.rank.get(symbol, 0) for symbol in failure.symbols), default=0)
        return stage, bool(failure.outcome) == (failure.negative is not None)


def _holds(condition: Condition, numbers: Numbers) -> bool:
    larger, smaller = compiled(condition.larger)(numbers), compiled(condition.smaller)(numbers)
    if math.isclose(larger, smaller, rel_tol=1e-11):
        return not condition.strict
    return not larger < smaller


def _signs(model: Model, kind_of: Mapping[Symbol, Kind]) -> Iterator[_Sign]:
    for filled in model.part.slots:
        if filled.slot.sign != "any":
            yield _Sign(filled.expression, filled.slot.sign, _noun(filled), filled.place)
    for variable in model.all(Variable):
        if variable.positive:
            kind = variable.kind or kind_of.get(variable.symbol)
            noun = f"this {kind.name if kind else 'quantity'}"
            declared = model.places[variable].startswith("unknown.") and variable.symbol in model.known
            yield _Sign(
                variable.symbol, "positive" if declared else "nonnegative", noun, model.places[variable]
            )
    for equation in model.all(Equation):
        for symbol in in_order(symbols_in(equation)):
            if is_friction(symbol) or kind_of.get(symbol) is kinds.MASS:
                noun = "a coefficient of friction" if is_friction(symbol) else "a mass"
                yield _Sign(symbol, "nonnegative", noun, model.places[equation])
            elif symbol == GRAVITY and kind_of.get(symbol) is kinds.ACCELERATION:
                yield _Sign(symbol, "positive", "gravity", model.places[equation])


def _noun(filled: Filled) -> str:
    slot = filled.slot
    if slot.role:
        return a_kind(kinds.Kind(slot.role, kinds.Dimension()))
    return f"this {slot.kind.name if slot.kind else 'quantity'}"


def _given_place(sign: _Sign) -> str:
    symbols = symbols_of(sign.expression)
    return f"given.{next(iter(symbols))}" if len(symbols) == 1 else sign.place
