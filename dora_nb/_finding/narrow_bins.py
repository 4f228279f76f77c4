"""Columns in narrow bins with round edges, from which rules and segments choose their cuts.

The search's bins are few and fixed. These are so many that a cut can fall nearly anywhere.
"""

import dataclasses

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable, Column, exact
from dora_nb._data.coding import cut_column
from dora_nb._data.column import BINNABLE_KINDS
from dora_nb._data.splits import rows_up_to
from dora_nb._finding.conditions import value_count
from dora_nb._finding.formula_inputs import as_float
from dora_nb._finding.recut import recuttable_scale
from dora_nb._stats.additive.terms import Input
from dora_nb._stats.round_numbers import roundest_cuts

# Even shares of the rows, and finer ones at both ends, where rare events often lie.
_TAIL = np.geomspace(0.0002, 0.008, 10)
_SHARES = np.concatenate([_TAIL, np.linspace(0.01, 0.99, 197), 1 - _TAIL[::-1]])


def narrowly_binned(table: CodedTable, column: Column) -> Column:
    """Return a column in about two hundred bins, or as it is if it may not be cut anew.

    The new codes take one byte each, since all columns are held so at once.
    """
    scale = recuttable_scale(table, column)
    if scale is None:
        return column
    count = len(scale.points)
    edges: Ints = np.arange(count)
    if count > len(_SHARES):
        below = rows_up_to(scale)
        wanted = np.ceil(_SHARES * below[-1]).astype(below.dtype)
        edges = np.unique([0, *below.searchsorted(wanted), count - 1])
    cuts, _ = roundest_cuts(scale.points, edges[:-1], edges[1:], column.kind != "number")
    narrow = cut_column(column, scale, scale.points.searchsorted(cuts, "right") - 1, cuts, "joint")
    return dataclasses.replace(narrow, codes=narrow.codes.astype(np.uint8))


def roughness(column: Column) -> Floats:
    """Return, for the cut after each code but the last, how far from round it is, in nats."""
    if column.scale is None or not column.cuts:
        return np.zeros(max(value_count(column) - 1, 0))
    below = column.scale.points.searchsorted(column.cuts, "right") - 1
    _, steps = roundest_cuts(column.scale.points, below, below + 1, column.kind != "number")
    return np.asarray(np.log(steps.max() / steps))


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
