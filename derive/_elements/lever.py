"""A rigid lever on a smooth pin, which gives the lever its name.

Each force is listed, with its arm, under the sense in which it turns the lever.
"""

from collections.abc import Iterator
from functools import partial

import sympy
from pydantic import Field
from sympy import Expr, Symbol

from derive._elements.base import Element, Setting
from derive._elements.slots import Distance, Force
from derive._elements.statements import Assumption, Condition, Equation, Statement, Values
from derive._errors import InputError
from derive._notation.nodes import Factors, Terms
from derive._notation.printer import tex
from derive._steps import Figure


class Lever(Element):
    """A lever in balance about its pin."""

    clockwise: dict[Force, Distance] = Field(default_factory=dict)
    counterclockwise: dict[Force, Distance] = Field(default_factory=dict)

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
            "Moments about the pin, counterclockwise positive, leave out its reaction.",
            rf"\sum M_{{{tex(Symbol(self.subscript))}}} = 0",
            picture=partial(self._picture, setting),
        )
        yield from self._no_self_locking(setting)

    def _no_self_locking(self, setting: Setting) -> Iterator[Condition]:
        """Where one end of a band helps the hand, friction can leave the hand nothing to do."""
        sides = (self.clockwise, self.counterclockwise)
        hands = [(force, side) for side in sides for force in side if force not in setting.tensions]
        if len(hands) != 1:
            return
        hand, side = hands[0]
        helping: list[Expr] = [force for force in side if force != hand]
        if helping:
            why = (
                f"the brake is self-locking: the pull ${tex(helping[0])}$ tightens the band by itself, "
                f"so it holds with no force ${tex(hand)}$"
            )
            yield Condition(hand * helping[0], sympy.S.Zero, why, outcome="self-locking")

    def _picture(self, setting: Setting, values: Values) -> Figure:
        from derive._elements.lever_picture import lever_figure

        return lever_figure(
            values,
            name=self.name,
            clockwise=list(self.clockwise.items()),
            counterclockwise=list(self.counterclockwise.items()),
            elements=setting.elements,
        )
