"""Type the columns of a table: in bulk where nothing is in doubt, and else cell by cell."""

import copy
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.pools import usable_cores
from dora_nb._io import arrow_csv
from dora_nb._io.arrow_numbers import plain_numbers
from dora_nb._io.cells import MANY_LABELS, Cells, TextColumn, spread
from dora_nb._io.dates import is_date, parse_dates
from dora_nb._io.numerals import by_value, is_number
from dora_nb._io.reading import Reading
from dora_nb._io.type_inference import Typed, Typist


def type_columns(columns: list[TextColumn], reading: Reading) -> pd.DataFrame:
    """Return a frame of numbers, dates, booleans and text."""
    labels = reading.labels([column.name for column in columns])
    kinds = dict.fromkeys(labels, "label") | reading.types

    def convert(column: TextColumn) -> tuple[Typed | None, list[str]]:
        own, kind = copy.copy(reading), kinds.get(column.name)
        own.warnings = []
        if not (found := _shortcut(column, own) if column.is_bulk and not kind else None):
            own.warnings = []
            found = Typist(Cells(column), own, kind).convert()
        if found:
            column.pieces.clear()
        return found, own.warnings

    typed: dict[str, Typed | None] = {}
    pool = ThreadPoolExecutor(min(4, usable_cores()))  # Arrow and numpy let threads run.
    try:
        each = pool.map if any(column.is_bulk for column in columns) else map
        for column, (found, said) in zip(columns, each(convert, columns), strict=True):
            typed[column.name] = found
            reading.warnings += said
            reading.advance(1, len(typed) / len(columns))
    finally:
        pool.shutdown(cancel_futures=True)
    # 1.234 can be read either way; the other columns have now shown what the file means.
    shown = {own.mark for own in typed.values() if own and own.mark}
    frame = {}
    for column in columns:
        name = column.name
        own = typed[name] or Typist(Cells(column), reading, kinds.get(name)).settle(shown)
        frame[name], reading.formats[name] = own.values, own.format
    return pd.DataFrame(frame, copy=False)


def _shortcut(column: TextColumn, reading: Reading) -> Typed | None:
    """Convert plain numbers, dates or many labels in bulk, and examine only the other cells."""
    cells = arrow_csv.joined(column.pieces)
    column.pieces[:] = [cells]  # This frees the pieces.

    def typist(rows: Any) -> Typist:
        part = TextColumn(column.name, [cells.take(rows)], column.lines[rows])
        return Typist(Cells(part), reading)

    plain = arrow_csv.ending_in_digits(cells)
    others = np.flatnonzero(~plain)
    if plain.any() and not (len(others) and typist(others[:20]).values):
        figures = arrow_csv.kept(cells, plain)
        values, format, mark = None, "number", ""
        marks = reading.decimal or (".," if reading.separator == ";" else ".")
        if is_number(start := figures[0].as_py()):
            values, mark = plain_numbers(figures, marks) or (None, "")
            format += ", decimal comma" * (mark == ",")
            codes = [cell for cell in reading.missing if is_number(cell)]
            if (
                values is not None
                and codes
                and (len(by_value(codes)) < len(codes) or np.isin(values, by_value(codes)).any())
            ):
                return None
        elif not any(map(is_date, reading.missing)) and (
            first := parse_dates([start], column.name, reading)
        ):
            values, format = arrow_csv.dates(figures, first[0].dtype), first[1]
        if values is not None and not (len(others) and (gaps := typist(others)).values):
            if len(others):
                gaps.warn_of_gaps()
            return Typed(spread(values, plain), format, mark)
    head = np.arange(min(len(cells), 2 * MANY_LABELS))
    if not by_value(reading.missing) and len(cells.take(head).unique()) > MANY_LABELS:
        words = typist(head)
        if len(words.values) > MANY_LABELS and sum(map(is_number, words.values[:1000])) < 700:
            typed = words.convert()
            if typed and typed.format == "text" and not reading.warnings:
                return Typed(spread(*arrow_csv.texts(cells, reading.missing)), "text")
    return None
