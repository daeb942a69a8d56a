"""Potential energy: equilibrium where it is stationary, and stability where it is least."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import combinations, combinations_with_replacement
from typing import TYPE_CHECKING

import sympy
from sympy import Derivative, Expr, Symbol

from derive._algebra.numeric import compiled, in_order, symbols_of
from derive._budget import OutOfTime, time_limit
from derive._elements.linkage.loads import potential
from derive._elements.statements import (
    Condition,
    Decided,
    Decision,
    Equation,
    Picture,
    Statement,
    Values,
    Variable,
)
from derive._errors import InputError
from derive._laws.balance import total
from derive._laws.plane import ZERO, neat
from derive._laws.virtual import determinant_of
from derive._laws.virtual_steps import listed, maths
from derive._notation.nodes import plain
from derive._notation.printer import tex
from derive._steps import Figure, Line, Step, Text, chain
from derive._units import kinds
from derive._units.kinds import Dimension, Kind, usual_kind

if TYPE_CHECKING:
    from derive._elements.linkage.model import Model

_HIGHEST_ORDER = 8
_ORDINALS = dict(enumerate(("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"), 2))
_NEGLIGIBLE = 1e-8
_SECONDS = 10.0

Verdict = tuple[list[Step], str]


class Energy:
    def __init__(self, model: "Model") -> None:
        self.model, self.mechanism, self.motion = model, model.mechanism, model.motion
        if self.motion.frozen or any(not tie.sides for tie in self.motion.constraints):
            raise InputError(
                "potential energy needs geometry that holds in every position",
                "Leave out 'fixed' and relations between δ's, or use method = \"work\".",
            )
        self.coordinates = self.motion.independent
        self.symbol = self.mechanism.energy or model.frame.fresh("V")
        self.terms = [term for load in model.loads if (term := potential(load, model.frame)) is not None]
        self.opened = [neat(self.motion.opened(plain(term))) for term in self.terms]
        self.total = sympy.Add(*self.opened)
        self._derivatives: dict[tuple[Symbol, ...], Expr] = {(): self.total}

    def general(self, *along: Symbol) -> Expr:
        """A derivative of V, in any position."""
        if along not in self._derivatives:
            self._derivatives[along] = self.motion.rate(self.general(*along[:-1]), along[-1])
        return self._derivatives[along]

    def derivative(self, *along: Symbol) -> Expr:
        """The same, in the position that `instant` states."""
        return self.motion.now(self.general(*along))

    def _forms(self, *along: Symbol) -> tuple[Expr, ...]:
        return self.written(*along), *dict.fromkeys((self.general(*along), self.derivative(*along)))

    def written(self, *along: Symbol) -> Expr:
        """dV/dθ as it is printed. A function of several coordinates gets the curly ∂."""
        if len(self.coordinates) == 1:
            return Derivative(self.symbol, *along, evaluate=False)
        return Derivative(sympy.Function(self.symbol.name)(*self.coordinates), *along, evaluate=False)

    @cached_property
    def hessian(self) -> list[list[Expr]]:
        order = self.coordinates.index
        return [
            [self.derivative(*sorted((p, q), key=order)) for q in self.coordinates] for p in self.coordinates
        ]

    @cached_property
    def working(self) -> tuple[Step, ...]:
        model = self.model
        long = [s for s in self.motion.moving(self.total) if s not in self.coordinates]
        prose = "A constant load loses potential energy as it does work"
        if any(load.stored is not None for load in model.loads):
            prose += ", and a spring stores half its rate times the square of its deflection"
        forms = dict.fromkeys((total(self.terms), total(self.opened)))
        stretches = [load.stretching for load in model.loads if load.stretching]
        facts = [f"${tex(s)} = {tex(value)}$" for s, value in self.motion.instant.items()]
        return (
            *model.opening,
            *model.displacements(long),
            Text(" ".join((f"{prose}.", *stretches)), "Potential energy"),
            chain(self.symbol, *forms),
            *([Text(f"Differentiate first, and only then put {listed(facts)}.")] if facts else []),
        )

    def statements(self) -> Iterator[Statement]:
        from derive._elements.linkage.model import DEAD_CENTRE

        mechanism, known = self.mechanism, self.model.setting.known
        slopes = [self.derivative(q) for q in self.coordinates]
        self.model.refuse_idle([self.general(q) for q in self.coordinates])
        picture = self.model.picture
        yield Variable(self.symbol, kinds.ENERGY)
        yield Equation(
            self.symbol,
            self.motion.now(self.total) if self.motion.instant else total(self.opened),
            working=self.working,
            picture=picture,
        )
        # At a stated position, such as an upright column, equilibrium may hold under every load.
        unknown = frozenset().union(*map(symbols_of, slopes)) - known - self.motion.formulas.keys()
        if len(unknown) > mechanism.critical:
            stationary = Text(f"{maths(self.symbol)} is stationary:", "Equilibrium")
            for coordinate, slope in zip(self.coordinates, slopes, strict=True):
                working = (*self.working, stationary, self._slope_line(coordinate))
                if slope != 0:
                    yield Equation(
                        slope,
                        ZERO,
                        label=f"{tex(self.written(coordinate))} = 0",
                        working=working,
                        picture=picture,
                        singular=DEAD_CENTRE,
                    )
        if mechanism.critical:
            for slope in slopes:
                unbalanced = "this position is not one of equilibrium, so it has no critical load"
                yield Condition(_bulk(slope) / 10**8, sympy.Abs(slope, evaluate=False), unbalanced)
            pairs = combinations_with_replacement(self.coordinates, 2)
            seconds = [self._second_line(*pair) for pair in pairs if len(slopes) > 1 or self.motion.instant]
            label = "" if seconds else f"{tex(self.written(*self.coordinates * 2))} = 0"
            what = "second derivative" if len(slopes) == 1 else "determinant of the second derivatives"
            reason = Text(
                f"Stability is on the point of being lost where the {what} vanishes:", "Critical state"
            )
            working = (*self.working, reason, *seconds)
            yield Equation(
                neat(determinant_of(self.hessian)), ZERO, label=label, working=working, picture=picture
            )
        if mechanism.stiffness is not None:
            if len(slopes) > 1:
                raise InputError(
                    "'stiffness' needs a mechanism with one degree of freedom", "Use 'stability'."
                )
            written = maths(self.written(*self.coordinates * 2))
            second = Text(f"The stiffness {maths(mechanism.stiffness)} is {written}:", "Stability")
            yield Variable(mechanism.stiffness, self._kind(*self.coordinates * 2))
            working = (
                *self.working,
                second,
                *([self._second_line(*self.coordinates * 2)] if self.motion.instant else []),
            )
            yield Equation(mechanism.stiffness, self.hessian[0][0], working=working, picture=picture)
        needs = frozenset().union(*(symbols_of(entry) for row in (slopes, *self.hessian) for entry in row))
        needs |= (
            {mechanism.stiffness} if mechanism.stiffness is not None and not mechanism.critical else set()
        )
        if not unknown and not mechanism.critical:  # nothing else brings V onto the page
            needs |= {self.symbol}
        gives = () if mechanism.stability is None else (mechanism.stability,)
        yield Decision(
            tuple(in_order(needs)),
            gives,
            self._decide,
            always=len(slopes) == 1 or not mechanism.critical,
            picture=self._graph(),
        )

    def _slope_line(self, coordinate: Symbol) -> Line:
        rates = (self.motion.rate(term, coordinate) for term in self.opened)
        return chain(self.written(coordinate), total(rate for rate in rates if rate != 0))

    def _second_line(self, *along: Symbol) -> Line:
        return chain(*self._forms(*along))

    def _graph(self) -> Picture | None:
        """Where the position is what is sought, and V follows from it by formulas."""
        motion, q = self.motion, self.coordinates[0]
        span = motion.ranges[q]
        if len(motion.ranges) > 1 or span is None or self.mechanism.critical or motion.instant:
            return None
        if q in self.model.setting.known:
            return None

        def draw(values: Values) -> Figure:
            from derive._elements.linkage.graph import energy_graph

            energy, slope = (motion.opened(curve, fully=True) for curve in (self.total, self.general(q)))
            return energy_graph(self.symbol, energy, slope, q, span, q in self.model.angle_symbols, values)

        return draw

    def _kind(self, *along: Symbol, power: int = 1) -> Kind:
        lengths = sum(q not in self.model.angle_symbols for q in along)
        if power == 1 and not lengths:
            return kinds.ENERGY
        return usual_kind(Dimension(force=power, length=power - lengths))

    def _decide(self, values: Values) -> Decided:
        entries = [entry for row in self.hessian for entry in row]
        if not all(values.has(entry) for entry in entries):
            steps, verdict = self._in_general()
        elif any(_sign(self.derivative(q), values) for q in self.coordinates):
            steps, verdict = [Text(f"{maths(self.symbol)} is not stationary here.")], "not in equilibrium"
        else:
            steps, verdict = self._one_freedom(values) if len(entries) == 1 else self._several(values)
        name = self.mechanism.stability
        return Decided(tuple(steps), {} if name is None else {name: verdict})

    def _in_general(self) -> Verdict:
        if self.mechanism.stability is None:
            return [], ""
        what = "second derivative" if len(self.coordinates) == 1 else "matrix of second derivatives"
        verdict = f"stable where the {what} of {self.symbol} is positive" + " definite" * (what[0] == "m")
        pairs = combinations_with_replacement(self.coordinates, 2)
        lines = [self._second_line(*pair) for pair in pairs if self.mechanism.stiffness is None]
        return [Text("With no numbers, the sign cannot be settled.", "Stability"), *lines], verdict

    def _evaluated(self, values: Values, *along: Symbol) -> Line:
        expression = self.derivative(*along)
        if not _sign(expression, values):
            return chain(*dict.fromkeys((*self._forms(*along), ZERO)))
        value = values.quantity(expression, self._kind(*along))
        return chain(*self._forms(*along), values.shown(expression), value)

    def _one_freedom(self, values: Values) -> Verdict:
        (q,) = self.coordinates
        shown = self.mechanism.critical or self.mechanism.stiffness is not None
        steps: list[Step] = [] if shown else [Text("", "Stability"), self._evaluated(values, q, q)]
        try:
            with time_limit(_SECONDS):
                orders = range(2, _HIGHEST_ORDER + 1)
                order = next((n for n in orders if _sign(self.derivative(*[q] * n), values)), None)
        except OutOfTime:
            order = None
        if order is None:
            return self._flat(steps, values)
        if order > 2:
            steps.append(Text("With the second derivative zero, the first one that is not decides:"))
            steps += [self._evaluated(values, *[q] * n) for n in range(3, order + 1)]
        rising = _sign(self.derivative(*[q] * order), values) > 0
        if order % 2:
            finding, verdict = f"is of odd order, so {maths(self.symbol)} falls away on one side", "unstable"
        else:
            sign, shape, verdict = (
                ("positive", "minimum", "stable") if rising else ("negative", "maximum", "unstable")
            )
            finding = f"is {sign}, so {maths(self.symbol)} has a {shape}"
        return [
            *steps,
            Text(f"The {_ORDINALS[order]} derivative {finding}: the equilibrium is {verdict}."),
        ], verdict

    def _flat(self, steps: list[Step], values: Values) -> Verdict:
        (q,) = self.coordinates
        slope = self.motion.opened(self.general(q), fully=True)
        numbers = {symbol: values.si(symbol) for symbol in symbols_of(slope) | {q}}
        nearby = [numbers | {q: 0.93 * numbers[q] + shift} for shift in (0.05, 0.3)]
        if not self.motion.dependent and all(
            abs(compiled(slope)(at)) <= _NEGLIGIBLE * compiled(_bulk(slope))(at) for at in nearby
        ):
            return [
                *steps,
                Text(f"{maths(self.symbol)} is the same nearby: the equilibrium is neutral."),
            ], "neutral"
        return [
            *steps,
            Text("Every derivative tried is zero, so stability is undecided."),
        ], "undecided"

    def _several(self, values: Values) -> Verdict:
        count = len(self.coordinates)
        steps: list[Step] = [
            Text(
                f"At a minimum of {maths(self.symbol)} the matrix of its second derivatives is positive definite.",
                "Stability",
            )
        ]
        steps += [
            self._evaluated(values, *pair) for pair in combinations_with_replacement(self.coordinates, 2)
        ]
        subsets = [rows for n in range(1, count + 1) for rows in combinations(range(count), n)]
        signs = {rows: _sign(self._minor(rows), values) for rows in subsets}
        for n in range(2, count + 1):
            rows = tuple(range(n))
            kind = self._kind(*self.coordinates[:n] * 2, power=n)
            value = values.quantity(self._minor(rows), kind) if signs[rows] else ZERO
            steps += [
                Text(
                    f"The determinant of its first {n} rows and columns is"
                    if n < count
                    else "Its determinant is"
                )
            ]
            steps += [chain(Symbol(f"Delta_{n}"), value)]
        if min(signs.values()) > 0:
            finding, verdict = "The first entry and each determinant are positive", "stable"
        elif min(signs.values()) < 0:
            finding, verdict = "A diagonal entry or a determinant along the diagonal is negative", "unstable"
        else:
            return [*steps, Text("The matrix is singular, so second derivatives cannot decide.")], "undecided"
        return [*steps, Text(f"{finding}: the equilibrium is {verdict}.")], verdict

    def _minor(self, rows: tuple[int, ...]) -> Expr:
        return _minor(tuple(tuple(self.hessian[i][j] for j in rows) for i in rows))


@lru_cache(maxsize=256)
def _minor(rows: tuple[tuple[Expr, ...], ...]) -> Expr:
    return determinant_of([list(row) for row in rows])


def _sign(expression: Expr, values: Values) -> int:
    """Zero where the value is lost in the rounding of its own terms."""
    value = values.si(expression)
    if not abs(value) > _NEGLIGIBLE * values.si(_bulk(expression)):
        return 0
    return 1 if value > 0 else -1


@lru_cache(maxsize=1024)
def _bulk(expression: Expr) -> Expr:
    """How large it would be if nothing in it cancelled."""
    if isinstance(expression, sympy.sin | sympy.cos):
        return sympy.S.One
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(_bulk, expression.args))
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        return _bulk(expression.base) ** expression.exp
    return abs(expression) if expression.is_number else sympy.Abs(expression, evaluate=False)
