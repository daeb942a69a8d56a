"""The end of a part: each answer's closed form, its change of unit, and its box."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import size, tidy
from derive._algebra.numeric import compiled, symbols_of
from derive._notation.nodes import Factors, plain
from derive._notation.order import factor_key
from derive._notation.printer import tex
from derive._notation.prose import quantity_tex
from derive._solve.evaluation import Case
from derive._solve.findings import Finding
from derive._solve.handing import handed_over
from derive._solve.model import exact, target
from derive._solve.values import CaseValues, Display
from derive._steps import Boxed, Converted, Step, Term, Text, WithNumbers, chain
from derive._units import kinds
from derive._units.quantity import Quantity, as_answer

Printed = Mapping[Symbol, Sequence[Expr]]  # the forms that the working has shown already

_LONGEST_TO_READ = 30
_DEEPEST_TO_READ = 2
_SCALE = sympy.Dummy("C")


def boxes(findings: Sequence[Finding], display: Display, printed: Printed) -> Iterator[Step]:
    by_case: dict[int, list[Finding]] = {}
    for finding in findings:
        by_case.setdefault(id(finding.case), []).append(finding)
    if len(by_case) > 1 and all(f.value is not None or f.words for f in findings):
        yield from (_row(row, display) for row in by_case.values())
        return
    said = set()
    for finding in findings:
        name = Symbol(finding.find.name)
        if finding.limit is not None:
            yield from (*finding.limit.steps, Boxed(chain(name, finding.limit.value)))
        elif finding.value is not None or not finding.words:
            steps, result = leading_up(finding, display, printed)
            yield from (*steps, Boxed(chain(name, *result), finding.words))
        elif (finding.words, id(finding.case)) not in said:
            said.add((finding.words, id(finding.case)))
            yield Boxed(None, finding.words[0].upper() + finding.words[1:])


def _row(findings: Sequence[Finding], display: Display) -> Boxed:
    """All that belongs to one root stands together."""
    line, words = None, []
    for finding in findings:
        name, quantity = Symbol(finding.find.name), handed_over(finding, display)
        if quantity is not None and line is None:
            line = chain(name, quantity)
        elif quantity is not None:
            words.append(f"${tex(name)} = {quantity_tex(quantity)}$")
        words += [finding.words] * bool(finding.words)
    return Boxed(line, ", ".join(words))


def leading_up(finding: Finding, display: Display, printed: Printed) -> tuple[list[Step], list[Term]]:
    """The steps before an answer's box, and the terms that stand for it there."""
    name, symbol = Symbol(finding.find.name), target(finding.find)
    start: list[Term] = [name] if name == symbol else [name, -symbol if finding.turned else symbol]
    steps: list[Step] = []
    form = _page_form(finding)
    is_new = form is not None and plain(form) not in printed.get(symbol, ())
    if finding.proved:
        derived = [form] * (is_new and form != finding.find.form)
        steps += [Text("This is the form that was to be shown:"), chain(*start, *derived, finding.find.form)]
        form, start, is_new = finding.find.form, [name], False
    elif finding.find.form is not None:
        steps.append(Text("The target form could not be proved equal to this result, so it is not printed."))
    quantity = handed_over(finding, display)
    if quantity is None:
        if form is None:
            return steps, [finding.case.forms().definitions.get(symbol) or symbol]
        steps += [chain(*start, form)] * (is_new or len(start) > 1)
        shown, results = _partly_in_numbers(form, finding.case, display)
        return [*steps, *[chain(name, shown)] * bool(results)], results or [shown]
    if is_new and not finding.turned and _is_readable(form):
        steps.append(Text("In terms of the givens,"))
        start.append(form)
    conversion = _conversion(quantity, symbol, display)
    if len(start) > 1 or len(conversion) > 1:
        sized: list[Term] = [sympy.Abs(name, evaluate=False)] if finding.turned and name == symbol else start
        steps.append(chain(*sized, *conversion))
    is_fraction = form is not None and form.is_Rational and not form.is_Integer
    return steps, [form, quantity] if is_fraction else [quantity]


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
    return not form.is_Atom and size(form) <= _LONGEST_TO_READ and _depth(form) <= _DEEPEST_TO_READ


def _depth(node: Expr) -> int:
    """Of fractions and roots within one another."""
    nests = node.is_Pow and (node.exp.is_negative or not node.exp.is_Integer)
    return bool(nests) + max(map(_depth, node.args), default=0)


def _conversion(answer: Quantity, symbol: Symbol, display: Display) -> list[Term]:
    """From the working unit to the answer's, with the factor shown unless it is a power of ten."""
    working = display.rounded(answer.si, display.system.working_unit(display.kind(symbol)))
    final = display.rounded(answer.si, answer.unit)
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
