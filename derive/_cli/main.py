"""The `derive` command. Each command imports what is heavy only when it runs."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from derive._cli.check import check
from derive._cli.key import key
from derive._cli.list import list_problems
from derive._cli.new import new
from derive._cli.shared import say, warn
from derive._cli.solve import solve
from derive._errors import DeriveError

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("list")(list_problems)
app.command()(new)
app.command()(solve)
app.command()(check)
app.command()(key)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"derive {version('derive-statics')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Worked solutions, step checks and answer keys for engineering statics."""


def _spare_the_collector() -> None:
    """Most objects come from imports and live to the end. Walking them would take a fifth of a run."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def main() -> None:
    _spare_the_collector()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every console can show μ
    try:
        try:
            app(prog_name="derive")
        finally:
            sys.stdout.flush()
    except DeriveError as error:
        warn(f"derive: {error}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(BROKEN_PIPE)
    except Exception as error:
        # Python's own exit code for this is 1, which would say that a checked step is wrong.
        if os.environ.get("DERIVE_DEBUG"):
            raise
        warn(f"derive: stopped by a fault of its own: {error!r}. Set DERIVE_DEBUG=1 to see where.")
        sys.exit(BAD_INPUT)
