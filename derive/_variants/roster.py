"""Class lists, as people and course systems save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from derive._errors import InputError, did_you_mean, located
from derive._files import read_text

MAX_BYTES = 20_000_000
MAX_NAME = 200
_HEADER_WITHIN = 30
_LONE_HEADING_WITHIN = 5  # further down, a lone "Nome" is somebody's name
_DELIMITERS = "\t;,|"

# Headings in lower case with no accents, spaces or signs. Earlier ones are preferred.
_HEADINGS = {
    "whole": "fullname studentname studentsname nameofstudent student name names students displayname "
    "sortablename lastfirst lastnamefirstname firstnamelastname firstnamesurname candidate learner pupil "
    "participant nombrecompleto nomcomplet nomecompleto alumno estudiante etudiant aluno naam namn navn",
    "first": "firstname firstnames givenname givennames forename forenames first fname vorname prenom nombre "
    "nombres nome voornaam fornamn fornavn etunimi imie",
    "last": "lastname surname familyname last lname nachname familienname nomdefamille nom apellidos "
    "apellido cognome sobrenome achternaam efternamn etternavn sukunimi nazwisko",
    "id": "idnumber studentid studentnumber studentno sisuserid sid matriculationnumber matrikelnummer "
    "idnummer numerodidentification numerodeid rollnumber rollno id userid orgdefinedid identifier username "
    "sisloginid loginid login emailaddress email emailadresse mail",
}
_RANKS = {word: (role, rank) for role, words in _HEADINGS.items() for rank, word in enumerate(words.split())}
# Rows that Canvas, Moodle and spreadsheets add to a class.
_NOT_STUDENTS = re.compile(
    r"pointspossible|studenttest|teststudent|(overall|group)?average|(grand|sub)?total(students|rows)?\d*"
)
_NO_VALUE = ("na", "nan", "none", "null", "inf", "infinity", "tbd", "unknown", "new", "pending")
_IDENTIFIER = re.compile(r"\S+@\S+\.\S+|[A-Za-z]{0,4}[-.]?\d[\d./-]*[A-Za-z]?")

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Student:
    """`sheet` is the place in the class, "001". The others are empty when there is no roster."""

    sheet: str
    name: str = ""
    id: str = ""


def numbered(count: int) -> list[Student]:
    return named([("", "")] * count)


def named(people: Iterable[tuple[str, str]]) -> list[Student]:
    """Students from their names and IDs. A sheet's number does not depend on the size of the class."""
    return [Student(f"{n:03d}", _clean(name), _clean(id)) for n, (name, id) in enumerate(people, start=1)]


def read_roster(path: str | Path) -> list[Student]:
    text = read_text(path, limit=MAX_BYTES)
    with located(file=str(path)):
        people = _people(re.sub(r'(?m)^("?sep=."?|```\w*)$', "", text))
        if not people:
            raise InputError(
                "this roster names no student", "Write one name a line, or a column headed Name."
            )
        for line, name, id in people:
            if max(len(name), len(id)) > MAX_NAME:
                raise InputError(
                    f"a name or ID is longer than {MAX_NAME} characters", "Shorten it.", line=line
                )
        return named((name, id) for _, name, id in people)


def find_student(students: Sequence[Student], wanted: str) -> int:
    """The index of the student with this sheet number, ID or name."""
    wanted = _clean(wanted)
    exact = [index for index, student in enumerate(students) if student.sheet == wanted]
    found = exact or [
        index
        for index, student in enumerate(students)
        if (wanted and wanted.casefold() in (student.id.casefold(), student.name.casefold()))
        or wanted.zfill(3) == student.sheet
    ]
    if len(found) > 1:
        sheets = " and ".join(students[index].sheet for index in found[:5])
        raise InputError(f"'{wanted}' fits sheets {sheets}", "Give the sheet number as it is printed.")
    if not found:
        cure = did_you_mean(wanted, (text for s in students[:2000] for text in (s.name, s.id) if text))
        span = f"Sheets run from {students[0].sheet} to {students[-1].sheet}."
        raise InputError(f"no sheet is for '{wanted}'", cure if cure.startswith("Did") else span)
    return found[0]


def _people(text: str) -> list[tuple[int, str, str]]:
    """Each student's line, name and ID."""
    top = "\n".join([line for line in text.split("\n") if line.strip(" " + _DELIMITERS)][:_HEADER_WITHIN])
    headers = [
        (len(_columns(cells)), len(cells), delimiter, cells)
        for delimiter in _DELIMITERS
        for line, cells in _rows(top, delimiter, strict=False)
        if _columns(cells).keys() - {"id"} and (line <= _LONE_HEADING_WITHIN or len(_columns(cells)) > 1)
    ]
    if not headers:
        return _without_header(text)
    *_, delimiter, header = max(headers, key=lambda found: found[:2])
    rows = _rows(text, delimiter if len(header) > 1 else "\t")
    start = next((n for n, (_, cells) in enumerate(rows) if cells == header), -1)
    people = [(line, *_person(cells, header, line)) for line, cells in rows[start + 1 :] if cells != header]
    return [(line, name, id) for line, name, id in people if name and not _is_filler(name)]


def _rows(text: str, delimiter: str, *, strict: bool = True) -> list[Row]:
    """The rows that hold something, each with its first line."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if strict and text.count('"') % 2 and any(cell.count("\n") > 0 for cell in cells):
                raise InputError("a quotation mark is never closed", "Close or remove it.", line=line)
            if any(_clean(cell).strip(_DELIMITERS) for cell in cells):
                rows.append((line, [_clean(cell) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("this row cannot be read", "Look for a stray quotation mark.", line=line) from None
    return rows


def _columns(header: list[str]) -> dict[str, list[int]]:
    """The columns for each role, the best first."""
    known = sorted((*_RANKS[_folded(cell)], n) for n, cell in enumerate(header) if _folded(cell) in _RANKS)
    columns: dict[str, list[int]] = {}
    for role, _, column in known:
        columns.setdefault(role, []).append(column)
    return columns


def _person(cells: list[str], header: list[str], line: int) -> tuple[str, str]:
    columns = _columns(header)
    if any(cells[len(header) :]):
        cells = _rejoined(cells, len(header), columns, line)
    whole, first, last, id = (
        next((cells[n] for n in columns.get(role, ()) if n < len(cells) and cells[n]), "")
        for role in _HEADINGS
    )
    if _IDENTIFIER.fullmatch(whole) and (first or last):
        whole, id = "", id or whole
    if first and last:
        return f"{first} {last}", id
    # "Name" beside "Surname" is the first name, and beside "Vorname" the last.
    parts = (first, whole, last) if (first or last) not in whole else (whole,)
    return " ".join(filter(None, parts)) or id, id


def _rejoined(cells: list[str], width: int, columns: dict[str, list[int]], line: int) -> list[str]:
    """Put back together a `Smith, Ann` that was typed with no quotation marks."""
    if "whole" not in columns or any(cells[width + 1 :]):
        raise InputError(
            "this row has more cells than the header", "Put a name with commas in quotes.", line=line
        )
    at = columns["whole"][0]
    if _IDENTIFIER.fullmatch(cells[at + 1]):
        return cells
    return [*cells[:at], f"{cells[at]}, {cells[at + 1]}", *cells[at + 2 :]]


def _without_header(text: str) -> list[tuple[int, str, str]]:
    """A name a line, perhaps with an ID beside it."""
    lines = [line for line in text.split("\n") if line.strip()]
    delimiter = next((d for d in _DELIMITERS if 2 * sum(d in line for line in lines) > len(lines)), ",")
    rows, people = _rows(text, delimiter), []
    while len(rows) > 2 and _is_heading(rows[0][1], [cells for _, cells in rows[1:_HEADER_WITHIN]]):
        del rows[0]
    for line, cells in rows:
        ids = [cell for cell in cells if _IDENTIFIER.fullmatch(cell)]
        words = [cell for cell in cells if cell and cell not in ids]
        name = (", " if delimiter == "," else " ").join(words)
        people.append((line, name or ids[0], ids[0] if ids else ""))
    return [person for person in people if not person[1].startswith("# ") and not _is_filler(person[1])]


def _is_heading(cells: list[str], below: list[list[str]]) -> bool:
    """Above students who have IDs: a title, or a header in a language that we do not know."""
    places = [n for row in below for n, cell in enumerate(row) if _IDENTIFIER.fullmatch(cell)]
    if 2 * len(places) <= len(below) or any(map(_IDENTIFIER.fullmatch, cells)):
        return False
    at = places[-1]
    if len(cells) == 1 or (at == 0 and not any(cells[1:])):
        return True
    word = cells[at] if at < len(cells) else ""
    return bool(re.fullmatch(r"[^\W\d][^\d/]+", word)) and _folded(word) not in _NO_VALUE


def _is_filler(name: str) -> bool:
    return name.isascii() and bool(_NOT_STUDENTS.fullmatch(_folded(name)))


def _folded(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())


def _clean(text: str) -> str:
    """One line of composed characters, with nothing that XML cannot hold."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    return re.sub("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff\ud800-\udfff]", "", text).strip()
