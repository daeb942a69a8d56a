"""What each symbol measures, inferred from the givens, the slots and the equations."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import sympy
from sympy import Add, Expr, Symbol
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from derive._algebra.isolate import TRIGONOMETRIC
from derive._algebra.numeric import in_order, symbols_of
from derive._elements.slots import Filled
from derive._elements.statements import Equation, Variable
from derive._errors import InputError, located
from derive._notation.nodes import AsWritten, Factors, Over, Terms, plain
from derive._problem.problem import a_kind
from derive._solve.habits import refuse_conversions, refuse_lead_per_radian
from derive._solve.model import Model, is_friction, target, written_formulas
from derive._units import kinds
from derive._units.kinds import Dimension, Kind

# Exponents of the base dimensions, and of symbols whose dimension is still open.
Form = dict[str | Symbol, Fraction]

_INVERSES = (sympy.asin, sympy.acos, sympy.atan, sympy.acot, sympy.atan2)
_OF_PURE_NUMBERS = (*TRIGONOMETRIC, *_INVERSES, HyperbolicFunction, sympy.exp, sympy.ceiling, sympy.floor)
_ANGLES = ("alpha", "beta", "theta", "phi")
_SAME_AS_ARGUMENTS = (Add, Terms, sympy.Abs, sympy.Min, sympy.Max)


class Dimensions:
    def __init__(self, stated: Mapping[Symbol, Kind]) -> None:
        self.stated = dict(stated)
        self.kinds = dict(stated)
        self._inferred: dict[Expr, Kind | None] = {}
        self.bound: dict[Symbol, Form] = {symbol: _form(kind) for symbol, kind in stated.items()}

    def learn(self, models: Sequence[Model]) -> None:
        """Refuses whatever does not agree, naming the place that the user can mend."""
        for filled in dict.fromkeys(filled for model in models for filled in model.part.slots):
            self._fill(filled)
        for model in models:
            for variable in model.all(Variable):
                if variable.kind is not None:
                    with located(place=model.places[variable]):
                        self._expect(variable.symbol, variable.kind)
            for equation in model.all(Equation):
                with located(place=model.places[equation]):
                    self._same(equation.left, equation.right)
                    if equation in model.part.equations:
                        self._logs_and_powers(equation.left - equation.right)
            for symbol, ends in model.within.items():
                with located(place=f"unknown.{symbol}"):
                    for end in ends:
                        self._same(symbol, end)
            self._name_answers(model)
            self._find_angles(model)
        for symbol in list(self.bound):
            if symbol not in self.kinds and (kind := self._infer(symbol)):
                self.kinds[symbol] = kind
        for model in models:
            for formula, place in written_formulas(model.part):
                with located(place=place):
                    refuse_conversions(formula, self.kinds)
            for equation, place in model.part.equations.items():
                with located(place=place):
                    refuse_lead_per_radian(equation.left - equation.right, model.part.slots, self.kinds)

    def kind_of(self, expression: Expr) -> Kind | None:
        if kind := self.kinds.get(expression):
            return kind
        if expression not in self._inferred:
            self._inferred[expression] = self._infer(expression)
        return self._inferred[expression]

    def _infer(self, expression: Expr) -> Kind | None:
        form = self._of(expression)
        if isinstance(expression, sympy.ceiling | sympy.floor):
            return kinds.COUNT
        if any(isinstance(key, Symbol) for key in form):
            return None
        if not form and any(map(self._is_angle, Add.make_args(plain(expression)))):
            return kinds.ANGLE
        return _kind(form)

    def _fill(self, filled: Filled) -> None:
        expression, kind = filled.expression, filled.slot.kind
        stated = self.stated.get(expression)
        if kind is None or stated is None:
            with located(place=filled.place):
                self._of(expression) if kind is None else self._expect(expression, kind)
        elif stated.dimension != kind.dimension or (stated is kinds.ANGLE) != (kind is kinds.ANGLE):
            found = "has no unit" if stated is kinds.NUMBER else f"is {a_kind(stated)}"
            cure = 'Write its unit, as in "30 deg".' if kind is kinds.ANGLE else "Check its unit."
            fault = f"{expression} {found}, but {filled.place} needs {a_kind(kind)}"
            raise InputError(fault, cure, place=f"given.{expression}")
        else:
            self.kinds[expression] = kind

    def _expect(self, expression: Expr, kind: Kind) -> None:
        if expression != 0 and not self._equate(found := self._of(expression), _form(kind)):
            fault = f"{_text(expression)} is {a_kind(_kind(found))}, but {a_kind(kind)} is needed"
            raise InputError(fault, "Check the formula and the units of its givens.")
        if expression.is_Symbol:
            self.kinds.setdefault(expression, kind)

    def _same(self, one: Expr, other: Expr) -> None:
        first, second = self._of(one), self._of(other)
        if one != 0 and other != 0 and not self._equate(first, second):
            fault = f"{_text(one)} is {a_kind(_kind(first))}, but {_text(other)} is {a_kind(_kind(second))}"
            raise InputError(fault, "Check the formula and the units of its givens.")

    def _logs_and_powers(self, formula: Expr) -> None:
        """x^n and a lone logarithm take a pure number; ln T_2 - ln T_1 takes two of a kind."""
        for power in formula.atoms(sympy.Pow):
            if not power.exp.is_Rational:
                self._expect_number(power.base)
        arguments = sorted((f.args[0] for f in formula.atoms(sympy.log) if symbols_of(f)), key=str)
        if len(arguments) == 1:
            self._expect_number(arguments[0])
        elif len(arguments) == 2:
            self._same(*arguments)

    def _name_answers(self, model: Model) -> None:
        for find in model.part.wanted:
            with located(place=find.place):
                self._same(Symbol(find.name), target(find))
                if find.unit is not None:
                    known = self.kinds.get(target(find), find.unit.kind)
                    if (known is kinds.ANGLE) != (find.unit.kind is kinds.ANGLE):
                        fault = f"{target(find)} is {a_kind(known)}, so it has no value in {find.unit.text}"
                        raise InputError(fault, "Choose another unit.")
                    self._expect(target(find), find.unit.kind)
                if find.form is not None:
                    self._same(target(find), find.form)

    def _of(self, node: Expr) -> Form:
        if node.is_Symbol:
            return self._resolved({node: Fraction(1)})
        if node.is_Atom:
            return {}
        if isinstance(node, _SAME_AS_ARGUMENTS):
            terms = [term for term in node.args if term != 0] or [sympy.S.One]
            for term in terms[1:]:
                self._same(terms[0], term)
            return self._of(terms[0])
        if isinstance(node, sympy.Mul | Factors | Over):
            powers = (1, -1) if isinstance(node, Over) else [1] * len(node.args)
            return self._resolved(_sum(*zip(map(self._of, node.args), powers, strict=True)))
        if node.is_Pow and node.exp.is_Rational:
            return _sum((self._of(node.base), Fraction(node.exp.p, node.exp.q)))
        if node.is_Pow:
            self._expect_number(node.exp)
        if isinstance(node, sympy.Integral):
            return self._of_integral(node)
        if isinstance(node, sympy.atan2):
            self._same(*node.args)
            return {}
        if isinstance(node, _OF_PURE_NUMBERS):
            self._expect_number(node.args[0])
        elif isinstance(node, AsWritten):
            return self._of(plain(node))
        elif not isinstance(node, sympy.log | sympy.sign) and not (node.is_Pow and not self._of(node.base)):
            return {sympy.Dummy(): Fraction(1)}
        return {}

    def _expect_number(self, argument: Expr) -> None:
        if not self._equate(found := self._of(argument), {}):
            fault = (
                f"{_text(argument)} is {a_kind(_kind(found))}, but a function needs a pure number or an angle"
            )
            raise InputError(fault, "Divide it by a quantity of the same kind.")

    def _of_integral(self, node: Expr) -> Form:
        local = {variable: sympy.Dummy() for variable, *_ in node.limits}
        for variable, *ends in node.limits:
            for end in ends:
                self._same(local[variable], end.xreplace(local))
        return self._of(Factors(node.function.xreplace(local), *local.values()))

    def _resolved(self, form: Form) -> Form:
        while open_symbols := [key for key in form if key in self.bound]:
            parts = [(self.bound[key], form[key]) for key in open_symbols]
            form = _sum(({k: v for k, v in form.items() if k not in self.bound}, 1), *parts)
        return form

    def _equate(self, one: Form, other: Form) -> bool:
        difference = self._resolved(_sum((one, 1), (other, -1)))
        symbol = next((key for key in difference if isinstance(key, Symbol)), None)
        if symbol is None:
            return not difference
        power = difference.pop(symbol)
        self.bound[symbol] = _sum((difference, -1 / power))
        return True

    def _is_angle(self, term: Expr) -> bool:
        core = term.as_coeff_Mul()[1]
        return core == sympy.pi or isinstance(core, _INVERSES) or self.kinds.get(core) is kinds.ANGLE

    def _find_angles(self, model: Model) -> None:
        """An angle has no dimension, so it shows only by the company that it keeps."""
        written = list(written_formulas(model.part))
        sums = [(f.expression, f.place, True) for f in model.part.slots if f.slot.kind is kinds.ANGLE]
        sums += [
            (f.args[0], place, True) for formula, place in written for f in formula.atoms(*TRIGONOMETRIC)
        ]
        sums += [(wrap, place, True) for e, place in model.part.equations.items() for wrap in _wraps(e)]
        sums += [(end - s, f"unknown.{s}", False) for s, ends in model.within.items() for end in ends]
        sums += [
            (equation.left - equation.right, place, False) for equation, place in model.part.equations.items()
        ]
        for total, place, is_angle in sums * 2:
            terms = Add.make_args(total)
            if is_angle or any(map(self._is_angle, terms)):
                with located(place=place):
                    for term in terms:
                        self._take_as_angle(term)
        self._angles_by_name(written)
        for find in model.part.wanted:
            if kind := self.kinds.get(target(find)) or self._infer(find.value):
                self.kinds.setdefault(Symbol(find.name), kind)

    def _angles_by_name(self, written: Sequence[tuple[Expr, str]]) -> None:
        """Nothing but its name shows that the θ of s = rθ is one."""
        for formula, place in written:
            for symbol in in_order(symbols_of(formula)):
                is_open = symbol not in self.kinds and symbol.name.startswith(_ANGLES)
                if (is_open or symbol.name.startswith("theta")) and not self._of(symbol):
                    with located(place=place):
                        self._take_as_angle(symbol)

    def _take_as_angle(self, term: Expr) -> None:
        core = term.as_coeff_Mul()[1]
        if term.is_Rational and term != 0:
            number = f"{abs(float(term)):g}"
            raise InputError(f"the angle {number} has no unit", f"Write {number} deg or {number} rad.")
        if core.is_Symbol and self.stated.get(core) is kinds.NUMBER:
            fault = f"{core} is used as an angle, but has no unit"
            raise InputError(fault, 'Write its unit, as in "30 deg" or "0.5 rad".', place=f"given.{core}")
        if core.is_Symbol and self._equate(self._of(core), {}):
            self.kinds.setdefault(core, kinds.ANGLE)


def _wraps(equation: Equation) -> list[Symbol]:
    """The β of a belt law that is written out by hand."""
    zero = equation.left - equation.right
    products = [symbols_of(p) for p in zero.atoms(sympy.Mul)] if zero.has(sympy.exp, sympy.log) else []
    beside_mu = {symbol for symbols in products if any(map(is_friction, symbols)) for symbol in symbols}
    return [symbol for symbol in in_order(beside_mu) if symbol.name.startswith(_ANGLES)]


def _form(kind: Kind) -> Form:
    powers = zip(Dimension._fields, kind.dimension, strict=True)
    return {name: Fraction(power) for name, power in powers if power}


def _kind(form: Form) -> Kind:
    powers = (form.get(name, Fraction(0)) for name in Dimension._fields)
    return kinds.usual_kind(Dimension(*(int(p) if p.denominator == 1 else p for p in powers)))


def _sum(*scaled: tuple[Form, Fraction | int]) -> Form:
    total: Form = {}
    for form, scale in scaled:
        for key, power in form.items():
            total[key] = total.get(key, Fraction(0)) + power * scale
    return {key: power for key, power in total.items() if power}


def _text(expression: Expr) -> str:
    text = str(plain(expression)).replace("**", "^")
    return text if len(text) < 60 else f"the term in {', '.join(map(str, in_order(symbols_of(expression))))}"
