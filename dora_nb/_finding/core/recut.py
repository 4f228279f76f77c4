"""A set with its numeric columns cut anew."""

import dataclasses

import numpy as np

from dora_nb._data import CodedTable
from dora_nb._data.coding import cut_column
from dora_nb._finding.fine_bins import recuttable_scale
from dora_nb._search.records import ColumnSet
from dora_nb._stats.cuts import Axis, cut_jointly


def recut(table: CodedTable, numbers: ColumnSet) -> CodedTable:
    """Return the table with these columns cut anew. Cuts that the user gave stay."""
    axes = _axes(table, numbers)
    fixed = [table.inputs[number].codes for number in numbers if number not in axes]
    inputs = list(table.inputs)
    for number, axis in zip(
        axes, cut_jointly([*axes.values()], fixed, table.target.codes), strict=True
    ):
        cuts = np.array(axis.cuts)
        inputs[number] = cut_column(inputs[number], axis.scale, axis.splits, cuts, "joint")
    return dataclasses.replace(table, inputs=tuple(inputs))


def _axes(table: CodedTable, numbers: ColumnSet) -> dict[int, Axis]:
    """Return the columns that can be cut anew, the last of `numbers` first."""
    axes = {}
    for number in reversed(numbers):
        column = table.inputs[number]
        if scale := recuttable_scale(table, column):
            axes[number] = Axis(scale, column.cuts, column.kind != "number")
    return axes
