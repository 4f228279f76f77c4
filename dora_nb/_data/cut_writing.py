"""Write a cut briefly, yet so that "at most <text>" holds for exactly the values below it."""

import decimal
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats
from dora_nb._data import exact
from dora_nb._data.column import Kind

# A day, a minute, a second and its parts, in nanoseconds.
_TIME_STEPS = (86_400 * 10**9, 60 * 10**9, *exact.NANOSECONDS.values())


def short_texts(
    cuts: Sequence[float], points: Floats, values: NDArray[Any], kind: Kind, zone: str | None
) -> tuple[str, ...]:
    """Return a text for each cut that splits the `values` where the cut splits their `points`."""
    texts = []
    for cut in cuts:
        count = int(points.searchsorted(cut, "right"))
        below = exact.as_number(values[count - 1]) if count else -math.inf
        above = exact.as_number(values[count]) if count < len(values) else math.inf
        if kind == "number":
            texts.append(_short_number(cut, below, above, values.dtype))
        else:
            time = exact.time_at(_round_time(cut, below, above), kind, zone)
            texts.append(full_text(time))
    return tuple(texts)


def full_text(value: exact.Cut) -> str:
    """Write a value with all its digits, but without a ".0" or a time of midnight."""
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value)


def _short_number(
    cut: float, below: exact.Number, above: exact.Number, dtype: np.dtype[Any]
) -> str:
    """Return the first rounding of the cut, or else of the midpoint, that parts the two values."""
    is_narrow = dtype.kind == "f" and dtype.itemsize < 8
    midpoint = float(below) / 2 + float(above) / 2
    for number in itertools.chain(_roundings(cut, dtype), _roundings(midpoint, dtype)):
        # numpy compares a float32 column in float32, and Arrow in float64. Both must agree.
        readings: list[exact.Number] = [number]
        if is_narrow:
            readings.append(exact.rounded_to(dtype, number))
        elif dtype.kind == "O":  # A Decimal meets the cut as it is written.
            readings.append(decimal.Decimal(repr(number)))
        if all(below <= reading < above for reading in readings):
            return full_text(number)
    if is_narrow and below == -math.inf:
        return full_text(float(np.nextafter(dtype.type(above), dtype.type(-math.inf))))
    return full_text(below)


def _roundings(number: float, dtype: np.dtype[Any]) -> Iterator[int | float]:
    """Yield a finite number with six significant digits, then seven, and so on."""
    if not math.isfinite(number):
        return
    for digits in range(6, 18):
        text = f"{number:.{digits}g}"
        if dtype.kind in "iu" and abs(float(text)) >= exact.LARGEST_EXACT_INTEGER:
            # Compared with a float, the column's integers would themselves be rounded.
            yield int(decimal.Decimal(text))
        else:
            yield float(text)


def _round_time(seconds: float, below: exact.Number, above: exact.Number) -> int:
    """Round a cut down as far as the value below allows. All but `seconds` are nanoseconds."""
    cut = int(max(below, min(round(Fraction(seconds) * 10**9), above - 1)))
    return next(cut - cut % step for step in _TIME_STEPS if cut - cut % step >= below)
