"""Tables of logarithms by count, which spare the kernels from taking any."""

import weakref

import numpy as np

from dora_nb._base.arrays import Floats

# Several scorers of one table may be alive at once, and need not each have a table of their own.
_in_use: weakref.WeakValueDictionary[int, Floats] = weakref.WeakValueDictionary()


def log_table(n: int) -> Floats:
    """Return log x for x = 0, 1, ..., n. At x = 0 it holds 0, so that 0 log 0 comes out as 0.

    The table may be shared, and must not be changed.
    """
    if (logs := _in_use.get(n)) is None:
        logs = np.arange(n + 1, dtype=np.float64)
        np.log(logs[1:], out=logs[1:])
        _in_use[n] = logs
    return logs


def xlogx_table(n: int) -> Floats:
    """Return x log x for x = 0, 1, ..., n, with 0 log 0 = 0.

    Examples
    --------
    >>> xlogx_table(3).round(3).tolist()
    [0.0, 0.0, 1.386, 3.296]
    """
    table = np.arange(n + 1, dtype=np.float64)
    table *= log_table(n)
    return table
