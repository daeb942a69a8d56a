"""How an answer is handed over: its unit and figures, and the lines that lead to its box."""

import math
from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import size, tidy
from derive._algebra.numeric import compiled, symbols_of
from derive._notation.nodes import Factors, plain
from derive._solve.findings import Finding
from derive._solve.model import exact, target
from derive._solve.values import CaseValues, Display
from derive._steps import Boxed, Converted, Line, Step, Term, Text, WithNumbers, chain
from derive._units import kinds
from derive._units.quantity import Quantity, as_answer, from_si
from derive._units.reading import read_unit

_LONGEST_TO_READ = 40
_SCALE = sympy.Dummy("C")


def is_ratio(finding: Finding) -> bool:
    """One answer over another."""
    top, bottom = sympy.fraction(finding.find.value)
    return bottom.is_Symbol and top.is_Symbol and bool({top, bottom} & finding.case.plan.model.carried)


def handed_over(finding: Finding, display: Display) -> Quantity | None:
    if finding.value is None:
        return None
    kind = display.kind(target(finding.find))
    unit = finding.find.unit
    if unit is None:
        percent = kind is kinds.NUMBER and is_ratio(finding)
        unit = read_unit("%") if percent else display.system.answer_unit(kind, finding.value)
    formula = finding.formula
    is_exact = finding.value % 1 == 0 if kind is kinds.COUNT else formula is not None and formula.is_Rational
    if is_exact and len((whole := from_si(finding.value, unit)).digits) <= 6:
        return whole
    return as_answer(finding.value, unit, display.precision.answers)


def answer_steps(finding: Finding, display: Display, printed: Sequence[Expr]) -> list[Step]:
    """`printed` holds the forms that the working has shown for it already."""
    name = Symbol(finding.find.name)
    if finding.limit is not None:
        return [*finding.limit.steps, Boxed(chain(name, finding.limit.value))]
    if finding.value is None and (finding.words or not finding.settled):
        return [Boxed(None, finding.words[0].upper() + finding.words[1:])]
    steps, result = leading_up(finding, display, printed)
    return [*steps, Boxed(chain(name, *result), finding.words)]


def leading_up(finding: Finding, display: Display, printed: Sequence[Expr]) -> tuple[list[Step], list[Term]]:
    """The steps before an answer's box, and the terms that stand for it there."""
    name, symbol = Symbol(finding.find.name), target(finding.find)
    start: list[Term] = [name, -symbol if finding.turned else symbol] if name != symbol else [name]
    steps: list[Step] = []
    form = _readable_form(finding)
    quantity = handed_over(finding, display)
    if finding.find.form is not None and not finding.proved:
        steps.append(Text("The target form could not be proved equal to this result, so it is not printed."))
    if finding.proved:
        derived = [] if form is None or form == finding.find.form else [form]
        steps += [Text("This is the form that was to be shown:"), chain(*start, *derived, finding.find.form)]
        form, start, printed = finding.find.form, [name], [plain(finding.find.form)]
    if quantity is None:
        return _in_symbols(finding, display, steps, start, form, printed)
    assert finding.value is not None
    is_new = (
        form is not None
        and plain(form) not in printed
        and not form.is_Atom
        and size(form) <= _LONGEST_TO_READ
    )
    if is_new and not finding.turned:
        steps.append(Text("In terms of the givens,"))
        start.append(form)
    conversion = _conversion(finding.value, symbol, quantity, display)
    if len(start) > 1 or len(conversion) > 1:
        sized: list[Term] = [sympy.Abs(name, evaluate=False)] if finding.turned and name == symbol else start
        steps.append(chain(*sized, *conversion))
    if form is not None and form.is_Rational and not form.is_Integer:
        return steps, [form, quantity]
    return steps, [quantity]


def _readable_form(finding: Finding) -> Expr | None:
    """Long lengths and earlier answers keep their symbols, where the page has their numbers."""
    case, symbol = finding.case, target(finding.find)
    form = finding.formula
    if form is not None and not form.is_number and finding.value is not None:
        form = case.plan.forms(case.chosen, {}, keep=symbol not in case.plan.model.kept).of(symbol)
    definitions = case.forms().definitions
    stated = definitions.get(symbol)
    if (
        form is not None
        and stated is not None
        and not finding.turned
        and not form.is_number
        and not symbols_of(stated) & definitions.keys()
    ):
        form = stated
    zeros = {s: sympy.S.Zero for s, q in case.plan.model.part.constants.items() if q.value == 0}
    return tidy(form.xreplace(zeros)) if form is not None and symbols_of(form) & zeros.keys() else form


def _conversion(si: float, symbol: Symbol, answer: Quantity, display: Display) -> list[Term]:
    """From the working unit to the answer's, with the factor shown unless it is a power of ten."""
    kind = display.kind(symbol)
    working = display.rounded(si, display.system.working_unit(kind))
    final = display.rounded(si, answer.unit)
    if answer.unit.text == "deg" or math.isclose(working.unit.factor, answer.unit.factor):
        return [final]
    decades = math.log10(working.unit.factor / answer.unit.factor)
    return [working if math.isclose(decades, round(decades)) else Converted(working, final), final]


def _in_symbols(
    finding: Finding,
    display: Display,
    steps: list[Step],
    start: list[Term],
    form: Expr | None,
    printed: Sequence[Expr],
) -> tuple[list[Step], list[Term]]:
    """An answer that holds a symbol. Such numbers as there are go in, and are multiplied out."""
    if form is None:
        return steps, [finding.case.forms().definitions.get(target(finding.find)) or target(finding.find)]
    numbers = finding.case.values
    valued = [symbol for symbol in symbols_of(form) if symbol in numbers]
    if len(start) > 1 or plain(form) not in printed:
        steps.append(chain(*start, form))
    if not valued:
        return steps, [form]
    shown = CaseValues(numbers, display).shown(form)
    results: list[Term] = []
    if all(
        s in display.typed and display.kind(s) in (kinds.ANGLE, kinds.NUMBER, kinds.COUNT) for s in valued
    ):
        simple = tidy(plain(form).xreplace({s: exact(display.typed[s]) for s in valued}))
        if not simple.atoms(sympy.Function) and size(simple) <= size(form):
            results.append(simple)
    scale, rest = sympy.factor_terms(plain(form)).as_independent(
        *(symbols_of(form) - set(valued)), as_Add=False
    )
    whole = bool(results) and all(
        n.is_Rational for n in results[0].atoms(sympy.Number, sympy.Pow) if n.is_number
    )
    if not symbols_of(rest) & set(valued) and not whole:
        unit = display.system.working_unit(display.kind(scale))
        factor = as_answer(compiled(scale)(numbers), unit, display.precision.answers)
        results.append(WithNumbers(Factors(_SCALE, rest), {_SCALE: factor}, {}))
    if results:
        steps.append(Line((start[0], shown)))
    return steps, results or [shown]
