"""The tables inside `[mechanism.NAME]`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import sympy
from pydantic import BeforeValidator, Discriminator, Field, PlainValidator, Tag, ValidationInfo
from sympy import Expr, Symbol

from derive._elements.base import Table
from derive._elements.slots import (
    Angle,
    Couple,
    Distance,
    Filled,
    Force,
    Formula,
    Friction,
    Length,
    Load,
    Mass,
    Name,
    Number,
    Position,
    Radius,
    Reading,
    Slot,
)
from derive._errors import InputError, did_you_mean, located
from derive._notation.formula import read_relation
from derive._notation.names import GREEK, NAME, read_name
from derive._notation.nodes import variation
from derive._units import kinds

COMPASS = {"right": "0 deg", "up": "90 deg", "left": "180 deg", "down": "-90 deg"}
_SMALL = re.compile(rf"(?:δ|\\?\bdelta(?=[ _(]))[ _]?(\()?({NAME.pattern})(?(1)\))")


def _place(info: ValidationInfo) -> str:
    return f"{info.context.place if info.context else ''}.{info.field_name}"


def _compass(written: object, info: ValidationInfo) -> object:
    if not isinstance(written, str) or not re.fullmatch("[a-z]{2,}", written) or written in GREEK.values():
        return written
    if written not in COMPASS:
        raise InputError(
            f"'{written}' is not a direction", did_you_mean(written, COMPASS), place=_place(info)
        )
    return COMPASS[written]


@dataclass(frozen=True)
class Stated:
    """left = right. It may hold δ's."""

    left: Expr
    right: Expr


def _relation(written: object, info: ValidationInfo) -> Stated:
    with located(place=_place(info)):
        if not isinstance(written, str):
            raise InputError("this must be an equation in quotes", 'Write it like "phi = 2*theta".')
        names = {f"Delta_v{n}": Symbol(read_name(m[2])) for n, m in enumerate(_SMALL.finditer(written))}
        stand_ins = iter(names)
        sides, signs = read_relation(_SMALL.sub(lambda _: f" {next(stand_ins)} ", written))
        if signs != ["="]:
            raise InputError(f"'{written}' must have one equals sign", 'Write it like "phi = 2*theta".')
    reading: Reading = info.context or Reading("", [])
    whole = sympy.Add(sides[0], -sides[1]).xreplace({Symbol(key): name for key, name in names.items()})
    reading.filled.append(Filled(Slot(None), whole, _place(info)))
    smalls = {Symbol(key): variation(name) for key, name in names.items()}
    return Stated(*(side.xreplace(smalls) for side in sides))


Direction = Annotated[Expr, Slot(kinds.ANGLE), BeforeValidator(_compass)]
Holds = Annotated[Stated, PlainValidator(_relation, json_schema_input_type=str)]
Turning = Literal["clockwise", "counterclockwise"]
Stiffness = Annotated[Expr, Slot(kinds.FORCE_PER_LENGTH, "positive", "spring rate")]
Twisting = Annotated[Expr, Slot(kinds.TORSION_RATE, "positive", "spring rate")]


def _shape(written: object) -> str:
    return "table" if isinstance(written, dict | Table) else "list"


class Span(Table):
    low: Formula = Field(alias="from")
    high: Formula = Field(alias="to")


Range = Annotated[
    Annotated[Span, Tag("table")] | Annotated[list[Formula], Field(max_length=2), Tag("list")],
    Discriminator(_shape),
]
Coordinates = Annotated[
    Annotated[dict[str, Range], Tag("table")] | Annotated[list[Name], Tag("list")], Discriminator(_shape)
]


Names = Annotated[
    Annotated[list[Name], Tag("list")] | Annotated[Name, Tag("name")],
    Discriminator(lambda written: "list" if isinstance(written, list) else "name"),
]


class Guide(Table):
    """A straight guide: through a point in a direction, or along the line of two points."""

    through: str | None = None
    direction: Direction | None = None
    along: str | None = None

    @classmethod
    def toward(cls, direction: Expr) -> "Guide":
        return cls.model_construct(direction=direction)


Track = Annotated[Annotated[Guide, Tag("table")] | Annotated[Direction, Tag("list")], Discriminator(_shape)]


class Placed(Table):
    fixed: bool = False


class At(Placed):
    x: Position
    y: Position


class Arm(Placed):
    start: str = Field(alias="from")
    length: Length
    angle: Direction | None = None
    along: str | None = None
    guide: Guide | None = None


class Joint(Placed):
    starts: tuple[str, str] = Field(alias="from")
    length: tuple[Length, Length]


class Between(Placed):
    between: str
    share: Number = sympy.S.Half


def _kind_of_point(written: Any) -> str | None:
    if not isinstance(written, dict):
        return "pair" if isinstance(written, list | tuple) else None
    if "from" in written:
        return "joint" if isinstance(written["from"], list) else "arm"
    return "between" if "between" in written else "at" if "x" in written or "y" in written else None


Point = Annotated[
    Annotated[tuple[Position, Position], Tag("pair")]
    | Annotated[At, Tag("at")]
    | Annotated[Arm, Tag("arm")]
    | Annotated[Joint, Tag("joint")]
    | Annotated[Between, Tag("between")],
    Discriminator(
        _kind_of_point,
        custom_error_type="point",
        custom_error_message="a point is [x, y], or a table with 'from' or 'between'",
    ),
]


class Wound(Table):
    """The force pulls on a cord that is wound on a drum centred at its point."""

    radius: Radius
    on: str
    sense: Turning


class PointForce(Table):
    force: Force
    at: str
    direction: Direction | None = None
    along: str | None = None
    square_to: str | None = None
    drum: Wound | None = None


class Weight(Table):
    weight: Load | None = None
    mass: Mass | None = None
    at: str


class Moment(Table):
    couple: Couple
    on: str
    sense: Turning


class Spring(Table):
    spring: Stiffness
    between: str | None = None
    at: str | None = None
    direction: Direction | None = None
    free: Distance | None = None
    relaxed: dict[str, Formula] | None = None
    tension: Name | None = None


class TorsionSpring(Table):
    torsion: Twisting
    at: str
    angle: Angle
    free: Angle = sympy.S.Zero
    moment: Name | None = None


class Member(Table):
    """A cylinder or a cord."""

    push: Force | None = None
    pull: Force | None = None
    cord: Force | None = None
    between: str


class Rubbing(Table):
    friction: Friction
    at: str
    slides: Direction
    normal: Force | None = None
    pushed: Direction | None = None
    body: str | None = None
    about: str | None = None


_LOADS = {
    **{key: key for key in ("force", "weight", "couple", "spring", "torsion", "friction")},
    "mass": "weight",
    "push": "member",
    "pull": "member",
    "cord": "member",
}


def _kind_of_load(written: Any) -> str | None:
    return (
        next((_LOADS[key] for key in written if key in _LOADS), None) if isinstance(written, dict) else None
    )


AnyLoad = Annotated[
    Annotated[PointForce, Tag("force")]
    | Annotated[Weight, Tag("weight")]
    | Annotated[Moment, Tag("couple")]
    | Annotated[Spring, Tag("spring")]
    | Annotated[TorsionSpring, Tag("torsion")]
    | Annotated[Member, Tag("member")]
    | Annotated[Rubbing, Tag("friction")],
    Discriminator(
        _kind_of_load,
        custom_error_type="load",
        custom_error_message=f"a load needs one of the keys {', '.join(_LOADS)}",
    ),
]


def only_one(table: Table, *keys: str) -> str:
    """Which of these keys the table has. It must have exactly one."""
    given = [key for key in keys if getattr(table, key) is not None]
    if len(given) != 1:
        fault = f"{' and '.join(given)} cannot stand together" if given else "a key is missing"
        raise InputError(fault, f"Give one of: {', '.join(keys)}.")
    return given[0]


def symbols_in(value: object) -> Iterator[Symbol]:
    """Every symbol in a field, however deep."""
    if isinstance(value, Expr):
        yield from value.free_symbols
    elif isinstance(value, Table | Stated):
        yield from symbols_in(value.__dict__)
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from symbols_in(item)
