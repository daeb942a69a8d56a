"""Ten times the size. Each size has a process of its own, so that it gains nothing from the other."""

import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measuring import Row, seconds

import derive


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


def _peak_bytes(work: Callable[[int], None], size: int) -> float:
    tracemalloc.start()
    work(size)
    return tracemalloc.get_traced_memory()[1]


_WORKS = {"checked steps": (_long_text, 200), "drums on a cable": (_long_cable, 100)}
_MEASURES: dict[str, Callable[..., float]] = {"time": seconds, "memory": _peak_bytes}


def _ratio(what: str, measure: str, size: int) -> float:
    command = [sys.executable, __file__, what, measure]
    small, large = (float(subprocess.check_output([*command, str(n)])) for n in (size, 10 * size))
    return large / small


def tenfold() -> Iterator[Row]:
    for what, (_, size) in _WORKS.items():
        time = median(_ratio(what, "time", size) for _ in range(3))
        memory = _ratio(what, "memory", size)
        measured = f"{time:.1f} × the time, {memory:.1f} × the memory"
        yield Row(f"{size:,} to {10 * size:,} {what}", measured, "about 10 ×", max(time, memory) < 13)


def _measure(what: str, measure: str, size: str) -> float:
    work = _WORKS[what][0]
    work(10)  # for the imports
    return _MEASURES[measure](work, int(size))


if __name__ == "__main__":
    print(_measure(*sys.argv[1:]))
