"""What drums and drives share: a belt pressed on a round surface."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import sympy
from sympy import Expr, Symbol

from derive._elements.base import GRAVITY, Rough, Setting
from derive._elements.slots import Diameter, Length, Pressure, Radius, Slot, Speed, Tension, Torque, Wrap
from derive._elements.statements import Assumption, Condition, Equation, Picture, Statement, Values, Variable
from derive._errors import InputError
from derive._laws import belt
from derive._notation.nodes import Factors, Terms
from derive._notation.printer import tex
from derive._steps import Figure, chain
from derive._units import kinds

Groove = Annotated[Expr, Slot(kinds.ANGLE, "positive", "full angle")]
MassPerLength = Annotated[Expr, Slot(kinds.MASS_PER_LENGTH, "nonnegative")]
WeightPerLength = Annotated[Expr, Slot(kinds.FORCE_PER_LENGTH, "nonnegative")]


class Wrapped(Rough):
    """A surface with a belt, band or cable round it."""

    wrap: Wrap | None = None
    radius: Radius | None = None
    diameter: Diameter | None = None
    couple: Torque | None = None
    groove: Groove | None = None
    width: Length | None = None
    pressure: Pressure | None = None
    speed: Speed | None = None
    mass_per_length: MassPerLength | None = None
    weight_per_length: WeightPerLength | None = None
    centrifugal: Tension | None = None

    @property
    def running(self) -> bool:
        return any(
            field is not None for field in (self.mass_per_length, self.weight_per_length, self.centrifugal)
        )

    @property
    def stated_radius(self) -> Expr | None:
        if self.diameter is None:
            return self.radius
        self.one_of("radius", "diameter")
        return self.diameter / 2

    def radius_in(self, setting: Setting) -> Expr:
        radius = self.stated_radius
        return setting.own(self, "r") if radius is None else radius

    def speed_in(self, setting: Setting) -> Expr:
        return setting.own(self, "v") if self.speed is None else self.speed

    def wrap_in(self, setting: Setting) -> Symbol:
        """A formula for the wrap gets a symbol, so that it is worked out once."""
        if self.wrap is not None and self.wrap.is_Symbol:
            return self.wrap
        alone = not any(isinstance(other, Wrapped) and other is not self for other in setting.elements)
        return setting.own(self, *["beta"] * alone, f"beta_{self.subscript}")

    def picture(
        self, setting: Setting, ends: tuple[Symbol, Symbol], tight: Symbol | None, turning: bool
    ) -> Picture:
        wrap, radius = self.wrap_in(setting), self.stated_radius

        def draw(values: Values) -> Figure:
            from derive._elements.drum_picture import drum_figure

            return drum_figure(
                values,
                name=self.name,
                wrap=wrap,
                ends=ends,
                tight=tight,
                radius=radius,
                couple=self.couple,
                turning=turning,
                setting=setting,
            )

        return draw

    def contact(
        self,
        setting: Setting,
        tight: Symbol,
        slack: Symbol,
        sliding: bool,
        lead: str,
        reason: str,
        picture: Picture,
    ) -> Iterator[Statement]:
        """The belt law at full friction, the couple that it makes and the pressure that it needs."""
        derived = belt.belt_law(self.groove is not None, self.running)
        wrap = self.wrap_in(setting)
        names = {belt.SLACK: slack, belt.FRICTION: self.coefficient(sliding), belt.WRAP: wrap}
        yield Assumption("The belt or cable is flexible and does not stretch or sag.")
        yield from self.kinetic_below_static()
        yield Variable(wrap, kinds.ANGLE, positive=True)
        if self.wrap is not None and self.wrap != wrap:
            yield Equation(wrap, self.wrap, lead, "The angle of contact is", picture=picture)
        if self.groove is not None:
            names[belt.GROOVE] = self.groove
            yield Condition(sympy.pi, self.groove, "a groove's full angle cannot pass $180^\\circ$")
        if self.running:
            names[belt.CENTRIFUGAL] = (
                setting.own(self, "T_c") if self.centrifugal is None else self.centrifugal
            )
            yield from self._centrifugal(setting, names[belt.CENTRIFUGAL], slack, derived, lead, picture)
        reason = f"{reason}, and ${tex(tight)}$ is the tight side."
        yield Equation(tight, derived.tight.xreplace(names), lead, reason, law=derived.law, picture=picture)
        if self.couple is not None:
            moments = Terms(Factors(Terms(tight, -slack), self.radius_in(setting)), -self.couple)
            label = rf"\sum M_{{{tex(Symbol(self.subscript))}}} = 0"
            yield Equation(
                moments, sympy.S.Zero, lead, "Take moments about the axis.", label, picture=picture
            )
        if self.pressure is not None:
            yield replace(self._pressure(setting, names | {belt.TENSION: tight}, lead), picture=picture)

    def _centrifugal(
        self,
        setting: Setting,
        tension: Expr,
        slack: Symbol,
        derived: belt.BeltLaw,
        lead: str,
        picture: Picture,
    ) -> Iterator[Statement]:
        lifted = f"the centrifugal tension ${tex(tension)}$ takes all the tension, so the belt lifts off"
        yield Condition(slack, tension, lifted)
        if self.mass_per_length is None and self.weight_per_length is None:
            return
        by_mass = self.one_of("mass_per_length", "weight_per_length") == "mass_per_length"
        mass = self.mass_per_length if by_mass else self.weight_per_length / GRAVITY
        value = derived.centrifugal.xreplace({belt.MASS_PER_LENGTH: mass, belt.SPEED: self.speed_in(setting)})
        law = replace(derived.law, result=chain(belt.CENTRIFUGAL, derived.centrifugal))
        reason = "The belt's mass and speed give it a centrifugal tension."
        yield Equation(tension, value, lead, reason, law=law, picture=picture)

    def _pressure(self, setting: Setting, names: dict[Symbol, Expr], lead: str) -> Equation:
        if self.width is None or self.groove is not None:
            cure = "Give its width, and no groove."
            raise InputError(
                "the pressure is known for a flat band only", cure, place=f"{self.place}.pressure"
            )
        law, pressure = belt.contact_pressure(self.running)
        value = pressure.xreplace(names | {belt.WIDTH: self.width, belt.RADIUS: self.radius_in(setting)})
        return Equation(self.pressure, value, lead, "The pressure is greatest at the tight end.", law=law)
