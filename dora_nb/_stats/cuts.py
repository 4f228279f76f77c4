"""Choose new cuts for the numeric columns of a set: few, good together, and at round numbers.

The search bins each column on its own. Here the columns take turns: each gets its best cuts given
the groups that the others make, until none changes.

"Best" means the shortest *code length*, which is the number of nats needed to describe the target
given the groups. It is the sum over the groups of their size times their entropy, plus `regret`
for each group, which stops small groups from looking good, plus a price for each cut.

All of this works on a column's points, which are floats. `cut_column` then writes each cut so that
it parts the column's own values in the same way.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.jit import kernel, unsigned
from dora_nb._base.progress import still_working
from dora_nb._data.column import Scale
from dora_nb._data.splits import apply_splits, rows_up_to
from dora_nb._scoring.counting import joint_codes
from dora_nb._scoring.logs import xlogx_table
from dora_nb._scoring.regret import regret
from dora_nb._scoring.sorting import stable_order
from dora_nb._stats.round_numbers import roundest_cuts

# The number of quantiles among which cuts are first chosen. Each is then moved to a better place.
_QUANTILES = 48
# The most turns that each column gets. On many rows the search's own cuts are a close start, and
# later turns only move a cut back and forth.
_ROUNDS, _ROUNDS_ON_MANY_ROWS, _MANY_ROWS = 4, 2, 200_000
# A cut is tried on both sides of a quantile's value only if that has one in so many rows.
_NOTABLE_TIE = 20_000
# Of more places than this, a bin that starts at no quantile ends within so many places.
_MOST_EDGES, _NEXT_EDGES = 200, 64
# Between two places, the rows of a cell are taken as one if there are so many rows on average.
_LEAST_MERGED = 200
# A place that is this many nats worse than the best is not considered, however round it is.
_NEAR_BEST = 8.0


class Axis(NamedTuple):
    """A column to cut, with its present cuts. Times are rounded to days, hours and so on."""

    scale: Scale
    cuts: tuple[float, ...]
    is_time: bool = False

    @property
    def splits(self) -> Ints:
        """For each cut, the rank of the last value below it."""
        return self.scale.points.searchsorted(self.cuts, "right") - 1

    @property
    def codes(self) -> Ints:
        """Each row's bin."""
        return apply_splits(self.scale, self.splits)


def cut_jointly(axes: Sequence[Axis], fixed: Sequence[Ints], y: Ints) -> list[Axis]:
    """Return the axes with new cuts, given the codes of the set's other columns."""
    axes = list(axes)
    n_rows, n_classes = len(y), int(y.max()) + 1
    # The code length is the sum of terms[0, size] over the groups, less terms[1, size] over cells.
    terms = np.tile(xlogx_table(n_rows if axes else 0), (2, 1))
    for block in blocks(terms.shape[1]):
        terms[0, block] += regret(np.arange(block.start, block.stop), n_classes)
    orders = [_rows_by_value(axis.scale) for axis in axes]
    fixed_groups = joint_codes(fixed, [int(codes.max()) + 1 for codes in fixed], n_rows)
    unchanged, rounds = 0, _ROUNDS if n_rows <= _MANY_ROWS else _ROUNDS_ON_MANY_ROWS
    for turn in range(rounds * len(axes)):
        still_working()
        index, (groups, n_groups) = turn % len(axes), fixed_groups
        for other in axes[:index] + axes[index + 1 :]:
            arities = [n_groups, len(other.cuts) + 2]
            groups, n_groups = joint_codes([groups, other.codes], arities, n_rows)
        cells, n_cells = joint_codes([groups, y], [n_groups, n_classes], n_rows)
        group_of_cell = np.zeros(n_cells, np.int32)
        group_of_cell[cells] = groups
        column = _SortedColumn(axes[index], cells[orders[index]], group_of_cell, terms)
        cuts = column.refined_cuts(column.best_splits())
        unchanged = unchanged + 1 if cuts == axes[index].cuts else 0
        axes[index] = axes[index]._replace(cuts=cuts)
        if unchanged == len(axes):
            break
    return axes


def _rows_by_value(scale: Scale) -> Ints:
    """Return the rows that have a value, sorted by it."""
    order = stable_order(scale.ranks, len(scale.points) + 1)
    return order[: np.count_nonzero(scale.ranks < len(scale.points))].astype(np.int32)


class _SortedColumn:
    """The rows that have a value in one column, sorted by it, so that a bin is a slice of them.

    For each row it holds its *cell*: its class, together with the *group* that the set's other
    columns put it in.
    """

    def __init__(self, axis: Axis, cells: Ints, group_of_cell: Ints, terms: Floats) -> None:
        self._axis, self._terms = axis, terms
        self._cells, self._group_of_cell = cells, group_of_cell
        self._points, self._ends = axis.scale.points, rows_up_to(axis.scale)
        self._has_missing = len(cells) < len(axis.scale.ranks)
        self._counts = np.zeros((2, max(len(group_of_cell), group_of_cell.max() + 1)), np.int32)

    def best_splits(self) -> list[int]:
        """Choose among the quantiles and the present cuts, by dynamic programming."""
        ends, n = self._ends, len(self._cells)
        ranks = ends.searchsorted(np.arange(_QUANTILES + 1) * n // (_QUANTILES + 1), "right")
        above, below = ends[ranks], np.where(ranks > 0, ends[ranks - 1], 0)
        at_quantiles = {0, *above.tolist(), *below[above - below >= n // _NOTABLE_TIE].tolist()}
        edges = np.unique([*at_quantiles, *ends[self._axis.splits], n])
        cells, weights, places = self._merged(edges)
        # best[i] is the shortest code for the rows before edges[i]; its last bin starts at
        # edges[start_of[i]].
        best, start_of = np.full(len(edges), np.inf), np.zeros(len(edges), np.intp)
        best[0] = 0.0
        for index, start in enumerate(edges[:-1]):
            still_working()
            is_short = len(edges) > _MOST_EDGES and start not in at_quantiles
            stops = places[index + 1 :][: _NEXT_EDGES if is_short else None]
            span = slice(places[index], stops[-1])
            lengths = self._code_lengths(cells[span], weights[span])[stops - span.start - 1]
            if index == 0 and not self._has_missing:
                lengths[-1] = np.inf  # Without a cut, the column would say nothing.
            lengths += best[index] + math.log(_QUANTILES)
            better = index + 1 + np.flatnonzero(lengths < best[index + 1 :][: len(stops)])
            best[better], start_of[better] = lengths[better - index - 1], index
        splits, index = list[int](), int(start_of[-1])
        while index:
            splits.append(int(ends.searchsorted(edges[index])))
            index = int(start_of[index])
        return splits[::-1]

    def _merged(self, edges: Ints) -> tuple[Ints, Ints, Ints]:
        """Between two edges, list each cell once, if that is far shorter than listing the rows.

        Returns the cells, the rows that each stands for, and the edges as places in those lists.
        """
        cells, weights, n_cells = [], [], len(self._group_of_cell)
        if len(self._cells) < max(_LEAST_MERGED * len(edges), _QUANTILES * n_cells // 8):
            return self._cells, np.ones_like(self._cells), edges
        for start, stop in itertools.pairwise(edges.tolist()):
            sizes = np.bincount(self._cells[start:stop])
            cells.append(np.flatnonzero(sizes))
            weights.append(sizes[cells[-1]])
        places = np.cumsum([0, *map(len, cells)])
        return (
            np.concatenate(cells, dtype=np.int32),
            np.concatenate(weights, dtype=np.int32),
            places,
        )

    def refined_cuts(self, splits: list[int]) -> tuple[float, ...]:
        """Move each split to the best place between its neighbours, and return a cut there.

        A round cut is shorter to describe: each digit that it saves is worth log 10 nats.
        """
        ends, cuts = self._ends, []
        ranks = [-1, *splits, len(ends) - 1]  # The last value of each bin.
        for index in range(len(splits)):
            still_working()
            first, last = ranks[index] + 1, ranks[index + 2]
            start = ends[first - 1] if first else 0
            lengths = self._lengths_of_two_bins(self._cells[start : ends[last]])
            if len(lengths) > last - first:  # Some rows tie, and no cut can part them.
                lengths = lengths[ends[first:last] - start - 1]
            near = np.flatnonzero(lengths <= lengths.min() + _NEAR_BEST)
            values, steps = roundest_cuts(
                self._points, first + near, first + near + 1, self._axis.is_time
            )
            chosen = int((lengths[near] - np.log(steps)).argmin())
            ranks[index + 1] = first + int(near[chosen])
            cuts.append(float(values[chosen]))
        return tuple(cuts)

    def _lengths_of_two_bins(self, cells: Ints) -> Floats:
        """Return the code length if some rows are cut after the first, the second, and so on."""
        ones = np.ones_like(cells)
        lengths = self._code_lengths(cells, ones)[:-1]
        lengths += self._code_lengths(cells[::-1].copy(), ones)[-2::-1]
        return lengths

    def _code_lengths(self, cells: Ints, weights: Ints) -> Floats:
        """Return the code length of a bin that holds the first 1, 2, … of these cells' rows."""
        out = np.empty(len(cells))
        _running_code_lengths(cells, weights, self._group_of_cell, self._terms, self._counts, out)
        return out


@kernel
def _running_code_lengths(
    cells: Ints, weights: Ints, group_of_cell: Ints, terms: Floats, counts: Ints, out: Floats
) -> None:
    """Write the code length of the first 1, 2, … entries, each some rows of one cell.

    `counts` is working memory for the sizes of groups and cells. It is left filled with zeros.
    """
    group_sizes, cell_sizes, by_group, by_cell = counts[0], counts[1], terms[0], terms[1]
    length = 0.0
    for at in range(len(cells)):
        cell = unsigned(cells[at])
        group = unsigned(group_of_cell[cell])
        in_group, in_cell = unsigned(group_sizes[group]), unsigned(cell_sizes[cell])
        more_in_group = unsigned(in_group + weights[at])
        more_in_cell = unsigned(in_cell + weights[at])
        group_rise = by_group[more_in_group] - by_group[in_group]
        length += group_rise - (by_cell[more_in_cell] - by_cell[in_cell])
        group_sizes[group], cell_sizes[cell], out[at] = more_in_group, more_in_cell, length
    if len(cell_sizes) < len(cells):
        for cell in range(len(cell_sizes)):
            group_sizes[cell] = cell_sizes[cell] = 0
    else:
        for cell in cells:
            group_sizes[group_of_cell[cell]] = cell_sizes[cell] = 0
