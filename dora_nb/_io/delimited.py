"""Split CSV, TSV and their kin into rows. The standard library and Arrow parse; we choose how."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import compress, islice

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._io import arrow_csv
from dora_nb._io.layout import FOOT_ROWS, build_frame
from dora_nb._io.limits import MAX_FILE_BYTES, MAX_LINE, check_shape
from dora_nb._io.reading import Reading, Row

# A tie goes to the earlier: where semicolons fit as well as commas, the commas are decimal.
_SEPARATORS = "\t;,|"
_QUOTED = re.compile(rb'(?<!\\)"(?:[^"\\]|\\.)*+"', re.DOTALL)
_ESCAPE = re.compile(rb'(\\\\)|\\"')
_SAMPLE_LINES = 200
_LEAST_BLOCK, _MOST_BLOCK = 2**16, 2**24  # Bytes.


def read_delimited(text: bytes, reading: Reading) -> pd.DataFrame:
    """Read a table whose cells are separated by one character."""
    reading.format, lines = "text", arrow_csv.count("\n", text, 0, len(text)) + 1
    check_shape(lines - _SAMPLE_LINES, 1, reading.name)
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', first := next(_lines(text), ""), re.IGNORECASE):
        reading.separator, text = reading.separator or declared[1], text[len(first.encode()) :]
    if first.startswith("```"):
        text = re.sub(rb"(?m)^```.*", b"", text)
    old_limit = csv.field_size_limit(MAX_FILE_BYTES - 1)
    try:
        separator = reading.separator = reading.separator or _detect_separator(text, reading)
        if b"\\" in text and b'\\"' in text and not _is_well_quoted(_lines(text), separator):
            # R and MySQL write \" for a quote.
            doubled = _QUOTED.sub(lambda cell: _ESCAPE.sub(lambda m: m[1] or b'""', cell[0]), text)
            text = doubled if _is_well_quoted(_lines(doubled), separator) else text
        said = len(reading.warnings)
        try:
            return build_frame(_parts(text, lines, True, reading), reading, lines)
        except _OpenQuote:
            if separator != "\t":
                raise
            # Many programs write tab-separated text with no quoting at all.
            reading.warnings, reading.header_cells = reading.warnings[:said], []
            return build_frame(_parts(text, lines, False, reading), reading, lines)
    finally:
        csv.field_size_limit(old_limit)


class _OpenQuote(DoraError):
    pass


def _lines(text: bytes, start: int = 0) -> Iterator[str]:
    while start < len(text):
        end = text.find(b"\n", start + 2**14) + 1 or len(text)
        yield from text[start:end].decode().removesuffix("\n").split("\n")
        start = end


def _detect_separator(text: bytes, reading: Reading) -> str:
    """Choose the separator that gives the most rows the same number of cells, at least two."""
    first = reading.header[0] if reading.header else 0
    numbered = enumerate(_lines(text), 1)
    kept = (line for n, line in numbered if n >= first and n not in reading.skip and line.strip())
    sample, size = [], 0
    for line in islice(kept, _SAMPLE_LINES):
        sample.append(line.strip(" "))
        if (size := size + len(line)) > MAX_LINE / 10 and len(sample) > 2:
            break

    def agreement(separator: str) -> float:
        widths = list(map(len, csv.reader(sample, delimiter=separator, skipinitialspace=True)))
        if len(widths) > 2 and 1 < widths[0] == widths[1] - 1:  # R gives rows' names no name.
            del widths[0]
        counts = Counter(width for width in widths if width > 1)
        return max(counts.values(), default=0) / max(len(widths), 1)

    best = max(_SEPARATORS, key=agreement)
    return " " if agreement(best) < 0.5 and agreement(" ") > 0.9 else best


def _parts(
    text: bytes, lines: int, quoted: bool, reading: Reading
) -> Iterator[Row | arrow_csv.Block]:
    """Give Arrow ever longer stretches, and where it gives up, go row by row for a short one."""
    separator = reading.separator or ","
    size = least = max(_LEAST_BLOCK, 4 * FOOT_ROWS * len(text) // lines)
    quick = (
        len(text) > least and separator.isascii() and separator != " " and arrow_csv.is_available()
    )
    at, line, last_skipped = 0, 1, max(reading.skip, default=0)
    while at < len(text):
        if quick and reading.header_cells and line > last_skipped and len(text) - at > least:
            end = min(at + size, len(text) - least // 4)
            if found := _block(text, at, end, line, quoted, reading):
                block, at, line = found
                yield block
                size = min(8 * size, max(least, _MOST_BLOCK))
                continue
            if size > least:
                size = max(least, size // 8)
                continue
        end = at + (least if reading.header_cells else 1 + least // 8)
        for cells, taken in _rows(_lines(text, at), separator, quoted):
            is_open = len(taken) > 1 or (cells and cells[-1].endswith("\n"))
            if is_open and not _is_well_quoted(taken, separator):
                raise _OpenQuote(  # A stray quote must not swallow the rows after it.
                    f"{reading.name}: a quote opened on line {line} is not closed where its cell "
                    'ends. Close it, and write a quote inside a quoted cell twice ("").'
                )
            yield Row(line, cells)
            line += len(taken)
            if quick and (at := at + len("\n".join(taken).encode()) + 1) >= end:
                break
        else:
            return


def _block(
    text: bytes, start: int, end: int, line: int, quoted: bool, reading: Reading
) -> tuple[arrow_csv.Block, int, int] | None:
    """Return whole rows before ``end``, and the byte and the line at which the next starts."""
    end = text.rfind(b"\n", start, end) + 1 or start
    quoted = quoted and text.find(b'"', start, end) >= 0
    lines = arrow_csv.count("\n", text, start, end)
    tall = quoted and reading.has_tall_rows
    table = (
        arrow_csv.split(text, start, end, quoted, False, reading) if lines and not tall else None
    )
    if quoted and (table is None or table.num_rows != lines):
        quotes = arrow_csv.count('"', text, start, end)
        for _ in range(_SAMPLE_LINES):
            if quotes % 2:  # A cell is still open.
                end, old = text.rfind(b"\n", start, max(start, end - 1)) + 1 or start, end
                quotes, lines = quotes - text.count(b'"', end, old), lines - (end < old)
        table = arrow_csv.split(text, start, end, quoted, True, reading) if lines else None
        reading.has_tall_rows = True
    if table is None or (rows := table.num_rows - FOOT_ROWS) <= 0:
        return None
    heights = np.ones(table.num_rows, np.int64)
    if table.num_rows != lines:
        heights += arrow_csv.line_breaks(table)
        spanning = compress(_lines(text[start:end]), np.repeat(heights > 1, heights).tolist())
        if heights.sum() != lines or not _is_well_quoted(spanning, reading.separator or ","):
            return None
    for _ in range(heights[rows:].sum()):  # The last rows are read again: they may be a footer.
        end = text.rfind(b"\n", start, end - 1) + 1
    starts = line + heights.cumsum() - heights
    block = arrow_csv.Block(starts[:rows], table.slice(0, rows).columns, end / len(text))
    return block, end, int(starts[rows])


def _rows(
    lines: Iterator[str], separator: str, quoted: bool
) -> Iterator[tuple[list[str], list[str]]]:
    """Give each row's cells, and the lines that they came from."""
    taken: list[str] = []

    def fed() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield (line.strip() if separator == " " else line) + "\n"

    quote = '"' if quoted else None
    for cells in csv.reader(fed(), delimiter=separator, skipinitialspace=True, quotechar=quote):
        yield cells, taken
        taken.clear()


def _is_well_quoted(lines: Iterable[str], separator: str) -> bool:
    padding = re.compile(f'" +(?={re.escape(separator)}|$)')
    tight = ((padding.sub('"', line) if '" ' in line else line) + "\n" for line in lines)
    try:
        for _ in csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True):
            pass
    except csv.Error:
        return False
    return True
