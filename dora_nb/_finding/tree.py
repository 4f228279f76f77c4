"""A set's groups, merged into the few branches that differ most in a rate or a mean.

The tree is grown greedily to a fixed depth and only then pruned, since two columns may matter
only together. It is a picture of the groups, and no test of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.wording import one_line
from dora_nb._finding.segments import clause_words
from dora_nb._stats.contingency import Contingency

_DEPTH, _LEAVES = 4, 7
# The log-likelihood, in nats, that a split must gain to be drawn.
_SPLIT_COST = 4.0
_VALUES_NAMED = 3


class Branch(NamedTuple):
    """Some groups: the rows that meet `condition` and those of all branches above."""

    condition: str
    rows: int
    mean: float
    children: tuple["Branch", ...]


class _Fork(NamedTuple):
    """Some groups, and their halves by the column at `place`, if they are split."""

    groups: Ints
    place: int = -1
    halves: tuple["_Fork", ...] = ()


def branches(table: Contingency, values: Floats, *, is_rate: bool) -> Branch:
    """Return the tree of the whole table, given each row's number: 0 or 1 for a rate."""
    grower = _Grower(table, values, is_rate)
    trees = grower.trees(np.arange(len(table.sizes)), _DEPTH)
    return grower.branch(max(trees.values(), key=lambda tree: tree[0])[1], "All rows")


class _Grower:
    def __init__(self, table: Contingency, values: Floats, is_rate: bool) -> None:
        self._table, self._codes, self._is_rate = table, table.codes(), is_rate
        self._sums = np.bincount(table.group, values)
        self._centre, self._variance = float(values.mean()), float(values.var()) or 1.0

    def trees(self, groups: Ints, depth: int) -> dict[int, tuple[float, _Fork]]:
        """Return the best tree on some groups for each number of leaves, with its worth."""
        fit = self._fit(self._sums[groups].sum(), self._table.sizes[groups].sum())
        best = {1: (float(fit), _Fork(groups))}
        splits = [
            s
            for place in range(len(self._codes) * bool(depth))
            for s in self._splits(groups, place)
        ]
        if not splits:
            return best
        _, place, first = max(splits, key=lambda split: round(split[0], 9))
        taken = np.isin(self._codes[place][groups], first)
        left, right = (self.trees(groups[half], depth - 1) for half in (taken, ~taken))
        for i, (worth, one) in left.items():
            for j, (more, other) in right.items():
                total = worth + more - _SPLIT_COST
                if i + j <= _LEAVES and total > best.get(i + j, (-math.inf,))[0]:
                    best[i + j] = total, _Fork(groups, place, (one, other))
        return best

    def _splits(self, groups: Ints, place: int) -> Iterator[tuple[float, int, Ints]]:
        """Yield a column's best split in each order of its codes: its fit and its first half."""
        column, codes = self._table.columns[place], self._codes[place][groups]
        present, index = np.unique(codes, return_inverse=True)
        if len(present) < 2:
            return
        sums, rows = (np.bincount(index, each[groups]) for each in (self._sums, self._table.sizes))
        orders = [np.arange(len(present))]
        if column.kind in ("category", "boolean"):
            orders = [np.argsort(-sums / rows, kind="stable")]
        elif column.missing and present[-1] == column.arity - 1:
            orders.append(np.roll(orders[0], 1))  # Missing values may join either end.
        for order in orders:
            below, count = sums[order].cumsum()[:-1], rows[order].cumsum()[:-1]
            fits = self._fit(below, count) + self._fit(sums.sum() - below, rows.sum() - count)
            yield float(fits.max()), place, present[order[: fits.argmax() + 1]]

    def _fit(self, sums: Floats, rows: Floats) -> Floats:
        """Return the log-likelihood of rows under a mean of their own, up to a constant."""
        if not self._is_rate:
            return rows * (sums / rows - self._centre) ** 2 / (2 * self._variance)
        hits, misses = (n * np.log(np.maximum(n, 1) / rows) for n in (sums, rows - sums))
        return np.asarray(hits + misses)

    def branch(self, node: _Fork, condition: str) -> Branch:
        """Word a tree. Splits of one column that follow each other become one."""
        parts = list(_parts(node, node.place)) if node.halves else []
        children = [self.branch(part, self._words(node.place, part.groups)) for part in parts]
        rows = int(self._table.sizes[node.groups].sum())
        mean = float(self._sums[node.groups].sum() / rows)
        return Branch(condition, rows, mean, tuple(sorted(children, key=lambda b: -b.mean)))

    def _words(self, place: int, groups: Ints) -> str:
        column, codes = self._table.columns[place], np.unique(self._codes[place][groups]).tolist()
        if column.kind in ("category", "boolean") or (len(codes) == 1 and column.method == "none"):
            levels = [one_line(column.levels[code]) for code in codes[:_VALUES_NAMED]]
            if len(codes) > _VALUES_NAMED:
                levels[-1] = f"{len(codes) - _VALUES_NAMED + 1:,} others"
            return f"{one_line(column.label)} is {' or '.join(levels)}"
        or_missing = len(codes) > 1 and column.missing > 0 and codes[-1] == column.arity - 1
        return clause_words(column, codes[0], codes[-1 - or_missing]) + " or missing" * or_missing


def _parts(node: _Fork, place: int) -> Iterator[_Fork]:
    for half in node.halves:
        yield from _parts(half, place) if half.place == place else [half]
