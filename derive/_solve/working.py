"""The steps that print a run: each equation with its reason, then symbols, numbers and value."""

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, Symbol

from derive._algebra.forms import size
from derive._algebra.numeric import symbols_of
from derive._elements.statements import Decision, Equation
from derive._notation.nodes import Factors, plain
from derive._notation.printer import tex
from derive._notation.prose import quantity_tex
from derive._solve.evaluation import Case, Run
from derive._solve.residual import residual_figure
from derive._solve.searching import Search
from derive._solve.stages import Stage
from derive._solve.values import CaseValues
from derive._steps import Line, Step, Term, Text, chain
from derive._units import kinds
from derive._units.quantity import DEGREE

_LONGEST_TO_SHOW = 60
_LONGEST_CHAIN = 8


class Writer:
    """Writes the runs of one solution in turn, and remembers what it need not repeat."""

    def __init__(self) -> None:
        self.stated: set[tuple[Expr, Expr]] = set()
        self.results: dict[tuple[object, ...], str] = {}
        self.tags = 0

    def write(self, run: Run) -> "RunWriter":
        writer = RunWriter(self, run)
        writer.write()
        return writer


class RunWriter:
    def __init__(self, page: Writer, run: Run) -> None:
        self.page = page
        self.run = run
        self.steps: list[Step] = []
        self.printed: dict[Symbol, list[Expr]] = {}
        self.done: set[int] = set()  # pictures, laws, equations and steps, by identity
        self.lead = ""
        self.recalling = ""

    def write(self) -> None:
        plan = self.run.plan
        cases = self.run.cases or [self.run.failed]
        for equation in plan.prelude:
            self._state(equation, cases[0])
        work = [step for step in plan.work if step in plan.shown]
        for index, step in enumerate(work):
            self._step(step, cases)
            if isinstance(step, Stage) and len(_distinct(cases, step)) > 1:
                self._each_root(step, work[index + 1 :], cases)
                break
            if cases[0].failure and isinstance(step, Stage) and _ends_here(step, cases[0]):
                break
        if failure := cases[0].failure:
            self.steps.append(Text(f"So {failure.prose}."))

    def values(self, case: Case) -> CaseValues:
        return CaseValues(case.values, self.run.display)

    def _each_root(self, split: Stage, rest: Sequence[Stage | Decision], cases: list[Case]) -> None:
        if not rest and not split.eliminations:
            return
        for number, case in enumerate(cases, 1):
            self.steps.append(Text("", f"Case {number}"))
            self.steps += [chain(unknown, self._root(unknown, case)) for unknown in split.unknowns]
            self.lead = ""
            self._back_substitute(split, case)
            for step in rest:
                self._step(step, [case])

    def _root(self, unknown: Symbol, case: Case) -> Term:
        if unknown not in case.values:
            return case.chosen[unknown]
        return self.values(case).results(case.values[unknown], self.run.display.kind(unknown))[-1]

    def _step(self, step: Stage | Decision, cases: list[Case]) -> None:
        if isinstance(step, Decision):
            if decided := cases[0].decided.get(step):
                self.steps += decided.steps
                self.lead = self.recalling = ""
        elif len(cases) > 1 or not self._recall(step, cases[0]):
            self.recalling = ""
            self._stage(step, cases)

    def _recall(self, stage: Stage, case: Case) -> bool:
        """A result that an earlier part found from the same equations and numbers is only quoted."""
        if not all(symbol in case.values for symbol in stage.gives):
            return False
        key = (*((e.left, e.right) for e in stage.equations), *((s, case.values[s]) for s in stage.gives))
        if key not in self.page.results:
            self.page.results[key] = case.label
            return False
        label = self.page.results[key]
        source = f"From part ({label})," if label != case.label else "As before,"
        if source != self.recalling:
            self.steps.append(Text(source))
        self.recalling, self.lead = source, ""
        values = self.values(case)
        for symbol in stage.gives:
            self.steps.append(
                chain(symbol, *values.results(case.values[symbol], self.run.display.kind(symbol)))
            )
        return True

    def _stage(self, stage: Stage, cases: list[Case]) -> None:
        roots = _distinct(cases, stage)
        unknown, only = stage.unknowns[0], stage.equations[0]
        if len(stage.equations) > 1:
            self._substitute(stage, cases[0])
        else:
            merged = stage.candidates == (only.right,) and only.left == unknown and not only.label
            self._state(only, cases[0], with_line=not merged)
        if len(stage.unknowns) > 1 or any(case.chosen.get(unknown, True) is None for case in roots):
            self._numerically(stage, roots)
        else:
            self._in_closed_form(stage, roots)
        self._dropped(stage, roots)
        if len(roots) == 1:
            self._back_substitute(stage, roots[0])

    def _state(self, equation: Equation, case: Case, with_line: bool = True, tag: str = "") -> None:
        key = (equation.left, equation.right)
        if self._first(equation):
            is_new = key not in self.page.stated
            self.page.stated.add(key)
            if is_new and equation.picture and self._first(equation.picture):
                self.steps.append(equation.picture(self.values(case)))
                self.lead = ""
            self._introduce(equation.lead, equation.reason)
            if is_new and equation.law and self._first(equation.law):
                self.steps.append(equation.law)
            self.steps += [step for step in equation.working if is_new and self._first(step)]
        elif not tag:
            return
        if with_line:
            self.steps.append(Line(key, label=equation.label, tag=tag))

    def _first(self, thing: object) -> bool:
        # A bound method is a new object each time that it is looked up.
        key = id(getattr(thing, "__self__", thing))
        is_first = key not in self.done
        self.done.add(key)
        return is_first

    def _introduce(self, lead: str, reason: str) -> None:
        if reason or (lead and lead != self.lead):
            self.steps.append(Text(reason, lead if lead != self.lead else ""))
        self.lead = lead

    def _substitute(self, stage: Stage, case: Case) -> None:
        tags = {}
        for equation in stage.equations:
            self.page.tags += 1
            tags[equation] = str(self.page.tags)
            self._state(equation, case, tag=tags[equation])
        self.lead = ""
        if not stage.eliminations:
            return
        rearranged = [
            e for e in stage.eliminations if (e.symbol, e.value) != (e.equation.left, e.equation.right)
        ]
        lead = "Solving"
        for step in rearranged:
            self.steps += [Text(f"From ({tags[step.equation]}),", lead), chain(step.symbol, step.value)]
            lead = ""
        sources = _numbered([tags[step.equation] for step in stage.eliminations])
        self.steps.append(Text(f"Put {sources} into {_numbered([tags[e] for e in stage.remaining])}.", lead))
        for equation, zero in zip(stage.remaining, stage.zeros, strict=True):
            sides = (equation.left, equation.right)
            for step in stage.eliminations:
                sides = (
                    sides[0].xreplace({step.symbol: step.value}),
                    sides[1].xreplace({step.symbol: step.value}),
                )
            self.steps.append(
                Line(sides)
                if size(zero) <= 3 * _LONGEST_TO_SHOW
                else Text("The result is too long to print.")
            )

    def _in_closed_form(self, stage: Stage, roots: list[Case]) -> None:
        unknown = stage.unknowns[0]
        if len(roots) > 1:
            self.steps.append(Text(f"This has {len(roots)} roots{self._where(stage, roots[0])}."))
        for number, case in enumerate(roots):
            if stage.candidates or unknown in case.chosen:
                self.steps += [Text("or")] * bool(number)
                self._work_out(unknown, case.chosen.get(unknown, stage.candidates[0]), case)

    def _numerically(self, stage: Stage, roots: list[Case]) -> None:
        search = roots[0].searches[stage]
        values = CaseValues(search.numbers, self.run.display)
        zeros = [zero for zero in search.zeros if size(zero) <= 2 * _LONGEST_TO_SHOW]
        if zeros:
            self.steps += [
                Text("With the numbers put in,"),
                *(chain(values.shown(z), sympy.S.Zero) for z in zeros),
            ]
        names = " and ".join(f"${tex(unknown)}$" for unknown in stage.unknowns)
        count = "one root" if len(roots) == 1 else f"{len(roots)} roots"
        if len(stage.unknowns) == 1:
            self.steps.append(
                residual_figure(search, [c.values[stage.unknowns[0]] for c in roots], self.run.display)
            )
            said = f"No closed form was found for {names}. A numerical search{self._where(stage, roots[0])} gives {count}:"
        else:
            said = f"No closed form was found for {names}. A numerical search from many starting points gives {count}:"
        self.steps.append(Text(said))
        for number, case in enumerate(roots):
            self.steps += [Text("or")] * bool(number)
            for unknown in stage.unknowns:
                results = self.values(case).results(case.values[unknown], self.run.display.kind(unknown))
                self.steps.append(chain(unknown, *results))

    def _where(self, stage: Stage, case: Case) -> str:
        search: Search | None = case.searches.get(stage)
        unknown = stage.unknowns[0]
        if search is None or not (
            search.is_bounded(unknown) and (unknown in search.model.within or not search.candidates)
        ):
            return ""
        display = self.run.display
        kind = display.kind(unknown)
        unit = DEGREE if kind is kinds.ANGLE else display.system.working_unit(kind)
        low, high = (quantity_tex(display.rounded(end, unit)) for end in search.span(unknown))
        return f" between ${low}$ and ${high}$"

    def _dropped(self, stage: Stage, roots: list[Case]) -> None:
        kept = {_key(case, stage) for case in roots}
        parent = {s: roots[0].values.get(s) for s in stage.needs}
        for case in _distinct(self.run.dropped, stage) if self.run.cases else ():
            same_parent = all(case.values.get(s) == value for s, value in parent.items())
            if (
                case.failure
                and same_parent
                and _key(case, stage) not in kept
                and stage.unknowns[0] in case.values
            ):
                root = quantity_tex(self._root(stage.unknowns[0], case))
                self.steps.append(Text(f"Another root, ${root}$, is dropped: {case.failure.prose}."))

    def _back_substitute(self, stage: Stage, case: Case) -> None:
        if stage.eliminations and not (case.failure and stage.unknowns[0] not in case.values):
            self.steps.append(Text("Substitute back."))
            for step in reversed(stage.eliminations):
                self._work_out(step.symbol, step.value, case)

    def _work_out(self, symbol: Symbol, expression: Expr, case: Case) -> None:
        values = self.values(case)
        self.printed.setdefault(symbol, []).append(plain(expression))
        if values.has(expression) and symbol in case.values:
            line = values.worked(symbol, expression)
        else:
            terms: list[Term] = [symbol, expression, *self._closing(symbol, expression, case)]
            if symbol in case.values and (form := case.forms().of(symbol)) is not None and not form.is_number:
                terms += values.worked(symbol, form).terms[2:]
            line = Line(tuple(terms))
        last = self.steps[-1] if self.steps else None
        if isinstance(last, Line) and last.terms == line.terms[:2] and not last.tag:
            line = Line(line.terms, label=last.label)
            self.steps.pop()
        self.steps.append(line)

    def _closing(self, symbol: Symbol, expression: Expr, case: Case) -> Iterator[Expr]:
        """With no numbers to put in, put in the earlier results."""
        forms = case.forms(keep=symbol not in case.plan.model.kept)
        earlier = {s: forms.of(s) for s in symbols_of(expression) if s in forms.definitions}
        form = forms.of(expression)
        if form is None or not earlier or (size(form) > _LONGEST_TO_SHOW and symbol not in case.values):
            return
        written = expression.xreplace(
            {s: value if value.is_Atom else Factors(value) for s, value in earlier.items()}
        )
        if (
            tex(written) != tex(form)
            and size(plain(written)) <= _LONGEST_TO_SHOW
            and not expression.is_Symbol
        ):
            yield written
        self.printed[symbol].append(form)
        yield form


def _key(case: Case, stage: Stage) -> tuple[object, ...]:
    return tuple((case.values.get(unknown), case.chosen.get(unknown)) for unknown in stage.unknowns)


def _distinct(cases: Sequence[Case], stage: Stage) -> list[Case]:
    return list({_key(case, stage): case for case in reversed(cases)}.values())[::-1]


def _ends_here(stage: Stage, case: Case) -> bool:
    """Nothing after a broken condition is worth printing."""
    assert case.failure is not None
    solved = {s for earlier in case.plan.stages[: case.plan.stages.index(stage) + 1] for s in earlier.gives}
    return case.failure.symbols <= solved | case.plan.model.known


def _numbered(tags: list[str]) -> str:
    tags = [f"({tag})" for tag in sorted(tags, key=int)]
    if len(tags) > _LONGEST_CHAIN:
        return "the other equations"
    return " and ".join(filter(None, (", ".join(tags[:-1]), tags[-1])))
