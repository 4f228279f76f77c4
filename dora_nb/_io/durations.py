"""Durations and times of day, such as 8:30, 1:02:03.5 and -36:00."""

import re
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._io.reading import Reading

_CLOCK = re.compile(r"-?\d{1,9}:[0-5]\d(?::[0-5]\d)?(?:\.\d+)?", re.ASCII)


def parse_durations(cells: list[str], name: str, reading: Reading) -> tuple[Any, str] | None:
    """Return the cells as durations with their format, or None if some cell is none."""
    if not all(map(_CLOCK.fullmatch, cells)):
        return None
    in_minutes = _starts_with_minutes([cell.lstrip("-") for cell in cells], name, reading)
    # Microseconds reach 290,000 years; nanoseconds reach 290, and are used only where needed.
    unit, digits = ("ns", 9) if any(re.search(r"\.\d{7}", cell) for cell in cells) else ("us", 6)
    ticks = []
    for cell in cells:
        whole, _, fraction = cell.lstrip("-").partition(".")
        fields = list(map(int, whole.split(":")))
        if len(fields) == 2:
            fields = [0, *fields] if in_minutes else [*fields, 0]
        seconds = 3600 * fields[0] + 60 * fields[1] + fields[2]
        size = seconds * 10**digits + int(fraction[:digits].ljust(digits, "0"))
        ticks.append(-size if cell.startswith("-") else size)
    if max(map(abs, ticks), default=0) >= 2**63:
        return None
    format = "duration, [h:]mm:ss" if in_minutes else "duration, h:mm[:ss]"
    return pd.TimedeltaIndex(np.array(ticks, f"m8[{unit}]")), format


def _starts_with_minutes(cells: list[str], name: str, reading: Reading) -> bool:
    """Whether cells of two fields are mm:ss. 8:30 is h:mm, but a stopwatch has 59:59, 1:00:00."""
    short = [cell for cell in cells if cell.count(":") == 1]
    highest = max((int(cell.partition(":")[0]) for cell in short), default=0)
    has_few_hours = any(cell.count(":") == 2 and cell[1] == ":" for cell in cells)
    is_mixed = 0 < len(short) < len(cells)
    if any("." in cell for cell in short) or (is_mixed and has_few_hours and 24 < highest < 60):
        return True
    in_minutes = is_mixed and has_few_hours and highest < 60
    if is_mixed and (has_few_hours or highest > 24):
        reading.warn(
            f"in column {name!r}, {short[0]!r} was read as {'minutes' if in_minutes else 'hours'} "
            "and their parts. If that is wrong, write hours, minutes and seconds in every cell."
        )
    return in_minutes
