"""The contingency table of a set against the target, held as its occupied cells only."""

import math
from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import Column
from dora_nb._scoring.counting import count_codes, count_keys, count_table
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.score import Scorer


class Contingency:
    """Groups against classes. Groups are numbered in the order of their columns' values.

    Sizes are numbers of cases: they heed the target's `counts`, as the scorer must.

    Attributes
    ----------
    group : (n_rows,)
        Each row's group.
    sizes, shares, predicted, hits : (n_groups,)
        A group's rows, its part of the reliable score, its commonest class, and its rows of
        that class.
    cell_group, cell_class, cell_count : (n_cells,)
        The cells that hold a row, sorted by group and then by class.
    """

    def __init__(self, columns: Sequence[Column], target: Column, scorer: Scorer) -> None:
        self.columns = tuple(columns)
        self.target = target
        self.group, self._example_row = _ordered_groups(columns, len(target.codes))
        self.class_sizes, shape = target.sizes, (len(self._example_row), target.arity)
        if math.prod(shape) <= len(self.group):
            every = count_table([self.group, target.codes], shape, target.counts).reshape(-1)
            cells: Ints = np.flatnonzero(every)
            self.cell_count = every[cells]
        else:
            keys = self.group * target.arity + target.codes
            cells, self.cell_count = count_keys(keys, target.counts)
        self.cell_group, self.cell_class = np.divmod(cells, target.arity)
        self.sizes = count_codes(self.cell_group, shape[0], self.cell_count)

        # A group earns the entropy that chance would leave in it, less the entropy it has.
        counts = self.cell_count
        entropy = np.bincount(
            self.cell_group, counts * np.log1p((self.sizes[self.cell_group] - counts) / counts)
        )
        earned = scorer.expected(self.sizes) - entropy
        earned[np.abs(earned) < 1e-12 * entropy] = 0  # Rounding, which would show as ±1e-16.
        self.shares: Floats = earned / scorer.total

        # Between classes that tie in a group, the one commoner in the whole table is likelier.
        order = np.lexsort((-self.class_sizes[self.cell_class], -counts, self.cell_group))
        top = order[np.searchsorted(self.cell_group, np.arange(len(self.sizes)))]
        self.predicted: Ints = self.cell_class[top]
        self.hits: Ints = counts[top]

    def codes(self, groups: Ints | None = None) -> list[Ints]:
        """Return, for each column, the code that it has in each group, or in some groups."""
        rows = self._example_row if groups is None else self._example_row[groups]
        return [column.codes[rows] for column in self.columns]

    def counts(self, code: int) -> Ints:
        """Return each group's rows of one class."""
        own = self.cell_class == code
        counts = np.zeros(len(self.sizes), np.int64)
        counts[self.cell_group[own]] = self.cell_count[own]
        return counts

    def exceptions(self) -> Ints:
        """Return the rows whose class is not the commonest of their group."""
        return np.flatnonzero(self.target.codes != self.predicted[self.group])


def default_class(class_sizes: Ints) -> int:
    """Return the rarer of two classes, or the commonest of more."""
    commonest_first = np.argsort(-class_sizes, kind="stable")
    return int(commonest_first[1 if len(class_sizes) == 2 else 0])


def _ordered_groups(columns: Sequence[Column], n_rows: int) -> tuple[Ints, Ints]:
    """Return each row's group, and one row of each group."""
    group, n_groups = label_groups([column.codes for column in columns], n_rows)
    example = np.empty(n_groups, np.int64)
    example[group] = np.arange(n_rows)
    keys = [column.codes[example] for column in reversed(columns)]
    order = np.lexsort(keys) if keys else np.zeros(1, np.int64)
    return places_in(order, n_groups)[group], example[order]


def places_in(chosen: Ints, n: int) -> Ints:
    """Map each of 0..n-1 to its place in `chosen`, or to the place after the last."""
    places = np.full(n, len(chosen), np.int64)
    places[chosen] = np.arange(len(chosen))
    return places
