"""The question sheets, the answer key and the worked solutions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from markupsafe import Markup

from derive._render.blocks import Page
from derive._render.composer import Composer
from derive._render.tex_text import unsettable
from derive._solve.answers import Answer
from derive._units.quantity import Quantity
from derive._variants.roster import Student
from derive._variants.sheets import Exam, Progress, Variant, no_progress

_COLUMNS_ON_PAPER = 5
_ROWS_IN_A_NOTEBOOK = 30


class Choice(NamedTuple):
    part: str
    symbol: Markup
    options: list[tuple[str, Markup]]  # each with its letter


class Task(NamedTuple):
    page: Page
    choices: list[Choice]


class Handout(NamedTuple):
    student: Student
    tasks: list[Task]


@dataclass
class AnswerTable:
    groups: list[tuple[str, int]]  # each problem's number, and how many columns it has
    headings: list[Markup]
    rows: list[tuple[Student, list[Markup]]]


def with_settable_names(exam: Exam) -> tuple[Exam, list[str]]:
    """The exam without the names that the PDF's fonts lack, and a warning for each."""
    sheets, warnings = [], []
    for sheet in exam.sheets:
        student = sheet.student
        if lacking := unsettable(student.name):
            warnings.append(
                f"The PDF fonts lack '{lacking}', so {student.name} is printed as 'Sheet {student.sheet}'. "
                "key.csv has the name."
            )
            student = replace(student, name=f"Sheet {student.sheet}")
        sheets.append(
            replace(sheet, student=replace(student, id="" if unsettable(student.id) else student.id))
        )
    return replace(exam, sheets=tuple(sheets)), warnings


def question_sheets(exam: Exam, composer: Composer, progress: Progress = no_progress) -> str:
    handouts = []
    for done, sheet in enumerate(exam.sheets, start=1):
        tasks = [
            Task(composer.question(variant.question, number), list(_choices(variant, composer)))
            for number, variant in zip(_numbers(exam), sheet.variants, strict=True)
        ]
        handouts.append(Handout(sheet.student, tasks))
        progress("Laying out the sheets", done, len(exam.sheets))
    return composer.fill("sheets.tex", title=exam.title, handouts=handouts)


def worked_solutions(exam: Exam, composer: Composer, progress: Progress = no_progress) -> str:
    """A problem that is the same on every sheet is solved once, at the front."""
    numbers = _numbers(exam)
    same = [index for index, varied in enumerate(exam.varied) if not varied and len(exam.sheets) > 1]
    common = [composer.solution(exam.sheets[0].variants[n].solution.worked, numbers[n]) for n in same]
    handouts = []
    for done, sheet in enumerate(exam.sheets if len(same) < len(numbers) else (), start=1):
        tasks = [
            Task(composer.solution(variant.solution.worked, numbers[n]), [])
            for n, variant in enumerate(sheet.variants)
            if n not in same
        ]
        handouts.append(Handout(sheet.student, tasks))
        progress("Working the solutions", done, len(exam.sheets))
    return composer.fill("solutions.tex", title=exam.title, seed=exam.seed, common=common, handouts=handouts)


def answer_key(exam: Exam, composer: Composer, progress: Progress = no_progress) -> str:
    return composer.fill("key.tex", **_key_context(exam, composer, _COLUMNS_ON_PAPER))


def key_fragment(exam: Exam) -> str:
    """The top of the key, for a notebook."""
    composer = Composer("html")
    context = _key_context(replace(exam, sheets=exam.sheets[:_ROWS_IN_A_NOTEBOOK]), composer, 1000)
    return composer.fill("key.html", **context | {"count": len(exam.sheets)})


def _numbers(exam: Exam) -> list[str]:
    return [str(n) for n in range(1, len(exam.problems) + 1)] if len(exam.problems) > 1 else [""]


def _choices(variant: Variant, composer: Composer) -> Iterator[Choice]:
    for name, options in variant.options.items():
        answer = variant.solution.answers[name]
        shown = [(option.letter, values_markup(option.quantities, composer)) for option in options]
        yield Choice(answer.part, composer.maths(answer.symbol), shown)


def values_markup(quantities: Sequence[Quantity], composer: Composer) -> Markup:
    return Markup(", ").join(map(composer.maths, quantities))


def _key_context(exam: Exam, composer: Composer, width: int) -> dict[str, object]:
    problems, columns = [], []
    for index, problem in enumerate(exam.problems):
        first, shared = exam.sheets[0].variants[index], []
        for name, answer in first.solution.answers.items():
            others = [sheet.variants[index].solution.answers[name] for sheet in exam.sheets]
            in_formulas = {symbol.name for formula in answer.formulas for symbol in formula.free_symbols}
            differs = answer.quantities or in_formulas & set(exam.varied[index]) or not _same_words(others)
            if (exam.varied[index] and differs) or name in first.options:
                columns.append((index, name))
                if any(answer.words) and _same_words(others):
                    shared.append((composer.maths(answer.symbol), composer.prose("; ".join(answer.words))))
            else:
                shared.append((composer.maths(answer.symbol), _answer_markup(answer, composer)))
        problems.append((str(index + 1), composer.prose(problem.title), shared))
    return {
        "title": exam.title,
        "seed": exam.seed,
        "count": len(exam.sheets),
        "tolerance": f"{100 * exam.tolerance:g}",
        "named": any(sheet.student.name for sheet in exam.sheets),
        "problems": problems,
        "tables": [_table(exam, chunk, composer) for chunk in _chunks(columns, width)],
    }


def _same_words(answers: list[Answer]) -> bool:
    return len({answer.words for answer in answers}) == 1


def _chunks(columns: list[tuple[int, str]], width: int) -> list[list[tuple[int, str]]]:
    """Columns for each table. A problem is split only if it alone is too wide."""
    chunks: list[list[tuple[int, str]]] = [[]]
    for index in dict.fromkeys(index for index, _ in columns):
        own = [column for column in columns if column[0] == index]
        for start in range(0, len(own), width):
            if len(chunks[-1]) + len(own[start : start + width]) > width:
                chunks.append([])
            chunks[-1] += own[start : start + width]
    return [chunk for chunk in chunks if chunk]


def _table(exam: Exam, columns: list[tuple[int, str]], composer: Composer) -> AnswerTable:
    indices = [index for index, _ in columns]
    headings, cells = [], []
    for index, name in columns:
        variants = [sheet.variants[index] for sheet in exam.sheets]
        answers = [variant.solution.answers[name] for variant in variants]
        part = answers[0].part
        headings.append(composer.prose(f"({part}) " if part else "") + composer.maths(answers[0].symbol))
        if _same_words(answers):  # they stand above the table
            answers = [replace(answer, words=()) for answer in answers]
        cells.append([_cell(*pair, composer) for pair in zip(variants, answers, strict=True)])
    rows = [(sheet.student, row) for sheet, *row in zip(exam.sheets, *cells, strict=True)]
    return AnswerTable(
        [(str(index + 1), indices.count(index)) for index in dict.fromkeys(indices)], headings, rows
    )


def _cell(variant: Variant, answer: Answer, composer: Composer) -> Markup:
    if answer.formulas and not answer.quantities:
        return composer.prose(variant.text(answer.name).replace("**", "^").replace("*", " "))
    letter = variant.letter(answer.name)
    return composer.prose(f"{letter}: " if letter else "") + _answer_markup(answer, composer)


def _answer_markup(answer: Answer, composer: Composer) -> Markup:
    words = [composer.prose(text) for text in answer.words]
    if not answer.quantities:
        formula = map(composer.maths, answer.formulas)
        return Markup(", ").join(filter(None, (*formula, *words)))
    values = [composer.maths(quantity) for quantity in answer.quantities]
    if len(words) == len(values):
        return Markup("; ").join(
            Markup(" ").join(filter(None, pair)) for pair in zip(values, words, strict=True)
        )
    return Markup(", ").join((*values, *words))
