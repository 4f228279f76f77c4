"""Type a column of many distinct cells from a sample of them, and let Arrow cast the rest.

The rules are those of `type_inference`. If they have any doubt about the sample, or Arrow refuses
a cell, nothing is returned, and the caller has the rules look at every distinct cell.
"""

import copy
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from dora_nb._io.cells import MANY_LABELS, DistinctCells, TextColumn, text_array, with_gaps
from dora_nb._io.numerals import NO_VALUE, plain_values
from dora_nb._io.reading import Reading
from dora_nb._io.type_inference import ColumnTyper, DecimalMarkNeeded, TypedColumn

FEW_SPELLINGS = 500  # The rules look at so many about as quickly as at a sample.
_SAMPLE_SIZE = 50
_GAP_SPELLINGS = {case(word) for word in NO_VALUE for case in (str.lower, str.upper, str.title)}
_GAP_SPELLINGS |= {"NaN", "NaT"}
_ISO_FORMATS = {"date, year first": None, "date, year first, in UTC": "UTC"}  # With Arrow's zone.


def type_by_sample(column: TextColumn, reading: Reading) -> TypedColumn | None:
    """Return a column of plain numbers, ISO dates or very many labels; None for any other."""
    cells = column.cells
    spellings = _evenly_spaced(cells, 2 * MANY_LABELS).unique()
    if len(spellings) <= FEW_SPELLINGS:
        return None
    are_very_many = len(spellings) > MANY_LABELS
    if not _trimmed(spellings).equals(spellings):
        cells, spellings = _trimmed(cells), _trimmed(spellings).unique()
    gaps = _GAP_SPELLINGS | reading.missing
    # The spellings are compared with each other below: all of them, unless they are very many.
    if not are_very_many and len(cells) > 2 * MANY_LABELS:
        spellings = cells.unique()
    spellings, _ = _without(spellings, gaps)
    sample = _type_sample(
        _sample(spellings, cells if are_very_many else spellings), column, reading
    )
    if sample is None:
        return None
    if sample.format == "text":
        if not are_very_many or plain_values(reading.missing):
            return None  # The rules compare labels with each other, and with numbers by value.
        labels, present = _without(_trimmed(cells), reading.missing)
        return TypedColumn(with_gaps(labels.to_pandas().copy(), present), "text")
    filled, present = _without(cells, gaps)
    if (values := _exact_values(filled, spellings, sample)) is None:
        return None
    codes = plain_values(reading.missing)
    if codes and values.dtype.kind in "if" and values.isin(codes).any():
        return None
    if not present.all():
        absent = TextColumn(column.name, cells.filter(pa.array(~present)), column.lines[~present])
        ColumnTyper(DistinctCells(absent), reading).warn_of_gaps()
    return sample._replace(values=with_gaps(values, present))


def _exact_values(cells: Any, spellings: Any, sample: TypedColumn) -> "pd.Series[Any] | None":
    """Cast the cells. Return None if Arrow refuses one, or if two spellings get one value."""

    def merges(distinct: Any) -> bool:
        return len(_cast(distinct, sample).unique()) < len(distinct)

    try:
        if merges(spellings):
            return None
        # Arrow's own memory would be read-only.
        values: pd.Series[Any] = _cast(cells, sample).to_pandas().copy()
    except ValueError:
        return None
    if values.dtype.kind != "f":
        return values.astype(sample.values.dtype)
    is_huge = np.abs(values.to_numpy()) >= 2**53  # There, different integers may be one float.
    return None if is_huge.any() and merges(cells.filter(pa.array(is_huge)).unique()) else values


def _sample(spellings: Any, cells: Any) -> Any:
    """Pick cells at even steps, and some with a zero at either end, as codes such as 007 have."""
    # In the order of text, 007 and 0x1F lie between "00" and "1", but 0 and 0.5 do not.
    leading = cells.filter(compute.and_(compute.less(cells, "1"), compute.greater(cells, "0/")))
    trailing = spellings.filter(compute.ends_with(spellings, "0"))
    groups = (spellings, leading, trailing)
    return pa.concat_arrays([_evenly_spaced(group, _SAMPLE_SIZE) for group in groups])


def _type_sample(sample: Any, column: TextColumn, reading: Reading) -> TypedColumn | None:
    """Apply the rules to a sample. Return None if they warn, or depend on other columns."""
    trial = copy.copy(reading)
    trial.warnings = []
    cells = DistinctCells(TextColumn(column.name, sample, np.zeros(len(sample), np.int64)))
    cells.rows = len(column.lines)  # The rules ask how often values repeat.
    try:
        typed = ColumnTyper(cells, trial).convert()
    except DecimalMarkNeeded:
        return None
    return None if trial.warnings else typed


def _cast(cells: Any, sample: TypedColumn) -> Any:
    """Convert cells that are written as the sample is. Raise ValueError if Arrow cannot."""
    if sample.format in _ISO_FORMATS:
        return cells.cast(pa.timestamp(sample.values.dt.unit, _ISO_FORMATS[sample.format]))
    if sample.format == "number, decimal comma":
        # A point would separate thousands here, so Arrow must not take it for the decimal mark.
        cells = compute.replace_substring(compute.replace_substring(cells, ".", "_"), ",", ".")
    elif sample.format != "number":
        raise ValueError(f"Arrow does not read {sample.format}.")
    return cells.cast(pa.from_numpy_dtype(sample.values.dtype))


def _without(cells: Any, unwanted: set[str] | frozenset[str]) -> tuple[Any, Any]:
    """Return the cells that are not among the unwanted ones, and a mask of where they were."""
    kept = ~compute.is_in(cells, text_array(list(unwanted))).to_numpy(zero_copy_only=False)
    return (cells if kept.all() else cells.filter(pa.array(kept))), kept


def _trimmed(cells: Any) -> Any:
    return compute.utf8_trim_whitespace(cells)


def _evenly_spaced(cells: Any, count: int) -> Any:
    if len(cells) <= count:
        return cells
    return cells.take(np.linspace(0, len(cells) - 1, count, dtype=np.int64))
