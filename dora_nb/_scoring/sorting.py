"""Sort rows by whole numbers."""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.blocks import blocks


def stable_order(keys: Ints, n_keys: int) -> Ints:
    """Return the order that sorts keys below `n_keys`, and keeps equal ones as they stand.

    numpy does that quickly for keys of up to 16 bits. A larger key gets its row's number as its
    lowest bits, since a plain sort of those is many times faster than a stable `argsort`.

    Examples
    --------
    >>> stable_order(np.array([70_000, 3, 70_000, 0]), 100_000).tolist()
    [3, 1, 0, 2]
    """
    row_bits = len(keys).bit_length()
    if n_keys <= 1 << 16 or n_keys << row_bits >= 1 << 63:
        return keys.astype(np.min_scalar_type(n_keys - 1)).argsort(kind="stable")
    order = np.empty(len(keys), np.int64)
    for block in blocks(len(keys)):
        order[block] = keys[block].astype(np.int64) << row_bits | np.arange(block.start, block.stop)
    order.sort()
    order &= (1 << row_bits) - 1
    return order
