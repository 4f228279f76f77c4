"""Columns in narrow bins with round edges, from which all later steps choose their cuts.

The search's bins are few and fixed. These are so many that a cut can fall nearly anywhere. Their
edges include the search's cuts and the quartiles, so coarser bins are look-ups.
"""

import dataclasses

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable, Column
from dora_nb._data.coding import cut_column
from dora_nb._data.column import Scale
from dora_nb._data.decoding import scale_of
from dora_nb._data.splits import quantile_splits, rows_up_to
from dora_nb._sets.conditions import value_count
from dora_nb._stats.cuts import Axis
from dora_nb._stats.round_numbers import roundest_cuts, roundest_splits

# Even shares of the rows, and finer ones at both ends, where rare events often lie.
_TAIL = np.geomspace(0.0002, 0.008, 10)
_SHARES = np.concatenate([_TAIL, np.linspace(0.01, 0.99, 197), 1 - _TAIL[::-1]])
# With a bin for missing values, this number of edges gives codes that fit a byte.
_MOST_EDGES = 254


class FineBins:
    """A table's inputs in fine bins.

    Attributes
    ----------
    columns
        One for each input. A column that is not binned, or only at the user's cuts, is as it was.
        The others have uint8 codes, unless the search's own cuts are too many for that.
    axes
        By its number, each of those others, with the search's cuts as its splits.
    blind_splits
        Their splits into halves and into quarters, which do not depend on the target.
    """

    def __init__(self, table: CodedTable) -> None:
        columns = list(table.inputs)
        self.axes: dict[int, Axis] = {}
        self.blind_splits: dict[int, list[Ints]] = {}
        for number, column in enumerate(table.inputs):
            still_working()
            if column.method in ("none", "cuts") or (scale := scale_of(table, column)) is None:
                continue
            is_time = column.kind != "number"
            searched = scale.points.searchsorted(column.cuts, "right") - 1
            blind = self.blind_splits[number] = [quantile_splits(scale, bins) for bins in (2, 4)]
            edges = _edges(scale, is_time, np.concatenate([searched, *blind]).astype(np.intp))
            fine = cut_at(column, scale, edges)
            if len(edges) <= _MOST_EDGES:
                fine = dataclasses.replace(fine, codes=fine.codes.astype(np.uint8))
            columns[number] = fine
            self.axes[number] = Axis(scale, is_time, edges, fine.codes, searched)
        self.columns = tuple(columns)


def _edges(scale: Scale, is_time: bool, required: Ints) -> Ints:
    """Return the required splits, and round ones at as many of the shares as leave them room."""
    count = len(scale.points)
    if count <= len(_SHARES):
        return np.arange(count - 1)
    below, required = rows_up_to(scale), np.unique(required)
    room = _MOST_EDGES - 1 - len(required)
    shares = _SHARES[:: -(-len(_SHARES) // room)] if room > 0 else _SHARES
    ranks = np.unique([0, *below.searchsorted(np.ceil(shares * below[-1]).astype(int)), count - 1])
    return np.union1d(required, roundest_splits(scale.points, ranks[:-1], ranks[1:], is_time))


def cut_at(column: Column, scale: Scale, splits: Ints) -> Column:
    """Return a binned column with other splits, each written as the roundest number that fits."""
    cuts, _ = roundest_cuts(scale.points, splits, splits + 1, column.kind != "number")
    return cut_column(column, scale, splits, cuts, "joint")


def roughness(column: Column) -> Floats:
    """Return, for the cut after each code but the last, how far from round it is, in nats."""
    if column.scale is None or not column.cuts:
        return np.zeros(max(value_count(column) - 1, 0))
    below = column.scale.points.searchsorted(column.cuts, "right") - 1
    _, steps = roundest_cuts(column.scale.points, below, below + 1, column.kind != "number")
    return np.asarray(np.log(steps.max() / steps))
