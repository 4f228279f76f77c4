"""Type all the columns of a table."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import pandas as pd

from dora_nb._base.pools import usable_cores
from dora_nb._io.cells import DistinctCells, TextColumn
from dora_nb._io.reading import Reading
from dora_nb._io.sampled_types import type_by_sample
from dora_nb._io.type_inference import ColumnTyper, DecimalMarkNeeded, TypedColumn

_ROWS_FOR_THREADS = 5000  # In shorter columns, most of the time is Python's.


def type_columns(columns: Iterable[TextColumn], reading: Reading) -> pd.DataFrame:
    """Return a frame of numbers, dates, booleans and text.

    If the caller keeps no reference to a column, its text is freed as soon as it has been typed.
    """
    untyped = {column.name: column for column in columns}
    names = list(untyped)
    kinds = dict.fromkeys(reading.pick_labels(names), "label") | reading.types

    def convert(name: str) -> tuple[TypedColumn | None, list[str]]:
        """Return a column, or None if it must wait for the others, and its warnings."""
        own = reading.with_own_warnings()  # So they keep their order, whichever thread is first.
        column, kind = untyped.pop(name), kinds.get(name)
        try:
            typed = type_by_sample(column, own) if reading.format == "text" and not kind else None
            typed = typed or ColumnTyper(DistinctCells(column), own, kind).convert()
        except DecimalMarkNeeded:
            untyped[name] = column
            return None, []
        return typed, own.warnings

    typed: dict[str, TypedColumn] = {}
    is_long = any(len(column.lines) > _ROWS_FOR_THREADS for column in untyped.values())
    pool = ThreadPoolExecutor(min(4, usable_cores()))  # Arrow and numpy release the GIL.
    try:
        results = pool.map(convert, names) if is_long else map(convert, names)
        for name, (column, warnings) in zip(names, results, strict=True):
            if column:
                typed[name] = column
            reading.warnings += warnings
            reading.advance(1, len(typed) / len(names))
    finally:
        pool.shutdown(cancel_futures=True)
    # 1.234 can be read either way. The other columns have now shown what the file means.
    file_marks = {column.mark for column in typed.values() if column.mark}
    for name in names:
        if name in untyped:
            cells = DistinctCells(untyped.pop(name))
            typed[name] = ColumnTyper(cells, reading, kinds.get(name), file_marks).convert()
        reading.formats[name] = typed[name].format
    return pd.DataFrame({name: typed[name].values.array for name in names}, copy=False)
