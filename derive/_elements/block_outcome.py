"""Whether a block holds or slides, and what friction then acts."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from derive._elements.statements import Decided, Decision, Values
from derive._notation.nodes import Factors
from derive._notation.printer import tex
from derive._steps import Line, Step, Text, chain
from derive._units import kinds

_LEAD = "Does it slide?"


@dataclass(frozen=True)
class Outcome:
    needed: Symbol  # the friction that rest needs, along x
    limit: Symbol
    normal: Symbol
    kinetic: Expr | None
    friction: Symbol  # the friction that acts, along x
    verdict: Symbol
    way: Callable[[int], str]

    def decision(self) -> Decision:
        return Decision((self.normal, self.needed, self.limit), (self.verdict, self.friction), self._decide)

    def _decide(self, values: Values) -> Decided:
        if not (values.has(self.needed) and values.has(self.limit)):
            return self._undecided()
        needed, limit = values.si(self.needed), values.si(self.limit)
        on_the_verge = needed != 0 and math.isclose(abs(needed), limit, rel_tol=1e-9)
        size = self.needed if needed >= 0 else sympy.Abs(self.needed)
        compared = Line(
            (size, values.quantity(size, kinds.FORCE), values.quantity(self.limit), self.limit),
            ("=", "=" if on_the_verge else "≤" if abs(needed) <= limit else ">", "="),
        )
        sense = 1 if needed >= 0 else -1
        if on_the_verge or abs(needed) <= limit:
            verdict = f"is about to slide {self.way(-sense)}" if on_the_verge else "stays put"
            steps = (
                Text(f"Friction can supply what rest needs, so the block {verdict}.", _LEAD),
                compared,
                chain(self.friction, self.needed, values.quantity(self.needed)),
            )
            return Decided(steps, {self.verdict: verdict, self.friction: needed})
        verdict = f"slides {self.way(-sense)}"
        said = Text(f"Rest needs more friction than the surface can supply, so the block {verdict}.", _LEAD)
        working, friction = self._sliding(values, sense)
        return Decided((said, compared, *working), {self.verdict: verdict, self.friction: friction})

    def _sliding(self, values: Values, sense: int) -> tuple[tuple[Step, ...], float | str]:
        if self.kinetic is None or not values.has(self.kinetic):
            words = "kinetic friction, for which no coefficient is given"
            return (Text(f"What acts is {words}."),), words
        friction = Factors(*([-1] if sense < 0 else []), self.kinetic, self.normal)
        said = Text(f"The friction that acts is kinetic, and points {self.way(sense)}.")
        return (said, values.worked(self.friction, friction, kinds.FORCE)), values.si(friction)

    def _undecided(self) -> Decided:
        holds = Line((sympy.Abs(self.needed), self.limit), ("≤",))
        said = Text(
            f"The block stays put, with ${tex(self.friction)} = {tex(self.needed)}$, as long as", _LEAD
        )
        verdict = f"stays put if {self.needed} is no greater in size than {self.limit}"
        friction = f"{self.needed} while the block stays put, and kinetic friction once it slides"
        return Decided((said, holds), {self.verdict: verdict, self.friction: friction})
