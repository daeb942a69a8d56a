"""The unit and the figures in which an answer is handed over."""

from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from derive._solve.findings import Finding
from derive._solve.model import target
from derive._solve.values import Display
from derive._units import kinds
from derive._units.quantity import Quantity, as_answer, from_si
from derive._units.reading import read_unit

_LONGEST_EXACT = 6


def handed_over(finding: Finding, display: Display) -> Quantity | None:
    if finding.value is None:
        return None
    kind = display.kind(target(finding.find))
    unit = finding.find.unit
    if unit is None:
        percent = kind is kinds.NUMBER and _is_ratio(finding.find.value, finding.case.plan.model.carried)
        unit = read_unit("%") if percent else display.system.answer_unit(kind, finding.value)
    formula = finding.formula
    is_exact = finding.value % 1 == 0 if kind is kinds.COUNT else formula is not None and formula.is_Rational
    if is_exact and len((whole := from_si(finding.value, unit)).digits) <= _LONGEST_EXACT:
        return whole
    return as_answer(finding.value, unit, display.precision.answers)


@lru_cache(maxsize=256)
def _is_ratio(value: Expr, earlier_answers: frozenset[Symbol]) -> bool:
    top, bottom = sympy.fraction(value)
    return top.is_Symbol and bottom.is_Symbol and bool({top, bottom} & earlier_answers)
