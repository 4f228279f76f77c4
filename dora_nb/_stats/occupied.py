"""The cells of a two-way table that hold any rows."""

from typing import Any

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._scoring.counting import count_table

# Counting into every cell is quicker than sorting, up to this number of cells for each row.
_CELLS_PER_ROW, _FEW_CELLS = 2, 2_000


def occupied_cells(
    first: Ints, second: Ints, shape: tuple[int, int], counts: Ints | None = None
) -> tuple[Ints, Ints, Ints]:
    """Return the two codes and the size of each cell that has rows, sorted by those codes.

    With `counts`, each row stands for that number of cases.

    Examples
    --------
    >>> np.array(occupied_cells(np.array([1, 0, 1]), np.array([2, 5, 2]), (2, 6))).tolist()
    [[0, 1], [5, 2], [1, 2]]
    """
    if shape[0] * shape[1] <= _CELLS_PER_ROW * len(first) + _FEW_CELLS:
        table = count_table([first, second], shape, counts).ravel()
        keys = (table > 0).nonzero()[0]
        sizes = table[keys]
    else:
        dtype: np.dtype[Any] = np.dtype(np.int32 if shape[0] * shape[1] < 1 << 31 else np.int64)
        keys = first.astype(dtype) * shape[1]
        keys += second
        if counts is None:
            keys.sort()
        else:
            order = keys.argsort()
            keys, counts = keys[order], counts[order]
        is_edge = np.ones(len(keys) + 1, np.bool_)
        np.not_equal(keys[1:], keys[:-1], out=is_edge[1:-1])
        edges = is_edge.nonzero()[0]
        sizes = edges[1:] - edges[:-1] if counts is None else np.add.reduceat(counts, edges[:-1])
        keys = keys[edges[:-1]].astype(np.intp)
    firsts = keys // shape[1]
    return firsts, keys - firsts * shape[1], sizes
