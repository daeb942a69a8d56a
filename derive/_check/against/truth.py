"""A solution as plain numbers: every quantity of each case, and the answers that are asked for."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from sympy import Expr, Symbol

from derive._algebra.forms import probe
from derive._algebra.isolate import linear_parts
from derive._algebra.numeric import compiled, in_order, symbols_of
from derive._check.judging.readings import Known, is_angle_name
from derive._notation.nodes import is_literal, plain
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._solve.cases import Case
from derive._solve.findings import Finding
from derive._solve.handing import handed_over
from derive._solve.model import symbols_in, target, written_formulas
from derive._solve.solution import Solution
from derive._units import kinds
from derive._units.kinds import Kind
from derive._units.quantity import ONE, RADIAN, Unit, as_answer

_MOST_COMBINED = 40
_ANY_FORCE = 1234.5678


@dataclass(frozen=True)
class Amount:
    """One quantity of the solution. A given with no number has a sample value in its place."""

    name: str
    si: float
    kind: Kind
    unit: Unit | None  # to work in
    text: str  # empty for a sample
    is_given: bool = False
    is_positive: bool = False

    def known(self) -> Known:
        number = self.si / (self.unit.factor if self.unit else 1.0)
        return Known(number, number, 0.0, self.unit)

    def times(self, factor: float, name: str) -> "Amount":
        return replace(self, name=name, si=self.si * factor, text="")


@dataclass(frozen=True, eq=False)
class World:
    """One part, in one sense of slip, at one root."""

    label: str
    named: dict[str, Amount]
    terms: tuple[Amount, ...]  # those of its equations

    @cached_property
    def amounts(self) -> list[Amount]:
        """What a writer is likely to give a symbol: these, the weights, and radii or diameters."""
        found = list(self.named.values())
        gravity = self.named.get("g")
        for amount in self.named.values():
            if amount.kind is kinds.MASS and gravity:
                weight = amount.times(gravity.si, f"{amount.name} g")
                force = next((a.unit for a in found if a.kind is kinds.FORCE), None)
                found.append(replace(weight, kind=kinds.FORCE, unit=force))
            elif amount.is_given and amount.kind in (kinds.LENGTH, kinds.ANGLE):
                found += [amount.times(2, f"2 {amount.name}"), amount.times(0.5, f"{amount.name}/2")]
        return found

    @cached_property
    def conceivable(self) -> list[Amount]:
        """Also what another route might pass through. A value among these is never called wrong unseen."""
        found = [*self.amounts, *self.terms]
        for amount in self.named.values():
            found += [amount.times(factor, "") for factor in (0.25, 0.5, 2)]
            if amount.kind is kinds.ANGLE:
                found += [replace(amount, si=abs(turn * math.pi - amount.si)) for turn in (0.5, 1, 2)]
        for one, other in combinations(list(self.named.values())[:_MOST_COMBINED], 2):
            if one.kind.dimension == other.kind.dimension:
                sums = (one.si + other.si, one.si - other.si, (one.si + other.si) / 2)
                found += [replace(one, name="", si=si) for si in sums]
        return found


@dataclass(frozen=True, eq=False)
class Target:
    """One answer at one root."""

    name: str
    symbol: str  # what it stands for: P, for P_cw
    part: str
    expected: str
    world: World
    amount: Amount | None  # None for an answer in words
    unit: Unit | None = None  # None for a formula
    needs: tuple[str, ...] = ()  # the givens in its formula
    words: str = ""
    root: int = 0
    is_ranged: bool = False  # it has other roots, outside the range that was asked for

    @property
    def title(self) -> str:
        return self.name + f" in part ({self.part})" * bool(self.part)


class Truth:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.units = [given.unit for given in solution.given.values() if given and given.unit.text]
        self._samples = _samples(solution)
        self._worlds: dict[int, World] = {}
        self.targets: list[Target] = []
        for finding in (finding for part in solution.parts for finding in part.findings):
            self.targets.append(self._target(finding))
        self.worlds = [self._world(case) for case in solution.cases] or list(self._worlds.values())
        self.units += [target.unit for target in self.targets if target.unit and target.unit.text]
        parts = solution.problem.parts
        self.written = {
            s.name for part in parts for formula, _ in written_formulas(part) for s in symbols_of(formula)
        }

    def _target(self, finding: Finding) -> Target:
        name, symbol, world = finding.find.name, target(finding.find), self._world(finding.case)
        quantity, formula, words = (
            handed_over(finding, self.solution.display),
            finding.formula,
            plain_text(finding.words),
        )
        root = sum(other.name == name for other in self.targets)
        common = Target(name, symbol.name, finding.case.label, words, world, None, words=words, root=root)
        if quantity is not None:
            amount = replace(self._amount(symbol, quantity.si, finding.case), text=quantity.text)
            expected = quantity.text + f" ({words})" * bool(words)
            is_ranged = symbol in finding.case.plan.model.within
            return replace(common, expected=expected, amount=amount, unit=quantity.unit, is_ranged=is_ranged)
        if formula is None:
            return replace(common, expected=words or "no closed form")
        si = compiled(formula)(self._samples | finding.case.values)
        amount = self._amount(symbol, si, finding.case, is_sample=True)
        needs = tuple(s.name for s in in_order(symbols_of(formula)) if not is_literal(s))
        return replace(common, expected=plain_text(f"${tex(formula)}$"), amount=amount, needs=needs)

    def _world(self, case: Case) -> World:
        if id(case) not in self._worlds:
            values = self._values(case)
            named = {s.name: self._amount(s, si, case, s not in case.values) for s, si in values.items()}
            self._worlds[id(case)] = World(case.label, named, tuple(self._terms(case, values)))
        return self._worlds[id(case)]

    def _values(self, case: Case) -> dict[Symbol, float]:
        model = case.plan.model
        values = {s: q.si for s, q in self.solution.display.typed.items() if s not in model.part.freed}
        values |= {s: si for s, si in self._samples.items() if s not in model.part.freed} | case.values
        for symbol in in_order(
            {s for equation in case.equations for s in symbols_in(equation)} - values.keys()
        ):
            if self._samples and (form := case.forms().raw(symbol)) is not None:
                values[symbol] = compiled(form)(values)
        values = {symbol: si for symbol, si in values.items() if math.isfinite(si)}
        return values | self._in_proportion(case, values)

    def _in_proportion(self, case: Case, values: dict[Symbol, float]) -> dict[Symbol, float]:
        """Forces of which only the ratios are settled, as in a brake that locks itself."""
        zeros = [plain(equation.left) - plain(equation.right) for equation in case.equations]
        zeros = [zero for zero in zeros if not symbols_of(zero) <= values.keys()]
        free = in_order({symbol for zero in zeros for symbol in symbols_of(zero)} - values.keys())
        if not free or any(self.solution.display.kind(symbol) is not kinds.FORCE for symbol in free):
            return {}
        found = values | {free[0]: _ANY_FORCE}
        for zero in zeros * len(free):
            unknown = symbols_of(zero) - found.keys()
            if len(unknown) == 1 and (parts := linear_parts(zero, *unknown)):
                found[next(iter(unknown))] = -compiled(parts[1] / parts[0])(found)
        return found if all(abs(compiled(zero)(found)) < 1e-9 * _ANY_FORCE for zero in zeros) else {}

    def _terms(self, case: Case, values: dict[Symbol, float]) -> Iterator[Amount]:
        sides: list[Expr] = [
            plain(side) for e in case.equations[:_MOST_COMBINED] for side in (e.left, e.right)
        ]
        for term in (term for side in sides for term in (side, *side.args) if term.args):
            if math.isfinite(si := compiled(term)(values)):
                yield Amount("", si, self.solution.display.kind(term), None, "")

    def _amount(self, symbol: Symbol, si: float, case: Case, is_sample: bool = False) -> Amount:
        display, model = self.solution.display, case.plan.model
        kind = display.kind(symbol)
        is_given = symbol in model.known - model.carried or (
            symbol in display.typed and symbol not in model.part.freed
        )
        typed = display.typed.get(symbol)
        if kind is kinds.ANGLE or (is_sample and is_angle_name(symbol.name) and not any(kind.dimension)):
            unit: Unit | None = RADIAN
        else:
            unit = display.system.working_unit(kind) if any(kind.dimension) and self.units else None
        if is_sample:
            text = ""
        elif typed and typed.si == si:
            text = typed.text
        else:
            text = as_answer(si, display.system.answer_unit(kind, si) if unit else ONE).text
        return Amount(symbol.name, si, kind, unit, text, is_given, symbol in model.positive)


def _samples(solution: Solution) -> dict[Symbol, float]:
    """Likely values, shaken so that no simple relation holds between them by chance."""
    blank = frozenset(Symbol(name) for name, given in solution.given.items() if given is None)
    shake = random.Random(0)
    samples = {symbol: value * shake.uniform(0.96, 1.04) for symbol, value in probe(blank).items()}
    return {Symbol("g"): 9.81} | samples if samples else {}
