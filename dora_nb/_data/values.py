"""Infer a column's type, and rank its distinct values in an order that row order cannot change."""

import datetime
import decimal
import numbers
from collections.abc import Hashable
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError
from dora_nb._data.arrow_dictionaries import without_dictionary
from dora_nb._data.column import Codes, Kind

_MANY = 10_000
_EPOCH = np.datetime64(0, "s")
_SECOND = np.timedelta64(1, "s")


class Values(NamedTuple):
    """A column as ranks into its sorted ``distinct`` values; missing ones rank after them all."""

    ranks: Codes
    distinct: NDArray[Any]
    missing: int
    kind: Kind
    zone: str | None = None
    has_ordered_labels: bool = False

    @property
    def can_be_binned(self) -> bool:
        """Whether the values lie on a line, and so can be binned."""
        return self.kind in ("number", "date", "duration")

    @property
    def is_whole(self) -> bool:
        """Whether all values are whole numbers, whatever their dtype."""
        if self.kind != "number" or self.distinct.dtype.kind in "iu":
            return self.kind == "number"
        points = self.points()
        ends_are_whole = points[0].is_integer() and points[-1].is_integer()  # So not infinite.
        return bool(ends_are_whole and (points == np.rint(points)).all())

    def points(self) -> Floats:
        """Return ordered values as floats: seconds, for dates and durations."""
        if self.kind == "date":
            return np.asarray((self.distinct - _EPOCH) / _SECOND)
        if self.kind == "duration":
            return np.asarray(self.distinct / _SECOND)
        return np.asarray(self.distinct, dtype=np.float64)


def rank_values(label: Hashable, series: "pd.Series[Any]") -> Values:
    """Rank a column of any dtype."""
    series = without_dictionary(series)
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind in "iufmM":
        return _rank_array(series.to_numpy())
    if isinstance(dtype, pd.CategoricalDtype):
        codes = series.cat.codes.to_numpy()
        ranks, used = _rank_integers(np.where(codes < 0, len(dtype.categories), codes.astype(int)))
        distinct = dtype.categories.to_numpy(dtype=object)[used[used < len(dtype.categories)]]
        missing = int((codes < 0).sum())
        return Values(ranks, distinct, missing, "category", None, bool(dtype.ordered))
    try:
        codes, uniques = series.factorize()
    except (TypeError, NotImplementedError) as error:
        raise DoraError(
            f"Column {label!r} holds lists, dicts or other nested values. Spread them over "
            "columns, turn them into text with .astype(str), or exclude the column."
        ) from error
    # The distinct values decide the type, which saves looking at every row.
    typed = _rank_distinct(cast("pd.Index[Any]", uniques))
    ranks = np.append(typed.ranks, np.int32(len(typed.distinct)))[codes]
    return typed._replace(ranks=ranks, missing=int((ranks == len(typed.distinct)).sum()))


def _rank_array(array: NDArray[Any]) -> Values:
    """Rank numpy's own numbers, dates and durations."""
    if array.dtype.kind in "iu":
        return Values(*_rank_integers(array), 0, "number")
    ranks, distinct = _rank_by_sorting(array)
    missing = 0
    if np.isnan(distinct[-1]):  # NaN and NaT sort last, and each is unequal to all others.
        present = len(distinct) - int(np.isnan(distinct).sum())
        ranks, distinct = np.minimum(ranks, np.int32(present)), distinct[:present]
        missing = int((ranks == present).sum())
    if not len(distinct):
        return Values(ranks, distinct, missing, "category")
    if array.dtype.kind == "f":
        return Values(ranks, distinct + array.dtype.type(0), missing, "number")  # -0.0 is 0.0
    return Values(ranks, distinct, missing, "date" if array.dtype.kind == "M" else "duration")


def _rank_integers(array: NDArray[Any]) -> tuple[Codes, NDArray[Any]]:
    """Count instead of sorting when the range is narrow."""
    low, high = int(array.min()), int(array.max())
    if high - low > 4 * len(array) or high >= 2**63:
        return _rank_by_sorting(array)
    offsets = array.astype(np.intp, copy=False)
    if low:
        offsets = offsets - low
    # A few rows usually show that every value in the range occurs.
    if high - low < 64 and np.bincount(offsets[:512], minlength=high - low + 1).all():
        return offsets.astype(np.int32), np.arange(high - low + 1) + low
    occurs = np.zeros(high - low + 1, dtype=np.bool_)
    occurs[offsets] = True
    rank_of = occurs.cumsum(dtype=np.int32) - np.int32(1)
    return rank_of.take(offsets), occurs.nonzero()[0] + low


def _rank_by_sorting(array: NDArray[Any]) -> tuple[Codes, NDArray[Any]]:
    order, ordered = _sorted(array)
    is_new = np.empty(len(array), dtype=np.bool_)
    is_new[0] = False
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    ranks = np.empty(len(array), dtype=np.int32)
    ranks[order] = is_new.cumsum(dtype=np.int32)
    is_new[0] = True
    return ranks, ordered[is_new]


def _sorted(array: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
    """Return the order that sorts an array, and the array in that order.

    Sorting integers is several times faster than `argsort`. So many floats are sorted as integers
    whose last bits hold their row, which leaves a stable sort only a few near ties to mend.
    """
    if array.dtype.kind != "f" or len(array) < _MANY:
        order = array.argsort()
        return order, array.take(order)
    keys, row_bits = array.astype(np.float64).view(np.int64), (1 << len(array).bit_length()) - 1
    keys ^= (keys >> 63) & (2**63 - 1)
    keys &= ~row_bits
    keys |= np.arange(len(array))
    keys.sort()
    keys &= row_bits
    ordered = array.take(keys)
    if (ordered[:-1] <= ordered[1:]).all():
        return keys, ordered
    mended = ordered.argsort(kind="stable")
    return keys.take(mended), ordered.take(mended)


def _rank_distinct(uniques: "pd.Index[Any]") -> Values:
    """Rank the distinct values of an object, string, nullable or Arrow column."""
    if not len(uniques):
        return Values(np.empty(0, dtype=np.int32), np.empty(0), 0, "category")
    if uniques.dtype.kind in "iuf":
        return _rank_array(np.asarray(uniques.to_numpy()))
    if isinstance(uniques, pd.DatetimeIndex):
        return _rank_dates(uniques)
    objects = uniques.to_numpy(dtype=object)
    types = set(map(type, objects))

    def all_are(*classes: type) -> bool:
        return all(issubclass(found, classes) for found in types)

    kind: Kind = "category"
    try:
        if all_are(bool, np.bool_):
            kind = "boolean"
        elif all_are(datetime.timedelta, np.timedelta64):
            return _rank_array(pd.TimedeltaIndex(objects).to_numpy())
        elif all_are(numbers.Integral):
            return _rank_array(objects.astype(np.int64))
        elif all_are(numbers.Real, decimal.Decimal):
            return _rank_array(objects.astype(np.float64))
        elif all_are(datetime.date, np.datetime64):
            zones = {str(getattr(value, "tzinfo", None)) for value in objects}
            return _rank_dates(pd.DatetimeIndex(pd.to_datetime(objects, utc=len(zones) > 1)))
        elif all_are(pd.Period):
            return _rank_dates(pd.PeriodIndex(objects).to_timestamp())
        elif all_are(datetime.time):
            clock = [value.replace(tzinfo=None).isoformat() for value in objects]
            return _rank_array(pd.to_timedelta(clock).to_numpy())
    except (OverflowError, TypeError, ValueError):
        pass  # What numpy cannot hold (a 30-digit number, mixed periods) is still a label.
    keys = objects.tolist() if all_are(str, bool) and len(types) == 1 else [*map(_key, objects)]
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__))
    return Values(order.argsort().astype(np.int32), objects[order], 0, kind)


def _rank_dates(dates: pd.DatetimeIndex) -> Values:
    if dates.tz is None:
        return _rank_array(dates.to_numpy())
    return _rank_array(dates.tz_convert(None).to_numpy())._replace(zone=str(dates.tz))


def _key(value: object) -> tuple[int, Any, str]:
    """Order values of mixed types: numbers first, the rest by their text."""
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(
        value, np.timedelta64
    ):
        return 0, value, ""
    return 1, str(value), type(value).__name__
