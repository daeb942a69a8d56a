"""A part's target form: proved equal to what was derived, or refused with a counter-example."""

import math
import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import SECONDS, tidy
from derive._algebra.numeric import compiled, in_order, symbols_of
from derive._budget import OutOfTime, time_limit
from derive._elements.statements import Condition
from derive._errors import InputError, did_you_mean
from derive._problem.problem import Find
from derive._solve.cases import Case
from derive._solve.evaluation import as_text
from derive._solve.model import Model, exact, target
from derive._solve.values import Display
from derive._units import kinds
from derive._units.kinds import Kind

_SAMPLES = 40


def is_proved(find: Find, case: Case, display: Display) -> bool:
    """False where it agrees at every sample and yet no proof was found."""
    model, forms = case.plan.model, case.forms()
    derived, claimed = forms.of(target(find)), forms.raw(find.form)
    if derived is None or claimed is None:
        return False
    for stranger in in_order(symbols_of(claimed) - model.known - symbols_of(derived)):
        cure = did_you_mean(stranger.name, [symbol.name for symbol in in_order(model.known)])
        raise InputError(f"the target form holds '{stranger}', which is not a given", cure, place=find.place)
    # "Show that M = 3/4 μPR" may take a given angle or ratio at its value.
    taken = (symbols_of(derived) - symbols_of(claimed)) & display.typed.keys() - case.carried.keys()
    pure = {s: exact(q) for s in taken if (q := display.typed[s]).unit.dimension == kinds.NUMBER.dimension}
    general, derived = derived, derived.xreplace(pure)
    key = (find, derived, claimed)
    if key not in case.plan.proofs:
        for point in _samples(symbols_of(derived) | symbols_of(claimed), model, display.dimensions.kinds):
            right, wrong = compiled(derived)(point), compiled(claimed)(point)
            if (
                math.isfinite(right)
                and math.isfinite(wrong)
                and not math.isclose(right, wrong, abs_tol=1e-12)
            ):
                at = ", ".join(f"{symbol} = {value:g}" for symbol, value in point.items())
                fault = (
                    f"the target form is false: at {at} (SI units, radians) it gives {wrong:.6g}, "
                    f"but {find.name} = {right:.6g}"
                )
                raise InputError(
                    fault, f"What follows from the problem is {as_text(general)}.", place=find.place
                )
        case.plan.proofs[key] = _vanishes(derived - claimed, model.positive)
    return case.plan.proofs[key]


def _samples(
    symbols: frozenset[Symbol], model: Model, kind_of: Mapping[Symbol, Kind]
) -> Iterator[dict[Symbol, float]]:
    """Round values that keep the problem's conditions."""
    draw = random.Random(0)
    for _ in range(_SAMPLES):
        point = {}
        for symbol in in_order(symbols):
            ends = [compiled(end)({}) for end in model.within.get(symbol, ())]
            small = kind_of.get(symbol) in (kinds.ANGLE, kinds.NUMBER)
            low, high = ends if ends and not math.isnan(sum(ends)) else (0.1, 1.4 if small else 5.0)
            point[symbol] = float(f"{draw.uniform(low, high):.2g}")
        if not any(
            compiled(c.larger - c.smaller)(point) <= 0 for c in model.all(Condition) if c.larger != c.smaller
        ):
            yield point


@lru_cache(maxsize=256)
def _vanishes(difference: Expr, positive: frozenset[Symbol]) -> bool:
    if tidy(difference, positive) == 0:
        return True
    twins = {
        s: sympy.Dummy(positive=True) if s in positive else sympy.Dummy(real=True)
        for s in symbols_of(difference)
    }
    signed = difference.xreplace(twins)
    with suppress(OutOfTime), time_limit(SECONDS):
        return any(
            sympy.simplify(form) == 0
            for form in (signed, sympy.expand_trig(signed), signed.rewrite(sympy.exp))
        )
    return False
