"""Formulas from hand calculation that hold a conversion, which here would be made a second time."""

from collections.abc import Iterable, Mapping

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import in_order, symbols_of
from derive._elements.slots import Filled
from derive._errors import InputError
from derive._units import kinds
from derive._units.kinds import Kind

_GRAVITIES = {sympy.Rational(981, 100), sympy.Rational(98, 10), sympy.Rational(322, 10)}


def refuse_lead_per_radian(zero: Expr, slots: Iterable[Filled], kind_of: Mapping[Symbol, Kind]) -> None:
    """v = Np lacks a 2π, since a thread advances by its lead in each turn."""
    symbols = symbols_of(zero)
    speeds = in_order({symbol for symbol in symbols if kind_of.get(symbol) is kinds.ANGULAR_SPEED})
    for filled in slots if speeds and not zero.has(sympy.pi) else ():
        if filled.place.endswith((".pitch", ".lead")) and filled.expression in symbols:
            fault = f"{filled.expression} is a length per turn, but {speeds[0]} is in rad/s"
            raise InputError(fault, f"Write v = {speeds[0]}*{filled.expression}/(2*pi).")


def refuse_conversions(formula: Expr, kind_of: Mapping[Symbol, Kind]) -> None:
    """2πN/60, πdN, θπ/180, 9.81m and 2.3 log x."""
    for product in formula.atoms(sympy.Mul):
        scale, rest = product.as_coeff_Mul(rational=True)
        if isinstance(rest, sympy.log) and 2.29 < abs(scale) < 2.31:
            raise InputError("log is the natural logarithm", "Leave out the 2.3, or write log10.")
        powers = rest.as_powers_dict()
        pi = powers.pop(sympy.pi, 0)
        by_sixty = pi in (1, -1) and (scale**-pi).p % 30 == 0
        for symbol in in_order({base for base, power in powers.items() if base.is_Symbol and power == 1}):
            kind = kind_of.get(symbol)
            if kind is kinds.ANGULAR_SPEED and (by_sixty or (pi == 1 and len(powers) <= 2)):
                cure = f"Leave out the pi and any 60: write v = {symbol}*d/2, or H = M*{symbol}."
                raise InputError(f"{symbol} enters every formula in rad/s, whatever its unit", cure)
            if kind is kinds.ANGLE and (pi == 1 or by_sixty) and len(powers) == 1:
                cure = "Leave out the factor with pi. A count of turns is a number with no unit."
                raise InputError(f"{symbol} enters every formula in radians, whatever its unit", cure)
            if kind is kinds.MASS and abs(scale) in _GRAVITIES:
                raise InputError(f"{abs(float(scale)):g} has no unit", f"Write a weight as {symbol}*g.")
