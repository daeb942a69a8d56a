"""`derive solve`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derive._cli.shared import (
    AnswerFigures,
    AsJson,
    Brief,
    Paper,
    PaperSize,
    Settings,
    Templates,
    WorkingFigures,
    page_options,
    print_json,
    read_settings,
    say,
    warn,
)
from derive._errors import located

if TYPE_CHECKING:
    from derive._render.options import Options
    from derive._solve.solution import Solution


def solve(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help="A catalogue id or a problem file.")],
    settings: Settings = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .pdf, .tex, .html or .md to write. Repeatable."
        ),
    ] = None,
    as_json: AsJson = False,
    brief: Brief = False,
    paper: PaperSize = Paper.a4,
    templates: Templates = None,
    working_figures: WorkingFigures = 5,
    answer_figures: AnswerFigures = None,
) -> None:
    """Solve a problem and write its worked solution.

    With neither -o nor --json it writes build/ID.tex and build/ID.pdf.
    """
    from derive._problem.loading import load_problem
    from derive._solve.answers import Precision
    from derive._solve.derivation import Derivation

    options = page_options(brief, paper, templates)
    changes = read_settings(settings)
    outputs = _in_order(outputs) if outputs else []
    loaded = load_problem(problem)
    if changes:
        with located(place="--set"):
            loaded = loaded.with_givens(changes)
    solution = Derivation(loaded).solve(precision=Precision(working_figures, answer_figures))
    for failure in solution.failures:
        warn(f"derive: note: {failure}")
    if not as_json:
        _say_answers(solution)
        outputs = outputs or [Path("build", f"{loaded.id}.{format}") for format in ("tex", "pdf")]
    if outputs:
        _write(solution, outputs, options)
    if as_json:
        print_json(solution.to_json())


def _say_answers(solution: "Solution") -> None:
    for name, answer in solution.to_json()["answers"].items():
        part = solution.answers[name].part
        say(f"{f'({part}) ' if part else ''}{name} = {answer['text']}")


def _in_order(outputs: list[Path]) -> list[Path]:
    """A PDF needs TeX and may fail for that alone, so it comes last."""
    from derive._render.documents import format_of

    return sorted(dict.fromkeys(outputs), key=lambda path: format_of(path) == "pdf")


def _write(solution: "Solution", outputs: list[Path], options: "Options") -> None:
    from derive._render.documents import save

    for path in outputs:
        save([solution.worked], path, options, inputs=[solution.problem.path])
        warn(f"Wrote {path}")
