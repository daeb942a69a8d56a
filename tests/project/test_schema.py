"""The published JSON Schema, read by an independent validator."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from problems import shipped

import derive
from derive._schema import problem_schema

PUBLISHED = json.loads((Path(__file__).parents[2] / "docs/problem.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft202012Validator(PUBLISHED)


def keys_by_table(schema):
    return {
        name: sorted(table.get("properties", ())) for name, table in {**schema["$defs"], "": schema}.items()
    }


def test_it_is_a_schema_and_is_current():
    Draft202012Validator.check_schema(PUBLISHED)
    assert keys_by_table(PUBLISHED) == keys_by_table(problem_schema()), "run `make schema`"


def test_every_shipped_problem_fits():
    faults = [
        error.message
        for name in derive.catalogue()
        for error in VALIDATOR.iter_errors(tomllib.loads(shipped(name)))
    ]
    assert faults == []


@pytest.mark.parametrize(
    "slip", [("radius =", "raduis ="), ("[lever.B]", "[levr.B]"), ("format = 1", "format = 9")]
)
def test_a_slip_does_not(slip):
    assert not VALIDATOR.is_valid(tomllib.loads(shipped("differential-brake", slip)))
