"""Dates in text. The usual spellings are matched here, and pandas guesses at the others."""

import datetime
import re
import threading
import warnings
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from dora_nb._io.date_order import CENTURY_CUT, Order, choose_order, fields, full_year
from dora_nb._io.durations import parse_durations
from dora_nb._io.reading import Reading

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {"sept": "9"} | {
    name[:length]: str(n) for n, name in enumerate(_MONTHS.split(), 1) for length in (3, 9)
}
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# A weekday; then 2024-01-31, 31/01/24, 31 Jan 2024, Jan 31, 2024 or 2024m1; then a time and a zone.
# 1.2.10 is a version, so with points a short year needs two-digit days and months.
_DATE = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?
    (?: (?P<iso>\d{{4}}[-/.](?:\d\d?|{_MONTH})[-/.]\d\d?)
      | (?!\d\.\d+\.\d\d\b|\d\d\.\d\.\d\d\b) (?P<a>\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<c>\d{{4}}|\d\d)
      | (?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/\ ]?(?P<month>{_MONTH})\.?[-/\ ]?(?P<year>\d{{4}}|\d\d)
      | (?P<named>{_MONTH})\.?\ (?:(?P<nth>\d\d?)(?:st|nd|rd|th)?,?\ )?(?P<of>\d{{4}})
      | (?P<monthly>(?:19|20)\d\d(?:-(?:0[1-9]|1[0-2])|m(?:0?[1-9]|1[0-2])))$
    )
    (?: (?:,?\ +|[T:]|\ at\ ) (?P<time>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) (?:\s?(?P<half>[AP])\.?M\.?)?
        \ ?(?P<utc>Z|UTC|GMT)? (?:(?P<hours>[-+]\d\d?):?(?P<minutes>\d\d)?)?
        (?P<zone>[A-Z]{{2,4}}T)?
    )?""",
    re.I | re.X | re.ASCII,
)
_UNREAD_DATE = re.compile(  # 2020q1, 1 Q 2020, 3/2020, 15 Mai 2020, Jan-45, 23-1-5
    rf"(?:19|20)\d\d-?[qw]\d\d?|(?:\d\d? (?:q|wk) |(?:0?[1-9]|1[0-2])/)(?:19|20)\d\d"
    rf"|\d\d?\.?[- ][^\W\d]{{3,9}}\.?[- ](?:19|20)\d\d|{_MONTH}[- ](?:\d\d?, )?\d\d"
    r"|\d\d[-/]\d\d?[-/]\d\d?",
    re.I,
)
_WARNING_FILTERS = threading.Lock()  # Threads must not interleave their changes to the filters.

#: Values, and how they were written.
Parsed = tuple["pd.Index[Any]", str]


def is_date(cell: str) -> bool:
    """Whether one cell is written like a date that is read here."""
    return bool(_DATE.fullmatch(cell.replace("\u202f", " ")))


def resembles_date(cell: str) -> bool:
    """Whether one cell is a date in some other spelling."""
    return bool(_UNREAD_DATE.fullmatch(cell) or _guess_pattern(cell))


def parse_pattern(cells: list[str], pattern: str, name: str, reading: Reading) -> "pd.Index[Any]":
    """Read dates by a pattern of `strptime`, "ISO8601" or "mixed". What does not fit is NaT."""
    try:
        utc = pattern == "mixed" or "%z" in pattern.lower()
        dates = _to_datetime(cells, pattern, utc, pattern == "mixed" and bool(reading.dayfirst))
    except (ValueError, re.error):
        return pd.DatetimeIndex([pd.NaT] * len(cells))
    if "%y" in pattern:
        dates = dates.where(dates.year < 2000 + CENTURY_CUT, dates - pd.DateOffset(years=100))
        _warn_of_centuries(dates.dropna().year.unique(), name, reading)
    return pd.DatetimeIndex(dates.tz_localize(None) if pattern == "mixed" else dates)


def parse_dates(cells: list[str], name: str, reading: Reading) -> Parsed | None:
    """Return the cells as dates or durations, or None if they are not all written as such."""
    if durations := parse_durations(cells, name, reading):
        return durations
    matches = []
    for cell in cells:
        if not (match := _DATE.fullmatch(cell.replace("\u202f", " "))):
            return _parse_by_guess(cells, name, reading)
        matches.append(match)
    if not (order := choose_order([match for match in matches if match["a"]], name, reading)):
        return None
    # Offsets change with daylight saving, so dates that have any are held in UTC.
    utc = any(match["utc"] or match["hours"] for match in matches)
    orders, years, months, days = zip(*(_day_fields(m, order) for m in matches), strict=True)
    dates = _to_datetime(list(map(_iso, years, months, days, matches)), "ISO8601", utc)
    if dates.hasnans:
        if 2 * len(dates.dropna()) > len(dates):
            reading.warn(
                f"column {name!r} was read as text, since {cells[dates.isna().argmax()]!r} is not "
                "a valid date. Correct it, or list it under missing."
            )
        return None
    examples = dict(zip(orders, cells, strict=True))
    _warn_of_mixtures(matches, list(examples.values()), name, reading)
    _warn_of_centuries({int(year) for year in years if len(year) == 2}, name, reading)
    format = f"date, {' or '.join(examples)}"
    return dates, f"{format}, in UTC" if utc else format


def _to_datetime(cells: list[str], pattern: str, utc: bool, dayfirst: bool = False) -> Any:
    """Call `pandas.to_datetime`, but keep dates outside 1677 to 2262, which pandas 2 does not."""
    dates = pd.to_datetime(cells, format=pattern, errors="coerce", utc=utc, dayfirst=dayfirst)
    if dates.unit != "ns" or not dates.hasnans:
        return dates
    moments = dates.tz_localize(None).to_numpy().astype("M8[us]")
    for index in np.flatnonzero(dates.isna()):
        cell = cells[index]
        try:
            moment = pd.Timestamp(
                datetime.datetime.strptime(cell, pattern) if "%" in pattern else cell
            )
        except (ValueError, OverflowError):
            break  # One cell that is no date decides the matter.
        if not 1677 < moment.year < 2262:
            moments[index] = moment.to_datetime64()
    return pd.DatetimeIndex(moments).tz_localize("UTC" if utc else dates.tz)


def _guess_pattern(cell: str) -> str:
    """Return the pattern that pandas sees in a time of day, or in a date with its whole year."""
    if clock := re.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?)[AP]M", cell, re.I | re.ASCII):
        return f"%I:%M{':%S' if clock[1] else ''}{clock[2]}%p"
    has_year = re.search(r"(?<!\d)(19|20)\d\d(\D|\d{4}T|$)", cell[:61], re.ASCII)
    if len(cell) > 60 or cell.isdecimal() or not has_year:
        return ""
    with _WARNING_FILTERS, warnings.catch_warnings(action="ignore"):
        pattern = guess_datetime_format(cell) or ""
    return pattern if "%d" in pattern and "%Y" in pattern else ""


def _parse_by_guess(cells: list[str], name: str, reading: Reading) -> Parsed | None:
    """Take pandas' guess if it fits every cell, and cannot have swapped day and month."""
    pattern = _guess_pattern(cells[0])
    if not re.search("%[bB]|%Y.?%m|^%I", pattern):
        return None
    dates: Any = parse_pattern(cells, pattern, name, reading)
    if dates.hasnans:
        return None
    if "%Y" in pattern:
        return dates, f"date, {pattern}"
    return dates - dates.normalize(), "duration"


def _day_fields(match: re.Match[str], numeric_order: Order) -> tuple[str, ...]:
    """Return the order of a date's fields, and its year, month and day as they are written."""
    if match["a"]:
        return numeric_order, *fields(match, numeric_order)
    if match["iso"]:
        return "year first", *re.split("[-/.]", match["iso"])
    if match["monthly"]:
        return "year first", match["monthly"][:4], match["monthly"][5:], "1"
    if match["day"]:
        return "day first", match["year"], match["month"], match["day"]
    return "month first", match["of"], match["named"], match["nth"] or "1"


def _iso(year: str, month: str, day: str, match: re.Match[str]) -> str:
    """Write a day, which may not exist, and any time and offset as ISO 8601 has them."""
    month = month if month.isdecimal() else _MONTH_NUMBERS.get(month.lower(), "0")
    date = f"{full_year(year):04}-{month:0>2}-{day:0>2}"
    if not match["time"]:
        return date
    hour, rest = match["time"].split(":", 1)
    if match["half"] and int(hour) <= 12:
        hour = str(int(hour) % 12 + (12 if match["half"] in "Pp" else 0))
    if offset := match["hours"]:
        rest += f"{offset[0]}{offset[1:]:0>2}:{match['minutes'] or '00'}"
    return f"{date} {hour:0>2}:{rest}"


def _warn_of_mixtures(
    matches: list[re.Match[str]], examples: list[str], name: str, reading: Reading
) -> None:
    """Warn of several orders of the fields, each shown by an example, and of several zones."""
    if len(examples) > 1:
        reading.warn(
            f"column {name!r} has dates in several formats, such as {examples[0]!r} and "
            f"{examples[1]!r}. Each was read by its own."
        )
    zones = {
        m["zone"] or ("UTC" if m["utc"] or m["hours"] else "none") for m in matches if m["time"]
    }
    if len(zones) > 1:
        reading.warn(
            f"column {name!r} has times in several zones ({', '.join(sorted(zones))}). Those "
            "without an offset, such as +01:00, were read as the clock showed them."
        )


def _warn_of_centuries(years: Iterable[int], name: str, reading: Reading) -> None:
    """Warn if years of two digits would lie closer together with the century cut elsewhere."""
    gaps = [b - a for a, b in pairwise(sorted((year - CENTURY_CUT) % 100 for year in years))]
    if gaps and 100 - sum(gaps) <= max(gaps):
        reading.warn(
            f"in column {name!r}, years of two digits were read as 19{CENTURY_CUT} to "
            f"20{CENTURY_CUT - 1}, which may put some in the wrong century. Write them in full."
        )
