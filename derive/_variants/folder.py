"""The files of a key, written all together or not at all."""

import re
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from derive._errors import InputError, OutputError, did_you_mean
from derive._files import atomic_folder
from derive._render.composer import Composer
from derive._render.engine import NoEngine, typeset
from derive._render.options import Options
from derive._variants import documents, saved
from derive._variants.sheets import Exam, Progress, no_progress
from derive._variants.table import key_csv

Layout = Callable[[Exam, Composer, Progress], str]

EXPORTS = {"moodle": "moodle.xml", "qti": "qti.zip", "canvas": "qti.zip"}
# The longest first, so that TeX sets it while the others are laid out.
_DOCUMENTS: dict[str, Layout] = {
    "solutions": documents.worked_solutions,
    "sheets": documents.question_sheets,
    "key": documents.answer_key,
}
OWN_FILES = (
    *(f"{name}.{end}" for name in _DOCUMENTS for end in ("tex", "pdf")),
    "key.csv",
    saved.FILE,
    *sorted(set(EXPORTS.values())),
)
_ONE_SIDE, _BOTH_SIDES = "\n\\bothsidesfalse\n", "\n\\bothsidestrue\n"
_REPRINTS = ("sheet-[0-9][0-9][0-9]*.*", "solution-[0-9][0-9][0-9]*.*")


def check_destination(folder: Path, force: bool, exports: Sequence[str]) -> None:
    """Refuse early what would be refused after the work."""
    for export in exports:
        if export not in EXPORTS:
            raise InputError(f"'{export}' is not a format for export", did_you_mean(export, EXPORTS))
    if not force:
        _refuse_existing(folder, OWN_FILES)


def _refuse_existing(folder: Path, names: Sequence[str]) -> None:
    if taken := [name for name in names if (folder / name).exists()]:
        fault = "a key is already here" if saved.FILE in taken else f"{taken[0]} is already here"
        raise OutputError(
            fault, "Choose another folder with -o, or replace it with --force.", file=str(folder)
        )


def save_key(
    exam: Exam,
    folder: Path,
    force: bool,
    exports: Sequence[str],
    options: Options | None,
    inputs: Sequence[Path],
    progress: Progress,
) -> list[str]:
    check_destination(folder, force, exports)
    # Files of the key that is replaced would be taken for this one's.
    reprints = [
        path for pattern in _REPRINTS for path in folder.glob(pattern) if (folder / saved.FILE).exists()
    ]
    stale = [*OWN_FILES, *(path.name for path in reprints if path.suffix in (".tex", ".pdf"))]
    with atomic_folder(folder, inputs=_inputs(exam, options, inputs), stale=stale) as draft:
        warnings = _write_documents(exam, _DOCUMENTS, draft, options, progress)
        (draft / "key.csv").write_bytes(key_csv(exam).encode("utf-8", "replace"))
        with (draft / saved.FILE).open("w", encoding="utf-8") as file:
            file.writelines(saved.json_lines(exam))
        warnings += _write_exports(exam, exports, draft, options, progress)
    return warnings


def save_reprint(exam: Exam, folder: Path, options: Options | None) -> list[str]:
    """The one sheet of `exam` and its solution, beside the key."""
    number = exam.sheets[0].student.sheet
    layouts: dict[str, Layout] = {
        f"solution-{number}": documents.worked_solutions,
        f"sheet-{number}": documents.question_sheets,
    }
    with atomic_folder(folder, inputs=_inputs(exam, options, ())) as draft:
        return _write_documents(exam, layouts, draft, options, no_progress)


def save_exports(
    exam: Exam, folder: Path, force: bool, exports: Sequence[str], options: Options | None, progress: Progress
) -> list[str]:
    check_destination(folder, True, exports)
    if not force:
        _refuse_existing(folder, [EXPORTS[export] for export in exports])
    with atomic_folder(folder, inputs=_inputs(exam, options, ())) as draft:
        return _write_exports(exam, exports, draft, options, progress)


def _inputs(exam: Exam, options: Options | None, others: Sequence[Path]) -> list[Path]:
    templates = Path(options.templates).iterdir() if options and options.templates else ()
    return [*others, *templates, *(problem.path for problem in exam.problems)]


def _write_documents(
    exam: Exam, layouts: dict[str, Layout], draft: Path, options: Options | None, progress: Progress
) -> list[str]:
    exam, warnings = documents.with_settable_names(exam)
    jobs: list[Future[None]] = []
    with ThreadPoolExecutor(len(layouts)) as pool:
        for name, layout in layouts.items():
            composer = Composer("pdf", options)
            source = layout(exam, composer, progress)
            for file, data in composer.images.items():
                (draft / file).write_bytes(data)
            jobs.append(pool.submit(_typeset, source, composer.images, draft / name, len(exam.sheets)))
        try:
            for done, job in enumerate(reversed(jobs)):
                progress("Typesetting", done, len(jobs))
                job.result()
        except NoEngine as error:
            warnings.append(f"Only the .tex files were written: {error}")
    return warnings


def _typeset(source: str, images: Mapping[str, bytes], stem: Path, sheets: int) -> None:
    stem.with_suffix(".tex").write_bytes(source.encode("utf-8", "replace"))
    made = typeset(source, images)
    pages = re.search(r"Output written on .*?\((\d+) page", made.log)
    # Only TeX knows whether some sheets take one page and others two.
    if _ONE_SIDE in source and pages and sheets < int(pages[1]) < 2 * sheets:
        _typeset(source.replace(_ONE_SIDE, _BOTH_SIDES), images, stem, sheets)
    else:
        stem.with_suffix(".pdf").write_bytes(made.pdf)


def _write_exports(
    exam: Exam, exports: Sequence[str], draft: Path, options: Options | None, progress: Progress
) -> list[str]:
    if not exports:
        return []
    from derive._variants.moodle import moodle_xml
    from derive._variants.qti import qti_package
    from derive._variants.quiz import pools_of, unmarked

    pools = pools_of(exam, options, progress)
    writers = {"moodle.xml": moodle_xml, "qti.zip": qti_package}
    for file in {EXPORTS[export] for export in exports}:
        (draft / file).write_bytes(writers[file](pools, exam.title or f"Statics, seed {exam.seed}"))
    return unmarked(exam)
