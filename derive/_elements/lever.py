"""A rigid lever on a smooth pin, which gives the lever its name.

Each force is listed, with its arm, under the sense in which it turns the lever.
"""

from collections.abc import Iterator
from functools import partial

import sympy
from pydantic import Field, ValidatorFunctionWrapHandler, field_validator
from sympy import Expr, Symbol

from derive._elements.base import Element, Setting
from derive._elements.slots import Arm, Force
from derive._elements.statements import Assumption, Condition, Equation, Sense, Statement, Values
from derive._errors import InputError
from derive._notation.nodes import Factors, Terms
from derive._notation.printer import tex
from derive._steps import Figure


class Lever(Element):
    """A lever in balance about its pin."""

    clockwise: dict[Force, Arm] = Field(default_factory=dict)
    counterclockwise: dict[Force, Arm] = Field(default_factory=dict)

    @field_validator("clockwise", "counterclockwise", mode="wrap")
    @classmethod
    def _lose_none(cls, written: dict[str, str], read: ValidatorFunctionWrapHandler) -> dict[Expr, Expr]:
        if len(arms := read(written)) < len(written):
            raise ValueError('one force is listed twice; add its arms together, as in P = "a + b"')
        return arms

    def state(self, setting: Setting) -> Iterator[Statement]:
        if not (self.clockwise and self.counterclockwise):
            cure = 'List forces and arms under both senses, as in clockwise = { P = "L" }.'
            raise InputError("nothing balances this lever", cure, place=self.place)
        moments = [Factors(force, arm) for force, arm in self.counterclockwise.items()]
        moments += [Factors(-1, force, arm) for force, arm in self.clockwise.items()]
        yield Assumption("The lever is rigid, and its pin is smooth.")
        yield Equation(
            Terms(*moments),
            sympy.S.Zero,
            self.titled("Lever"),
            "Take moments about the pin, counterclockwise positive.",
            rf"\sum M_{{{tex(Symbol(self.subscript))}}} = 0",
            picture=partial(self._picture, setting),
        )
        yield from self._no_self_locking(setting)
        for force in (*self.clockwise, *self.counterclockwise):
            if force.is_Symbol and force not in setting.tensions:
                yield Sense(force, "", "opposite to its arrow", magnitude=False)

    def _no_self_locking(self, setting: Setting) -> Iterator[Condition]:
        """Where one end of a band helps the hand, friction can leave the hand nothing to do."""
        sides = (self.clockwise, self.counterclockwise)
        pressed = [side for side in sides if side.keys() - setting.tensions]
        if len(pressed) != 1:
            return
        hands = {force: arm for force, arm in pressed[0].items() if force not in setting.tensions}
        helping: list[Expr] = [force for force in pressed[0] if force not in hands]
        if helping:
            hand = next(iter(hands))
            effort = hand if len(hands) == 1 else sum(force * arm for force, arm in hands.items())
            why = (
                f"the brake is self-locking: the pull ${tex(helping[0])}$ tightens the band by itself, "
                f"so it holds with no force ${tex(hand)}$"
            )
            yield Condition(effort * helping[0], sympy.S.Zero, why, outcome="self-locking")

    def _picture(self, setting: Setting, values: Values) -> Figure:
        from derive._elements.lever_picture import lever_figure

        return lever_figure(values, self.name, setting)
