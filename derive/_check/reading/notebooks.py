"""The Markdown cells of a notebook, with the place in the file that each line came from."""

import json
import re
from collections.abc import Iterator
from typing import Any

from derive._errors import InputError

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')


def is_notebook(text: str, name: str) -> bool:
    return name.lower().endswith(".ipynb") or (text.lstrip().startswith("{") and '"cell_type"' in text)


def markdown_of(text: str) -> tuple[str, list[int]]:
    """The cells as one text, and for each of its lines the line of the file."""
    places = _lines_of_sources(text)
    written, lines = [], []
    for cell in _cells(text):
        source = cell.get("source", [])
        chunks = [source] if isinstance(source, str) else source
        if not isinstance(chunks, list) or not all(isinstance(chunk, str) for chunk in chunks):
            raise InputError("a cell of this notebook holds no text", "Save it again from Jupyter.")
        found = next(places, []) if "source" in cell else []
        if cell.get("cell_type") != "markdown" or not chunks:
            continue
        found = found if len(found) == len(chunks) else [1] * len(chunks)
        lines.append(found[0])
        for index, chunk in enumerate([*chunks[:-1], chunks[-1] + "\n"]):
            written.append(chunk.replace("\r", ""))
            lines += [found[index]] * chunk.count("\n")
            if chunk.endswith("\n") and index + 1 < len(found):
                lines[-1] = found[index + 1]
        written.append("\n")
    return "".join(written), [*lines, lines[-1] if lines else 1]


def _cells(text: str) -> list[dict[str, Any]]:
    try:
        cells = json.loads(text)["cells"]
    except (ValueError, KeyError, TypeError, RecursionError):
        cells = None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise InputError("this is not a notebook that can be read", "Save it again from Jupyter.")
    return cells


def _lines_of_sources(text: str) -> Iterator[list[int]]:
    """For each cell's `source`, the line on which each of its strings stands."""
    depth, line, position = 0, 1, 0
    current: list[int] | None = None
    for found in _STRING.finditer(text):
        gap = text[position : found.start()]
        position = found.end()
        line += gap.count("\n")
        depth += gap.count("{") - gap.count("}")
        is_key = text[position : position + 20].lstrip().startswith(":")
        if is_key and current is not None:
            yield current
            current = None
        if current is not None:
            current.append(line)
        elif is_key and depth == 2 and found[0] == '"source"':
            current = []
    if current is not None:
        yield current
