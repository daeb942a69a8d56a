"""`derive list`"""

from itertools import groupby

from derive._cli.shared import AsJson, print_json, say


def list_problems(as_json: AsJson = False) -> None:
    """List the problems in the catalogue."""
    from derive._problem.catalogue import entries

    problems = entries()
    if as_json:
        print_json({"problems": [{"id": p.id, "title": p.title, "topic": p.topic} for p in problems]})
        return
    column = max(len(problem.id) for problem in problems)
    for topic, group in groupby(problems, key=lambda entry: entry.topic):
        say(topic)
        for problem in group:
            say(f"  {problem.id:{column}}  {problem.title}")
