"""Expressions as plain Python functions of floats. No source code is generated."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from operator import itemgetter
from typing import Any

import mpmath
import sympy
from sympy import Expr, Symbol

from derive._notation.nodes import plain

Numbers = Mapping[Symbol, float]
Compiled = Callable[[Numbers], float]

# What is left of cos 90° or of a - a is rounding, and dividing by it would hide a dead centre.
_NOISE = 4e-15


@lru_cache(maxsize=8192)
def compiled(expression: Expr) -> Compiled:
    """A function of the symbols' values. It gives NaN outside the domain or where one is missing."""
    inner = _compile(plain(expression))

    def evaluate(values: Numbers) -> float:
        try:
            return inner(values)
        except (ArithmeticError, ValueError, KeyError):
            return math.nan

    return evaluate


@lru_cache(maxsize=8192)
def symbols_of(expression: Expr) -> frozenset[Symbol]:
    return frozenset(expression.free_symbols)


def has_numbers(expression: Expr, numbers: Numbers) -> bool:
    """Whether each of its symbols has one."""
    return not symbols_of(expression).difference(numbers)  # unlike <=, this hashes no symbol again


def in_order(symbols: "frozenset[Symbol] | set[Symbol]") -> list[Symbol]:
    """By name, since the order of a set changes from run to run."""
    return sorted(symbols, key=lambda symbol: symbol.name)


def _compile(node: Expr) -> Compiled:
    if node.is_Symbol:
        return itemgetter(node)
    if node.is_Atom:
        constant = float(node) if node.is_extended_real else math.nan
        return lambda values: constant
    if isinstance(node, sympy.Integral):
        return _integral(node)
    if isinstance(node, sympy.Piecewise):
        return _piecewise(node)
    if isinstance(node, sympy.Derivative):
        done = node.doit()
        return (lambda values: math.nan) if done.has(sympy.Derivative) else _compile(done)
    args = [_compile(arg) for arg in node.args]
    if node.is_Add:
        return _sum(args)
    if node.is_Mul:
        return _product(args)
    function = _FUNCTIONS.get(type(node).__name__) or _through_sympy(node.func)
    if len(args) == 1:
        (only,) = args
        return lambda values: function(only(values))
    if len(args) == 2:
        first, second = args
        return lambda values: function(first(values), second(values))
    return lambda values: function(*[arg(values) for arg in args])


def _sum(terms: list[Compiled]) -> Compiled:
    def add(values: Numbers) -> float:
        total = size = 0.0
        for term in terms:
            value = term(values)
            total += value
            size += abs(value)
        return 0.0 if abs(total) < _NOISE * size < math.inf else total

    return add


def _product(factors: list[Compiled]) -> Compiled:
    def multiply(values: Numbers) -> float:
        total = 1.0
        for factor in factors:
            total *= factor(values)
        return total

    return multiply


def _piecewise(node: Expr) -> Compiled:
    pieces = [(_compile(piece), test) for piece, test in node.args]

    def choose(values: Numbers) -> float:
        for piece, test in pieces:
            if test.subs({symbol: values[symbol] for symbol in test.free_symbols}):
                return piece(values)
        return math.nan

    return choose


def _integral(node: Expr) -> Compiled:
    *inner, (variable, *limits) = node.limits
    if len(limits) != 2:
        return lambda values: math.nan
    integrand = _compile(sympy.Integral(node.function, *inner) if inner else node.function)
    lower, upper = map(_compile, limits)

    def integrate(values: Numbers) -> float:
        point = dict(values)
        low, high = lower(values), upper(values)

        def at(fraction: float) -> float:
            point[variable] = low + fraction * (high - low)
            try:
                return integrand(point)
            except (ArithmeticError, ValueError):
                # An integrable singularity at an end carries no weight.
                if min(fraction, 1 - fraction) < 1e-12:
                    return 0.0
                raise

        scale = mpmath.fp.quad(lambda t: abs(at(t)), [0, 1]) or 1.0
        return (high - low) * scale * _quadrature(lambda t: at(t) / scale, 0.0, 1.0, depth=12)

    return integrate


def _quadrature(f: Callable[[float], float], low: float, high: float, depth: int) -> float:
    """Halving the interval closes in on a kink, where one rule alone is poor."""
    value, error = mpmath.fp.quad(f, [low, high], error=True)
    if error < 1e-10 or not depth or math.isnan(value):
        return float(value)
    middle = (low + high) / 2
    return _quadrature(f, low, middle, depth - 1) + _quadrature(f, middle, high, depth - 1)


def _through_sympy(function: Any) -> Callable[..., float]:
    def call(*args: float) -> float:
        result = function(*map(sympy.Float, args)).evalf()
        return float(result) if result.is_extended_real and result.is_number else math.nan

    return call


def _sin(angle: float) -> float:
    value = math.sin(angle)
    return 0.0 if abs(value) < _NOISE * abs(angle) else value


def _cos(angle: float) -> float:
    value = math.cos(angle)
    return 0.0 if abs(value) < _NOISE * abs(angle) else value


def _unit_range(x: float) -> float:
    return math.copysign(1.0, x) if 1 < abs(x) < 1 + _NOISE else x


def _whole(x: float) -> float:
    return round(x) if abs(x - round(x)) < 1e-11 * abs(x) else x


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "Pow": math.pow,
    "exp": math.exp,
    "log": math.log,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "cot": lambda x: _cos(x) / _sin(x),
    "sec": lambda x: 1 / _cos(x),
    "csc": lambda x: 1 / _sin(x),
    "asin": lambda x: math.asin(_unit_range(x)),
    "acos": lambda x: math.acos(_unit_range(x)),
    "atan": math.atan,
    "acot": lambda x: math.atan(1 / x) if x else math.pi / 2,
    "atan2": math.atan2,
    "sinh": math.sinh,
    "cosh": math.cosh,
    "tanh": math.tanh,
    "erf": math.erf,
    "Abs": abs,
    "sign": lambda x: x and x / abs(x),
    "ceiling": lambda x: float(math.ceil(_whole(x))),
    "floor": lambda x: float(math.floor(_whole(x))),
    "Min": lambda *xs: math.nan if any(map(math.isnan, xs)) else min(xs),
    "Max": lambda *xs: math.nan if any(map(math.isnan, xs)) else max(xs),
}
