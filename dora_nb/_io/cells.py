"""A column of text as its distinct cells. Only those are examined, and then spread to rows."""

import datetime
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.wording import near_duplicates
from dora_nb._io import arrow_csv
from dora_nb._io.limits import FEW_VALUES
from dora_nb._io.reading import Reading, brief

#: Starts a cell that a workbook or JSON holds as text. It is white space, so trimming removes it.
STORED_TEXT = "\x1f"
MANY_LABELS = 10_000  # More are keys or prose, whose spellings nobody will align.


class TextColumn(NamedTuple):
    """A column's cells in pieces, each text joined by NULs or an Arrow array, and their lines."""

    name: str
    pieces: list[Any]
    lines: NDArray[np.int64]

    @property
    def is_bulk(self) -> bool:
        """Whether Arrow holds some of the cells."""
        return not all(isinstance(piece, str) for piece in self.pieces)

    def is_blank(self) -> bool:
        """Whether no cell holds anything."""
        return all(
            not piece.replace("\0", "").strip()
            if isinstance(piece, str)
            else arrow_csv.is_blank(piece)
            for piece in self.pieces
        )


class Cells:
    """A column as its distinct cells, trimmed, and for each row an index into them."""

    def __init__(self, column: TextColumn) -> None:
        self.name, self.rows, self._lines = column.name, len(column.lines), column.lines
        if column.is_bulk:
            codes, raw = arrow_csv.factorize(column.pieces)
        else:
            texts = "\0".join(column.pieces).split("\0") if column.pieces else []
            codes, found = pd.factorize(np.array(texts, dtype=object))
            raw = found.tolist()
        self.stored_text = {cell.strip() for cell in raw if cell.startswith(STORED_TEXT)}
        self._codes, self.distinct = codes, list(map(str.strip, raw))
        if self.distinct != raw:
            merged, distinct = pd.factorize(np.array(self.distinct, dtype=object))
            self._codes, self.distinct = merged[codes], distinct.tolist()

    def locate(self, cell: str) -> str:
        """Say where a cell first occurs."""
        row = (self._codes == self.distinct.index(cell)).argmax()
        return brief(cell) + f" on line {self._lines[row]}" * bool(self._lines[row])

    def spread(self, values: Any, present: Sequence[bool]) -> "pd.Series[Any]":
        """Return the column, given a value for each distinct cell that is not missing."""
        return spread(values, np.array(present, dtype=np.bool_), self._codes)


def spread(values: Any, present: NDArray[np.bool_], codes: Any = None) -> "pd.Series[Any]":
    """Put gaps among values, and then take them in the order of any codes."""
    series = pd.Series(values, copy=False)
    if present.all():
        return series if codes is None else pd.Series(series.array.take(codes), copy=False)
    if series.dtype == np.int64 and series.abs().max() > 2**53:
        series = series.astype("Int64")  # As floats they would merge.
    elif series.dtype == np.bool_:
        series = series.astype("boolean")
    positions = np.where(present, present.cumsum() - 1, -1)
    positions = positions if codes is None else positions[codes]
    return pd.Series(series.array.take(positions, allow_fill=True), copy=False)


def cell_text(value: object) -> str:
    """Write a cell of a workbook or of JSON, so that it is read as its CSV export would be."""
    if isinstance(value, str):
        return value and STORED_TEXT + unicodedata.normalize("NFC", value.replace("\0", ""))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else str(value).removesuffix(".0")


def warn_of_lookalikes(cells: Cells, labels: Sequence[str], reading: Reading) -> None:
    """Warn if labels differ only in case or spacing, unless they are keys, such as BAs and BaS."""
    is_key = len(labels) == cells.rows > FEW_VALUES or len(labels) > MANY_LABELS
    if not is_key and (alike := near_duplicates(set(labels))):
        reading.warn(
            f"column {cells.name!r} has labels that differ only in case or spacing: {alike}. "
            "They count as different; if they are the same, spell them alike."
        )
