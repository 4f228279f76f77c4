"""A finely binned column as the model takes it."""

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable, Column, exact
from dora_nb._data.column import BINNABLE_KINDS
from dora_nb._data.exact import as_float
from dora_nb._sets.conditions import value_count
from dora_nb._stats.additive.terms import Input


def has_own_numbers(table: CodedTable, column: Column) -> bool:
    """Tell whether the model can draw a curve through a column's values, not only its codes."""
    if column.method == "none":
        if column.kind not in BINNABLE_KINDS:
            return False
        return bool((np.diff(_level_numbers(table, column)) > 0).all())
    if column.method == "cuts" or column.scale is None or column.sorted_values is None:
        return False
    floats = exact.nearest_floats(column.sorted_values)
    return floats is column.scale.points or bool((floats == column.scale.points).all())


def model_input(table: CodedTable, column: Column, rows: Ints) -> Input:
    """Return some rows of a narrowly binned column, as the model takes them."""
    codes, count = column.codes[rows].astype(np.intp), value_count(column)
    if not column.is_ordered:
        return Input(codes, count, None)
    ranks: Ints = codes
    points = np.arange(count, dtype=np.float64)
    if has_own_numbers(table, column):
        if column.scale is None:
            points = _level_numbers(table, column)
        else:
            ranks, points = column.scale.ranks[rows], column.scale.points
    numbers, is_present = np.full(len(rows), np.nan), ranks < len(points)
    numbers[is_present] = points[ranks[is_present]]
    return Input(codes, count, numbers)


def _level_numbers(table: CodedTable, column: Column) -> Floats:
    return np.array([as_float(value) for value in table.description(column).typed_values()])
