"""Columns in narrow bins with round edges, from which rules and segments choose their cuts.

The search's bins are few and fixed. These are so many that a cut can fall nearly anywhere.
"""

import dataclasses

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable, Column
from dora_nb._data.coding import cut_column
from dora_nb._data.column import Scale
from dora_nb._data.decoding import scale_of
from dora_nb._data.splits import rows_up_to
from dora_nb._sets.conditions import value_count
from dora_nb._stats.round_numbers import roundest_cuts

# Even shares of the rows, and finer ones at both ends, where rare events often lie.
_TAIL = np.geomspace(0.0002, 0.008, 10)
_SHARES = np.concatenate([_TAIL, np.linspace(0.01, 0.99, 197), 1 - _TAIL[::-1]])


class FineBins:
    """A table's inputs in fine bins.

    Attributes
    ----------
    columns
        One for each input. A column that may not be cut anew is as it was.
    """

    def __init__(self, table: CodedTable) -> None:
        columns = []
        for column in table.inputs:
            still_working()
            columns.append(_finely_binned(table, column))
        self.columns = tuple(columns)

    def lookup(self, number: int, coarse: Column) -> Ints:
        """Return, for each fine bin of an input, its code in a coarser binning of that input."""
        fine = self.columns[number]
        codes = np.zeros(fine.arity, np.intp)
        codes[fine.codes] = coarse.codes
        return codes


def _finely_binned(table: CodedTable, column: Column) -> Column:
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


def recuttable_scale(table: CodedTable, column: Column) -> Scale | None:
    """Return a column's values if it may be cut anew: it is binned, and not at the user's cuts."""
    return None if column.method in ("none", "cuts") else scale_of(table, column)


def roughness(column: Column) -> Floats:
    """Return, for the cut after each code but the last, how far from round it is, in nats."""
    if column.scale is None or not column.cuts:
        return np.zeros(max(value_count(column) - 1, 0))
    below = column.scale.points.searchsorted(column.cuts, "right") - 1
    _, steps = roundest_cuts(column.scale.points, below, below + 1, column.kind != "number")
    return np.asarray(np.log(steps.max() / steps))
