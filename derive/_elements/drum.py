"""A drum, pulley or post under a band or cable.

Friction on the cable opposes its slip over the drum, so the tight end is the one that it slips
towards. `couple` is the size of the couple that friction makes: (tight - slack) × radius.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.belt import Wrapped
from derive._elements.slots import End
from derive._elements.statements import Equation, Statement
from derive._errors import InputError, did_you_mean
from derive._notation.printer import tex

Slip = Literal["impending", "sliding"]


@dataclass(frozen=True)
class Passage:
    """How a cable passes a drum: its tension on each side, which is tight, and whether it slides."""

    ends: tuple[Symbol, Symbol]
    tight: Symbol | None
    sliding: bool
    reason: str


class Drum(Wrapped):
    """A drum with the two ends of its band, or one that a cable runs over."""

    ends: tuple[End, End] | None = None
    tight: End | None = None
    slip: Slip | None = None
    turns: Literal["fixed", "free", "driven"] = "fixed"
    hauls: End | None = None

    def reversed(self) -> Self:
        if self.ends is None:
            return self
        return self.model_copy(update={"tight": self.ends[0] if self.tight == self.ends[1] else self.ends[1]})

    def poised(self) -> Self:
        return self if self.tight or not self.ends else self.model_copy(update={"tight": self.ends[0]})

    def cords(self) -> dict[Expr, int]:
        ends = self.ends if self.ends and self.turns != "driven" else ()
        return {end: 1 if end == self.tight else -1 for end in ends}

    def slipping(self) -> str:
        if self.ends is None or self.turns == "free":
            return ""
        return f"the cable is about to slip towards ${tex(self.tight or self.ends[0])}$"

    def state(self, setting: Setting) -> Iterator[Statement]:
        if self.ends is not None:
            yield from self.passed(setting, self._own_passage(setting, self.ends))
        elif self.name not in setting.passed:
            cure = 'Name the two tensions, as in ends = ["T_1", "T_2"], or list it in the `over` of a cable.'
            raise InputError("no band or cable passes over this drum", cure, place=self.place)

    def _own_passage(self, setting: Setting, ends: tuple[Symbol, Symbol]) -> Passage:
        if self.hauls is not None:
            raise InputError(
                "`hauls` is for a drum under a cable", "Use `tight`.", place=f"{self.place}.hauls"
            )
        sliding = self.slip == "sliding" if self.slip else self.mu_k is not None and self.mu_s is None
        reason = "The band slides" if sliding else "Slip impends"
        if self.turns == "free":
            return Passage(ends, None, sliding, reason)
        return Passage(ends, chosen_end(self.tight, ends, setting, f"{self.place}.tight"), sliding, reason)

    def passed(self, setting: Setting, passage: Passage) -> Iterator[Statement]:
        """Its equations, once the way that the cable passes is known."""
        first, second = passage.ends
        if first == second:
            raise InputError("both ends have the same name", "Give each its own.", place=f"{self.place}.ends")
        if setting.both_ways and self.couple is not None and passage.tight is not None:
            fault = "reversing the slip would reverse this drum's couple too, so there is no one range"
            cure = f'Ask for each sense in a part of its own, or add when = {{ {self.name}.couple = "" }}.'
            raise InputError(fault, cure, place=f"{self.place}.couple")
        lead = self.titled("Drum")
        turning = self.turns == "driven" or (passage.sliding and self.couple is not None)
        picture = self.picture(setting, passage.ends, passage.tight, turning)
        if passage.tight is None:
            label = rf"\sum M_{{{tex(Symbol(self.subscript))}}} = 0"
            yield Equation(
                first, second, lead, "It turns freely, so the tensions are equal.", label, picture=picture
            )
            if self.couple is not None:
                yield Equation(self.couple, sympy.S.Zero, lead, "A free drum carries no couple.")
            return
        slack = second if passage.tight == first else first
        yield from self.contact(setting, passage.tight, slack, passage.sliding, lead, passage.reason, picture)


def chosen_end(chosen: Symbol | None, ends: tuple[Symbol, Symbol], setting: Setting, place: str) -> Symbol:
    """The end that a field names. A range tries both, so there it may be left out."""
    if chosen is None and setting.both_ways:
        return ends[0]
    names = [end.name for end in ends]
    if chosen is None:
        key = place.rpartition(".")[2]
        cure = f'Add {key} = "{names[0]}" or {key} = "{names[1]}", here or in the part\'s `when`.'
        raise InputError("the sense of slip is not stated", cure, place=place)
    if chosen not in ends:
        raise InputError(
            f"'{chosen}' is not one of the two ends", did_you_mean(chosen.name, names), place=place
        )
    return chosen
