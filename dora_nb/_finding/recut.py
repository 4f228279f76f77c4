"""A set with its numeric columns cut anew, and how well it then predicts rows left out."""

import dataclasses

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable
from dora_nb._data.coding import cut_column
from dora_nb._data.column import Scale
from dora_nb._data.decoding import scale_of
from dora_nb._data.splits import midpoints, quantile_splits
from dora_nb._search.records import ColumnSet
from dora_nb._stats.cuts import Axis, cut_jointly
from dora_nb._stats.prediction import Predictor
from dora_nb._stats.resampling import folds

# On more rows than this, a cut owes too little to any one fold to be worth making again.
_RECUT_ROWS = 10_000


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


def accuracy(table: CodedTable, numbers: ColumnSet, seed: int) -> float:
    """Return the share of rows that the other four fifths of the table predict right."""
    y = table.target.codes
    axes = _axes(table, numbers) if len(y) <= _RECUT_ROWS else {}
    right = 0
    for train, test in folds(len(y), seed):
        codes: dict[int, Ints] = {number: table.inputs[number].codes for number in numbers}
        fixed = [codes[number][train] for number in numbers if number not in axes]
        blind = [_in_quartiles(axis, train) for axis in axes.values()]
        for number, fitted in zip(axes, cut_jointly(blind, fixed, y[train]), strict=True):
            codes[number] = axes[number]._replace(cuts=fitted.cuts).codes
        predictor = Predictor([each[train] for each in codes.values()], y[train])
        guesses = predictor.classes([each[test] for each in codes.values()], len(test))
        right += int(np.count_nonzero(guesses == y[test]))
    return right / len(y)


def _axes(table: CodedTable, numbers: ColumnSet) -> dict[int, Axis]:
    """Return the columns that can be cut anew, the last of `numbers` first."""
    axes = {}
    for number in reversed(numbers):
        column = table.inputs[number]
        if column.method not in ("none", "cuts") and (scale := scale_of(table, column)):
            axes[number] = Axis(scale, column.cuts, column.kind != "number")
    return axes


def _in_quartiles(axis: Axis, rows: np.ndarray) -> Axis:
    ranks, points = axis.scale
    cuts = midpoints(points, quantile_splits(axis.scale, 4))
    return axis._replace(scale=Scale(ranks[rows], points), cuts=tuple(cuts.tolist()))
