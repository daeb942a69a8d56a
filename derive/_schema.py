"""The JSON Schema of the problem file, for editors. `make schema` writes it to docs/."""

import json
import warnings
from typing import Any

from pydantic import Field, create_model
from pydantic.json_schema import PydanticJsonSchemaWarning

from derive._elements.registry import TABLES, element_class
from derive._problem.schema import FORMAT, ProblemFile
from derive._variants.schema import Vary


def problem_schema() -> dict[str, Any]:
    tables: dict[str, Any] = {
        table: (dict[str, element_class(table)], Field(default_factory=dict))  # type: ignore[misc]
        for table in TABLES
    }
    tables["vary"] = (Vary, Field(default_factory=dict))
    model = create_model("Problem", __base__=ProblemFile, __doc__=ProblemFile.__doc__, **tables)
    with warnings.catch_warnings():
        # A default that is a SymPy number is left out, which is all right.
        warnings.simplefilter("ignore", PydanticJsonSchemaWarning)
        schema = model.model_json_schema()
    schema["properties"]["format"]["const"] = FORMAT
    schema["properties"]["given"]["additionalProperties"] = {"type": ["string", "number"]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    print(json.dumps(problem_schema(), indent=1))
