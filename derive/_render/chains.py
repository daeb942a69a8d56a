"""Lines printed as LaTeX. From here on, layout works on plain strings, and so can be remembered."""

from typing import NamedTuple

from sympy import Symbol

from derive._render.displays import links_of, safe_maths
from derive._steps import Boxed, Converted, Figure, Law, Line, Step, Text, WithNumbers
from derive._units.quantity import Quantity

_VALUES = {Quantity, Converted}
_NUMBERS = {*_VALUES, WithNumbers}


class Chain(NamedTuple):
    links: tuple[str, ...]  # the first term, then each further one after its relation
    label: str
    tag: str
    states_a_value: bool  # r = 140 mm = 0.14 m
    is_plain_value: bool  # and it shows no factor of conversion
    defines: bool  # a symbol, by one term
    has_numbers: bool  # so it is not likely to be met again

    @property
    def safe_label(self) -> str:
        return self.label and safe_maths(self.label)


class Box(NamedTuple):
    """An answer."""

    links: tuple[str, ...]
    prose: str


class InFull(NamedTuple):
    """A law's derivation, at the place where it is printed."""

    name: str
    steps: "tuple[Placed, ...]"


Placed = Chain | Text | Box | Figure | InFull


def printed(step: Step) -> Placed | Law:
    if isinstance(step, Line):
        return chain_of(step)
    if isinstance(step, Boxed):
        return Box(links_of(step.line) if step.line else (), step.prose)
    return step


def chain_of(line: Line) -> Chain:
    terms = line.terms
    kinds = set(map(type, terms[1:]))
    is_value = bool(kinds) and kinds <= _VALUES and not (line.label or line.tag or line.relations)
    defines = len(terms) == 2 and isinstance(terms[0], Symbol)
    is_plain, has_numbers = is_value and Converted not in kinds, not _NUMBERS.isdisjoint(kinds)
    return Chain(links_of(line), line.label, line.tag, is_value, is_plain, defines, has_numbers)
