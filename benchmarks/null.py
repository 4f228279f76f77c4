"""Time `Dependency.null`: 2,000 permutations of 10,000 rows, for tables of several shapes.

    python benchmarks/null.py [--rows 10000] [--permutations 2000]

The reference shuffles and counts with numpy in the same run. The last column is how far the
samples' mean lies from the exact b̂₀, in standard errors.
"""

import argparse
import timeit

import numpy as np
import pandas as pd

import dora_nb as dora

SHAPES = [(10, 2), (300, 10), (3000, 4), (3000, 300)]


def with_numpy(groups, target, permutations):
    random = np.random.default_rng(0)
    keys = groups * (target.max() + 1)
    for _ in range(permutations):
        counts = np.unique(keys + random.permutation(target), return_counts=True)[1]
        counts @ np.log(counts)


def measure(rows, permutations, n_groups, n_classes):
    random = np.random.default_rng(0)
    x, y = random.integers(n_groups, size=rows), random.integers(n_classes, size=rows)
    found = dora.score(pd.DataFrame({"x": x, "y": y}), "y", "x", categorical=["x", "y"])
    samples = found.null(permutations).samples
    ours = min(timeit.repeat(lambda: found.null(permutations), number=1, repeat=3))
    reference = min(timeit.repeat(lambda: with_numpy(x, y, permutations), number=1, repeat=3))
    error = (samples.mean() - found.chance) / (samples.std() / permutations**0.5)
    return f"| {n_groups:,} | {n_classes} | {ours:.3f} | {reference / ours:.1f}× | {error:+.1f} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--permutations", type=int, default=2000)
    arguments = parser.parse_args()
    print(f"{arguments.permutations:,} permutations of {arguments.rows:,} rows\n")
    print("| Groups | Classes | Seconds | Against numpy | Mean − b̂₀ (standard errors) |")
    print("| --- | --- | --- | --- | --- |")
    for shape in SHAPES:
        print(measure(arguments.rows, arguments.permutations, *shape), flush=True)


if __name__ == "__main__":
    main()
