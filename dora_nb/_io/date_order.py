"""Which field of a date such as 01/02/03 is the day, which the month, and which the year."""

import datetime
import re
from collections.abc import Sequence
from typing import Literal

from dora_nb._io.reading import Reading

Order = Literal["day first", "month first", "year first"]
#: Dates of three numbers, in the groups "a", "b" and "c", of which "a" has at most two digits.
Matches = Sequence[re.Match[str]]

CENTURY_CUT = 30  # As in Excel, two digits stand for 1930 to 2029.
_YEAR_MONTH_DAY = {"day first": "cba", "month first": "cab", "year first": "abc"}


def full_year(digits: str) -> int:
    """Return the year that two or four digits stand for."""
    if len(digits) > 2:
        return int(digits)
    return int(digits) + (2000 if int(digits) < CENTURY_CUT else 1900)


def fields(match: re.Match[str], order: Order) -> tuple[str, ...]:
    """Return a date's year, month and day, as they are written."""
    return tuple(match[group] for group in _YEAR_MONTH_DAY[order])


def choose_order(matches: Matches, name: str, reading: Reading) -> Order | None:
    """Return the order of a column's fields, warning if it is a guess; None if they disagree."""
    if not matches:
        return "day first"
    year_first = None  # The dates under yy-mm-dd, if they can be that.
    if all(len(match["a"] + match["b"] + match["c"]) == 6 for match in matches):
        year_first = _days(matches, "year first")
    no_days = sum(not 1 <= int(match["a"]) <= 31 for match in matches)
    if year_first and no_days:
        if no_days == 1 or 4 * no_days < len(matches):  # So few may be slips of the pen.
            _warn_of_year(matches[0][0], "year first", name, reading)
        return "year first"
    if reading.dayfirst is not None:
        return "day first" if reading.dayfirst else "month first"
    day_first = next((match[0] for match in matches if 12 < int(match["a"]) <= 31), None)
    month_first = next((match[0] for match in matches if 12 < int(match["b"]) <= 31), None)
    if day_first and month_first:
        reading.warn(
            f"column {name!r} was read as text: it has the day first in {day_first!r} and the "
            f"month first in {month_first!r}. Write its dates in one way."
        )
        return None
    order: Order = "day first" if day_first else "month first"
    if not (day_first or month_first):
        # Slashes are American, unless the file has the semicolons of continental Europe.
        is_american = "/" in matches[0][0] and reading.separator != ";"
        order = _monthly_order(matches) or ("month first" if is_american else "day first")
    year_last = _days(matches, order) if year_first else None
    if year_first and year_last and year_first != year_last:
        # Only with hyphens is yy-mm-dd about as common as a year at the end.
        has_hyphens = re.match(r"\D*\d+-", matches[0][0]) is not None
        fits_better = _fits_better(year_first, year_last)
        if fits_better or (has_hyphens and not _fits_better(year_last, year_first)):
            order = "year first" if fits_better and has_hyphens else order
            _warn_of_year(matches[0][0], order, name, reading)
    unclear = next((m[0] for m in matches if int(m["a"]) != int(m["b"]) <= 12), None)
    if unclear and order != "year first" and not (day_first or month_first):
        reading.warn(
            f"in column {name!r}, day and month are ambiguous: {unclear!r} was read with the "
            f"{order}. Set dayfirst to say which is right."
        )
    return order


def _warn_of_year(example: str, order: Order, name: str, reading: Reading) -> None:
    reading.warn(
        f"in column {name!r}, the year may be first or last: {example!r} was read with the "
        f"{order}. Give a pattern in types, such as '%y-%m-%d', to say which."
    )


def _monthly_order(matches: Matches) -> Order | None:
    """Return the order under which the dates fall on one day of several months, if that is likely.

    01/01 to 01/12 of several years are the firsts of the months, not twelve days of each January.
    """
    if len({match["time"] for match in matches}) > 1:
        return None
    several_years = len({match["c"] for match in matches}) > 1
    orders: tuple[Order, ...] = ("day first", "month first")
    for order in orders:
        _, months, days = (
            set(map(int, field)) for field in zip(*(fields(m, order) for m in matches), strict=True)
        )
        if len(days) > 1 or len(months) < 2:
            continue
        if several_years and (days == {1} or len(months) > 2):
            return order
        if days == {1} and months in (set(range(1, 13)), {1, 4, 7, 10}):
            return order
    return None


def _days(matches: Matches, order: Order) -> set[datetime.date] | None:
    """Return the dates under an order, or None if one of them does not exist."""
    try:
        return {
            datetime.date(full_year(year), int(month), int(day))
            for year, month, day in {fields(match, order) for match in matches}
        }
    except ValueError:
        return None


def _fits_better(days: set[datetime.date], others: set[datetime.date]) -> bool:
    """Whether one reading alone gives firsts or ends of months, or else far closer dates."""
    for shift in (datetime.timedelta(0), datetime.timedelta(days=1)):
        fits, others_fit = (all((day + shift).day == 1 for day in own) for own in (days, others))
        if len(days) > 2 and fits != others_fit:
            return fits
    return 2 * (max(days) - min(days)) < max(others) - min(others)
