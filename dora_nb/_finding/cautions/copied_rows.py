"""Rows that are equal too often for chance, as after a join that matched some rows twice."""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable, Column
from dora_nb._data.decoding import scale_of

# At least this number of the distinct rows must have a copy, and this share of them,
_LEAST_COPIED, _LEAST_SHARE = 8, 0.03
# and this many times as many as chance explains.
_TIMES_CHANCE = 4.0
_MOST_COPIES = 4


def copied_rows(table: CodedTable) -> float:
    """Return the share of the rows that repeat an earlier one, or 0 if chance may explain it.

    If equal rows were chance, there would also be pairs that are equal but for one column. Their
    number, and how often two rows agree in that column, say how many equal ones to expect.
    """
    columns = [table.inputs[number] for number in table.candidates] + list(table.target_parts)
    values = [_values(table, column) for column in columns]
    if table.measures.outcomes is not None:
        values.append(np.unique(table.measures.outcomes, return_inverse=True)[1])
    # Copies have the same value, so a sample by value keeps them together.
    finest = max(values, key=np.max)
    if (step := min(table.n_rows // table_sizes.SAMPLE_ROWS, int(finest.max()) // 100)) > 1:
        rows = np.flatnonzero(finest % step == 0)
        values = [each[rows] for each in values]
    keys = np.zeros(len(values[0]), np.uint64)
    for place, each in enumerate(values):
        keys += _hashed(each, place)
    distinct, firsts, sizes = np.unique(keys, return_index=True, return_counts=True)
    copied = np.count_nonzero(sizes > 1)
    if copied < max(_LEAST_COPIED, _LEAST_SHARE * len(distinct)):
        return 0.0
    for place, each in enumerate(values):
        alike = np.unique(distinct - _hashed(each[firsts], place), return_counts=True)[1]
        nearly_equal = alike @ (alike - 1) / 2
        agreeing = np.square(np.bincount(each) / len(each)).sum()
        if copied * (1 - agreeing) < _TIMES_CHANCE * nearly_equal * agreeing:
            return 0.0
    # Many copies of each row are a table of counts, written out.
    return 1 - len(distinct) / len(keys) if np.median(sizes[sizes > 1]) <= _MOST_COPIES else 0.0


def _values(table: CodedTable, column: Column) -> Ints:
    """Return a code for each distinct value, or for each bin if the values are not known."""
    is_binned = column.method != "none" and column.kind != "category"
    scale = scale_of(table, column) if is_binned else None
    return column.codes if scale is None else scale.ranks


def _hashed(values: Ints, seed: int) -> NDArray[np.uint64]:
    count = int(values.max()) + 1
    return np.random.default_rng(seed).integers(2**64, size=count, dtype=np.uint64)[values]
