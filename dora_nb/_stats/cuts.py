"""Choose new cuts for the numeric columns of a set: few, good together, and at round numbers.

The search bins each column on its own. Here the columns take turns: each gets its best cuts given
the groups that the others make, until none changes.

"Best" means the shortest *code length*, which is the number of nats needed to describe the target
given the groups. It is the sum over the groups of their size times their entropy, plus `regret`
for each group, which stops small groups from looking good, plus a price for each cut.

All of this works on a column's points, which are floats. `cut_column` then writes each cut so that
it parts the column's own values in the same way.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import kernel
from dora_nb._data.column import Scale
from dora_nb._data.splits import apply_splits
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.logs import xlogx_table
from dora_nb._scoring.regret import regret
from dora_nb._stats.round_numbers import roundest_cuts

# The number of quantiles among which cuts are first chosen. Each is then moved to a better place.
_QUANTILES = 48
# The most turns that each column gets.
_ROUNDS = 4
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
    sizes = np.arange(len(y) + 1)
    xlogx = xlogx_table(len(y))
    # One more row in a group of size g, and in its class of size c there, changes the code length
    # by increments[0, g] − increments[1, c].
    increments = np.diff([xlogx + regret(sizes, int(y.max()) + 1), xlogx])
    orders = [axis.scale.ranks.argsort() for axis in axes]
    unchanged = 0
    for turn in range(_ROUNDS * len(axes)):
        index = turn % len(axes)
        others = [*fixed, *(axis.codes for axis in axes[:index] + axes[index + 1 :])]
        column = _SortedColumn(
            axes[index], orders[index], label_groups(others, len(y))[0], y, increments
        )
        cuts = column.refined_cuts(column.best_splits())
        unchanged = unchanged + 1 if cuts == axes[index].cuts else 0
        axes[index] = axes[index]._replace(cuts=cuts)
        if unchanged == len(axes):
            break
    return axes


class _SortedColumn:
    """The rows that have a value in one column, sorted by it, so that a bin is a slice of them.

    For each row it holds the *group* that the set's other columns put it in, and its *cell*, which
    is that group together with the row's class.
    """

    def __init__(self, axis: Axis, order: Ints, groups: Ints, y: Ints, increments: Floats) -> None:
        ranks, self._points = axis.scale
        rows = order[: np.count_nonzero(ranks < len(self._points))]
        self._axis, self._ranks, self._increments = axis, ranks[rows], increments
        self._has_missing = len(rows) < len(ranks)
        self._groups_and_cells = np.stack(
            [groups[rows], label_groups([groups, y], len(y))[0][rows]], 1
        )
        self._counts = np.zeros((2, len(y)), np.int32)

    def best_splits(self) -> list[int]:
        """Choose among the quantiles and the present cuts, by dynamic programming."""
        ranks, n = self._ranks, len(self._ranks)
        quantiles = ranks[np.arange(_QUANTILES + 1) * n // (_QUANTILES + 1)] if n else ranks
        ends = ranks.searchsorted([*quantiles, *(quantiles - 1), *self._axis.splits], "right")
        edges = np.unique([0, *ends, n])
        # best[i] is the shortest code for the rows before edges[i]; its last bin starts at
        # edges[start_of[i]].
        best, start_of = np.full(len(edges), np.inf), np.zeros(len(edges), np.intp)
        best[0] = 0.0
        for index, start in enumerate(edges[:-1]):
            lengths = self._code_lengths(self._groups_and_cells[start:])[
                edges[index + 1 :] - start - 1
            ]
            if index == 0 and not self._has_missing:
                lengths[-1] = np.inf  # Without a cut, the column would say nothing.
            lengths += best[index] + math.log(_QUANTILES)
            better = index + 1 + np.flatnonzero(lengths < best[index + 1 :])
            best[better], start_of[better] = lengths[better - index - 1], index
        splits, index = list[int](), int(start_of[-1])
        while index:
            splits.insert(0, int(ranks[edges[index] - 1]))
            index = int(start_of[index])
        return splits

    def refined_cuts(self, splits: list[int]) -> tuple[float, ...]:
        """Move each split to the best place between its neighbours, and return a cut there.

        A round cut is shorter to describe: each digit that it saves is worth log 10 nats.
        """
        ranks, cuts = self._ranks, []
        edges = [0, *ranks.searchsorted(splits, "right").tolist(), len(ranks)]
        for index in range(len(splits)):
            start, stop = edges[index], edges[index + 2]
            groups_and_cells = self._groups_and_cells[start:stop]
            left, right = (
                self._code_lengths(groups_and_cells),
                self._code_lengths(groups_and_cells[::-1].copy())[::-1],
            )
            lasts = np.flatnonzero(np.diff(ranks[start:stop]))  # The last row of each value.
            lengths = left[lasts] + right[lasts + 1]
            near = lengths <= lengths.min() + _NEAR_BEST
            lasts, lengths = start + lasts[near], lengths[near]
            values, steps = roundest_cuts(
                self._points, ranks[lasts], ranks[lasts + 1], self._axis.is_time
            )
            chosen = int((lengths - np.log(steps)).argmin())
            edges[index + 1] = int(lasts[chosen]) + 1
            cuts.append(float(values[chosen]))
        return tuple(cuts)

    def _code_lengths(self, groups_and_cells: Ints) -> Floats:
        """Return the code length of a bin that holds the first 1, 2, … of these rows."""
        out = np.empty(len(groups_and_cells))
        _running_code_lengths(groups_and_cells, self._increments, self._counts, out)
        return out


@kernel
def _running_code_lengths(
    groups_and_cells: Ints, increments: Floats, counts: Ints, out: Floats
) -> None:
    """Write the code length of the first 1, 2, … rows, given each row's group and cell.

    `counts` is working memory for the sizes of groups and cells. It is left filled with zeros.
    """
    length = 0.0
    for row in range(len(groups_and_cells)):
        group, cell = groups_and_cells[row, 0], groups_and_cells[row, 1]
        length += increments[0, counts[0, group]] - increments[1, counts[1, cell]]
        counts[0, group] += 1
        counts[1, cell] += 1
        out[row] = length
    for row in range(len(groups_and_cells)):
        counts[0, groups_and_cells[row, 0]] = counts[1, groups_and_cells[row, 1]] = 0
