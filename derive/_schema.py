"""The JSON Schema of the problem file, for editors. `make schema` writes it to docs/."""

import json
from typing import Any

from pydantic import Field, create_model

from derive._elements.registry import TABLES, element_class
from derive._problem.schema import FORMAT, ProblemFile, json_schema
from derive._variants.schema import Vary


def problem_schema() -> dict[str, Any]:
    tables: dict[str, Any] = {
        table: (dict[str, element_class(table)], Field(default_factory=dict))  # type: ignore[misc]
        for table in TABLES
    }
    tables["vary"] = (Vary, Field(default_factory=dict))
    model = create_model("Problem", __base__=ProblemFile, __doc__=ProblemFile.__doc__, **tables)
    schema = json_schema(model)
    schema["properties"]["format"]["const"] = FORMAT
    schema["properties"]["given"]["additionalProperties"] = {"type": ["string", "number"]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    print(json.dumps(problem_schema(), indent=1))
