"""Tables of logarithms by count, which spare the kernels from taking any."""

import numpy as np

from dora_nb._base.arrays import Floats


def log_table(n: int) -> Floats:
    """Return log x for x = 0, 1, ..., n. At x = 0 it holds 0, so that 0 log 0 comes out as 0."""
    logs: Floats = np.log(np.arange(n + 1, dtype=np.float64).clip(1))
    return logs


def xlogx_table(n: int) -> Floats:
    """Return x log x for x = 0, 1, ..., n, with 0 log 0 = 0.

    Examples
    --------
    >>> xlogx_table(3).round(3).tolist()
    [0.0, 0.0, 1.386, 3.296]
    """
    return np.arange(n + 1) * log_table(n)
