"""Warm calls through the public API."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

import peers
from measuring import Row, median_seconds, seconds, side_by_side

import derive

TEXTS = Path(__file__).parents[1] / "tests/check/texts"


def _faster(work: str, ours: float, theirs: float, least: int) -> Row:
    measured = f"{theirs / ours:.1f} × faster ({1e3 * ours:.2f} ms against {1e3 * theirs:.1f} ms)"
    return Row(work, measured, f"at least {least} ×", theirs / ours >= least)


def one_more_variant() -> Iterator[Row]:
    """Every given changes, so the sketch and the lever's free body are drawn afresh each time."""
    brake = derive.load("differential-brake")
    sheets = derive.make_key(brake, count=200, seed=1).sheets
    variants = [{name: given.text for name, given in sheet.solutions[0].given.items()} for sheet in sheets]
    ours, handcalcs, efficalc = side_by_side(
        (lambda given: brake.solve(given).render("tex"), variants),
        (peers.with_handcalcs, range(1, 31)),
        (peers.with_efficalc, range(1, 31)),
    )
    yield _faster("One more variant, against handcalcs", ours, handcalcs, 20)
    yield _faster("The same, against efficalc", ours, efficalc, 1)


def one_checked_step() -> Iterator[Row]:
    """Each text is read once, after another has warmed the checker up."""
    derive.check_text(derive.solve("v-belt-law").render())
    per_step = []
    for path in sorted(TEXTS.iterdir()):
        steps: list[derive.Step] = []
        per_step.append(
            seconds(lambda text, found=steps: found.extend(derive.check(text).steps), path) / len(steps)
        )
    theirs = median_seconds(peers.with_math_verify, range(3, 60, 2))
    yield _faster("One checked step, against Math-Verify", median(per_step), theirs, 3)
