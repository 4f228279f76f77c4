"""Count rows by their codes, a block at a time: on many rows, memory is slower than sums."""

import math
from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.blocks import blocks
from dora_nb._scoring.groups import label_groups


def count_codes(codes: Ints, arity: int, counts: Ints | None = None) -> Ints:
    """Return how many rows have each code, or with `counts`, how many cases.

    numpy sums the counts as floats, which is exact below 2⁵³.
    """
    return np.bincount(codes, counts, arity).astype(np.int64, copy=False)


def count_keys(keys: Ints, counts: Ints | None = None) -> tuple[Ints, Ints]:
    """Return the keys that occur, in order, and how many rows or cases have each."""
    if counts is None:
        return np.unique(keys, return_counts=True)
    distinct, codes = np.unique(keys, return_inverse=True)
    return distinct, count_codes(codes, len(distinct), counts)


def count_table(
    code_arrays: Sequence[Ints], arities: Sequence[int], counts: Ints | None = None
) -> Ints:
    """Return how many rows have each combination of codes, with an axis for each column.

    With `counts`, each row stands for that number of cases.

    Examples
    --------
    >>> count_table([np.array([0, 0, 1]), np.array([2, 2, 0])], [2, 3]).tolist()
    [[0, 0, 2], [1, 0, 0]]
    """
    table = np.zeros(math.prod(arities), np.int64)
    for block in blocks(len(code_arrays[0]), at_least=2 * len(table)):
        keys = _keys(code_arrays, arities, block)
        table += count_codes(keys, len(table), None if counts is None else counts[block])
    return table.reshape(arities)


def joint_codes(
    code_arrays: Sequence[Ints], arities: Sequence[int], n_rows: int
) -> tuple[Ints, int]:
    """Return a code for each row's combination, and a number above all. Not each need occur."""
    count = math.prod(arities)
    if count > n_rows:
        return label_groups(code_arrays, n_rows)
    codes = np.zeros(n_rows, np.int32)
    for block in blocks(n_rows if code_arrays else 0):
        codes[block] = _keys(code_arrays, arities, block)
    return codes, count


def _keys(code_arrays: Sequence[Ints], arities: Sequence[int], block: slice) -> Ints:
    """Join some rows' codes as the digits of one number, which must fit 31 bits."""
    keys = code_arrays[0][block].astype(np.int32)
    for codes, arity in zip(code_arrays[1:], arities[1:], strict=True):
        keys *= arity
        keys += codes[block]
    return keys
