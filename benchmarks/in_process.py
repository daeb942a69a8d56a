"""Warm calls through the public API."""

import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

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


def _long_text(steps: int) -> None:
    lines = (
        rf"$T_{{{n + 1}}} = T_{{{n}}} + 2\text{{ N}} = {2 * n + 3}\text{{ N}}$" for n in range(steps // 2)
    )
    if derive.check_text("\n\n".join([r"$T_{0} = 1\text{ N}$", *lines])).exit_code:
        raise RuntimeError("the long text did not pass")


def _long_cable(count: int) -> None:
    names = [f"D{count}x{n}" for n in range(count)]
    drums = "".join(f'[drum.{name}]\nwrap = "beta"\nmu = "mu"\n' for name in names)
    with TemporaryDirectory() as folder:
        path = Path(folder, "cable.toml")
        path.write_text(
            f'format = 1\ntitle = "Cable"\n[given]\nW = "{count} N"\nbeta = "30 deg"\nmu = 0.01\n{drums}'
            f'[cable.c]\nover = {names}\nends = ["W", "P"]\ntoward = "P"\n[[part]]\nfind = ["P"]\n'
        )
        derive.solve(path).render()


def _peak_bytes(work: Callable[[int], None], size: int) -> int:
    tracemalloc.start()
    work(size)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> Iterator[Row]:
    for what, work, size in (("checked steps", _long_text, 200), ("drums on a cable", _long_cable, 100)):
        work(10)
        time = seconds(work, 10 * size) / seconds(work, size)
        memory = _peak_bytes(work, 10 * size + 10) / _peak_bytes(work, size + 1)
        measured = f"{time:.1f} × the time, {memory:.1f} × the memory"
        yield Row(f"{size:,} to {10 * size:,} {what}", measured, "about 10 ×", max(time, memory) < 13)
