"""Readable names for values, bins and joint values."""

import datetime
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats
from dora_nb._data.column import Column, Kind

MISSING = "missing"


def value_levels(distinct: NDArray[Any], zone: str | None, has_missing: bool) -> tuple[str, ...]:
    """Name each value. Text that could pass for another value, or for none, is quoted."""
    if distinct.dtype.kind == "M":
        names = [_date_text(value, zone) for value in pd.DatetimeIndex(distinct)]
    elif distinct.dtype.kind == "m":
        names = [str(pd.Timedelta(value)) for value in distinct]
    elif distinct.dtype.kind == "f":
        names = [str(value).removesuffix(".0") for value in distinct]
    else:
        names = [str(value) for value in distinct.tolist()]
    tail = [MISSING] if has_missing else []
    if distinct.dtype.kind == "O":
        uses = Counter(names + tail)
        names = [
            repr(value) if uses[name] > 1 or not name.strip() else name
            for name, value in zip(names, distinct, strict=True)
        ]
    return _distinguish(names + tail)


def bin_levels(write_cuts: Callable[[], tuple[str, ...]], has_missing: bool) -> tuple[str, ...]:
    """Name each bin that holds a value: "≤ 2.5", "(2.5, 7]", "> 7"."""
    texts = write_cuts()
    names = ["any value"]
    if texts:
        inner = [f"({texts[i]}, {texts[i + 1]}]" for i in range(len(texts) - 1)]
        names = [f"≤ {texts[0]}", *inner, f"> {texts[-1]}"]
    return _distinguish(names + [MISSING] * has_missing)


def cut_texts(
    cuts: Sequence[float], points: Floats, kind: Kind, zone: str | None
) -> tuple[str, ...]:
    """Write cuts briefly, but with enough digits that every value stays on its side."""
    if kind != "number":
        return tuple(_short_time(cut, points, kind, zone) for cut in cuts)
    texts = []
    for cut in cuts:
        side = points.searchsorted(cut, "right")
        roundings = (float(f"{cut:.{digits}g}") for digits in range(6, 18))
        short = next(x for x in roundings if points.searchsorted(x, "right") == side)
        texts.append(repr(short).removesuffix(".0"))
    return tuple(texts)


def cut_value(cut: float, kind: Kind, zone: str | None) -> float | pd.Timestamp | pd.Timedelta:
    """Return a cut in its column's own type."""
    if kind == "number":
        return cut
    micros = round(cut * 1e6)
    if kind == "duration":
        return pd.Timedelta(np.timedelta64(micros, "us"))
    return _localise(pd.Timestamp(np.datetime64(micros, "us")), zone)


def joint_levels(parts: Sequence[Column], rows: NDArray[np.intp]) -> tuple[str, ...]:
    """Name each value of a joint target after one row that has it."""
    columns = [[part.levels[code] for code in part.codes[rows]] for part in parts]
    return _distinguish([" | ".join(names) for names in zip(*columns, strict=True)])


def _short_time(cut: float, points: Floats, kind: Kind, zone: str | None) -> str:
    side = points.searchsorted(cut, "right")
    for unit in (86_400, 60, 1):
        if points.searchsorted(cut // unit * unit, "right") == side:
            cut = cut // unit * unit
            break
    value = cut_value(cut, kind, None)
    return _date_text(value, zone) if isinstance(value, pd.Timestamp) else str(value)


def _localise(utc: pd.Timestamp, zone: str | None) -> pd.Timestamp:
    if zone is None:
        return utc
    try:
        return utc.tz_localize("UTC").tz_convert(zone)
    except (LookupError, ValueError, OSError):  # A zone with no name that this machine knows.
        return utc.tz_localize(datetime.UTC)


def _date_text(utc: pd.Timestamp, zone: str | None) -> str:
    return str(_localise(utc, zone)).removesuffix(" 00:00:00")


def _distinguish(names: list[str]) -> tuple[str, ...]:
    """Number any names that are still alike."""
    if len(set(names)) == len(names):
        return tuple(names)
    return tuple(f"{name} #{number}" for number, name in enumerate(names, 1))
