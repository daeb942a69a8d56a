"""A different exam for every student, with its answers."""

import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from derive._errors import InputError, did_you_mean
from derive._problem.loading import load_problem
from derive._problem.problem import Problem
from derive._units.systems import SystemName
from derive._variants import saved
from derive._variants.choices import options_for
from derive._variants.draw import Draw, marked_values
from derive._variants.roster import Student, named, numbered, read_roster
from derive._variants.sheets import LETTERS, Exam, Progress, Sheet, Variant, no_progress
from derive._variants.spacing import Crowd

if TYPE_CHECKING:
    from derive._render.options import Options

MAX_VARIANTS = 100_000
_MOST_COMPARED = 2000


@dataclass(frozen=True, repr=False)
class Key(Exam):
    """Every student's variants, with their solutions. `notes` holds what a teacher should know."""

    notes: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return saved.heading(self) | {"variants": list(saved.variants(self))}

    def save(
        self,
        folder: str | Path,
        *,
        force: bool = False,
        export: Iterable[str] = (),
        options: "Options | None" = None,
        progress: Progress = no_progress,
    ) -> list[str]:
        """Write the sheets, the key, the solutions and any exports, all or none. Returns any warnings."""
        from derive._variants.folder import save_key

        return save_key(self, Path(folder), force, list(export), options, self.inputs, progress)

    def _repr_html_(self) -> str:
        from derive._variants.documents import key_fragment

        return key_fragment(self)

    def __repr__(self) -> str:
        return f"<Key: {', '.join(p.id for p in self.problems)}; {len(self.sheets)} sheets; seed {self.seed}>"


def make_key(
    problems: Sequence[Problem | str | Path] | Problem | str | Path,
    *,
    count: int | None = None,
    roster: str | Path | Sequence[str] | None = None,
    seed: int | None = None,
    units: SystemName | None = None,
    choices: int | None = None,
    tolerance: float = 0.01,
    title: str = "",
    progress: Progress = no_progress,
) -> Key:
    """Draw variants for `count` sheets, or for a roster: a file, or a list of names.

    `tolerance` is the fraction by which an answer may be off. With no seed, one is picked.
    """
    _check_settings(seed, units, choices, tolerance)
    students = _students(count, roster)
    loaded = _loaded([problems] if isinstance(problems, Problem | str | Path) else problems, len(students))
    seed = 100_000 + secrets.randbelow(900_000) if seed is None else seed
    draws = [Draw(problem, units) for problem in loaded]
    columns = [_variants(draw, students, seed, choices, tolerance, progress) for draw in draws]
    notes = [_remark(draw, column, tolerance) for draw, column in zip(draws, columns, strict=True)]
    return Key(
        seed=seed,
        problems=tuple(draw.problem for draw in draws),
        sheets=tuple(Sheet(student, tuple(row)) for student, *row in zip(students, *columns, strict=True)),
        varied=tuple(tuple(n for n in draw.problem.givens if n in draw.axes) for draw in draws),
        tolerance=tolerance,
        units=units,
        title=title,
        notes=tuple(filter(None, (_repeats(students), *notes))),
        inputs=(*(p.path for p in loaded), *([Path(roster)] if isinstance(roster, str | Path) else [])),
    )


def _check_settings(seed: int | None, units: str | None, choices: int | None, tolerance: float) -> None:
    if seed is not None and (type(seed) is not int or abs(seed) >= 10**15):
        raise InputError("the seed must be a whole number of at most 15 digits")
    if units not in (None, "si", "us"):
        raise InputError(f"'{units}' is not a system of units", did_you_mean(str(units), ("si", "us")))
    if choices is not None and not 2 <= choices <= len(LETTERS):
        raise InputError(f"a question can have from 2 to {len(LETTERS)} choices")
    if not 0 < tolerance <= 0.2:
        raise InputError("the tolerance must be above 0 and at most 20 %")


def _students(count: int | None, roster: str | Path | Sequence[str] | None) -> list[Student]:
    if (count is None) == (roster is None):
        raise InputError(
            "a key needs either a number of sheets or a roster", "Give -n COUNT or --roster FILE."
        )
    if roster is None:
        _check_size(count or 0)
        return numbered(count or 0)
    return read_roster(roster) if isinstance(roster, str | Path) else named((name, "") for name in roster)


def _check_size(variants: int) -> None:
    if not 1 <= variants <= MAX_VARIANTS:
        cure = "Split the class, with a seed for each part." if variants > 0 else ""
        raise InputError(f"a key holds from 1 to {MAX_VARIANTS:,} variants, not {variants:,}", cure)


def _loaded(problems: Sequence[Problem | str | Path], sheets: int) -> list[Problem]:
    _check_size(sheets * len(problems))
    loaded = [problem if isinstance(problem, Problem) else load_problem(problem) for problem in problems]
    [(name, times)] = Counter(problem.id for problem in loaded).most_common(1)
    if times > 1:
        raise InputError(f"'{name}' is named twice", "To set it twice, copy it to a file of another name.")
    return loaded


def _variants(
    draw: Draw, students: list[Student], seed: int, choices: int | None, tolerance: float, progress: Progress
) -> list[Variant]:
    variants = []
    for done, solution in enumerate(draw.variants(seed, len(students)), start=1):
        options = options_for(solution, choices, tolerance, seed, draw.problem.id, done) if choices else {}
        variants.append(Variant(solution, options))
        progress(f"Drawing {draw.problem.id}", done, len(students))
    return variants


def _remark(draw: Draw, variants: list[Variant], tolerance: float) -> str:
    if not draw.axes:
        numeric = any(draw.problem.givens.values())
        return f"{draw.problem.id} is the same on every sheet. Add a [vary] table to vary it." * numeric
    crowd, alike = Crowd(tolerance), 0
    for variant in variants if len(variants) <= _MOST_COMPARED else ():
        values = marked_values(variant.solution)
        alike += bool(values) and crowd.has_near(values)
        crowd.add(values)
    if not alike:
        return ""
    return (
        f"{draw.problem.id}: on {alike} of {len(variants)} sheets the answers are within "
        f"{100 * tolerance:g} % of an earlier sheet's. Wider ranges under [vary] would part them."
    )


def _repeats(students: list[Student]) -> str:
    times = Counter((student.name, student.id) for student in students if student.name)
    twice = [name for (name, _), n in times.items() if n > 1]
    return f"The roster repeats {'; '.join(twice[:5])}. Each entry gets a sheet." if twice else ""
