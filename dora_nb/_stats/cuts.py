"""Choose new cuts for the numeric columns of a set: few, good together, and at round numbers.

The search bins each column on its own. Here the columns take turns: each gets its best cuts given
the groups that the others make, until none changes. The cuts are chosen among the edges of a
column's fine bins, from the counts in those bins. The bins beside each cut are then divided
further, so that a sharp threshold is found exactly.

"Best" means the shortest *code length*, which is the number of nats needed to describe the target
given the groups. It is the sum over the groups of their size times their entropy, plus `regret`
for each group, which stops small groups from looking good, plus a price for each cut.

All of this works on a column's points, which are floats. `cut_column` then writes each cut so that
it parts the column's own values in the same way.
"""

import functools
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.jit import inner, kernel, unsigned
from dora_nb._base.progress import still_working
from dora_nb._data.column import Scale
from dora_nb._data.splits import apply_splits
from dora_nb._scoring.counting import joint_codes
from dora_nb._scoring.logs import xlogx_table
from dora_nb._scoring.regret import regret
from dora_nb._stats.occupied import occupied_cells
from dora_nb._stats.round_numbers import roundest_cuts, roundest_splits

# The number of quantiles among which cuts are first chosen. Each is then moved to a better place.
_QUANTILES = 48
_CUT_PRICE = math.log(_QUANTILES)
# The most turns that each column gets before its bins are divided further.
_ROUNDS = 3
# The number of parts into which a bin beside a cut is divided.
_PARTS = 32
# New cuts call for more turns only if they save a nat, and this share of the code length.
_NOTABLE_SHARE = 1e-4
# A bin that starts at no quantile ends within this number of places.
_NEXT_PLACES = 64
# The code length's terms are looked up for sizes below this, and computed for larger ones.
_LISTED_SIZES = 1 << 16


class Axis(NamedTuple):
    """A column to cut. A *split* is the rank of the last value below an edge.

    Attributes
    ----------
    scale
        The column's values.
    is_time
        Whether cuts are rounded to days, hours and so on.
    edges, bins
        The splits between its fine bins, and each row's fine bin. Missing values have the last.
    splits
        The edges at which it is cut now.
    """

    scale: Scale
    is_time: bool
    edges: Ints
    bins: Ints
    splits: Ints

    def codes(self) -> Ints:
        """Return each row's bin between the present cuts."""
        bins = coarser_bins(self.edges, self.splits)
        return np.concatenate([bins.take(self.bins[block]) for block in blocks(len(self.bins))])

    def divided(self) -> "Axis":
        """Return the axis with narrower bins on both sides of each cut."""
        ends = np.array([-1, *self.edges, len(self.scale.points) - 1])
        at = ends.searchsorted(self.splits)
        wide = np.union1d(at - 1, at)
        wide = wide[ends[wide + 1] - ends[wide] > 1]
        if not len(wide):
            return self
        parts = np.linspace(ends[wide] + 1, ends[wide + 1], _PARTS + 1).astype(np.intp)
        low, high = parts[:-1].ravel(), parts[1:].ravel()
        more = roundest_splits(self.scale.points, low[low < high], high[low < high], self.is_time)
        edges = np.union1d(self.edges, more)
        return self._replace(edges=edges, bins=apply_splits(self.scale, edges))


def coarser_bins(edges: Ints, splits: Ints) -> Ints:
    """Return the bin between `splits` of each bin between `edges`, and last of missing values."""
    bins = np.append(splits.searchsorted(edges), [len(splits), len(splits) + 1])
    return bins.astype(np.min_scalar_type(-len(splits) - 2))


def cut_jointly(
    start: Sequence[Axis], fixed: Sequence[Ints], y: Ints, counts: Ints | None = None
) -> list[Axis]:
    """Return some axes with new cuts, given the codes of the set's other columns."""
    axes, n_classes = list(start), int(y.max()) + 1
    fixed_groups, _ = joint_codes(fixed, [int(codes.max()) + 1 for codes in fixed], len(y))
    codes = [axis.codes() for axis in axes]

    def take_turn(index: int) -> bool:
        still_working()
        others = [fixed_groups, *codes[:index], *codes[index + 1 :]]
        groups, n_groups = joint_codes(others, [int(each.max()) + 1 for each in others], len(y))
        column = _CountedColumn(axes[index], groups, n_groups, y, n_classes, counts)
        splits, has_gained = column.best_splits()
        axes[index] = axes[index]._replace(splits=splits)
        codes[index] = axes[index].codes()
        return has_gained

    due, is_divided = list(range(len(axes))), False
    while due:
        turns, has_gained = _ROUNDS * len(axes), False
        while due and turns:
            index, turns = due.pop(0), turns - 1
            if take_turn(index):
                due += [other for other in range(len(axes)) if other not in (*due, index)]
                has_gained = True
        if is_divided and not has_gained:
            break
        coarser, axes, is_divided = axes, [axis.divided() for axis in axes], True
        due = [index for index, axis in enumerate(axes) if axis is not coarser[index]]
    return axes


class _CountedColumn:
    """The size of each *cell* in each fine bin of a column, sorted by bin.

    A cell is a class, together with the *group* that the set's other columns put a row in. *Place*
    p lies before fine bin p, so the edges are the places from 1 on. A list of cuts is one of
    places, with both ends.
    """

    def __init__(
        self, axis: Axis, groups: Ints, n_groups: int, y: Ints, n_classes: int, counts: Ints | None
    ) -> None:
        self._axis, self._n_classes, self._last = axis, n_classes, len(axis.edges) + 1
        cells, n_cells = joint_codes([groups, y], [n_groups, n_classes], len(y))
        bins, cell, sizes = occupied_cells(axis.bins, cells, (self._last + 1, n_cells), counts)
        group_of_cell = np.arange(n_cells) // n_classes
        if n_cells < n_groups * n_classes:  # They were numbered as they came.
            group_of_cell[cells] = groups
        self._entries = np.array([n_cells + group_of_cell[cell], cell, sizes])
        self._starts = bins.searchsorted(np.arange(self._last + 1))
        self._has_missing = self._starts[-1] < len(bins)
        self._totals, self._terms = np.zeros(n_cells + n_groups, np.int64), _terms(n_classes)

    def best_splits(self) -> tuple[Ints, bool]:
        """Return the best cuts found, and whether they are notably better than the present ones."""
        edges = self._axis.edges
        present = [0, *(edges.searchsorted(self._axis.splits) + 1).tolist(), self._last]
        places, quantiles = present, self._quantiles()
        for _ in range(_ROUNDS):
            places = self._refined(self._chosen(places, quantiles))
            if self._chosen(places, {0}) == places:  # A move may have made the next cut needless.
                break
        return edges[np.array(places[1:-1], np.intp) - 1], self._is_notably_better(places, present)

    def _is_notably_better(self, new: list[int], old: list[int]) -> bool:
        if new == old:
            return False
        after, before = (
            sum(self._code_lengths(a, np.array([b]))[0] + _CUT_PRICE for a, b in pairwise(places))
            for places in (new, old)
        )
        return bool(before - after > 1 + _NOTABLE_SHARE * after)

    def _quantiles(self) -> set[int]:
        below = np.append(0, self._entries[2].cumsum())[self._starts]
        shares = np.arange(1, _QUANTILES + 1) * below[-1] // (_QUANTILES + 1)
        after = below.searchsorted(shares, "right")
        # A bin that is large for its ties may be cut off on either side.
        before = after[(below[after] - below[after - 1]) * 2 * _QUANTILES > below[-1]] - 1
        return {0, *before.tolist(), *after.tolist()}

    def _chosen(self, present: list[int], quantiles: set[int]) -> list[int]:
        """Choose among some cuts and the quantiles, by dynamic programming."""
        places = np.array(sorted({*quantiles, *present}))
        # best[i] is the shortest code for the rows before places[i]; its last bin starts at
        # places[start_of[i]].
        best, start_of = np.full(len(places), np.inf), np.zeros(len(places), np.intp)
        best[0] = 0.0
        for index, start in enumerate(places[:-1].tolist()):
            span = slice(index + 1, None if start in quantiles else index + _NEXT_PLACES)
            lengths = self._code_lengths(start, places[span]) + (best[index] + _CUT_PRICE)
            if index == 0 and not self._has_missing:
                lengths[-1] = np.inf  # Without a cut, the column would say nothing.
            start_of[span][lengths < best[span]] = index
            np.minimum(best[span], lengths, out=best[span])
        chosen = [len(places) - 1]
        while chosen[-1]:
            chosen.append(int(start_of[chosen[-1]]))
        return list(places[chosen[::-1]].tolist())

    def _refined(self, chosen: list[int]) -> list[int]:
        """Move each cut to the best place between its neighbours.

        A rounder cut gets a bonus of 2.3 nats for each digit that it saves.
        """
        axis, places = self._axis, chosen.copy()
        _, steps = roundest_cuts(axis.scale.points, axis.edges, axis.edges + 1, axis.is_time)
        for index in range(1, len(places) - 1):
            start, stop = places[index - 1], places[index + 1]
            inside = np.arange(start + 1, stop)
            lengths = self._code_lengths(start, inside)
            lengths += self._code_lengths(stop, inside[::-1])[::-1]
            places[index] = int(inside[(lengths - np.log(steps[inside - 1])).argmin()])
        return places

    def _code_lengths(self, start: int, stops: Ints) -> Floats:
        """Return the code length of a bin from one place to each of others, ever further off."""
        out, first, ends = np.empty(len(stops)), self._starts[start], self._starts[stops]
        _running_lengths(
            self._entries, first, ends, self._n_classes, self._terms, self._totals, out
        )
        return out


@functools.lru_cache(2)
def _terms(n_classes: int) -> Floats:
    """Return `_term` by size: for a group in the first line, and for a cell in the second."""
    xlogx = xlogx_table(_LISTED_SIZES - 1)
    return np.array([xlogx + regret(np.arange(_LISTED_SIZES), n_classes), -xlogx])


@inner
def _term(kind: int, size: int, n_classes: int, terms: Floats) -> float:
    """Return what a group (kind 0) or a cell (kind 1) of this size adds to the code length."""
    if size < _LISTED_SIZES:
        return float(terms[kind, unsigned(size)])
    xlogx = size * math.log(size)
    return -xlogx if kind else xlogx + float(regret(size, n_classes))


@kernel
def _running_lengths(
    entries: Ints, first: int, ends: Ints, n_classes: int, terms: Floats, totals: Ints, out: Floats
) -> None:
    """Write the code length of the entries between `first` and each of `ends`, on either side.

    The lines of `entries` hold a group's index into `totals`, a cell's, and a size. `totals` is
    working memory, and is left filled with zeros.
    """
    length, low, high = 0.0, first, first
    for index in range(len(ends)):
        end = ends[index]
        start, stop = (high, end) if end > first else (end, low)
        low, high = (low, end) if end > first else (end, high)
        for at in range(start, stop):
            for kind in range(2):
                slot = unsigned(entries[kind, unsigned(at)])
                before = totals[slot]
                totals[slot] = after = before + entries[2, unsigned(at)]
                length += _term(kind, after, n_classes, terms) - _term(
                    kind, before, n_classes, terms
                )
        out[index] = length
    for at in range(low, high):
        totals[unsigned(entries[0, at])] = totals[unsigned(entries[1, at])] = 0
