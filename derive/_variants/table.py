"""The key as a spreadsheet: a row for each student."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence

from derive._units.quantity import Quantity, Unit
from derive._variants.sheets import Exam, Variant

_FIGURES = 6


def key_csv(exam: Exam) -> str:
    """It starts with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    columns = ([_as_text(heading), *cells] for heading, cells in _columns(exam))
    csv.writer(text).writerows(zip(*columns, strict=True))
    return "\ufeff" + text.getvalue()


def _columns(exam: Exam) -> Iterator[tuple[str, list[str]]]:
    students = [sheet.student for sheet in exam.sheets]
    yield "id", [student.sheet for student in students]
    yield "student", [_as_text(student.name) for student in students]
    yield "student_id", [_as_text(student.id) for student in students]
    for index, problem in enumerate(exam.problems):
        variants = [sheet.variants[index] for sheet in exam.sheets]
        for name in exam.varied[index]:
            givens = [given for variant in variants if (given := variant.solution.given[name])]
            unit = _commonest_unit(givens)
            yield _heading(problem.id, f"given {name}", unit), [given.to(unit).digits for given in givens]
        for name in variants[0].solution.answers:
            yield from _answer_columns(problem.id, name, variants)
            if name in variants[0].options:
                yield f"{problem.id}: {name} choice", [variant.letter(name) for variant in variants]


def _answer_columns(problem: str, name: str, variants: list[Variant]) -> Iterator[tuple[str, list[str]]]:
    answers = [variant.solution.answers[name] for variant in variants]
    roots = len(answers[0].quantities)
    for root in range(roots):
        values = [answer.quantities[root] for answer in answers]
        unit = _commonest_unit(values)
        heading = _heading(problem, f"{name} #{root + 1}" if roots > 1 else name, unit)
        yield heading, [value.to(unit, value.figures and _FIGURES).digits for value in values]
    if not roots:
        yield f"{problem}: {name}", [_as_text(variant.text(name)) for variant in variants]
    elif any(answer.words for answer in answers):
        yield f"{problem}: {name} in words", [_as_text("; ".join(answer.words)) for answer in answers]


def _commonest_unit(quantities: Sequence[Quantity]) -> Unit:
    return Counter(quantity.unit for quantity in quantities).most_common(1)[0][0]


def _heading(problem: str, name: str, unit: Unit) -> str:
    return f"{problem}: {name} ({unit.text})" if unit.text else f"{problem}: {name}"


def _as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
