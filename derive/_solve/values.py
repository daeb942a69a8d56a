"""The numbers of a solved case, as the working prints them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from derive._algebra.isolate import TRIGONOMETRIC
from derive._algebra.numeric import Numbers, compiled, has_numbers, symbols_of
from derive._notation.nodes import plain
from derive._solve.answers import Precision
from derive._solve.dimensions import Dimensions
from derive._steps import Line, Term, WithNumbers
from derive._units import kinds
from derive._units.kinds import Kind
from derive._units.quantity import DEGREE, Quantity, Unit
from derive._units.systems import System

_MOST_EXTRA_FIGURES = 8


@dataclass(frozen=True)
class Display:
    """How one variant's numbers are printed."""

    dimensions: Dimensions
    system: System
    precision: Precision
    typed: Mapping[Symbol, Quantity]  # the givens, as they were typed
    _made: dict[tuple[Symbol, float, bool, int], Quantity] = field(default_factory=dict)

    def kind(self, expression: Expr) -> Kind:
        return self.dimensions.kind_of(expression) or kinds.NUMBER

    def rounded(self, si: float, unit: Unit, extra: int = 0) -> Quantity:
        """To the working figures, or with no trailing zeros where that is exact."""
        return _rounded(si, unit, self.precision.working + extra)

    def of(self, symbol: Symbol, si: float, in_degrees: bool = False, extra: int = 0) -> Quantity:
        key = (symbol, si, in_degrees, extra)
        if (quantity := self._made.get(key)) is None:
            unit = DEGREE if in_degrees else self.system.working_unit(self.kind(symbol))
            typed = self.typed.get(symbol)
            # A bare 0 has no unit to keep.
            as_typed = typed and si and typed.si == si and math.isclose(typed.unit.factor, unit.factor)
            quantity = typed.to(unit) if typed and as_typed else self.rounded(si, unit, extra)
            if extra and (usual := self.of(symbol, si, in_degrees)).rounded == quantity.rounded:
                quantity = usual
            self._made[key] = quantity
        return quantity


@dataclass(frozen=True, eq=False)
class CaseValues:
    numbers: Numbers
    display: Display

    def has(self, expression: Expr) -> bool:
        return has_numbers(expression, self.numbers)

    def si(self, expression: Expr, default: float = math.nan) -> float:
        value = compiled(expression)(self.numbers)
        return value if math.isfinite(value) else default

    def quantity(self, expression: Expr, kind: Kind | None = None) -> Quantity:
        if kind is None and expression in self.numbers:
            return self.display.of(expression, self.numbers[expression])
        unit = self.display.system.working_unit(kind or self.display.kind(expression))
        return self.display.rounded(self.si(expression), unit)

    def shown(self, expression: Expr) -> WithNumbers:
        """With more figures where, keyed in as printed, it would miss its value: a small difference."""
        return self._shown(expression, self.si(expression))

    def _shown(self, expression: Expr, exact: float) -> WithNumbers:
        if math.isnan(exact):
            return self._with_figures(expression, 0)
        unit = self.display.system.working_unit(self.display.kind(expression))
        last_place = _last_place(exact / unit.factor, self.display.precision.working) * unit.factor
        for extra in range(_MOST_EXTRA_FIGURES):
            shown = self._with_figures(expression, extra)
            if not exact or abs(keyed_in(shown) - exact) <= last_place:
                break
        return shown

    def worked(self, symbol: Symbol, expression: Expr, kind: Kind | None = None) -> Line:
        terms: list[Term] = [symbol] if expression == symbol else [symbol, expression]
        symbols, si = symbols_of(expression), self.si(expression)
        lacking = symbols.difference(self.numbers)
        if not expression.is_Symbol and lacking != symbols:
            terms.append(self._shown(expression, si))
        if not lacking:
            kind = kind or self.display.dimensions.kinds.get(symbol) or self.display.kind(expression)
            terms += self.results(si, kind, is_bare=expression.is_Integer)
        return Line(tuple(terms))

    def results(self, si: float, kind: Kind, is_bare: bool = False) -> list[Quantity]:
        """A value as a line ends with it: an angle in both radians and degrees."""
        units = [self.display.system.working_unit(kind), *([DEGREE] if kind is kinds.ANGLE and si else [])]
        return [] if is_bare else [self.display.rounded(si, unit) for unit in units]

    def _with_figures(self, expression: Expr, extra: int) -> WithNumbers:
        display, numbers = self.display, self.numbers
        known = [(s, si) for s in symbols_of(expression) if (si := numbers.get(s)) is not None]
        values = {symbol: display.of(symbol, si, False, extra) for symbol, si in known}
        angles = [s for s in _twins(expression)[1] if s in numbers and display.kind(s) is kinds.ANGLE]
        return WithNumbers(expression, values, {s: display.of(s, numbers[s], True, extra) for s in angles})


@lru_cache(maxsize=256)
def _rounded(si: float, unit: Unit, figures: int) -> Quantity:
    value = si / unit.factor
    exact = abs(float(f"{value:.{figures}g}") - value) <= 1e-12 * abs(value)
    return Quantity(value, unit, None if exact else figures)


def keyed_in(shown: WithNumbers) -> float:
    """What a calculator gives for the printed numbers, in SI units."""
    expression, twins = _twins(shown.expression)
    numbers = {symbol: q.rounded * q.unit.factor for symbol, q in shown.values.items()}
    for symbol, twin in twins.items():
        quantity = shown.degrees.get(symbol) or shown.values[symbol]
        numbers[twin] = quantity.rounded * quantity.unit.factor
    return compiled(expression)(numbers)


def is_inverse_angle(expression: Expr) -> bool:
    """Whether a calculator set to degrees gives it in degrees."""
    return isinstance(plain(expression), sympy.asin | sympy.acos | sympy.atan | sympy.acot)


def outside_trigonometry(expression: Expr) -> frozenset[Symbol]:
    """The symbols that print in radians, if they are angles."""
    return symbols_of(_twins(expression)[0])


@lru_cache(maxsize=4096)
def _twins(expression: Expr) -> tuple[Expr, dict[Symbol, Symbol]]:
    """The expression with a twin for each symbol inside sin, cos or tan, where it prints in degrees."""
    expression = plain(expression)
    calls = expression.atoms(*TRIGONOMETRIC)
    twins = {symbol: sympy.Dummy() for call in calls for symbol in symbols_of(call) & symbols_of(expression)}
    return expression.xreplace({call: call.xreplace(twins) for call in calls}), twins


def _last_place(value: float, figures: int) -> float:
    return 10.0 ** (math.floor(math.log10(abs(value))) - figures + 1) if value else 0.0
