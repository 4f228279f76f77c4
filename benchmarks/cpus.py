"""The same searches, compiled for this CPU, for AVX2, and in Binder's two ways, by turns.

It needs an x86 machine with AVX2. Each build is compiled first, unless it is in the cache.
"""

import argparse
import os

import numpy as np

from benchmarks.jobs import PROOFS
from benchmarks.release import AVX2, ROOT, Side

BUILDS = {
    "AVX2": AVX2,
    "this CPU": {},
    # As in binder/cpus.sh.
    "Binder with AVX2": {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2"},
    "Binder without": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    quick = [job for job in PROOFS if job != "optdigits"]
    parser.add_argument("--jobs", nargs="+", choices=PROOFS, default=quick)
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    sides, table = [Side(ROOT, os.environ | build) for build in BUILDS.values()], []
    print(f"{'':10}", *(f"{name:>17}" for name in BUILDS))
    for job in args.jobs:
        turns = [[side.run(job) for side in sides] for _ in range(args.turns)]
        if None in turns[0]:
            print(f"{job}: left out, for lack of its data")
            continue
        if len({outcome for turn in turns for _, outcome in turn}) > 1:
            raise SystemExit(f"{job}: the results differ")
        table.append([min(runs)[0] for runs in zip(*turns, strict=True)])
        print(f"{job:10}", *(f"{seconds:15.2f} s" for seconds in table[-1]), flush=True)
    means = np.exp(np.log(table).mean(axis=0))
    print(f"{'mean':10}", *(f"{ratio:16.2f}×" for ratio in means / means[0]))


if __name__ == "__main__":
    main()
