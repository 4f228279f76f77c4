"""Type a column of many distinct cells from a sample of them, and let Arrow cast the rest.

The rules are those of `type_inference`. If they have any doubt about the sample, if Arrow refuses
a cell, or if a cell may be a code, nothing is returned, and the rules look at every distinct cell.
"""

from collections.abc import Set
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from dora_nb._io.cells import MANY_LABELS, DistinctCells, TextColumn, text_array, with_gaps
from dora_nb._io.numerals import CODE, NO_VALUE, NumberTexts
from dora_nb._io.reading import Reading
from dora_nb._io.type_inference import ColumnTyper, DecimalMarkNeeded, TypedColumn

FEW_SPELLINGS = 200  # The rules look at this many about as quickly as at a sample.
_SAMPLE_SIZE = 30
_LARGE_PRIME = 2_654_435_761
_GAPS = {case(word) for word in NO_VALUE for case in (str.lower, str.upper, str.title)}
_GAPS |= {"NaN", "NaT"}
# In the order of text, 007 and 0x1F lie between these two, but 0 and 0.5 do not.
_ZERO, _ONE = pa.scalar("0/"), pa.scalar("1")
_ISO_FORMATS = {"date, year first": None, "date, year first, in UTC": "UTC"}  # With Arrow's zone.


def type_by_sample(column: TextColumn, reading: Reading) -> TypedColumn | None:
    """Return a column of plain numbers, ISO dates or very many labels; None for any other."""
    spellings = _spellings(column.cells, 4 * FEW_SPELLINGS)
    if len(spellings) <= FEW_SPELLINGS:
        return None
    picked = spellings.to_numpy(zero_copy_only=False)[:: len(spellings) // _SAMPLE_SIZE or 1]
    sample = [cell for cell in map(str.strip, picked) if reading.has_value(cell)]
    if (notation := _notation(sample, column, reading)) is None:
        return None
    format, mark, arrow_type = notation
    if format == "text":
        if reading.missing_numbers or len(_spellings(column.cells, 2 * MANY_LABELS)) <= MANY_LABELS:
            return None  # The rules compare labels with each other, and with numbers by value.
        labels, present = _without(column.cells, reading.missing)
        return TypedColumn(with_gaps(labels.to_pandas().copy(), present), "text")

    cells, present = column.cells, np.ones(len(column.cells), np.bool_)
    seems_clean = sample == list(picked) and not reading.user_missing
    if not seems_clean or (values := _cast(cells, arrow_type, format)) is None:
        cells, present = _without(cells, _GAPS | reading.missing)
        values = _cast(cells, arrow_type, format)
    if values is None or _may_be_codes(cells, values, sample, reading):
        return None
    if not present.all():
        absent = TextColumn(column.name, column.cells.filter(~present), column.lines[~present])
        ColumnTyper(DistinctCells(absent), reading).warn_of_gaps()
    series = pd.Series(values, copy=False)
    if zone := _ISO_FORMATS.get(format):
        series = series.dt.tz_localize(zone)
    return TypedColumn(with_gaps(series, present), format, mark)


def _notation(sample: list[str], column: TextColumn, reading: Reading) -> tuple[Any, ...] | None:
    """Return a sample's format, decimal mark and Arrow type; None if the rules have a doubt."""
    numbers = NumberTexts(sample)
    if not reading.decimal and numbers.decimal_marks() == "." and numbers.format(".") == "number":
        return "number", ".", pa.float64()  # The only doubt left is about codes.
    trial = reading.with_own_warnings()
    cells = DistinctCells(TextColumn(column.name, text_array(sample), column.lines))
    try:
        values, format, mark = ColumnTyper(cells, trial).convert()
    except DecimalMarkNeeded:
        return None
    if trial.warnings:
        return None
    if format in _ISO_FORMATS:
        return format, mark, pa.timestamp(values.dt.unit, _ISO_FORMATS[format])
    if format in ("number", "number, decimal comma"):
        return format, mark, pa.from_numpy_dtype(values.dtype)
    return (format, mark, pa.string()) if format == "text" else None


def _cast(cells: Any, arrow_type: Any, format: str) -> NDArray[Any] | None:
    """Convert cells that are written as the sample is. Return None unless all get a value."""
    if format == "number, decimal comma":
        # A point would separate thousands here, so Arrow must not take it for the decimal mark.
        cells = compute.replace_substring(compute.replace_substring(cells, ".", "_"), ",", ".")
    try:
        values = np.require(cells.cast(arrow_type), requirements=["WRITEABLE"])
    except pa.ArrowInvalid:
        return None
    return None if np.isnan(values).any() else values


def _may_be_codes(cells: Any, values: NDArray[Any], sample: list[str], reading: Reading) -> bool:
    """Whether a cell may be a code or a code for missing, or two spellings have one value.

    All cells are searched for codes. Spellings are compared in some rows, and wherever a value is
    whole or is written once with a needless zero.
    """
    compared = _scattered(len(cells), 2 * MANY_LABELS)
    if values.dtype.kind in "if":
        has_leading_zero = compute.and_(compute.greater(cells, _ZERO), compute.less(cells, _ONE))
        if compute.any(has_leading_zero).as_py():
            return True
        if reading.missing_numbers and np.isin(values, reading.missing_numbers).any():
            return True
    if values.dtype.kind == "f":
        whole = values == np.floor(values)  # Such as 12E3, and integers too long for a float.
        if np.any(compute.match_substring_regex(cells.filter(whole).unique(), CODE)):
            return True
        compared |= whole
        if (padded := np.asarray(compute.ends_with(cells, "0")) & ~whole).any():  # 250.10
            if NumberTexts(sample + cells.filter(padded)[:_SAMPLE_SIZE].to_pylist()).needless_zero:
                return True
            compared |= np.asarray(compute.is_in(values, pa.array(values[padded])))
    # As bits, -0.0 is not 0.0. The rules do not mind those two spellings.
    bits = np.sort(values[compared].view(np.int64))
    distinct = 1 + int(np.count_nonzero(bits[1:] != bits[:-1]))
    return distinct < len(bits) and distinct < len(cells.filter(compared).unique())


def _without(cells: Any, gaps: Set[str]) -> tuple[Any, NDArray[np.bool_]]:
    """Return the trimmed cells that are no gaps, and a mask of where they were."""
    cells = compute.utf8_trim_whitespace(cells)
    present = ~np.asarray(compute.is_in(cells, text_array(list(gaps))))
    return (cells if present.all() else cells.filter(present)), present


def _spellings(cells: Any, rows: int) -> Any:
    """Return the distinct cells of some rows."""
    return cells.filter(_scattered(len(cells), rows)).unique()


def _scattered(size: int, count: int) -> NDArray[np.bool_]:
    """Return a mask that picks ``count`` places, or all if there are no more.

    Even steps could meet the same few values of a column that repeats itself.
    """
    mask = np.full(size, size <= count)
    if size > count:
        mask[np.arange(count, dtype=np.int64) * _LARGE_PRIME % size] = True
    return mask
