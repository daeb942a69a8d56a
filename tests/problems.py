"""Ways for tests to make problem files."""

import derive
from derive._problem.catalogue import locate


def shipped(problem_id, *replacements):
    """The text of a shipped problem, with each (old, new) replaced."""
    text = locate(problem_id).read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return text


def with_parts(problem_id, parts):
    return shipped(problem_id).partition("[[part]]")[0] + parts


def saved(folder, text):
    path = folder / "problem.toml"
    path.write_text(
        text if text.startswith("format") else f'format = 1\ntitle = "Trial"\n{text}', encoding="utf-8"
    )
    return path


def answers(problem, given=None):
    return {name: answer.si for name, answer in derive.solve(problem, given).answers.items()}
