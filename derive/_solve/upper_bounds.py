"""A part's `bound`: gathers what may be assumed, and has the least upper bound proved."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import in_order, symbols_of
from derive._elements.statements import Criterion
from derive._errors import InputError, NoSolution, did_you_mean, located
from derive._notation.formula import read_relation
from derive._problem.problem import Find
from derive._solve.cases import Case
from derive._solve.findings import Finding, Limit
from derive._solve.model import Model, target
from derive._steps import Step, Text, chain
from derive._units import kinds
from derive._units.kinds import Kind


def bounded(find: Find, case: Case, kind_of: Mapping[Symbol, Kind]) -> Finding:
    """The bound is over all values of the givens, whatever numbers they have here."""
    key = (find, *case.chosen.values())
    if key not in case.plan.proofs:
        with located(place=find.place):
            case.plan.proofs[key] = _proved(find, case, kind_of)
    limit: Limit = case.plan.proofs[key]
    return Finding(find, case, float(limit.value) if limit.value.is_number else None, limit=limit)


def _proved(find: Find, case: Case, kind_of: Mapping[Symbol, Kind]) -> Limit:
    from derive._solve.bounds import prove_upper_bound

    model, symbol = case.plan.model, target(find)

    def closed(expression: Expr) -> Expr:
        if (form := case.forms().of(expression)) is None:
            raise NoSolution(f"{expression} has no closed form, so no bound on it can be proved")
        return form

    working: list[Step] = []
    with located(place=f"{model.part.place}.assuming"):
        assumed = [(closed(larger), closed(smaller)) for larger, smaller in _assumed(model, working)]
    form = closed(symbol)
    symbols = symbols_of(form).union(*(symbols_of(side) for pair in assumed for side in pair))
    intervals = {s: _interval(s, model, kind_of) for s in in_order(symbols)}
    bound = prove_upper_bound(symbol, form, assumed, {s: ends for s, ends in intervals.items() if ends})
    start = (Text("In terms of the givens,", "Upper bound"), chain(symbol, form))
    return Limit(bound.value, (*working, *start, *bound.steps))


def _assumed(model: Model, working: list[Step]) -> Iterator[tuple[Expr, Expr]]:
    """(larger, smaller) for each assumption. The working of each named one joins `working`."""
    criteria = model.all(Criterion)
    for text in model.part.assuming:
        if named := [criterion for criterion in criteria if criterion.name == text]:
            working += [step for criterion in named for step in criterion.working]
            yield from ((criterion.larger, criterion.smaller) for criterion in named)
            continue
        sides, relations = read_relation(text) if set(text) & set("<>≤≥") else ([], ["="])
        if "=" in relations:
            cure = did_you_mean(text, [criterion.name for criterion in criteria])
            raise InputError(f"'{text}' is neither an inequality nor a criterion of an element", cure)
        for (left, right), relation in zip(pairwise(sides), relations, strict=True):
            yield (left, right) if relation in ">≥" else (right, left)


def _interval(symbol: Symbol, model: Model, kind_of: Mapping[Symbol, Kind]) -> tuple[Expr, Expr] | None:
    if symbol in model.within:
        return model.within[symbol]
    if kind_of.get(symbol) is kinds.ANGLE:
        return sympy.S.Zero, sympy.pi / 2
    return (sympy.S.Zero, sympy.oo) if symbol in model.positive else None
