"""What a user may choose about a document."""

from dataclasses import dataclass
from pathlib import Path

from derive._errors import InputError, did_you_mean

PAPERS = ("a4", "letter")


@dataclass(frozen=True)
class Options:
    brief: bool = False  # cite each law, and leave out its derivation
    paper: str = "a4"
    templates: Path | None = None  # a folder whose files replace those of the same name

    def __post_init__(self) -> None:
        if self.paper not in PAPERS:
            raise InputError(f"'{self.paper}' is not a paper size", did_you_mean(str(self.paper), PAPERS))
        if self.templates is not None and not Path(self.templates).is_dir():
            raise InputError(
                "there is no such folder of templates", "Check the path.", file=str(self.templates)
            )
