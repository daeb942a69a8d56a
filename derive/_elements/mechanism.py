"""Any planar mechanism, solved by virtual work or by potential energy."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, PrivateAttr

from derive._elements.base import Element, Setting
from derive._elements.linkage.fields import (
    AnyLoad,
    Coordinates,
    Holds,
    Names,
    Point,
    Rubbing,
    Track,
    symbols_in,
)
from derive._elements.linkage.model import Model
from derive._elements.slots import Length, Name
from derive._elements.statements import Statement, Values
from derive._errors import located
from derive._laws.virtual_steps import listed

if TYPE_CHECKING:
    from derive._figure.scene import Scene


class Mechanism(Element):
    """Points placed by coordinates, and the loads on them. x runs to the right and y up."""

    coordinates: Coordinates
    points: dict[str, Point]
    loads: list[AnyLoad]
    links: dict[str, Length] = Field(default_factory=dict)
    guides: dict[str, Track] = Field(default_factory=dict)
    constraints: list[Holds] = Field(default_factory=list)
    instant: list[Holds] = Field(default_factory=list)
    lengths: dict[str, str] = Field(default_factory=dict)
    angles: dict[str, str] = Field(default_factory=dict)
    plates: list[str] = Field(default_factory=list)

    input: Names | None = None
    output: Names | None = None
    efficiency: Name | None = None
    locking: Name | None = None

    method: Literal["work", "energy"] = "work"
    energy: Name | None = None
    stiffness: Name | None = None
    stability: Name | None = None
    critical: bool = False

    _backwards: bool = PrivateAttr(False)
    _models: list[Model] = PrivateAttr(default_factory=list)

    def state(self, setting: Setting) -> Iterator[Statement]:
        with located(place=self.place):
            model = Model(self, setting, self._backwards)
            self._models[:] = [model]
            yield from model.statements()

    def reversed(self) -> Self:
        if not any(isinstance(load, Rubbing) for load in self.loads):
            return self
        other = self.model_copy()
        other._backwards, other._models = not self._backwards, []
        return other

    def slipping(self) -> str:
        return (
            listed(contact.slipping for contact in self._models[0].contacts)
            if self._models and self._models[0].contacts
            else ""
        )

    def sketch(self, values: Values) -> "Scene | None":
        from derive._elements.linkage.picture import sketch

        if not self._models:
            named = set(symbols_in(self))
            known = frozenset(filter(values.has, named))
            self._models.append(
                Model(self, Setting((self,), known, known, known, set(map(str, named))), False)
            )
        return sketch(self._models[0], values)
