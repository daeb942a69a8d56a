"""Which angles are written in degrees."""

from collections.abc import Set

import sympy
from sympy import Expr, Symbol
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from derive._notation.anatomy import decimal_tex


def reads_in_degrees(angle: Expr, valued: Set[Symbol], angles: Set[Symbol]) -> bool:
    """Whether each term is one angle times a plain factor, so that a calculator set to degrees will do."""
    for term in sympy.Add.make_args(angle):
        carriers = [factor for factor in sympy.Mul.make_args(term) if _holds_angle(factor, angles)]
        if not carriers and term.free_symbols <= valued:
            return False
        if carriers and (len(carriers) > 1 or carriers[0].is_Pow):
            return False
        if carriers and carriers[0].is_Add and not reads_in_degrees(carriers[0], valued, angles):
            return False
    return True


def _holds_angle(expression: Expr, angles: Set[Symbol]) -> bool:
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return any(_holds_angle(arg, angles) for arg in expression.args)
    return (
        expression in angles or expression is sympy.pi or isinstance(expression, InverseTrigonometricFunction)
    )


def degrees_tex(half_turns: Expr) -> str:
    """A multiple of π in degrees."""
    degrees = half_turns * 180
    if degrees.is_Float or 10**6 % degrees.q == 0:
        return decimal_tex(degrees) + r"^\circ"
    return rf"\frac{{{degrees.p}^\circ}}{{{degrees.q}}}"
