"""One group of equations, solved in symbols: substitute until one unknown is left, then isolate it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, Pow, Rational, Symbol, ceiling, default_sort_key, exp, floor, log

from derive._algebra.forms import size, tidy
from derive._algebra.isolate import TRIGONOMETRIC, isolate, linear_parts, linear_root, unwrapped
from derive._algebra.numeric import in_order, symbols_of
from derive._elements.statements import Equation
from derive._errors import InputError
from derive._notation.nodes import plain
from derive._solve.model import Model, symbols_in, target

Zeros = dict[Equation, Expr]  # each equation as an expression that is zero

_MOST_TOGETHER = 100
_LONGEST_TO_SUBSTITUTE = 400


@dataclass(frozen=True)
class Elimination:
    symbol: Symbol
    value: Expr  # in the unknowns that were still left
    equation: Equation
    risk: Expr | None = None  # where this is zero, the step divides by zero or loses a root


@dataclass(frozen=True, eq=False)
class Stage:
    equations: tuple[Equation, ...]
    eliminations: tuple[Elimination, ...]
    unknowns: tuple[Symbol, ...]  # left after the eliminations: one, unless substitution failed
    remaining: tuple[Equation, ...]
    zeros: tuple[Expr, ...]  # the remaining equations, in those unknowns alone
    candidates: tuple[Expr, ...]  # closed forms for a lone unknown
    divisor: Expr | None  # set where the lone unknown comes in linearly, so has just one value

    @cached_property
    def gives(self) -> tuple[Symbol, ...]:
        """In the order in which they get their values."""
        return (*self.unknowns, *(step.symbol for step in reversed(self.eliminations)))

    @cached_property
    def substituted(self) -> list[tuple[Expr, Expr]]:
        """The sides of the remaining equations, as written, with the eliminated symbols replaced."""
        sides = [(equation.left, equation.right) for equation in self.remaining]
        for step in self.eliminations:
            rule = {step.symbol: step.value}
            sides = [(left.xreplace(rule), right.xreplace(rule)) for left, right in sides]
        return sides

    @cached_property
    def is_squared(self) -> bool:
        """Whether the unknown stands both under a square root and outside it."""
        zero, unknown = self.zeros[0], self.unknowns[0]
        radicals = [p for p in zero.atoms(Pow) if abs(p.exp) == Rational(1, 2) and unknown in symbols_of(p)]
        return any(zero.count(unknown) > radical.count(unknown) for radical in radicals)

    @cached_property
    def needs(self) -> frozenset[Symbol]:
        return frozenset().union(*map(symbols_in, self.equations)) - set(self.gives)


def explicit(equation: Equation, unknown: Symbol) -> Expr | None:
    """The other side, as written, where the unknown stands alone on one."""
    for side, other in ((equation.left, equation.right), (equation.right, equation.left)):
        if side == unknown and unknown not in symbols_of(other):
            return other
    return None


def solve_together(
    equations: Sequence[Equation], unknowns: Sequence[Symbol], model: Model, neat: bool
) -> Stage:
    """`neat` asks for tidy forms, which only a stage that is printed needs."""
    if len(unknowns) > _MOST_TOGETHER:
        fault = f"{len(unknowns)} unknowns would have to be found together; the limit is {_MOST_TOGETHER}"
        raise InputError(fault, "Split the problem.", place=model.part.place)
    zeros = {equation: plain(equation.left) - plain(equation.right) for equation in equations}
    eliminations, zeros = _eliminated(zeros, set(unknowns), model)
    left = set(unknowns) - {step.symbol for step in eliminations}
    if neat:
        _refuse_rounding(zeros, left, model)
    candidates: tuple[Expr, ...] = ()
    divisor = None
    if len(left) == 1:
        (unknown,), ((equation, zero),) = left, zeros.items()
        candidates, divisor = _isolated(zero, unknown, model)
        if not eliminations and (value := explicit(equation, unknown)) is not None:
            candidates = (value,)
        elif neat and len(candidates) <= 2:
            candidates = tuple(tidy(candidate, model.positive, tangents=False) for candidate in candidates)
    return Stage(
        tuple(equations),
        tuple(eliminations),
        tuple(in_order(left)),
        tuple(zeros),
        tuple(zeros.values()),
        candidates,
        divisor,
    )


def _eliminated(zeros: Zeros, unknowns: set[Symbol], model: Model) -> tuple[list[Elimination], Zeros]:
    """Substitute as far as that goes; not at all where the equations swell past reading."""
    steps: list[Elimination] = []
    rest = zeros
    while len(unknowns) > 1:
        step = _best_elimination(rest, unknowns, model) or _undone(rest, unknowns, model)
        if step is None:
            break
        steps.append(step)
        unknowns = unknowns - {step.symbol}
        rule = {step.symbol: plain(step.value)}
        rest = {
            equation: zero.xreplace(rule) if step.symbol in symbols_of(zero) else zero
            for equation, zero in rest.items()
            if equation is not step.equation
        }
        if size(step.value) > _LONGEST_TO_SUBSTITUTE:
            return [], zeros
    return steps, rest


def _isolated(zero: Expr, unknown: Symbol, model: Model) -> tuple[tuple[Expr, ...], Expr | None]:
    if parts := linear_parts(zero, unknown):
        if parts[0] == 0:
            return (), parts[0]
        forms = [linear_root(*parts), *([unwrapped(zero, unknown)] if zero.count(unknown) == 1 else [])]
        return (min(forms, key=size),), parts[0]
    return closed_forms(zero, unknown, model), None


def closed_forms(zero: Expr, unknown: Symbol, model: Model) -> tuple[Expr, ...]:
    return isolate(zero, unknown, unknown in model.positive, unknown in model.within)


def _refuse_rounding(zeros: Zeros, unknowns: set[Symbol], model: Model) -> None:
    """A whole stretch of values rounds to the same number, so a search would pick one at random."""
    for equation, zero in zeros.items():
        for call in zero.atoms(ceiling, floor):
            if held := in_order(symbols_of(call) & unknowns):
                fault = f"{held[0]} is rounded here, so the equation does not settle it"
                raise InputError(fault, "Leave the rounding out.", place=model.places[equation])


def _undone(zeros: Zeros, unknowns: set[Symbol], model: Model) -> Elimination | None:
    """γ from sin γ = x, say. Without it, a search would have to take in unknowns of any size."""
    in_angles = {s for zero in zeros.values() for f in zero.atoms(*TRIGONOMETRIC) for s in symbols_of(f)}
    if unknowns <= in_angles | model.within.keys():
        return None
    for equation, zero in zeros.items():
        for call in sorted(zero.atoms(*TRIGONOMETRIC, exp, log), key=default_sort_key):
            for symbol in in_order(symbols_of(call) & unknowns - model.within.keys()):
                simple = linear_parts(zero, call) and linear_parts(call.args[0], symbol)
                if simple and zero.count(symbol) == 1 and (forms := isolate(zero, symbol)):
                    return Elimination(symbol, forms[0], equation)
    return None


def _best_elimination(zeros: Zeros, unknowns: set[Symbol], model: Model) -> Elimination | None:
    """Divide by nothing that may be zero, and keep for last an unknown with a range, or one asked for."""
    asked = {target(find) for find in model.part.wanted}
    best, lowest = None, None
    for equation, zero in zeros.items():
        for symbol in in_order(symbols_of(zero) & unknowns):
            if not (parts := linear_parts(zero, symbol)) or parts[0] == 0:
                continue
            slope, offset = parts
            divides = bool(symbols_of(slope) & unknowns)
            risk = offset if divides else slope
            if risk in model.vanishing and not divides:
                continue
            cost = (
                risk in model.vanishing,
                divides,
                symbol in model.within,
                not slope.is_number,
                symbol in asked,
                equation.left != symbol,
                size(slope) + size(offset),
            )
            if lowest is None or cost < lowest:
                best, lowest = (symbol, parts, equation, risk), cost
    if best is None:
        return None
    symbol, parts, equation, risk = best
    untouched = zeros[equation] == plain(equation.left) - plain(equation.right)
    value = explicit(equation, symbol) if untouched else None
    value = linear_root(*parts) if value is None else value
    return Elimination(
        symbol, value, equation, None if risk.is_number or symbols_of(risk) & unknowns else risk
    )
