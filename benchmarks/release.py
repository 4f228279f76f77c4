"""Time the working tree against a release, by turns, both compiled for AVX2.

The release is taken from git into the user's cache folder. Each side runs in a process of its own,
and must give the same sets. The figure is the best of some turns. ames and telco are read from
tables/ in DORA_NB_DATA.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.checkouts import ROOT, checked_out
from benchmarks.jobs import JOBS, PROOFS

AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx,+avx2,+bmi,+bmi2,+fma,+popcnt,+sse4.2",
}
ENVIRONMENT = os.environ | (AVX2 if platform.machine().lower() in ("x86_64", "amd64") else {})


class Side:
    """A process that runs jobs with one copy of dora_nb."""

    def __init__(self, tree: Path, environment: dict[str, str] = ENVIRONMENT) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", ROOT / "benchmarks" / "jobs.py"],
            env=environment | {"PYTHONPATH": str(tree)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._process.stdout.readline()

    def run(self, job: str) -> tuple[float, object] | None:
        """Return a job's seconds and its outcome, or None if its data is missing."""
        print(job, file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="5d7a30b", help="a git revision")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument(
        "--turns", type=int, default=3, help="of a job that takes under ten seconds"
    )
    args = parser.parse_args()
    sides, ratios = (Side(checked_out(args.release)), Side(ROOT)), {}
    for job in args.jobs:
        turns = [[side.run(job) for side in sides]]
        if None in turns[0]:
            print(f"{job}: left out, for lack of its data")
            continue
        if turns[0][0][0] < 10:
            turns += [[side.run(job) for side in sides] for _ in range(args.turns - 1)]
        if any(old[1] != new[1] for old, new in turns):
            raise SystemExit(f"{job}: the results differ")
        old, new = (min(turn[side][0] for turn in turns) for side in (0, 1))
        ratios[job] = old / new
        print(f"{job:14} {old:6.2f} s, now {new:6.2f} s: {old / new:.2f}×", flush=True)
    proofs = [ratios[job] for job in PROOFS if job in ratios]
    if proofs:
        print(f"Geometric mean of {len(proofs)} whole proofs: {np.exp(np.log(proofs).mean()):.2f}×")


if __name__ == "__main__":
    main()
