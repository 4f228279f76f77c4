"""What the sieve and the planes gain: each search with both, and then without one, by turns."""

import argparse
import time
import warnings
from unittest import mock

from benchmarks.common import warm_up
from benchmarks.jobs import JOBS
from dora_nb._search.fast import tasks

SEARCHES = ["triples", "pairs", "ames", "chess", "ring", "satimage", "texture", "splice", "telco"]


def timed(job: str, sieve: bool, planes: bool) -> tuple[float, object]:
    run = JOBS[job]()
    with mock.patch.multiple(tasks, _USE_SIEVE=sieve, _USE_PLANES=planes):
        start, outcome = time.perf_counter(), run()
    return time.perf_counter() - start, outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=SEARCHES)
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    warm_up()
    switches = (True, True), (False, True), (True, False)
    for job in args.jobs:
        turns = [[timed(job, *each) for each in switches] for _ in range(args.turns)]
        if len({outcome for turn in turns for _, outcome in turn}) > 1:
            raise SystemExit(f"{job}: the results differ")
        both, no_sieve, no_planes = (min(runs)[0] for runs in zip(*turns, strict=True))
        print(
            f"{job:10} {both:5.2f} s; the sieve gains {no_sieve / both:.2f}×, "
            f"and the planes {no_planes / both:.2f}×",
            flush=True,
        )


if __name__ == "__main__":
    main()
