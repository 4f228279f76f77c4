"""Find the table among titles, units, totals and footnotes, and gather its columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, cast

import numpy as np
import pandas as pd

from dora_nb._base.wording import some
from dora_nb._io.arrow_csv import Block
from dora_nb._io.cells import TextColumn
from dora_nb._io.columns import type_columns
from dora_nb._io.header import Head
from dora_nb._io.limits import check_shape
from dora_nb._io.reading import Reading, Row, brief

_HEAD_ROWS = 200
FOOT_ROWS = 11  # Remarks, and a row of totals above them.
_BATCH_ROWS = 200  # Few enough that the garbage collector has little to look through.
_TOTAL = re.compile(
    r"(grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|insgesamt|totale|totaal|somme", re.I
)
_REMARK = re.compile(r"#|\(\d+ rows?\b|(source|note|quelle|stand)s?:", re.I)


def build_frame(parts: Iterator[Row | Block], reading: Reading, most_rows: int) -> pd.DataFrame:
    """Return the typed table in these rows, of which there are at most ``most_rows``.

    Blocks may come once the header is known, and `FOOT_ROWS` rows must follow the last.
    """
    first = reading.header[0] if reading.header else 0
    parts = (
        part
        for part in parts
        if isinstance(part, Block)
        or (part.line >= first and part.line not in reading.skip and "".join(part.cells).strip())
    )
    sample = []
    for row in islice(cast(Iterator[Row], parts), _HEAD_ROWS):
        check_shape(1, len(row.cells), reading.name)
        sample.append(row)
    if not sample:
        where = f"has nothing from line {first} on" if first else "is empty"
        raise reading.error(f"{where}. Check the export that made it.")
    header, start, questions = Head(sample, reading).locate()
    names = numbered([" ".join(name.split("\n")).strip() for name in header.cells], reading)
    check_shape(most_rows - _HEAD_ROWS, sum(map(bool, names)), reading.name)
    reading.header_cells = header.cells
    reading.questions = {a: b for a, b in zip(names, questions, strict=False) if a and b}

    body = _Body(header, reading)
    pending = sample[start:]
    for part in parts:
        if isinstance(part, Block):
            body.add(pending)
            body.add_block(part)
            pending = []
            continue
        pending.append(part)
        if len(pending) > _BATCH_ROWS + FOOT_ROWS:
            body.add(pending[:-FOOT_ROWS])
            del pending[:-FOOT_ROWS]
            reading.advance(0, part.line / max(most_rows, part.line))
    body.add(_without_footer(pending, sample[start:], sum(map(bool, names)), reading))
    if body.repeat:
        reading.warn(f"line {body.repeat} repeats the header; such lines were left out.")

    lines = np.concatenate(body.lines)
    columns = []
    for number, (name, pieces) in enumerate(zip(names, body.pieces, strict=True), 1):
        spare = f"column {number}"
        while not name and spare in names:
            spare += "_"
        column = TextColumn(name or spare, pieces, lines)
        if name or not column.is_blank():
            columns.append(column)
    return type_columns(columns, reading)


def numbered(names: list[str], reading: Reading) -> list[str]:
    """Tell repeated names apart: Why?, Why? (2)."""
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        new = name
        while name and uses[name] > 1 and (new := f"{name} ({uses[name]})") in taken:
            uses[name] += 1
        result.append(new)
    if changed := [repr(new) for new in result if new not in taken]:
        reading.warn(f"some columns have the same name, and were numbered: {some(changed)}.")
    return result


class _Body:
    """Data rows, kept by column as NUL-joined text: far smaller than a string per cell."""

    def __init__(self, header: Row, reading: Reading) -> None:
        self.header, self.reading = header, reading
        self.width, self.repeat = len(header.cells), 0
        named = [number for number, name in enumerate(header.cells, 1) if name.strip()]
        self.needed = max(named, default=self.width)
        self.pieces: list[list[Any]] = [[] for _ in header.cells]
        self.lines = [np.empty(0, dtype=np.int64)]

    def add(self, rows: list[Row]) -> None:
        if repeats := [row.line for row in rows if row.cells == self.header.cells]:
            self.repeat = self.repeat or repeats[0]
            rows = [row for row in rows if row.cells != self.header.cells]
        if not rows:
            return
        even = [row.cells if len(row.cells) == self.width else self._fit(row) for row in rows]
        for pieces, cells in zip(self.pieces, zip(*even, strict=True), strict=True):
            pieces.append("\0".join(cells))
        self.lines.append(np.array([row.line for row in rows]))

    def add_block(self, block: Block) -> None:
        for pieces, cells in zip(self.pieces, block.columns, strict=True):
            pieces.append(cells)
        self.lines.append(block.lines)
        self.reading.advance(0, block.done)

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


def _without_footer(rows: list[Row], head: list[Row], width: int, reading: Reading) -> list[Row]:
    """Leave out remarks below the table, and then a row of totals."""

    def filled(row: Row) -> list[str]:
        return [cell.strip() for cell in row.cells if cell.strip()]

    end = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - FOOT_ROWS), -1):
        row = rows[index]
        text = filled(row)
        if width < 2 or len(text) > 1 or not row.cells[0].strip():
            break
        is_prose = " " in text[0] or len(row.cells) == 1
        if _REMARK.match(text[0]) or (is_prose and row.line > rows[index - 1].line + 1):
            end = index
    if end and len(head) > 2 and rows[end - 1].line > head[1].line:
        word = filled(rows[end - 1])[0]
        others = [row for row in head + rows[-FOOT_ROWS:] if row.line < rows[end - 1].line]
        is_new = all(filled(row)[0] != word for row in others)
        if is_new and _TOTAL.fullmatch(word.rstrip(":")):
            end -= 1
    if end < len(rows):
        reading.warn(
            f"line {rows[end].line} ({brief(filled(rows[end])[0])}) and any after it look like "
            "totals or remarks, and were left out."
        )
    return rows[:end]
