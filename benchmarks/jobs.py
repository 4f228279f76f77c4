"""The jobs of the `release` benchmark. They use only the API that every release has.

Run as a script, this reads names of jobs from stdin, and prints each one's time and outcome.
"""

import functools
import json
import os
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dora_nb as dora

#: A job sets up its data, and returns such a function. The call of that function is timed, and its
#: outcome must be the same in every release.
Timed = Callable[[], object]
PROOFS = ["chess", "ring", "twonorm", "satimage", "texture", "splice", "optdigits", "telco"]


def noisy_sum(rows: int, columns: int, floats: bool = False) -> pd.DataFrame:
    random = np.random.default_rng(0)
    x = (
        1 + random.normal(size=(rows, columns))
        if floats
        else random.integers(3, size=(rows, columns))
    )
    rule = x[:, 1] + x[:, 4] + x[:, 7] > 3
    return pd.DataFrame(x).assign(
        y=np.where(random.random(rows) < 0.3, random.random(rows) < 0.5, rule)
    )


def table(name: str) -> pd.DataFrame:
    path = Path(os.environ.get("DORA_NB_DATA", "."), "tables", f"{name}.csv.gz")
    return pd.read_csv(path, na_values=" ")


def search(frame: pd.DataFrame, target: str, **options: Any) -> Timed:
    ready = dora.Search(frame, target, threads=1, **options)
    return lambda: ready.run().to_frame()[["columns", "score"]].round(10).to_json()


def proof(name: str) -> Timed:
    if name == "telco":
        return search(table(name), "Churn")
    frame = dora.datasets.keel(name)
    return search(frame, frame.attrs["target"], k=1, binning="mdl")


def preparing() -> Timed:
    frame = noisy_sum(1_000_000, 50, floats=True)
    return lambda: dora.Search(frame, "y").result.column_report()["cuts"].to_json()


def significance() -> Timed:
    result = dora.Search(noisy_sum(200, 19_999, floats=True), "y").run(max_expansions=1)
    return lambda: len(result.significance(3, progress=False).samples)


JOBS: dict[str, Callable[[], Timed]] = {
    "triples": lambda: search(noisy_sum(10_000, 150), "y", max_size=3),
    "pairs": lambda: search(noisy_sum(1000, 2000), "y", max_size=2),
    "ames": lambda: search(table("ames"), "SalePrice", max_size=4),
    **{name: functools.partial(proof, name) for name in PROOFS},
    "preparing": preparing,
    "significance": significance,
    "k=10000": lambda: search(noisy_sum(1000, 40), "y", k=10_000, max_size=4),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    dora.Search(noisy_sum(100, 20, floats=True), "y").run(max_expansions=9).to_frame()
    print("ready", flush=True)
    for line in sys.stdin:
        try:
            timed = JOBS[line.strip()]()
        except (FileNotFoundError, dora.DoraError):
            print("null", flush=True)
        else:
            start, outcome = time.perf_counter(), timed()
            print(json.dumps([time.perf_counter() - start, outcome]), flush=True)
