"""Finding the one assumed step behind a wrong answer.

Each step that the answer rests on is left out in turn, and the right answer put in its place. Only
without the faulty step do all the writer's other symbols come out as quantities of the solution.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from derive._check import tree
from derive._check.against.answers import Offered
from derive._check.against.saying import ACCEPTED, CLOSE, Figure, Said, Scales, aptness, suits
from derive._check.against.support import MOST_PREMISES
from derive._check.against.trial import Sides, is_arithmetic, names_in
from derive._check.against.truth import Amount, Truth
from derive._check.judging.evaluation import Point, magnitude, spread, value
from derive._check.judging.knowledge import Fact, Knowledge
from derive._check.judging.readings import Known, Lowering, Reading, plausible
from derive._check.judging.sampling import Equation, Sampler

_MOST_READINGS = 12


class Culprit(NamedTuple):
    said: Said
    ties: dict[str, Amount]  # what the writer's symbols stand for


class Repairer:
    def __init__(
        self,
        offer: Offered,
        premises: Mapping[Said, Sides],
        said: Sequence[Said],
        truth: Truth,
        scales: Scales,
    ) -> None:
        self.offer, self.premises, self.truth, self.scales = offer, premises, truth, scales
        self.units = {
            s.subject: s.figure.unit for s in said[: offer.said.order] if s.figure and s.figure.unit
        }
        self.world = offer.target.world
        self.names = names_in(side for sides in premises.values() for side in sides)
        # Givens that the writer uses by the problem's names and never states.
        unstated = set(self.names) - {each.subject for each in (offer.said, *premises)}
        self.implied = {
            name: a.known() for name, a in self.world.named.items() if a.is_given and name in unstated
        }

    def culprit(self) -> Culprit | None:
        said, amount = self.offer.said, self.offer.target.amount
        reading = next((reading for reading, agrees in self._outcomes() if agrees), None)
        if reading is None or amount is None:
            return None
        scored = []
        for left_out in self.premises:
            for right in self._right_values(amount):
                if (
                    point := self._solved(left_out, self.implied | {said.subject: right}, reading)
                ) is not None:
                    ties = self._ties(point, reading)
                    score = sum(aptness(name, tie) for name, tie in ties.items())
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
            return [amount.known()]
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

    def _outcomes(self) -> Iterator[tuple[Reading, bool]]:
        """Each reading under which the steps settle the answer, and whether as the writer has it."""
        said = self.offer.said
        sides = [side for pair in self.premises.values() for side in pair]
        if not (
            said.subject in self.names
            and len(self.premises) <= MOST_PREMISES
            and is_arithmetic([said.side, *sides])
        ):
            return
        step, known = (tree.symbol(said.subject), said.side), self.implied | self._facts(None)[0]
        for reading in islice(plausible(step, sides, known, self.truth.units), _MOST_READINGS):
            point = self._solved(None, self.implied, reading) or {}
            if point.keys() >= set(names_in(step)):
                residual = Lowering(reading, known.get).relation(*step, is_step=True)
                allowed = ACCEPTED * magnitude(residual, point) + spread(residual, point, {})
                yield reading, abs(value(residual, point)) <= allowed

    def gives_the_answer(self) -> bool:
        return any(agrees for _, agrees in self._outcomes())

    def is_at_odds(self) -> bool:
        """Whether the steps give another answer than the writer's, which is then right in spite of them."""
        agreements = (agrees for _, agrees in self._outcomes())
        return not next(agreements, True) and not any(agreements)

    def _solved(self, left_out: Said | None, fixed: dict[str, Known], reading: Reading) -> Point | None:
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
        for name, number in point.items():
            unit = self.units.get(name)
            figure = (
                Figure(number / reading.scale(unit), unit.factor, unit.dimension, unit)
                if unit
                else Figure(number)
            )
            amounts = [a for a in self.world.amounts if suits(name, a) and not (a.is_positive and number < 0)]
            if name not in ties and (matches := self.scales.matches(figure, amounts)):
                ties[name] = min(matches, key=lambda amount: -aptness(name, amount))
        return ties
