"""Fayyad and Irani's supervised binning (IJCAI 1993).

A range is cut where the target's entropy falls most, and its two parts likewise, for as long as
the gain pays for describing the cut. MDL stands for minimum description length.

A *split* is the rank of the last value below a cut. A *range* is a run of neighbouring values.
"""

import math
from functools import cached_property

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel, unsigned, wide
from dora_nb._data.column import Codes, Scale
from dora_nb._scoring.logs import xlogx_table
from dora_nb._scoring.sorting import stable_order

# Losses that differ by more nats than this never tie. It is above the rounding of 10¹² cases.
_WIDEST_TIE = 0.05


class BinningTarget:
    """The target's codes, with the tables that all columns binned against it share."""

    def __init__(self, classes: Codes, arity: int, counts: Ints | None = None) -> None:
        self.classes = classes
        self.arity = arity
        self.counts = counts

    @cached_property
    def tables(self) -> tuple[Ints, Ints, Floats | None]:
        """The rows sorted by class, their classes, and L(c) = c log c for every size c.

        With counts there are too many sizes for that last table.
        """
        rows = stable_order(self.classes, self.arity)
        xlogx = xlogx_table(len(rows)) if self.counts is None else None
        return rows, self.classes[rows].astype(np.int32, copy=False), xlogx


def mdl_splits(scale: Scale, target: BinningTarget) -> Ints:
    """Return, in increasing order, each rank after which MDL cuts. Missing values take no part."""
    rows, classes, xlogx = target.tables
    n_values = len(scale.points)
    ends, by_value = np.zeros(n_values + 3, np.int32), np.empty(len(rows), np.int32)
    _sort_classes_by_value(scale.ranks, rows, classes, n_values, ends, by_value)
    weights = None
    if target.counts is not None:
        weights = target.counts[rows[stable_order(scale.ranks[rows], n_values + 1)]]
    counts, losses = np.zeros((3, target.arity), np.int64), np.empty(n_values)
    splits, ranges = [], [(0, n_values)]
    while ranges:
        low, high = ranges.pop()
        if cut := _accepted_cut(by_value, ends[low : high + 1], xlogx, weights, counts, losses):
            splits.append(low + cut - 1)
            ranges += [(low, low + cut), (low + cut, high)]
    return np.array(sorted(splits), np.intp)


@kernel
def _sort_classes_by_value(
    ranks: Ints, rows: Ints, classes: Ints, n_values: int, ends: Ints, by_value: Ints
) -> None:
    """Sort the rows' classes by value: those of rank r go to by_value[ends[r]:ends[r + 1]].

    Sorting by class within a value makes even the rounding independent of row order.
    """
    if n_values == len(ranks):  # With no ties, a row's rank is its position.
        for index in range(n_values):
            by_value[unsigned(ranks[unsigned(rows[index])])] = classes[index]
            ends[index + 1] = index + 1
        return
    for row in range(len(ranks)):
        ends[unsigned(ranks[row] + 2)] += 1
    for rank in range(n_values + 1):
        ends[rank + 1] += ends[rank]
    for index in range(len(rows)):
        after = unsigned(ranks[unsigned(rows[index])] + 1)
        by_value[unsigned(ends[after])] = classes[index]
        ends[after] += 1


@inner
def _weight(weights: Ints | None, at: int) -> int:
    """Return a row's count. numba compiles a kernel once for None and once for an array."""
    if weights is None:
        return 1
    return wide(weights[at])


@inner
def _xlogx(table: Floats | None, size: int) -> float:
    if table is None:
        return size * math.log(max(size, 1))
    return np.float64(table[unsigned(size)])


@kernel
def _accepted_cut(
    by_value: Ints,
    ends: Ints,
    xlogx: Floats | None,
    weights: Ints | None,
    counts: Ints,
    losses: Floats,
) -> int:
    """Return how many of a range's values lie left of its best cut, or 0 if that does not pay.

    Of equal cuts the first is taken. Entropy times size is L(size) − Σ L(class size), and moving a
    row across the cut changes one term on each side.

    `by_value` and `weights` are the rows' classes and counts, sorted by value, and `ends` has the
    range's positions in them. The rest is working memory. `counts` is zero, with a line for the
    size of each class left of a cut, one for the right, and a list of the range's classes.
    `losses` takes the entropy that each cut leaves.
    """
    left, right = counts[0], counts[1]
    if len(ends) < 3:
        return 0
    # A short range lists its own classes, so that it takes no time for all the others.
    listed, n_listed = counts[2], wide(0)
    is_short, n = ends[-1] - ends[0] < len(listed), wide(0)
    for at in range(ends[0], ends[-1]):
        label, weight = unsigned(by_value[unsigned(at)]), _weight(weights, at)
        if is_short:
            listed[n_listed] = label
            n_listed += right[label] == 0
        right[label] += weight
        n += weight
    if not is_short:
        for each in range(len(listed)):
            listed[each] = each
        n_listed = len(listed)
    classes, whole = _weighted_entropy(right, listed, n_listed, xlogx)
    size, class_terms_change, least_loss = wide(0), 0.0, np.inf
    for value in range(1, len(ends) - 1):
        for at in range(ends[value - 1], ends[value]):
            label, weight = unsigned(by_value[unsigned(at)]), _weight(weights, at)
            before, after = left[label], right[label]
            class_terms_change += (_xlogx(xlogx, before + weight) - _xlogx(xlogx, before)) - (
                _xlogx(xlogx, after) - _xlogx(xlogx, after - weight)
            )
            left[label], right[label] = before + weight, after - weight
            size += weight
        losses[value] = _xlogx(xlogx, size) + _xlogx(xlogx, n - size) - class_terms_change
        least_loss = min(least_loss, losses[value])
    cut, tie = 1, min(1e-12 * _xlogx(xlogx, n), _WIDEST_TIE)
    while losses[cut] > least_loss + tie:
        cut += 1
    for at in range(ends[cut], ends[-2]):  # Take the counts back to the chosen cut.
        label, weight = unsigned(by_value[unsigned(at)]), _weight(weights, at)
        left[label] -= weight
        right[label] += weight
    # Fayyad and Irani's test, multiplied by n: gain > log(n − 1) + log(3^k − 2) − saved.
    choices = classes * math.log(3) + math.log1p(
        -2 * 3.0 ** -float(classes)
    )  # log(3^k − 2), for k classes
    saved = whole - _weighted_entropy(left, listed, n_listed, xlogx)[1]
    saved -= _weighted_entropy(right, listed, n_listed, xlogx)[1]
    for each in range(n_listed):
        left[listed[each]] = right[listed[each]] = 0
    gain = _xlogx(xlogx, n) - losses[cut]
    return cut if gain > math.log(n - 1) + max(0.0, choices - saved) else 0


@inner
def _weighted_entropy(
    counts: Ints, listed: Ints, n_listed: int, xlogx: Floats | None
) -> tuple[int, float]:
    """Return how many of the listed classes occur, and that number times their entropy."""
    classes, size, total = wide(0), wide(0), 0.0
    for each in range(n_listed):
        count = counts[listed[each]]
        classes, size, total = classes + (count > 0), size + count, total + _xlogx(xlogx, count)
    return classes, classes * (_xlogx(xlogx, size) - total) / size
