import pytest
from hypothesis import given
from hypothesis import strategies as st

from derive._errors import InputError
from derive._variants.roster import find_student, named, read_roster

NAMES = ["Zoë Núñez", "Li Wei"]
SORTED = ["Núñez, Zoë", "Wei, Li"]
IDS = ["0041", "0042"]
NONE = ["", ""]

LAYOUTS = {
    "a name a line": ("Zoë Núñez\n\n  Li Wei  ", NAMES, NONE),
    "family name first": ("Núñez, Zoë\nWei, Li\n", SORTED, NONE),
    "one column": ('Name\nNúñez, Zoë\n"Wei, Li"\n', SORTED, NONE),
    "no quotes": ("Name,ID\nNúñez, Zoë,0041\nWei, Li,0042\n", SORTED, IDS),
    "title": (
        "Statics, autumn;;\n;;\nID;Name;Group\n0041;Zoë Núñez;A\n;;\n0042;Li Wei;B\nTotal;;\n",
        NAMES,
        IDS,
    ),
    "tabs": ("Student name\tStudent ID\nZoë Núñez\t0041\nLi Wei\t0042\n", NAMES, IDS),
    "excel": ("sep=;\nName;Vorname;Matrikelnummer\nNúñez;Zoë;0041\nWei;Li;0042\n", NAMES, IDS),
    "name and surname": ("Name,Surname\nZoë,Núñez\nLi,Wei\n", NAMES, NONE),
    "no header": ("0041,Zoë Núñez\n0042,Li Wei\n", NAMES, IDS),
    "first has no ID": (",Zoë Núñez\n0042,Li Wei\n43,A\n44,B", [*NAMES, "A", "B"], ["", "0042", "43", "44"]),
    "title alone": ("```csv\nStatics\n0041,Zoë Núñez\n0042,Li Wei\n```", NAMES, IDS),
    "foreign header": ("Opiskelija;Numero\nZoë Núñez;0041\nLi Wei;0042\n", NAMES, IDS),
    "moodle": (
        '"First name","Last name","ID number",Institution,"Email address","Course total (Real)"\n'
        "Zoë,Núñez,0041,,z@example.org,-\nLi,Wei,,,l@example.org,-\n",
        NAMES,
        ["0041", "l@example.org"],
    ),
    "canvas": (
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (12)\n,,,,,Manual Posting\n"
        '    Points Possible,,,,,10.00\n"Núñez, Zoë",7,0041,zn,A,\n"Wei, Li",8,0042,lw,A,\n'
        '"Student, Test",9,,1f3,A,\n',
        SORTED,
        IDS,
    ),
}


def roster(folder, text, encoding="utf-8"):
    path = folder / "class.csv"
    path.write_bytes(text.encode(encoding))
    return read_roster(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_rosters_as_people_save_them(tmp_path, layout, encoding):
    text, names, ids = LAYOUTS[layout]
    students = roster(tmp_path, text.replace("\n", "\r\n"), encoding)
    assert [(s.sheet, s.name, s.id) for s in students] == list(
        zip(["001", "002", "003", "004"], names, ids, strict=False)
    )


@pytest.mark.parametrize("header", ["", "name\n"])
def test_odd_names_and_namesakes_all_get_a_sheet(tmp_path, header):
    names = ["R&D_1", "=1+1", 'Li "Lee" Wei', "李伟", "\\input{x}", "Li Wei", "Li Wei", "#1 fan", "Nom"]
    assert [student.name for student in roster(tmp_path, header + "\n".join(names))] == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n\n", "names no student"),
        ("Name,ID\n", "names no student"),
        ('Name,ID\nLi,1\n"Zoë,2\nAna,3\n', "class.csv:3: a quotation mark"),
        ("First name,Last name\nLi,Wei,Jr\n", "class.csv:2: .*more cells"),
        ("x" * 300, "longer than 200"),
    ],
)
def test_a_roster_that_would_lose_a_student_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        roster(tmp_path, text)


def test_a_student_is_found_by_sheet_id_or_name():
    students = named([("Zoë Núñez", "0041"), ("Li Wei", "1"), ("Li Wei", "0043")])
    assert [find_student(students, key) for key in ("001", "3", "0043", "zoë núñez")] == [0, 2, 2, 0]
    for key, message in [
        ("Li Wei", "002 and 003"),
        ("1", "001 and 002"),
        ("Zoe Nunez", "Zoë"),
        ("9", "to 003"),
    ]:
        with pytest.raises(InputError, match=message):
            find_student(students, key)


PIECES = [*',;\t\n" ', "\n", "Name", "ID", "Surname", "Li", "41"]


@given(st.lists(st.sampled_from(PIECES), max_size=16).map("".join))
def test_any_text_gives_named_students_or_our_own_error(tmp_path_factory, text):
    try:
        assert all(student.name for student in roster(tmp_path_factory.mktemp("roster"), text))
    except InputError as error:
        assert "class.csv" in str(error)
