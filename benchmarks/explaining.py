"""`explain` as the benchmarks call it. This uses only the public API, so it runs on a release."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

import dora_nb as dora


def explained(frame: pd.DataFrame, target: Hashable, **options: Any) -> dora.Finding:
    return dora.explain(frame, target, progress=False, **options)


def wait_for_kernels() -> None:
    """Compile the fast search, or load it. Until then `explain` may give another finding."""
    dora.Search(dora.datasets.planted(rows=12_000), "y").run(max_expansions=3)
