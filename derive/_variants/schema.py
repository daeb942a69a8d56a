"""The [vary] table of a problem file."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from derive._errors import InputError, did_you_mean

Written = str | int | float


class Range(BaseModel):
    """Every value from one end to the other. With no step, a round one is chosen."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, defer_build=True)

    start: Written = Field(alias="from")
    to: Written
    step: Written | None = None


class Vary(BaseModel):
    """For each given that varies, a range or a list of choices."""

    model_config = ConfigDict(frozen=True, extra="allow", strict=True, defer_build=True)

    __pydantic_extra__: dict[str, Range | Annotated[list[Written], Field(min_length=1)]] = Field(init=False)
    require: list[str] | str = Field(
        default=[], description="Conditions on givens and answers, like 'a > c'."
    )

    @property
    def givens(self) -> dict[str, Range | list[Written]]:
        return self.__pydantic_extra__

    @property
    def conditions(self) -> list[str]:
        return [self.require] if isinstance(self.require, str) else self.require


def read_vary(table: Mapping[str, object]) -> Vary:
    try:
        return Vary.model_validate(_as_typed(table))
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
    entry, place = table[name], f"vary.{name}"
    if name == "require":
        raise InputError("this must be a list of conditions", 'Write it like ["a > c"].', place=place)
    keys = ("from", "to", "step")
    if stray := [key for key in entry if key not in keys] if isinstance(entry, dict) else None:
        raise InputError(f"'{stray[0]}' is not a key of a range", did_you_mean(stray[0], keys), place=place)
    cure = 'Write { from = "100 N", to = "250 N", step = "10 N" } or ["100 N", "150 N"].'
    raise InputError("this must be a range or a list of choices", cure, place=place)


def _as_typed(value: object) -> object:
    """Decimals as text, in which 0.30 keeps its zero."""
    if isinstance(value, Mapping):
        return {key: _as_typed(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_as_typed(entry) for entry in value]
    return repr(value) if isinstance(value, float) else value
