"""A contingency table as it is shown: its groups sorted and named, one page at a time."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.checks import whole
from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.wording import counted
from dora_nb._data import Column
from dora_nb._stats.contingency import Contingency, default_class, places_in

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
    shares: Floats
    class_sizes: Ints
    pages: int


def sorted_groups(table: Contingency, sort: Sort, code: int | None = None) -> Ints:
    """Return all groups: by their values, or the highest first.

    "rate" and "lift" are those of the class with this code. Lift would give the order of the
    rate, so it is taken at the low end of its 95 % interval (Wilson's): small groups do not lead
    by luck.
    """
    if sort not in get_args(Sort):
        raise DoraError(f"Groups cannot be sorted by {sort!r}. {suggest(sort, get_args(Sort))}")
    n = table.sizes
    if sort in ("rate", "lift"):
        hits = table.counts(default_class(table.class_sizes) if code is None else code)
        low_end = (hits + 2 - 2 * np.sqrt(hits / n * (n - hits) + 1)) / (n + 4)
        return np.lexsort((-n, -(hits / n if sort == "rate" else low_end)))
    keys = {"value": np.zeros(len(n)), "rows": -n, "share": -table.shares.round(14)}
    return np.argsort(keys[sort], kind="stable")


def page_of(
    table: Contingency,
    *,
    sort: Sort | None,
    max_groups: int | None,
    max_classes: int | None,
    page: int,
    code: int | None = None,
) -> Page:
    """Return one page of groups against the classes that are commonest on it.

    With no `sort`, a table that fits on one page goes by value and a longer one by rows.
    """
    n_groups, n_classes = len(table.sizes), len(table.class_sizes)
    height = n_groups if max_groups is None else whole("max_groups", max_groups, 1)
    width = n_classes if max_classes is None else whole("max_classes", max_classes, 1)
    pages = math.ceil(n_groups / height)
    start = whole("page", page, 0, pages - 1) * height
    order = sorted_groups(table, sort or ("value" if pages == 1 else "rows"), code)
    groups = order[start : start + height]
    row_of = places_in(groups, n_groups)

    shown = row_of[table.cell_group] < len(groups)
    on_page = np.bincount(table.cell_class, table.cell_count * shown)
    classes = np.sort(np.lexsort((-table.class_sizes, -on_page))[:width])
    column_of = places_in(classes, n_classes)

    stride = len(classes) + 1
    cells, cell = np.unique(
        row_of[table.cell_group] * stride + column_of[table.cell_class], return_inverse=True
    )
    return Page(
        groups=groups,
        classes=classes,
        other_groups=n_groups - len(groups),
        other_classes=n_classes - len(classes),
        cell_row=cells // stride,
        cell_column=cells % stride,
        cell_count=np.bincount(cell, table.cell_count).astype(np.int64),
        sizes=np.bincount(row_of, table.sizes).astype(np.int64),
        shares=np.bincount(row_of, table.shares).astype(np.float64),
        class_sizes=np.bincount(column_of, table.class_sizes).astype(np.int64),
        pages=pages,
    )


def level_names(column: Column, codes: Ints) -> list[str]:
    """Return the names of some of a column's codes."""
    levels = column.levels
    return [levels[code] for code in codes.tolist()]


def group_values(table: Contingency, groups: Ints) -> list[list[str]]:
    """Return, for each column of the set, the name of its value in each of these groups."""
    return list(map(level_names, table.columns, table.codes(groups)))


def class_labels(table: Contingency, page: Page) -> list[str]:
    """Return one line of text for each column of a page."""
    return level_names(table.target, page.classes) + remainder(page.other_classes, "value")


def remainder(number: int, noun: str) -> list[str]:
    """Return the label of the row or column that the rest is folded into, if there is one."""
    return [f"({counted(number, 'other ' + noun)})"] if number else []
