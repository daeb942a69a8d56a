"""Drawing the variants of one problem. Seeds depend on every rule here."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice, repeat

from derive._errors import DeriveError, InputError, located
from derive._notation.prose import placeholders
from derive._problem.problem import Problem
from derive._solve.derivation import Derivation
from derive._solve.solution import Solution
from derive._units import kinds
from derive._units.quantity import Quantity
from derive._units.systems import SystemName
from derive._variants.axes import grids_around, stated_axes
from derive._variants.chance import shuffled
from derive._variants.restate import restated, restated_axis
from derive._variants.rules import Numbers, Rule, friction_rules, likeness_rules, stated_rule
from derive._variants.schema import read_vary
from derive._variants.sheets import is_used
from derive._variants.spacing import spread_out

# Giving up is considered after this much work. A solve counts 1, and a test of the givens alone less.
_FAIR_TRIAL = 600
_COST_OF_A_TEST = 0.02
_MOST_WORK_FOR_EACH = 100
_WIDEN = "Widen the ranges under [vary], take smaller steps, or ask for fewer."


class Draw:
    """A problem, solved once, with the values that its givens may take and the rules they must meet."""

    def __init__(self, problem: Problem, units: SystemName | None = None) -> None:
        self.problem = restated(problem, units) if units else problem
        self.derivation = Derivation(self.problem)
        self.original = (Derivation(problem) if units else self.derivation).solve()
        with problem.locating():
            vary = read_vary(problem.vary)
            axes = stated_axes(vary, problem.givens)
            if units:
                axes = {n: restated_axis(axis, self.problem.givens[n], units) for n, axis in axes.items()}
            _refuse_stale_wording(problem, self.problem, axes)
            self.grids = [axes] if axes else grids_around(self._free_to_vary(problem))
            self.axes = self.grids[-1]
            self.rules = self._rules(vary.conditions, guessed=not axes)
        self.combinations = math.prod(map(len, self.axes.values()))

    def variants(self, seed: int, count: int) -> Iterator[Solution]:
        """The first `count` of the seed's variants. A problem with no numbers repeats itself."""
        if not self.axes:
            yield from repeat(self.derivation.solve(), count)
            return
        with self.problem.locating(), located(place="vary"):
            if self.combinations < count:
                fault = f"its givens have only {self.combinations:,} combinations, for {count:,} sheets"
                raise InputError(fault, _WIDEN)
            yield from islice(spread_out(self.sound_variants(seed, count), marked_values), count)

    def sound_variants(self, seed: int, count: int) -> Iterator[Solution]:
        """Every sound variant in the seed's order; an error once it is clear that there are too few."""
        fixed = {name: (given.si,) for name, given in self.problem.givens.items() if given}
        on_givens = [rule for rule in self.rules if rule.names <= {*fixed, *self.axes}]
        on_answers = [rule for rule in self.rules if rule not in on_givens]
        faults: Counter[str] = Counter()
        examples: dict[str, str] = {}
        found, tried, work = 0, 0, 0.0
        for tried, givens in enumerate(self._candidates(seed), start=1):
            numbers = fixed | {name: (given.si,) for name, given in givens.items()}
            failure = _broken(on_givens, numbers)
            work += _COST_OF_A_TEST if failure else 1
            outcome = failure or self._solved(givens, numbers, on_answers)
            if isinstance(outcome, Solution):
                found += 1
                yield outcome
                continue
            kind = re.sub(r"-?\b\d[\d.e-]*", "#", outcome)
            faults[kind] += 1
            examples.setdefault(kind, outcome)
            if work > _FAIR_TRIAL and self._hopeless(found, tried, work, count):
                break
        if found < count:
            [(kind, times)] = faults.most_common(1)
            raise InputError(
                f"these ranges cannot give {count:,} variants: {found:,} of the {tried:,} tried are sound, "
                f"and in {times:,} {examples[kind]}",
                _WIDEN,
            )

    def _hopeless(self, found: int, tried: int, work: float, count: int) -> bool:
        most_likely = (found + 5 * math.sqrt(found) + 10) / tried * self.combinations
        return found < count and (most_likely < count or work > _FAIR_TRIAL + _MOST_WORK_FOR_EACH * found)

    def _candidates(self, seed: int) -> Iterator[dict[str, Quantity]]:
        """Each combination once, in the seed's order, from the coarsest grid to the finest."""
        coarser: set[tuple[float, ...]] = set()
        for grid in self.grids:
            axes = sorted(grid.items())
            for index in shuffled(math.prod(len(axis) for _, axis in axes), seed, self.problem.id):
                givens = {}
                for name, axis in axes:
                    index, place = divmod(index, len(axis))
                    givens[name] = axis[place]
                values = tuple(given.value for given in givens.values())
                if len(self.grids) == 1 or values not in coarser:
                    yield givens
                if len(self.grids) > 1:
                    coarser.add(values)

    def _solved(self, givens: dict[str, Quantity], numbers: Numbers, rules: list[Rule]) -> Solution | str:
        """The solution, or what is wrong with it."""
        try:
            solution = self.derivation.solve(givens)
        except DeriveError as error:
            return error.fault.rstrip(".")
        for name, answer in solution.answers.items():
            usual, roots = len(self.original.answers[name].quantities), len(answer.quantities)
            if roots != usual and (usual or not roots or self.original.failures):
                words = f" ({answer.words[0]})" if answer.words else ""
                return f"{name} has {roots or 'no'} value{'s' * (roots > 1)}{words} in place of {usual}"
        if len(solution.failures) != len(self.original.failures):
            return "a condition turns out otherwise than in the problem as written"
        return (rules and _broken(rules, {**_numbers_of(solution), **numbers})) or solution

    def _free_to_vary(self, written: Problem) -> dict[str, Quantity]:
        """Givens that the wording does not fix, and that are not asked for in every part."""
        spelt_out = _spelt_out(written)
        counts = {symbol.name for symbol, kind in self.derivation.kinds.items() if kind == kinds.COUNT}
        return {
            name: given
            for name, given in self.problem.givens.items()
            if given and name not in spelt_out and not (name in counts and given.value < 4)
            if is_used(written, name)
        }

    def _rules(self, conditions: list[str], guessed: bool) -> list[Rule]:
        givens = {name: given for name, given in self.problem.givens.items() if given}
        givens = {name: axis[0] for name, axis in self.axes.items()} | givens
        answers = {name: a.quantities[0] for name, a in self.original.answers.items() if a.quantities}
        rules = [*(stated_rule(text, answers | givens) for text in conditions), *friction_rules(givens)]
        return [*rules, *likeness_rules(givens, _numbers_of(self.original))] if guessed else rules


def marked_values(solution: Solution) -> list[float]:
    """The answers that a neighbour could copy. Whole numbers are too few to keep apart."""
    answers = [answer for answer in solution.answers.values() if answer.kind != kinds.COUNT]
    return [quantity.si for answer in answers for quantity in answer.quantities]


def _numbers_of(solution: Solution) -> Numbers:
    return {name: tuple(q.si for q in a.quantities) for name, a in solution.answers.items() if a.quantities}


def _broken(rules: list[Rule], numbers: Numbers) -> str:
    return next((rule.failure for rule in rules if not rule.holds(numbers)), "")


def _spelt_out(problem: Problem) -> dict[str, Quantity]:
    """The givens whose value the wording spells out, in place of {name}."""
    wording = "\n\n".join([problem.statement, *(part.ask for part in problem.parts)])
    return {name: given for name, given in problem.givens.items() if given and _spells(wording, name, given)}


def _spells(wording: str, name: str, given: Quantity) -> bool:
    if name in placeholders(wording):
        return False
    digits = re.escape(given.digits.rstrip("0").rstrip(".") if "." in given.digits else given.digits)
    zeros = "0*" if "." in digits else r"(\.0+)?"
    return bool(re.search(rf"(?<![\w.^{{]){digits}{zeros}(?!\.?\d)", wording))


def _refuse_stale_wording(written: Problem, restated: Problem, varied: Collection[str]) -> None:
    """A sheet must not print one number and be marked by another."""
    stale = [
        (name, given)
        for name, given in _spelt_out(written).items()
        if name in varied or given != restated.givens[name]
    ]
    for old, new in zip(written.parts, restated.parts, strict=True):
        changed = [(s.name, given) for s, given in old.constants.items() if given != new.constants[s]]
        stale += [(name, given) for name, given in changed if given.value and _spells(old.ask, name, given)]
    for name, given in stale:
        fault = f"{name} changes, but the wording spells out its value, {given}"
        raise InputError(
            fault, f"Write {{{name}}} there, so that each sheet shows its own.", place="statement"
        )
