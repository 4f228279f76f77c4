"""Measure the size and the power of `Result.significance`.

    python benchmarks/significance.py [--noise-runs 200] [--power-runs 30] [--permutations 19]

Each run draws a table, finds its best set, and tests it. On pure noise at most 5 % of runs should
give p ≤ 0.05; the best set's own null, which ignores the search, stands beside it. With 19
permutations p ≤ 0.05 means beating them all, which is exactly a 5 % test; more permutations add
a little power. Power is measured on a rule of three three-valued columns among eight, with half
of the labels drawn at random.
"""

import argparse
import time

import numpy as np
import pandas as pd

import dora_nb as dora
from dora_nb.datasets import planted

LEVEL = 0.05
ROWS = [40, 60, 80, 120, 160, 240]


def numeric_noise(seed):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.normal(size=(40, 8)))
    return frame.assign(y=random.random(40) < 0.5)


# A name, a table for each seed, the search's options, and the test's.
NOISE = [
    (
        "8 categories, 100 rows",
        lambda seed: planted(rows=100, columns=8, size=0, seed=seed),
        {},
        {},
    ),
    ("8 numbers, 40 rows, auto bins", numeric_noise, {}, {}),
    ("8 numbers, 40 rows, MDL bins", numeric_noise, {"binning": "mdl"}, {}),
    (
        "14 categories, 100 rows, searches cut short",
        lambda seed: planted(rows=100, columns=14, size=0, seed=seed),
        {},
        {"max_expansions": 10},
    ),
]


def rejections(tables, permutations, search_options, test_options):
    """Return, for each table, whether the adjusted test and the single-set null reject."""
    outcomes = []
    for seed, table in enumerate(tables):
        result = dora.discover(table, "y", k=1, progress=False, **search_options)
        adjusted = result.significance(permutations, seed, progress=False, **test_options).p_value
        single = result[0].null(199, seed).p_value if result else 1.0
        outcomes.append((adjusted <= LEVEL, single <= LEVEL))
    return np.array(outcomes).T


def share(rejected):
    mean = rejected.mean()
    return f"{100 * mean:.1f} ± {100 * np.sqrt(mean * (1 - mean) / len(rejected)):.1f} %"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--noise-runs", type=int, default=200)
    parser.add_argument("--power-runs", type=int, default=30)
    parser.add_argument("--permutations", type=int, default=19)
    arguments = parser.parse_args()
    start = time.perf_counter()

    print(f"Runs with p ≤ {LEVEL}, ± one standard error; {arguments.permutations} permutations\n")
    print(f"| Pure noise, {arguments.noise_runs} runs | significance() | the best set's null() |")
    print("| --- | --- | --- |")
    for name, draw, *options in NOISE:
        tables = map(draw, range(arguments.noise_runs))
        adjusted, single = rejections(tables, arguments.permutations, *options)
        print(f"| {name} | {share(adjusted)} | {share(single)} |", flush=True)

    print(f"\n| Rows of a planted rule, {arguments.power_runs} runs | significance() |")
    print("| --- | --- |")
    for rows in ROWS:
        seeds = range(arguments.power_runs)
        tables = (planted(rows=rows, columns=8, noise=0.5, seed=seed) for seed in seeds)
        adjusted, _ = rejections(tables, arguments.permutations, {}, {})
        print(f"| {rows} | {share(adjusted)} |", flush=True)
    print(f"\n{time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main()
