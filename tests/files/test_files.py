import errno
import os
from pathlib import Path

import pytest

from derive._errors import InputError, OutputError
from derive._files import atomic_folder, decode, read_text, write_file

TEXT = "José – 30°\nZoë\n"


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_usual_encoding_gives_the_same_text(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("class.csv", b"PK\x03\x04", "Office document"),
        ("class.csv", b"\x89PNG\0\0\0\x81", "not text"),
        ("class.csv", "Анна Петрова".encode("cp1251"), "Save it as plain text"),
        ("class.csv", b"x" * 101, "larger than the limit"),
        ("clas.csv", b"", "no such file. Did you mean 'clas.csv'"),
    ],
)
def test_unreadable_files_are_named(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"class.csv: .*{message}"):
        read_text(tmp_path / "class.csv", limit=100)


def test_a_line_pasted_from_another_encoding_spoils_no_other():
    assert decode(TEXT.encode() + "Chloé".encode("cp1252")) == TEXT + "Chloé"


def test_an_input_is_never_overwritten_even_through_a_link(tmp_path):
    source = tmp_path / "mine.md"
    source.write_text("mine")
    os.link(source, tmp_path / "other.md")
    with pytest.raises(OutputError, match="is an input"):
        write_file(tmp_path / "other.md", "new", inputs=[source])
    with pytest.raises(OutputError, match="is an input"), atomic_folder(tmp_path, inputs=[source]) as draft:
        (draft / "mine.md").write_text("new")
    assert contents(tmp_path) == {"mine.md": "mine", "other.md": "mine"}


def test_a_full_disk_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_file(tmp_path / "a.tex", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OutputError, match="no space left"):
        write_file(tmp_path / "a.tex", "new")
    assert contents(tmp_path) == {"a.tex": "old"}


def test_a_failed_folder_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), atomic_folder(tmp_path / "exam" / "key") as draft:
        (draft / "a").write_text("new")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {}


def test_a_folder_replaces_its_own_files_and_keeps_the_rest(tmp_path):
    for name in ("a", "stale", "notes"):
        (tmp_path / name).write_text("old")
    with atomic_folder(tmp_path, stale=["stale"]) as draft:
        (draft / "a").write_text("new")
    assert contents(tmp_path) == {"a": "new", "notes": "old"}


@pytest.mark.parametrize("moves", range(4))
def test_an_interrupted_exchange_is_undone(tmp_path, monkeypatch, moves):
    rename, countdown = Path.rename, iter(range(moves, -9, -1))

    def interrupted(source, destination):
        if next(countdown) == 0:
            raise KeyboardInterrupt
        return rename(source, destination)

    for name in "ab":
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt), atomic_folder(tmp_path) as draft:
        for name in "ab":
            (draft / name).write_text("new")
    assert contents(tmp_path) == {"a": "old", "b": "old"}
