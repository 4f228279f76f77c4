"""Dates and times of day. A pattern says what is one, and pandas guesses how it is written."""

import re
import threading
import warnings
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import pandas as pd
from pandas.tseries.api import guess_datetime_format

from dora_nb._io.reading import Reading

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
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
_CLOCK = re.compile(r"\d{1,5}:[0-5]\d(?::[0-5]\d)?(?:\.\d+)?")
_OTHER = re.compile(  # 2020q1, 1 Q 2020, 3/2020, 15 Mai 2020, Jan-45
    rf"(?:19|20)\d\d-?[qw]\d\d?|(?:\d\d? (?:q|wk) |(?:0?[1-9]|1[0-2])/)(?:19|20)\d\d"
    rf"|\d\d?\.?[- ][^\W\d]{{3,9}}\.?[- ](?:19|20)\d\d|{_MONTH}[- ](?:\d\d?, )?\d\d",
    re.I,
)
_GUESSING = threading.Lock()  # Threads must not interleave their changes to the warning filters.
_CENTURY = 30  # As in Excel, two digits stand for 1930 to 2029.

#: Values, and how they were written.
Parsed = tuple["pd.Index[Any]", str]


def is_date(cell: str) -> bool:
    """Whether one cell is written like a date that is read here."""
    return bool(_DATE.fullmatch(cell.replace("\u202f", " ")))


def resembles_date(cell: str) -> bool:
    """Whether one cell is a date in some other spelling."""
    return bool(_OTHER.fullmatch(cell) or _guess(cell))


def parse_pattern(cells: list[str], pattern: str, name: str, reading: Reading) -> "pd.Index[Any]":
    """Read dates by one pattern of `strptime`. What does not fit is NaT."""
    try:
        utc = "%z" in pattern.lower()
        dates = pd.to_datetime(cells, format=pattern, errors="coerce", utc=utc)
    except (ValueError, re.error):
        return pd.DatetimeIndex([pd.NaT] * len(cells))
    if "%y" in pattern:
        dates = dates.where(dates.year < 2000 + _CENTURY, dates - pd.DateOffset(years=100))
        _warn_of_centuries(dates.dropna().year.unique(), name, reading)
    return dates


def parse_dates(cells: list[str], name: str, reading: Reading) -> Parsed | None:
    """Return the cells as dates or durations, or None if they are not all written as such."""
    if all(map(_CLOCK.fullmatch, cells)):
        return _durations(cells, name, reading)
    matches = []
    for cell in cells:
        if not (match := _DATE.fullmatch(cell.replace("\u202f", " "))):
            return _by_guess(cells, name, reading)
        matches.append(match)
    dayfirst = _is_day_first([match for match in matches if match["a"]], name, reading)
    if dayfirst is None:
        return None
    # Offsets change with daylight saving, so dates that have any are held in UTC.
    utc = any(match["utc"] or match["hours"] for match in matches)
    days, times = zip(*(_parts(match, dayfirst) for match in matches), strict=True)
    standard = _standard_days(set(days))
    texts = [standard[day] + time for day, time in zip(days, times, strict=True)]
    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=utc)
    if dates.hasnans:
        if 2 * len(dates.dropna()) > len(dates):
            reading.warn(
                f"column {name!r} was read as text, since {cells[dates.isna().argmax()]!r} is not "
                "a valid date. Correct it, or list it under missing."
            )
        return None
    orders = {_order(match, dayfirst): match[0] for match in matches}
    _warn_of_doubts(matches, list(orders.values()), name, reading)
    return dates, ", ".join(["date", " or ".join(orders), *["in UTC"] * utc])


def _guess(cell: str) -> str:
    """Return the pattern that pandas sees in a time of day, or in a date with its whole year."""
    if clock := re.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?)[AP]M", cell, re.I):
        return f"%I:%M{':%S' * bool(clock[1])}{clock[2]}%p"
    if (
        len(cell) > 60
        or cell.isdecimal()
        or not re.search(r"(?<!\d)(19|20)\d\d(\D|\d{4}T|$)", cell)
    ):
        return ""
    with _GUESSING, warnings.catch_warnings(action="ignore"):
        pattern = guess_datetime_format(cell) or ""
    return pattern if "%d" in pattern and "%Y" in pattern else ""


def _by_guess(cells: list[str], name: str, reading: Reading) -> Parsed | None:
    """Take pandas' guess if it fits every cell, and cannot have swapped day and month."""
    pattern = _guess(cells[0])
    if not re.search("%[bB]|%Y.?%m|^%I", pattern):
        return None
    dates: Any = parse_pattern(cells, pattern, name, reading)
    if dates.hasnans:
        return None
    return (
        (dates, f"date, {pattern}") if "%Y" in pattern else (dates - dates.normalize(), "duration")
    )


def _order(match: re.Match[str], dayfirst: bool) -> str:
    if match["iso"] or match["monthly"]:
        return "year first"
    return "day first" if match["day"] or (match["a"] and dayfirst) else "month first"


def _parts(match: re.Match[str], dayfirst: bool) -> tuple[str, str]:
    """Return the day, with the whole year first, and the time as ISO 8601 has it."""
    day = match["iso"] or (match["monthly"] and f"{match['monthly'][:4]}-{match['monthly'][5:]}-1")
    if not day:
        a, b = (match["a"], match["b"]) if dayfirst else (match["b"], match["a"])
        year = match["c"] or match["year"] or match["of"]
        if len(year) == 2:
            year = ("20" if int(year) < _CENTURY else "19") + year
        month = b or match["month"] or match["named"]
        day = f"{year}-{month}-{a or match['day'] or match['nth'] or 1}"
    if not match["time"]:
        return day, ""
    hour, rest = match["time"].split(":", 1)
    if match["half"] and int(hour) <= 12:
        hour = str(int(hour) % 12 + 12 * (match["half"] in "Pp"))
    offset = (
        match["hours"] and f"{match['hours'][0]}{match['hours'][1:]:0>2}:{match['minutes'] or '00'}"
    )
    return day, f" {hour:0>2}:{rest}{offset or ''}"


def _standard_days(days: set[str]) -> dict[str, str]:
    """Have pandas read the months, by number or by name."""
    left, standard = sorted(days), dict.fromkeys(days, "invalid")
    for month in ("%m", "%b", "%B"):
        texts = [re.sub("(?i)sept-", "sep-", re.sub("[/.]", "-", day)) for day in left]
        dates = pd.to_datetime(texts, format=f"%Y-{month}-%d", errors="coerce")
        found = zip(left, dates.to_numpy("M8[D]").astype(str).tolist(), strict=True)
        standard |= {day: text for day, text in found if text != "NaT"}
        if not (left := [day for day in left if standard[day] == "invalid"]):
            break
    return standard


def _is_day_first(matches: list[re.Match[str]], name: str, reading: Reading) -> bool | None:
    if reading.dayfirst is not None or not matches:
        return reading.dayfirst is not False
    day_first = next((match[0] for match in matches if 12 < int(match["a"]) <= 31), None)
    month_first = next((match[0] for match in matches if 12 < int(match["b"]) <= 31), None)
    if day_first and month_first:
        reading.warn(
            f"column {name!r} was read as text: it has the day first in {day_first!r} and the "
            f"month first in {month_first!r}. Write its dates in one way."
        )
        return None
    if day_first or month_first:
        return bool(day_first)
    guess = "/" not in matches[0][0] or reading.separator == ";"
    if unclear := next((m[0] for m in matches if int(m["a"]) != int(m["b"]) <= 12), None):
        reading.warn(
            f"in column {name!r}, day and month are ambiguous: {unclear!r} was read with the "
            f"{'day' if guess else 'month'} first. Set dayfirst to say which is right."
        )
    return guess


def _warn_of_doubts(
    matches: list[re.Match[str]], spellings: list[str], name: str, reading: Reading
) -> None:
    if spellings[1:]:
        reading.warn(
            f"column {name!r} has dates in several formats, such as {spellings[0]!r} and "
            f"{spellings[1]!r}. Each was read by its own."
        )
    zones = {
        m["zone"] or ("UTC" if m["utc"] or m["hours"] else "none") for m in matches if m["time"]
    }
    if len(zones) > 1:
        reading.warn(
            f"column {name!r} has times in several zones ({', '.join(sorted(zones))}). Those "
            "without an offset, such as +01:00, were read as the clock showed them."
        )
    short = {year for match in matches if len(year := match["c"] or match["year"] or "") == 2}
    _warn_of_centuries(map(int, short), name, reading)


def _warn_of_centuries(years: Iterable[int], name: str, reading: Reading) -> None:
    gaps = [b - a for a, b in pairwise(sorted((year - _CENTURY) % 100 for year in years))]
    if gaps and 100 - sum(gaps) <= max(gaps):  # They would lie closer if cut elsewhere.
        reading.warn(
            f"in column {name!r}, years of two digits were read as 19{_CENTURY} to "
            f"20{_CENTURY - 1}, which may put some in the wrong century. Write them in full."
        )


def _durations(cells: list[str], name: str, reading: Reading) -> Parsed:
    """8:30 is in hours, but a stopwatch writes 59:59 and then 1:00:00."""
    short = [cell for cell in cells if cell.count(":") == 1]
    highest = max((int(cell.partition(":")[0]) for cell in short), default=0)
    long = next((cell for cell in cells if cell.count(":") == 2 and cell[1] == ":"), None)
    mixed = 0 < len(short) < len(cells)
    certain = any("." in cell for cell in short) or (mixed and 24 < highest < 60 and bool(long))
    minutes = certain or (bool(short and long) and highest < 60)
    if mixed and not certain and (long or highest > 24):
        reading.warn(
            f"in column {name!r}, {short[0]!r} was read as {'minutes' if minutes else 'hours'} "
            "and their parts. If that is wrong, write hours, minutes and seconds in every cell."
        )
    whole = "0:{}" if minutes else "{}:00"
    values = pd.to_timedelta([whole.format(c) if c.count(":") == 1 else c for c in cells])
    return values, f"duration, {'[h:]mm:ss' if minutes else 'h:mm[:ss]'}"
