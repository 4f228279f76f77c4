"""Decide whether a column's values stay apart or are binned, and code it."""

import dataclasses
import re
from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError
from dora_nb._data.binning import Binning, cut_points
from dora_nb._data.column import Column, Scale
from dora_nb._data.levels import bin_levels, cut_texts, joint_levels, value_levels
from dora_nb._data.mdl import Supervisor, mdl_splits
from dora_nb._data.splits import (
    DEFAULT_BINS,
    apply_splits,
    auto_splits,
    midpoints,
    quantile_splits,
    uniform_cuts,
)
from dora_nb._data.values import Values
from dora_nb._io.limits import FEW_VALUES

FEW_CLASSES = 50
ROWS_PER_CLASS = 10

_KEY_NAME = re.compile(
    r"(?i:(^|[\W_])(id|key|nr|no|index|uid)\.?$|^id[\W_]|(number|nummer)$)|[a-z](ID|Id|Nr)$"
)


def code_input(label: Hashable, values: Values, binning: Binning, target: Supervisor) -> Column:
    """Code a column that may determine the target."""
    if binning.method == "none" or not values.can_be_binned:
        return _kept_apart(label, values)
    if binning.method == "auto" and (_has_few_values(values) or _is_key(label, values)):
        return _kept_apart(label, values)
    if binning.method in ("auto", "mdl"):
        return _supervised(_unbinned(label, values, binning.method), target)
    return _unsupervised(label, values, binning)


def code_target(
    label: Hashable, values: Values, binning: Binning, whole_are_classes: bool
) -> Column:
    """Code one column of the target: as classes, or in quantile bins if it is continuous."""
    if binning.method == "mdl":
        raise DoraError(
            f"The target {label!r} cannot be binned by 'mdl', which needs a target to bin against. "
            "Use 'quantile', 'uniform', 'none' or cut points."
        )
    if binning.method == "none" or not values.can_be_binned:
        return _kept_apart(label, values)
    if binning.method == "auto":
        distinct, rows = len(values.distinct), len(values.ranks)
        most = rows - 1 if whole_are_classes else min(FEW_CLASSES, rows // ROWS_PER_CLASS)
        repeats = distinct < rows
        if (_has_few_values(values) and repeats) or (distinct <= most and values.is_whole):
            return _kept_apart(label, values)
        binning = Binning("quantile", max(2, min(DEFAULT_BINS, rows // 5)))
    return _unsupervised(label, values, binning)


def join(parts: Sequence[Column]) -> Column:
    """Return a column with one code for each combination of the parts' codes that occurs."""
    if len(parts) == 1:
        return parts[0]
    codes = np.zeros(len(parts[0].codes), dtype=np.int64)
    for part in parts:
        _, rows, codes = np.unique(
            codes * part.arity + part.codes, return_index=True, return_inverse=True
        )
    label = tuple(part.label for part in parts)
    names = partial(joint_levels, parts, rows)
    return Column(label, codes.astype(np.int32), len(rows), names, distinct=len(rows))


def rebin(column: Column, target: Supervisor) -> Column:
    """Return the column as it would have been coded for another target."""
    if column.scale is None:
        return column
    was_uncut = column.method == "auto: quartiles" or not column.cuts
    if was_uncut and not len(mdl_splits(column.scale, target)):
        return column
    return _supervised(column, target)


def _has_few_values(values: Values) -> bool:
    distinct, rows = len(values.distinct), len(values.ranks) - values.missing
    return distinct <= FEW_VALUES and (2 * distinct <= rows or rows <= 4 or values.is_whole)


def _is_key(label: Hashable, values: Values) -> bool:
    """Tell row numbers from measurements, such as salaries, that merely happen not to repeat."""
    rows = len(values.ranks) - values.missing
    if len(values.distinct) < rows or not values.is_whole:
        return False
    gaps = np.diff(values.points())
    # Measurements this dense would have repeated about rows / (2 × the usual gap) times.
    too_dense = rows > 20 * np.median(gaps)
    return bool(too_dense or gaps.min() == gaps.max() or _KEY_NAME.search(str(label)))


def _kept_apart(label: Hashable, values: Values) -> Column:
    distinct, has_missing = len(values.distinct), values.missing > 0
    names = partial(value_levels, values.distinct, values.zone, has_missing)
    arity = distinct + has_missing
    return Column(
        label,
        values.ranks,
        arity,
        names,
        values.kind,
        "none",
        distinct,
        values.missing,
        has_ordered_labels=values.has_ordered_labels,
    )


def _unbinned(label: Hashable, values: Values, method: str) -> Column:
    scale = Scale(values.ranks, values.points())
    facts = values.kind, method, len(values.distinct), values.missing
    return Column(label, values.ranks, 0, tuple, *facts, zone=values.zone, scale=scale)


def _supervised(column: Column, target: Supervisor) -> Column:
    scale = column.scale
    assert scale is not None
    if column.method == "mdl":
        splits, method = mdl_splits(scale, target), "mdl"
    else:
        splits, chosen = auto_splits(scale, target)
        method = f"auto: {chosen}"
    return cut_column(column, scale, splits, midpoints(scale.points, splits), method)


def _unsupervised(label: Hashable, values: Values, binning: Binning) -> Column:
    column = _unbinned(label, values, binning.method)
    scale = column.scale
    assert scale is not None
    if binning.method == "quantile":
        splits = quantile_splits(scale, binning.bin_count)
        cuts = midpoints(scale.points, splits)
    else:
        uniform = binning.method == "uniform"
        cuts = (
            uniform_cuts(scale, binning.bin_count)
            if uniform
            else cut_points(binning, label, values)
        )
        # Every code must occur, so an empty bin joins the next one.
        splits, firsts = np.unique(scale.points.searchsorted(cuts, "right") - 1, return_index=True)
        inside = (splits >= 0) & (splits < len(scale.points) - 1)
        splits, cuts = splits[inside], cuts[firsts[inside]]
    return dataclasses.replace(cut_column(column, scale, splits, cuts, binning.method), scale=None)


def cut_column(column: Column, scale: Scale, splits: Ints, cuts: Floats, method: str) -> Column:
    """Return a column in the bins that these cuts make, given the split at each."""
    has_missing = column.missing > 0
    points = tuple(cuts.tolist())
    write_cuts = partial(cut_texts, points, scale.points, column.kind, column.zone)
    return Column(
        column.label,
        apply_splits(scale, splits),
        len(splits) + 1 + has_missing,
        partial(bin_levels, write_cuts, has_missing),
        column.kind,
        method,
        column.distinct,
        column.missing,
        points,
        column.zone,
        scale,
        column.format,
        write_cuts=write_cuts,
    )
