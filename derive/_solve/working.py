"""The steps that solve a run's equations: in symbols, then with the numbers in, then the value."""

import math
from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import size
from derive._algebra.numeric import symbols_of
from derive._elements.statements import Condition, Decision
from derive._notation.nodes import Factors, Over, Terms, plain
from derive._notation.printer import tex
from derive._notation.prose import quantity_tex
from derive._solve.cases import Case, Run
from derive._solve.model import symbols_in, target
from derive._solve.residual import residual_figure
from derive._solve.stages import Stage
from derive._solve.stating import Memory, Sheet
from derive._solve.values import CaseValues, is_inverse_angle
from derive._steps import Line, Relation, Step, Term, Text, WithNumbers, chain
from derive._units import kinds
from derive._units.quantity import DEGREE, Quantity

_LONGEST_TO_SHOW = 60
_MOST_TAGS_TO_LIST = 8
_ZERO, _SHARE = sympy.S.Zero, sympy.Dummy()


class Working:
    def __init__(self, run: Run, memory: Memory) -> None:
        self.run = run
        self.plan = run.plan
        self.sheet = Sheet(memory)
        self.printed: dict[Symbol, list[Expr]] = {}  # the forms shown for each unknown
        self._case_values: dict[int, CaseValues] = {}
        self._quoted: set[Stage] = set()
        self._write(run.cases or [run.failed])

    def _write(self, cases: list[Case]) -> None:
        first = cases[0]
        work = [step for step in self.plan.work if step in self.plan.shown]
        if len(cases) == 1:
            self._recall(work, first)
        for equation in self.plan.prelude:
            self.sheet.state(equation, self._values(first))
        for index, step in enumerate(work):
            self._step(step, cases)
            if isinstance(step, Stage) and len(_distinct(cases, step)) > 1:
                self._each_root(step, work[index + 1 :], cases)
                break
            if first.failure and isinstance(step, Stage) and self._ends_here(step, first.failure.symbols):
                break
        if first.failure:
            self.sheet.add(*_comparison(first.failure.broken, self._values(first)))
            self.sheet.add(Text(f"So {first.failure.prose}."))
        for decision in first.decided:
            self.sheet.draw(decision.picture, self._values(first))

    def _values(self, case: Case) -> CaseValues:
        if id(case) not in self._case_values:
            self._case_values[id(case)] = CaseValues(case.values, self.run.display)
        return self._case_values[id(case)]

    def _results(self, symbol: Symbol, case: Case) -> list[Quantity]:
        si = case.values[symbol]
        radians = self._values(case).results(si, self.run.display.kind(symbol))[:-1]
        return [*radians * (symbol in self.plan.in_radians), self._plainly(symbol, si)]

    def _plainly(self, symbol: Symbol, si: float) -> Quantity:
        """An angle is in degrees."""
        display, kind = self.run.display, self.run.display.kind(symbol)
        return display.rounded(si, DEGREE if kind is kinds.ANGLE else display.system.working_unit(kind))

    def _ends_here(self, stage: Stage, showing_failure: frozenset[Symbol]) -> bool:
        """Nothing after a broken condition is worth printing."""
        stages = self.plan.stages[: self.plan.stages.index(stage) + 1]
        return showing_failure <= self.plan.model.known.union(*(done.gives for done in stages))

    def _each_root(self, split: Stage, rest: Sequence[Stage | Decision], cases: list[Case]) -> None:
        if not rest and not self.plan.useful & set(split.gives[len(split.unknowns) :]):
            return
        for number, case in enumerate(cases, 1):
            self.sheet.say("", f"Case {number}")
            for unknown in split.unknowns:
                root = self._results(unknown, case) if unknown in case.values else [case.chosen[unknown]]
                self.sheet.add(chain(unknown, *root))
            self._back_substitute(split, case)
            self._recall(rest, case)
            for step in rest:
                self._step(step, [case])

    def _step(self, step: Stage | Decision, cases: list[Case]) -> None:
        if isinstance(step, Decision):
            if decided := cases[0].decided.get(step):
                self.sheet.add_new(decided.steps)
                self.sheet.lead = ""
        elif step not in self._quoted:
            if self.sheet.is_bare(step.equations[0]) and self.sheet.ends_with_a_value():
                self.sheet.say("Then")
            self._stage(step, cases)
            if len(cases) == 1 and (key := _result_of(step, cases[0])):
                worked_out = (s for s in step.gives if s in step.unknowns or s in self.plan.useful)
                self.sheet.memory.results[key] = dict.fromkeys(worked_out, cases[0].label)

    def _recall(self, work: Sequence[Stage | Decision], case: Case) -> None:
        """Quote what is needed of the results found before from the same equations and numbers."""
        results = self.sheet.memory.results
        stages = [step for step in work if isinstance(step, Stage)]
        known = {stage: results[key] for stage in stages if (key := _result_of(stage, case)) in results}
        self._quoted = set(known)
        if not known:
            return
        parts = {symbol: label for found in known.values() for symbol, label in found.items()}
        needed = {target(find) for find in self.plan.model.part.wanted}
        needed.update(*(step.needs for step in work if step not in known))
        left_out = []  # eliminated then, and never worked out
        for done in (done for stage in reversed(known) for done in stage.eliminations):
            if done.symbol in needed and done.symbol not in parts:
                needed |= symbols_of(done.value)
                left_out.append(done)
        quoted = [symbol for symbol in parts if symbol in needed]
        for label in dict.fromkeys(parts[symbol] for symbol in quoted):
            self.sheet.say(f"From part ({label})," if label != case.label else "As before,")
            self.sheet.add(*(chain(s, *self._results(s, case)) for s in quoted if parts[s] == label))
        self.sheet.add(*[Text("Then")] * bool(left_out))
        for done in reversed(left_out):
            self._work_out(done.symbol, done.value, case)

    def _stage(self, stage: Stage, cases: list[Case]) -> None:
        roots = _distinct(cases, stage)
        unknown, only = stage.unknowns[0], stage.equations[0]
        if len(stage.equations) > 1:
            self._substitute(stage, cases[0])
        else:
            defines = stage.candidates == (only.right,) and only.left == unknown and not only.label
            self.sheet.state(only, self._values(cases[0]), with_line=not defines)
        forms = [case.chosen[unknown] for case in roots if unknown in case.chosen]
        if any(form is None for form in forms):
            self._numerically(stage, roots, "No closed form was found for {}.")
        elif stage in roots[0].searches and any(size(form) > _LONGEST_TO_SHOW for form in forms):
            self._numerically(stage, roots, "The closed form for {} is too long to be of use.")
        elif stage.candidates:
            self._in_closed_form(stage, roots)
        self._mention_dropped(stage, roots)
        if len(roots) == 1:
            self._back_substitute(stage, roots[0])

    def _substitute(self, stage: Stage, case: Case) -> None:
        tags = {equation: self.sheet.memory.next_tag() for equation in stage.equations}
        for equation, tag in tags.items():
            self.sheet.state(equation, self._values(case), tag=tag)
        if not stage.eliminations:
            return
        for index, step in enumerate(stage.eliminations):
            if (step.symbol, step.value) != (step.equation.left, step.equation.right):
                held = symbols_in(step.equation)
                used = [
                    tags[done.equation] for done in stage.eliminations[: index + 1] if done.symbol in held
                ]
                self.sheet.say(f"From {_listed(used or [tags[step.equation]])},", "Solving")
                self.sheet.add(chain(step.symbol, step.value))
        sources = _listed([tags[step.equation] for step in stage.eliminations])
        self.sheet.say(f"Put {sources} into {_listed([tags[e] for e in stage.remaining])}.", "Solving")
        for sides, zero in zip(stage.substituted, stage.zeros, strict=True):
            if size(zero) <= 3 * _LONGEST_TO_SHOW:
                self.sheet.add(Line(sides))

    def _in_closed_form(self, stage: Stage, roots: list[Case]) -> None:
        unknown = stage.unknowns[0]
        if stage.is_squared:
            self.sheet.add(
                Text("Square to clear the root, and keep only what satisfies the equation as it stood.")
            )
        if len(roots) > 1:
            self.sheet.add(Text(f"This has {len(roots)} roots{self._where(stage, roots[0])}."))
        for number, case in enumerate(roots):
            self.sheet.add(*[Text("or")] * bool(number))
            chosen = case.chosen.get(unknown, stage.candidates[0])
            if len(stage.candidates) == 1 and chosen != stage.candidates[0]:  # a scale has cancelled
                self.sheet.add(chain(unknown, stage.candidates[0]))
            self._work_out(unknown, chosen, case)

    def _numerically(self, stage: Stage, roots: list[Case], why: str) -> None:
        search, display = roots[0].searches[stage], self.run.display
        values = CaseValues(search.numbers, display)
        if zeros := [zero for zero in search.zeros if size(zero) <= 2 * _LONGEST_TO_SHOW]:
            self.sheet.add(Text("With the numbers put in,"), *(chain(values.shown(z), _ZERO) for z in zeros))
        where = "" if search.is_linear else " from many starting points"
        if len(stage.unknowns) == 1:
            where = self._where(stage, roots[0])
            if not any(decision.picture for decision in roots[0].decided):
                self.sheet.add(residual_figure(search, [c.values[stage.unknowns[0]] for c in roots], display))
        names = " and ".join(f"${tex(unknown)}$" for unknown in stage.unknowns)
        count = "one root" if len(roots) == 1 else f"{len(roots)} roots"
        self.sheet.add(Text(f"{why.format(names)} A numerical search{where} gives {count}:"))
        for number, case in enumerate(roots):
            self.sheet.add(*[Text("or")] * bool(number))
            self.sheet.add(*(chain(unknown, *self._results(unknown, case)) for unknown in stage.unknowns))

    def _where(self, stage: Stage, case: Case) -> str:
        search, unknown = case.searches.get(stage), stage.unknowns[0]
        if search is None or not search.is_limited:
            return ""
        low, high = (quantity_tex(self._plainly(unknown, end)) for end in search.span(unknown))
        return f" between ${low}$ and ${high}$"

    def _mention_dropped(self, stage: Stage, roots: list[Case]) -> None:
        if not (self.run.cases and self.run.dropped):
            return
        kept, unknown = {_root_of(case, stage) for case in roots}, stage.unknowns[0]
        for case in _distinct(self.run.dropped, stage):
            is_sibling = all(case.values.get(s) == roots[0].values.get(s) for s in stage.needs)
            if case.failure and is_sibling and unknown in case.values and _root_of(case, stage) not in kept:
                root = quantity_tex(self._results(unknown, case)[-1])
                self.sheet.add(Text(f"Another root, ${root}$, is dropped: {case.failure.prose}."))

    def _back_substitute(self, stage: Stage, case: Case) -> None:
        steps = [
            step for step in reversed(stage.eliminations) if case.failure or step.symbol in self.plan.useful
        ]
        if steps and not (case.failure and stage.unknowns[0] not in case.values):
            self.sheet.add(Text("Substitute back."))
            for step in steps:
                self._work_out(step.symbol, step.value, case)

    def _work_out(self, symbol: Symbol, expression: Expr, case: Case) -> None:
        values = self._values(case)
        self.printed.setdefault(symbol, []).append(plain(expression))
        if values.has(expression) and symbol in case.values:
            if isinstance(expression, sympy.atan2):
                expression = _by_quadrant(expression, values)
            terms = list(values.worked(symbol, expression).terms)
            in_both = self.run.display.kind(symbol) is kinds.ANGLE and case.values[symbol]
            if in_both and symbol not in self.plan.in_radians and is_inverse_angle(expression):
                del terms[-2]
            if isinstance(expression, sympy.ceiling):
                terms.insert(-1, _before_rounding(expression, values))
        else:
            terms = [symbol, expression, *self._closing(symbol, expression, case)]
        self.sheet.add(Line(tuple(terms)))

    def _closing(self, symbol: Symbol, expression: Expr, case: Case) -> Iterator[Term]:
        """Where numbers are lacking, put in the earlier results; what lacks one may cancel."""
        forms = case.forms(keep=symbol not in self.plan.model.kept and symbol not in case.values)
        earlier: dict[Symbol, Expr] = {
            s: forms.of(s) for s in symbols_of(expression) if s in forms.definitions
        }
        form = forms.of(expression)
        if form is None or (size(form) > _LONGEST_TO_SHOW and symbol not in case.values):
            return
        if earlier and not expression.is_Symbol:
            written = expression.xreplace({s: v if v.is_Atom else Factors(v) for s, v in earlier.items()})
            if tex(written) != tex(form) and size(plain(written)) <= _LONGEST_TO_SHOW:
                yield written
        if earlier or symbol in case.values:
            self.printed[symbol].append(form)
            yield form
        if symbol in case.values and not form.is_number:
            yield from self._values(case).worked(symbol, form).terms[2:]


def _comparison(broken: Condition | None, values: CaseValues) -> Iterator[Step]:
    """The numbers that break a condition. A mere sign is in plain sight already."""
    if broken is None or broken.smaller == 0 or not values.si(broken.larger) < values.si(broken.smaller):
        return
    kind = values.display.kind(broken.smaller)
    low, high = (
        [side, *[values.shown(side)] * (not side.is_Symbol), values.quantity(side, kind)]
        if symbols_of(side)
        else [side]
        for side in (broken.larger, broken.smaller)
    )
    relations: list[Relation] = ["="] * (len(low) + len(high) - 1)
    relations[len(low) - 1] = "<"
    yield from (Text("But here"), Line((*low, *reversed(high)), tuple(relations)))


def _before_rounding(count: Expr, values: CaseValues) -> Term:
    share = values.quantity(count.args[0], kinds.NUMBER)
    is_telling = math.ceil(share.rounded) == values.si(count) != share.rounded
    return WithNumbers(count.func(_SHARE), {_SHARE: share}, {}) if is_telling else values.shown(count)


def _by_quadrant(angle: Expr, values: CaseValues) -> Expr:
    """A calculator has no atan2."""
    rise, run = angle.args
    if not values.si(run):
        return sympy.pi / 2 if values.si(rise) > 0 else -sympy.pi / 2
    acute = sympy.atan(Over(rise, run), evaluate=False)
    return acute if values.si(run) > 0 else Terms(acute, sympy.pi if values.si(rise) >= 0 else -sympy.pi)


def _result_of(stage: Stage, case: Case) -> tuple[object, ...]:
    """What makes a result the same as an earlier one; nothing, for one with no number."""
    if not all(symbol in case.values for symbol in stage.gives):
        return ()
    return *((e.left, e.right, e.reason) for e in stage.equations), *(
        (s, case.values[s]) for s in stage.gives
    )


def _root_of(case: Case, stage: Stage) -> tuple[object, ...]:
    return tuple((case.values.get(unknown), case.chosen.get(unknown)) for unknown in stage.unknowns)


def _distinct(cases: Sequence[Case], stage: Stage) -> list[Case]:
    """The first case that has each of the stage's roots."""
    firsts: dict[tuple[object, ...], Case] = {}
    for case in cases:
        firsts.setdefault(_root_of(case, stage), case)
    return list(firsts.values())


def _listed(tags: list[str]) -> str:
    if len(tags) > _MOST_TAGS_TO_LIST:
        return "the other equations"
    *others, last = (f"({tag})" for tag in sorted(tags, key=int))
    return f"{', '.join(others)} and {last}" if others else last
