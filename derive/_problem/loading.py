"""From a problem file to a Problem."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from sympy import Expr, Symbol

from derive._elements.registry import TABLES
from derive._elements.slots import Reading
from derive._errors import InputError, did_you_mean, located
from derive._files import read_text
from derive._notation.formula import read_formula, read_name
from derive._notation.prose import placeholders
from derive._problem.catalogue import locate
from derive._problem.parts import PartReader
from derive._problem.problem import Problem, locating, read_given
from derive._problem.schema import FORMAT, ProblemFile, Unknown, validated
from derive._problem.toml import read_toml
from derive._units.quantity import Quantity, Unit
from derive._units.reading import read_unit

MOST_BYTES = 1_000_000
_IMAGES = (".png", ".jpg", ".jpeg", ".pdf")


def load_problem(source: str | Path) -> Problem:
    path = locate(source)
    return read_problem(read_text(path, limit=MOST_BYTES), path)


def read_problem(text: str, path: Path) -> Problem:
    """The problem in `text`, which `path` names."""
    with locating(path, text):
        return build_problem(read_toml(text), text, path)


def build_problem(whole: Mapping[str, Any], text: str, path: Path) -> Problem:
    """The problem in a table that was read from `text`, and perhaps edited since."""
    with locating(path, text):
        table = dict(whole)
        _check_format(table)
        elements = {key: table.pop(key) for key in list(table) if key in TABLES}
        file = validated(ProblemFile, table, Reading("", []), TABLES)
        givens = _givens(file.given)
        check_placeholders(file.statement, givens, "statement")
        within, units = _unknowns(file.unknown)
        reader = PartReader(file, elements, units)
        parts = tuple(reader.part(index) for index in range(len(file.part)))
        for part in parts:
            check_placeholders(part.ask, [*givens, *(s.name for s in part.constants)], f"{part.place}.ask")
        return Problem(
            id=path.stem,
            title=file.title,
            topic=file.topic,
            statement=file.statement.strip(),
            path=path,
            text=text,
            image=_image(file.image, path) if file.image else None,
            givens=givens,
            within=within,
            units=units,
            positive=tuple(Symbol(read_name(name)) for name, u in file.unknown.items() if u.positive),
            vary=file.vary,
            parts=parts,
            elements=reader.common(parts),
        )


def _check_format(table: Mapping[str, Any]) -> None:
    if "format" not in table:
        raise InputError("the file does not state its format", f"Start it with the line: format = {FORMAT}")
    if str(table["format"]) != str(FORMAT):
        cure = f"This release reads format = {FORMAT}; a later one may read this file."
        raise InputError(f"format {table['format']!r} is not known", cure, place="format")


def _givens(table: Mapping[str, Any]) -> dict[str, Quantity | None]:
    givens: dict[str, Quantity | None] = {}
    for written, value in table.items():
        with located(place=f"given.{written}"):
            name = read_name(written)
            if name in givens:
                raise InputError(f"'{name}' is given twice", "Keep one.")
            givens[name] = read_given(value)
    return givens


def check_placeholders(prose: str, names: Collection[str], place: str) -> None:
    for name in placeholders(prose):
        if name not in names:
            raise InputError(f"{{{name}}} names no given", did_you_mean(name, names), place=place)


def _unknowns(table: Mapping[str, Unknown]) -> tuple[dict[Symbol, tuple[Expr, Expr]], dict[Symbol, Unit]]:
    within, units = {}, {}
    for written, unknown in table.items():
        with located(place=f"unknown.{written}"):
            symbol = Symbol(read_name(written))
            if (unknown.low is None) != (unknown.high is None):
                raise InputError("a range has two ends", "Give both 'from' and 'to'.")
            if unknown.low is not None:
                within[symbol] = (read_formula(str(unknown.low)), read_formula(str(unknown.high)))
            if unknown.unit is not None:
                units[symbol] = read_unit(unknown.unit)
    return within, units


def _image(written: str, problem: Path) -> Path:
    """Only a picture in the problem's own folder, so that a stranger's file reads nothing else."""
    with located(place="image"):
        if not written.isprintable() or Path(written).suffix.lower() not in _IMAGES:
            raise InputError(f"{written!r} is not a PNG, JPEG or PDF", "Save the picture as one of those.")
        folder = problem.resolve().parent
        image = Path(os.path.realpath(folder / written))
        if not image.is_relative_to(folder):
            raise InputError(f"'{written}' lies outside the problem's folder", "Copy it beside the file.")
        if not os.path.isfile(image):
            raise InputError(f"there is no file '{written}'", "Its path starts from the problem's folder.")
        return image
