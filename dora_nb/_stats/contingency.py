"""The contingency table of a set against the target, held as its occupied cells only."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.checks import whole
from dora_nb._base.errors import DoraError, suggest
from dora_nb._data import Column
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.score import Scorer

Sort = Literal["value", "rows", "share", "rate", "lift"]


@dataclass(frozen=True)
class Page:
    """Some of a table's groups and classes. All others are folded into a last row or column.

    The cells are (row, column, count) triples. `sizes` and `shares` have an entry for each row
    and `class_sizes` for each column, the folded ones included.
    """

    groups: Ints
    classes: Ints
    other_groups: int
    other_classes: int
    cell_row: Ints
    cell_column: Ints
    cell_count: Ints
    sizes: Ints
    shares: NDArray[np.float64]
    class_sizes: Ints
    pages: int


class Contingency:
    """Groups against classes. Groups are numbered in the order of their columns' values.

    Attributes
    ----------
    group : (n_rows,)
        Each row's group.
    sizes, shares, predicted, hits : (n_groups,)
        A group's rows, its part of the reliable score, its commonest class, and its rows of
        that class.
    """

    def __init__(self, columns: Sequence[Column], target: Column, scorer: Scorer) -> None:
        self.columns = tuple(columns)
        self.target = target
        self.group, self._example_row = _ordered_groups(columns, len(target.codes))
        self.sizes = np.bincount(self.group)
        self.class_sizes = np.bincount(target.codes)
        cells, self.cell_count = np.unique(
            self.group * target.arity + target.codes, return_counts=True
        )
        self.cell_group, self.cell_class = np.divmod(cells, target.arity)

        # A group earns the entropy that chance would leave in it, less the entropy it has.
        counts = self.cell_count
        entropy = np.bincount(
            self.cell_group, counts * np.log(self.sizes[self.cell_group] / counts)
        )
        earned = scorer.expected(self.sizes) - entropy
        earned[np.abs(earned) < 1e-12 * self.sizes] = 0  # Rounding, which would show as ±1e-16.
        self.shares: NDArray[np.float64] = earned / scorer.total

        # Between classes that tie in a group, the one commoner in the whole table is likelier.
        order = np.lexsort((-self.class_sizes[self.cell_class], -counts, self.cell_group))
        top = order[np.searchsorted(self.cell_group, np.arange(len(self.sizes)))]
        self.predicted: Ints = self.cell_class[top]
        self.hits: Ints = counts[top]

    def values(self, groups: Ints) -> list[list[str]]:
        """Return, for each column, the readable value that it has in each of these groups."""
        rows = self._example_row[groups]
        return [readable(column, column.codes[rows]) for column in self.columns]

    def codes(self) -> list[Ints]:
        """Return, for each column, the code that it has in each group."""
        return [column.codes[self._example_row] for column in self.columns]

    def counts(self, label: int) -> Ints:
        """Return each group's rows of one class."""
        own = self.cell_class == label
        counts = np.zeros(len(self.sizes), np.int64)
        counts[self.cell_group[own]] = self.cell_count[own]
        return counts

    def ordered(self, sort: Sort, label: int | None = None) -> Ints:
        """Return all groups: by their values, or the highest first.

        "rate" and "lift" are those of a class. Lift would give the order of the rate, so it is
        taken at the low end of its 95 % interval (Wilson's): small groups do not lead by luck.
        """
        if sort not in get_args(Sort):
            raise DoraError(f"Groups cannot be sorted by {sort!r}. {suggest(sort, get_args(Sort))}")
        n = self.sizes
        if sort in ("rate", "lift"):
            hits = self.counts(default_class(self.class_sizes) if label is None else label)
            surely = (hits + 2 - 2 * np.sqrt(hits * (n - hits) / n + 1)) / (n + 4)
            return np.lexsort((-n, -(hits / n if sort == "rate" else surely)))
        keys = {"value": np.zeros(len(n)), "rows": -n, "share": -self.shares.round(14)}
        return np.argsort(keys[sort], kind="stable")

    def page(
        self,
        *,
        sort: Sort | None,
        max_groups: int | None,
        max_classes: int | None,
        page: int,
        label: int | None = None,
    ) -> Page:
        """Return one page of groups against the classes that are commonest on it.

        With no `sort`, a table that fits on one page goes by value and a longer one by rows.
        """
        n_groups, n_classes = len(self.sizes), len(self.class_sizes)
        height = n_groups if max_groups is None else whole("max_groups", max_groups, 1)
        width = n_classes if max_classes is None else whole("max_classes", max_classes, 1)
        pages = math.ceil(n_groups / height)
        start = whole("page", page, 0, pages - 1) * height
        order = self.ordered(sort or ("value" if pages == 1 else "rows"), label)
        groups = order[start : start + height]
        row_of = _positions(groups, n_groups)

        shown = row_of[self.cell_group] < len(groups)
        on_page = np.bincount(self.cell_class, self.cell_count * shown)
        classes = np.sort(np.lexsort((-self.class_sizes, -on_page))[:width])
        column_of = _positions(classes, n_classes)

        stride = len(classes) + 1
        cells, cell = np.unique(
            row_of[self.cell_group] * stride + column_of[self.cell_class], return_inverse=True
        )
        return Page(
            groups=groups,
            classes=classes,
            other_groups=n_groups - len(groups),
            other_classes=n_classes - len(classes),
            cell_row=cells // stride,
            cell_column=cells % stride,
            cell_count=np.bincount(cell, self.cell_count).astype(np.int64),
            sizes=np.bincount(row_of, self.sizes).astype(np.int64),
            shares=np.bincount(row_of, self.shares).astype(np.float64),
            class_sizes=np.bincount(column_of, self.class_sizes).astype(np.int64),
            pages=pages,
        )

    def exceptions(self) -> Ints:
        """Return the rows whose class is not the commonest of their group."""
        return np.flatnonzero(self.target.codes != self.predicted[self.group])


def default_class(class_sizes: Ints) -> int:
    """Return the rarer of two classes, or the commonest of more."""
    return int(np.argsort(-class_sizes, kind="stable")[int(len(class_sizes) == 2)])


def readable(column: Column, codes: NDArray[np.integer]) -> list[str]:
    """Return the labels of some of a column's codes."""
    levels = column.levels
    return [levels[code] for code in codes.tolist()]


def _ordered_groups(columns: Sequence[Column], n_rows: int) -> tuple[Ints, Ints]:
    """Return each row's group, and one row of each group."""
    group, n_groups = label_groups([column.codes for column in columns], n_rows)
    example = np.empty(n_groups, np.int64)
    example[group] = np.arange(n_rows)
    keys = [column.codes[example] for column in reversed(columns)]
    order = np.lexsort(keys) if keys else np.zeros(1, np.int64)
    return _positions(order, n_groups)[group], example[order]


def _positions(chosen: Ints, n: int) -> Ints:
    """Map each of 0..n-1 to its place in `chosen`, or to the place after the last."""
    positions = np.full(n, len(chosen), np.int64)
    positions[chosen] = np.arange(len(chosen))
    return positions
