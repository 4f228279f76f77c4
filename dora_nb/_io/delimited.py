"""Split CSV, TSV and their kin into rows. The standard library parses; we choose the dialect."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._io.layout import build_frame
from dora_nb._io.limits import MAX_FILE_BYTES, check_shape
from dora_nb._io.reading import Reading, Row

# A tie goes to the earlier: where semicolons fit as well as commas, the commas are decimal.
_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200


def read_delimited(text: str, reading: Reading) -> pd.DataFrame:
    """Read a table whose cells are separated by one character."""
    check_shape(text.count("\n") - _SAMPLE_LINES, 1, reading.name)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        reading.separator, lines[0] = reading.separator or declared[1], ""
    if lines[0].startswith("```"):
        lines = ["" if line.startswith("```") else line for line in lines]
    old_limit = csv.field_size_limit(MAX_FILE_BYTES - 1)
    try:
        reading.separator = reading.separator or _detect_separator(
            lines[(reading.header or 1) - 1 :]
        )
        if reading.separator == " ":
            lines = [line.strip() for line in lines]
        try:
            return build_frame(_rows(lines, reading), reading, len(lines))
        except _OpenQuote:
            if reading.separator != "\t":
                raise
            # Many programs write tab-separated text with no quoting at all.
            reading.warnings.clear()
            rows = (Row(number, line.split("\t")) for number, line in enumerate(lines, 1))
            return build_frame(rows, reading, len(lines))
    finally:
        csv.field_size_limit(old_limit)


class _OpenQuote(DoraError):
    pass


def _detect_separator(lines: list[str]) -> str:
    """Choose the separator that gives the most rows the same number of cells, at least two."""
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))

    def agreement(separator: str) -> float:
        stripped = (line.strip(" ") for line in sample)
        rows = list(csv.reader(stripped, delimiter=separator, skipinitialspace=True))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0) / max(len(rows), 1)

    best = max(_SEPARATORS, key=agreement)
    return " " if agreement(best) < 0.5 and agreement(" ") > 0.9 else best


def _rows(lines: list[str], reading: Reading) -> Iterator[Row]:
    separator = reading.separator or ","
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    for cells in reader:
        if reader.line_num > done + 1 or (cells and cells[-1].endswith("\n")):
            _check_quotes(lines[done : reader.line_num], done + 1, separator, reading)
        yield Row(done + 1, cells)
        done = reader.line_num


def _check_quotes(lines: list[str], first: int, separator: str, reading: Reading) -> None:
    """A cell may span lines, but a stray quote must not swallow the rows after it."""
    tight = (re.sub(f'" +(?={re.escape(separator)}|$)', '"', line) + "\n" for line in lines)
    try:
        list(csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise _OpenQuote(
            f"{reading.name}: a quote opened on line {first} is not closed where its cell ends. "
            'Close it, and write a quote inside a quoted cell twice ("").'
        ) from error
