"""The types of an element's fields: each reads a formula and records what it must measure."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo
from pydantic_core import core_schema
from sympy import Expr, Symbol

from derive._errors import InputError, located
from derive._notation.formula import kept_angle, read_formula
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
    as_typed: bool = False  # a bare number stays in sight: (0.2)N and cos 15°, not N/5 and surds

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self._read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"type": "string" if self.name_only else ["string", "number"]}

    def _read(self, written: object, info: ValidationInfo) -> Expr:
        reading: Reading = info.context or Reading("", [])
        place = f"{reading.place}.{info.field_name}"
        keep = self.as_typed and not reading.exact
        with located(place=place):
            if isinstance(written, bool) or not isinstance(written, str | int | float):
                raise InputError("this must be a name, a number or a formula", 'Write it like "d/2".')
            expression = read_formula(str(written), keep)
            if self.name_only and not expression.is_Symbol:
                raise InputError(f"'{written}' must be a single name", 'Write it like "F".')
        if keep and self.kind is kinds.ANGLE:
            expression = kept_angle(expression)
        elif keep and self.kind is kinds.NUMBER and re.fullmatch(r"\d+\.0*[1-9]\d*", str(written)):
            expression = Symbol(str(written))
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
    exact: bool = False  # a proof needs the numbers themselves


Formula = Annotated[Expr, Slot(None)]
Name = Annotated[Expr, Slot(None, name_only=True)]
Number = Annotated[Expr, Slot(kinds.NUMBER)]
Count = Annotated[Expr, Slot(kinds.COUNT, "positive")]
Friction = Annotated[Expr, Slot(kinds.NUMBER, "nonnegative", "coefficient of friction", as_typed=True)]
Angle = Annotated[Expr, Slot(kinds.ANGLE)]
Lean = Annotated[Expr, Slot(kinds.ANGLE, as_typed=True)]
Wrap = Annotated[Expr, Slot(kinds.ANGLE, "positive", "angle of wrap")]
Position = Annotated[Expr, Slot(kinds.LENGTH)]
Distance = Annotated[Expr, Slot(kinds.LENGTH, "nonnegative")]
Arm = Annotated[Expr, Slot(kinds.LENGTH, "nonnegative", as_typed=True)]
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
