"""Infer a column's type, and rank its distinct values in an order that row order cannot change."""

import contextlib
import datetime
import decimal
import numbers
from collections.abc import Hashable
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import encodable
from dora_nb._data import exact
from dora_nb._data.arrow_dictionaries import without_dictionary
from dora_nb._data.column import BINNABLE_KINDS, Codes, Kind, are_dense
from dora_nb._io.parquet import as_durations

# From this many rows on, floats are sorted faster as integers.
_ROWS_TO_SORT_AS_INTEGERS = 10_000


class Values(NamedTuple):
    """A column as ranks into its sorted, distinct values.

    Attributes
    ----------
    ranks : ndarray of int32, shape (n_rows,)
        Each row's index into `distinct`. A missing value has the rank ``len(distinct)``.
    distinct : ndarray, shape (n_distinct,)
        The values that occur, without rounding. Dates with a time zone are in UTC.
    missing : int
        The number of rows without a value.
    kind, zone, has_ordered_labels
        As in `Column`.
    counts : ndarray of int64 or None, shape (n_rows,)
        As in `Column`. With them, `missing` is a number of cases.
    """

    ranks: Codes
    distinct: NDArray[Any]
    missing: int
    kind: Kind
    zone: str | None = None
    has_ordered_labels: bool = False
    counts: Ints | None = None

    @property
    def n_cases(self) -> int:
        """The total of the counts, or without them the number of rows."""
        return len(self.ranks) if self.counts is None else int(self.counts.sum())

    @property
    def can_be_binned(self) -> bool:
        """Whether the values are numbers, dates or durations."""
        return self.kind in BINNABLE_KINDS

    @property
    def is_whole(self) -> bool:
        """Whether all values are whole numbers, whatever their dtype."""
        if self.kind != "number":
            return False
        if self.distinct.dtype.kind in "iu":
            return True
        floats = exact.nearest_floats(self.distinct)
        ends_are_whole = floats[0].is_integer() and floats[-1].is_integer()  # So not infinite.
        return bool(ends_are_whole and (floats == np.rint(floats)).all())

    def points(self) -> Floats:
        """Return a float for each distinct value, as in `Scale`."""
        return exact.points_of(self.distinct)

    def with_encodable_text(self) -> "Values":
        """Return labels with their lone surrogates escaped, so that a parser can take them."""
        distinct = self.distinct.copy()
        for index, value in enumerate(distinct):
            if isinstance(value, str):
                distinct[index] = encodable(value)
        return self._replace(distinct=distinct)


def rank_values(label: Hashable, series: "pd.Series[Any]") -> Values:
    """Rank a column of any dtype. Every column of a frame passes here before a kernel sees it."""
    values = _rank_series(label, without_dictionary(series))
    if not are_dense(values.ranks, len(values.distinct) + (values.missing > 0)):
        raise DoraError(
            f"Column {label!r} cannot be coded: its dtype, {series.dtype}, gives codes that do not "
            "match its values. Convert it with .astype(object), or exclude it."
        )
    return values


def _rank_series(label: Hashable, series: "pd.Series[Any]") -> Values:
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind in "iufmM":
        return _rank_array(series.to_numpy())
    if isinstance(dtype, pd.CategoricalDtype):
        codes = series.cat.codes.to_numpy()
        ranks, used = _rank_integers(np.where(codes < 0, len(dtype.categories), codes.astype(int)))
        distinct = dtype.categories.to_numpy(dtype=object)[used[used < len(dtype.categories)]]
        missing = int((codes < 0).sum())
        return Values(ranks, distinct, missing, "category", None, bool(dtype.ordered))
    if isinstance(dtype, pd.ArrowDtype) and dtype.pyarrow_dtype == pa.time64("ns"):
        # As Python's times, which end at microseconds, some would be equal.
        durations = pa.array(series).cast(pa.int64()).cast(pa.duration("ns"))
        return _rank_array(durations.to_numpy(zero_copy_only=False))
    try:
        codes, uniques = _factorize(series)
    except (TypeError, NotImplementedError) as error:
        raise DoraError(
            f"Column {label!r} holds lists, dicts or other nested values. Spread them over "
            "columns, turn them into text with .astype(str), or exclude the column."
        ) from error
    # The distinct values decide the type, which saves looking at every row.
    typed = _rank_distinct(uniques)
    rank_of_code = np.append(typed.ranks, np.int32(len(typed.distinct)))  # Missing has code −1.
    ranks = rank_of_code[codes]
    return typed._replace(ranks=ranks, missing=int((ranks == len(typed.distinct)).sum()))


def _factorize(series: "pd.Series[Any]") -> tuple[Ints, "pd.Index[Any]"]:
    """Return each row's index into the distinct values, or −1 if it is missing, and those values.

    pandas compares a column that holds only Python strings as C strings, and so merges texts that
    differ after a zero character, or that hold lone surrogates. One more row, which is not a
    string, makes it compare them as Python does.
    """
    if series.dtype == object or getattr(series.dtype, "storage", None) == "python":
        codes, objects = pd.factorize(np.append(series.to_numpy(dtype=object), np.array([None])))
        return codes[:-1], pd.Index(objects, dtype=object, tupleize_cols=False)
    codes, uniques = series.factorize()
    return codes, cast("pd.Index[Any]", uniques)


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
        distinct += array.dtype.type(0)  # -0.0 is 0.0
        return Values(ranks, distinct, missing, "number")
    return Values(ranks, distinct, missing, "date" if array.dtype.kind == "M" else "duration")


def _rank_integers(array: NDArray[Any]) -> tuple[Codes, NDArray[Any]]:
    """Return ranks and distinct values, by counting if the range is narrow and else by sorting."""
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

    Sorting integers is several times faster than `argsort`. A long array of floats is therefore
    turned into integers in the same order, whose lowest bits are replaced by the row number. After
    the sort, those bits give the order. Floats that differed only in those bits may come out in
    the wrong order; a stable sort, which is quick on nearly sorted data, then corrects them.
    """
    if array.dtype.kind != "f" or len(array) < _ROWS_TO_SORT_AS_INTEGERS:
        order = array.argsort()
        return order, array.take(order)
    keys = array.astype(np.float64).view(np.int64)
    row_bits = (1 << len(array).bit_length()) - 1
    for block in blocks(len(keys)):
        part = keys[block]
        part ^= (part >> 63) & (2**63 - 1)  # The bits of negative floats sort in reverse.
        part &= ~row_bits
        part |= np.arange(block.start, block.stop)
    keys.sort()
    keys &= row_bits
    ordered = array.take(keys)
    if (ordered[:-1] <= ordered[1:]).all():
        return keys, ordered
    corrected = ordered.argsort(kind="stable")
    moved = np.flatnonzero(corrected != np.arange(len(keys)))
    keys[moved], ordered[moved] = keys[corrected[moved]], ordered[corrected[moved]]
    return keys, ordered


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
            return _rank_array(_as_durations(objects))
        elif all_are(pa.MonthDayNano) or types == {pd.DateOffset}:  # A database's intervals.
            intervals = pa.array(objects.tolist(), pa.month_day_nano_interval())
            return _rank_array(as_durations(intervals).to_numpy(zero_copy_only=False))
        elif all_are(numbers.Integral):
            return _rank_array(_as_integers(objects))
        elif all_are(numbers.Real, decimal.Decimal):
            return _rank_numbers(objects)
        elif all_are(datetime.date, np.datetime64):
            return _rank_dates(_as_dates(objects))
        elif all_are(pd.Period):
            return _rank_dates(pd.PeriodIndex(objects).to_timestamp())
        elif all_are(datetime.time):
            clock = [value.replace(tzinfo=None).isoformat() for value in objects]
            return _rank_array(pd.to_timedelta(clock).to_numpy())
    except (OverflowError, TypeError, ValueError):
        pass  # What numpy cannot hold (a 30-digit number, mixed periods) is still a label.
    has_one_plain_type = all_are(str, bool) and len(types) == 1
    keys = objects.tolist() if has_one_plain_type else [_sort_key(value) for value in objects]
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__))
    return Values(order.argsort().astype(np.int32), objects[order], 0, kind)


def _rank_numbers(objects: NDArray[Any]) -> Values:
    """Rank Decimals, or numbers of mixed types: as floats, unless that would lose something."""
    as_floats = _rank_array(objects.astype(np.float64))
    if as_floats.missing:  # A NaN that pandas did not take for missing cannot be sorted.
        return as_floats
    if as_floats.is_whole and np.abs(as_floats.distinct).max() >= exact.LARGEST_EXACT_INTEGER:
        with contextlib.suppress(OverflowError):
            if all(int(value) == value for value in objects):
                return _rank_array(_as_integers(objects))
    if len(as_floats.distinct) == len(objects):
        return as_floats
    decimals = np.array([_as_decimal(value) for value in objects])
    return Values(*_rank_by_sorting(decimals), 0, "number")


def _as_decimal(value: Any) -> decimal.Decimal:
    is_exact = isinstance(value, numbers.Integral | decimal.Decimal)
    return decimal.Decimal(str(value) if is_exact else repr(float(value)))


def _as_integers(objects: NDArray[Any]) -> NDArray[Any]:
    """Return whole numbers as int64 or uint64, or raise an `OverflowError`."""
    integers = [int(value) for value in objects]
    return np.array(integers, np.int64 if max(integers) < 2**63 else np.uint64)


def _as_durations(objects: NDArray[Any]) -> NDArray[Any]:
    try:
        return pd.TimedeltaIndex(objects).to_numpy()
    except (OverflowError, pd.errors.OutOfBoundsTimedelta):  # pandas 2 tries only nanoseconds.
        return objects.astype("m8[us]")


def _as_dates(objects: NDArray[Any]) -> pd.DatetimeIndex:
    """Return dates as one index; in UTC, if they have several time zones."""
    zones = {str(getattr(value, "tzinfo", None)) for value in objects}
    try:
        return pd.DatetimeIndex(pd.to_datetime(objects, utc=len(zones) > 1))
    except pd.errors.OutOfBoundsDatetime:  # pandas 2 tries only nanoseconds, which end in 2262.
        dates = pd.DatetimeIndex(np.array([pd.Timestamp(v).to_numpy() for v in objects], "M8[us]"))
        if zones == {"None"}:
            return dates
        return dates.tz_localize("UTC").tz_convert(objects[0].tzinfo if len(zones) == 1 else "UTC")


def _rank_dates(dates: pd.DatetimeIndex) -> Values:
    if dates.tz is None:
        return _rank_array(dates.to_numpy())
    return _rank_array(dates.tz_convert(None).to_numpy())._replace(zone=str(dates.tz))


def _sort_key(value: object) -> tuple[int, Any, str]:
    """Order values of mixed types: numbers first, the rest by their text."""
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(
        value, np.timedelta64
    ):
        return 0, value, ""
    return 1, str(value), type(value).__name__
