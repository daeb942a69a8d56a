"""The plot of an equation that was solved numerically, with its roots."""

from collections.abc import Sequence

from derive._figure.plot import Mark, plot
from derive._notation.printer import tex
from derive._notation.quantities import unit_tex
from derive._solve.searching import Search
from derive._solve.values import Display
from derive._steps import Figure
from derive._units import kinds
from derive._units.quantity import DEGREE, Unit

_THIN_SPACE = r"\,"


def residual_figure(search: Search, roots: Sequence[float], display: Display) -> Figure:
    (unknown,), (zero,) = search.unknowns, search.zeros
    kind = display.kind(unknown)
    across = DEGREE if kind is kinds.ANGLE else display.system.working_unit(kind)
    up = display.system.working_unit(display.kind(zero))
    low, high = search.span(unknown)
    if not search.is_bounded(unknown):
        low, high = min(0.0, 2 * min(roots)), max(0.0, 2 * max(roots)) or 1.0
    f = search.function(zero)
    scene = plot(
        lambda x: f(x * across.factor) / up.factor,
        low / across.factor,
        high / across.factor,
        x_label=_axis(tex(unknown), across),
        y_label=_axis(r"\text{left side}", up),
        marks=[Mark(root / across.factor, "") for root in roots],
    )
    return Figure(scene, f"The equation's left side against {unknown}, with its roots marked")


def _axis(name: str, unit: Unit) -> str:
    if unit is DEGREE:
        return rf"{name}\ (\text{{deg}})"
    return rf"{name}\ ({unit_tex(unit.text).removeprefix(_THIN_SPACE)})" if unit.text else name
