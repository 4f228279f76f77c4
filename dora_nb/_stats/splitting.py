"""The ways to part a column's codes in two that are worth trying."""

import numpy as np

from dora_nb._base.arrays import Floats, Ints


def split_orders(sums: Floats, weights: Floats, *, is_ordered: bool) -> list[Ints]:
    """Return orders of the codes, such that each split has a beginning of one as its first half.

    `sums` and `weights` have an entry for each code, the last for missing values. An ordered
    column keeps its order, and missing values may join either end. Categories go by their mean,
    the highest first, since the best split is known to follow that order. Those without a row are
    left out.
    """
    if not is_ordered:
        present = np.flatnonzero(weights > 0)
        return [present[np.argsort(-sums[present] / weights[present], kind="stable")]]
    codes = np.arange(len(weights))
    return [codes, np.roll(codes, 1)] if weights[-1] > 0 else [codes[:-1]]
