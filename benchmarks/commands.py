"""Whole processes, against the time that Python takes to import SymPy."""

import subprocess
import sys
from collections.abc import Iterator
from statistics import median
from tempfile import TemporaryDirectory

from measuring import Row, process, sympy_import

import derive


def _against_import(work: str, taken: float, most: int) -> Row:
    ratio = taken / sympy_import()
    measured = f"{ratio:.1f} × the import ({taken:.2f} s against {sympy_import():.2f} s)"
    return Row(work, measured, f"at most {most} ×", ratio <= most)


def solving() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        times = {
            name: process("-m", "derive", "solve", name, "-o", f"{folder}/x.tex")[0]
            for name in derive.catalogue()
        }
    slowest = max(times, key=times.__getitem__)
    yield _against_import("`derive solve ID -o x.tex`, median", median(times.values()), 3)
    yield _against_import(f"The same, worst (`{slowest}`)", times[slowest], 8)


def keys() -> Iterator[Row]:
    key = ("-m", "derive", "key", "--seed", "7")
    (few, few_megabytes), (many, megabytes) = (
        process(*key, "differential-brake", "--json", "-n", count) for count in ("1000", "10000")
    )
    yield _against_import("10,000 variants as JSON", many, 10)
    yield Row("The same, peak memory", f"{megabytes:.0f} MB", "under 300 MB", megabytes < 300)
    growth = (many / few, megabytes / few_megabytes)
    measured = "{:.1f} × the time, {:.1f} × the memory".format(*growth)
    yield Row("1,000 to 10,000 variants", measured, "about 10 ×", max(growth) < 13)
    with TemporaryDirectory() as folder:
        taken, _ = process(
            *key, "differential-brake", "worn-collar", "boom-lift", "-n", "200", "-o", f"{folder}/exam"
        )
    yield _against_import("200 students, three problems, all PDFs", taken, 30)


def starting() -> Iterator[Row]:
    for argument in ("--help", "list"):
        command = [sys.executable, "-X", "importtime", "-m", "derive", argument]
        loads = " sympy" in subprocess.run(command, capture_output=True, text=True, check=True).stderr
        yield Row(f"`derive {argument}`", "imports SymPy" if loads else "no SymPy", "no SymPy", not loads)
