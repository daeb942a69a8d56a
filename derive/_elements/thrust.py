"""A thrust bearing, pivot or clutch: a surface of revolution that turns under an axial load."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal

import sympy
from pydantic import BeforeValidator
from sympy import Expr

from derive._elements.base import Rough, Setting
from derive._elements.slots import (
    Count,
    Diameter,
    Formula,
    Load,
    Power,
    Pressure,
    Radius,
    Rotation,
    Slot,
    Torque,
)
from derive._elements.statements import Assumption, Condition, Equation, Statement, Values
from derive._elements.thrust_law import Applied, apply_law, read_law_name
from derive._elements.thrust_pressure import pressure_statements
from derive._errors import InputError
from derive._laws.surfaces import Surface, cap, cone, flat
from derive._laws.textbook import arranged
from derive._notation.nodes import Factors
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._steps import Text, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._figure.scene import Scene

# A hole may shrink to nothing.
InnerRadius = Annotated[Expr, Slot(kinds.LENGTH, "nonnegative", "radius")]
InnerDiameter = Annotated[Expr, Slot(kinds.LENGTH, "nonnegative", "diameter")]
InnerAngle = Annotated[Expr, Slot(kinds.ANGLE, "nonnegative")]
HalfAngle = Annotated[Expr, Slot(kinds.ANGLE, "positive", "half angle")]
FullAngle = Annotated[Expr, Slot(kinds.ANGLE, "positive", "full angle")]
PressureLaw = Annotated[Formula, BeforeValidator(read_law_name)]

_OUTER = ("radius", "diameter", "outer_radius", "outer_diameter", "contact_angle")
_INNER = ("inner_radius", "inner_diameter", "inner_angle")
_NOUNS = ("bearing", "brake", "clutch", "collar", "cone", "contact", "disc", "disk", "pivot")
_SHAPE = ("half_angle", "full_angle", "sphere_radius")


class Thrust(Rough):
    """Flat, unless it has a cone's angle or a sphere's radius. All its quantities are magnitudes."""

    radius: Radius | None = None
    diameter: Diameter | None = None
    outer_radius: Radius | None = None
    outer_diameter: Diameter | None = None
    inner_radius: InnerRadius | None = None
    inner_diameter: InnerDiameter | None = None
    half_angle: HalfAngle | None = None
    full_angle: FullAngle | None = None
    sphere_radius: Radius | None = None
    contact_angle: HalfAngle | None = None
    inner_angle: InnerAngle | None = None
    pressure: PressureLaw | None = None
    slip: Literal["impending", "sliding"] | None = None
    faces: Count | None = None
    collars: Count | None = None
    load: Load | None = None
    couple: Torque | None = None
    peak_pressure: Pressure | None = None
    speed: Rotation | None = None
    power: Power | None = None

    def state(self, setting: Setting) -> Iterator[Statement]:
        self._check_keys()
        yield Assumption("The load acts along the axis, and friction is at its limit on every ring.")
        yield from self.kinetic_below_static()
        yield from self._geometry()
        applied = apply_law(self, setting)
        yield from applied.statements
        yield from pressure_statements(self, applied, setting.known)
        yield self._couple(applied)
        if self.speed is not None and self.power is not None:
            reason = "It is the couple times the speed of rotation, in radians per second."
            yield Equation(self.power, Factors(applied.couple, self.speed), "Power", reason)

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.thrust_picture import set_up

        return set_up(self, values)

    @cached_property
    def surface(self) -> Surface:
        inner, outer = self._edge(_INNER), self._edge(_OUTER)
        if self.sphere_radius is not None:
            return cap(self.sphere_radius, inner, outer)
        if self.half_angle is not None:
            return cone(inner, outer, self.half_angle)
        return flat(inner, outer) if self.full_angle is None else cone(inner, outer, self.full_angle / 2)

    @property
    def friction(self) -> Expr:
        """The coefficient that acts. With both given and no word on slip, a shaft with a speed slides."""
        if self.slip is None and (self.mu_s is None or self.mu_k is None):
            return getattr(self, self.one_of("mu", "mu_s", "mu_k"))
        return self.coefficient(self.slip == "sliding" if self.slip else self.speed is not None)

    @property
    def count(self) -> Expr | None:
        count = self.faces if self.faces is not None else self.collars
        return None if count == 1 else count

    @property
    def lead(self) -> str:
        """A run-in heading. The element's name may say what it is: a clutch, a pivot."""
        if any(noun in self.name.lower() for noun in _NOUNS):
            return self.name.replace("_", " ").capitalize()
        return self.titled("Contact")

    def key(self, edge: Literal["inner", "outer"]) -> str:
        """The field that gives an edge of the contact, or nothing."""
        return next(iter(self._given(_INNER if edge == "inner" else _OUTER)), "")

    def _given(self, fields: tuple[str, ...]) -> list[str]:
        return [field for field in fields if getattr(self, field) is not None]

    def _edge(self, fields: tuple[str, ...]) -> Expr:
        """A radius, or on a sphere the angle from the axis."""
        if not (given := self._given(fields)):
            return sympy.S.Zero
        size = getattr(self, given[0]) / (2 if given[0].endswith("diameter") else 1)
        if self.sphere_radius is None or given[0].endswith("angle"):
            return size
        return sympy.asin(size / self.sphere_radius)

    def _check_keys(self) -> None:
        self.one_of(*_OUTER)
        for group in (_INNER, _SHAPE, ("faces", "collars")):
            if self._given(group):
                self.one_of(*group)
        if self.sphere_radius is None and (angles := self._given(("contact_angle", "inner_angle"))):
            cure = "Add sphere_radius; for a cone, give half_angle or full_angle."
            raise InputError(f"{angles[0]} belongs to a spherical surface", cure, place=self.place)
        if self.power is not None and self.speed is None:
            raise InputError("power needs the speed of rotation", 'Add speed = "omega".', place=self.place)

    def _geometry(self) -> Iterator[Condition]:
        surface = self.surface
        inner, outer = self.key("inner"), self.key("outer")
        for key in (inner, outer) if self.sphere_radius is not None else ():
            if key and not key.endswith("angle"):
                rim = getattr(self, key) / (2 if key.endswith("diameter") else 1)
                yield Condition(self.sphere_radius, rim, f"{self._called(key)} does not fit on the sphere")
        if surface.lower != 0:
            fault = f"{self._called(inner)} must be less than {self._called(outer)}"
            ratio = surface.upper / surface.lower
            if ratio.is_number and ratio <= 1:
                raise InputError(plain_text(fault), "Change one of them.", place=self.place)
            # Where a scale cancels, the test needs no number for it.
            scaled = ratio.free_symbols < surface.lower.free_symbols | surface.upper.free_symbols
            sides = (ratio, sympy.S.One) if scaled else (surface.upper, surface.lower)
            yield Condition(*sides, fault, strict=True)
        for key in self._given(("half_angle", "contact_angle", "full_angle")):
            limit = 180 if key == "full_angle" else 90
            fault = rf"{self._called(key)} cannot be more than ${limit}^\circ$"
            yield Condition(sympy.pi * limit / 180, getattr(self, key), fault)

    def _called(self, key: str) -> str:
        return f"the {key.replace('_', ' ')} ${tex(getattr(self, key))}$"

    def _couple(self, applied: Applied) -> Equation:
        if self.collars is not None and applied.contact.constant is not None:
            applied = applied.counting(self.collars)  # it cancels, so the whole number reads better
        found, count = applied.contact, applied.count
        working = list(applied.renaming(found.couple))
        one = applied.put_in(found.couple)
        if self.count is not None:
            added = [Factors(count, found.names.couple)]
            if self.collars is not None:
                added.append(Factors(count, arranged(one, self.friction, applied.load)))
            carries = (
                "face carries the whole load" if self.collars is None else "collar carries an equal share"
            )
            working += [Text(f"Each {carries}, and their couples add."), chain(applied.couple, *added)]
        total = arranged(count * one, count, self.friction, applied.load)
        reason = "The couple balances the friction on the contact."
        return Equation(
            applied.couple,
            total,
            self.lead,
            reason,
            law=found.law,
            working=tuple(working),
            picture=applied.picture,
        )
