"""Measure derive beside its peers, as ratios in one run. Exits with 1 if a target is missed."""

import sys

import commands
import growth
import in_process
from measuring import Row

GROUPS = {
    "variant": in_process.one_more_variant,
    "step": in_process.one_checked_step,
    "solve": commands.solving,
    "key": commands.keys,
    "start": commands.starting,
    "growth": growth.tenfold,
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(GROUPS):
        sys.exit(f"No such group: {', '.join(unknown)}. Choose from: {', '.join(GROUPS)}.")
    rows: list[Row] = []
    print("| Work | Measured | Target | Met |\n| --- | --- | --- | --- |")
    for name in names or GROUPS:
        for row in GROUPS[name]():
            print(row, flush=True)
            rows.append(row)
    return int(not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
