"""derive key"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from derive._cli.shared import AsJson, Brief, Paper, PaperSize, Templates, page_options, say, warn
from derive._errors import InputError

if TYPE_CHECKING:
    from derive._render.options import Options
    from derive._variants.key import Key
    from derive._variants.sheets import Exam

Progress = Callable[[str, int, int], None]
_FOLDER = Path("build/key")


class Units(StrEnum):
    si = "si"
    us = "us"


def key(
    problems: Annotated[
        list[str] | None,
        typer.Argument(metavar="PROBLEM...", help="Catalogue ids or problem files; or a saved key.json."),
    ] = None,
    count: Annotated[int | None, typer.Option("-n", "--count", help="How many numbered sheets.")] = None,
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The class: CSV, or a name a line.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same variants.")] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="DIR", help="The folder. By default build/key.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a key that is already there.")] = False,
    only: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Reprint one sheet and its solution: a number, ID or name."),
    ] = None,
    units: Annotated[
        Units | None, typer.Option(case_sensitive=False, help="Restate the problems in these units.")
    ] = None,
    choices: Annotated[int | None, typer.Option(metavar="N", help="Multiple choice, with N options.")] = None,
    tolerance: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="How far off an answer may be. By default 1.")
    ] = None,
    export: Annotated[
        list[str] | None, typer.Option(metavar="moodle|qti", help="Also write a quiz for Moodle or Canvas.")
    ] = None,
    title: Annotated[
        str, typer.Option(metavar="TEXT", help="The exam's name, for the top of each sheet.")
    ] = "",
    as_json: AsJson = False,
    brief: Brief = False,
    paper: PaperSize = Paper.a4,
    templates: Templates = None,
) -> None:
    """Make a different exam for every student, with its answer key."""
    exports = [name.strip().lower() for names in export or () for name in names.split(",")]
    wanted = _Wanted(output, only, exports, force, as_json, page_options(brief, paper, templates))
    settings: dict[str, Any] = {
        "units": units and units.value,
        "choices": choices,
        "tolerance": None if tolerance is None else tolerance / 100,
        "title": title or None,
    }
    settings = {name: value for name, value in settings.items() if value is not None}
    redraw = seed is not None and (count is not None or roster is not None)
    if source := _saved_key(problems or [], seed, redraw, wanted):
        _from_saved(source, wanted, settings)
        return

    from derive._variants.key import make_key

    if folder := wanted.folder(_FOLDER):
        from derive._variants.folder import check_destination

        check_destination(folder, force or only is not None, exports)
    with _progress_bar() as progress:
        made = make_key(problems or [], count=count, roster=roster, seed=seed, progress=progress, **settings)
    if only is None:
        _write_key(made, folder, wanted)
    else:
        _write_reprint(made.only(only), folder, wanted)


@dataclass(frozen=True)
class _Wanted:
    """The flags that say what to write, and where."""

    output: Path | None
    only: str | None
    exports: list[str]
    force: bool
    as_json: bool
    options: "Options"

    def __post_init__(self) -> None:
        if self.exports and self.only is not None:
            raise InputError("an export holds the whole class", "Leave out --only or --export.")
        if self.exports and self.as_json and not self.output:
            raise InputError("with --json, files are written only with -o", "Add -o DIR.", place="--export")

    def folder(self, default: Path) -> Path | None:
        return self.output or (None if self.as_json else default)


def _saved_key(problems: list[str], seed: int | None, redraw: bool, wanted: _Wanted) -> Path | None:
    """The key.json to work from: the one that is named or, for a reprint, the one in the folder."""
    if len(problems) == 1 and problems[0].lower().endswith(".json"):
        if seed is not None:
            raise InputError("a saved key has its own seed", "Leave out --seed.")
        return Path(problems[0])
    if wanted.only is None:
        if not problems:
            raise InputError("no problem is named", "See `derive list`, or give the path of a problem file.")
        return None
    source = (wanted.output or _FOLDER) / "key.json"
    if redraw and (not source.exists() or not wanted.folder(_FOLDER)):
        return None
    if not source.exists():
        cure = "Name the saved key.json, or repeat the first command with its --seed."
        raise InputError("there is no key here to reprint from", cure, file=str(source.parent))

    from derive._variants.saved import identity

    own_seed, ids = identity(source)
    named = [Path(problem).name.removesuffix(".toml") for problem in problems]
    if seed not in (None, own_seed) or named not in ([], ids):
        fault = f"the key here is of {', '.join(ids)} with seed {own_seed}"
        raise InputError(fault, "Choose another folder with -o.", file=str(source.parent))
    return None if redraw else source


def _from_saved(source: Path, wanted: _Wanted, settings: dict[str, Any]) -> None:
    from derive._variants.folder import EXPORTS, save_exports
    from derive._variants.saved import read_exam

    if wanted.only is None and not wanted.exports:
        raise InputError("say what to make from this saved key", "Add --only ID or --export moodle|qti.")
    if settings:
        raise InputError(f"a saved key has its own {min(settings)}", f"Leave out --{min(settings)}.")
    exam, folder = read_exam(source, wanted.only), wanted.folder(source.parent)
    if folder is None or not wanted.exports:
        _write_reprint(exam, folder, wanted)
        return
    with _progress_bar() as progress:
        warnings = save_exports(exam, folder, wanted.force, wanted.exports, wanted.options, progress)
    files = " and ".join(sorted({EXPORTS[export] for export in wanted.exports}))
    _report(exam, warnings, wanted, f"Wrote {files} in {folder}.")


def _write_key(made: "Key", folder: Path | None, wanted: _Wanted) -> None:
    warnings, files = list(made.notes), []
    if folder:
        from derive._variants.folder import OWN_FILES

        with _progress_bar() as progress:
            warnings += made.save(
                folder, force=wanted.force, export=wanted.exports, options=wanted.options, progress=progress
            )
        files = sorted(name for name in OWN_FILES if (folder / name).exists())
    first, last = made.sheets[0].student, made.sheets[-1].student
    sheets = f"{len(made.sheets):,} sheets" if len(made.sheets) > 1 else "1 sheet"
    span = f" (first {first.name}; last {last.name})" if first.name else ""
    _report(
        made, warnings, wanted, f"{sheets}{span}, seed {made.seed}.\nWrote in {folder}: {', '.join(files)}"
    )


def _write_reprint(exam: "Exam", folder: Path | None, wanted: _Wanted) -> None:
    from derive._variants.folder import save_reprint

    warnings = save_reprint(exam, folder, wanted.options) if folder else []
    student = exam.sheets[0].student
    whose = f" for {student.name}" if student.name else ""
    _report(
        exam,
        warnings,
        wanted,
        f"Wrote sheet-{student.sheet} and solution-{student.sheet}{whose} in {folder}.",
    )


def _report(exam: "Exam", warnings: list[str], wanted: _Wanted, summary: str) -> None:
    from derive._variants.saved import json_lines

    for warning in warnings:
        warn(f"note: {warning}")
    if wanted.as_json:
        sys.stdout.writelines(json_lines(exam))
    else:
        say(summary)


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield lambda task, done, total: None
        return
    from rich import progress
    from rich.console import Console

    label = progress.TextColumn("{task.description}", markup=False)
    columns = (label, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        line = bar.add_task("Deriving", total=None)
        yield lambda task, done, total: bar.update(line, description=task, completed=done, total=total)
