"""Columns of text before they have a type, and the way back from distinct cells to rows."""

import copy
import datetime
import unicodedata
from collections.abc import Container, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from dora_nb._base.wording import near_duplicates
from dora_nb._io.limits import FEW_VALUES
from dora_nb._io.reading import Reading, short_repr

#: Starts a cell that a workbook or JSON stores as text. It is white space, so trimming removes it.
STORED_TEXT = "\x1f"
#: A column with more distinct labels holds keys or prose, whose spellings nobody will align.
MANY_LABELS = 10_000


class TextColumn(NamedTuple):
    """A column's cells as Arrow strings, chunked or not, and the line of each (0 for none)."""

    name: str
    cells: Any
    lines: NDArray[np.int64]


class DistinctCells:
    """A column's distinct cells, trimmed and in the order of the file, and which each row has."""

    def __init__(self, column: TextColumn) -> None:
        self.name, self.rows, self._lines = column.name, len(column.lines), column.lines
        encoded = column.cells.dictionary_encode()
        if isinstance(encoded, pa.ChunkedArray):
            encoded = encoded.combine_chunks()
        untrimmed: list[str] = encoded.dictionary.to_numpy(zero_copy_only=False).tolist()
        self._codes, self.distinct = encoded.indices.to_numpy(), list(map(str.strip, untrimmed))
        self.stored_text: set[str] = set()
        if self.distinct != untrimmed:
            self.stored_text = {cell.strip() for cell in untrimmed if cell.startswith(STORED_TEXT)}
            self._merge_equal_cells()

    def locate(self, cell: str) -> str:
        """Quote a cell for a message, with the line on which it first occurs."""
        line = self._lines[(self._codes == self.distinct.index(cell)).argmax()]
        return f"{short_repr(cell)} on line {line}" if line else short_repr(cell)

    def count(self, cells: Container[str]) -> int:
        """Return the number of rows that have one of some cells."""
        return int(np.array([cell in cells for cell in self.distinct])[self._codes].sum())

    def respelt(self, spellings: Mapping[str, str]) -> Self:
        """Return the column with other spellings in place of some cells."""
        other = copy.copy(self)
        other.distinct = [spellings.get(cell, cell) for cell in self.distinct]
        other._merge_equal_cells()  # noqa: SLF001
        return other

    def _merge_equal_cells(self) -> None:
        merged, distinct = pd.factorize(np.array(self.distinct, dtype=object))
        self._codes, self.distinct = merged[self._codes], distinct.tolist()

    def to_rows(self, values: Any, present: Sequence[bool]) -> "pd.Series[Any]":
        """Return the column, given a value for each distinct cell that is ``present``."""
        by_cell = with_gaps(values, np.array(present, dtype=np.bool_))
        return pd.Series(by_cell.array.take(self._codes), copy=False)


def text_array(cells: Sequence[str]) -> Any:
    """Return cells as an Arrow array of strings."""
    return pa.array(cells, pa.string())


def is_blank(cells: Any) -> bool:
    """Whether an Arrow array of strings holds nothing but white space."""
    return not compute.any(compute.not_equal(compute.utf8_trim_whitespace(cells), "")).as_py()


def with_gaps(values: Any, present: NDArray[np.bool_]) -> "pd.Series[Any]":
    """Return a series with the values where ``present`` is true, and missing values elsewhere."""
    series = values if isinstance(values, pd.Series) else pd.Series(values, copy=False)
    if present.all():
        return series
    if series.dtype.kind in "iu" and not series.between(-(2**53), 2**53).all():
        series = series.convert_dtypes()  # As floats, neighbouring integers would become equal.
    elif series.dtype == np.bool_:
        series = series.astype("boolean")
    positions = np.where(present, present.cumsum() - 1, -1)
    return pd.Series(series.array.take(positions, allow_fill=True), copy=False)


def cell_text(value: object) -> str:
    """Write a value of a workbook or of JSON as text, so that it is typed as a CSV's cell is."""
    if value is None or (isinstance(value, str) and not value):
        return ""
    if isinstance(value, str):
        return STORED_TEXT + unicodedata.normalize("NFC", valid_text(value.replace("\0", "")))
    if isinstance(value, datetime.timedelta):
        sign = "-" if value < datetime.timedelta(0) else ""
        minutes, rest = divmod(abs(value), datetime.timedelta(minutes=1))
        clock = f"{sign}{minutes // 60:02}:{minutes % 60:02}:{rest.seconds:02}"
        return f"{clock}.{rest.microseconds:06}" if rest.microseconds else clock
    return str(value).removesuffix(".0")


def valid_text(text: str) -> str:
    """Escape lone surrogates, such as half an emoji. Python and JSON allow them; Arrow does not."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def warn_of_lookalikes(cells: DistinctCells, labels: Sequence[str], reading: Reading) -> None:
    """Warn if labels differ only in case or spacing, unless they are keys, such as BAs and BaS."""
    is_key = len(labels) == cells.rows > FEW_VALUES or len(labels) > MANY_LABELS
    if not is_key and (alike := near_duplicates(set(labels))):
        reading.warn(
            f"column {cells.name!r} has labels that differ only in case or spacing: {alike}. "
            "They count as different; if they are the same, spell them alike."
        )
