"""The four tasks of Passemiers and others, in which a few of up to 2,048 columns set the class.

The figure is their "best p": where p columns matter, the per cent of them that are among a method's
first p. Here those are the first p drivers, and there may be fewer. The formulas and the published
figures are from github.com/AntoinePassemiers/Feature-Selection-Benchmark, for 1,000 rows.
"""

import argparse
import time
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

import dora_nb as dora
from benchmarks.explaining import explained, wait_for_kernels

ROWS = 833  # They fit to five sixths of the rows.
WIDTHS = [2**power for power in range(1, 12)]


class Task(NamedTuple):
    """The class is true in a ring, in two opposite corners, or above a noisy sum.

    Each part that a task has takes two uniform columns. Its figure here sets its size.
    """

    best_method: str
    best_published: float
    ring_half_width: float | None = None
    least_xor_product: float | None = None
    least_sum: float | None = None

    @property
    def relevant(self) -> int:
        parts = self.ring_half_width, self.least_xor_product, self.least_sum
        return 2 * sum(part is not None for part in parts)


TASKS = {
    "ring": Task("random forest", 100.0, ring_half_width=0.1151),
    "xor": Task("LassoNet", 81.8, least_xor_product=0.0),
    "ring+xor": Task("random forest", 88.8, 0.0704, 0.0337),
    "ring+xor+sum": Task("random forest", 85.3, 0.0479, 0.0598, 1.4074),
}


def table(task: Task, width: int, seed: int) -> pd.DataFrame:
    """Return a table whose relevant columns are labelled 0 to p − 1, and stand anywhere."""
    random = np.random.default_rng([seed, width, task.relevant])
    x = random.uniform(-0.5, 0.5, (ROWS, width))
    columns, y = iter(x.T), np.zeros(ROWS, bool)
    if task.ring_half_width is not None:
        y |= abs(np.hypot(next(columns), next(columns)) - 0.35) <= task.ring_half_width
    if task.least_xor_product is not None:
        y |= -next(columns) * next(columns) >= task.least_xor_product
    if task.least_sum is not None:
        y |= 1 + next(columns) + next(columns) + random.normal(0, 0.2, ROWS) >= task.least_sum
    return pd.DataFrame(x)[random.permutation(width)].assign(y=y)


def measure(name: str, runs: int, widest: int) -> None:
    task, start = TASKS[name], time.process_time()
    p, found, false_drivers = task.relevant, {}, 0
    for width in [p, *(each for each in WIDTHS if p < each <= widest)]:
        hits = 0
        for seed in range(runs):
            drivers = explained(table(task, width, seed), "y").drivers()["column"]
            hits += (drivers[:p] < p).sum()
            false_drivers += (drivers >= p).sum()
        found[width] = 100 * hits / (p * runs)
    # The published mean is over all widths, so no mean over fewer may stand beside it.
    published = f"the best published {task.best_published} ({task.best_method})"
    beside = published if widest >= WIDTHS[-1] else f"up to {widest} columns only"
    print(
        f"{name}: {np.mean([*found.values()]):.1f}; {beside}; {false_drivers} false drivers "
        f"in {runs * len(found)} runs; {time.process_time() - start:.0f} s of CPU"
    )
    print("   ", *(f"{width}: {share:.0f}" for width, share in found.items()), sep="  ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--runs", type=int, default=6, help="tables of each width")
    parser.add_argument("--quick", dest="runs", action="store_const", const=1, help="--runs 1")
    parser.add_argument("--widest", type=int, default=WIDTHS[-1], help="the most columns")
    args = parser.parse_args()
    warnings.simplefilter("ignore", dora.DoraWarning)
    wait_for_kernels()
    print("Per cent of the relevant columns found: the mean, and by the number of columns")
    for name in args.tasks:
        measure(name, args.runs, args.widest)


if __name__ == "__main__":
    main()
