"""Whether an equilibrium is stable, from the derivatives of the potential energy."""

from contextlib import suppress
from functools import lru_cache
from itertools import combinations, combinations_with_replacement
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import compiled, symbols_of
from derive._budget import OutOfTime, time_limit
from derive._elements.statements import Decided, Values
from derive._laws.plane import ZERO
from derive._laws.virtual import determinant_of
from derive._laws.virtual_steps import maths
from derive._steps import Line, Step, Text, chain

if TYPE_CHECKING:
    from derive._elements.linkage.energy import Energy

_ORDINALS = dict(enumerate(("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"), 2))
_NEGLIGIBLE = 1e-8
_SECONDS = 10.0

Verdict = tuple[list[Step], str]


class Stability:
    def __init__(self, energy: "Energy") -> None:
        self.energy, self.mechanism, self.coordinates = energy, energy.mechanism, energy.coordinates
        self.name = maths(energy.symbol)

    def decide(self, values: Values) -> Decided:
        if not all(values.has(entry) for row in self.energy.hessian for entry in row):
            steps, verdict = self._in_general()
        elif any(_sign(slope, values) for slope in self.energy.slopes):
            steps, verdict = [Text(f"{self.name} is not stationary here.")], "not in equilibrium"
        else:
            steps, verdict = self._one(values) if len(self.coordinates) == 1 else self._several(values)
        answer = self.mechanism.stability
        return Decided(tuple(steps), {} if answer is None else {answer: verdict})

    def _in_general(self) -> Verdict:
        if self.mechanism.stability is None:
            return [], ""
        symbol = self.energy.symbol
        verdict = f"stable where the second derivative of {symbol} is positive"
        if len(self.coordinates) > 1:
            verdict = f"stable where the matrix of second derivatives of {symbol} is positive definite"
        lines = self.energy.second_lines() if self.mechanism.stiffness is None else []
        return [Text("With no numbers, the sign cannot be settled.", "Stability"), *lines], verdict

    def _evaluated(self, values: Values, *along: Symbol) -> Line:
        expression, forms = self.energy.derivative(*along), self.energy.forms(*along)
        if not _sign(expression, values):
            return chain(*dict.fromkeys((*forms, ZERO)))
        return chain(*forms, values.shown(expression), values.quantity(expression, self.energy.kind(*along)))

    def _one(self, values: Values) -> Verdict:
        (q,) = self.coordinates
        shown = self.mechanism.critical or self.mechanism.stiffness is not None
        steps: list[Step] = [] if shown else [Text("", "Stability"), self._evaluated(values, q, q)]
        order, sign = self._first_derivative(values)
        if not sign:
            verdict = "neutral" if self._is_level(values) else "undecided"
            finding = (
                f"{self.name} is the same nearby"
                if verdict == "neutral"
                else "Every derivative tried is zero"
            )
            return [*steps, Text(f"{finding}: the equilibrium is {verdict}.")], verdict
        if order > 2:
            steps.append(Text("The second derivative is zero, so go on to the first that is not:"))
            steps += [self._evaluated(values, *[q] * n) for n in range(3, order + 1)]
        if order % 2:
            finding, verdict = f"is of odd order, so {self.name} falls away on one side", "unstable"
        elif sign > 0:
            finding, verdict = f"is positive, so {self.name} has a minimum", "stable"
        else:
            finding, verdict = f"is negative, so {self.name} has a maximum", "unstable"
        said = f"The {_ORDINALS[order]} derivative {finding}: the equilibrium is {verdict}."
        return [*steps, Text(said)], verdict

    def _first_derivative(self, values: Values) -> tuple[int, int]:
        """The order and the sign of the first one that does not vanish."""
        if sign := _sign(self.energy.hessian[0][0], values):
            return 2, sign
        with suppress(OutOfTime), time_limit(_SECONDS):
            for order in _ORDINALS:
                if sign := _sign(self.energy.derivative(*self.coordinates * order), values):
                    return order, sign
        return 0, 0

    def _is_level(self, values: Values) -> bool:
        (q,), motion = self.coordinates, self.energy.motion
        slope = motion.opened(self.energy.general(q), fully=True)
        numbers = {symbol: values.si(motion.now(symbol)) for symbol in symbols_of(slope) | {q}}
        nearby = [numbers | {q: 0.93 * numbers[q] + shift} for shift in (0.05, 0.3)]
        level = (abs(compiled(slope)(at)) <= _NEGLIGIBLE * compiled(bulk(slope))(at) for at in nearby)
        return not motion.dependent and all(level)

    def _several(self, values: Values) -> Verdict:
        count = len(self.coordinates)
        test = f"{self.name} has a minimum if the matrix of its second derivatives is positive definite."
        pairs = combinations_with_replacement(self.coordinates, 2)
        steps: list[Step] = [Text(test, "Stability"), *(self._evaluated(values, *pair) for pair in pairs)]
        subsets = (rows for n in range(1, count + 1) for rows in combinations(range(count), n))
        signs = {rows: _sign(self._minor(rows), values) for rows in subsets}
        for n in range(2, count + 1):
            rows, kind = tuple(range(n)), self.energy.kind(*self.coordinates[:n] * 2, power=n)
            what = f"The determinant of its first {n} rows and columns" if n < count else "Its determinant"
            value = values.quantity(self._minor(rows), kind) if signs[rows] else ZERO
            steps += [Text(f"{what} is"), chain(Symbol(f"Delta_{n}"), value)]
        finding, verdict = {
            1: ("The first entry and each determinant are positive", "stable"),
            0: ("The matrix is singular, which settles nothing", "undecided"),
            -1: ("An entry or a determinant on the diagonal is negative", "unstable"),
        }[min(signs.values())]
        return [*steps, Text(f"{finding}: the equilibrium is {verdict}.")], verdict

    def _minor(self, rows: tuple[int, ...]) -> Expr:
        return _determinant(tuple(tuple(self.energy.hessian[i][j] for j in rows) for i in rows))


@lru_cache(maxsize=256)
def _determinant(rows: tuple[tuple[Expr, ...], ...]) -> Expr:
    return determinant_of([list(row) for row in rows])


def _sign(expression: Expr, values: Values) -> int:
    """Zero where the value is lost in the rounding of its own terms."""
    value = values.si(expression)
    if not abs(value) > _NEGLIGIBLE * values.si(bulk(expression)):
        return 0
    return 1 if value > 0 else -1


@lru_cache(maxsize=1024)
def bulk(expression: Expr) -> Expr:
    """How large it would be if nothing in it cancelled."""
    if isinstance(expression, sympy.sin | sympy.cos):
        return sympy.S.One
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(bulk, expression.args))
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        return bulk(expression.base) ** expression.exp
    return abs(expression) if expression.is_number else sympy.Abs(expression, evaluate=False)
