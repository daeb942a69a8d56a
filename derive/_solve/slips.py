"""The wrong answers that common slips give.

A solved problem's steps are worked again with one slip in them. No condition is checked, since
the student who slips checks none.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derive._algebra.numeric import compiled, in_order, symbols_of
from derive._elements.base import GRAVITY
from derive._laws import slip_names
from derive._notation.nodes import plain
from derive._solve.cases import Case
from derive._solve.model import target
from derive._solve.solution import Solution
from derive._solve.stages import Stage
from derive._units import kinds

_PER_RADIAN = 180 / math.pi
_DOUBLED = {
    "radius": slip_names.DIAMETER,
    "diameter": slip_names.DIAMETER,
    "full angle": slip_names.FULL_ANGLE,
    "half angle": slip_names.FULL_ANGLE,
}

Rewrite = Callable[[Expr], Expr]


class WrongAnswer(NamedTuple):
    slip: str  # completes "This comes from ..."
    values: tuple[float, ...]  # in SI, one for each root
    arithmetic: bool = False  # a slip of the pen, not of the physics


@dataclass(frozen=True)
class Slip:
    name: str
    rewrite: Rewrite = plain
    misread: Mapping[Symbol, float] = field(default_factory=dict)
    only_in: Stage | None = None
    arithmetic: bool = False


def wrong_answers(solution: Solution) -> dict[str, list[WrongAnswer]]:
    """For each answer that is a number, what each slip that changes it would give."""
    right = {name: [q.si for q in a.quantities] for name, a in solution.answers.items() if a.quantities}
    wrong: dict[str, list[WrongAnswer]] = {name: [] for name in right}
    for slip in (*_slips_of_physics(solution), *_slips_of_the_pen(solution)):
        for name, values in _answers_under(slip, solution).items():
            whole = len(values) == len(right.get(name, ())) and all(map(math.isfinite, values))
            if whole and not all(map(math.isclose, values, right[name])):
                wrong[name].append(WrongAnswer(slip.name, tuple(values), slip.arithmetic))
    for name, values in right.items():
        for factor in (2, 0.5):
            wrong[name].append(
                WrongAnswer(slip_names.factor_of(2), tuple(factor * value for value in values), True)
            )
    return wrong


def _slips_of_physics(solution: Solution) -> Iterator[Slip]:
    typed = {symbol: quantity.si for symbol, quantity in solution.display.typed.items()}
    slots = [filled for part in solution.problem.parts for filled in part.slots]
    yield Slip(slip_names.DEGREES, _degrees_in_powers)
    yield Slip(slip_names.DEGREES, _degrees_in_trigonometry)
    yield Slip(slip_names.BASE_TEN, _base_ten)
    if any(filled.slot.role in ("angle of wrap", "tension") for filled in slots):
        yield Slip(slip_names.SIDES_SWAPPED, _sides_swapped)
    if GRAVITY in typed:
        yield Slip(
            slip_names.MASS_FOR_WEIGHT,
            misread={GRAVITY: typed[GRAVITY] / solution.display.typed[GRAVITY].value},
        )
    if pairs := [(s, k) for s, k in _coefficients(solution) if s in typed and k in typed]:
        yield Slip(slip_names.STATIC_FOR_KINETIC, misread={k: typed[s] for s, k in pairs})
        yield Slip(slip_names.KINETIC_FOR_STATIC, misread={s: typed[k] for s, k in pairs})
    doubled: dict[str, dict[Symbol, float]] = {}
    for filled in slots:
        symbol = filled.expression.as_coeff_Mul()[1]
        if filled.slot.role in _DOUBLED and symbol in typed:
            doubled.setdefault(_DOUBLED[filled.slot.role], {})[symbol] = 2 * typed[symbol]
    yield from (Slip(name, misread=misread) for name, misread in doubled.items())


def _coefficients(solution: Solution) -> set[tuple[Symbol, Symbol]]:
    """Each static coefficient with its kinetic one."""
    elements = (element for part in solution.problem.parts for element in part.elements)
    pairs = {(getattr(element, "mu_s", None), getattr(element, "mu_k", None)) for element in elements}
    return pairs | {(Symbol("mu_s"), Symbol("mu_k"))}


def _slips_of_the_pen(solution: Solution) -> Iterator[Slip]:
    unconverted: dict[str, dict[Symbol, float]] = {}
    for symbol, quantity in solution.display.typed.items():
        if quantity.unit.kind != kinds.ANGLE:
            working = solution.display.system.working_unit(quantity.unit.kind)
            if not math.isclose(working.factor, quantity.unit.factor):
                unconverted.setdefault(quantity.unit.text, {})[symbol] = quantity.value * working.factor
    for unit, misread in unconverted.items():
        yield Slip(slip_names.unconverted(unit), misread=misread, arithmetic=True)
    for plan in {id(case.plan): case.plan for case in solution.cases}.values():
        for stage in plan.stages:
            if stage in plan.shown:
                yield Slip(slip_names.SIGN, _one_sign_flipped, only_in=stage, arithmetic=True)


def _answers_under(slip: Slip, solution: Solution) -> dict[str, list[float]]:
    answers: dict[str, list[float]] = {}
    for part in solution.parts:
        earlier = {Symbol(name): values[0] for name, values in answers.items()}
        for finding in part.findings:
            symbol = target(finding.find)
            # A bound is proved, not worked out in steps.
            if finding.value is not None and finding.limit is None and symbol in finding.case.values:
                value = _worked_again(finding.case, slip, earlier)[symbol]
                # Who gets a size with a minus sign, by a sign slip or by a sense, drops the sign.
                as_size = finding.turned or (slip.only_in and finding.value > 0)
                answers.setdefault(finding.find.name, []).append(abs(value) if as_size else value)
    return answers


def _worked_again(case: Case, slip: Slip, earlier: Mapping[Symbol, float]) -> dict[Symbol, float]:
    model = case.plan.model
    values = dict(case.values)
    values |= {
        s: value for s, value in slip.misread.items() if s in model.known and s not in model.part.constants
    }
    values |= {symbol: earlier[symbol] for symbol in model.carried if symbol in earlier}
    for stage in case.plan.stages:
        if stage not in case.plan.shown or not all(symbol in case.values for symbol in stage.gives):
            continue
        rewrite = slip.rewrite if slip.only_in in (None, stage) else plain
        unknown = stage.unknowns[0]
        form = case.chosen.get(unknown, stage.candidates[0] if len(stage.candidates) == 1 else None)
        if len(stage.unknowns) > 1:
            values |= dict.fromkeys(stage.unknowns, math.nan)
        elif form is None:
            values[unknown] = _root_near(rewrite(plain(stage.zeros[0])), unknown, values)
        else:
            values[unknown] = compiled(rewrite(plain(form)))(values)
        for step in reversed(stage.eliminations):
            later = plain if slip.only_in else rewrite
            values[step.symbol] = compiled(later(plain(step.value)))(values)
    return values


def _root_near(zero: Expr, unknown: Symbol, values: Mapping[Symbol, float]) -> float:
    """By secants from the right answer; NaN if they do not settle."""

    def residual(x: float) -> float:
        return compiled(zero)({**values, unknown: x})

    old, new = values[unknown] * 1.01 + 1e-9, values[unknown]
    for _ in range(40):
        rise = residual(new) - residual(old)
        if not rise or math.isnan(rise):
            break
        old, new = new, new - residual(new) * (new - old) / rise
        if math.isclose(old, new, rel_tol=1e-10):
            return new
    return math.nan


def _with_powers_scaled(expression: Expr, scale: float) -> Expr:
    """e^x as e^(scale·x), and its inverse to match."""
    changes = {power: sympy.exp(scale * power.exp) for power in expression.atoms(sympy.exp)}
    return expression.xreplace(changes | {log: log / scale for log in expression.atoms(sympy.log)})


@lru_cache(maxsize=1024)
def _degrees_in_powers(expression: Expr) -> Expr:
    return _with_powers_scaled(expression, _PER_RADIAN)


@lru_cache(maxsize=1024)
def _sides_swapped(expression: Expr) -> Expr:
    return _with_powers_scaled(expression, -1)


@lru_cache(maxsize=1024)
def _base_ten(expression: Expr) -> Expr:
    return _with_powers_scaled(expression, math.log(10))


@lru_cache(maxsize=1024)
def _degrees_in_trigonometry(expression: Expr) -> Expr:
    """A calculator left in radians."""
    calls = expression.atoms(TrigonometricFunction)
    return expression.xreplace({call: call.func(_PER_RADIAN * call.args[0]) for call in calls})


@lru_cache(maxsize=1024)
def _one_sign_flipped(expression: Expr) -> Expr:
    """The last term of the outermost sum, in an order that is the same in every run."""
    for node in sympy.preorder_traversal(expression, keys=True):
        if node.is_Add:
            last = max(node.args, key=lambda term: [symbol.name for symbol in in_order(symbols_of(term))])
            return expression.xreplace({node: node - 2 * last})
    return expression
