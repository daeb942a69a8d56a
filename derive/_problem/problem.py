"""A problem as read from its file."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from sympy import Expr, Symbol

from derive._elements.base import Element
from derive._elements.slots import Filled
from derive._elements.statements import Equation
from derive._errors import DeriveError, InputError, did_you_mean
from derive._notation.formula import read_name
from derive._problem.catalogue import FOLDER
from derive._problem.toml import line_of
from derive._units import kinds
from derive._units.quantity import Quantity, Unit
from derive._units.reading import read_quantity

NO_NUMBER = "symbol"


@dataclass(frozen=True)
class Find:
    name: str
    value: Expr
    place: str
    unit: Unit | None = None
    form: Expr | None = None

    @cached_property
    def symbol(self) -> Symbol:
        return Symbol(self.name)


@dataclass(frozen=True)
class Peak:
    """`of` is to be made greatest (or least) by choice of `over`."""

    of: Symbol
    over: Symbol
    greatest: bool


@dataclass(frozen=True)
class Part:
    label: str
    place: str
    ask: str
    elements: tuple[Element, ...]
    slots: tuple[Filled, ...]
    equations: Mapping[Equation, str]  # the plain ones, each with its place
    constants: Mapping[Symbol, Quantity]  # the part's own givens
    freed: frozenset[Symbol]
    recalled: frozenset[Symbol]  # unknowns that keep the value which an earlier part found
    before: Mapping[Symbol, Symbol]  # β_0 for the given β, where β means something else in this part
    finds: tuple[Find, ...]
    ranges: tuple[tuple[Find, Find], ...]  # the least and the greatest
    bounds: tuple[Find, ...]
    assuming: tuple[str, ...]
    peak: Peak | None
    changed: frozenset[str]  # the places of the fields that its `when` sets

    def blaming_changes(self) -> AbstractContextManager[None]:
        return blaming_changes(self.place, self.changed)

    @property
    def wanted(self) -> tuple[Find, ...]:
        return (*self.finds, *(end for ends in self.ranges for end in ends), *self.bounds)


@dataclass(frozen=True)
class Problem:
    id: str
    title: str
    topic: str
    statement: str
    path: Path
    text: str = field(repr=False)
    image: Path | None
    givens: dict[str, Quantity | None]
    within: Mapping[Symbol, tuple[Expr, Expr]]
    units: Mapping[Symbol, Unit]
    positive: tuple[Symbol, ...]
    vary: Mapping[str, Any]
    parts: tuple[Part, ...]
    elements: tuple[Element, ...]  # for the sketch, with whatever the parts change left open

    def read_givens(self, written: Mapping[str, Any]) -> dict[str, Quantity | None]:
        """New values for some givens, each of the kind that the old one has."""
        changes = {}
        with self.locating():
            for typed_name, value in written.items():
                try:
                    name = read_name(typed_name)
                    if name not in self.givens:
                        cure = did_you_mean(name, self.givens)
                        raise InputError(f"there is no given named '{name}'", cure)
                    changes[name] = _like(self.givens[name], read_given(value), name)
                except DeriveError as error:
                    error.place = error.place or f"setting {typed_name}"
                    raise
        return changes

    def with_givens(self, written: Mapping[str, Any]) -> "Problem":
        return replace(self, givens=self.givens | self.read_givens(written))

    def locating(self) -> AbstractContextManager[None]:
        return locating(self.path, self.text)


@contextmanager
def locating(path: Path, text: str) -> Iterator[None]:
    """Give errors raised inside this file's name, and the line of their place."""
    try:
        yield
    except DeriveError as error:
        if not error.file:
            shipped = path.parent == FOLDER
            error.file = path.stem if shipped else str(path)
            error.line = None if shipped else error.line or line_of(text, error.place)
        raise


@contextmanager
def blaming_changes(part: str, changed: frozenset[str]) -> Iterator[None]:
    """An error in a field that a part changes lies in that part's `when`."""
    try:
        yield
    except InputError as error:
        if ".".join(error.place.partition("[")[0].split(".")[:3]) in changed:
            error.place = f"{part}.when.{error.place.partition('.')[2]}"
        raise


def read_given(written: object) -> Quantity | None:
    if written is None or isinstance(written, Quantity):
        return written
    if isinstance(written, bool) or not isinstance(written, str | int | float):
        raise InputError("a given must be a quantity", f'Write it like "140 mm", 0.3 or "{NO_NUMBER}".')
    text = str(written)
    return None if text.strip().lower() == NO_NUMBER else read_quantity(text)


def _like(old: Quantity | None, new: Quantity | None, name: str) -> Quantity | None:
    if old is None or new is None or new.unit is old.unit:
        return new
    was, now = old.unit.kind, new.unit.kind
    if now.dimension == was.dimension and (now is kinds.ANGLE) == (was is kinds.ANGLE):
        return new
    if new.value == 0 and not new.unit.text:
        return Quantity(0.0, old.unit)
    if not new.unit.text:
        cure = f'Write its unit, as in {name}="{new.digits} {old.unit.text}".'
        raise InputError(f"{name} is {a_kind(was)}, but {new.text} has no unit", cure)
    raise InputError(
        f"{name} is {a_kind(was)}, but {new.text} is {a_kind(now)}", f"Write it like {old.text}."
    )


def a_kind(kind: kinds.Kind) -> str:
    return f"{'an' if kind.name[0] in 'aeiou' else 'a'} {kind.name}"
