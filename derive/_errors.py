"""The errors that users see: each names the file, the place and the cure."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class DeriveError(Exception):
    """Something the user can mend. The message is built from the fields."""

    def __init__(
        self, fault: str, cure: str = "", *, file: str = "", line: int | None = None, place: str = ""
    ) -> None:
        super().__init__(fault)
        self.fault = fault
        self.cure = cure
        self.file = file
        self.line = line
        self.place = place

    def __str__(self) -> str:
        file = f"{self.file}:{self.line}" if self.file and self.line else self.file
        fault = self.fault if self.fault.endswith((".", "?")) else f"{self.fault}."
        return ": ".join(filter(None, (file, self.place, f"{fault} {self.cure}".strip())))


class InputError(DeriveError):
    """A file, a flag or a value cannot be used as it stands."""


class NoSolution(DeriveError):
    """The problem is well formed, but these givens have no answer."""


class OutputError(DeriveError):
    """A document could not be made or saved."""


@contextmanager
def located(*, file: str = "", line: int | None = None, place: str = "") -> Iterator[None]:
    """Give errors raised inside the parts of their location that they lack."""
    try:
        yield
    except DeriveError as error:
        error.file = error.file or file
        error.line = error.line or line
        error.place = error.place or place
        raise


def did_you_mean(name: str, options: Iterable[str]) -> str:
    """A cure for an unknown name: the nearest option, or else what there is."""
    known = list(dict.fromkeys(options))
    folded = {option.lower(): option for option in known}
    if close := get_close_matches(name.lower(), folded, n=1, cutoff=0.6):
        return f"Did you mean '{folded[close[0]]}'?"
    if not known:
        return ""
    return f"Choose from: {', '.join(known[:16])}{', ...' if len(known) > 16 else '.'}"
