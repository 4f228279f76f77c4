"""Find the table among titles, units, totals and footnotes, and gather its columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from dora_nb._io.cells import TextColumn, type_columns
from dora_nb._io.header import Head
from dora_nb._io.limits import check_shape
from dora_nb._io.reading import Reading, Row, brief

_HEAD_ROWS = 200
_FOOT_ROWS = 10
_BATCH_ROWS = 200  # Few enough that the garbage collector has little to look through.
_TOTAL = re.compile(
    r"(grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|insgesamt|totale|totaal|somme", re.I
)
_REMARK = re.compile(r"#|\(\d+ rows?\b|(source|note|quelle|stand)s?:", re.I)


def build_frame(rows: Iterator[Row], reading: Reading, most_rows: int) -> pd.DataFrame:
    """Return the typed table in these rows, of which there are at most ``most_rows``."""
    rows = (row for row in rows if row.line >= (reading.header or 0) and "".join(row.cells).strip())
    sample = list(islice(rows, _HEAD_ROWS))
    if not sample:
        where = f"has nothing from line {reading.header} on" if reading.header else "is empty"
        raise reading.error(f"{where}. Check the export that made it.")
    check_shape(1, max(len(row.cells) for row in sample), reading.name)
    header, start = Head(sample, reading).locate()
    names = [" ".join(name.split("\n")).strip() for name in header.cells]
    check_shape(most_rows - _HEAD_ROWS, sum(map(bool, names)), reading.name)
    for name, count in Counter(filter(None, names)).items():
        if count > 1:
            raise reading.error(
                f"{count} columns are named {name!r} on line {header.line}. Rename them, "
                "or set header to the number of the line that holds the names."
            )

    body = _Body(header, reading)
    pending = sample[start:]
    while batch := list(islice(rows, _BATCH_ROWS)):
        body.add(pending[:-_FOOT_ROWS])
        pending = pending[-_FOOT_ROWS:] + batch
    body.add(_without_footer(pending, sum(map(bool, names)), reading))

    lines = np.concatenate(body.lines)
    columns = []
    for number, (name, pieces) in enumerate(zip(names, body.pieces, strict=True), 1):
        if name or any(piece.replace("\0", "").strip() for piece in pieces):
            spare = f"column {number}"
            while spare in names:
                spare += "_"
            columns.append(TextColumn(name or spare, pieces, lines))
    return type_columns(columns, reading)


class _Body:
    """Data rows, kept by column as NUL-joined text: far smaller than a string per cell."""

    def __init__(self, header: Row, reading: Reading) -> None:
        self.header, self.reading = header, reading
        self.width = len(header.cells)
        named = [number for number, name in enumerate(header.cells, 1) if name.strip()]
        self.needed = max(named, default=self.width)
        self.pieces: list[list[str]] = [[] for _ in header.cells]
        self.lines = [np.empty(0, dtype=np.int64)]

    def add(self, rows: list[Row]) -> None:
        if repeats := [row.line for row in rows if row.cells == self.header.cells]:
            self.reading.warn(f"line {repeats[0]} repeats the header; such lines were left out.")
            rows = [row for row in rows if row.cells != self.header.cells]
        if not rows:
            return
        even = [row.cells if len(row.cells) == self.width else self._fit(row) for row in rows]
        for pieces, cells in zip(self.pieces, zip(*even, strict=True), strict=True):
            pieces.append("\0".join(cells))
        self.lines.append(np.array([row.line for row in rows]))

    def _fit(self, row: Row) -> list[str]:
        """Only empty columns at the end may come and go; else cells may have shifted."""
        if len(row.cells) < self.needed or "".join(row.cells[self.width :]).strip():
            separator = self.reading.separator or ","
            raise self.reading.error(
                f"line {row.line} has {len(row.cells)} cells, but the table has {self.needed} "
                f"columns (line {self.header.line}): {brief(separator.join(row.cells))}. Give it "
                f"one cell per column, with quotes around any that holds {separator!r}."
            )
        return (row.cells + [""] * self.width)[: self.width]


def _without_footer(rows: list[Row], width: int, reading: Reading) -> list[Row]:
    """Leave out remarks below the table, and then a row of totals."""

    def filled(row: Row) -> list[str]:
        return [cell.strip() for cell in row.cells if cell.strip()]

    end = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - 1 - _FOOT_ROWS), -1):
        row = rows[index]
        text = filled(row)
        if width < 2 or len(text) > 1 or not row.cells[0].strip():
            break
        is_prose = " " in text[0] or len(row.cells) == 1
        if _REMARK.match(text[0]) or (is_prose and row.line > rows[index - 1].line + 1):
            end = index
    if end > 2:
        word = filled(rows[end - 1])[0]
        is_new = all(filled(row)[0] != word for row in rows[: end - 1])
        if is_new and _TOTAL.fullmatch(word.rstrip(":")):
            end -= 1
    if end < len(rows):
        reading.warn(
            f"line {rows[end].line} ({brief(filled(rows[end])[0])}) and any after it look like "
            "totals or remarks, and were left out."
        )
    return rows[:end]
