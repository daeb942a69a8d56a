"""The order of work for one model: which stages, which of them print, and what is left to check."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import tidy
from derive._algebra.isolate import TRIGONOMETRIC, isolate, slope_as_product
from derive._algebra.numeric import in_order, symbols_of
from derive._elements.statements import Condition, Decision, Equation
from derive._errors import InputError, NoSolution, did_you_mean
from derive._notation.printer import tex
from derive._problem.problem import Peak
from derive._solve import ordering
from derive._solve.closed import ClosedForms
from derive._solve.model import Model, symbols_in, target
from derive._solve.stages import Stage, solve_together
from derive._solve.values import outside_trigonometry
from derive._steps import Text, chain
from derive._units import kinds
from derive._units.kinds import Kind

Choices = Mapping[Symbol, Expr | None]
_MOST_TRIES = 12


class TooFewEquations(InputError):
    """Some unknown that an answer rests on is left open."""


@dataclass(frozen=True)
class Plan:
    model: Model
    work: tuple[Stage | Decision, ...]
    shown: frozenset[Stage | Decision]  # the rest only serves conditions and pictures
    spare: tuple[Equation, ...]  # more equations than unknowns: these must agree
    prelude: tuple[Equation, ...] = ()  # stated before the work, where a peak is found from them
    proofs: dict[object, Any] = field(default_factory=dict)  # of target forms and bounds, made once
    _forms: dict[object, ClosedForms] = field(default_factory=dict)

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        return tuple(step for step in self.work if isinstance(step, Stage))

    @cached_property
    def useful(self) -> frozenset[Symbol]:
        """What an answer or a later step needs; an eliminated symbol that is not is never worked out."""
        useful = {target(find) for find in self.model.part.wanted}
        for step in reversed(self.work):
            if step in self.shown:
                useful.update(step.needs)
                for done in step.eliminations if isinstance(step, Stage) else ():
                    useful.update(symbols_of(done.value) if done.symbol in useful else ())
        return frozenset(useful)

    @cached_property
    def in_radians(self) -> frozenset[Symbol]:
        """The symbols that later work uses outside sin, cos and tan."""
        stages = [stage for stage in self.stages if stage in self.shown]
        uses = [
            outside_trigonometry(e.left - e.right) & stage.needs for stage in stages for e in stage.equations
        ]
        uses += [outside_trigonometry(done.value) for stage in stages for done in stage.eliminations]
        return frozenset().union(*uses)

    def forms(self, chosen: Choices, carried: Choices, keep: bool = False) -> ClosedForms:
        """For the roots that were `chosen`. With `keep`, long lengths keep their own symbols."""
        keep = keep and bool(self.model.kept)
        key = (tuple(chosen.items()), tuple(carried.items()), keep)
        if key not in self._forms:
            definitions = {**carried, **dict(self._definitions(chosen))}
            for symbol in self.model.kept if keep else ():
                definitions.pop(symbol, None)
            self._forms[key] = ClosedForms(definitions, self.model.positive)
        return self._forms[key]

    def _definitions(self, chosen: Choices) -> Iterator[tuple[Symbol, Expr | None]]:
        for step in self.work:
            if isinstance(step, Decision):
                yield from ((symbol, None) for symbol in step.gives)
                continue
            only = step.candidates[0] if len(step.candidates) == 1 else None
            yield from ((unknown, chosen.get(unknown, only)) for unknown in step.unknowns)
            yield from ((done.symbol, done.value) for done in reversed(step.eliminations))


def plan(model: Model, kind_of: Mapping[Symbol, Kind]) -> Plan:
    targets = list(dict.fromkeys(target(find) for find in model.part.wanted))
    if peak := model.part.peak:
        return _with_peak(model, peak, targets, kind_of)
    return _Planner(model, targets, kind_of).plan()


class _Planner:
    def __init__(self, model: Model, targets: Sequence[Symbol], kind_of: Mapping[Symbol, Kind]) -> None:
        self.model = model
        self.targets = [symbol for symbol in targets if symbol not in model.known]
        self.kind_of = kind_of
        self.decisions = model.all(Decision)
        self.decided = {symbol: decision for decision in self.decisions for symbol in decision.gives}
        self.open = {e: in_order(symbols_in(e) - model.known) for e in model.all(Equation)}
        self.unknowns_of = {
            e: [s for s in symbols if s not in self.decided] for e, symbols in self.open.items()
        }
        self.position = {equation: number for number, equation in enumerate(self.open)}

    def plan(self) -> Plan:
        """An unknown that no equation settles does no harm if it cancels, as a scale does."""
        priority = self._priority()
        self._refuse_strangers(priority)
        loose = ordering.reachable(
            self._needs(settled := ordering.match(self.unknowns_of, priority)), self.targets
        )
        free = in_order({s for s in loose if s not in settled and s not in self.decided})
        if not free:
            return self._ordered(settled)
        undetermined = self._undetermined(settled, free)
        for last in [None, *(s for s in reversed(priority) if s in undetermined)][:_MOST_TRIES]:
            settled = ordering.match(self.unknowns_of, sorted(priority, key=lambda symbol: symbol == last))
            if all(symbol in settled or symbol in self.decided for symbol in self.targets):
                attempt = self._ordered(settled)
                if self._cancels(attempt, undetermined):
                    return attempt
        raise self._too_few(undetermined & loose, len(free))

    def _priority(self) -> list[Symbol]:
        unknowns = list(dict.fromkeys(s for symbols in self.unknowns_of.values() for s in symbols))
        defined = {equation.left for equation in self.open}

        def rank(symbol: Symbol) -> tuple[bool, bool, bool]:
            scale = self.kind_of.get(symbol) not in (kinds.NUMBER, kinds.ANGLE)
            return symbol not in self.targets, symbol not in defined, scale

        return sorted(unknowns, key=rank)

    def _refuse_strangers(self, unknowns: Sequence[Symbol]) -> None:
        for find in self.model.part.wanted:
            symbol = target(find)
            if symbol in self.targets and symbol not in unknowns and symbol not in self.decided:
                cure = did_you_mean(symbol.name, [s.name for s in (*unknowns, *self.decided)])
                raise InputError(
                    f"no element or equation of this part holds '{symbol}'", cure, place=find.place
                )

    def _needs(self, settled: Mapping[Symbol, Equation]) -> dict[Symbol, list[Symbol]]:
        def earliest(symbol: Symbol) -> int:
            return self.position[settled[symbol]] if symbol in settled else -1

        needs = {
            symbol: sorted((s for s in self.open[equation] if s != symbol), key=earliest)
            for symbol, equation in sorted(settled.items(), key=lambda pair: self.position[pair[1]])
        }
        for symbol, decision in self.decided.items():
            needs[symbol] = [s for s in decision.needs if s not in self.model.known]
        return needs

    def _undetermined(self, settled: Mapping[Symbol, Equation], free: Sequence[Symbol]) -> set[Symbol]:
        users: dict[Symbol, list[Symbol]] = {symbol: [] for symbol in free}
        for symbol, needed in self._needs(settled).items():
            users.setdefault(symbol, [])
            for need in needed:
                users.setdefault(need, []).append(symbol)
        return ordering.reachable(users, free)

    def _ordered(self, settled: Mapping[Symbol, Equation]) -> Plan:
        needs = self._needs(settled)
        wanted = ordering.reachable(needs, self.targets)
        free = {need for needed in needs.values() for need in needed if need not in needs} - wanted
        idle = self._undetermined(settled, list(free))
        work: dict[Stage | Decision, bool] = {}
        for group in ordering.blocks(needs, self.targets):
            shown = group[0] in wanted
            if any(symbol in self.decided for symbol in group):
                if len(group) > 1:
                    fault = f"{_listed(in_order(set(group)))} depend on a verdict that depends on them"
                    raise InputError(fault, "State the sense of slip.", place=self.model.part.place)
                decision = self.decided[group[0]]
                work[decision] = work.get(decision, False) or shown
            elif group[0] not in idle:
                equations = sorted((settled[symbol] for symbol in group), key=self.position.__getitem__)
                work[solve_together(equations, group, self.model, neat=shown)] = shown
        for decision in self.decisions:
            if (
                decision.always
                and set(decision.needs) <= wanted | self.model.known
                and not self.model.part.bounds
            ):
                work[decision] = True
            elif not work.get(decision):
                work.pop(decision, None)
        used = set(settled.values())
        spare = tuple(equation for equation in self.open if equation not in used)
        return Plan(self.model, tuple(work), frozenset(step for step in work if work[step]), spare)

    def _cancels(self, attempt: Plan, undetermined: set[Symbol]) -> bool:
        stages = [stage for stage in attempt.stages if stage in attempt.shown]
        if any(0 in stage.candidates and stage.unknowns[0] in undetermined for stage in stages):
            return False
        forms = attempt.forms({}, {})
        for stage in stages:
            if stage.divisor is None and len(stage.candidates) != 1:
                # Several roots have no one closed form, so look at the equation that they solve.
                zeros = [essential(forms, zero, stage.unknowns) for zero in stage.zeros]
                if any(z is None or symbols_of(z) & undetermined - set(stage.unknowns) for z in zeros):
                    return False
                undetermined = undetermined - set(stage.unknowns)
                forms = leaving(forms, stage.unknowns)
        results = [forms.of(symbol) for symbol in self.targets if symbol in undetermined]
        return all(form is not None and not symbols_of(form) & undetermined for form in results)

    def _too_few(self, unknowns: set[Symbol], missing: int) -> InputError:
        count = len(unknowns) - missing
        fault = (
            f"too few equations: {_listed(in_order(unknowns))} "
            f"{'is' if len(unknowns) == 1 else 'are'} unknown, with {count} equation{'s' * (count != 1)}"
        )
        used = frozenset().union(*map(symbols_in, self.open))
        idle = [symbol.name for symbol in in_order(self.model.known - used - self.model.part.before.keys())]
        hints = [
            (s, hint) for s in in_order(unknowns) if (hint := did_you_mean(s.name, idle)).startswith("Did")
        ]
        cure = f"Give {missing} more of them a value under [given], or add an [[equation]]."
        if hints:
            cure = f"'{hints[0][0]}' is not a given. {hints[0][1]}"
        elif earlier := in_order(unknowns & self.model.found_before.keys() - set(self.targets)):
            kept = ", ".join(f'{symbol} = "{self.model.found_before[symbol]}"' for symbol in earlier)
            cure = f"To keep what an earlier part found, add given = {{ {kept} }} to this part."
        return TooFewEquations(fault, cure, place=self.model.part.place)


def leaving(forms: ClosedForms, symbols: Sequence[Symbol]) -> ClosedForms:
    return ClosedForms({s: form for s, form in forms.definitions.items() if s not in symbols}, forms.positive)


def essential(forms: ClosedForms, zero: Expr, unknowns: Sequence[Symbol]) -> Expr | None:
    """An equation in the givens, with factors that hold no unknown divided out."""
    form = leaving(forms, unknowns).raw(zero)
    if form is None:
        return None
    factored = sympy.factor_terms(tidy(form, forms.positive))
    return factored.as_independent(*unknowns, as_Add=False)[1]


def _with_peak(model: Model, peak: Peak, targets: list[Symbol], kind_of: Mapping[Symbol, Kind]) -> Plan:
    """Write the quantity in its variable, and add the equation that its slope is zero."""
    of, over = peak.of, peak.over
    place = f"{model.part.place}.{'maximize' if peak.greatest else 'minimize'}"
    if not any(of in symbols_in(equation) for equation in model.all(Equation)):
        names = [s.name for equation in model.all(Equation) for s in in_order(symbols_in(equation))]
        raise InputError(f"no element or equation holds '{of}'", did_you_mean(of.name, names), place=place)
    first = _Planner(replace(model, known=model.known | {over}), [of], kind_of).plan()
    form = first.forms({}, {}).of(of)
    if form is None:
        raise NoSolution(
            f"{of} has no single closed form in {over}, so its peak cannot be derived", place=place
        )
    if over not in symbols_of(form):
        raise InputError(
            f"{of} does not depend on {over}", "Name a quantity that it varies with.", place=place
        )
    slope = tidy(form.diff(over), model.positive)
    if slope.has(*TRIGONOMETRIC) and not isolate(slope, over):
        slope = min(slope, slope_as_product(form, over), key=lambda zero: not isolate(zero, over))
    word = "greatest" if peak.greatest else "least"
    if over not in symbols_of(slope):
        fault = f"{of} changes steadily with {over}, so it has no turning point"
        raise NoSolution(fault, f"It is {word} at an end: give {over} that value.", place=place)
    working = (
        chain(of, form),
        Text(f"Where ${tex(of)}$ is {word}, its slope is zero."),
        chain(sympy.Derivative(of, over, evaluate=False), slope),
    )
    level = Equation(
        slope, sympy.S.Zero, "Peak", f"Write ${tex(of)}$ in terms of ${tex(over)}$.", working=working
    )
    bend = slope.diff(over) * (-1 if peak.greatest else 1)
    turns = Condition(bend, sympy.S.Zero, f"${tex(of)}$ is not at its {word} where its slope is zero")
    widened = replace(model, places={**model.places, level: place, turns: place})
    prelude = tuple(e for stage in first.stages if stage in first.shown for e in stage.equations)
    return replace(_Planner(widened, [over, of, *targets], kind_of).plan(), prelude=prelude)


def _listed(symbols: Sequence[Symbol]) -> str:
    names = [symbol.name for symbol in symbols[:12]] + ["others"] * (len(symbols) > 12)
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
