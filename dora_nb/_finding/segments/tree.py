"""A set's groups, merged into the few branches that differ most in a rate or a mean.

The tree is grown greedily to a fixed depth and only then pruned, since two columns may matter
only together. It is a picture of the groups, and no test of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._sets.conditions import Condition
from dora_nb._stats.contingency import Contingency

_MOST_DEPTH, _MOST_LEAVES = 4, 7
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


class _Split(NamedTuple):
    """A way to part some groups in two: the first half has these codes in the column at `place`."""

    log_likelihood: float
    place: int
    codes: Ints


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
        self._centre, self._variance = float(values.mean()), float(values.var()) or 1.0

    def best_trees(self, groups: Ints, depth: int) -> dict[int, tuple[float, _Node]]:
        """Return, by number of leaves, the best tree on some groups and its worth.

        A tree is worth its log-likelihood, less the cost of its splits.
        """
        unsplit = self._log_likelihood(self._sums[groups].sum(), self._table.sizes[groups].sum())
        best = {1: (float(unsplit), _Node(groups))}
        if depth == 0:
            return best
        splits = [each for place in range(len(self._codes)) for each in self._splits(groups, place)]
        if not splits:
            return best
        split = max(splits, key=lambda each: round(each.log_likelihood, 9))
        in_first = np.isin(self._codes[split.place][groups], split.codes)
        first, second = (self.best_trees(groups[half], depth - 1) for half in (in_first, ~in_first))
        for first_leaves, (first_worth, one) in first.items():
            for second_leaves, (second_worth, other) in second.items():
                leaves = first_leaves + second_leaves
                worth = first_worth + second_worth - _SPLIT_COST
                if leaves <= _MOST_LEAVES and worth > best.get(leaves, (-math.inf,))[0]:
                    best[leaves] = worth, _Node(groups, split.place, (one, other))
        return best

    def _splits(self, groups: Ints, place: int) -> Iterator[_Split]:
        """Yield a column's best split for each order in which its codes may be cut in two."""
        column, codes = self._table.columns[place], self._codes[place][groups]
        present, index = np.unique(codes, return_inverse=True)
        if len(present) < 2:
            return
        sums, rows = (np.bincount(index, each[groups]) for each in (self._sums, self._table.sizes))
        orders = [np.arange(len(present))]
        if not column.is_ordered:
            orders = [np.argsort(-sums / rows, kind="stable")]
        elif column.missing and present[-1] == column.arity - 1:
            orders.append(np.roll(orders[0], 1))  # Missing values may join either end.
        for order in orders:
            first_sums, first_rows = sums[order].cumsum()[:-1], rows[order].cumsum()[:-1]
            fits = self._log_likelihood(first_sums, first_rows)
            fits += self._log_likelihood(sums.sum() - first_sums, rows.sum() - first_rows)
            yield _Split(float(fits.max()), place, present[order[: fits.argmax() + 1]])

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
