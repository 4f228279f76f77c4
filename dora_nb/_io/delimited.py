"""Split CSV, TSV and their kin into rows, with the `csv` module or, for plain stretches, Arrow."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._io.arrow_csv import Block, count, line_breaks, split_rows
from dora_nb._io.layout import FOOT_ROWS, build_frame
from dora_nb._io.limits import MAX_FILE_BYTES, check_shape
from dora_nb._io.reading import Reading, Row
from dora_nb._io.separators import SAMPLE_LINES, detect_separator

_BACKSLASH_QUOTED = re.compile(rb'(?<!\\)"[^"\\]*(?:\\.[^"\\]*)*"', re.DOTALL)
_ESCAPE = re.compile(rb'(\\\\)|\\"')
_MIN_BLOCK_BYTES, _MAX_BLOCK_BYTES = 2**16, 2**24


class _OpenQuote(DoraError):
    """A quote is not closed where its cell ends."""


def read_delimited(text: bytes, reading: Reading) -> pd.DataFrame:
    """Read a table whose cells are separated by one character."""
    reading.format = "text"
    text = text if text.endswith(b"\n") else text + b"\n"
    line_count = count(b"\n", text, 0, len(text))
    check_shape(line_count - SAMPLE_LINES, 1, reading.name)
    first = next(_lines(text), "")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', first, re.IGNORECASE):  # A hint for Excel.
        reading.separator = reading.separator or declared[1]
        reading.skip.add(1)
    if first.startswith("```"):  # A code fence, copied from Markdown.
        text = re.sub(rb"(?m)^```.*", b"", text)
    old_limit = csv.field_size_limit(MAX_FILE_BYTES - 1)
    try:
        reading.separator = reading.separator or detect_separator(_lines(text), reading)
        text = _with_doubled_quotes(text, reading.separator)
        earlier_warnings = list(reading.warnings)
        try:
            return build_frame(_parts(text, line_count, True, reading), reading, line_count)
        except _OpenQuote:
            if reading.separator != "\t":
                raise
            # Many programs write tab-separated text with no quoting at all.
            reading.warnings, reading.header_cells = earlier_warnings, []
            return build_frame(_parts(text, line_count, False, reading), reading, line_count)
    finally:
        csv.field_size_limit(old_limit)


def _lines(text: bytes, start: int = 0) -> Iterator[str]:
    """Give the lines from a byte on, each with any line break, decoding one at a time."""
    stream = io.BytesIO(text)
    stream.seek(start)
    return map(bytes.decode, stream)


def _with_doubled_quotes(text: bytes, separator: str) -> bytes:
    """Double the quotes that R and MySQL escape with a backslash, if that alone mends the file."""
    # The search for one byte is much the quicker, and mostly fails.
    if b"\\" not in text or b'\\"' not in text or _is_well_quoted(_lines(text), separator):
        return text
    doubled = _BACKSLASH_QUOTED.sub(lambda c: _ESCAPE.sub(lambda m: m[1] or b'""', c[0]), text)
    return doubled if _is_well_quoted(_lines(doubled), separator) else text


def _parts(text: bytes, line_count: int, quoted: bool, reading: Reading) -> Iterator[Row | Block]:
    """Give a file's rows, singly or in blocks.

    Once the header is known, Arrow gets ever longer stretches. Where it refuses one it gets a
    shorter, and the shortest is read row by row. So are the last rows, which may be a footer.
    """
    separator = reading.separator or ","
    size = shortest = max(_MIN_BLOCK_BYTES, 4 * FOOT_ROWS * len(text) // line_count)
    uses_arrow = len(text) > shortest and separator.isascii() and separator != " "
    at, line = 0, 1
    # Skipped lines are read singly, as are those after an empty one, which may start a new table.
    last_single_line = max(reading.skip, default=0)
    while at < len(text):
        is_body = reading.header_cells and line > last_single_line and len(text) - at > shortest
        if uses_arrow and is_body:
            end = min(at + size, len(text) - shortest // 4)
            if found := _block(text, at, end, line, quoted, reading):
                block, at, line = found
                yield block
                size = min(8 * size, max(shortest, _MAX_BLOCK_BYTES))
                continue
            if size > shortest:
                size = max(shortest, size // 8)
                continue
        end = at + (shortest if reading.header_cells else 1 + shortest // 8)
        for cells, source in _rows(_lines(text, at), separator, quoted):
            spans_lines = len(source) > 1 or (cells and cells[-1].endswith("\n"))
            if spans_lines and not _is_well_quoted(source, separator):
                raise _OpenQuote(  # A stray quote must not swallow the rows after it.
                    f"{reading.name}: a quote opened on line {line} is not closed where its cell "
                    'ends. Close it, and write a quote inside a quoted cell twice ("").'
                )
            yield Row(line, cells)
            line += len(source)
            if uses_arrow:
                if not "".join(cells).strip():
                    last_single_line = max(last_single_line, line + FOOT_ROWS)
                at += len("".join(source).encode())
                if at >= end:
                    break
        else:
            return


def _block(
    text: bytes, start: int, end: int, line: int, quoted: bool, reading: Reading
) -> tuple[Block, int, int] | None:
    """Return whole rows before byte ``end``, and the byte and the line at which the next starts."""
    end = text.rfind(b"\n", start, end) + 1 or start
    quoted = quoted and text.find(b'"', start, end) >= 0
    quotes = count(b'"', text, start, end) if quoted else 0
    for _ in range(SAMPLE_LINES):
        if quotes % 2:  # The stretch ends inside a quoted cell, so drop its last line.
            shorter = text.rfind(b"\n", start, end - 1) + 1 or start
            quotes, end = quotes - text.count(b'"', shorter, end), shorter
    line_count = count(b"\n", text, start, end)
    table = split_rows(text, start, end, line_count, quoted, reading) if line_count else None
    if table is None or (rows := table.num_rows - FOOT_ROWS) <= 0:
        return None
    heights = np.ones(table.num_rows, np.int64)  # The number of lines of each row.
    if table.num_rows != line_count:
        heights += line_breaks(table)
        spanning = compress(_lines(text[start:end]), np.repeat(heights > 1, heights).tolist())
        if heights.sum() != line_count or not _is_well_quoted(spanning, reading.separator or ","):
            return None
    for _ in range(heights[rows:].sum()):  # The last rows are read again: they may be a footer.
        end = text.rfind(b"\n", start, end - 1) + 1
    first_lines = line + heights.cumsum() - heights
    block = Block(first_lines[:rows], table.slice(0, rows).columns, end / len(text))
    return block, end, int(first_lines[rows])


def _rows(
    lines: Iterator[str], separator: str, quoted: bool
) -> Iterator[tuple[list[str], list[str]]]:
    """Give each row's cells, and the lines that they came from."""
    source: list[str] = []

    def recorded_lines() -> Iterator[str]:
        for line in lines:
            source.append(line)
            yield line.strip() + "\n" if separator == " " else line

    quote = '"' if quoted else None
    rows = csv.reader(recorded_lines(), delimiter=separator, skipinitialspace=True, quotechar=quote)
    for cells in rows:
        yield cells, source
        source.clear()


def _is_well_quoted(lines: Iterable[str], separator: str) -> bool:
    """Whether every quoted cell ends at its closing quote, or at spaces after that."""
    padding = re.compile(f'" +(?={re.escape(separator)}|$)')
    unpadded = (padding.sub('"', line) if '" ' in line else line for line in lines)
    try:
        for _ in csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True):
            pass
    except csv.Error:
        return False
    return True
