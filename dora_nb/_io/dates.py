"""Dates and times of day, in the spellings that spreadsheets and databases export."""

import re
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._io.reading import Reading

_TIME = r"(?:,?[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?(?: ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?))?)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?)({_TIME})", re.I)
# 1.2.10 is a version, so with points a short year needs two-digit days and months.
_YEAR_LAST = re.compile(
    rf"(?!\d\.\d+\.\d\d\b|\d\d\.\d\.\d\d\b)(\d\d?)[-/.](\d\d?)[-/.](\d{{4}}|\d\d)({_TIME})", re.I
)
_NAMED = re.compile(
    rf"(?:\d\d?\.?[- ]{_MONTH}[- ](?:\d\d){{1,2}}|{_MONTH} (?:\d\d?,? )?\d{{4}}){_TIME}", re.I
)
_STANDARD = re.compile(rf"(?:19|20)\d\d-(?:0[1-9]|1[0-2])(?:-\d\d{_TIME})?")
_CLOCK = re.compile(r"\d{1,5}:[0-5]\d(?::[0-5]\d(?:\.\d+)?)?")


def is_date(cell: str) -> bool:
    """Whether one cell is written like a date."""
    return any(pattern.fullmatch(cell) for pattern in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def parse_dates(cells: list[str], name: str, reading: Reading) -> "pd.Index[Any] | None":
    """Return the cells as dates or durations, or None if they are not all written as such."""
    if all(map(_CLOCK.fullmatch, cells)):
        return pd.to_timedelta([cell + ":00" * (cell.count(":") == 1) for cell in cells])
    if all(map(_STANDARD.fullmatch, cells)):
        standard = cells
    elif all(map(is_date, cells)):
        year_last = [match for cell in cells if (match := _YEAR_LAST.fullmatch(cell))]
        dayfirst = _is_day_first(year_last, name, reading) if year_last else True
        if dayfirst is None:
            return None
        standard = [_year_first(cell, dayfirst) for cell in cells]
    else:
        return None
    # Offsets change with daylight saving, so dates that have any are held in UTC.
    utc = bool(re.search(r":[\d:. APM]+[-+ZU]", "\n".join(standard), re.I))
    dates = pd.to_datetime(standard, format="ISO8601", errors="coerce", utc=utc)
    if dates.hasnans:
        dates = pd.to_datetime(standard, format="mixed", errors="coerce", utc=utc, yearfirst=False)
    if dates.hasnans:
        if np.mean(dates.notna()) > 0.5:
            reading.warn(
                f"column {name!r} was read as text, since {cells[dates.isna().argmax()]!r} is not "
                "a valid date. Correct it, or list it under missing."
            )
        return None
    return dates


def _is_day_first(matches: list[re.Match[str]], name: str, reading: Reading) -> bool | None:
    if reading.dayfirst is not None:
        return reading.dayfirst
    day_first = next((match[0] for match in matches if 12 < int(match[1]) <= 31), None)
    month_first = next((match[0] for match in matches if 12 < int(match[2]) <= 31), None)
    if day_first and month_first:
        reading.warn(
            f"column {name!r} was read as text: it has the day first in {day_first!r} and the "
            f"month first in {month_first!r}. Write its dates in one way."
        )
        return None
    if day_first or month_first:
        return bool(day_first)
    guess = "/" not in matches[0][0] or reading.separator == ";"
    if unclear := next((m[0] for m in matches if int(m[1]) != int(m[2]) <= 12), None):
        reading.warn(
            f"in column {name!r}, day and month are ambiguous: {unclear!r} was read with the "
            f"{'day' if guess else 'month'} first. Set dayfirst to say which is right."
        )
    return guess


def _year_first(cell: str, dayfirst: bool) -> str:
    if match := _YEAR_FIRST.fullmatch(cell):
        year, month, day, time = match.groups()
    elif match := _YEAR_LAST.fullmatch(cell):
        day, month, year, time = match.groups()
        if not dayfirst:
            day, month = month, day
        if len(year) == 2:  # As Excel does: 1930 to 2029.
            year = ("20" if int(year) < 30 else "19") + year
    else:
        return cell
    # A parser that meets month 13 would swap it with the day.
    return f"{year}-{month:0>2}-{day:0>2}{time.lstrip(',')}" if int(month) <= 12 else "invalid"
