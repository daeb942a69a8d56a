"""key.json: all that is needed to reprint a sheet or to check a student's work."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from derive._errors import InputError, located
from derive._files import read_text
from derive._problem.loading import read_problem
from derive._problem.problem import Problem
from derive._solve.derivation import Derivation
from derive._solve.solution import Solution
from derive._units.reading import read_quantity
from derive._variants.restate import restated
from derive._variants.roster import Student, find_student
from derive._variants.sheets import Exam, Option, Sheet, Variant

FORMAT = 1
FILE = "key.json"
_MOST_BYTES = 1_000_000_000
_IMAGE_LINE = re.compile(r"""^[ \t]*["']?image["']?[ \t]*=.*$""", re.MULTILINE)


def heading(exam: Exam) -> dict[str, Any]:
    """Everything but the variants. It holds each problem's text, so later edits do not change a reprint."""
    problems = [
        {"id": p.id, "title": p.title, "varied": list(varied), "image": _image_name(p), "source": p.text}
        for p, varied in zip(exam.problems, exam.varied, strict=True)
    ]
    settings = {"seed": exam.seed, "title": exam.title, "tolerance": exam.tolerance, "units": exam.units}
    return {"format": FORMAT, **settings, "problems": problems}


def variants(exam: Exam) -> Iterator[dict[str, Any]]:
    for sheet in exam.sheets:
        student = sheet.student
        who = {"student": student.name, "student_id": student.id or None} if student.name else {}
        for variant in sheet.variants:
            entry = {"id": student.sheet, **who, **variant.solution.to_json()}
            if variant.options:
                entry["choices"] = {
                    name: list(map(_option, found)) for name, found in variant.options.items()
                }
            yield entry


def json_lines(exam: Exam) -> Iterator[str]:
    """One JSON object, a variant to a line, so that a large key is never held twice."""
    yield json.dumps(heading(exam)).removesuffix("}") + ', "variants": ['
    encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode
    for index, entry in enumerate(variants(exam)):
        yield (",\n" if index else "\n") + encode(entry)
    yield "\n]}\n"


def _option(option: Option) -> dict[str, Any]:
    values = [quantity.text for quantity in option.quantities]
    return {"letter": option.letter, "values": values, "slip": option.slip or None}


def _image_name(problem: Problem) -> str | None:
    if problem.image is None:
        return None
    from derive._render.images import read_image

    return read_image(problem.image).name


def student_problems(key_json: str | Path, student: str) -> list[Problem]:
    """One student's problems with their own givens. `student` is a sheet number, an ID or a name."""
    with _reading(key_json) as (data, path):
        problems = _problems(data, path)
        [(_, entries)] = _entries(data, student)
        return [replace(p, givens=p.givens | _givens(p, e)) for p, e in zip(problems, entries, strict=True)]


def identity(key_json: Path) -> tuple[int, list[str]]:
    """A saved key's seed, and the ids of its problems."""
    with _reading(key_json) as (data, _):
        return int(data["seed"]), [str(problem["id"]) for problem in data["problems"]]


def read_exam(key_json: str | Path, student: str | None = None) -> Exam:
    """A saved key, solved again: all of it, or one student's sheet."""
    with _reading(key_json) as (data, path):
        problems = _problems(data, path)
        derivations = [Derivation(problem) for problem in problems]
        sheets = tuple(
            Sheet(who, tuple(_variant(*row) for row in zip(problems, derivations, entries, strict=True)))
            for who, entries in _entries(data, student)
        )
        varied = tuple(
            tuple(n for n in p.givens if n in e["varied"])
            for p, e in zip(problems, data["problems"], strict=True)
        )
        return Exam(
            int(data["seed"]),
            problems,
            sheets,
            varied,
            float(data["tolerance"]),
            data["units"],
            str(data["title"]),
        )


@contextmanager
def _reading(key_json: str | Path) -> Iterator[tuple[Any, Path]]:
    path = Path(key_json) / FILE if Path(key_json).is_dir() else Path(key_json)
    text = read_text(path, limit=_MOST_BYTES)
    with located(file=str(path)):
        try:
            data = json.loads(text)
            if data["format"] != FORMAT:
                raise InputError(
                    f"format {data['format']!r} is not known", "A later release may read this key."
                )
            yield data, path
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
            cure = "Name the key.json that `derive key` wrote, unedited."
            raise InputError("this is not a whole saved key", cure) from None


def _problems(data: Any, path: Path) -> tuple[Problem, ...]:
    problems = []
    for entry in data["problems"]:
        # The picture is the copy in the key's folder, and no other file.
        source = _IMAGE_LINE.sub("", entry["source"], count=1) if entry["image"] else entry["source"]
        problem = replace(read_problem(source, path), id=str(entry["id"]), text=entry["source"])
        if (
            re.fullmatch(r"figure-\w+\.\w+", entry["image"] or "")
            and path.with_name(entry["image"]).is_file()
        ):
            problem = replace(problem, image=path.with_name(entry["image"]))
        problems.append(restated(problem, data["units"]) if data["units"] else problem)
    return tuple(problems)


def _entries(data: Any, wanted: str | None) -> list[tuple[Student, list[Any]]]:
    sheets: dict[Student, list[Any]] = {}
    for entry in data["variants"]:
        if not re.fullmatch("[0-9]{1,6}", entry["id"]):
            raise ValueError(entry["id"])
        student = Student(entry["id"], str(entry.get("student", "")), str(entry.get("student_id") or ""))
        sheets.setdefault(student, []).append(entry)
    found = list(sheets.items())
    return [found[find_student(list(sheets), wanted)]] if wanted is not None else [found[0], *found[1:]]


def _givens(problem: Problem, entry: Any) -> dict[str, Any]:
    saved = {name: (entry["given"].get(name) or {}).get("si") for name in problem.givens}
    return problem.read_givens(
        {
            name: None if saved[name] is None else entry["given"][name]["text"]
            for name, own in problem.givens.items()
            if not (own and own.si == saved[name] and own.text == entry["given"][name]["text"])
        }
    )


def _variant(problem: Problem, derivation: Derivation, entry: Any) -> Variant:
    solution = derivation.solve(_givens(problem, entry))
    _check_unchanged(solution, entry)
    options = {
        name: tuple(
            Option(str(o["letter"]), tuple(map(read_quantity, o["values"])), str(o["slip"] or ""))
            for o in entry["choices"][name]
        )
        for name in solution.answers
        if name in entry.get("choices", ())
    }
    return Variant(solution, options)


def _check_unchanged(solution: Solution, entry: Any) -> None:
    for name, answer in solution.answers.items():
        saved = entry["answers"][name].get("si")
        roots = saved if isinstance(saved, list) else [] if saved is None else [saved]
        pairs = zip(roots, answer.quantities, strict=True)
        if answer.quantities and not all(
            math.isclose(si, q.si, rel_tol=1e-5, abs_tol=1e-12) for si, q in pairs
        ):
            fault = f"on sheet {entry['id']}, the saved {name} does not follow from the saved givens"
            raise InputError(fault, "If the file was edited, restore it.")
