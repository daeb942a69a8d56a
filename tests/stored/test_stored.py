"""What users stored with a release must open in every later one. Never edit the files that these read."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import derive

FORMAT_1 = Path(__file__).with_name("format-1")
SEED_7 = json.loads((FORMAT_1 / "seed-7.json").read_text(encoding="utf-8"))
KEY = json.loads((FORMAT_1 / "key.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("problem_id", SEED_7)
def test_a_seed_draws_what_it_always_drew(problem_id):
    sheets = derive.make_key(problem_id, count=3, seed=7).sheets
    drawn = [", ".join(given.text for given in sheet.solutions[0].given.values()) for sheet in sheets]
    assert drawn == SEED_7[problem_id]


def test_a_saved_key_and_the_problem_files_in_it_reprint():
    command = [sys.executable, "-m", "derive", "key", FORMAT_1 / "key.json", "--only", "002", "--json"]
    reprinted = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["variants"]
    stored = [variant for variant in KEY["variants"] if variant["id"] == "002"]
    assert len(reprinted) == len(stored) == 4
    for now, then in zip(reprinted, stored, strict=True):
        assert now["given"] == then["given"]
        for name, answer in then["answers"].items():
            assert now["answers"][name]["si"] == pytest.approx(answer["si"])
