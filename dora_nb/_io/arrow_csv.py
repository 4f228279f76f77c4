"""Split stretches of a long text file with Arrow, which is far quicker than the `csv` module.

Arrow gets only plain rows. A stretch with anything else is refused, and is then read row by row.
"""

import codecs
import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute, csv

from dora_nb._io.reading import Reading

_CACHE_BYTES = 2**19


class Block(NamedTuple):
    """Rows as Arrow columns, the line of each, and the share of the file that ends with them."""

    lines: NDArray[np.int64]
    columns: list[Any]
    done: float


def count(wanted: bytes, text: bytes, start: int, end: int) -> int:
    """Do what `bytes.count` does for one byte or two different ones, several times as fast."""
    found = 0
    for at in range(start, end, _CACHE_BYTES):
        codes = np.frombuffer(text, np.uint8)[at : min(end, at + _CACHE_BYTES + len(wanted) - 1)]
        hits = codes == wanted[0]
        found += int(np.count_nonzero(hits[:-1] & (codes[1:] == wanted[1]) if wanted[1:] else hits))
    return found


def split_rows(
    text: bytes, start: int, end: int, line_count: int, quoted: bool, reading: Reading
) -> Any:
    """Return lines as a table of strings, or None if one is ragged, empty or repeats the header."""
    separator, header = reading.separator or ",", reading.header_cells
    # Arrow would drop a byte-order mark, and keep a quote that follows spaces.
    if text.startswith(codecs.BOM_UTF8, start):
        return None
    if quoted and count(b' "', text, start, end):
        spaced_quote = re.compile(f'[\n{re.escape(separator)}] +"'.encode())
        if spaced_quote.search(text, start - 1, end):
            return None
    # Allowing for line breaks in cells takes half as long again. Without that, Arrow refuses such
    # a row, gives fewer rows than lines, or ends the row's last cell at the line break.
    table = _parse(pa.py_buffer(text)[start:end], quoted, False, reading)
    is_whole = table is not None and len(table) == line_count
    if quoted and (not is_whole or np.any(compute.ends_with(table[-1], "\n"))):
        table = _parse(pa.py_buffer(text)[start:end], quoted, True, reading)
    if table is None:
        return None
    # Column by column, keep the rows that are empty or like the header so far. Soon none is left.
    empty = like_header = pa.scalar(True)
    for name, column in zip(header, table.itercolumns(), strict=True):
        cells = compute.utf8_trim_whitespace(column)
        empty = compute.and_(empty, compute.equal(cells, ""))
        like_header = compute.and_(like_header, compute.equal(cells, name.strip()))
        if not compute.any(compute.or_(empty, like_header)).as_py():
            return table
    return None


def _parse(stretch: Any, quoted: bool, with_breaks: bool, reading: Reading) -> Any:
    names = list(map(str, range(len(reading.header_cells))))
    options = csv.ParseOptions(delimiter=reading.separator, quote_char='"' if quoted else False)
    options.ignore_empty_lines, options.newlines_in_values = False, with_breaks
    try:
        return csv.read_csv(
            pa.BufferReader(stretch),
            csv.ReadOptions(column_names=names, block_size=max(2**20, 10_000 * len(names))),
            options,
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None


def line_breaks(table: Any) -> Any:
    """Count the line breaks within each row."""
    return sum(compute.count_substring(column, "\n").to_numpy() for column in table.columns)
