"""A set's groups, merged into the few branches that differ most in a rate or a mean.

The tree is grown greedily to a fixed depth and only then pruned, since two columns may matter
only together. It is a picture of the groups, and no test of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._sets.conditions import Condition, value_count
from dora_nb._stats.contingency import Contingency
from dora_nb._stats.splitting import Split, best_split

_MOST_DEPTH, _MOST_LEAVES = 4, 7
# A leaf has this number of rows or, in a very small table, fewer.
_LEAST_ROWS = 10
# The log-likelihood, in nats, that a split must gain to be drawn.
_SPLIT_COST = 4.0


class Branch(NamedTuple):
    """The rows that meet `condition` and those of all branches above. The root has none."""

    condition: Condition | None
    rows: int
    mean: float
    children: tuple["Branch", ...]


class _Node(NamedTuple):
    """Some groups and, if they are split, the column's place in the set and the two halves."""

    groups: Ints
    place: int = -1
    halves: tuple["_Node", ...] = ()


def grow_tree(table: Contingency, values: Floats, *, is_rate: bool) -> Branch:
    """Return the tree of the whole table, given each row's number: 0 or 1 for a rate."""
    learner = _TreeLearner(table, values, is_rate)
    trees = learner.best_trees(np.arange(len(table.sizes)), _MOST_DEPTH)
    _, root = max(trees.values(), key=lambda tree: tree[0])
    return learner.as_branch(root, None)


class _TreeLearner:
    def __init__(self, table: Contingency, values: Floats, is_rate: bool) -> None:
        self._table, self._codes, self._is_rate = table, table.codes(), is_rate
        self._sums = np.bincount(table.group, values)
        self._least_rows = np.clip(table.sizes.sum() // (2 * _MOST_LEAVES), 2, _LEAST_ROWS)
        self._centre, self._variance = float(values.mean()), float(values.var()) or 1.0

    def best_trees(self, groups: Ints, depth: int) -> dict[int, tuple[float, _Node]]:
        """Return, by number of leaves, the best tree on some groups and its worth.

        A tree is worth its log-likelihood, less the cost of its splits.
        """
        unsplit = self._log_likelihood(self._sums[groups].sum(), self._table.sizes[groups].sum())
        best = {1: (float(unsplit), _Node(groups))}
        if depth == 0:
            return best
        each_column = ((place, self._split(groups, place)) for place in range(len(self._codes)))
        splits = {place: split for place, split in each_column if split is not None}
        if not splits:
            return best
        place = max(splits, key=lambda place: round(splits[place].worth, 9))
        in_first = splits[place].mask[self._codes[place][groups]]
        first, second = (self.best_trees(groups[half], depth - 1) for half in (in_first, ~in_first))
        for first_leaves, (first_worth, one) in first.items():
            for second_leaves, (second_worth, other) in second.items():
                leaves = first_leaves + second_leaves
                worth = first_worth + second_worth - _SPLIT_COST
                if leaves <= _MOST_LEAVES and worth > best.get(leaves, (-math.inf,))[0]:
                    best[leaves] = worth, _Node(groups, place, (one, other))
        return best

    def _split(self, groups: Ints, place: int) -> Split | None:
        """Return the split of some groups by one column under which the rows are likeliest."""
        column, codes = self._table.columns[place], self._codes[place][groups]
        rows, sums = by_code = np.array(
            [
                np.bincount(codes, each[groups], value_count(column) + 1)
                for each in (self._table.sizes, self._sums)
            ],
            np.float64,
        )

        def log_likelihood(first: Floats, _: Ints) -> Floats:
            halves = np.array([first, by_code.sum(axis=1, keepdims=True) - first])
            fits = self._log_likelihood(halves[:, 1], halves[:, 0].clip(1)).sum(axis=0)
            return np.where(halves[:, 0].min(axis=0) >= self._least_rows, fits, -math.inf)

        return best_split(
            by_code, log_likelihood, None if column.is_ordered else sums / rows.clip(1)
        )

    def _log_likelihood(self, sums: Floats, rows: Floats) -> Floats:
        """Return the log-likelihood of rows under a mean of their own, up to a constant."""
        if not self._is_rate:
            return rows * (sums / rows - self._centre) ** 2 / (2 * self._variance)
        hits, misses = (n * np.log(np.maximum(n, 1) / rows) for n in (sums, rows - sums))
        return np.asarray(hits + misses)

    def as_branch(self, node: _Node, condition: Condition | None) -> Branch:
        """Give a tree its conditions. Splits of one column that follow each other become one."""
        children = []
        for part in _parts(node, node.place):
            codes = np.unique(self._codes[node.place][part.groups])
            narrower = Condition.of(self._table.columns[node.place], codes)
            children.append(self.as_branch(part, narrower))
        rows = int(self._table.sizes[node.groups].sum())
        mean = float(self._sums[node.groups].sum() / rows)
        return Branch(condition, rows, mean, tuple(sorted(children, key=lambda b: -b.mean)))


def _parts(node: _Node, place: int) -> Iterator[_Node]:
    for half in node.halves:
        yield from _parts(half, place) if half.place == place else [half]
