"""Potential energy: equilibrium where it is stationary, and stability where it is least."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING

import sympy
from sympy import Derivative, Expr, Symbol

from derive._algebra.numeric import in_order, symbols_of
from derive._elements.linkage.loads import DEAD_CENTRE, potential
from derive._elements.linkage.stability import Stability, bulk
from derive._elements.statements import (
    Condition,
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

    def forms(self, *along: Symbol) -> tuple[Expr, ...]:
        return self.written(*along), *dict.fromkeys((self.general(*along), self.derivative(*along)))

    def written(self, *along: Symbol) -> Expr:
        """dV/dθ as it is printed. A function of several coordinates gets the curly ∂."""
        if len(self.coordinates) == 1:
            return Derivative(self.symbol, *along, evaluate=False)
        return Derivative(sympy.Function(self.symbol.name)(*self.coordinates), *along, evaluate=False)

    @cached_property
    def slopes(self) -> list[Expr]:
        return [self.derivative(q) for q in self.coordinates]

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
        mechanism, motion = self.mechanism, self.motion
        self.model.refuse_idle([self.general(q) for q in self.coordinates])
        yield Variable(self.symbol, kinds.ENERGY)
        yield self._equation(self.symbol, motion.now(self.total) if motion.instant else total(self.opened))
        closed = (motion.now(motion.opened(slope, fully=True)) for slope in self.slopes)
        unknown = frozenset().union(*map(symbols_of, closed)) - self.model.setting.known
        # At a stated position, such as an upright column, equilibrium may hold under every load.
        if len(unknown) > (1 if mechanism.critical else 0):
            yield from self._stationary()
        if mechanism.critical:
            yield from self._critical()
        if mechanism.stiffness is not None:
            yield from self._stiffness(mechanism.stiffness)
        yield self._judging(stated=bool(unknown))

    def _equation(
        self, left: Expr, right: Expr, *steps: Step, label: str = "", singular: str = ""
    ) -> Equation:
        working = (*self.working, *steps)
        return Equation(
            left, right, label=label, working=working, picture=self.model.picture, singular=singular
        )

    def _stationary(self) -> Iterator[Equation]:
        reason = Text(f"{maths(self.symbol)} is stationary:", "Equilibrium")
        for q, slope in zip(self.coordinates, self.slopes, strict=True):
            if slope != 0:
                label = f"{tex(self.written(q))} = 0"
                line = self._slope_line(q)
                steps = (reason,) if plain(line.terms[1]) == slope else (reason, line)
                yield self._equation(slope, ZERO, *steps, label=label, singular=DEAD_CENTRE)

    def _critical(self) -> Iterator[Statement]:
        unbalanced = "this position is not one of equilibrium, so it has no critical load"
        for slope in self.slopes:
            yield Condition(bulk(slope) / 10**8, sympy.Abs(slope, evaluate=False), unbalanced)
        several = len(self.coordinates) > 1
        what = "determinant of the second derivatives" if several else "second derivative"
        reason = Text(f"Stability is about to be lost where the {what} vanishes:", "Critical state")
        lines = self.second_lines() if several or self.motion.instant else []
        label = "" if lines else f"{tex(self.written(*self.coordinates * 2))} = 0"
        yield self._equation(neat(determinant_of(self.hessian)), ZERO, reason, *lines, label=label)

    def _stiffness(self, name: Symbol) -> Iterator[Statement]:
        if len(self.coordinates) > 1:
            raise InputError("'stiffness' needs a mechanism with one degree of freedom", "Use 'stability'.")
        twice = self.coordinates * 2
        reason = Text(f"The stiffness {maths(name)} is {maths(self.written(*twice))}:", "Stability")
        yield Variable(name, self.kind(*twice))
        yield self._equation(
            name, self.derivative(*twice), reason, *self.second_lines() * bool(self.motion.instant)
        )

    def _judging(self, stated: bool) -> Decision:
        """`stated` says whether some equation already brings V onto the page."""
        mechanism = self.mechanism
        needs = {s for row in (self.slopes, *self.hessian) for entry in row for s in symbols_of(entry)}
        if not mechanism.critical:
            needs |= set() if mechanism.stiffness is None else {mechanism.stiffness}
            needs |= set() if stated else {self.symbol}
        gives = () if mechanism.stability is None else (mechanism.stability,)
        always = len(self.coordinates) == 1 or not mechanism.critical
        return Decision(tuple(in_order(needs)), gives, Stability(self).decide, always, self._graph())

    def _slope_line(self, coordinate: Symbol) -> Line:
        rates = (self.motion.rate(term, coordinate) for term in self.opened)
        return chain(self.written(coordinate), total(rate for rate in rates if rate != 0))

    def second_lines(self) -> list[Line]:
        return [chain(*self.forms(*pair)) for pair in combinations_with_replacement(self.coordinates, 2)]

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

    def kind(self, *along: Symbol, power: int = 1) -> Kind:
        lengths = sum(q not in self.model.angle_symbols for q in along)
        if power == 1 and not lengths:
            return kinds.ENERGY
        return usual_kind(Dimension(force=power, length=power - lengths))
