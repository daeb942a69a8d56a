import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from derive._cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["derive", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return command


@pytest.mark.parametrize("arguments", [["--help"], ["list"], ["solve", "--help"], ["--version"]])
def test_light_commands_never_import_sympy(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "derive", *arguments], capture_output=True
    )
    assert done.returncode == 0 and done.stdout
    assert b"typer" in done.stderr and b"sympy" not in done.stderr


def test_list(run):
    assert "differential-brake" in run("list")[1]
    assert {"differential-brake", "cone-bearing"} <= {
        p["id"] for p in json.loads(run("list", "--json")[1])["problems"]
    }


def test_solve_prints_the_answers_and_fills_the_build_folder(run):
    code, out, _ = run("solve", "differential-brake")
    assert (code, out) == (0, "(a) P_cw = 646 N\n(b) P_ccw = 47.0 N\n")
    assert sorted(os.listdir("build")) == ["differential-brake.pdf", "differential-brake.tex"]


def test_json_stands_alone_and_writes_only_what_is_asked(run):
    code, out, _ = run(
        "solve", "differential-brake", "--json", "--set", "M = 300 N*m", "--answer-figures", "5"
    )
    assert code == 0 and json.loads(out)["answers"]["P_cw"]["text"] == "1291.5 N"
    assert os.listdir() == []
    assert json.loads(run("solve", "differential-brake", "--json", "-o", "a.md", "-o", "b/c.HTML")[1])
    assert Path("a.md").read_text().startswith("# ") and Path("b/c.HTML").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["diferential-brake"], "Did you mean 'differential-brake'?"),
        (["differential-brake", "--set", "r"], "NAME=VALUE"),
        (["differential-brake", "--set", "mu_kk=0.3"], "Did you mean 'mu_k'?"),
        (["differential-brake", "-o", "a.tex", "-o", "a.docx"], "a.docx"),
        (["differential-brake", "--templates", "nowhere"], "nowhere"),
        (["differential-brake", "--paper", "a3"], "letter"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(run, arguments, message):
    code, out, error = run("solve", *arguments)
    assert (code, out) == (2, "") and message in error
    assert os.listdir() == []


def test_new_copies_a_problem_and_never_overwrites(run):
    assert run("new", "mine.toml", "--from", "differential-brake")[0] == 0
    assert "646 N" in run("solve", "mine.toml", "-o", "mine.md")[1]
    Path("mine.toml").write_text("my work")
    assert run("new", "mine.toml", "--from", "cone-bearing")[0] == 2
    assert Path("mine.toml").read_text() == "my work"


def test_ctrl_c_is_quiet(run, monkeypatch):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr("derive._problem.catalogue.entries", interrupted)
    code, _, error = run("list")
    assert (code, error.strip()) == (130, "")


def test_a_fault_of_ours_never_exits_as_a_wrong_step_does(run, monkeypatch):
    monkeypatch.delenv("DERIVE_DEBUG", raising=False)
    monkeypatch.setattr("derive._problem.catalogue.entries", lambda: 1 / 0)
    code, _, error = run("list")
    assert code == 2 and "ZeroDivisionError" in error and "Traceback" not in error


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "derive", "list"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.stderr == b""
