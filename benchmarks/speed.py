"""The time and memory of `explain` against a release, from the frame to the printed finding.

The two sides take turns, each run in a new process, and a figure is the best of the turns. Memory
is given as the process's peak, and as what the job adds to the frame and the loaded program. telco
and adult are read from tables/ in DORA_NB_DATA.
"""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from benchmarks.checkouts import ROOT, checked_out
from benchmarks.row_jobs import REAL_TARGETS
from benchmarks.rows import MILLION, measured

#: By name: a job of row_jobs.py, its kind of table, and the rows that the table has or stands for.
JOBS = {
    "adult": ("explain", "adult", 0),
    "labels": ("explain", "labels", 20_000),
    "counts": ("explain", "48 counts", 20 * MILLION),
    "million": ("explain", "two classes", MILLION),
    "million-number": ("explain", "number", MILLION),
    "ten-million": ("explain", "two classes", 10 * MILLION),
    "install": ("install", "telco", 0),
}


def best(runs: Sequence[dict[str, float]]) -> dict[str, float]:
    # A run that compiles a kernel starts from a higher peak, and would seem to add less.
    leanest = min(runs, key=lambda run: run["peak"])
    return {
        "seconds": min(run["seconds"] for run in runs),
        "CPU seconds": min(run["cpu"] for run in runs),
        "peak, MB": leanest["peak"] / 1e6,
        "added, MB": max(1, leanest["added"] / 1e6),
    }


def compare(name: str, release: Path, turns: int) -> None:
    runs = [[measured(*JOBS[name], tree=tree) for tree in (release, ROOT)] for _ in range(turns)]
    old, new = map(best, zip(*runs, strict=True))
    for figure in old:
        ratio = old[figure] / new[figure]
        print(
            f"{name:16}{figure:12}{old[figure]:10.2f}{new[figure]:10.2f}{ratio:9.2f}×", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="5d7a30b", help="a git revision, or a checkout")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    release = checked_out(args.release)
    for tree in release, ROOT:  # Compile the kernels before any turn.
        measured("explain", "number", 1000, tree=tree)
    print(f"{'':28}{'release':>10}{'now':>10}{'ratio':>10}", flush=True)
    for name in args.jobs:
        if JOBS[name][1] in REAL_TARGETS and "DORA_NB_DATA" not in os.environ:
            print(f"{name}: left out, for lack of its data")
        else:
            compare(name, release, args.turns)


if __name__ == "__main__":
    main()
