"""The problems that ship with the product. Listing them needs no SymPy."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from derive._errors import InputError, did_you_mean

FOLDER = Path(__file__).with_name("catalogue")


@dataclass(frozen=True)
class Entry:
    id: str
    title: str
    topic: str
    path: Path


def entries() -> list[Entry]:
    """By topic, then by id."""
    tables = {path: tomllib.loads(path.read_text(encoding="utf-8")) for path in FOLDER.glob("*.toml")}
    found = [Entry(path.stem, table["title"], table["topic"], path) for path, table in tables.items()]
    return sorted(found, key=lambda entry: (entry.topic, entry.id))


def locate(source: str | Path) -> Path:
    """The file of a catalogue id, or else the file at this path."""
    shipped = {path.stem: path for path in sorted(FOLDER.glob("*.toml"))}
    if isinstance(source, str) and source in shipped:
        return shipped[source]
    path = Path(source)
    if os.path.exists(path) or path.suffix or len(path.parts) > 1:
        return path
    nearby = [file.name for file in Path().glob("*.toml") if file.stem == path.name]
    cure = did_you_mean(str(source), nearby or shipped)
    if not cure.startswith("Did"):
        cure = "`derive list` shows the ids."
    raise InputError(f"'{source}' is neither a problem of the catalogue nor a file", cure)
