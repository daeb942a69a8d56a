"""The flags and the output that commands have in common."""

import json
import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derive._errors import InputError

if TYPE_CHECKING:
    from derive._render.options import Options

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Paper(StrEnum):
    a4 = "a4"
    letter = "letter"


_PAGE = "The page"
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change a given, as in --set 'r=150 mm'. Repeatable."),
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object. Files are written only with -o.")
]
Brief = Annotated[
    bool, typer.Option("--brief", help="Cite each law without deriving it.", rich_help_panel=_PAGE)
]
Templates = Annotated[
    Path | None,
    typer.Option(
        "--templates", metavar="DIR", help="Templates that replace ours, file by file.", rich_help_panel=_PAGE
    ),
]
PaperSize = Annotated[
    Paper, typer.Option("--paper", case_sensitive=False, help="The size of the paper.", rich_help_panel=_PAGE)
]
WorkingFigures = Annotated[
    int,
    typer.Option(
        "--working-figures",
        min=1,
        max=12,
        metavar="N",
        help="Significant figures in the working.",
        rich_help_panel=_PAGE,
    ),
]
AnswerFigures = Annotated[
    int | None,
    typer.Option(
        "--answer-figures",
        min=1,
        max=12,
        metavar="N",
        help="Significant figures in answers. By default 3, or 4 for a value that starts with 1.",
        rich_help_panel=_PAGE,
    ),
]


def read_settings(settings: list[str] | None) -> dict[str, str]:
    """The last word on each name counts."""
    values = {}
    for setting in settings or ():
        name, _, value = (part.strip() for part in setting.partition("="))
        if not (name and value):
            raise InputError(
                f"'{setting}' is not NAME=VALUE", "Write it like --set 'r=150 mm'.", place="--set"
            )
        values[name] = value
    return values


def page_options(brief: bool, paper: Paper, templates: Path | None) -> "Options":
    from derive._render.options import Options

    return Options(brief, paper.value, templates)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def say(text: str) -> None:
    print(_harmless(text))


def warn(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def _harmless(text: str) -> str:
    """A stranger's file must not steer the terminal."""
    return _CONTROL.sub("\ufffd", text)
