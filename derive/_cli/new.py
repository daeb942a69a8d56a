"""`derive new`"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from derive._cli.shared import say
from derive._errors import OutputError


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The problem file to make.")],
    source: Annotated[
        str, typer.Option("--from", metavar="ID", help="The problem to start from; see derive list.")
    ] = "differential-brake",
) -> None:
    """Start a problem file of your own as a copy of another."""
    from derive._files import read_text, write_file
    from derive._problem.catalogue import locate

    text = read_text(locate(source), limit=1_000_000)
    if not file.suffix and not os.path.isdir(file):
        file = file.with_suffix(".toml")
    if os.path.lexists(file):
        raise OutputError("this already exists", "Choose another name.", file=str(file))
    write_file(file, text)
    say(f"Wrote {file}. Edit it, then run: derive solve {shlex.quote(str(file))}")
