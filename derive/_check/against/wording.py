"""What the solution has to say about a step."""

import math
from collections.abc import Mapping
from functools import cached_property

from derive._check import tree
from derive._check.against.answers import Offered
from derive._check.against.saying import CLOSE, Figure, Said, Scales
from derive._check.against.trial import is_arithmetic, names_in, values_of
from derive._check.against.truth import Amount, Target, Truth
from derive._check.judging import digits
from derive._check.judging.messages import listed
from derive._check.judging.slips import of_ratio
from derive._laws import slip_names
from derive._solve.slips import WrongAnswer, wrong_answers

_FRICTION_SLIPS = {
    ("mu_k", "mu_s"): slip_names.STATIC_FOR_KINETIC,
    ("mu_s", "mu_k"): slip_names.KINETIC_FOR_STATIC,
}


def lines(numbers: list[int]) -> str:
    *first, last = map(str, sorted(set(numbers)))
    return f"lines {', '.join(first)} or {last}" if first else f"line {last}"


class Wording:
    def __init__(self, truth: Truth, scales: Scales) -> None:
        self.truth, self.scales = truth, scales

    @cached_property
    def _wrong_answers(self) -> dict[str, list[WrongAnswer]]:
        return wrong_answers(self.truth.solution)

    def in_its_unit(self, figure: Figure | None, amount: Amount) -> str:
        """The right value, as the writer would have written it."""
        if (
            figure is None
            or figure.unit is None
            or not self.scales.of(figure, amount)
            or (amount.is_given and amount.text)
        ):
            return amount.text or (digits.shown(self.scales.nearest(figure, amount), 4) if figure else "")
        return f"{digits.shown(self.scales.nearest(figure, amount), 4)} {figure.unit.text}"

    def right_answer(self, target: Target) -> str:
        return f"the answer for {target.title} is {target.expected}"

    def slip_in_answer(self, figure: Figure | None, target: Target) -> str:
        """The one common slip that gives this number in place of the answer."""
        amount = target.amount
        if figure is None or amount is None or not amount.si:
            return ""
        fitting = [
            wrong
            for wrong in self._wrong_answers.get(target.name, ())
            if target.root < len(wrong.values)
            and self.scales.agrees(figure, amount.times(wrong.values[target.root] / amount.si, ""), 2 * CLOSE)
        ]
        names = {wrong.slip for wrong in fitting if not wrong.arithmetic} or {wrong.slip for wrong in fitting}
        return _comes_from(names.pop()) if len(names) == 1 else self._by_ratio(figure, amount)

    def _by_ratio(self, figure: Figure, amount: Amount) -> str:
        right = self.scales.nearest(figure, amount)
        slip = (
            of_ratio(figure.number / right, CLOSE) if math.isfinite(right) and right and figure.number else ""
        )
        return _comes_from(slip) if slip else ""

    def wrong_answer(self, offer: Offered, suspects: list[int]) -> str:
        target, subject = offer.target, offer.said.subject
        text = self.right_answer(target) + self.slip_in_answer(offer.said.figure, target)
        if subject and subject not in (target.name, target.symbol):
            text += f" ({tree.spoken(subject)} is taken as {target.symbol})"
        return text + (f"; look at what is assumed on {lines(suspects)}" if suspects else "")

    def miscopied(self, said: Said, given: Amount) -> str:
        assert said.figure
        text = f"the problem gives {given.name} = {self.in_its_unit(said.figure, given)}"
        for (meant, used), slip in _FRICTION_SLIPS.items():
            others = [world.named[used] for world in self.truth.worlds if used in world.named]
            if meant == given.name and self.scales.matches(said.figure, others):
                return text + _comes_from(slip)
        if given.name[0] in "rR" and self.scales.agrees(said.figure, given.times(2, "")):
            return text + _comes_from(slip_names.DIAMETER)
        return text + self._by_ratio(said.figure, given)

    def false_step(self, said: Said, ties: Mapping[str, Amount], offer: Offered | None = None) -> str:
        """The solution's values of its symbols, and what its sides then come to."""
        names = [name for name in names_in(said.claim.sides) if name in ties]
        slip = self.slip_in_answer(offer.said.figure, offer.target) if offer else ""
        if said.figure and names == [said.subject]:
            amount = ties[said.subject]
            if amount.is_given and amount.text:
                return self.miscopied(said, amount)
            right = f"{tree.spoken(said.subject)} should be {self.in_its_unit(said.figure, amount)}"
            return right + (slip or self._by_ratio(said.figure, amount))
        values = [f"{tree.spoken(name)} = {ties[name].text}" for name in names if ties[name].text]
        if not values:
            return "it is false in this problem" + (
                f", where {self.right_answer(offer.target)}" if offer else ""
            )
        text = f"it is false in this problem, where {', '.join(values)}"
        if len(names) == len(names_in(said.claim.sides)) and is_arithmetic(said.claim.sides):
            sides = values_of(said.claim.sides, {name: ties[name] for name in names}, self.truth.units)
            if all(map(math.isfinite, sides)):
                text += ": the left side is then {} and the right {}".format(
                    *(digits.shown(x + 0.0, 4) for x in sides)
                )
        return text + slip

    def agreeing(self, said: Said, ties: Mapping[str, Amount]) -> str:
        if said.figure and len(ties) == 1 and (amount := next(iter(ties.values()))).is_given and amount.text:
            return (
                "as the problem gives it" if amount.name == said.subject else f"the problem's {amount.name}"
            )
        renamed = [f"{tree.spoken(name)} as its {tie.name}" for name, tie in ties.items() if name != tie.name]
        return "agrees with the solution" + (f", with {listed(renamed)}" if renamed else "")


def _comes_from(slip: str) -> str:
    return f"; this comes from {slip}"
