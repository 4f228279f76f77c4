"""Fayyad and Irani's supervised binning (IJCAI 1993).

A range is cut where the target's entropy falls most, and its two parts likewise, for as long as
the gain pays for describing the cut.
"""

import math
from functools import cached_property

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data.column import Codes, Scale


class Supervisor:
    """The target's codes, with the tables that all columns binned against it share."""

    def __init__(self, classes: Codes, arity: int) -> None:
        self.classes = classes
        self.arity = arity

    @cached_property
    def xlogx(self) -> Floats:
        """L(c) = c log c, for every count c. Entropy times size is L(size) − Σ L(class size)."""
        counts = np.arange(len(self.classes) + 1, dtype=np.float64)
        return counts * np.log(np.maximum(counts, 1))

    @cached_property
    def increments(self) -> Floats:
        """L(c + 1) − L(c)."""
        return np.diff(self.xlogx)


def mdl_splits(scale: Scale, target: Supervisor) -> Ints:
    """Return, in increasing order, each rank after which MDL cuts. Missing values take no part.

    One level of cuts costs O(rows) however many classes there are: moving a row across the cut
    changes Σ L(class size) by an increment that depends only on how many of its class went before.
    """
    # Sorting by class within a value makes even the rounding independent of row order.
    shift = target.arity.bit_length()
    wide = np.int32 if (len(scale.points) + 1) << shift < 2**31 else np.int64
    keys = np.left_shift(scale.ranks, shift, dtype=wide) | target.classes
    keys.sort()
    keys = keys[: keys.searchsorted(len(scale.points) << shift)]
    ranks, classes = keys >> shift, (keys & ((1 << shift) - 1)).astype(np.intp)
    totals = np.bincount(classes, minlength=target.arity)
    # A row's place when rows are sorted by class; places within a class follow the values.
    by_class = classes.astype(np.min_scalar_type(target.arity)).argsort(kind="stable")
    places = np.empty(len(keys), dtype=np.intp)
    places[by_class] = np.arange(len(keys))
    barred = np.where(ranks[1:] == ranks[:-1], np.inf, 0.0)

    splits = []
    pending = [(0, len(keys), totals.cumsum() - totals, totals)]
    while pending:
        start, stop, firsts, counts = pending.pop()
        if stop - start < 2 or ranks[start] == ranks[stop - 1]:
            continue
        own = classes[start:stop]
        before = places[start:stop] - firsts.take(own)
        after = (counts - 1).take(own) - before
        size, gain = _best_cut(before, after, barred[start : stop - 1], target)
        if gain <= math.log(stop - start - 1):  # Less than any cut costs.
            continue
        left = np.bincount(own[:size], minlength=target.arity)
        if gain > _cost(left, counts - left, target.xlogx):
            splits.append(ranks[start + size - 1])
            pending.append((start, start + size, firsts, left))
            pending.append((start + size, stop, firsts + left, counts - left))
    return np.array(sorted(splits), dtype=np.intp)


def _best_cut(before: Ints, after: Ints, barred: Floats, target: Supervisor) -> tuple[int, float]:
    """Return the rows left of the best cut (the first of equals), and its gain in nats × rows."""
    n, xlogx = len(before), target.xlogx
    moved = (target.increments.take(before[:-1]) - target.increments.take(after[:-1])).cumsum()
    loss = xlogx[1:n] + xlogx[n - 1 : 0 : -1] - moved + barred
    best = int((loss <= loss.min() + 1e-12 * xlogx[n]).argmax())
    return best + 1, float(xlogx[n] - loss[best])


def _cost(left: Ints, right: Ints, xlogx: Floats) -> float:
    """Return the length, in nats, of the description of a cut with these class counts."""

    def weighted_entropy(counts: Ints) -> float:
        size = counts.sum()
        return float(np.count_nonzero(counts) * (xlogx[size] - xlogx[counts].sum()) / size)

    whole = left + right
    classes = int(np.count_nonzero(whole))
    choices = classes * math.log(3) + math.log1p(-2 * 3.0**-classes)  # log(3^k − 2)
    saved = weighted_entropy(whole) - weighted_entropy(left) - weighted_entropy(right)
    return math.log(whole.sum() - 1) + choices - saved
