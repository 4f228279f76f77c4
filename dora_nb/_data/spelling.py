"""Read cells of text as numbers, dates or durations, in the way that a first table wrote them."""

import contextlib
import dataclasses
import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._data.description import ColumnDescription
from dora_nb._data.values import rank_values
from dora_nb._io.cells import DistinctCells, TextColumn, text_array, valid_text, with_gaps
from dora_nb._io.date_order import full_year
from dora_nb._io.dates import is_date
from dora_nb._io.numerals import NO_VALUE, is_number
from dora_nb._io.options import ReadOptions
from dora_nb._io.reading import ALWAYS_MISSING, Reading
from dora_nb._io.strays import WITH_WORDS, is_plain_word, what_became_of, without_bound
from dora_nb._io.type_inference import ColumnTyper, TypedColumn

_DTYPE_KINDS = {"number": "iuf", "date": "M", "duration": "m", "boolean": "b"}
_SHORT_DATE = re.compile(r"(\d\d)[-/.]\d\d[-/.]\d\d(?!\d)")
_PANDAS_DURATION = re.compile(r"-?\d+ days( \+?\d\d:\d\d:\d\d(\.\d+)?)?")
_QUARTER = re.compile(r"\d{4}-?Q[1-4]")
# If a column's cells cannot be read together, up to this many are tried one by one.
_MOST_TRIED_ALONE = 2_000


def day_comes_first(format: str) -> bool | None:
    """Tell from a column's format whether 01/02/2024 is in February; None if it does not say."""
    day_first, month_first = "day first" in format, "month first" in format
    return None if day_first == month_first else day_first


def with_text_read(column: ColumnDescription, series: "pd.Series[Any]") -> "pd.Series[Any]":
    """Return new values with their text turned into the column's kind, where it can be.

    Other text stays as it is. A Categorical of numbers or dates becomes a plain column of them.
    What stood for a gap in the first table becomes one.
    """
    series = _without(column.gap_texts(), series) if series.dtype.kind in "OU" else series
    return _without(column.gap_numbers(), _converted(column, series))


def _without(gaps: list[Any], series: "pd.Series[Any]") -> "pd.Series[Any]":
    if not gaps or series.dtype.kind not in "iufOU":
        return series
    try:
        kept = ~series.isin(gaps).to_numpy(np.bool_)
    except (TypeError, ValueError, NotImplementedError):  # Arrow compares only like with like.
        return series
    return series if kept.all() else with_gaps(series[kept].array, kept).set_axis(series.index)


def _converted(column: ColumnDescription, series: "pd.Series[Any]") -> "pd.Series[Any]":
    if column.kind == "category" or not len(series):
        return series
    values = rank_values(column.label, series)
    has_pattern = column.kind == "date" and "%" in column.format
    if values.kind != "category" and not (has_pattern and values.is_whole):
        return series
    distinct = values.distinct.tolist()
    if values.kind == "number":  # Dates such as 20240131, which were taken for numbers.
        distinct = [str(int(value)) for value in distinct]
    cells = {text: valid_text(text).strip() for text in distinct if isinstance(text, str)}
    absent = NO_VALUE | {cell.lower() for cell in ALWAYS_MISSING}
    read: dict[str, Any] = {cell: None for cell in cells.values() if cell.lower() in absent}
    read |= _as_pandas_writes(column, cells.values())
    read |= _with_strays(column, [c for c in dict.fromkeys(cells.values()) if c not in read])
    typed = [read.get(cells[x], x) if isinstance(x, str) else x for x in distinct]
    by_rank = pd.Series([*typed, None], dtype=object)
    return by_rank.take(values.ranks).set_axis(series.index)


def _as_pandas_writes(column: ColumnDescription, cells: Iterable[str]) -> dict[str, Any]:
    """Read pandas' own text for durations and quarters, which the reader of files does not."""
    read: dict[str, Any] = {}
    for cell in cells:
        with contextlib.suppress(OverflowError, ValueError):
            if column.kind == "duration" and _PANDAS_DURATION.fullmatch(cell):
                read[cell] = pd.Timedelta(cell)
            elif column.kind == "date" and _QUARTER.fullmatch(cell):
                read[cell] = pd.Period(cell).to_timestamp()
    return read


def _with_strays(column: ColumnDescription, cells: list[str]) -> dict[str, Any]:
    """Do `_read`, with bounds as their limits, and words as gaps if the first table's were."""
    takes_words = column.format.endswith(WITH_WORDS)
    column = dataclasses.replace(column, format=column.format.removesuffix(WITH_WORDS))
    limits = {c: without_bound(c) for c in cells if not (takes_words and is_plain_word(c))}
    found = _read(column, list(dict.fromkeys(limits.values())))
    read = {cell: found[limit] for cell, limit in limits.items() if limit in found}
    strays = {cell: limits[cell] for cell in read if limits[cell] != cell}
    # If most cells with digits cannot be read, their notation is wrong, and that is an error.
    if takes_words and len(limits) - len(read) <= max(1, len(read) / 10):
        strays |= {cell: "" for cell in cells if cell not in read}
    if strays:
        message = f"New rows: in column {column.label!r}, {what_became_of(strays.items())}."
        warnings.warn(message, DoraWarning, 2)
    return dict.fromkeys(strays) | read


def _read(column: ColumnDescription, cells: list[str]) -> dict[str, Any]:
    """Return the value of each cell that can be read as the column's kind."""
    if not cells:
        return {}
    resembles = {"number": is_number, "date": is_date}.get(column.kind)
    found = _read_together(column, cells)
    if found is None and resembles is not None:
        found = _read_together(column, [cell for cell in cells if resembles(cell)])
    if found is None:
        found = {}
        for cell in cells[:_MOST_TRIED_ALONE]:
            found |= _read_together(column, [cell]) or {}
    return found


def _read_together(column: ColumnDescription, cells: list[str]) -> dict[str, Any] | None:
    """Return the value of every cell, or None unless all of them are of the column's kind."""
    if not cells:
        return None
    texts = cells
    if column.format.startswith("date, year first"):
        texts = [_with_century(cell) for cell in cells]
    types: list[str | None] = ["number" if column.kind == "number" else None]
    if column.format.startswith("date, ") and "%" in column.format:
        types.insert(0, column.format.removeprefix("date, "))
    elif column.format == "date":  # The user had asked for dates, in whatever spelling.
        types = ["date"]
    for type_ in types:
        reading = Reading("", ReadOptions(dayfirst=day_comes_first(column.format)))
        typed = _typed(texts, reading, type_, column.decimal_mark, str(column.label))
        if typed is not None and typed.values.dtype.kind in _DTYPE_KINDS[column.kind]:
            for message in reading.warnings:
                doubt = re.split(r"\. (?=[A-Z])", message)[0]  # The rest is for `read_table`.
                warnings.warn(f"New rows: {doubt}. Convert it to be sure.", DoraWarning, 2)
            return dict(zip(cells, typed.values.tolist(), strict=True))
    return None


def _with_century(cell: str) -> str:
    short = _SHORT_DATE.match(cell)
    return f"{full_year(short[1])}{cell[2:]}" if short else cell


def _typed(
    cells: list[str], reading: Reading, type_: str | None, mark: str, name: str = ""
) -> TypedColumn | None:
    distinct = DistinctCells(TextColumn(name, text_array(cells), np.zeros(len(cells), np.int64)))
    try:
        return ColumnTyper(distinct, reading, type_, file_marks=set(mark)).convert()
    except DoraError:
        return None
