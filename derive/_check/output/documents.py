"""A marked-up copy of the writer's text, as a web page, a PDF or a fragment for a notebook."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from derive._check.output import summary
from derive._check.output.marking import rows_of, with_symbols
from derive._check.output.summary import Outcome, Unread
from derive._check.report import Report
from derive._errors import InputError, located
from derive._files import write_file
from derive._render.composer import Composer
from derive._render.options import Options

_FORMATS = {".html": "html", ".htm": "html", ".pdf": "pdf"}


def format_of(path: Path) -> str:
    if format := _FORMATS.get(path.suffix.lower()):
        return format
    raise InputError("a report is a web page or a PDF", "End its name with .html or .pdf.", file=str(path))


def fragment(report: Report, options: Options | None = None) -> str:
    return Composer("html", options).fill("report-fragment.html", report=_marked(report))


def compose(outcomes: Sequence[Outcome], format: str, options: Options | None = None) -> str:
    """The page, for "html"; the LaTeX, for "pdf"."""
    composer = Composer(format, options)
    headings, rows = summary.table(outcomes)
    return composer.fill(
        f"report.{composer.language}",
        reports=[_marked(outcome) for outcome in outcomes if isinstance(outcome, Report)],
        unread=[outcome.reason for outcome in outcomes if isinstance(outcome, Unread)],
        headings=headings,
        files=rows if len(outcomes) > 1 else [],
    )


def save(
    outcomes: Sequence[Outcome], path: str | Path, options: Options | None = None, inputs: Iterable[Path] = ()
) -> None:
    """Write the format that the suffix names."""
    from derive._render.engine import compile_pdf

    format = format_of(Path(path))
    source = compose(outcomes, format, options)
    if options and options.templates:
        inputs = [*inputs, *Path(options.templates).iterdir()]
    with located(file=str(path)):
        write_file(path, compile_pdf(source) if format == "pdf" else source, inputs=inputs)


def _marked(report: Report) -> dict[str, Any]:
    return {
        "name": report.name,
        "problem": report.problem,
        "headline": summary.headline(report),
        "tally": summary.tally(report),
        "answers": [
            (answer.status, with_symbols(summary.asked(answer)), answer.line) for answer in report.answers
        ],
        "rows": rows_of(report),
        "messages": {step.message: with_symbols(step.message) for step in report.steps},
    }
