"""Derived inputs as SQL: the parts of a date, and the category of a one-hot set."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dora_nb._data import exact
from dora_nb._data.derived import NONE_SET, PART_VALUES
from dora_nb._export.formula_inputs import Input
from dora_nb._export.sql_dialects import Dialect, case

# A query knows when a zone's clocks change between these years.
_YEARS = "1970", "2060"


def derived_sql(
    known: Input, sources: Sequence[Input], typed: Sequence[str], dialect: Dialect
) -> str:
    """Return a derived input's label, given its sources and their typed values."""
    if known.part:
        description = sources[0].description
        seconds = dialect.as_float(f"({typed[0]})", description)
        if description.zone is not None:
            seconds = f"{seconds} + {_clock_offset(seconds, description.zone, dialect)}"
        # DuckDB would copy the long expression into each branch of a CASE.
        place = f"CAST({dialect.date_part(known.part, seconds)} AS INTEGER)"
        width = max(map(len, PART_VALUES[known.part]))
        names = "".join(name.ljust(width) for name in PART_VALUES[known.part])
        return f"rtrim(substr('{names}', {width} * {place} + 1, {width}))"
    values = [dialect.text(each) for each in (*known.description.values, NONE_SET)]
    tests = [
        f"{operand} = {'TRUE' if source.has_labels else 1}"
        for source, operand in zip(sources, typed, strict=True)
    ]
    return case(list(zip(tests, values, strict=False)), values[len(tests)])


def _clock_offset(seconds: str, zone: str, dialect: Dialect) -> str:
    """Return by how many seconds a zone's clocks are ahead. Databases name zones differently."""
    clock = exact.in_zone(pd.Timestamp(0), zone).tz

    def offsets(times: pd.DatetimeIndex) -> np.ndarray:
        return np.asarray(
            (times.tz_localize("UTC").tz_convert(clock).tz_localize(None) - times).total_seconds()
        )

    days = pd.date_range(*_YEARS, freq="D")
    by_day = offsets(days)
    changing = np.flatnonzero(np.diff(by_day))
    if not len(changing):
        return f"{by_day[0]:.0f}"
    knots = []
    for day in changing.tolist():
        minutes = pd.date_range(days[day], days[day + 1], freq="min")
        knots.append(minutes[int(np.argmax(offsets(minutes) != by_day[day]))].timestamp())
    return dialect.stairs(seconds, knots, [by_day[0], *by_day[changing + 1]])
