"""Making exams."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from derive._api.problems import FilePath, Paper, Problem, Solution, as_problem, options
from derive._variants import key as drawn


@dataclass(frozen=True)
class Sheet:
    """One student's exam."""

    id: str  # the sheet's number: "001"
    student: str  # empty without a roster
    solutions: list[Solution]  # one for each problem


class Key:
    """Every student's variants, solved. `make_key` makes one."""

    def __init__(self, key: drawn.Key) -> None:
        self._key = key

    @property
    def seed(self) -> int:
        return self._key.seed

    @property
    def sheets(self) -> list[Sheet]:
        return [
            Sheet(sheet.student.sheet, sheet.student.name, [Solution(v.solution) for v in sheet.variants])
            for sheet in self._key.sheets
        ]

    @property
    def notes(self) -> list[str]:
        """What a teacher should know, such as that some answers lie close together."""
        return list(self._key.notes)

    def to_json(self) -> dict[str, Any]:
        return self._key.to_json()

    def save(
        self,
        folder: FilePath,
        *,
        force: bool = False,
        export: Iterable[Literal["moodle", "qti"]] = (),
        brief: bool = False,
        paper: Paper = "a4",
        templates: FilePath | None = None,
    ) -> list[str]:
        """Write the sheets, the key, the solutions and any exports, all or none. Returns any warnings."""
        formats = [export] if isinstance(export, str) else export
        return self._key.save(
            Path(folder), force=force, export=formats, options=options(brief, paper, templates)
        )

    def __repr__(self) -> str:
        return repr(self._key)

    def _repr_html_(self) -> str:
        return self._key._repr_html_()


def make_key(
    *problems: Problem | FilePath,
    count: int | None = None,
    roster: FilePath | Sequence[str] | None = None,
    seed: int | None = None,
    units: Literal["si", "us"] | None = None,
    choices: int | None = None,
    tolerance_percent: float = 1,
    title: str = "",
) -> Key:
    """Draw variants for `count` sheets, or for a roster: a file, or a list of names."""
    made = drawn.make_key(
        [as_problem(problem)._problem for problem in problems],
        count=count,
        roster=Path(roster) if isinstance(roster, PathLike) else roster,
        seed=seed,
        units=units,
        choices=choices,
        tolerance=tolerance_percent / 100,
        title=title,
    )
    return Key(made)
