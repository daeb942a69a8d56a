"""The values that one stage's unknowns can take, once the numbers are known."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import mpmath
import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import probe
from derive._algebra.isolate import TRIGONOMETRIC, isolate, linear_parts
from derive._algebra.numeric import Numbers, compiled, in_order, symbols_of
from derive._algebra.roots import extremes, find_roots, find_system_roots
from derive._errors import InputError
from derive._solve.model import Model
from derive._solve.values import Display, outside_trigonometry
from derive._units import kinds
from derive._units.quantity import as_answer

_LOADS = (kinds.FORCE, kinds.MOMENT, kinds.MASS, kinds.POWER)
_SMALLEST, _LARGEST = 1e-9, 1e12


@dataclass(frozen=True)
class Root:
    values: tuple[float, ...]
    form: Expr | None  # None: found numerically


@dataclass(frozen=True)
class Search:
    """zeros = 0, for unknowns, with every other symbol's number known."""

    zeros: tuple[Expr, ...]
    unknowns: tuple[Symbol, ...]
    candidates: tuple[Expr, ...]
    numbers: Numbers
    model: Model

    def function(self, expression: Expr) -> Callable[[float], float]:
        point, unknown, evaluate = dict(self.numbers), self.unknowns[0], compiled(expression)

        def at(x: float) -> float:
            point[unknown] = x
            return evaluate(point)

        return at

    def span(self, unknown: Symbol) -> tuple[float, float]:
        """Its stated range; else one turn for an angle, or any likely size."""
        if unknown in self.model.within:
            return stated_range(self.model, unknown, self.numbers)
        if any(unknown in symbols_of(call) for zero in self.zeros for call in zero.atoms(*TRIGONOMETRIC)):
            if unknown not in self.model.positive:
                return -math.pi, math.pi
            is_wrap = any(unknown in outside_trigonometry(zero) for zero in self.zeros)
            return 0.0, math.tau if is_wrap else math.pi
        return (_SMALLEST if unknown in self.model.positive else -_LARGEST), _LARGEST

    def is_bounded(self, unknown: Symbol) -> bool:
        return self.span(unknown)[1] < _LARGEST

    @property
    def is_limited(self) -> bool:
        """Whether roots outside the span, if there are any, go unreported."""
        unknown = self.unknowns[0]
        return unknown in self.model.within or (not self.candidates and self.is_bounded(unknown))

    def roots(self) -> list[Root]:
        if len(self.unknowns) > 1:
            return self._linear_roots() if self.is_linear else self._system_roots()
        (unknown,), f = self.unknowns, self.function(self.zeros[0])
        ranged = unknown in self.model.within
        low, high = self.span(unknown) if ranged else (-math.inf, math.inf)
        scale = high - low if ranged else 0.0
        found: list[Root] = []

        def add(x: float, form: Expr | None) -> None:
            if not any(math.isclose(x, r.values[0], rel_tol=1e-7, abs_tol=1e-7 * scale) for r in found):
                found.append(Root((x,), form))

        inexact = False
        for form in self.candidates:
            x = compiled(form)(self.numbers)
            if low - 1e-10 * scale <= x <= high + 1e-10 * scale and _is_root(f, x, scale):
                add(x, form)
            elif not math.isnan(x) and not ranged:
                inexact = inexact or bool(self.zeros[0].is_polynomial(unknown))
        # A closed form may divide by a given that is zero here, or lose a small root to rounding.
        if ranged or inexact or not found:
            for x in _scan(f, *self.span(unknown)):
                if _is_root(f, x, scale, 1e-2):
                    add(x, None)
        return sorted(found, key=lambda root: root.values)

    @property
    def is_linear(self) -> bool:
        parts = (linear_parts(zero, x) for zero in self.zeros for x in symbols_of(zero) & {*self.unknowns})
        return all(part and symbols_of(part[0]).isdisjoint(self.unknowns) for part in parts)

    def _linear_roots(self) -> list[Root]:
        origin = {**self.numbers, **dict.fromkeys(self.unknowns, 0.0)}
        rows = [[(linear_parts(zero, x) or (sympy.nan,))[0] for x in self.unknowns] for zero in self.zeros]
        matrix = mpmath.fp.matrix([[compiled(slope)(origin) for slope in row] for row in rows])
        try:
            values = mpmath.fp.lu_solve(matrix, [-compiled(zero)(origin) for zero in self.zeros])
        except (ArithmeticError, TypeError):  # how mpmath reports a singular matrix
            return []
        return [Root(tuple(values), None)]

    def _system_roots(self) -> list[Root]:
        point, functions = dict(self.numbers), [compiled(zero) for zero in self.zeros]

        def at(xs: Sequence[float]) -> list[float]:
            point.update(zip(self.unknowns, xs, strict=True))
            return [function(point) for function in functions]

        boxes = [self.span(unknown) for unknown in self.unknowns]
        for unknown, (_, high) in zip(self.unknowns, boxes, strict=True):
            if high == _LARGEST:
                names = ", ".join(map(str, self.unknowns[:12]))
                fault = f"{names} must be searched for together, and {unknown} has no range"
                cure = f"State one under [unknown]: {unknown} = {{ from = ..., to = ... }}."
                raise InputError(fault, cure, place=self.model.part.place)
        return [Root(tuple(values), None) for values in sorted(find_system_roots(at, boxes))]

    def none_found(self, display: Display) -> str:
        """In words, with what the load would have to be."""
        unknown = self.unknowns[0]
        low, high = self.span(unknown)
        if len(self.unknowns) > 1:
            return f"no values of {', '.join(map(str, self.unknowns))} in their ranges were found to fit"
        where = (
            f" from {brief(low, unknown, display)} to {brief(high, unknown, display)}"
            if self.is_limited
            else ""
        )
        reaches = [self._reach(load, low, high, display) for load in self._loads(display)]
        return ". ".join(
            [f"no value of {unknown}{where} satisfies the equations", *filter(None, reaches[:3])]
        )

    def _loads(self, display: Display) -> list[Symbol]:
        others = in_order(symbols_of(self.zeros[0]) - set(self.unknowns))
        return [symbol for symbol in others if display.kind(symbol) in _LOADS]

    def _reach(self, load: Symbol, low: float, high: float, display: Display) -> str:
        forms = isolate(self.zeros[0], load)
        if len(forms) != 1 or high == _LARGEST:
            return ""
        least, most = extremes(self.function(forms[0]), low, high)
        limits = [
            f"{word} {brief(limit, load, display)}"
            for word, limit in (("at least", least), ("at most", most))
            if math.isfinite(limit)
        ]
        now = brief(self.numbers[load], load, display)
        return f"In that range {load} is {' and '.join(limits)}, but here it is {now}" if limits else ""


def stated_range(model: Model, symbol: Symbol, numbers: Numbers) -> tuple[float, float]:
    low, high = (compiled(end)(numbers) for end in model.within[symbol])
    if not low < high:
        cure = "Write its ends in numbers or in givens that have numbers, the lower first."
        raise InputError(f"the range of {symbol} is empty or has no value", cure, place=f"unknown.{symbol}")
    return low, high


def brief(si: float, symbol: Expr, display: Display) -> str:
    """A value for a message."""
    kind = display.kind(symbol)
    unit = display.system.answer_unit(kind, si)
    exact = display.rounded(si, unit)
    return (exact if exact.figures is None else as_answer(si, unit, 4)).text


def _scan(f: Callable[[float], float], low: float, high: float) -> list[float]:
    if low != -_LARGEST:
        return find_roots(f, low, high)
    negative = [-x for x in find_roots(lambda x: f(-x), _SMALLEST, high)]
    return [*negative, *([0.0] if f(0.0) == 0 else []), *find_roots(f, _SMALLEST, high)]


def _is_root(f: Callable[[float], float], x: float, scale: float, margin: float = 1e-4) -> bool:
    """Small beside its neighbours, whatever its units. Undoing a square or a sine brings false roots."""
    step = 1e-4 * max(abs(x), 1e-2 * scale) or 1e-4
    nearby = [abs(value) for value in (f(x - step), f(x + step)) if math.isfinite(value)]
    return abs(f(x)) <= margin * max(nearby, default=0.0)


def possible_forms(candidates: Sequence[Expr], unknown: Symbol, numbers: Numbers, model: Model) -> list[Expr]:
    """With no numbers to test them by: the closed forms that could lie where the unknown does."""
    candidates = [form for form in candidates if not _is_twin(form, numbers)] or candidates
    twins = {symbol: sympy.Dummy(positive=True) for symbol in model.positive}
    if unknown in model.positive:
        candidates = [form for form in candidates if not form.xreplace(twins).is_negative]
    ends = [compiled(end)(numbers) for end in model.within.get(unknown, ())]
    if not ends or any(map(math.isnan, ends)):
        return list(candidates)
    return [form for form in candidates if _could_lie(form, ends[0], ends[1], numbers)]


def _is_twin(form: Expr, numbers: Numbers) -> bool:
    """An odd root comes in two forms, one for each sign of what is under it; this is the unlikely one."""
    odd = [p for p in form.atoms(sympy.Pow) if p.exp.is_Rational and p.exp.q > 1 and p.exp.q % 2]
    return any(compiled(p.base)({**probe(symbols_of(form)), **numbers}) < 0 for p in odd)


_HALF_TURN = [math.pi * (n + 0.5) / 16 for n in range(16)]
_INVERSE_VALUES: Mapping[type, list[float]] = {
    sympy.acos: _HALF_TURN,
    sympy.asin: [angle - math.pi / 2 for angle in _HALF_TURN],
    sympy.atan: [angle - math.pi / 2 for angle in _HALF_TURN],
}


def _could_lie(form: Expr, low: float, high: float, numbers: Numbers) -> bool:
    open_calls = [call for call in form.atoms(*_INVERSE_VALUES) if not symbols_of(call) <= numbers.keys()]
    trials = [form]
    if len(open_calls) == 1:
        trials = [form.xreplace({open_calls[0]: sympy.Float(x)}) for x in _INVERSE_VALUES[open_calls[0].func]]
    values = [compiled(trial)(numbers) for trial in trials]
    return any(math.isnan(value) or low - 1e-12 <= value <= high + 1e-12 for value in values)
