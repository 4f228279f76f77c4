"""Find the table among titles, units, totals and footnotes, and gather its columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, groupby, islice
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from dora_nb._base.wording import some
from dora_nb._io.arrow_csv import Block
from dora_nb._io.cells import TextColumn, is_blank, text_array
from dora_nb._io.columns import type_columns
from dora_nb._io.header import HeaderFinder
from dora_nb._io.limits import check_shape
from dora_nb._io.reading import Reading, Row, short_repr
from dora_nb._io.stacked import LOOKAHEAD, TableEnd, choose_table, comment_rows
from dora_nb._io.totals import is_total

_HEAD_ROWS = 200  # The header and the shape of the table are taken from this many rows.
FOOT_ROWS = 11  # The most rows of a footer: remarks, and a row of totals above them.
_BATCH_ROWS = 200  # Few enough that the garbage collector has little to look through.
_REMARK = re.compile(r"#|\(\d+ rows?\b|(source|note|quelle|stand)s?:", re.I)


def build_frame(parts: Iterator[Row | Block], reading: Reading, most_rows: int) -> pd.DataFrame:
    """Return the typed table in these rows, of which there are at most ``most_rows``.

    Blocks may come once ``reading.header_cells`` is set, and `FOOT_ROWS` rows must follow the last.
    """
    parts = _filled_rows(parts, reading)
    sample = []
    for row in islice(cast(Iterator[Row], parts), _HEAD_ROWS):
        check_shape(1, len(row.cells), reading.name)
        sample.append(row)
    if not sample:
        where = f"has nothing from line {reading.header[0]} on" if reading.header else "is empty"
        raise reading.error(f"{where}. Check the export that made it.")
    top, bottom = choose_table(sample, reading)
    # Comments go without a warning, except above one column, where they might be its values.
    is_doubtful = top > (comment_rows(sample) if len(sample[top].cells) > 1 else 0)
    header, start, questions = HeaderFinder(sample[top:bottom], reading, is_doubtful).locate()
    names = number_repeats([name.replace("\n", " ").strip() for name in header.cells], reading)
    width = sum(map(bool, names))
    check_shape(most_rows - _HEAD_ROWS, width, reading.name)
    reading.header_cells = header.cells
    reading.questions = {a: b for a, b in zip(names, questions, strict=False) if a and b}

    first, *below = sample[top + start : bottom] or [header]
    if is_total(first, below, is_last=False):
        reading.warn(f"line {first.line} looks like the total of the rows below, and was left out.")
        start += 1
    first_rows, body = sample[top + start : bottom], _Body(header, reading)
    parts = _until_next_table(
        chain(sample[top + start :], parts), TableEnd([header, *first_rows]), reading
    )
    pending: list[Row] = []  # The latest rows wait here, since they may turn out to be a footer.
    for part in parts:
        if isinstance(part, Block):
            body.add_rows(pending)
            body.add_block(part)
            pending = []
            continue
        pending.append(part)
        if len(pending) > _BATCH_ROWS + FOOT_ROWS:
            body.add_rows(pending[:-FOOT_ROWS])
            del pending[:-FOOT_ROWS]
            reading.advance(0, part.line / max(most_rows, part.line))
    body.add_rows(_without_footer(pending, first_rows, width, reading))
    if body.repeated_header:
        reading.warn(f"line {body.repeated_header} repeats the header; such lines were left out.")
    return type_columns(body.take_columns(names), reading)


def _filled_rows(parts: Iterator[Row | Block], reading: Reading) -> Iterator[Row | Block]:
    """Leave out the rows that are empty, skipped, or above a header that the user named."""
    after_gap = False
    for part in parts:
        if isinstance(part, Block):
            yield part
        elif not "".join(part.cells).strip():
            after_gap = part.line not in reading.skip or after_gap
            continue
        elif reading.wants_line(part.line):
            yield part._replace(after_gap=True) if after_gap else part
        after_gap = False


def _until_next_table(
    parts: Iterator[Row | Block], end: TableEnd, reading: Reading
) -> Iterator[Row | Block]:
    """Give the rows and blocks above any further table, and warn if there is one."""
    for is_block, group in groupby(parts, lambda part: isinstance(part, Block)):
        if is_block:
            yield from group
            continue
        rows = cast(Iterator[Row], group)
        window = list(islice(rows, LOOKAHEAD))
        while window:
            if end.is_at(window, 0):
                line = window[0].line
                reading.warn(
                    f"another table seems to start on line {line}, and was left out with all that "
                    "follows. To read it, set header to the line of its names. If it is part of "
                    "this table, list the empty lines and titles above it under skip."
                )
                return
            yield window.pop(0)
            window.extend(islice(rows, 1))


def number_repeats(names: list[str], reading: Reading) -> list[str]:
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
    """The data rows, kept by column in chunks of Arrow strings, which take little memory."""

    def __init__(self, header: Row, reading: Reading) -> None:
        self.header, self.reading, self.width = header, reading, len(header.cells)
        self.repeated_header = 0  # The first line that repeats it.
        named = [number for number, name in enumerate(header.cells, 1) if name.strip()]
        self.needed = max(named, default=self.width)
        self.chunks: list[list[Any]] = [[] for _ in header.cells]
        self.lines = [np.empty(0, dtype=np.int64)]

    def add_rows(self, rows: list[Row]) -> None:
        if repeats := [row.line for row in rows if row.cells == self.header.cells]:
            self.repeated_header = self.repeated_header or repeats[0]
            rows = [row for row in rows if row.cells != self.header.cells]
        if not rows:
            return
        even = [row.cells if len(row.cells) == self.width else self._fit(row) for row in rows]
        for chunks, cells in zip(self.chunks, zip(*even, strict=True), strict=True):
            chunks.append(text_array(cells))
        self.lines.append(np.array([row.line for row in rows]))

    def add_block(self, block: Block) -> None:
        for chunks, cells in zip(self.chunks, block.columns, strict=True):
            chunks += cells.chunks
        self.lines.append(block.lines)
        self.reading.advance(0, block.done)

    def take_columns(self, names: list[str]) -> Iterator[TextColumn]:
        """Hand over the columns. One with no name is numbered, or left out if it is empty."""
        lines = np.concatenate(self.lines)
        for number, (name, chunks) in enumerate(zip(names, self.chunks, strict=True), 1):
            cells = pa.chunked_array(chunks or [text_array([])])
            chunks.clear()
            spare_name = f"column {number}"
            while not name and spare_name in names:
                spare_name += "_"
            if name or not is_blank(cells):
                yield TextColumn(name or spare_name, cells, lines)

    def _fit(self, row: Row) -> list[str]:
        """Add or drop empty cells at a row's end. Any other misfit may be a shift: refuse it."""
        if len(row.cells) < self.needed or "".join(row.cells[self.width :]).strip():
            separator = self.reading.separator or ","
            raise self.reading.error(
                f"line {row.line} has {len(row.cells)} cells, but the table has {self.needed} "
                f"columns (line {self.header.line}): {short_repr(separator.join(row.cells))}. "
                f"Give it one cell per column, with quotes around any that holds {separator!r}."
            )
        return (row.cells + [""] * self.width)[: self.width]


def _without_footer(rows: list[Row], head: list[Row], width: int, reading: Reading) -> list[Row]:
    """Return the last rows without remarks, and without a row of totals above those."""

    def filled(row: Row) -> list[str]:
        return [cell.strip() for cell in row.cells if cell.strip()]

    end = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - FOOT_ROWS), -1):
        row = rows[index]
        text = filled(row)
        if width < 2 or len(text) > 1 or not row.cells[0].strip():
            break
        is_prose = " " in text[0] or len(row.cells) == 1
        if _REMARK.match(text[0]) or (is_prose and row.after_gap):
            end = index
    while end > max(0, len(rows) - FOOT_ROWS):
        last = rows[end - 1]
        above = {row.line: row for row in head + rows[-FOOT_ROWS:] if row.line < last.line}
        if not is_total(last, list(above.values()), is_last=True):
            break
        end -= 1
    if end < len(rows):
        reading.warn(
            f"line {rows[end].line} ({short_repr(filled(rows[end])[0])}) and any after it look "
            "like totals or remarks, and were left out."
        )
    return rows[:end]
