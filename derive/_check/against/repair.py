"""Finding the one assumed step behind a wrong answer.

Each step that the answer rests on is left out in turn, and the right answer put in its place. Only
without the faulty step do all the writer's other symbols come out as quantities of the solution.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from derive._check import tree
from derive._check.against.answers import Offered
from derive._check.against.saying import CLOSE, Figure, Said, Scales, is_restated
from derive._check.against.trial import Sides, is_arithmetic, names_in, tried
from derive._check.against.truth import Amount, Truth
from derive._check.judging import digits
from derive._check.judging.evaluation import Point, magnitude, value
from derive._check.judging.knowledge import Fact, Knowledge
from derive._check.judging.readings import Known, Lowering, Reading
from derive._check.judging.sampling import Equation, Sampler

_MOST_PREMISES = 40
_RECALL = 80  # steps


class Culprit(NamedTuple):
    said: Said
    ties: dict[str, Amount]  # what the writer's symbols stand for


def origin(answer: Said, said: Sequence[Said]) -> Said:
    """The step that first reaches this number, which the answer rounds, converts or repeats."""
    figure = answer.figure
    for each in said[max(0, answer.order - _RECALL) : answer.order]:
        if (
            figure
            and each.figure
            and each.figure.is_lone
            and each.subject
            and is_restated(each.figure, figure)
        ):
            return each
    return answer


def support(offer: Offered, said: Sequence[Said], scales: Scales) -> dict[Said, Sides]:
    """The new steps that it rests on. A number copied from an earlier result is that result's symbol again."""
    by_span = {each.claim.span: each for each in said}
    found: dict[Said, Sides] = {}
    waiting, seen = [offer.said], {offer.said}
    while waiting and len(found) <= _MOST_PREMISES:
        step = waiting.pop()
        earlier = [by_span[span] for span in sorted(step.claim.rests_on) if span in by_span]
        if step.claim.is_new and step.claim.relation in "=≈":
            results = [
                each for each in said[max(0, step.order - _RECALL) : step.order] if _is_result(each, step)
            ]
            results = [
                s for s in results if s.figure and not scales.matches(s.figure, offer.target.world.amounts)
            ]
            found[step] = _with_symbols(step.claim.sides, results, earlier)
            if offer.status == "wrong":
                solved = {offer.said.subject, *(each.subject for each in seen)}
                earlier += [s for s in _unlinked(step, said) if not (s.figure and s.subject in solved)]
        waiting += [each for each in dict.fromkeys(earlier) if each not in seen]
        seen.update(earlier)
    return dict(sorted(found.items(), key=lambda item: item[0].order))


def _unlinked(step: Said, said: Sequence[Said]) -> list[Said]:
    """What a new step seems to draw on, though the text alone does not show it: the equation just before a
    result, or the latest value of each symbol."""
    before = said[max(0, step.order - _RECALL) : step.order]
    if step.figure and step.figure.is_lone:
        holding = [
            each for each in before[-2:] if step.subject in names_in(each.claim.sides) and not each.figure
        ]
        return holding[-1:]
    latest = {each.subject: each for each in before if each.subject and each.figure}
    return [latest[name] for name in names_in(step.claim.sides) if name in latest and name != step.subject]


def _is_result(said: Said, user: Said) -> bool:
    return bool(said.subject and said.subject != user.subject and said.figure and said.figure.is_lone)


def _with_symbols(sides: Sides, results: list[Said], used: list[Said]) -> Sides:
    """Each result that is put back is added to `used`."""

    def put_back(node: tree.Node) -> tree.Node:
        if node.op == "number" and node.name and digits.precision(node.name).figures >= 2:
            for said in reversed(results):
                assert said.figure
                if abs(node.value - said.figure.number) <= max(said.figure.step, digits.as_input(node.name)):
                    used.append(said)
                    unit = said.figure.unit
                    return tree.symbol(said.subject)._replace(unit=unit, value=1.0)
        if node.op == "mul":  # its unit goes with it
            pairs = zip((tree.ONE, *node.args), node.args, strict=False)
            kept = [
                arg
                for before, arg in pairs
                if not (arg.op == "unit" and before.op == "symbol" and before.value)
            ]
            return tree.mul(*kept)
        return node

    def plain(node: tree.Node) -> tree.Node:
        return tree.symbol(node.name) if node.op == "symbol" else node

    left, right = (tree.rewrite(tree.rewrite(side, put_back), plain) for side in sides)
    return left, right


class Repairer:
    def __init__(self, offer: Offered, premises: Mapping[Said, Sides], truth: Truth, scales: Scales) -> None:
        self.offer, self.premises, self.truth, self.scales = offer, premises, truth, scales
        self.world = offer.target.world
        self.names = names_in(side for sides in premises.values() for side in sides)

    def culprit(self) -> Culprit | None:
        said, amount = self.offer.said, self.offer.target.amount
        if not (said.subject in self.names and amount and 1 <= len(self.premises) <= _MOST_PREMISES):
            return None
        if not all(map(is_arithmetic, (*self.premises.values(), [said.side]))) or not (
            setting := self._setting()
        ):
            return None
        reading, implied = setting
        scored = []
        for left_out in self.premises:
            for right in self._right_values(amount):
                if (point := self._solved(left_out, implied | {said.subject: right}, reading)) is not None:
                    ties = self._ties(point, reading)
                    score = sum(_weight(name, tie) for name, tie in ties.items())
                    is_tied = all(
                        name in ties or name not in point for name in names_in(self.premises[left_out])
                    )
                    scored.append((score, is_tied, Culprit(left_out, ties)))
        top = max((score for score, _, _ in scored), default=0)
        best = {culprit.said: (is_tied, culprit) for score, is_tied, culprit in scored if score == top}
        return next((culprit for is_tied, culprit in best.values() if is_tied and len(best) == 1), None)

    def _right_values(self, amount: Amount) -> list[Known]:
        """In each unit that the writer may mean, and in each sense if the answer has one."""
        figure, signs = self.offer.said.figure, (1, -1) if self.offer.target.words else (1,)
        if figure is None or self.offer.target.unit is None:
            return [amount.known(0)]
        return [
            figure.known(sign * amount.si / factor)
            for factor in self.scales.of(figure, amount)
            for sign in signs
        ]

    def _facts(self, left_out: Said | None) -> tuple[dict[str, Known], list[Fact]]:
        values, knowledge = {}, Knowledge()
        for said, sides in self.premises.items():
            if said is left_out:
                continue
            if said.subject and said.figure and said.figure.is_lone and len(names_in(sides)) == 1:
                values[said.subject] = said.figure.known()
            else:
                knowledge.add(Fact(*sides, said.claim.line, said.order))
        return values, [*knowledge.facts, *knowledge.variations(self.names)]

    def _setting(self) -> tuple[Reading, dict[str, Known]] | None:
        """The reading under which these steps give the writer's answer, and the givens that they only name."""
        said, named = self.offer.said, self.world.named
        values, facts = self._facts(None)
        subjects = {each.subject for each in (said, *self.premises)}
        implied = {
            n: named[n].known(0) for n in self.names if n in named and named[n].is_given and n not in subjects
        }
        finding = tried((tree.symbol(said.subject), said.side), implied | values, self.truth.units, facts)
        return (finding.reading, implied) if finding.holds else None

    def _solved(self, left_out: Said, fixed: dict[str, Known], reading: Reading) -> Point | None:
        """The values that the other steps then settle, in the reading's units."""
        values, facts = self._facts(left_out)
        lowering = Lowering(reading, (values | fixed).get)
        residuals = [lowering.relation(fact.left, fact.right) for fact in facts]
        for name in (*values, *fixed):
            lowering.symbol(tree.symbol(name))
        equations = [Equation.of(residual, lowering.constants) for residual in residuals]

        def satisfies(point: Point) -> bool:
            return all(
                abs(value(each, point)) <= CLOSE * magnitude(each, point) + 1e-12 for each in residuals
            )

        points = list(islice(Sampler(equations, lowering.constants, (), {}).points(satisfies, False), 2))
        if not points:
            return None
        return {name: x for name, x in points[0].items() if math.isclose(x, points[-1][name], rel_tol=1e-6)}

    def _ties(self, point: Point, reading: Reading) -> dict[str, Amount]:
        assert self.offer.target.amount
        ties = {self.offer.said.subject: self.offer.target.amount}
        units = {s.subject: s.figure.unit for s in self.premises if s.figure and s.figure.unit}
        for name, number in point.items():
            unit = units.get(name)
            figure = (
                Figure(number / reading.scale(unit), unit.factor, unit.dimension, unit)
                if unit
                else Figure(number)
            )
            amounts = [a for a in self.world.amounts if not (a.is_positive and number < 0)]
            if name not in ties and (matches := self.scales.matches(figure, amounts)):
                ties[name] = min(matches, key=lambda amount: -_weight(name, amount))
        return ties


def _weight(name: str, amount: Amount) -> int:
    """How well the name suits the quantity. An r that is some diameter hardly does."""
    letter, other = name[0].lower(), amount.name.removeprefix("2 ")[0].lower()
    size = {"r": 1, "d": 2}.get(other, 0) * (
        2 if amount.name[:2] == "2 " else 0.5 if "/" in amount.name else 1
    )
    return 3 if name == amount.name else 1 if size and {"r": 1, "d": 2}.get(letter, size) != size else 2
