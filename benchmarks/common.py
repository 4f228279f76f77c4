"""The binned KEEL sets, and timed searches on them."""

import functools
import time
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import dora_nb as dora
from dora_nb._data import prepare
from dora_nb._search import engine

RESULTS = Path(__file__).with_name("results")


def optima() -> pd.DataFrame:
    """Return each set's proved best `score` after MDL binning."""
    return pd.read_csv(RESULTS / "optima.csv", index_col="name")


@functools.cache
def binned(name: str) -> pd.DataFrame:
    """Return a set as integer codes after MDL binning, the target last."""
    frame = dora.datasets.keel(name)
    table = prepare(frame, frame.attrs["target"], binning="mdl")
    return pd.DataFrame({column.label: column.codes for column in (*table.inputs, table.target)})


def at_hand(names: Iterable[str]) -> Iterator[str]:
    """Yield the sets that can be had, and say why any other cannot."""
    for name in names:
        try:
            dora.datasets.keel(name)
        except dora.DoraError as error:
            print(f"Left out: {error}", flush=True)
        else:
            yield name


def as_coded(frame: pd.DataFrame) -> dict[str, Any]:
    """Return the arguments that search a coded table as it is."""
    target = frame.columns[-1]
    return {"data": frame, "target": target, "binning": "none", "categorical": [target]}


def timed(frame: pd.DataFrame, **options: Any) -> tuple[dora.Result, float]:
    """Time a whole `discover` call, with its best set in hand."""
    with warnings.catch_warnings(action="ignore", category=dora.DoraWarning):
        start = time.perf_counter()
        result = dora.discover(**as_coded(frame), progress=False, **options)
        _ = result[0].score
        return result, time.perf_counter() - start


def warm_up() -> None:
    """Compile every kernel, or load it."""
    engine.warm_up()  # Else so small a table would be left to Algorithm 1.
    for strategy in ("fast", "paper"):
        timed(dora.datasets.tic_tac_toe(), strategy=strategy, time_limit=None)


def check(name: str, score: float, exact: bool) -> None:
    """Stop if a score contradicts what is known of its data set."""
    known = optima().loc[name]
    too_low = exact and score < known.score - 1e-8
    too_high = score > known.score + 1e-8
    if too_low or too_high:
        raise SystemExit(f"{name}: found {score:.9f}, but expected {known.score:.9f}")
