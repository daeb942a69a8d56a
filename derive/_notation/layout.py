"""One walk over an expression, which gives its LaTeX with a hole where each number goes."""

import re
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction, TrigonometricFunction

from derive._notation.anatomy import decimal_tex, is_decimal, is_sum, signed, storeys, unwrapped
from derive._notation.angles import degrees_tex, reads_in_degrees
from derive._notation.nodes import Between, Factors, Over, Terms, is_literal, plain
from derive._notation.order import is_small_factor, term_key
from derive._notation.symbols import is_small, name_tex


class Place(Enum):
    """Where something stands, which decides whether it needs brackets."""

    ALONE = "alone"
    SIGNED = "after a plus or minus sign"
    FACTOR = "beside another factor"
    LEADING = "first, before a letter"
    BASE = "under an exponent"
    ARGUMENT = "after the name of a function"


class Hole(NamedTuple):
    symbol: Symbol
    place: Place
    in_degrees: bool
    in_script: bool


_MARK = "\0"
_FENCES = {
    sympy.Abs: ("|", "|"),
    sympy.ceiling: (r"\lceil ", r"\rceil "),
    sympy.floor: (r"\lfloor ", r"\rfloor "),
}
_NAMED = {"log": r"\ln", "Max": r"\max", "Min": r"\min", "sign": r"\operatorname{sgn}"} | {
    name: "\\" + name for name in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
}
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_ENDS_IN_WORD = re.compile(r"(?<![_{,])\\text\{\w+\}(_\w|_\{.*\})?$")
_ENDS_IN_BAR = re.compile(r"\\(overline|sqrt(\[3\])?)\{[^{}]*\}$")


def lay_out(expression: Expr, valued: frozenset[Symbol], angles: frozenset[Symbol]) -> tuple[str | Hole, ...]:
    """The LaTeX of `expression` with holes for the `valued` symbols, of which `angles` have degrees too."""
    symbols = expression.atoms(Symbol)
    writer = _Writer(valued | {s for s in symbols if is_literal(s)}, angles, Symbol("e") in symbols)
    pieces = writer.write(expression).split(_MARK)
    return tuple(writer.holes[int(piece)] if i % 2 else piece for i, piece in enumerate(pieces) if piece)


def fenced(inside: str, left: str = "(", right: str = ")") -> str:
    """In brackets that are as tall as they need be."""
    if r"\frac" in inside or r"\int" in inside or r"\left" in inside:
        return rf"\left{left}{inside}\right{right}"
    return f"{left}{inside}{right}"


def _script(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


def _is_function(factor: Expr) -> bool:
    """Whether it is written as a name and an argument, such as sin θ or cos² θ."""
    base = factor.base if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0 else factor
    return type(base).__name__ in _NAMED or isinstance(base, InverseTrigonometricFunction)


@dataclass(frozen=True)
class _Writer:
    valued: frozenset[Symbol]
    angles: frozenset[Symbol]
    e_is_taken: bool
    holes: list[Hole] = field(default_factory=list)
    in_script: bool = False
    in_degrees: bool = False
    in_fraction: bool = False

    def write(self, expression: Expr, place: Place = Place.ALONE) -> str:
        expression = unwrapped(expression)
        if expression.is_Symbol:
            return self._symbol(expression, place)
        text = self._bare(expression)
        return self._bracketed(text) if self._needs_brackets(expression, text, place) else text

    def _bracketed(self, inside: str) -> str:
        """Square brackets go round what starts or ends with round ones."""
        pieces = inside.split(_MARK)
        outer_holes = [pieces[i] for i, edge in ((1, pieces[0]), (-2, pieces[-1])) if not edge]
        doubled = any(self.holes[int(hole)].place is Place.FACTOR for hole in outer_holes)
        if doubled or inside.startswith("(") or inside.endswith(")"):
            return fenced(inside, "[", "]")
        return fenced(inside)

    def _needs_brackets(self, expression: Expr, text: str, place: Place) -> bool:
        if place is Place.ALONE:
            return False
        if is_sum(expression) or text.startswith("-"):
            return True
        if place is Place.SIGNED or expression.is_Integer:
            return False
        if place is Place.FACTOR and text.endswith(r"\circ") and expression is sympy.pi:
            return True
        if place is Place.ARGUMENT:
            return not re.fullmatch(r"[\d.]+(\^\\circ)?|\d*(\\[a-z]+|[A-Za-z])(_\w)?", text) and not (
                text.startswith(r"\frac") and self._is_one_fraction(expression)
            )
        if place is Place.BASE:
            return not (re.fullmatch(r"[\d.]+|\\pi|e", text) or type(expression) in _FENCES)
        return self.in_script and "/" in text and not (expression.is_Pow or expression.is_Function)

    def _is_one_fraction(self, expression: Expr) -> bool:
        """Whether what starts with a fraction has nothing after it."""
        if expression.is_Mul:
            return len(self._product_pieces(expression)) == 1
        return not isinstance(expression, Factors)

    def _symbol(self, symbol: Symbol, place: Place) -> str:
        if symbol in self.valued:
            self.holes.append(Hole(symbol, place, self.in_degrees and symbol in self.angles, self.in_script))
            return f"{_MARK}{len(self.holes) - 1}{_MARK}"
        text = name_tex(symbol.name)
        return f"({text})" if place is Place.BASE and (is_small(symbol.name) or "'" in text) else text

    def _bare(self, expression: Expr) -> str:
        if is_sum(expression):
            return self._sum(expression)
        negative, size = signed(expression)
        if negative:
            return "-" + self.write(size, Place.SIGNED)
        if self.in_degrees and (multiple := expression.as_coeff_Mul())[1] is sympy.pi:
            return degrees_tex(multiple[0])
        if expression.is_Rational or expression.is_Float:
            return self._number(expression)
        if isinstance(expression, Factors):
            return self._as_written(expression.args)
        if isinstance(expression, Over):
            return self._fraction([expression.args[0]], [expression.args[1]])
        if expression.is_Mul or (
            expression.is_Pow and expression.exp.is_Number and expression.exp.is_negative
        ):
            return self._product(expression)
        # Degrees reach through sums and products, and no further.
        return replace(self, in_degrees=False)._operation(expression)

    def _number(self, number: Expr) -> str:
        if number.is_Integer:
            return str(number.p)
        if is_decimal(number):
            return decimal_tex(number)
        return f"{number.p}/{number.q}" if self.in_script else rf"\frac{{{number.p}}}{{{number.q}}}"

    def _sum(self, total: Expr) -> str:
        terms = total.args if isinstance(total, Terms) else sorted(total.args, key=term_key)
        text = ""
        for term in terms:
            negative, size = signed(term)
            if text:
                text += (" - " if negative else " + ") + self.write(size, Place.SIGNED)
            else:
                text = self.write(term, Place.SIGNED if is_sum(term) else Place.ALONE)
        return text

    def _product(self, product: Expr) -> str:
        pieces = self._product_pieces(product)
        text = pieces[0]
        for piece in pieces[1:]:
            if piece.startswith(r"\frac"):
                # With numbers in them, two fractions side by side could be read as a mixed number.
                text += r" \cdot " if _MARK in piece and text.endswith("}") else r"\,"
            elif piece.startswith(r"\text"):
                text += r" \cdot "
            elif not piece.startswith(("\\", "(", "[", _MARK)):
                text += r"\," if piece.startswith("d") else " "
            elif piece.startswith(r"\delta "):
                text += r"\,"
            text += piece
        return text

    def _product_pieces(self, product: Expr) -> list[str]:
        """One fraction or one row; or a coefficient, a ratio of sums or differentials set apart from it."""
        coefficient, above, below = storeys(product)
        if coefficient.is_Integer or (is_decimal(coefficient) and sympy.pi not in above):
            top, bottom = ([] if coefficient == 1 else [coefficient]), []
        else:
            top, bottom = (
                ([] if coefficient.p == 1 else [sympy.Integer(coefficient.p)]),
                [sympy.Integer(coefficient.q)],
            )
        if not bottom and not below:
            return [self._row(top + above)]
        if self.in_script:
            return [self._fraction(top + above, bottom + below)]
        small = [f for f in above if is_small_factor(f) or isinstance(f, sympy.Integral)]
        if not small or small == above or any(map(is_small_factor, below)):
            return self._fractions(top, bottom, above, below)
        return [*self._fractions(top, bottom, above[: -len(small)], below), self._row(above[-len(small) :])]

    def _fractions(
        self, top: list[Expr], bottom: list[Expr], above: list[Expr], below: list[Expr]
    ) -> list[str]:
        if not below and len(above) > 1 and not (len(above) == 2 and sympy.pi in above):
            return [self._fraction(top, bottom), self._row(above)]
        if len(above) == 1 and isinstance(above[0], sympy.log) and sympy.fraction(above[0].args[0])[1] != 1:
            return [self._fraction(top, bottom + below), self._row(above)]
        sums_above, sums_below = ([f for f in factors if is_sum(f)] for factors in (above, below))
        if len(sums_above) != 1 or len(sums_below) != 1 or len(above) == 1:
            return [self._fraction(top + above, bottom + below)]
        above, below = ([f for f in factors if not is_sum(f)] for factors in (above, below))
        ratio = self._fraction(sums_above, sums_below)
        if not bottom:
            return [
                self._fraction(top + above, below) if below else self._row(top + above, alone=False),
                ratio,
            ]
        rest = self._fraction(above, below) if below else self._row(above, alone=False)
        return [self._fraction(top, bottom), rest, ratio]

    def _fraction(self, above: list[Expr], below: list[Expr]) -> str:
        if not self.in_script:
            inner = replace(self, in_fraction=True)
            return rf"\frac{{{inner._row(above)}}}{{{inner._row(below)}}}"
        top = self._row(above, alone=len(above) != 1 or not (is_sum(above[0]) or isinstance(above[0], Over)))
        if above and self._ends_open(above[-1]):
            top = f"({top})"
        if len(below) == 1 and (below[0].is_Atom or below[0].is_Pow or below[0].is_Function):
            return f"{top}/{self.write(below[0], Place.BASE if below[0].is_Atom else Place.ALONE)}"
        return f"{top}/({self._row(below)})"

    def _ends_open(self, factor: Expr) -> bool:
        """Whether what is written after it could be taken into its last function's argument."""
        if isinstance(factor, Factors):
            return self._ends_open(factor.args[-1])
        if factor.is_Mul:
            return any(map(self._ends_open, factor.args))
        return _is_function(factor) and not self.write(factor).endswith((")", "]"))

    def _as_written(self, factors: tuple[Expr, ...]) -> str:
        return self._row([unwrapped(factor) for factor in factors])

    def _row(self, factors: list[Expr], alone: bool = True) -> str:
        """Factors side by side."""
        if len(factors) < 2 and alone:
            return self.write(factors[0]) if factors else "1"
        text = ""
        for index, factor in enumerate(factors):
            leads = alone and not index and factor in self.valued and self._is_letter(factors[1])
            piece = self.write(factor, Place.LEADING if leads else Place.FACTOR)
            if not is_sum(factor) and not signed(factor)[0]:
                following = factors[index + 1] if index + 1 < len(factors) else None
                if self._stands_apart(factor, piece, factors[index - 1] if index else None, following):
                    piece = self._bracketed(self.write(factor))
            text += _gap(text, piece, factor) + piece
        return text

    def _is_letter(self, factor: Expr) -> bool:
        return bool(factor.is_Symbol and factor not in self.valued)

    def _stands_apart(self, factor: Expr, piece: str, before: Expr | None, after: Expr | None) -> bool:
        """Whether a factor would run into its neighbours without brackets."""
        if (
            after is not None
            and self._ends_open(factor)
            and not (_is_function(after) or is_small_factor(after))
        ):
            return True
        if after is not None and isinstance(factor, sympy.Integral):
            return True
        if before is None:
            return False
        if piece.startswith(r"\frac"):
            reads_as_mixed_number = before.is_Integer or (before.is_Number and factor.is_Number)
            return bool(reads_as_mixed_number or not self._is_one_fraction(factor))
        return bool(piece[0].isdigit() or factor.is_Mul or isinstance(factor, Factors))

    def _operation(self, expression: Expr) -> str:
        if expression.is_Pow:
            return self._power(*expression.args)
        if isinstance(expression, sympy.exp) or expression is sympy.E:
            exponent = expression.args[0] if expression.args else sympy.S.One
            if self.e_is_taken:
                return r"\exp" + fenced(self.write(exponent))
            return "e" + self._raised(exponent) if expression.args else "e"
        if type(expression) in _FENCES:
            return fenced(self.write(expression.args[0]), *_FENCES[type(expression)])
        if isinstance(expression, sympy.Integral):
            return self._integral(expression)
        if isinstance(expression, sympy.Derivative):
            return self._derivative(expression)
        if isinstance(expression, Between):
            antiderivative, variable, lower, upper = expression.args
            inside = replace(self, valued=self.valued - {variable}).write(antiderivative)
            return rf"\left[{inside}\right]{self._limits(lower, upper)}"
        if expression.is_Function or isinstance(expression, sympy.Max | sympy.Min):
            return self._function(expression)
        return str(sympy.latex(expression))

    def _raised(self, exponent: Expr) -> str:
        return "^" + _script(replace(self, in_script=True).write(exponent))

    def _power(self, base: Expr, exponent: Expr) -> str:
        if exponent.is_Rational and exponent.p == 1 and exponent.q in (2, 3):
            return rf"\sqrt{'[3]' if exponent.q == 3 else ''}{{{self.write(base)}}}"
        if isinstance(base, TrigonometricFunction) and exponent.is_Integer and exponent > 0:
            return self._function(base, self._raised(exponent))
        return self.write(base, Place.BASE) + self._raised(exponent)

    def _function(self, call: Expr, power: str = "") -> str:
        name = type(call).__name__
        if isinstance(call, AppliedUndef):
            head = name_tex(name)
        elif name.startswith("a") and name[1:] in _NAMED:
            head = _NAMED[name[1:]] + "^{-1}"
        else:
            head = _NAMED.get(name, rf"\operatorname{{{name}}}") + power
        if len(call.args) > 1 or isinstance(call, AppliedUndef):
            return head + fenced(", ".join(map(self.write, call.args)))
        in_degrees = isinstance(call, TrigonometricFunction) and self._takes_degrees(plain(call.args[0]))
        # Inside a fraction, half an angle is written along the line, as it is in an exponent.
        halved = self.in_fraction and in_degrees and len(sympy.Mul.make_args(call.args[0])) == 2
        writer = replace(self, in_degrees=in_degrees, in_script=self.in_script or halved)
        text = writer.write(call.args[0], Place.ARGUMENT)
        return head + ("" if text.startswith(("\\", "(", "[")) else " ") + text

    def _takes_degrees(self, angle: Expr) -> bool:
        # cos(πr/2R) keeps its π until there are numbers to key in.
        scaled = any(term.has(sympy.pi) and term.free_symbols for term in sympy.Add.make_args(angle))
        in_symbols = self.valued.isdisjoint(angle.free_symbols)
        return not (scaled and in_symbols) and reads_in_degrees(angle, self.valued, self.angles)

    def _limits(self, lower: Expr, upper: Expr) -> str:
        small = replace(self, in_script=True)
        return f"_{{{small.write(lower)}}}^{{{small.write(upper)}}}"

    def _integral(self, integral: Expr) -> str:
        inner = replace(self, valued=self.valued - set(integral.variables))
        signs = "".join(
            r"\int" + (self._limits(*ends) if len(ends) == 2 else "") for _, *ends in integral.limits[::-1]
        )
        steps = r"\,".join("d" + inner.write(variable) for variable in integral.variables)
        integrand = integral.function
        if integrand == 1:
            return f"{signs} {steps}"
        coefficient, above, below = storeys(integrand)
        if coefficient == 1 and below and not above:
            return rf"{signs} \frac{{{steps}}}{{{inner._row(below)}}}"
        return rf"{signs} {inner.write(integrand, Place.SIGNED)}\,{steps}"

    def _derivative(self, derivative: Expr) -> str:
        operand, order = derivative.expr, derivative.derivative_count
        several = len(derivative.variable_count) > 1 or (
            isinstance(operand, AppliedUndef) and len(operand.args) > 1
        )
        d = r"\partial " if several else "d"
        top = d if order == 1 else f"{d}^{_script(str(order))}"
        bottom = r"\,".join(
            d + name_tex(variable.name) + ("" if count == 1 else f"^{_script(str(count))}")
            for variable, count in derivative.variable_count
        )
        if operand.is_Symbol or isinstance(operand, AppliedUndef):
            return rf"\frac{{{top}{name_tex(operand.name)}}}{{{bottom}}}"
        inner = replace(self, valued=self.valued - set(derivative.variables))
        return rf"\frac{{{top}}}{{{bottom}}}" + fenced(inner.write(operand))


def _gap(before: str, piece: str, factor: Expr) -> str:
    """The space between two factors."""
    if not before:
        return ""
    if piece.startswith(r"\frac") and before.endswith("}") and r"\frac" in before:
        return r" \cdot " if _MARK in piece else r"\,"
    if (_ENDS_IN_WORD.search(before) or piece.startswith(r"\text")) and not is_small_factor(factor):
        return r" \cdot "
    barred = _ENDS_IN_BAR.search(before) or piece.startswith(r"\overline")
    if is_small_factor(factor) or (barred and not _is_function(factor)):
        return r"\,"
    runs_on = _ENDS_IN_COMMAND.search(before) or re.search(r"[_^]\w$|\}$", before)
    return " " if runs_on and piece[0].isalpha() else ""
