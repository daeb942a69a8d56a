"""Maths as LaTeX, in the order in which a textbook writes it."""

from collections.abc import Mapping
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from derive._notation.layout import Hole, Place, lay_out
from derive._notation.quantities import number_tex, quantity_tex
from derive._units.quantity import Quantity

_NONE: frozenset[Symbol] = frozenset()


@lru_cache(maxsize=8192, typed=True)
def tex(expression: Expr | int) -> str:
    """An expression in symbols."""
    return tex_with_numbers(sympy.Integer(expression) if isinstance(expression, int) else expression, {}, {})


def tex_with_numbers(
    expression: Expr, values: Mapping[Symbol, Quantity], degrees: Mapping[Symbol, Quantity]
) -> str:
    """The same layout, with `values` put in. Inside sin, cos and tan an angle is its entry in `degrees`."""
    valued = _symbols(expression) & frozenset(values)
    angles = valued & frozenset(degrees) if degrees else _NONE
    pieces = [
        piece if isinstance(piece, str) else _filled(piece, degrees if piece.in_degrees else values)
        for piece in _layout(expression, valued, angles)
    ]
    return "".join(pieces)


_layout = lru_cache(maxsize=8192)(lay_out)


@lru_cache(maxsize=8192)
def _symbols(expression: Expr) -> frozenset[Symbol]:
    return frozenset(expression.atoms(Symbol))


@lru_cache(maxsize=512)
def _literal(text: str) -> Quantity:
    from derive._units.reading import read_quantity

    return read_quantity(text)


def _filled(hole: Hole, values: Mapping[Symbol, Quantity]) -> str:
    quantity = values.get(hole.symbol) or _literal(hole.symbol.name)
    # An exponent is a pure number, and the radian is one.
    drops_unit = hole.in_script and quantity.unit.text == "rad" and hole.place is not Place.ARGUMENT
    text = number_tex(quantity.digits) if drops_unit else quantity_tex(quantity)
    return f"({text})" if _needs_brackets(text, hole.place) else text


def _needs_brackets(text: str, place: Place) -> bool:
    if place is Place.ALONE:
        return False
    if place is Place.FACTOR or text.startswith("-"):
        return True
    if place is Place.ARGUMENT:
        text = text.removesuffix(r"^\circ")
    return place is not Place.SIGNED and "\\" in text
