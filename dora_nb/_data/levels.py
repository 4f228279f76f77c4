"""Readable names for the levels of a column: its values, its bins, or its joint values."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats
from dora_nb._base.wording import encodable
from dora_nb._data import exact
from dora_nb._data.column import Column, Kind
from dora_nb._data.cut_writing import full_text, short_texts

MISSING = "missing"


def value_levels(distinct: NDArray[Any], zone: str | None, has_missing: bool) -> tuple[str, ...]:
    """Name each value. Text that could pass for another value, or for none, is quoted."""
    if distinct.dtype.kind == "M":
        names = [full_text(exact.in_zone(value, zone)) for value in pd.DatetimeIndex(distinct)]
    elif distinct.dtype.kind == "m":
        names = [str(pd.Timedelta(value)) for value in distinct]
    elif distinct.dtype.kind == "f":
        names = [str(value).removesuffix(".0") for value in distinct]
    else:
        names = [encodable(str(value)) for value in distinct.tolist()]
    last = [MISSING] if has_missing else []
    if distinct.dtype.kind == "O":
        uses = Counter(names + last)
        names = [
            encodable(repr(value)) if uses[name] > 1 or not name.strip() else name
            for name, value in zip(names, distinct, strict=True)
        ]
    return made_distinct(names + last)


def plain_values(distinct: NDArray[Any], zone: str | None) -> list[Any]:
    """Return distinct values in Python's and pandas' own types. A float32 of 0.1 gives 0.1."""
    if distinct.dtype.kind == "M":
        return [exact.in_zone(value, zone) for value in pd.DatetimeIndex(distinct)]
    if distinct.dtype.kind == "m":
        return [pd.Timedelta(value) for value in distinct]
    if distinct.dtype.kind == "f" and distinct.dtype != np.float64:
        return [float(str(value)) for value in distinct]
    return list(distinct.tolist())


def plain_text(value: object) -> str:
    """Write 1, 1.0 and "1" alike: a gap turns whole numbers into floats, and a file into text."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def bin_levels(write_cuts: Callable[[], tuple[str, ...]], has_missing: bool) -> tuple[str, ...]:
    """Name each bin that holds a value: "≤ 2.5", "(2.5, 7]", "> 7"."""
    texts = write_cuts()
    names = ["any value"]
    if texts:
        inner = [f"({texts[i]}, {texts[i + 1]}]" for i in range(len(texts) - 1)]
        names = [f"≤ {texts[0]}", *inner, f"> {texts[-1]}"]
    if has_missing:
        names.append(MISSING)
    return made_distinct(names)


def cut_texts(
    cuts: Sequence[float], points: Floats, kind: Kind, zone: str | None
) -> tuple[str, ...]:
    """Write any places on a column's scale, such as the marks of a histogram.

    For the column's own cuts use `Column.cut_texts`, which is exact where the points are rounded.
    """
    return short_texts(cuts, points, exact.values_of(points, kind), kind, zone)


def joint_levels(parts: Sequence[Column], rows: NDArray[np.intp]) -> tuple[str, ...]:
    """Name each value of a joint target after one row that has it."""
    columns = [[part.levels[code] for code in part.codes[rows]] for part in parts]
    return made_distinct([" | ".join(names) for names in zip(*columns, strict=True)])


def lone_gap_levels(column: Column, used: NDArray[Any], n_gaps: int) -> tuple[str, ...]:
    """Name some of a column's levels, and then gaps that each have a code of their own."""
    gaps = [f"{MISSING} ({number})" for number in range(1, n_gaps + 1)]
    return made_distinct([column.levels[code] for code in used.tolist()] + gaps)


def made_distinct(names: list[str]) -> tuple[str, ...]:
    """Number all the names if any two are alike."""
    if len(set(names)) == len(names):
        return tuple(names)
    return tuple(f"{name} #{number}" for number, name in enumerate(names, 1))
