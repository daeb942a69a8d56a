"""Everything that one part of a problem states, in one sense of slip."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import in_order, symbols_of
from derive._elements.base import Element, Setting
from derive._elements.slots import Filled
from derive._elements.statements import Condition, Decision, Equation, Sense, Statement, Variable
from derive._errors import InputError, did_you_mean, located
from derive._notation.formula import refuse_misread_units
from derive._notation.nodes import Terms, is_literal, plain
from derive._problem.problem import Find, Part, Problem
from derive._solve.senses import aligned
from derive._units.kinds import Dimension
from derive._units.quantity import Quantity

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Model:
    part: Part
    elements: tuple[Element, ...]
    places: Mapping[Statement, str]  # every statement in order, with where it comes from
    known: frozenset[Symbol]
    carried: frozenset[Symbol]  # the known that are answers of earlier parts
    positive: frozenset[Symbol]
    kept: frozenset[Symbol]
    within: Mapping[Symbol, tuple[Expr, Expr]]
    found_before: Mapping[Expr, str]  # what earlier parts have found, with the name of each answer
    vanishing: frozenset[Expr] = frozenset()  # zero with the numbers in hand, so not to be divided by

    @cached_property
    def senses(self) -> list[Sense]:
        return self.all(Sense)

    @cached_property
    def friction(self) -> frozenset[Symbol]:
        """The coefficients of friction."""
        filling = {f.expression for f in self.part.slots if f.slot.role == "coefficient of friction"}
        return frozenset(s for s in _union(map(symbols_in, self.places)) if s in filling or is_friction(s))

    @cached_property
    def own_values(self) -> dict[Symbol, Expr]:
        return own_values(self.part)

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [statement for statement in self.places if isinstance(statement, kind)]


def target(find: Find) -> Symbol:
    """The unknown that an answer stands for. A formula is worked out under the answer's name."""
    return find.value if find.value.is_Symbol else find.symbol


def is_friction(symbol: Symbol) -> bool:
    """Also in a plain equation, μ is a coefficient of friction."""
    return bool(re.match(r"mu(_|\d|$)", symbol.name))


def symbols_in(statement: Statement) -> frozenset[Symbol]:
    if isinstance(statement, Equation):
        return symbols_of(statement.left) | symbols_of(statement.right)
    if isinstance(statement, Condition):
        return symbols_of(statement.larger) | symbols_of(statement.smaller)
    if isinstance(statement, Decision):
        return frozenset((*statement.needs, *statement.gives))
    return frozenset()


def own_values(part: Part) -> dict[Symbol, Expr]:
    """The part's own givens, as they enter a closed form: the name may mean another value elsewhere."""

    def value(given: Quantity) -> Expr:
        if not given.value or given.unit.dimension == Dimension():
            return exact(given)
        return Symbol(given.text.lstrip("+-")) * (1 if given.value > 0 else -1)

    return {symbol: value(given) for symbol, given in part.constants.items()}


def zero_loads(givens: Mapping[Symbol, Quantity | None], slots: Iterable[Filled]) -> frozenset[Symbol]:
    loads = {filled.expression for filled in slots if filled.slot.kind and filled.slot.kind.dimension.force}
    return frozenset(
        s
        for s, q in givens.items()
        if q is not None and not q.value and (q.unit.dimension.force or s in loads)
    )


def exact(quantity: Quantity) -> Expr:
    """Its SI value, with degrees as a fraction of π."""
    if quantity.unit.text in ("deg", "rev"):
        return sympy.Rational(f"{math.degrees(quantity.si):.13g}") * sympy.pi / 180
    return sympy.Rational(f"{quantity.si:.15g}")


def written_formulas(part: Part) -> Iterator[tuple[Expr, str]]:
    """Each formula that the user wrote for this part, with its place."""
    yield from ((filled.expression, filled.place) for filled in part.slots)
    for equation, place in part.equations.items():
        yield from ((equation.left, place), (equation.right, place))
    yield from ((find.value, find.place) for find in part.wanted)


class Modeller:
    """Builds the parts' models in order, so that an element's own symbols agree between them."""

    def __init__(self, problem: Problem, supplied: frozenset[Symbol], idle: frozenset[Symbol]) -> None:
        """The `idle` givens are loads that are taken to be zero for good."""
        self.problem = problem
        self.idle = idle
        self.supplied = supplied | {Symbol(name) for name in problem.givens}
        formulas = [pair for part in problem.parts for pair in written_formulas(part)]
        names = {symbol.name for formula, _ in formulas for symbol in symbols_of(formula)}
        names |= {*problem.givens, *(find.name for part in problem.parts for find in part.wanted)}
        for formula, place in formulas:
            with located(place=place):
                refuse_misread_units(formula, names)
        self.taken = names | {symbol.name for symbol in supplied}
        self.own: dict[tuple[str, str], Symbol] = {}
        self.earlier: set[Symbol] = set()
        self.found: dict[Expr, str] = {}

    def models(self, part: Part) -> list[Model]:
        """One model; for a range, one for each sense of slip."""
        senses = [part.elements]
        if part.ranges:
            one_way = aligned(part.elements, self.supplied - part.freed)
            senses = [one_way, tuple(element.reversed() for element in one_way)]
            if senses[0] == senses[1]:
                cure = "A range needs a drum, cable, block or other contact that can slip either way."
                raise InputError("nothing here slips", cure, place=f"{part.place}.range")
        models = [self._model(part, elements) for elements in senses]
        self.earlier |= {Symbol(find.name) for find in part.wanted if Symbol(find.name) != find.value}
        self.found |= {find.value: find.name for find in part.finds}
        return models

    def _model(self, part: Part, elements: tuple[Element, ...]) -> Model:
        written = _union(symbols_of(formula) for formula, _ in written_formulas(part))
        carried = (written & self.earlier) | part.recalled
        known = (self.supplied - part.freed) | carried | set(part.constants)
        known |= part.before.keys() if carried else part.before.keys() & written
        signed = [filled for filled in part.slots if filled.slot.sign != "any"]
        positive = {s for filled in signed if (s := _scaled_symbol(filled.expression)) is not None}
        positive |= set(self.problem.positive)
        tensions = frozenset(filled.expression for filled in signed if filled.slot.role == "tension")
        setting = Setting(
            elements,
            known,
            frozenset(positive),
            tensions,
            self.taken,
            bool(part.ranges),
            tuple(part.equations),
            written | known,
            self.own,
        )
        places: dict[Statement, str] = dict(part.equations.items())
        places |= {Variable(symbol, positive=True): f"unknown.{symbol}" for symbol in self.problem.positive}
        for element in elements:
            with part.blaming_changes(), located(place=element.place):
                places |= dict.fromkeys(element.state(setting), element.place)
        zeros = (self.idle & known) - part.constants.keys() | zero_loads(part.constants, part.slots)
        if idle := dict.fromkeys(zeros, sympy.S.Zero):
            places = {_without(statement, idle): place for statement, place in places.items()}
        places |= self._asked(part, _union(map(symbols_in, places)) | known)
        variables = [statement for statement in places if isinstance(statement, Variable)]
        within = {v.symbol: v.within for v in variables if v.within} | dict(self.problem.within)
        mentioned = _union(
            [*map(symbols_in, places), *(symbols_of(e) for ends in within.values() for e in ends)]
        )
        self._refuse_strangers(part, mentioned | written)
        return Model(
            part,
            elements,
            places,
            known
            | {
                symbol
                for symbol in mentioned | written | _union(map(symbols_of, own_values(part).values()))
                if is_literal(symbol)
            },
            carried,
            frozenset(positive | {variable.symbol for variable in variables if variable.positive}),
            frozenset(variable.symbol for variable in variables if variable.keep),
            within,
            {symbol: self.found[symbol] for symbol in mentioned if symbol in self.found},
        )

    def _refuse_strangers(self, part: Part, in_use: frozenset[Symbol]) -> None:
        """A misspelt name would leave the value that was meant unchanged."""
        asked = {find.value for find in part.wanted}
        for symbol in in_order({*part.constants, *part.freed} - in_use - self.supplied - asked):
            cure = did_you_mean(symbol.name, [s.name for s in in_order(in_use)])
            place = f"{part.place}.{'given' if symbol in part.constants else 'unknown'}"
            raise InputError(f"no element or equation of this part holds '{symbol}'", cure, place=place)

    def _asked(self, part: Part, in_use: frozenset[Symbol]) -> dict[Statement, str]:
        """An equation for each answer that is a formula, or that such a formula refers to."""
        formulas = [find for find in part.wanted if not find.value.is_Symbol]
        referred = _union(symbols_of(find.value) for find in formulas)
        equations: dict[Statement, str] = {}
        for find in part.wanted:
            name = Symbol(find.name)
            if name != find.value and name in in_use:
                fault = f"'{find.name}' already means something else in this problem"
                raise InputError(fault, "Give the answer another name.", place=find.place)
            if name != find.value and (find in formulas or name in referred):
                equations[
                    Equation(name, sympy.factor_terms(find.value) if find.value.is_Add else find.value)
                ] = find.place
        return equations


def _without(statement: Statement, idle: Mapping[Symbol, Expr]) -> Statement:
    """A load that the part sets to zero leaves the balances, and its arm with it."""
    if not isinstance(statement, Equation) or not symbols_in(statement) & idle.keys():
        return statement

    def pruned(side: Expr) -> Expr:
        terms = side.args if isinstance(side, Terms) else (side,)
        left = [term for term in terms if plain(term).xreplace(idle) != 0]
        return Terms(*left) if len(left) > 1 else (*left, sympy.S.Zero)[0]

    return replace(statement, left=pruned(statement.left), right=pruned(statement.right))


def _scaled_symbol(expression: Expr) -> Symbol | None:
    """d, for d/2."""
    scale, rest = expression.as_coeff_Mul()
    return rest if rest.is_Symbol and scale > 0 else None


def _union(sets: Iterable[frozenset[Symbol]]) -> frozenset[Symbol]:
    return frozenset().union(*sets)
