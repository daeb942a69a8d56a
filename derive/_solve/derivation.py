"""All the symbolic work on a problem, done once. Solving it again only evaluates."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from sympy import Expr, Symbol

from derive._algebra.numeric import in_order
from derive._elements.base import GRAVITY
from derive._elements.slots import Filled
from derive._errors import InputError, NoSolution, did_you_mean
from derive._notation.nodes import is_literal
from derive._problem.problem import Part, Problem
from derive._solve.answers import Precision
from derive._solve.cases import Run
from derive._solve.dimensions import Dimensions
from derive._solve.evaluation import Evaluator
from derive._solve.findings import Finding, SolvedPart, at_the_peak, ends_of_range, found
from derive._solve.model import Model, Modeller, symbols_in, zero_loads
from derive._solve.plan import TooFewEquations
from derive._solve.solution import Solution, patience
from derive._solve.target_form import is_proved
from derive._solve.upper_bounds import bounded
from derive._solve.values import Display
from derive._units import kinds
from derive._units.kinds import Kind
from derive._units.quantity import Quantity
from derive._units.reading import read_quantity
from derive._units.systems import choose_system

_USUAL_PRECISION = Precision()


class Derivation:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._symbols = {name: Symbol(name) for name in problem.givens}
        self._blank = frozenset(name for name, given in problem.givens.items() if given is None)
        with problem.locating(), patience(problem):
            try:
                self._derive(idle=frozenset())
            except TooFewEquations:
                # With no load on it, a brake's size and couple cancel from the μ at which it locks.
                idle = zero_loads({Symbol(name): given for name, given in problem.givens.items()}, self.slots)
                if not idle:
                    raise
                self._derive(idle)

    def _derive(self, idle: frozenset[Symbol]) -> None:
        self._idle = idle
        modeller = Modeller(self.problem, frozenset({GRAVITY}), idle)
        models = [modeller.models(part) for part in self.problem.parts]
        self._models = [model for senses in models for model in senses]
        self._mentioned = {s for model in self._models for st in model.places for s in symbols_in(st)}
        self._refuse_idle_ranges()
        literals = {s for model in self._models for s in model.known if is_literal(s)}
        self._literals = {symbol: read_quantity(symbol.name) for symbol in in_order(literals)}
        self.dimensions = self._measured(self.problem.givens)
        self._evaluators = [[Evaluator(model, self.kinds) for model in senses] for senses in models]

    @property
    def kinds(self) -> dict[Symbol, Kind]:
        return self.dimensions.kinds

    @cached_property
    def slots(self) -> tuple[Filled, ...]:
        return tuple(dict.fromkeys(filled for part in self.problem.parts for filled in part.slots))

    @cached_property
    def _assumes_gravity(self) -> bool:
        return GRAVITY in self._mentioned and GRAVITY.name not in self.problem.givens

    @cached_property
    def _kinds_in_use(self) -> frozenset[Kind]:
        shown = [s for senses in self._evaluators for e in senses for s in e.plan.stages if s in e.plan.shown]
        return frozenset(
            self.kinds[s] for stage in shown for s in (*stage.needs, *stage.gives) if s in self.kinds
        )

    def _refuse_idle_ranges(self) -> None:
        names = [symbol.name for symbol in in_order(self._mentioned)]
        for symbol in (*self.problem.within, *self.problem.units, *self.problem.positive):
            if symbol not in self._mentioned:
                fault = f"no element or equation holds '{symbol}'"
                raise InputError(fault, did_you_mean(symbol.name, names), place=f"unknown.{symbol}")

    def _refuse_loads(self, givens: Mapping[str, Quantity | None]) -> None:
        for symbol in in_order(self._idle):
            if (given := givens[symbol.name]) is None or given.value:
                fault = f"there are enough equations only while {symbol} is zero"
                raise InputError(fault, "Give more of the unknowns a value.", place=f"given.{symbol}")

    def _measured(self, givens: Mapping[str, Quantity | None]) -> Dimensions:
        typed = [(self._symbols[name], given) for name, given in givens.items() if given is not None]
        typed += [
            *self._literals.items(),
            *(p for part in self.problem.parts for p in part.constants.items()),
        ]
        olds = {old: givens[s.name] for part in self.problem.parts for old, s in part.before.items()}
        typed += [(old, given) for old, given in olds.items() if given is not None]
        # A bare 0 fits any dimension.
        stated = {s: q.unit.kind for s, q in reversed(typed) if q.value or q.unit.text}
        for symbol, quantity in typed:
            if (quantity.value or quantity.unit.text) and not _alike(quantity.unit.kind, stated[symbol]):
                fault = f"{symbol} is given both as {stated[symbol].name} and as {quantity.text}"
                raise InputError(fault, "Use one kind of unit.", place=f"given.{symbol}")
        dimensions = Dimensions(({GRAVITY: kinds.ACCELERATION} if self._assumes_gravity else {}) | stated)
        dimensions.learn(self._models)
        return dimensions

    def solve(
        self, givens: Mapping[str, Quantity | None] | None = None, precision: Precision = _USUAL_PRECISION
    ) -> Solution:
        """With some givens changed; see `Problem.read_givens`."""
        given = {**self.problem.givens, **(givens or {})}
        with self.problem.locating(), patience(self.problem):
            self._refuse_loads(given)
            newly_numbered = any(given[name] is not None for name in self._blank)
            dimensions = self._measured(given) if newly_numbered else self.dimensions
            typed = {self._symbols[name]: value for name, value in given.items() if value is not None}
            quantities = [*typed.values(), *self._literals.values()]
            system = choose_system(quantities, self._kinds_in_use)
            constants = dict(self._literals)
            if self._assumes_gravity and any(q.unit.dimension != kinds.NUMBER.dimension for q in quantities):
                constants[GRAVITY] = system.gravity
            display = Display(dimensions, system, precision, typed | constants)
            parts: list[SolvedPart] = []
            earlier: dict[Symbol, list[Finding]] = {}
            for part, evaluators in zip(self.problem.parts, self._evaluators, strict=True):
                parts.append(self._part(part, evaluators, display, earlier))
                for finding in parts[-1].findings:
                    earlier.setdefault(finding.find.symbol, []).append(finding)
            return Solution(self.problem, given, constants, display, tuple(parts))

    def _part(
        self,
        part: Part,
        evaluators: list[Evaluator],
        display: Display,
        earlier: Mapping[Symbol, list[Finding]],
    ) -> SolvedPart:
        model = evaluators[0].model
        if part.constants or part.before.keys() & model.known:
            olds = {old: display.typed[s] for old, s in part.before.items() if s in display.typed}
            typed = {**display.typed, **olds, **part.constants}
            display = Display(display.dimensions, display.system, display.precision, typed)
        numbers = {symbol: value.si for symbol, value in display.typed.items() if symbol in model.known}
        carried = _carry(model, earlier, numbers)
        runs = [evaluator.run(numbers, carried, display) for evaluator in evaluators]
        if part.peak:
            runs = [at_the_peak(runs[0], part.peak)]

        def smoother(run: Run, share: float) -> Run:
            eased = {s: value * share if s in model.friction else value for s, value in numbers.items()}
            return evaluators[runs.index(run)].run(eased, carried, display)

        findings = [finding for find in part.finds for finding in found(find, runs[0])]
        findings += [finding for ends in part.ranges for finding in ends_of_range(ends, runs, smoother)]
        for index, finding in enumerate(findings):
            if finding.find.form is not None and finding.settled:
                findings[index] = replace(finding, proved=is_proved(finding.find, finding.case, display))
        findings += [bounded(find, found(find, runs[0])[0].case, self.kinds) for find in part.bounds]
        return SolvedPart(part, tuple(runs), tuple(findings))


def _carry(
    model: Model, earlier: Mapping[Symbol, list[Finding]], numbers: dict[Symbol, float]
) -> dict[Symbol, Expr | None]:
    """Put the earlier answers that a part uses among its numbers, and give their closed forms."""
    carried, hidden = {}, {symbol: old for old, symbol in model.part.before.items()}
    for symbol in in_order(model.carried):
        finding, *others = earlier[symbol]
        if others or not finding.settled or (finding.words and finding.value is None):
            why = "has several values" if others else f"has no value ({finding.words})"
            raise NoSolution(
                f"this part needs the earlier answer {symbol}, which {why}", place=model.part.place
            )
        # An answer that was given as a size keeps its sign where it goes back into the same load.
        refills = any(e.left == finding.find.value and e.right.has(symbol) for e in model.part.equations)
        sign = -1 if finding.turned and (refills or symbol in model.part.recalled) else 1
        form = finding.in_the_givens(finding.formula)
        carried[symbol] = None if form is None else (form if sign > 0 else -form).xreplace(hidden)
        numbers.pop(symbol, None)
        if finding.value is not None:
            numbers[symbol] = sign * finding.value
    return carried | model.own_values


def _alike(one: Kind, other: Kind) -> bool:
    return one.dimension == other.dimension and (one is kinds.ANGLE) == (other is kinds.ANGLE)
