"""Give columns of text their types. Only distinct cells are examined, and then spread to rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.wording import near_duplicates
from dora_nb._io.dates import is_date, parse_dates
from dora_nb._io.limits import FEW_VALUES
from dora_nb._io.numerals import NO_VALUE, Numerals, is_number
from dora_nb._io.reading import Reading, brief

_MARK_NAMES = {".": "point", ",": "comma"}


class TextColumn(NamedTuple):
    """A column's cells, joined by NULs in pieces, and the line of each."""

    name: str
    pieces: list[str]
    lines: NDArray[np.int64]


class Cells:
    """A column as its distinct cells, trimmed, and for each row an index into them."""

    def __init__(self, column: TextColumn) -> None:
        self.name, self.rows, self._lines = column.name, len(column.lines), column.lines
        raw = "\0".join(column.pieces).split("\0") if column.pieces else []
        self._codes, distinct = pd.factorize(np.array(raw, dtype=object))
        self.distinct: list[str] = [cell.strip() for cell in distinct]

    def locate(self, cell: str) -> str:
        """Say where a cell first occurs."""
        row = (self._codes == self.distinct.index(cell)).argmax()
        return f"{brief(cell)} on line {self._lines[row]}"

    def spread(self, values: Any, present: Sequence[bool]) -> "pd.Series[Any]":
        """Return the column, given a value for each distinct cell that is not missing."""
        mask = np.array(present, dtype=np.bool_)
        series = pd.Series(values)
        if not mask.all() and series.dtype == np.int64 and series.abs().max() > 2**53:
            series = series.astype("Int64")  # As floats they would merge.
        elif not mask.all() and series.dtype == np.bool_:
            series = series.astype("boolean")
        positions = np.where(mask, mask.cumsum() - 1, -1)[self._codes]
        return pd.Series(series.array.take(positions, allow_fill=True))


def type_columns(columns: list[TextColumn], reading: Reading) -> pd.DataFrame:
    """Return a frame of numbers, dates, booleans and text."""
    typist = _Typist(reading)
    typed = {column.name: typist.convert(Cells(column)) for column in columns}
    # 1.234 can be read either way; the other columns have now shown what the file means.
    return pd.DataFrame(
        {
            column.name: typist.settle(Cells(column))
            if typed[column.name] is None
            else typed[column.name]
            for column in columns
        },
        copy=False,
    )


def warn_of_lookalikes(cells: Cells, labels: Sequence[str], reading: Reading) -> None:
    """Warn if labels differ only in case or spacing, unless they are keys, such as BAs and BaS."""
    is_key = len(labels) == cells.rows > FEW_VALUES
    if not is_key and (alike := near_duplicates(set(labels))):
        reading.warn(
            f"column {cells.name!r} has labels that differ only in case or spacing: {alike}. "
            "They count as different; if they are the same, spell them alike."
        )


class _Typist:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.marks_seen: set[str] = set()

    def convert(self, cells: Cells) -> "pd.Series[Any] | None":
        """Return the typed column, or None if its decimal mark is not yet known."""
        present, values = self._values(cells)
        if not values:
            return self._text(cells)
        if is_number(Numerals(values[:2]).text.partition("\n")[0]) or values[0][0] == "(":
            numerals = Numerals(values)
            marks = numerals.marks()
            if self.reading.decimal:
                marks = self.reading.decimal if self.reading.decimal in marks else ""
            if marks and numerals.has_leading_zeros:
                return self._text(cells)
            if len(marks) == 2 and numerals.has_mark:
                return None
            if marks:
                self.marks_seen.update(marks if numerals.has_mark else "")
                return self._typed(cells, numerals.parse(marks[0]), present)
        if all(value.casefold() in ("true", "false") for value in values):
            return self._typed(cells, [value.casefold() == "true" for value in values], present)
        dates = parse_dates(values, cells.name, self.reading)
        if dates is None:
            self._warn_of_strays(cells, values)
        return self._typed(cells, dates, present)

    def settle(self, cells: Cells) -> "pd.Series[Any]":
        """Return a column of numbers in which every point or comma has three digits after it."""
        present, values = self._values(cells)
        numerals = Numerals(values)
        if len(self.marks_seen) == 1:
            (mark,) = self.marks_seen
        else:
            mark = "," if self.reading.separator == ";" else "."
            if mark == "," or "," in numerals.text:
                example = next(value for value in values if "." in value or "," in value)
                self.reading.warn(
                    f"in column {cells.name!r}, {cells.locate(example)} is ambiguous; it was read "
                    f"with the {_MARK_NAMES[mark]} as the decimal mark. Set decimal to say which "
                    "is right."
                )
        return self._typed(cells, numerals.parse(mark), present)

    def _values(self, cells: Cells) -> tuple[list[bool], list[str]]:
        absent = NO_VALUE | {cell.lower() for cell in self.reading.missing}
        present = [cell.lower() not in absent for cell in cells.distinct]
        return present, [cell for cell, kept in zip(cells.distinct, present, strict=True) if kept]

    def _typed(self, cells: Cells, values: Any, present: list[bool]) -> "pd.Series[Any]":
        if values is None:
            return self._text(cells)
        absent = {cell for cell, kept in zip(cells.distinct, present, strict=True) if not kept}
        words = sorted(absent - self.reading.missing)
        if words and len(absent) > 1:
            self.reading.warn(
                f"in column {cells.name!r}, {cells.locate(words[0])} was read as missing, like "
                f"{', '.join(map(repr, sorted(absent - {words[0]})))}. If it is a category of its "
                "own, give it another name; if not, list it under missing."
            )
        return cells.spread(values, present)

    def _text(self, cells: Cells) -> "pd.Series[Any]":
        present = [cell not in self.reading.missing for cell in cells.distinct]
        labels = [cell for cell in cells.distinct if cell not in self.reading.missing]
        warn_of_lookalikes(cells, labels, self.reading)
        return cells.spread(labels or np.empty(0), present)

    def _warn_of_strays(self, cells: Cells, values: list[str]) -> None:
        """One stray word turns measurements into thousands of labels; a few labels do no harm."""
        sample = values[:1000]
        if len(values) <= FEW_VALUES and not any("." in cell or "," in cell for cell in sample):
            return
        for what, fits in (("number", is_number), ("date", is_date)):
            if sum(map(fits, sample)) >= 0.7 * len(sample):
                stray = next((value for value in values if not fits(value)), None)
                if stray is not None:
                    self.reading.warn(
                        f"column {cells.name!r} was read as text, since {cells.locate(stray)} is "
                        f"not a {what}. Correct it, or list it under missing."
                    )
                elif what == "number":
                    self.reading.warn(
                        f"column {cells.name!r} was read as text, since its numbers do not all "
                        f"have {'that' if self.reading.decimal else 'the same'} decimal mark."
                    )
