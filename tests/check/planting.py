"""Plants one error at random in a step that follows from earlier ones, and counts what the check says.

`python tests/check/planting.py [FILE...]` prints each false alarm and each miss.
"""

import random
import re
import sys
from collections import Counter
from pathlib import Path

from derive._check.checking import check_text

TEXTS = sorted((Path(__file__).parent / "texts").iterdir())
NUMBER = re.compile(r"(?<![\w.^_{\\])\d+(?:\.\d+)?(?![\d.])|(?<=[}c]\{)\d+(?:\.\d+)?")
SWAPS = {" + ": " - ", " - ": " + ", " − ": " + ", "sin": "cos", "cos": "sin", "cot": "tan"}


def spoilt_numbers(digits):
    value, places = float(digits), len(digits.partition(".")[2])
    changed = {f"{value * factor:.{places}f}" for factor in (0.5, 0.8, 1.1, 1.3, 2, 10)}
    return sorted(new for new in changed if float(new) and abs(float(new) - value) > 0.05 * value)


def edits(text, step):
    """Changes to the right side of a step, each as its start, its end and the new text."""
    start, end = step.span
    start += max(found.end() for found in re.finditer(r"^|=|≈|\\approx", text[start:end]))
    for found in NUMBER.finditer(text, start, end):
        yield from ((*found.span(), new) for new in spoilt_numbers(found[0]))
    for found in re.compile("|".join(map(re.escape, SWAPS))).finditer(text, start, end):
        yield from [(*found.span(), SWAPS[found[0]])] * 4


def trial(path, count, seed=0):
    """The tally for one text, and a line about each false alarm and each miss."""
    name = "text.md" if path.suffix == ".ipynb" else path.name
    clean = check_text(path.read_text(encoding="utf-8"), path.name)
    if path.suffix == ".ipynb":
        clean = check_text(clean.text, name)
    text, draw = clean.text, random.Random(f"{seed}{path.name}")
    tally = Counter(step.verdict for step in clean.steps) + Counter(steps=len(clean.steps))
    notes = [
        f"{path.name}:{s.line}: {s.verdict}: {s.source}: {s.message}"
        for s in clean.steps
        if s.verdict in ("wrong", "unchecked")
    ]
    blamed = {(step.line, step.source) for step in clean.steps if step.verdict == "wrong"}
    sound = [s for s in clean.steps if s.verdict in ("ok", "rounded") and "engine" not in s.message]
    targets = [
        (s, options)
        for s in sound
        if not re.search(r"[<>≤≥]|\\[lg]e\b", s.source) and (options := list(edits(text, s)))
    ]
    for step, options in draw.sample(targets, min(count, len(targets))):
        start, end, new = draw.choice(options)
        line = text.count("\n", 0, start) + 1
        steps = check_text(text[:start] + new + text[end:], name).steps
        fresh = sorted({(s.line, s.source) for s in steps if s.verdict == "wrong"} - blamed)
        is_caught = bool(fresh) and fresh[0][0] == line
        tally.update(planted=1, caught=is_caught, twice=len(fresh) > 1)
        if not is_caught or len(fresh) > 1:
            edit = f"{text[start:end]!r} to {new!r} in {step.source}"
            notes.append(f"{path.name}:{line}: {edit}: blamed {[n for n, _ in fresh]}")
    return tally, notes


if __name__ == "__main__":
    total = Counter()
    for path in map(Path, sys.argv[1:] or TEXTS):
        tally, notes = trial(path, 10)
        total += tally
        print(*notes, sep="\n", end="\n" * bool(notes))
    print(dict(total))
