"""One cable over any number of drums.

It moves, or is about to, `toward` one end. A fixed drum holds it back. A driven drum drags it
toward the end that the drum `hauls`: sliding under a cable that does not follow, and about to
slip under one that does.
"""

from collections.abc import Iterator
from typing import Self

from pydantic import Field
from sympy import Expr, Symbol

from derive._elements.base import Element, Setting
from derive._elements.drum import Drum, Passage, Slip, chosen_end
from derive._elements.slots import End, Length
from derive._elements.statements import Statement, Variable
from derive._errors import InputError, did_you_mean
from derive._notation.printer import tex
from derive._units import kinds


class Cable(Element):
    """A cable that passes drums in order, from its first end to its second."""

    over: list[str] = Field(min_length=1)
    ends: tuple[End, End]
    between: list[End] | None = None
    centres: list[Length] | None = None
    toward: End | None = None
    slip: Slip = "impending"

    def reversed(self) -> Self:
        return self.model_copy(
            update={"toward": self.ends[0] if self.toward == self.ends[1] else self.ends[1]}
        )

    def poised(self) -> Self:
        return self if self.toward else self.model_copy(update={"toward": self.ends[0]})

    def cords(self) -> dict[Expr, int]:
        return {end: 1 if end == self.toward else -1 for end in self.ends}

    def slipping(self) -> str:
        return f"the cable is about to move towards its ${tex(self.toward or self.ends[0])}$ end"

    def drums(self, elements: tuple[Element, ...]) -> list[Drum]:
        named = {element.name: element for element in elements if isinstance(element, Drum)}
        for name in self.over:
            if name not in named:
                place = f"{self.place}.over"
                raise InputError(f"there is no drum named '{name}'", did_you_mean(name, named), place=place)
            for key in ("ends", "tight"):
                if getattr(named[name], key) is not None:
                    fault = f"{self.place} already settles `{key}` for this drum"
                    raise InputError(fault, "Leave it out.", place=f"{named[name].place}.{key}")
        return [named[name] for name in self.over]

    def tensions(self, setting: Setting) -> list[Symbol]:
        """The tension in each straight run, from the first end to the second."""
        count = len(self.over) - 1
        for key, thing in (("between", "tension"), ("centres", "distance")):
            if getattr(self, key) is not None and len(getattr(self, key)) != count:
                fault = f"{len(self.over)} drums have {count} runs between them"
                raise InputError(fault, f"Name one {thing} for each.", place=f"{self.place}.{key}")
        between = self.between or [setting.own(self, f"T_{n}") for n in range(1, count + 1)]
        return [self.ends[0], *between, self.ends[1]]

    def state(self, setting: Setting) -> Iterator[Statement]:
        toward = chosen_end(self.toward, self.ends, setting, f"{self.place}.toward")
        self._agree_with_blocks(setting, toward)
        tensions = self.tensions(setting)
        for tension in tensions[1:-1]:
            yield Variable(tension, kinds.FORCE, positive=True)
        for drum, before, after in zip(self.drums(setting.elements), tensions, tensions[1:], strict=False):
            yield from drum.passed(setting, self._passage(setting, drum, (before, after), toward))

    def _passage(self, setting: Setting, drum: Drum, sides: tuple[Symbol, Symbol], toward: Symbol) -> Passage:
        moving = self.slip == "sliding"
        if drum.turns == "free":
            return Passage(sides, None, False, "")
        if drum.turns == "fixed":
            sliding = drum.slip == "sliding" if drum.slip else moving
            reason = "The cable slides over it" if sliding else "Slip impends"
            return Passage(sides, sides[self.ends.index(toward)], sliding, reason)
        place = f"{drum.place}.hauls"
        if drum.hauls is None and (setting.both_ways or not moving):
            cure = f'Name the end that it drags the cable toward, as in hauls = "{self.ends[0]}".'
            raise InputError("the sense of this driven drum is not stated", cure, place=place)
        hauls = chosen_end(toward if drum.hauls is None else drum.hauls, self.ends, setting, place)
        sliding = drum.slip == "sliding" if drum.slip else not (moving and hauls == toward)
        reason = (
            "The drum slides under the cable" if sliding else "The cable rides with the drum, about to slip"
        )
        return Passage(sides, sides[1 - self.ends.index(hauls)], sliding, reason)

    def _agree_with_blocks(self, setting: Setting, toward: Symbol) -> None:
        """A block that goes down its slope draws the cable after it."""
        for block in setting.elements:
            end, motion = getattr(block, "tension", None), getattr(block, "motion", None)
            if end in self.ends and motion and (motion in ("down", "left")) != (end == toward):
                fault = f"{block.place} goes {motion}, but the cable goes toward {toward}"
                raise InputError(fault, "Change `motion` or `toward`.", place=f"{self.place}.toward")
