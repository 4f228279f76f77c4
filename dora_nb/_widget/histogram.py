"""A numeric column's histogram, on which its bins are edited."""

import math

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._data import CodedTable, Column
from dora_nb._data.column import Scale
from dora_nb._data.decoding import scale_of
from dora_nb._data.levels import cut_texts
from dora_nb._data.splits import rows_up_to
from dora_nb._scoring.counting import count_codes
from dora_nb._widget.messages import Histogram, Mark
from dora_nb.charts._focus import class_of, focus_name

_MOST_BARS = 60
# This share of the rows at either end joins the outer bars, so outliers do not squeeze the rest.
_TAIL = 0.005
_TIME_UNITS = (86_400, 3600, 60, 1)


def histogram(
    table: CodedTable, column: Column, cuts: tuple[float, ...], place: int, code: int
) -> Histogram | None:
    """Count a column's rows, and those of one class, in each bar. Labels have no histogram."""
    if column.kind in ("category", "boolean") or (scale := scale_of(table, column)) is None:
        return None
    present = scale.ranks < len(scale.points)
    values = scale.points[scale.ranks[present]]
    counts = np.ones(len(values), np.int64) if table.counts is None else table.counts[present]
    finite = scale.points[np.isfinite(scale.points)]
    if not len(finite) or finite.min() == finite.max():
        return None
    stops = _stops(finite, _bulk(scale), column, cuts)
    bar = stops[1:-1].searchsorted(values)  # A value on a stop is below it, as with a cut.
    code = class_of(table, code)
    own = table.target.codes[present] == code
    return {
        "column": place,
        "from_finding": cuts != column.cuts,
        "name": focus_name(table, code),
        "rows": count_codes(bar, len(stops) - 1, counts).tolist(),
        "hits": count_codes(bar[own], len(stops) - 1, counts[own]).tolist(),
        "stops": _marks(stops, stops, scale, column),
        "cuts": _marks(np.array(cuts), stops, scale, column),
    }


def _bulk(scale: Scale) -> list[float]:
    """Return the lowest and the highest finite value, but for the `_TAIL` at either end."""
    is_finite = np.isfinite(scale.points)
    up_to = np.diff(rows_up_to(scale), prepend=0)[is_finite].cumsum()
    places = np.rint(np.array([_TAIL, 1 - _TAIL]) * (up_to[-1] - 1))
    return list(scale.points[is_finite][up_to.searchsorted(places, "right")].tolist())


def _stops(values: Floats, bulk: list[float], column: Column, cuts: tuple[float, ...]) -> Floats:
    """Return the bars' edges: evenly spaced round numbers that span most values and all cuts."""
    ends = [*bulk, *cuts]
    low, high = (min(ends), max(ends)) if min(ends) < max(ends) else (values.min(), values.max())
    least = high / _MOST_BARS - low / _MOST_BARS
    unit = 1
    if column.kind != "number":
        unit = next((each for each in _TIME_UNITS if each <= 2 * least), 1)
    is_whole = column.kind != "number" or bool((values % 1 == 0).all())
    least = max(least / unit, int(is_whole))
    power = math.floor(math.log10(least))
    step = unit * next(each for each in (1, 2, 5, 10) if each * 10.0**power >= least)
    first, last = math.ceil(low / step / 10.0**power), math.floor(high / step / 10.0**power)
    return np.array([float(f"{i * step}e{power}") for i in range(first - 1, last + 2)])


def _marks(points: Floats, stops: Floats, scale: Scale, column: Column) -> list[Mark]:
    texts = cut_texts(points.tolist(), scale.points, column.kind, column.zone)
    places = np.interp(points, stops, np.arange(len(stops))).tolist()
    return [{"at": at, "text": text} for at, text in zip(places, texts, strict=True)]
