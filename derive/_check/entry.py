"""Checking a text or a file, by itself or against a solution."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from derive._check.checking import check_file, check_text
from derive._check.reference import Reference
from derive._check.report import Report

if TYPE_CHECKING:
    from derive._solve.solution import Solution


def check(source: str | Path, solution: "Solution | None" = None, *, name: str = "<text>") -> Report:
    """A string is the text itself, and `name` is what the report calls it. A path is a file to read."""
    run: Callable[[Reference | None], Report]
    run = partial(check_text, source, name) if isinstance(source, str) else partial(check_file, source)
    if solution is None:
        return run(None)

    from derive._check.against.settling import settled

    return settled(run, solution)
