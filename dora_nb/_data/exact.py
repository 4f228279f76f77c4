"""Numbers, dates and durations, compared and converted without rounding.

A float64 cannot tell apart integers above 2⁵³, nor dates a nanosecond apart. So a binned column
has its distinct values in two forms:

- The *values* are in the column's own dtype. They decide on which side of a cut a row lies.
- The *points* are float64, in seconds for dates and durations. They serve for arithmetic, such as
  finding a midpoint or a round number. There is one for each value, and no two are equal.
"""

import bisect
import datetime
import decimal
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats
from dora_nb._data.column import Kind

#: Every whole number up to this size has a float64 of its own.
LARGEST_EXACT_INTEGER = 2**53
#: The nanoseconds in each unit that pandas has, the coarsest first.
NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}

_DAY = 86_400 * NANOSECONDS["s"]
_UTC_OFFSET = re.compile(r"(?<=:\d\d)(\.\d+)?([+-]\d\d:\d\d(:\d\d)?)$")

Number = int | float | decimal.Decimal
Cut = Number | pd.Timestamp | pd.Timedelta


def nearest_floats(values: NDArray[Any]) -> Floats:
    """Return the float nearest to each value; in seconds, for dates and durations."""
    if values.dtype.kind == "M":
        values = values - np.datetime64(0, "s")
    if values.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "s"))
    return np.asarray(values, dtype=np.float64)


def points_of(values: NDArray[Any]) -> Floats:
    """Return the points of sorted, distinct values."""
    floats = nearest_floats(values)
    return floats if values.dtype == np.float64 else without_ties(floats)


def without_ties(floats: Floats) -> Floats:
    """Raise each of some sorted floats just enough to make it greater than the one before."""
    if (floats[1:] > floats[:-1]).all():
        return floats
    # Number the floats so that neighbours differ by 1. The bits of a positive float do that.
    numbers = np.abs(floats).view(np.int64) * np.where(floats < 0, -1, 1)
    positions = np.arange(len(floats))
    numbers = np.maximum.accumulate(numbers - positions) + positions
    return np.asarray(np.copysign(np.abs(numbers).view(np.float64), numbers))


def points_suffice(values: NDArray[Any]) -> bool:
    """Tell whether a float cut splits the values as it splits their points, however compared.

    That is false for float32 too, because numpy rounds the cut to a float32 before it compares.
    """
    if values.dtype.kind in "iu":
        return max(-int(values[0]), int(values[-1])) < LARGEST_EXACT_INTEGER
    if values.dtype.kind in "mM":
        return bool((values == values.astype(f"{values.dtype.kind}8[s]")).all())
    return bool(values.dtype == np.float64)


def values_of(points: Floats, kind: Kind) -> NDArray[Any]:
    """Return the values that points stand for. They are exact where the points suffice."""
    if kind == "number":
        return points
    letter = "M" if kind == "date" else "m"
    if (points == np.rint(points)).all():
        return points.astype(np.int64).astype(f"{letter}8[s]")
    return np.rint(points * 1e6).astype(np.int64).astype(f"{letter}8[us]")


def as_number(value: Any) -> Number:
    """Return a value or a cut as one of Python's numbers, which compare exactly with each other.

    A date or a duration gives its nanoseconds.
    """
    if isinstance(value, pd.Timestamp | pd.Timedelta):
        value = value.to_numpy()
    if isinstance(value, np.datetime64 | np.timedelta64):
        unit, _ = np.datetime_data(value.dtype)
        return int(value.astype(np.int64)) * NANOSECONDS[unit]
    if isinstance(value, np.floating) and value.itemsize > 8:
        return decimal.Decimal(str(value))
    number: Number = value.item() if isinstance(value, np.generic) else value
    return number


def count_at_most(values: NDArray[Any], cut: Cut) -> int:
    """Count the sorted values for which ``value <= cut`` holds.

    As in pandas, a float32 that was written as 0.1 is not above a cut at 0.1.
    """
    limit = as_number(cut)
    if values.dtype.kind == "f" and values.itemsize < 8:
        limit = rounded_to(values.dtype, limit)
    elif values.dtype.kind == "O" and isinstance(limit, float):
        limit = decimal.Decimal(repr(limit))
    return bisect.bisect_right(values, limit, key=as_number)


def rounded_to(dtype: np.dtype[Any], number: Number) -> float:
    """Return the nearest number that a float dtype holds or, beyond its range, the number."""
    if abs(float(number)) > float(np.finfo(dtype).max):
        return float(number)
    return float(dtype.type(float(number)))


def time_at(nanoseconds: int, kind: Kind, zone: str | None) -> pd.Timestamp | pd.Timedelta:
    """Return the duration of this length, or the date this long after the start of 1970, UTC."""
    # The coarsest unit that holds it has the widest range.
    unit: Any = next(unit for unit, size in NANOSECONDS.items() if nanoseconds % size == 0)
    count = nanoseconds // NANOSECONDS[unit]
    if kind == "duration":
        return pd.Timedelta(np.timedelta64(count, unit))
    return in_zone(pd.Timestamp(np.datetime64(count, unit)), zone)


def in_zone(utc: pd.Timestamp, zone: str | None) -> pd.Timestamp:
    """Return a date in its column's time zone, if the column has one."""
    if zone is None:
        return utc
    try:
        return utc.tz_localize("UTC").tz_convert(zone)
    except (LookupError, ValueError, OSError):  # A zone with no name that this machine knows.
        return utc.tz_localize(datetime.UTC)


def parse_value(text: str, kind: Kind, zone: str | None) -> Cut:
    """Read a value or a cut as this package writes it. Other text raises a `ValueError`.

    pandas' own parsers are not used for whole dates and durations, as their range is narrower than
    that of a column.
    """
    if kind == "number":
        return _parse_number(text)
    if kind == "duration":
        days, _, clock = text.partition(" days ")
        return time_at(int(days) * _DAY + pd.Timedelta(clock).value, kind, None)
    offset = 0
    if found := _UTC_OFFSET.search(text):
        hours, minutes, *seconds = (int(found[2][0] + part) for part in found[2][1:].split(":"))
        offset = (3600 * hours + 60 * minutes + sum(seconds)) * NANOSECONDS["s"]
        text = text[: found.start(2)]
    whole, _, fraction = text.partition(".")
    local = int(as_number(np.datetime64(whole, "s"))) + int(fraction.ljust(9, "0"))
    return time_at(local - offset, kind, zone)


def _parse_number(text: str) -> Number:
    if text.removeprefix("-").isdigit():
        return int(text)
    number, written = float(text), decimal.Decimal(text)
    return number if decimal.Decimal(repr(number)) == written else written


def as_float(value: Cut) -> float:
    """Return a value as a float, in seconds if it is a date or a duration."""
    if isinstance(value, pd.Timestamp | pd.Timedelta):
        return int(as_number(value)) / NANOSECONDS["s"]
    return float(value)
