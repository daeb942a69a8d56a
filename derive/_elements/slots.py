"""The types of an element's fields: each reads a formula and records what it must measure."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo
from pydantic_core import core_schema
from sympy import Expr

from derive._errors import InputError, located
from derive._notation.formula import read_formula
from derive._units import kinds
from derive._units.kinds import Kind

Sign = Literal["any", "positive", "nonnegative"]


@dataclass(frozen=True)
class Slot:
    """Marks a field as a formula of this kind and sign. `role` says what it is for."""

    kind: Kind | None
    sign: Sign = "any"
    role: str = ""
    name_only: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self._read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"type": "string" if self.name_only else ["string", "number"]}

    def _read(self, written: object, info: ValidationInfo) -> Expr:
        reading: Reading = info.context or Reading("", [])
        place = f"{reading.place}.{info.field_name}"
        with located(place=place):
            if isinstance(written, bool) or not isinstance(written, str | int | float):
                raise InputError("this must be a name, a number or a formula", 'Write it like "d/2".')
            expression = read_formula(str(written))
            if self.name_only and not expression.is_Symbol:
                raise InputError(f"'{written}' must be a single name", 'Write it like "F".')
        reading.filled.append(Filled(self, expression, place))
        return expression


@dataclass(frozen=True)
class Filled:
    slot: Slot
    expression: Expr
    place: str


@dataclass
class Reading:
    """The context for validating one element: it collects the slots, however deep they lie."""

    place: str
    filled: list[Filled]


Formula = Annotated[Expr, Slot(None)]
Name = Annotated[Expr, Slot(None, name_only=True)]
Number = Annotated[Expr, Slot(kinds.NUMBER)]
Count = Annotated[Expr, Slot(kinds.COUNT, "positive")]
Friction = Annotated[Expr, Slot(kinds.NUMBER, "nonnegative", "coefficient of friction")]
Angle = Annotated[Expr, Slot(kinds.ANGLE)]
Wrap = Annotated[Expr, Slot(kinds.ANGLE, "positive", "angle of wrap")]
Position = Annotated[Expr, Slot(kinds.LENGTH)]
Distance = Annotated[Expr, Slot(kinds.LENGTH, "nonnegative")]
Length = Annotated[Expr, Slot(kinds.LENGTH, "positive")]
Radius = Annotated[Expr, Slot(kinds.LENGTH, "positive", "radius")]
Diameter = Annotated[Expr, Slot(kinds.LENGTH, "positive", "diameter")]
Force = Annotated[Expr, Slot(kinds.FORCE)]
Load = Annotated[Expr, Slot(kinds.FORCE, "nonnegative")]
Tension = Annotated[Expr, Slot(kinds.FORCE, "nonnegative", "tension")]
End = Annotated[Expr, Slot(kinds.FORCE, "nonnegative", "tension", name_only=True)]
Mass = Annotated[Expr, Slot(kinds.MASS, "positive", "mass")]
Couple = Annotated[Expr, Slot(kinds.MOMENT)]
Torque = Annotated[Expr, Slot(kinds.MOMENT, "nonnegative")]
Pressure = Annotated[Expr, Slot(kinds.PRESSURE, "positive")]
Power = Annotated[Expr, Slot(kinds.POWER, "nonnegative")]
Speed = Annotated[Expr, Slot(kinds.SPEED, "nonnegative")]
Rotation = Annotated[Expr, Slot(kinds.ANGULAR_SPEED, "nonnegative")]
