"""A plan, carried out with one set of numbers. Each root starts a case of its own."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

from sympy import Expr, Mul, Symbol

from derive._algebra.forms import probe
from derive._algebra.numeric import Numbers, compiled, has_numbers, in_order, symbols_of
from derive._algebra.roots import VanishesEverywhere
from derive._elements.statements import Decision, Equation
from derive._errors import InputError, NoSolution
from derive._notation.nodes import plain
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._solve.cases import Case, Run
from derive._solve.conditions import Conditions, Failure
from derive._solve.model import Model, symbols_in
from derive._solve.plan import Choices, essential, plan
from derive._solve.searching import Root, Search, brief, possible_forms, stated_range
from derive._solve.stages import Stage, closed_forms
from derive._solve.trials import borne_out
from derive._solve.values import CaseValues, Display
from derive._units.kinds import Kind

_MOST_CASES = 64


class Evaluator:
    def __init__(self, model: Model, kind_of: Mapping[Symbol, Kind]) -> None:
        self.plan = plan(model, kind_of)
        self.model = self.plan.model
        self.conditions = Conditions(self.plan, kind_of)
        steps = [step for stage in self.plan.stages for step in stage.eliminations]
        self._risks = [s.risk for s in steps if s.risk is not None and s.risk not in model.vanishing]
        self._avoiding = cache(
            lambda risk: Evaluator(replace(model, vanishing=model.vanishing | {risk}), kind_of)
        )

    def run(self, numbers: Numbers, carried: Choices, display: Display) -> Run:
        self.conditions.refuse_bad_givens(numbers, display)
        cases = [Case(self.plan, carried, dict(numbers))]
        for step in self.plan.work:
            cases = [after for case in cases for after in self._advanced(case, step, display)]
            if len(cases) > _MOST_CASES:
                fault = f"there are more than {_MOST_CASES} solutions"
                raise NoSolution(fault, "Narrow the ranges under [unknown].", place=self.model.part.place)
        for risk in self._risks:
            if any(compiled(risk)(case.values) == 0 for case in cases):
                return self._avoiding(risk).run(numbers, carried, display)
        for case in cases:
            # A broken condition explains a failed step better than the step itself does.
            broken = self.conditions.first_failure(case.values, case.reduced)
            case.failure = broken or case.failure or self._conflict(case)
        standing = [case for case in cases if not case.failure]
        if len(standing) > 1 and not all(
            stage.needs & self.model.known <= numbers.keys() for stage in self.plan.stages
        ):
            standing = borne_out(standing, numbers, display, lambda trial: self.run(trial, carried, display))
        return Run(self.plan, display, standing, [case for case in cases if case.failure])

    def _advanced(self, case: Case, step: Stage | Decision, display: Display) -> list[Case]:
        if isinstance(step, Decision):
            # One that rests on the givens alone may be what refuses them.
            on_givens = set(step.needs) <= self.model.known
            if on_givens or not (case.failure or self.conditions.first_failure(case.values)):
                _decide(case, step, display)
            return [case]
        if case.failure:
            return [case]
        shown = step in self.plan.shown
        complete = not step.needs.difference(case.values)
        if not (shown or complete):
            return [case]
        roots = self._roots(case, step, complete, display)
        if isinstance(roots, Failure):
            case.failure = roots if shown else None
            return [case]
        if len(roots) > 1 and not shown:
            return [case]
        branches = [case] if len(roots) == 1 else [case.branch() for _ in roots]
        for branch, root in zip(branches, roots, strict=True):
            self._take(branch, step, root, display)
            branch.failure = branch.failure if shown else None
        return branches

    def _roots(self, case: Case, stage: Stage, complete: bool, display: Display) -> list[Root] | Failure:
        unknown = stage.unknowns[0]
        if stage.divisor is not None:
            return self._only_root(case, stage, complete)
        zeros, candidates = stage.zeros, stage.candidates
        if not complete:
            reduced = [essential(case.reduced(), zero, stage.unknowns) for zero in zeros]
            known = {*case.values, *stage.unknowns}
            if not all(zero is not None and symbols_of(zero) <= known for zero in reduced):
                return self._roots_in_symbols(case, stage)
            zeros, candidates = tuple(reduced), tuple(filter(None, map(case.reduced().of, candidates)))
            if not all(symbols_of(form) <= known for form in candidates):
                candidates = closed_forms(zeros[0], unknown, self.model)
        search = case.searches[stage] = Search(
            zeros, stage.unknowns, candidates, dict(case.values), self.model
        )
        try:
            if roots := search.roots():
                return roots
            meaning = [equation.impossible for equation in stage.equations if equation.impossible][:1]
            failure = self._failure(stage, ": ".join([*meaning, search.none_found(display)]))
            return failure if meaning else replace(failure, lacking=unknown)
        except VanishesEverywhere:
            return self._failure(
                stage, f"the equations hold for every ${tex(unknown)}$, so they do not settle it"
            )

    def _only_root(self, case: Case, stage: Stage, complete: bool) -> list[Root] | Failure:
        if not stage.candidates or any(compiled(f)(case.values) == 0 for f in Mul.make_args(stage.divisor)):
            singular = next((e.singular for e in stage.equations if e.singular), "")
            return self._failure(stage, singular or self._unsettled(stage))
        (form,) = stage.candidates
        source = form if complete else case.reduced().of(form)
        if source is None or not has_numbers(source, case.values):
            return [Root((), form)]
        value = compiled(source)(case.values)
        if not math.isfinite(value):
            singular = next((e.singular for e in stage.equations if e.singular), "")
            name = f"${tex(stage.unknowns[0])}$"
            return self._failure(stage, singular or f"{name} has no finite real value with these givens")
        return [Root((value,), form)]

    def _unsettled(self, stage: Stage) -> str:
        places = ", ".join(dict.fromkeys(self.model.places[equation] for equation in stage.equations))
        if stage.candidates:
            return f"with these givens the equations of {places} settle no finite ${tex(stage.unknowns[0])}$"
        names = ", ".join(symbol.name for symbol in stage.gives)
        return f"the equations of {places} repeat or contradict each other, so they do not settle {names}"

    def _roots_in_symbols(self, case: Case, stage: Stage) -> list[Root] | Failure:
        unknown = stage.unknowns[0]
        if forms := possible_forms(stage.candidates, unknown, case.values, self.model):
            values = [compiled(form)(case.values) for form in forms]
            return [Root(() if math.isnan(x) else (x,), form) for x, form in zip(values, forms, strict=True)]
        blank = ", ".join(map(str, in_order(stage.needs - case.values.keys())))
        return self._failure(
            stage, f"no closed form was found for ${tex(unknown)}$; it needs numbers for {blank}"
        )

    def _take(self, case: Case, stage: Stage, root: Root, display: Display) -> None:
        case.values.update(zip(stage.unknowns, root.values, strict=False))
        if stage.divisor is None:
            case.chosen.update(dict.fromkeys(stage.unknowns, root.form))
        for step in reversed(stage.eliminations):
            if has_numbers(step.value, case.values):
                case.values[step.symbol] = compiled(step.value)(case.values)
        for symbol in stage.gives:
            value = case.values.get(symbol)
            if value is not None and not math.isfinite(value):
                case.failure = self._failure(
                    stage, f"${tex(symbol)}$ has no finite real value with these givens"
                )
            elif value is not None and symbol in self.model.within:
                case.failure = case.failure or self._outside(case, stage, symbol, display)

    def _outside(self, case: Case, stage: Stage, symbol: Symbol, display: Display) -> Failure | None:
        low, high = stated_range(self.model, symbol, case.values)
        value, slack = case.values[symbol], 1e-9 * (high - low)
        if low - slack <= value <= high + slack:
            return None
        texts = [brief(x, symbol, display) for x in (value, low, high)]
        prose = "${}$ would be {}, outside its range of {} to {}".format(tex(symbol), *texts)
        return replace(self._failure(stage, prose), lacking=symbol)

    def _failure(self, stage: Stage, prose: str) -> Failure:
        return Failure(prose, self.model.places[stage.remaining[0]])

    def _conflict(self, case: Case) -> Failure | None:
        """More equations than unknowns is sound only where the spare ones agree."""
        for equation in self.plan.spare:
            if not _agrees(equation, case):
                places = dict.fromkeys(self.model.places[e] for e in (equation, *self._behind(equation)))
                givens = {
                    s for e in (equation, *self._behind(equation)) for s in symbols_in(e)
                } & self.model.known
                fault = (
                    f"the equations of {', '.join(places)} conflict: "
                    f"with {', '.join(map(str, in_order(givens)))} "
                    f"all given, {as_text(equation.left)} = {as_text(equation.right)} does not hold"
                )
                if not case.searches:
                    cure = "Take a given away, or free it with `unknown = [...]` in the part."
                    raise InputError(fault, cure, place=self.model.part.place)
                return Failure(fault, self.model.part.place)
        return None

    def _behind(self, equation: Equation) -> Iterator[Equation]:
        needed = set(symbols_in(equation))
        for stage in reversed(self.plan.stages):
            if needed & set(stage.gives):
                needed |= stage.needs
                yield from stage.equations


def as_text(expression: Expr) -> str:
    """For a message: in textbook order, with no LaTeX."""
    return plain_text(f"${tex(expression)}$")


def _decide(case: Case, decision: Decision, display: Display) -> None:
    decided = case.decided[decision] = decision.decide(CaseValues(dict(case.values), display))
    for symbol, result in decided.results.items():
        if isinstance(result, str):
            case.words[symbol] = result
        else:
            case.values[symbol] = result


def _agrees(equation: Equation, case: Case) -> bool:
    terms = [*plain(equation.left).as_ordered_terms(), *(-plain(equation.right)).as_ordered_terms()]
    numbers: Numbers = case.values
    if not symbols_in(equation) <= numbers.keys():
        forms = [case.forms().raw(term) for term in terms]
        if any(form is None for form in forms):
            return True
        terms = forms
        numbers = {**probe(frozenset().union(*map(symbols_of, terms))), **numbers}
    values = [compiled(term)(numbers) for term in terms]
    return not abs(sum(values)) > 1e-7 * sum(map(abs, values))
