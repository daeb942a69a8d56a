"""What every element is, and what it may know of the problem around it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any, Self

from pydantic import BaseModel, ConfigDict, PrivateAttr, model_validator
from sympy import Expr, Symbol

from derive._elements.slots import Friction
from derive._elements.statements import Condition, Equation, Statement, Values
from derive._errors import InputError
from derive._notation.formula import read_name
from derive._notation.nodes import Factors, is_literal
from derive._notation.printer import tex

if TYPE_CHECKING:
    from derive._figure.scene import Scene

GRAVITY = Symbol("g")
# Names that say which one it is, and not what it is.
_QUALIFIERS = re.compile(
    "left|right|top|bottom|upper|lower|inner|outer|front|rear|back|middle|end|first|second|third|last|"
    "small|big|large|light|heavy|fixed|free|driven|main|one|two|other"
)


@dataclass(eq=False)
class Setting:
    """One part of a problem, as its elements see it."""

    elements: "tuple[Element, ...]"
    known: frozenset[Symbol]  # the givens, and answers of earlier parts
    positive: frozenset[Symbol]  # symbols that fill a slot which admits nothing negative
    tensions: frozenset[Symbol]
    taken: set[str]
    both_ways: bool = False  # the part asks for a range, so each sense of slip is tried
    equations: tuple[Equation, ...] = ()  # the plain ones
    written: frozenset[Symbol] = frozenset()  # the givens, and all in the part's formulas and answers
    _own: dict[tuple[str, str], Symbol] = field(default_factory=dict)

    @cached_property
    def passed(self) -> frozenset[str]:
        """The names of the drums that some cable passes."""
        return frozenset(name for element in self.elements for name in element.__dict__.get("over", ()))

    @cached_property
    def settled(self) -> frozenset[Symbol]:
        """The knowns, and what the plain equations fix from them alone."""
        settled = self.known
        held = [{s for s in (e.left - e.right).free_symbols if not is_literal(s)} for e in self.equations]
        while fixed := [symbol for symbols in held if len(symbols - settled) == 1 for symbol in symbols]:
            settled = settled.union(fixed)
        return settled

    def own(self, element: "Element", *names: str) -> Symbol:
        """A symbol of the element's own: the first of `names` that is free, else a numbered one."""
        key = (element.place, names[0])
        if key not in self._own:
            stem = names[-1] if "_" in names[-1] else f"{names[-1]}_"
            numbered = (f"{stem}{n}" for n in count(1))
            name = next(n for group in (names, numbered) for n in group if n not in self.taken)
            self.taken.add(name)
            self._own[key] = Symbol(name)
        return self._own[key]


class Table(BaseModel):
    """A table of a problem file."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _spell_out_greek_keys(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        return {_spelt_out(key): value for key, value in table.items()}


def _spelt_out(key: str) -> str:
    """μ_k is the key mu_k."""
    with suppress(InputError):
        return key if key.isascii() else read_name(key)
    return key


class Element(Table):
    """A body or a contact: `[drum.E]` in a file is a Drum named E."""

    _place: str = PrivateAttr("")

    @property
    def place(self) -> str:
        # Pydantic's own look-up of a private attribute is slow, and pictures ask often.
        return (self.__pydantic_private__ or {})["_place"]

    @property
    def name(self) -> str:
        return self.place.partition(".")[2]

    @property
    def subscript(self) -> str:
        """Its name as a subscript."""
        return "".join(mark for mark in self.name if mark.isascii() and mark.isalnum()) or "O"

    def titled(self, noun: str) -> str:
        """A run-in heading: "Drum $E$". An element named by a word keeps that word."""
        if len(self.name.partition("_")[0]) > 2:
            words = self.name.replace("_", " ")
            return f"{words[0].upper()}{words[1:]}" + f" {noun.lower()}" * bool(_QUALIFIERS.fullmatch(words))
        return f"{noun} ${tex(Symbol(self.name))}$"

    def state(self, setting: Setting) -> Iterator[Statement]:
        """Its equations, with their reasons and the conditions under which they hold."""
        raise NotImplementedError

    def reversed(self) -> Self:
        """The same element slipping the other way, for the other end of a range."""
        return self

    def poised(self) -> Self:
        """Itself if its sense of slip is stated; else a copy that has one, to start a range from."""
        return self

    def cords(self) -> dict[Expr, int]:
        """The tensions of the cords that move with it: +1 for one that it pays out, -1 for one taken in."""
        return {}

    def slipping(self) -> str:
        """Which way it is about to slip, as a clause, to head one case of a range."""
        return ""

    def sketch(self, values: Values) -> "Scene | None":
        """Its part of the set-up, with dimensions. `values` holds no answer."""
        return None

    def one_of(self, *fields: str) -> str:
        """Which of these fields the file gives. It must give exactly one."""
        given = [name for name in fields if getattr(self, name) is not None]
        if len(given) != 1:
            fault = f"{' and '.join(given)} cannot stand together" if given else "a key is missing"
            raise InputError(fault, f"Give one of: {', '.join(fields)}.", place=self.place)
        return given[0]


class Rough(Element):
    """An element with one rough contact: `mu`, or `mu_s` and `mu_k`."""

    mu: Friction | None = None
    mu_s: Friction | None = None
    mu_k: Friction | None = None

    def coefficient(self, sliding: bool) -> Expr:
        """The coefficient that acts: kinetic while sliding, static when about to slip."""
        name = "mu_k" if sliding else "mu_s"
        return getattr(self, self.one_of("mu", name))

    def kinetic_below_static(self) -> Iterator[Condition]:
        if self.mu_s is not None and self.mu_k is not None:
            yield Condition(
                self.mu_s,
                self.mu_k,
                f"the kinetic coefficient ${tex(self.mu_k)}$ is above the static one ${tex(self.mu_s)}$",
            )


def weight_of(mass: Expr) -> Expr:
    """m g. The solver supplies the usual g where the problem gives none."""
    return Factors(mass, GRAVITY)
