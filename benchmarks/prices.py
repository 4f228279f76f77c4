"""What the bound by prices gains on tables of flags: each search with it, and without.

Each value of the categories of a real table becomes a flag.
"""

import argparse
import time
from unittest import mock

import pandas as pd

import dora_nb as dora
from benchmarks.common import as_coded, warm_up
from benchmarks.real_tables import inputs_and_target
from dora_nb._search.fast.dive import pricing

#: For each table, as many flags as make a search of some seconds without prices.
N_FLAGS = {"adult": 25, "ames": 23, "modeldata::attrition": 22, "modeldata::mlc_churn": 27}


def flags(name: str, count: int) -> pd.DataFrame:
    """Return the commonest flags that are set in at most a third of the rows, and two classes."""
    frame, classes = inputs_and_target(name)
    if classes.nunique() > 2:
        classes = classes > classes.median()
    dummies = pd.get_dummies(frame.select_dtypes(exclude="number"))
    shares = dummies.mean()
    return dummies[shares[shares <= 1 / 3].nlargest(count).index].assign(y=classes)


def timed(frame: pd.DataFrame, most_rows: int) -> tuple[float, int, list[tuple[object, float]]]:
    with mock.patch.object(pricing, "MOST_ROWS", most_rows):
        start = time.process_time()
        result = dora.Search(**as_coded(frame), threads=1).run()
    sets: list[tuple[object, float]] = [(each.columns, each.score) for each in result]
    return time.process_time() - start, result.stats.expanded, sets


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    warm_up()
    for name, count in N_FLAGS.items():
        try:
            frame = flags(name, count)
        except (FileNotFoundError, ImportError) as error:
            print(f"Left out: {error}", flush=True)
            continue
        priced, plain = timed(frame, pricing.MOST_ROWS), timed(frame, 0)
        if priced[2] != plain[2]:
            raise SystemExit(f"{name}: the results differ")
        print(
            f"{name}, {frame.shape[1] - 1} flags: {priced[0]:.1f} CPU seconds and {priced[1]:,} "
            f"expansions; without prices, {plain[0]:.1f} and {plain[1]:,}",
            flush=True,
        )


if __name__ == "__main__":
    main()
