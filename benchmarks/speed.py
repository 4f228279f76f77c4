"""The time and memory of `explain` against a release, from the frame to the printed finding.

The two sides take turns, each run in a new process, and a figure is the best of the turns. Memory
is given as the process's peak, and as what the job adds to the frame and the loaded program. telco
and adult are read from tables/ in DORA_NB_DATA.
"""

import argparse
import os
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
#: By figure: its title, its unit, and the least amount that can be told from none.
FIGURES = {
    "seconds": ("seconds", 1, 0.001),
    "cpu": ("CPU seconds", 1, 0.001),
    "peak": ("peak, MB", 1e6, 1),
    "added": ("added, MB", 1e6, 1),
}


def compare(name: str, release: Path, turns: int) -> None:
    runs = [[measured(*JOBS[name], tree=tree) for tree in (release, ROOT)] for _ in range(turns)]
    for figure, (title, unit, least) in FIGURES.items():
        old, new = (
            max(least, min(run[figure] for run in side) / unit) for side in zip(*runs, strict=True)
        )
        print(f"{name:16}{title:12}{old:10.2f}{new:10.2f}{old / new:9.2f}×", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="5d7a30b", help="a git revision, or a checkout")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    release = checked_out(args.release)
    print(f"{'':28}{'release':>10}{'now':>10}{'ratio':>10}", flush=True)
    for name in args.jobs:
        if JOBS[name][1] in REAL_TARGETS and "DORA_NB_DATA" not in os.environ:
            print(f"{name}: left out, for lack of its data")
        else:
            compare(name, release, args.turns)


if __name__ == "__main__":
    main()
