"""The binned KEEL sets, and timed searches on them."""

import os
import time
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

import dora_nb as dora

RESULTS = Path(__file__).with_name("results")


def data_folder() -> Path:
    """Return the folder that holds keel/expected.csv and keel-binned/."""
    folder = Path(os.environ.get("DORA_NB_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not (folder / "keel-binned").is_dir():
        raise SystemExit(f"{folder} has no keel-binned folder. Set DORA_NB_DATA to one that has.")
    return folder


def expected() -> pd.DataFrame:
    """Return each set's best known score, and whether it is proven, by name."""
    return pd.read_csv(data_folder() / "keel" / "expected.csv", index_col="name")


def binned(name: str) -> pd.DataFrame:
    """Return a set as integer codes, the target last."""
    return pd.read_csv(data_folder() / "keel-binned" / f"{name}.csv.gz")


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
    for strategy in ("fast", "paper"):
        timed(dora.datasets.tic_tac_toe(), strategy=strategy, time_limit=None)


def check(name: str, score: float, exact: bool) -> None:
    """Stop if a score contradicts what is known of its data set."""
    known = expected().loc[name]
    tolerance = 1e-8 if known.proven else 1e-6
    too_low = exact and score < known.best_score - tolerance
    too_high = known.proven and score > known.best_score + tolerance
    if too_low or too_high:
        raise SystemExit(f"{name}: found {score:.9f}, but expected {known.best_score:.9f}")
