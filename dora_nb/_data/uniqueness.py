"""How many rows some columns single out."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dora_nb._data.counts import KeptRows
from dora_nb._data.values import rank_values


def unique_share(frame: pd.DataFrame, positions: Iterable[int], kept: KeptRows) -> float:
    """Return the share of the rows that agree with no other row on these columns.

    Values are compared as they are, with no binning, and missing is a value.
    """
    groups = np.zeros(len(kept.positions), np.int64)
    for position in positions:
        values = rank_values(frame.columns[position], kept.of(frame.iloc[:, position]))
        groups, distinct = pd.factorize(groups * (len(values.distinct) + 1) + values.ranks)
        if len(distinct) == len(groups):
            break
    return float((np.bincount(groups, kept.counts) == 1).sum() / kept.total)
