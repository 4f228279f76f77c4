"""Tables of some rows, which serve only to search in. Their codes have no names."""

import dataclasses
from collections.abc import Hashable

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable, Column
from dora_nb._stats.contingency import places_in
from dora_nb._stats.resampling import sample_by_class

# A sample must have this many rows for each class, or it would not show what the classes share.
_ROWS_PER_CLASS = 100


def search_sample(table: CodedTable, seed: int) -> CodedTable:
    """Return a table or, if it is long, a sample of it that keeps the rows of rare classes."""
    target, size = table.target, table_sizes.SAMPLE_ROWS
    if table.n_rows <= table_sizes.MANY_ROWS or target.arity * _ROWS_PER_CLASS > size:
        return table
    rows = sample_by_class(target.codes, np.bincount(target.codes), size, seed)
    return in_rows(table, rows, unnamed_column(target.codes[rows], target.label))


def in_rows(table: CodedTable, rows: Ints, target: Column, *more: Column) -> CodedTable:
    """Return some rows of a table, with another target and perhaps more inputs for those rows.

    The rows keep their counts.
    """
    inputs = table.inputs
    if len(rows) < table.n_rows:
        inputs = tuple(unnamed_column(each.codes[rows], each.label) for each in inputs)
    columns, counts = [*inputs, *more, target], None if table.counts is None else table.counts[rows]
    *coded, target = (dataclasses.replace(each, counts=counts) for each in columns)
    return dataclasses.replace(
        table, inputs=tuple(coded), target=target, target_parts=(target,), rows=rows.astype(np.intp)
    )


def unnamed_column(codes: Ints, label: Hashable) -> Column:
    """Return a column of some codes, numbered anew so that each occurs."""
    used = np.flatnonzero(np.bincount(codes))
    dense = places_in(used, used[-1] + 1).astype(np.int32)[codes]
    return Column(label, dense, len(used), tuple)
