"""Decide whether a column's values stay apart or are binned, and code it."""

import dataclasses
import re
import zlib
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError
from dora_nb._data import exact
from dora_nb._data.binning import Binning, given_cuts
from dora_nb._data.column import Codes, Column, DeferredScale, Scale
from dora_nb._data.cut_writing import full_text, short_texts
from dora_nb._data.levels import (
    bin_levels,
    joint_levels,
    lone_gap_levels,
    plain_values,
    value_levels,
)
from dora_nb._data.mdl import BinningTarget, mdl_splits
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

# A target of whole numbers counts as classes up to this many values, if it has this many rows for
# each on average.
FEW_CLASSES = 50
ROWS_PER_CLASS = 10

# Column names that suggest an identifier, such as "customer_id", "OrderNr" or "ticket number".
_KEY_NAME = re.compile(
    r"(?i:(^|[\W_])(id|key|nr|no|index|uid)\.?$|^id[\W_]|(number|nummer)$)|[a-z](ID|Id|Nr)$"
)
# Names that suggest one only if the numbers are packed as row numbers are: no real name, a word for
# a row's number, or a word for what a row stands for.
_ROW_NUMBER_NAME = re.compile(
    r"""[\W_]*([a-z]|col(umn)?|field|level|unnamed|var)?[\W_\d]*
    | id.* | .*(id|idx|key|nr|\#|n°|nº|code|row[\W_]?(names?|num)|_n|_num)\W*
    | ((.*[\W_])?(counter|line|num|obs(ervation)?|pk|record|ref|row|s\.?\ ?no|seq(n|uence)?|serial)
      |case|child|client|customer|employee|entry|household|item|order|participant|patient|person
      |respondent|sample|student|study|subject|user)[\W_\d]*""",
    re.IGNORECASE | re.VERBOSE,
)


def code_input(label: Hashable, values: Values, binning: Binning, target: BinningTarget) -> Column:
    """Code a column that may determine the target."""
    if binning.method == "none" or not values.can_be_binned:
        return kept_apart(label, values)
    if binning.method == "auto" and (_has_few_values(values) or _is_key(label, values)):
        return kept_apart(label, values)
    if binning.method in ("auto", "mdl"):
        return _supervised(_ready_to_bin(label, values, binning.method), target)
    return _unsupervised(label, values, binning)


def code_target(
    label: Hashable, values: Values, binning: Binning, whole_are_classes: bool
) -> Column:
    """Code one column of the target: as classes, or in quantile bins if it is continuous.

    With `whole_are_classes`, whole numbers are classes however many there are, if some repeat.
    """
    if binning.method == "mdl":
        raise DoraError(
            f"The target {label!r} cannot be binned by 'mdl', which needs a target to bin against. "
            "Use 'quantile', 'uniform', 'none' or cut points."
        )
    if binning.method == "none" or not values.can_be_binned:
        return kept_apart(label, values)
    if binning.method == "auto":
        distinct, rows = len(values.distinct), values.n_cases
        most = rows - 1 if whole_are_classes else min(FEW_CLASSES, rows // ROWS_PER_CLASS)
        repeats = distinct < rows
        if (_has_few_values(values) and repeats) or (distinct <= most and values.is_whole):
            return kept_apart(label, values)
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
    arity, counts = len(rows), parts[0].counts
    return Column(label, codes.astype(np.int32), arity, names, distinct=arity, counts=counts)


def with_lone_gaps(column: Column, has_gap: NDArray[np.bool_]) -> Column:
    """Return the column with a code of its own for each row that has a gap, after all others.

    It is then a category with no code for missing.
    """
    if not has_gap.any():
        return column
    used, known = np.unique(column.codes[~has_gap], return_inverse=True)
    n_gaps = int(has_gap.sum())
    codes = np.empty(len(has_gap), np.int32)
    codes[~has_gap], codes[has_gap] = known, len(used) + np.arange(n_gaps)
    return Column(
        column.label,
        codes,
        arity=len(used) + n_gaps,
        name_levels=partial(lone_gap_levels, column, used, n_gaps),
        distinct=len(used) + n_gaps,
        before_gaps_were_recoded=column,
        counts=column.counts,
    )


def rebin(column: Column, target: BinningTarget) -> Column:
    """Return the column as it would have been coded for another target."""
    if column.scale is None:
        return column
    was_uncut = column.method == "auto: quartiles" or not column.cuts
    if was_uncut and not len(mdl_splits(column.scale, target)):
        return column  # Quartiles, or no cuts, do not depend on the target.
    return _supervised(column, target)


def with_rows(column: Column, rows: Ints, counts: Ints | None) -> Column:
    """Return a column whose cases are laid out in other rows. Each code must keep its cases.

    Row i of the result has the value of row ``rows[i]``, and stands for ``counts[i]`` cases.
    """
    if (scale := column.scale) is not None:
        scale = Scale(scale.ranks[rows], scale.points, counts)
    codes, values = column.codes[rows], column.sorted_values
    return dataclasses.replace(column, codes=codes, scale=scale, kept_values=values, counts=counts)


def with_deferred_scale(column: Column, rank: Callable[[], Values]) -> Column:
    """Let go of a column's scale. `rank` gives the column's values, should it be needed again."""
    if column.scale is None:
        return column
    write_cuts = partial(tuple, column.cut_texts)
    parts = partial(_scale_parts, rank, column.label, _checksum(column.scale))
    return dataclasses.replace(
        column,
        scale=DeferredScale(parts, column.counts),
        kept_values=None,
        write_cuts=write_cuts,
        name_levels=partial(bin_levels, write_cuts, column.missing > 0),
    )


def _scale_parts(
    rank: Callable[[], Values], label: Hashable, checksum: int
) -> tuple[Codes, Floats, NDArray[Any]]:
    values = rank()
    scale = Scale(values.ranks, values.points())
    if _checksum(scale) != checksum:
        raise DoraError(
            f"Column {label!r} was changed in place after the search began. So long a table is "
            "not copied: put the values back, or search again. The sets found so far still hold "
            "for the old values."
        )
    return scale.ranks, scale.points, values.distinct


def _checksum(scale: Scale) -> int:
    return zlib.crc32(scale.ranks.data, zlib.crc32(np.ascontiguousarray(scale.points).data))


def cut_column(column: Column, scale: Scale, splits: Ints, cuts: Floats, method: str) -> Column:
    """Return a column in the bins that these cuts make.

    Parameters
    ----------
    column : Column
        The column as it is coded now. It must be a binned one.
    scale : Scale
        Its values.
    splits : ndarray of int, shape (n_cuts,)
        For each cut, the rank of the last value below it; strictly increasing.
    cuts : ndarray of float, shape (n_cuts,)
        The cuts, among the scale's points.
    method : str
        The name of the binning, for the report.
    """
    assert column.sorted_values is not None
    write_cuts = partial(
        short_texts, cuts.tolist(), scale.points, column.sorted_values, column.kind, column.zone
    )
    return _binned(column, scale, splits, cuts.tolist(), write_cuts, method)


def _has_few_values(values: Values) -> bool:
    """Tell whether numbers look like codes, such as ratings from 1 to 5."""
    distinct, rows = len(values.distinct), values.n_cases - values.missing
    return distinct <= FEW_VALUES and (2 * distinct <= rows or rows <= 4 or values.is_whole)


def _is_key(label: Hashable, values: Values) -> bool:
    """Tell row numbers from measurements, such as salaries or ages, that do not repeat."""
    rows = values.n_cases - values.missing
    if len(values.distinct) < rows or not values.is_whole:
        return False
    if values.distinct.dtype.kind in "iu":
        gaps = np.diff(values.distinct.astype(np.uint64))  # Right even where a value wraps around.
    else:
        with np.errstate(over="ignore"):
            gaps = np.diff(values.points())
    # Measurements this dense would have repeated about rows / (2 × the usual gap) times.
    too_dense = rows / 20 > np.median(gaps)
    name = str(label[-1] if isinstance(label, tuple) and label else label)
    is_packed = too_dense or gaps.min() == gaps.max()
    return bool(_KEY_NAME.search(name) or (is_packed and _ROW_NUMBER_NAME.fullmatch(name)))


def kept_apart(label: Hashable, values: Values) -> Column:
    """Return a column in which each value has a code of its own."""
    has_missing = values.missing > 0
    categories = partial(plain_values, values.distinct, values.zone)
    return Column(
        label,
        values.ranks,
        arity=len(values.distinct) + has_missing,
        name_levels=partial(value_levels, values.distinct, values.zone, has_missing),
        kind=values.kind,
        distinct=len(values.distinct),
        missing=values.missing,
        zone=values.zone,
        has_ordered_labels=values.has_ordered_labels,
        categories=categories if values.kind == "category" else None,
        counts=values.counts,
    )


def _ready_to_bin(label: Hashable, values: Values, method: str) -> Column:
    """Return a column that has its scale, but no cuts yet."""
    return dataclasses.replace(
        kept_apart(label, values),
        method=method,
        scale=Scale(values.ranks, values.points(), values.counts),
        kept_values=values.distinct,
        needs_exact_values=not exact.points_suffice(values.distinct),
    )


def _supervised(column: Column, target: BinningTarget) -> Column:
    """Bin a column against the target, by "mdl" or "auto"."""
    scale = column.scale
    assert scale is not None
    if column.method == "mdl":
        splits, method = mdl_splits(scale, target), "mdl"
    else:
        splits, chosen = auto_splits(scale, target)
        method = f"auto: {chosen}"
    return cut_column(column, scale, splits, midpoints(scale.points, splits), method)


def _unsupervised(label: Hashable, values: Values, binning: Binning) -> Column:
    """Bin a column by quantiles, by equal widths or at the user's cuts."""
    column = _ready_to_bin(label, values, binning.method)
    scale = column.scale
    assert scale is not None
    if binning.method == "cuts":
        column = _at_exact_cuts(column, scale, values, given_cuts(binning, label, values))
    elif binning.method == "quantile":
        splits = quantile_splits(scale, binning.bin_count)
        column = cut_column(column, scale, splits, midpoints(scale.points, splits), "quantile")
    elif column.needs_exact_values and values.distinct.dtype.kind in "iumM":
        column = _at_exact_cuts(column, scale, values, _whole_uniform_cuts(values, binning))
    else:
        cuts = uniform_cuts(scale, binning.bin_count)
        splits, kept = _without_empty_bins(scale.points.searchsorted(cuts, "right"), scale)
        column = cut_column(column, scale, splits, cuts[kept], "uniform")
    return dataclasses.replace(column, scale=None)


def _whole_uniform_cuts(values: Values, binning: Binning) -> list[exact.Cut]:
    """Return cuts at equal widths in whole numbers, or whole nanoseconds, which need no float."""
    low, high = (int(exact.as_number(values.distinct[end])) for end in (0, -1))
    cuts = [low + (high - low) * i // binning.bin_count for i in range(1, binning.bin_count)]
    if values.kind == "number":
        return list(cuts)
    unit = exact.NANOSECONDS[np.datetime_data(values.distinct.dtype)[0]]
    return [exact.time_at(cut - cut % unit, values.kind, values.zone) for cut in cuts]


def _at_exact_cuts(column: Column, scale: Scale, values: Values, cuts: list[exact.Cut]) -> Column:
    """Bin a column at cuts of its own type, which are then written in full."""
    counts = np.array([exact.count_at_most(values.distinct, cut) for cut in cuts], np.intp)
    splits, kept = _without_empty_bins(counts, scale)
    cuts = [cuts[index] for index in kept]
    unit = 1 if values.kind == "number" else exact.NANOSECONDS["s"]
    floats = np.array([float(exact.as_number(cut) / unit) for cut in cuts])
    # Rounding must not carry a cut past the point of the value on either side of it.
    floats = floats.clip(scale.points[splits], np.nextafter(scale.points[splits + 1], -np.inf))
    write_cuts = partial(tuple, [full_text(cut) for cut in cuts])
    return _binned(column, scale, splits, floats.tolist(), write_cuts, column.method)


def _without_empty_bins(counts: Ints, scale: Scale) -> tuple[Ints, Ints]:
    """Given how many values lie below each cut, return the splits, and the cuts' indices.

    Every code must occur, so an empty bin joins its neighbour.
    """
    splits, firsts = np.unique(counts - 1, return_index=True)
    inside = (splits >= 0) & (splits < len(scale.points) - 1)
    return splits[inside], firsts[inside]


def _binned(
    column: Column,
    scale: Scale,
    splits: Ints,
    cuts: Sequence[float],
    write_cuts: Callable[[], tuple[str, ...]],
    method: str,
) -> Column:
    has_missing = column.missing > 0
    return dataclasses.replace(
        column,
        codes=apply_splits(scale, splits),
        arity=len(splits) + 1 + has_missing,
        name_levels=partial(bin_levels, write_cuts, has_missing),
        method=method,
        cuts=tuple(cuts),
        scale=scale,
        write_cuts=write_cuts,
    )
