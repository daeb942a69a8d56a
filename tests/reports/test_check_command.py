import io
import json
import sys
from pathlib import Path

import pytest

from derive._cli.main import main

RIGHT, WRONG, UNREAD = "2(3) = 6\n", "a = 2\nb = 3a\n\nb = 7\n", "$T_1 (1+\\mu = 2$\n"


@pytest.fixture
def derive(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "right.md": RIGHT,
        "wrong.md": WRONG,
        "unread.md": UNREAD,
        "prose.md": "Hello.\n",
    }.items():
        Path(name).write_text(text)

    def run(*arguments, piped=b""):
        monkeypatch.setattr(sys, "argv", ["derive", *arguments])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped)))
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ("right.md", 0),
        ("wrong.md", 1),
        ("unread.md", 3),
        ("prose.md", 2),
        ("absent.md", 2),
        ("right.md unread.md", 3),
        ("unread.md wrong.md", 1),
        ("wrong.md prose.md", 2),
    ],
)
def test_exit_codes(derive, files, code):
    assert derive("check", *files.split())[0] == code


def test_piped_output_is_plain_with_file_and_line(derive):
    _, out, _ = derive("check", "wrong.md")
    assert "\x1b" not in out
    assert next(line for line in out.split("\n") if line.startswith("wrong.md:4:")).split()[1] == "wrong"


def test_json_is_one_object_and_writes_nothing(derive):
    before = set(Path().iterdir())
    step = json.loads(derive("check", "wrong.md", "--json")[1])["steps"][-1]
    assert (step["line"], step["source"], step["verdict"]) == (4, "b = 7", "wrong")
    assert set(Path().iterdir()) == before


def test_one_unreadable_file_does_not_lose_the_others(derive):
    _, out, err = derive("check", "right.md", "absent.md", "wrong.md", "--json", "-o", "all.html")
    found = json.loads(out)
    assert [file["exit_code"] for file in found["files"]] == [0, 2, 1]
    assert {step["file"] for step in found["steps"]} == {"right.md", "wrong.md"}
    assert "absent.md" in err
    assert "wrong, line 4" in Path("all.html").read_text(encoding="utf-8")


def test_several_files_end_with_a_table(derive):
    rows = derive("check", "right.md", "wrong.md")[1].splitlines()[-2:]
    assert rows[0].split() == ["right.md", "1", "0", "0", "0", "0", "0", "passed"]
    assert rows[1].endswith("wrong, line 4")


@pytest.mark.parametrize("arguments", [(), ("-",)])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_standard_input(derive, arguments, encoding):
    code, out, _ = derive("check", *arguments, piped="x = 1\r\nsin(30°) = 0.6\r\n".encode(encoding))
    assert code == 1
    assert "<stdin>:2:" in out


def test_empty_input_is_no_pass(derive):
    assert derive("check")[0] == 2


def test_an_input_is_never_written_over(derive):
    Path("page.html").write_text(RIGHT)
    code, _, err = derive("check", "page.html", "-o", "./page.html")
    assert (code, Path("page.html").read_text()) == (2, RIGHT)
    assert "input" in err


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("-o report.docx", ".html or .pdf"),
        ("--set r=1mm", "--problem"),
        ("--student 1", "--key"),
        ("--problem car-roling", "car-rolling"),
        ("--problem car-rolling --set q=1", "no given"),
    ],
)
def test_bad_flags_name_the_cure(derive, flags, cure):
    code, out, err = derive("check", "right.md", *flags.split())
    assert (code, out) == (2, "")
    assert cure in err


def test_set_changes_the_answer(derive):
    flags = ("check", "--problem", "rolling-disk")
    assert derive(*flags, piped=b"b = 1.2 mm")[0] == 0
    assert derive(*flags, "--set", "d=200 mm", piped=b"b = 1.2 mm")[0] == 1
    assert derive(*flags, "--set", "d=200 mm", piped=b"b = 2 mm")[0] == 0


def test_a_student_is_checked_against_their_own_sheet(derive):
    derive("key", "rolling-disk", "car-rolling", "-n", "2", "--seed", "1", "-o", "exam")
    variants = json.loads(Path("exam/key.json").read_text(encoding="utf-8"))["variants"]
    given = next(variant for variant in variants if variant["problem"] == "rolling-disk")["given"]
    text = f"b = {given['d']['si'] / 2 * given['grade']['si']:.6f} m".encode()
    flags = ("check", "--key", "exam/key.json", "--student")
    assert derive(*flags, "1", "--problem", "rolling-disk", piped=text)[0] == 0
    assert derive(*flags, "2", "--problem", "1", piped=text)[0] == 1
    assert "rolling-disk, car-rolling" in derive(*flags, "1", piped=text)[2]
