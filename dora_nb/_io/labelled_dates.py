"""Dates and durations in SPSS, Stata and SAS: plain numbers, of which a display format tells.

pyreadstat converts only some formats, drops the days of a duration, and fails on a whole file for
one impossible date. So it hands over the numbers, and they are converted here.
"""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._io.reading import Reading

_SECOND = 10**6  # In microseconds, which reach the years 1 to 9999 under every version of pandas.
_DAY = 86_400 * _SECOND
_FIRST_DAY, _END = np.datetime64("0001-01-01", "us"), np.datetime64("10000-01-01", "us")


class TimeScale(NamedTuple):
    """What a column's numbers count, and from which day. Durations have no ``origin``.

    The unit is a number of microseconds, or one of `_PERIODS_PER_YEAR`.
    """

    unit: int | str
    origin: str = ""


_PERIODS_PER_YEAR = {"year": 1, "half": 2, "quarter": 4, "month": 12, "week": 52}
# By program, patterns for whole display formats. The first that matches counts.
_WIDTH = r"\d*\.?\d*"
_SCALES = {
    "SPSS": {
        rf"([AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR){_WIDTH}": TimeScale(_SECOND, "1582-10-14"),
        rf"[DM]?TIME{_WIDTH}": TimeScale(_SECOND),
    },
    "Stata": {
        r"%-?t[cC].*": TimeScale(_SECOND // 1000, "1960"),
        r"%-?t?d.*": TimeScale(_DAY, "1960"),
        r"%-?tw.*": TimeScale("week", "1960"),
        r"%-?tm.*": TimeScale("month", "1960"),
        r"%-?tq.*": TimeScale("quarter", "1960"),
        r"%-?th.*": TimeScale("half", "1960"),
        r"%-?ty.*": TimeScale("year", "0000"),
    },
    "SAS": {
        r"(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM[A-Z]*|[A-Z]{3}DFDT"
        rf"|(E|B|IS)8601(D[NTXZ]|LX)){_WIDTH}": TimeScale(_SECOND, "1960"),
        r"(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIME|NLTIMAP"
        rf"|(E|B|IS)8601(T[MXZ]|LZ)){_WIDTH}": TimeScale(_SECOND),
        r"(DATE|DAY|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYMON|MONYY|MONNAME|MONTH|YEAR"
        r"|QTRR?|JULIAN|JULDAY|PDJUL[GI]|(WEEK|WORD)DAT[EX]|WEEKDAY|DOWNAME|(YY)?WEEK[UVW]|MINGUO"
        r"|NENGO|H(EB)?DATE|NLDATE[A-Z]*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
        rf"|(E|B|IS)8601DA){_WIDTH}": TimeScale(_DAY, "1960"),
    },
}
# These show only a time of day, whether the number is one or a whole timestamp.
_CLOCK_FORMAT = re.compile(rf"%-?t[cC][HhMmSsAaPp:._!]+|(TOD|TIMEAMPM){_WIDTH}")


def time_scale(column: "pd.Series[Any]", format: str, program: str) -> TimeScale | None:
    """Return what a column of numbers counts, or None if its format is not one of time."""
    format = format if program == "Stata" else format.upper()
    scales = _SCALES[program].items()
    scale = next((scale for pattern, scale in scales if re.fullmatch(pattern, format)), None)
    if scale and _CLOCK_FORMAT.fullmatch(format):
        is_timestamp = (column.abs() > 366 * _DAY / int(scale.unit)).any()
        return scale._replace(origin="1960" if is_timestamp else "")
    return scale


def as_times(column: "pd.Series[Any]", scale: TimeScale, reading: Reading) -> "pd.Series[Any]":
    """Return dates or durations. Impossible ones become missing, unless they are the majority."""
    numbers = column.to_numpy(np.float64)
    if isinstance(scale.unit, str):
        times = _period_starts(numbers, scale)
    else:
        times = _durations(numbers, scale.unit)
        if scale.origin:
            times = np.datetime64(scale.origin, "us") + times
    if scale.origin:
        times[(times < _FIRST_DAY) | (times >= _END)] = np.datetime64("NaT", "us")
    kind = "date" if scale.origin else "duration"
    if len(impossible := np.flatnonzero(np.isnat(times) & ~np.isnan(numbers))):
        problem = (
            f"column {column.name!r} has {numbers[impossible[0]]:.15g} in row {impossible[0] + 1}, "
            f"which is no possible {kind}"
        )
        if 2 * len(impossible) > column.count():
            reading.warn(f"{problem}. Nor are most others, so all stay numbers. Check its format.")
            return column
        reading.warn(
            f"{problem}. Such values ({len(impossible):,} in all) were read as missing. To see "
            "them, give it the type 'number' in types."
        )
    reading.formats[column.name] = kind
    return pd.Series(times, name=column.name)


def _durations(numbers: NDArray[np.float64], unit: int) -> NDArray[Any]:
    """Return multiples of a unit, with NaT for those of more than 100,000 years."""
    fits = np.abs(numbers) < 36_500_000 * _DAY / unit
    fraction, whole = np.modf(np.where(fits, numbers, 0))
    # SPSS counts so many seconds that a float's error reaches the microseconds.
    fraction = np.where(np.abs(whole) > 2**33, fraction.round(5), fraction)
    ticks = whole.astype(np.int64) * unit + np.rint(fraction * unit).astype(np.int64)
    return np.where(fits, ticks.view("m8[us]"), np.timedelta64("NaT", "us"))


def _period_starts(numbers: NDArray[np.float64], scale: TimeScale) -> NDArray[Any]:
    """Return the first day of each period. In Stata, every year's week 1 starts on 1 January."""
    per_year = _PERIODS_PER_YEAR[str(scale.unit)]
    fits = np.abs(numbers) < 100_000 * per_year
    years, periods = np.divmod(np.floor(np.where(fits, numbers, 0)).astype(np.int64), per_year)
    steps = (
        (7 * periods).view("m8[D]") if per_year == 52 else (12 // per_year * periods).view("m8[M]")
    )
    starts = np.datetime64(scale.origin, "Y") + years.view("m8[Y]") + steps
    return np.where(fits, starts.astype("M8[us]"), np.datetime64("NaT", "us"))
