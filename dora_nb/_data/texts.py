"""Numbers and dates that a frame holds as text: notice them, and convert them on request."""

import math
import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._data.values import Values, rank_values
from dora_nb._io.cells import DistinctCells, TextColumn, text_array, valid_text, with_gaps
from dora_nb._io.dates import is_date
from dora_nb._io.numerals import NO_VALUE, NumberTexts, is_number
from dora_nb._io.options import ReadOptions
from dora_nb._io.reading import Reading
from dora_nb._io.type_inference import ColumnTyper

_SAMPLE_SIZE = 50


def spelt_out(values: Values) -> str:
    """Return "numbers" or "dates" if nearly all of a column's labels are such, and else ""."""
    if values.kind != "category" or len(values.distinct) < 3:
        return ""
    sample = values.distinct[:: math.ceil(len(values.distinct) / _SAMPLE_SIZE)]
    cells = [text for cell in sample if (text := str(cell).strip()).lower() not in NO_VALUE]
    if not cells:
        return ""
    numbers = NumberTexts(cells)
    if numbers.decimal_marks() or sum(map(is_number, cells)) >= 0.9 * len(cells):
        are_grades = numbers.has_trailing_minus and numbers.may_be_grades
        return "" if numbers.code or are_grades else "numbers"
    return "dates" if sum(map(is_date, cells)) >= 0.9 * len(cells) else ""


def as_ordered(label: Hashable, values: Values) -> Values:
    """Turn a column's labels into numbers or dates, so that it can be binned."""
    texts = [valid_text(str(value)) for value in values.distinct]
    labels = [t if isinstance(v, str) else v for t, v in zip(texts, values.distinct, strict=True)]
    distinct: Any = pd.to_numeric(pd.Series(labels, dtype=object), errors="coerce")
    if distinct.hasnans:
        distinct = _read_as_cells(label, texts)
    elif distinct.dtype.kind not in "iu":
        distinct = distinct.astype(np.float64)
    present = values.ranks < len(distinct)
    return rank_values(label, with_gaps(distinct.array.take(values.ranks[present]), present))


def _read_as_cells(label: Hashable, texts: list[str]) -> "pd.Series[Any]":
    """Read labels as a file's cells would be read, blank ones as missing."""
    reading = Reading("", ReadOptions())
    cells = DistinctCells(TextColumn(str(label), text_array(texts), np.zeros(len(texts), np.int64)))
    reading.missing |= {cell for cell in cells.distinct if cell.lower() in NO_VALUE}
    filled = [cell for cell in cells.distinct if cell not in reading.missing]
    try:
        converted = ColumnTyper(cells, reading, "number", file_marks=set()).convert().values
        if NumberTexts(filled).has_trailing_minus:
            reading.warn(f"in column {label!r}, a minus after a number was read as its sign")
    except DoraError:
        converted = ColumnTyper(cells, reading, file_marks=set()).convert().values
    if converted.dtype.kind not in "ifmM":
        stray = next((c for c in filled if not is_number(c) and not is_date(c)), filled[0])
        raise DoraError(
            f"Column {label!r} cannot be binned: it holds {stray!r}, which is not a number, "
            "nor a date like its others. Correct such values, or leave it out of binning."
        )
    for message in reading.warnings:
        doubt = re.split(r"\. (?=[A-Z])", message)[0]  # The rest names options of read_table.
        warnings.warn(
            f"{doubt[0].upper()}{doubt[1:]}. Convert it yourself to be sure.", DoraWarning, 3
        )
    return converted
