"""The graph of the potential energy, with its equilibria."""

from math import pi

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import compiled, symbols_of
from derive._algebra.roots import VanishesEverywhere, find_roots
from derive._elements.statements import Values
from derive._figure.plot import Mark, plot
from derive._notation.printer import tex
from derive._notation.quantities import unit_tex
from derive._steps import Figure
from derive._units import kinds


def energy_graph(
    name: Symbol,
    energy: Expr,
    slope: Expr,
    q: Symbol,
    span: tuple[Expr, Expr],
    is_angle: bool,
    values: Values,
) -> Figure:
    """`energy` and its `slope` are in the coordinate q and the givens alone."""
    numbers = {symbol: values.si(symbol) for symbol in symbols_of(energy)}
    low, high = sorted(values.si(end) for end in span)

    def at(curve: Expr, x: float) -> float:
        return compiled(curve)(numbers | {q: x})

    try:
        roots = find_roots(lambda x: at(slope, x), low, high)
    except VanishesEverywhere:
        roots = []
    up, along = (values.quantity(sympy.S.One, kind).unit for kind in (kinds.ENERGY, kinds.LENGTH))
    factor, unit = (pi / 180, r"\text{deg}") if is_angle else (along.factor, unit_tex(along.text))
    nudge = 1e-4 * (high - low)
    scene = plot(
        lambda x: at(energy, x * factor) / up.factor,
        low / factor,
        high / factor,
        x_label=rf"{tex(q)}\ ({unit})",
        y_label=rf"{tex(name)}\ ({unit_tex(up.text)})",
        marks=[Mark(x / factor, filled=at(slope, x - nudge) < 0 < at(slope, x + nudge)) for x in roots],
    )
    return Figure(scene, "The potential energy. Stable equilibria are filled and unstable ones hollow.")
