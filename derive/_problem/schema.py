"""The shape of a problem file, apart from its elements."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import Field, ValidationError
from pydantic.json_schema import PydanticJsonSchemaWarning

from derive._elements.base import Table
from derive._elements.slots import Reading
from derive._errors import InputError, did_you_mean

FORMAT = 1


class PlainEquation(Table):
    """Geometry, or whatever no element knows."""

    holds: str = Field(description='The equation, such as "beta = 90 deg + alpha".')
    why: str = Field("", description="The reason that the page gives for it.")


class Unknown(Table):
    """Where an unknown, or a given with no number, lies."""

    low: Any = Field(None, alias="from", description="The lower end of its range.")
    high: Any = Field(None, alias="to", description="The upper end of its range.")
    positive: bool = Field(False, description="Whether it can never be negative.")
    unit: str | None = Field(None, description="The unit of the answers that stand for it.")


class Wanted(Table):
    """An answer."""

    value: str | None = Field(None, description="The symbol or formula that it stands for.")
    unit: str | None = Field(None, description="The unit to give it in.")
    form: str | None = Field(None, description="A target form, proved equal before it is printed.")


class PartTable(Table):
    """One question about the set-up."""

    ask: str = Field("", description="The question, in words.")
    find: list[str] | dict[str, str | Wanted] = Field(default_factory=list, description="The answers.")
    range: dict[str, tuple[str, str]] = Field(
        default_factory=dict, description="A symbol, with the names of its least and greatest value at rest."
    )
    bound: dict[str, str] = Field(default_factory=dict, description="Least upper bounds to prove.")
    assuming: list[str] = Field(default_factory=list, description="What a bound may assume.")
    maximize: dict[str, str] = Field(default_factory=dict, description="A quantity, and what it varies with.")
    minimize: dict[str, str] = Field(default_factory=dict, description="A quantity, and what it varies with.")
    given: dict[str, Any] = Field(default_factory=dict, description="Values for this part alone.")
    unknown: list[str] = Field(default_factory=list, description="Givens that are unknown in this part.")
    when: dict[str, dict[str, Any]] = Field(default_factory=dict, description="Changes to elements.")
    without: list[str] = Field(default_factory=list, description="Elements that this part leaves out.")
    equation: list[PlainEquation] = Field(default_factory=list, description="Equations for this part alone.")


class ProblemFile(Table):
    """A problem in engineering statics."""

    format: int = Field(description="The version of the file format.")
    title: str
    topic: str = ""
    statement: str = Field("", description="Prose. {r} prints a given; $...$ holds LaTeX maths.")
    image: str | None = Field(
        None, description="A PNG, JPEG or PDF beside this file, in place of the sketch."
    )
    given: dict[str, Any] = Field(
        default_factory=dict, description='Quantities such as "140 mm", or "symbol".'
    )
    unknown: dict[str, Unknown] = Field(default_factory=dict)
    vary: dict[str, Any] = Field(default_factory=dict, description="How `derive key` draws variants.")
    equation: list[PlainEquation] = Field(default_factory=list)
    part: list[PartTable] = Field(min_length=1)


SomeTable = TypeVar("SomeTable", bound=Table)

_CURES = {
    "string_type": "Put it in quotes.",
    "dict_type": "Write a table: [name] on a line of its own, or { key = value }.",
    "model_type": "Write a table: [name] on a line of its own, or { key = value }.",
    "list_type": "Write a list: [[name]] above each entry, or [a, b].",
}


def validated(
    model: type[SomeTable], table: object, reading: Reading, other_keys: tuple[str, ...] = ()
) -> SomeTable:
    """The table as a model, or the most telling of its faults as our own error."""
    try:
        return model.model_validate(table, context=reading)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and a union fails once for each of its members.
        fault = max(error.errors(), key=lambda fault: (fault["type"] == "extra_forbidden", len(fault["loc"])))
    place = (reading.place + "".join(_path(table, fault["loc"]))).lstrip(".")
    key = str(fault["loc"][-1]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden":
        keys = [*_keys(json_schema(model), nested=len(fault["loc"]) > 1), *other_keys]
        raise InputError(f"'{key}' is not a key of this table", did_you_mean(key, keys), place=place)
    if fault["type"] == "missing":
        missing = "an entry" if key.isdigit() else f"the key '{key}'"
        cure = "Ask a question under [[part]]." if key == "part" else "Add it."
        raise InputError(f"{missing} is missing", cure, place=place)
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "this should")
    raise InputError(message, _CURES.get(fault["type"], ""), place=place)


def json_schema(model: type[Table]) -> dict[str, Any]:
    with warnings.catch_warnings():
        # A default that is a SymPy number is left out, which does no harm.
        warnings.simplefilter("ignore", PydanticJsonSchemaWarning)
        return model.model_json_schema()


def _path(table: Any, location: tuple[int | str, ...]) -> Iterator[str]:
    """The steps of pydantic's location that stand in the file."""
    for step in location:
        if isinstance(table, Mapping) and step in table:
            table = table[step]
            yield f".{step}"
        elif isinstance(table, list) and isinstance(step, int) and step < len(table):
            table = table[step]
            yield f"[{step + 1}]"


def _keys(schema: dict[str, Any], nested: bool) -> list[str]:
    tables = schema.get("$defs", {}).values() if nested else [schema]
    return [key for table in tables for key in table.get("properties", ())]
