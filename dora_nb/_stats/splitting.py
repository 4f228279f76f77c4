"""The best way to part a column's codes in two. Segments, the tree and the model all use it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints

#: Given the sums of each beginning of an order of the codes, and that order, returns what each
#: beginning is worth as the first half of a split; −∞ if it is not allowed.
Worth = Callable[[Floats, Ints], Floats]


class Split(NamedTuple):
    """A split's worth, and for each code whether it is in the first half."""

    worth: float
    mask: NDArray[np.bool_]


def best_split(
    sums: Floats, worth: Worth, ranking: Floats | None, *, from_both_ends: bool = False
) -> Split | None:
    """Return the split of the highest worth, or None if none is allowed.

    Parameters
    ----------
    sums : (lines, codes)
        Any sums over the rows of each code. The first line is positive if the code has rows, and
        the last code is that for missing values.
    ranking
        None for an ordered column, which keeps its order; missing values may join either end.
        For a category, each code's mean, since the best split is known to follow that order. The
        highest comes first, and codes without rows are in the second half.
    from_both_ends
        Whether an ordered column's upper end may be the first half too.
    """
    if ranking is None:
        codes = np.arange(sums.shape[1])
        orders = [codes, np.roll(codes, 1)] if sums[0, -1] > 0 else [codes[:-1]]
        orders += [order[::-1] for order in orders if from_both_ends]
    else:
        present = np.flatnonzero(sums[0] > 0)
        orders = [present[np.argsort(-ranking[present], kind="stable")]]
    best = None
    for order in orders:
        if len(order) < 2:
            continue
        worths = worth(sums[:, order[:-1]].cumsum(axis=1), order)
        at = int(worths.argmax())
        if worths[at] > (-np.inf if best is None else best.worth):
            best = Split(float(worths[at]), np.zeros(sums.shape[1], np.bool_))
            best.mask[order[: at + 1]] = True
    return best


def best_contrast(
    weights: Floats, totals: Floats, rows: Floats, least_rows: float, *, is_ordered: bool
) -> Split | None:
    """Return the split whose halves differ most in their mean, `totals` over `weights`.

    Its worth is the weighted sum of squares between the halves. Each half has `least_rows` rows.
    A category's values with fewer all go to the second half, so that a rule need name none of them.
    """
    sums = np.array([weights, totals, rows])
    all_weight, all_total, all_rows = sums.sum(axis=1)

    def between(first: Floats, _: Ints) -> Floats:
        share = first[0] / max(all_weight, 1e-300)
        squares = np.square(first[1] - share * all_total) / (first[0] * (1 - share)).clip(1e-12)
        return np.where(np.minimum(first[2], all_rows - first[2]) >= least_rows, squares, -np.inf)

    if is_ordered:
        return best_split(sums, between, None)
    return best_split(sums * (rows >= least_rows), between, totals / weights.clip(1e-300))
