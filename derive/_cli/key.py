"""derive key"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derive._cli.shared import AsJson, Brief, Paper, PaperSize, Templates, page_options, say, warn
from derive._errors import InputError

if TYPE_CHECKING:
    from derive._render.options import Options
    from derive._variants.sheets import Exam

Progress = Callable[[str, int, int], None]
_FOLDER = Path("build/key")


class Units(StrEnum):
    si = "si"
    us = "us"


def key(
    problems: Annotated[
        list[str],
        typer.Argument(metavar="PROBLEM...", help="Catalogue ids or problem files; or a saved key.json."),
    ],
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
    folder = output or (None if as_json else _FOLDER)
    if exports and folder is None:
        raise InputError("with --json, files are written only with -o", "Add -o DIR.", place="--export")
    options = page_options(brief, paper, templates)
    settings = (count, roster, seed, units, choices, tolerance, title or None)
    if len(problems) == 1 and (Path(problems[0]) / "key.json").is_file():
        problems = [str(Path(problems[0]) / "key.json")]
    if len(problems) == 1 and problems[0].lower().endswith(".json"):
        if any(setting is not None for setting in settings):
            raise InputError(
                "a saved key fixes the class, the seed and the rest", "Give --only or --export alone."
            )
        source = Path(problems[0])
        _from_saved(source, output or (None if as_json else source.parent), only, exports, as_json, options)
        return
    if only is not None and seed is None:
        saved = (folder or _FOLDER) / "key.json"
        cure = f"Give its --seed, or name the saved key: derive key {saved} --only ID"
        raise InputError("a sheet can be reprinted only from the draw that made it", cure, place="--only")

    from derive._variants.key import make_key

    if folder:
        from derive._variants.folder import check_destination

        check_destination(folder, force or only is not None, exports)
    with _progress_bar() as progress:
        made = make_key(
            problems,
            count=count,
            roster=roster,
            seed=seed,
            units=None if units is None else "si" if units == Units.si else "us",
            choices=choices,
            tolerance=0.01 if tolerance is None else tolerance / 100,
            title=title,
            progress=progress,
        )
        whole = folder and only is None
        warnings = (
            made.save(folder, force=force, export=exports, options=options, progress=progress)
            if folder and whole
            else []
        )
    if only is not None:
        from derive._variants.roster import find_student

        sheet = made.sheets[find_student([sheet.student for sheet in made.sheets], only)]
        _deliver(replace(made, sheets=(sheet,)), folder, True, exports, as_json, options)
    else:
        _report(made, [*made.notes, *warnings], as_json, _summary(made, folder, exports))


def _from_saved(
    source: Path, folder: Path | None, only: str | None, exports: list[str], as_json: bool, options: "Options"
) -> None:
    from derive._variants.saved import read_exam

    if only is None and not exports:
        raise InputError("say what to make from this saved key", "Add --only ID or --export moodle|qti.")
    _deliver(read_exam(source, only), folder, only is not None, exports, as_json, options)


def _deliver(
    exam: "Exam", folder: Path | None, reprint: bool, exports: list[str], as_json: bool, options: "Options"
) -> None:
    """Add one reprint, or the exports, to a key that was made before."""
    from derive._variants.folder import EXPORTS, save_exports, save_reprint

    if reprint and exports:
        raise InputError("an export holds the whole class", "Leave out --only or --export.")
    warnings = []
    with _progress_bar() as progress:
        if folder and reprint:
            warnings = save_reprint(exam, folder, options, progress)
        elif folder:
            warnings = save_exports(exam, folder, exports, options, progress)
    student = exam.sheets[0].student
    files = (
        [f"sheet-{student.sheet}", f"solution-{student.sheet}"] if reprint else [EXPORTS[e] for e in exports]
    )
    whose = f" for {student.name}" if reprint and student.name else ""
    _report(exam, warnings, as_json, f"Wrote {' and '.join(files)}{whose} in {folder}.")


def _summary(exam: "Exam", folder: Path | None, exports: list[str]) -> str:
    first, last = exam.sheets[0].student, exam.sheets[-1].student
    span = f" (first {first.name}; last {last.name})" if first.name else ""
    files = ", ".join(sorted(path.name for path in folder.iterdir() if path.stem in _STEMS)) if folder else ""
    sheets = f"{len(exam.sheets):,} sheet{'s' * (len(exam.sheets) > 1)}"
    return f"{sheets}{span}, seed {exam.seed}.\nWrote in {folder}: {files}"


_STEMS = ("sheets", "key", "solutions", "moodle", "qti")


def _report(exam: "Exam", warnings: list[str], as_json: bool, summary: str) -> None:
    from derive._variants.saved import json_lines

    for warning in warnings:
        warn(f"note: {warning}")
    if as_json:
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
