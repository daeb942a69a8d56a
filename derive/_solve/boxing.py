"""The end of a part: each answer's closed form, its change of unit, and its box."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import sympy
from sympy import Expr, Symbol
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from derive._algebra.forms import size, tidy
from derive._algebra.numeric import compiled, symbols_of
from derive._notation.nodes import Factors, is_literal, plain
from derive._notation.order import factor_key
from derive._notation.printer import tex
from derive._notation.prose import quantity_tex
from derive._solve.cases import Case
from derive._solve.findings import Finding
from derive._solve.handing import handed_over
from derive._solve.model import exact, target
from derive._solve.stating import Sheet
from derive._solve.values import CaseValues, Display
from derive._steps import Boxed, Converted, Term, Text, WithNumbers, chain
from derive._units import kinds
from derive._units.quantity import Quantity, as_answer

Printed = Mapping[Symbol, Sequence[Expr]]  # the forms that the working has shown already

_IN_GIVENS = Text("In terms of the givens,")
_LONGEST_TO_READ = 22
_DEEPEST_TO_READ = 2
_SCALE = sympy.Dummy("C")


def box_answers(findings: Sequence[Finding], display: Display, printed: Printed, sheet: Sheet) -> None:
    """The last lines of working for all the answers, and then their boxes together."""
    by_case: dict[int, list[Finding]] = {}
    for finding in findings:
        by_case.setdefault(id(finding.case), []).append(finding)
    if len(by_case) > 1 and all(f.value is not None or f.words for f in findings):
        sheet.box([_row(row, display) for row in by_case.values()])
        return
    boxes: list[Boxed] = []
    for finding in findings:
        name = finding.find.symbol
        if finding.limit is not None:
            sheet.box(boxes)
            sheet.add(*finding.limit.steps)
            boxes = [Boxed(chain(name, finding.limit.value))]
        elif finding.value is not None or not finding.words:
            boxes.append(Boxed(chain(name, *lead_up(finding, display, printed, sheet)), finding.words))
        elif (verdict := Boxed(None, finding.words[0].upper() + finding.words[1:])) not in boxes:
            boxes.append(verdict)
    sheet.box(boxes)


def _row(findings: Sequence[Finding], display: Display) -> Boxed:
    """All that belongs to one root stands together."""
    line, words = None, []
    for finding in findings:
        name, quantity = finding.find.symbol, handed_over(finding, display)
        if quantity is not None and line is None:
            line = chain(name, quantity)
        elif quantity is not None:
            words.append(f"${tex(name)} = {quantity_tex(quantity)}$")
        words += [finding.words] * bool(finding.words)
    return Boxed(line, ", ".join(words))


def lead_up(finding: Finding, display: Display, printed: Printed, sheet: Sheet) -> list[Term]:
    """Write the steps before an answer's box, and give the terms that stand for it there."""
    name, symbol = finding.find.symbol, target(finding.find)
    start: list[Term] = [name] if name == symbol else [name, -symbol if finding.turned else symbol]
    form, earlier = _page_form(finding), printed.get(symbol, ())
    is_new = form is not None and plain(form) not in earlier
    if finding.proved:
        derived = [form] * (is_new and form != finding.find.form)
        sheet.add(Text("This is the form that was to be shown:"), chain(*start, *derived, finding.find.form))
        form, start, is_new = finding.find.form, [name], False
    elif finding.find.form is not None:
        sheet.add(Text("The target form could not be proved equal to this result, so it is not printed."))
    quantity = handed_over(finding, display)
    if quantity is None:
        if form is None:
            return [finding.case.forms().definitions.get(symbol) or symbol]
        if is_new or len(start) > 1:
            sheet.carry_on(start, [form])
        shown, results = _partly_in_numbers(form, finding.case, display)
        if results:
            sheet.carry_on([name], [shown])
        return results or [shown]
    conversion = _conversion(quantity, symbol, display)
    # A form in the same symbols as a line above only rearranges it.
    adds = is_new and all(symbols_of(form) != symbols_of(other) for other in earlier)
    if finding.turned:
        sheet.add(chain(*([sympy.Abs(name, evaluate=False)] if name == symbol else start), *conversion))
    elif adds and _is_readable(form):
        sheet.under(_IN_GIVENS, chain(*start, form, *conversion))
    elif len(start) > 1 or len(conversion) > 1:
        sheet.carry_on(start, conversion)
    is_fraction = form is not None and form.is_Rational and not form.is_Integer
    return [form, quantity] if is_fraction else [quantity]


def _page_form(finding: Finding) -> Expr | None:
    """Long lengths and earlier answers keep their symbols, where the page has their numbers."""
    case, symbol, form = finding.case, target(finding.find), finding.formula
    if form is None or form.is_number or finding.turned:
        return form
    definitions = case.forms().definitions
    stated = definitions.get(symbol)
    if stated is not None and not any(s in definitions for s in symbols_of(stated)):
        return stated
    if finding.value is None:
        return form
    zeros = {s: value for s, value in case.plan.model.own_values.items() if value == 0}
    return case.plan.forms(case.chosen, zeros, keep=symbol not in case.plan.model.kept).of(symbol)


@lru_cache(maxsize=1024)
def _is_readable(form: Expr) -> bool:
    if form.is_Atom or size(form) > _LONGEST_TO_READ or _depth(form) > _DEEPEST_TO_READ:
        return False
    return not any(map(_is_opaque, sympy.preorder_traversal(plain(form))))


def _is_opaque(node: Expr) -> bool:
    """A power such as 3/2, or a function of an inverse sine, shows a reader nothing."""
    if node.is_Symbol:
        return is_literal(node) and " " not in node.name  # a bare number among the symbols
    if node.is_Pow:
        return bool(node.exp.is_Rational and node.exp.q > 1 and abs(node.exp.p) > 1)
    return bool(node.is_Function and any(arg.has(InverseTrigonometricFunction) for arg in node.args))


def _depth(node: Expr) -> int:
    """Of fractions and roots within one another."""
    nests = node.is_Pow and (node.exp.is_negative or not node.exp.is_Integer)
    return bool(nests) + max(map(_depth, node.args), default=0)


def _conversion(answer: Quantity, symbol: Symbol, display: Display) -> list[Term]:
    """From the working unit to the answer's, with the factor shown unless it is a power of ten."""
    working = display.rounded(answer.si, display.system.working_unit(display.kind(symbol)))
    final = display.rounded(answer.si, answer.unit)
    if Quantity(final.rounded, answer.unit, answer.figures).rounded != answer.rounded:
        final = display.rounded(answer.si, answer.unit, extra=2)  # 95.150 would not seem to give 95.1
    if answer.unit.text == "deg" or math.isclose(working.unit.factor, answer.unit.factor):
        return [final]
    return [converted(working, final), final]


def converted(quantity: Quantity, into: Quantity) -> Term:
    decades = math.log10(quantity.unit.factor / into.unit.factor)
    return quantity if math.isclose(decades, round(decades)) else Converted(quantity, into)


def _partly_in_numbers(form: Expr, case: Case, display: Display) -> tuple[Term, list[Term]]:
    """A form that holds a symbol, with such numbers as there are; and, if they can be, multiplied out."""
    valued = {symbol for symbol in symbols_of(form) if symbol in case.values}
    if not valued and not form.has(sympy.Integral):
        return form, []
    results: list[Term] = []
    if valued and all(
        s in display.typed and display.kind(s).dimension == kinds.NUMBER.dimension for s in valued
    ):
        simple = tidy(plain(form).xreplace({s: exact(display.typed[s]) for s in valued}))
        if not simple.atoms(sympy.Function) and size(simple) <= size(form):
            results.append(simple)
    factors = sympy.Mul.make_args(sympy.factor_terms(plain(form)))
    scale = sympy.Mul(*(factor for factor in factors if symbols_of(factor) <= valued))
    rest = sympy.Mul(*(factor for factor in factors if not symbols_of(factor) <= valued))
    is_plain = bool(results) and simple.as_independent(*symbols_of(simple), as_Add=False)[0].is_Rational
    if not symbols_of(rest) & valued and not is_plain:
        unit = display.system.working_unit(display.kind(scale))
        factor = as_answer(compiled(scale)(case.values), unit, display.precision.answers)
        results.append(
            WithNumbers(
                Factors(_SCALE, *sorted(sympy.Mul.make_args(rest), key=factor_key)), {_SCALE: factor}, {}
            )
        )
    return CaseValues(case.values, display).shown(form), results
