"""`derive check`"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derive._cli.shared import (
    AsJson,
    Paper,
    PaperSize,
    Settings,
    Templates,
    page_options,
    print_json,
    read_settings,
    warn,
)
from derive._errors import DeriveError, InputError, did_you_mean, located

if TYPE_CHECKING:
    from derive._check.output.summary import Outcome
    from derive._check.report import Report
    from derive._problem.problem import Problem
    from derive._solve.solution import Solution

_AGAINST = "Against a problem"
_PIPED, _PIPED_NAME = "-", "<stdin>"


def check(
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE...", help="LaTeX, Markdown, plain text or notebooks; - is standard input."
        ),
    ] = None,
    problem: Annotated[
        str | None,
        typer.Option(
            "--problem",
            metavar="PROBLEM",
            help="A catalogue id or a file. Its solution settles assumed steps and answers.",
            rich_help_panel=_AGAINST,
        ),
    ] = None,
    settings: Settings = None,
    key: Annotated[
        Path | None,
        typer.Option(
            "--key", metavar="KEY.json", help="A key saved by derive key.", rich_help_panel=_AGAINST
        ),
    ] = None,
    student: Annotated[
        str | None,
        typer.Option(
            "--student",
            metavar="ID",
            help="Whose sheet in that key: a number, ID or name.",
            rich_help_panel=_AGAINST,
        ),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="A marked-up copy, .html or .pdf. Repeatable."),
    ] = None,
    as_json: AsJson = False,
    paper: PaperSize = Paper.a4,
    templates: Templates = None,
) -> None:
    """Check a hand derivation step by step.

    Exits with 0 if nothing is wrong, 1 if a step is wrong, 2 on bad input,
    and 3 if a step is unchecked or an answer is missing.
    """
    from derive._check.output import summary

    names = _names(files)
    if outputs:
        from derive._check.output.documents import format_of

        # A PDF needs TeX and may fail for that alone, so it comes last.
        outputs = sorted(dict.fromkeys(outputs), key=lambda path: format_of(path) == "pdf")
    options = page_options(False, paper, templates)
    key = key / "key.json" if key and key.is_dir() else key
    solution = _solution(problem, read_settings(settings), key, student)
    outcomes = [_outcome(name, solution) for name in names] if names[1:] else [_checked(names[0], solution)]
    if as_json:
        print_json(summary.to_json(outcomes))
    else:
        from derive._check.output.terminal import show

        show(outcomes)
    inputs = [*map(Path, names), *filter(None, [key, solution.problem.path if solution else None])]
    for path in outputs or ():
        from derive._check.output.documents import save

        _spare_piped_file(path, names)
        save(outcomes, path, options, inputs)
        warn(f"Wrote {path}")
    raise typer.Exit(summary.exit_code(outcomes))


def _names(files: list[str] | None) -> list[str]:
    if not files and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("there is nothing to check", "Name a file, or pipe a text in.")
    return list(dict.fromkeys(files or [_PIPED]))


def _outcome(name: str, solution: "Solution | None") -> "Outcome":
    from derive._check.output.summary import Unread

    try:
        return _checked(name, solution)
    except DeriveError as error:
        warn(f"derive: {error}")
        return Unread(_PIPED_NAME if name == _PIPED else name, str(error))


def _checked(name: str, solution: "Solution | None") -> "Report":
    from derive._check.entry import check

    with located(file=_PIPED_NAME if name == _PIPED else name):
        return check(_piped() if name == _PIPED else Path(name), solution, name=_PIPED_NAME)


def _piped() -> str:
    from derive._check.checking import LARGEST_TEXT
    from derive._files import decode

    data = sys.stdin.buffer.read(LARGEST_TEXT + 1) if sys.stdin else b""
    if len(data) > LARGEST_TEXT:
        raise InputError(f"the text is larger than the limit of {LARGEST_TEXT / 1e6:.0f} MB", "Split it.")
    return decode(data)


def _spare_piped_file(path: Path, names: list[str]) -> None:
    """`derive check -o a.html < a.html` names its input nowhere."""
    with suppress(OSError):
        if _PIPED in names and path.is_file() and os.path.samestat(os.fstat(sys.stdin.fileno()), path.stat()):
            raise InputError("this file is an input", "Write to another name.", file=str(path))


def _solution(
    problem: str | None, changes: dict[str, str], key: Path | None, student: str | None
) -> "Solution | None":
    if (key is None) != (student is None):
        raise InputError("--key and --student go together", "Write --key key.json --student ID.")
    if changes and (key or problem is None):
        cure = "The key fixes this student's givens." if key else "Add --problem PROBLEM."
        raise InputError("there is no problem whose givens could be changed", cure, place="--set")
    if key is not None and student is not None:
        loaded = _from_key(key, student, problem)
    elif problem is not None:
        from derive._problem.loading import load_problem

        loaded = load_problem(problem)
    else:
        return None

    from derive._solve.derivation import Derivation

    with located(place="--set"):
        loaded = loaded.with_givens(changes)
    return Derivation(loaded).solve()


def _from_key(key: Path, student: str, wanted: str | None) -> "Problem":
    """On a sheet of several problems, `wanted` is the id of one, or its number there."""
    from derive._variants.saved import student_problems

    problems = student_problems(key, student)
    ids = [problem.id for problem in problems]
    if wanted is None and len(problems) == 1:
        return problems[0]
    if wanted is None:
        cure = f"Choose with --problem: {', '.join(ids)}."
        raise InputError(f"each sheet has {len(ids)} problems", cure, file=str(key))
    found = [p for n, p in enumerate(problems, 1) if wanted in (p.id, str(n)) or Path(wanted).stem == p.id]
    if not found:
        raise InputError(f"this key has no problem '{wanted}'", did_you_mean(wanted, ids), file=str(key))
    if len(found) > 1:
        cure = "Give its number on the sheet, as in --problem 1."
        raise InputError(f"'{wanted}' is on each sheet more than once", cure, file=str(key))
    return found[0]
