"""Every example in the manual runs, page by page, in a scratch folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import derive

ROOT = Path(__file__).parents[2]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"\A(?:#|%|<!--) *([\w/-]+\.\w+)(?: -->)?\n")


def run(command, folder, allowed):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode in allowed, f"{command}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_run(page, tmp_path, monkeypatch):
    """A block whose first line is a comment with a file's name is saved under that name."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        named = FILE_NAME.match(block)
        body = block[named.end() :] if named else block
        file = tmp_path / (named[1] if named else "example.toml")
        if named or body.startswith("format = 1"):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(body, encoding="utf-8")
        if language == "toml" and body.startswith("format = 1"):
            assert r"\boxed" in derive.solve(file).render()
        elif language == "python" and not named:
            exec(block, names)  # noqa: S102
        elif language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                if re.match(r"derive |mkdir |echo |printf ", line):
                    run(line, tmp_path, allowed=(0, 1) if "derive check" in line else (0,))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
