"""Reports on a terminal. The writer's text goes in as `Text`, so none of it is markup."""

import sys
import unicodedata
from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from derive._check.output import summary
from derive._check.output.summary import Outcome
from derive._check.report import CheckedStep, Report

_STYLES = {
    "ok": "green",
    "right": "green",
    "rounded": "yellow",
    "assumed": "blue",
    "wrong": "bold red",
    "carried": "magenta",
    "unchecked": "bold yellow",
    "missing": "bold yellow",
}
_BY_EXIT_CODE = {0: "bold green", 1: "bold red", 2: "bold red", 3: "bold yellow"}
_VERDICT_WIDTH = len("unchecked") + 2
_LONGEST_SOURCE = 400


def show(outcomes: Sequence[Outcome], console: Console | None = None) -> None:
    """Each report, and a table if there are several. Piped, it is plain and no line is folded."""
    console = console or Console(highlight=False, width=None if sys.stdout.isatty() else 10_000)
    for report in outcomes:
        if isinstance(report, Report):
            _print(console, list(_lines(report, console)))
            if len(outcomes) > 1:
                console.print()
    if len(outcomes) > 1:
        with console.capture() as table:
            console.print(_table(outcomes))
        console.file.write("".join(f"{line.rstrip()}\n" for line in table.get().splitlines()))


def _print(console: Console, lines: list[Text]) -> None:
    if console.is_terminal:
        console.print(Text("\n").join(lines), soft_wrap=True)
    else:
        console.file.write("".join(f"{line.plain}\n" for line in lines))


def _lines(report: Report, console: Console) -> Iterator[Text]:
    name = _harmless(report.name)
    width = cell_len(f"{name}:{max((step.line for step in report.steps), default=0)}:") + 1
    for step in report.steps:
        yield from _step(step, f"{name}:{step.line}:", width, console)
    if report.answers:
        yield Text()
        yield Text(f"Answers to {_harmless(report.problem)}", "bold")
    for answer in report.answers:
        place = f" (line {answer.line})" if answer.line else ""
        status = (answer.status.ljust(_VERDICT_WIDTH), _STYLES[answer.status])
        yield Text.assemble("  ", status, _harmless(summary.asked(answer)), (place, "dim"))
    yield Text()
    yield Text.assemble(
        summary.tally(report), " ", (summary.headline(report), _BY_EXIT_CODE[report.exit_code])
    )


def _step(step: CheckedStep, place: str, width: int, console: Console) -> Iterator[Text]:
    """On one line where it fits; else the message hangs below."""
    source = _harmless(step.source)
    source = source if len(source) <= _LONGEST_SOURCE else f"{source[:_LONGEST_SOURCE]} ..."
    head = Text.assemble(
        (place + " " * (width - cell_len(place)), "dim"),
        (step.verdict.ljust(_VERDICT_WIDTH), _STYLES[step.verdict]),
        (source, "bold" if step.verdict == "wrong" else ""),
    )
    message = Text(
        _harmless(step.message), "dim" if step.verdict in ("ok", "assumed") else _STYLES[step.verdict]
    )
    if not message or head.cell_len + message.cell_len + 4 <= console.width:
        yield Text.assemble(head, "  [", message, "]") if message else head
        return
    yield head
    indent = min(width + _VERDICT_WIDTH, console.width // 2)
    for line in message.wrap(console, console.width - indent):
        yield Text.assemble(" " * indent, line)


def _table(outcomes: Sequence[Outcome]) -> Table:
    headings, rows = summary.table(outcomes)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, padding=0)
    for heading in headings:
        is_words = heading in ("file", "result")
        table.add_column(
            heading, justify="left" if is_words else "right", overflow="fold", no_wrap=not is_words
        )
    for outcome, (*cells, result) in zip(outcomes, rows, strict=True):
        table.add_row(
            *(Text(_harmless(cell)) for cell in cells), Text(result, _BY_EXIT_CODE[outcome.exit_code])
        )
    return table


def _harmless(text: str) -> str:
    """One line, with nothing in it that steers a terminal or turns the text round."""
    line = " ".join(text.split())
    if line.isprintable():
        return line
    return "".join("\ufffd" if unicodedata.category(letter).startswith("C") else letter for letter in line)
