"""Timing a call or a process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import median
from typing import Any


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str
    met: bool

    def __str__(self) -> str:
        return f"| {self.work} | {self.measured} | {self.target} | {'yes' if self.met else 'NO'} |"


def seconds(call: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start


def median_seconds(call: Callable[[Any], Any], inputs: Iterable[Any]) -> float:
    """The first input only warms up."""
    return median([seconds(call, one) for one in inputs][1:])


def side_by_side(*works: tuple[Callable[[Any], Any], Sequence[Any]], rounds: int = 5) -> list[float]:
    """The median seconds of each call over its inputs. They take turns, as a machine's speed drifts."""
    times: list[list[float]] = [[] for _ in works]
    for turn in range(rounds):
        for taken, (call, inputs) in zip(times, works, strict=True):
            taken += [seconds(call, one) for one in inputs[turn::rounds]]
    return [median(taken[1:]) for taken in times]


def process(*arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of Python run with these arguments."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as child:
        complaint = child.stderr.read().decode() if child.stderr else ""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(arguments)} failed: {complaint}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


@cache
def sympy_import() -> float:
    return median(process("-c", "import sympy")[0] for _ in range(9))
