"""Numbers and dates that a frame holds as text: notice them, and convert them on request."""

import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._data.values import Values, rank_values
from dora_nb._io.cells import Cells, TextColumn
from dora_nb._io.dates import is_date
from dora_nb._io.numerals import NO_VALUE, Numerals, is_number
from dora_nb._io.options import ReadOptions
from dora_nb._io.reading import Reading
from dora_nb._io.type_inference import Typist

_SAMPLE = 50


def spelt_out(values: Values) -> str:
    """Return "numbers" or "dates" if nearly all of a column's labels are such, and else ""."""
    if values.kind != "category" or len(values.distinct) < 3:
        return ""
    sample = values.distinct[:: -(-len(values.distinct) // _SAMPLE)]
    cells = [text for cell in sample if (text := str(cell).strip()).lower() not in NO_VALUE]
    if not cells:
        return ""
    numerals = Numerals(cells)
    if numerals.marks() or sum(map(is_number, cells)) >= 0.9 * len(cells):
        return "" if numerals.code else "numbers"
    return "dates" if sum(map(is_date, cells)) >= 0.9 * len(cells) else ""


def as_ordered(label: Hashable, values: Values) -> Values:
    """Read a column's labels as a file's cells would be read, blank ones as missing."""
    distinct: Any = pd.to_numeric(pd.Series(values.distinct), errors="coerce").astype(np.float64)
    if distinct.hasnans:
        reading = Reading("", ReadOptions())
        text = "\0".join(str(value).replace("\0", "") for value in values.distinct)
        cells = Cells(TextColumn(str(label), [text], np.zeros(len(distinct), np.int64)))
        reading.missing |= {cell for cell in cells.distinct if cell.lower() in NO_VALUE}
        for kind in ("number", None):
            try:
                distinct = Typist(cells, reading, kind).settle(set()).values
                break
            except DoraError:
                continue
        if distinct.dtype.kind not in "ifmM":
            others = [cell for cell in cells.distinct if cell.lower() not in NO_VALUE]
            stray = next((c for c in others if not is_number(c) and not is_date(c)), others[0])
            raise DoraError(
                f"Column {label!r} cannot be binned: it holds {stray!r}, which is not a number, "
                "nor a date like its others. Correct such values, or leave it out of binning."
            )
        for message in reading.warnings:
            doubt = re.split(r"\. (?=[A-Z])", message)[0]  # The rest names options of read_table.
            warnings.warn(f"Binning: {doubt}. Convert it yourself to be sure.", DoraWarning, 2)
    codes = np.where(values.ranks < len(distinct), values.ranks, -1)
    return rank_values(label, pd.Series(distinct.array.take(codes, allow_fill=True)))
