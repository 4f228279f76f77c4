"""Take the described columns from a new table, and read a new file as the first one was read."""

import dataclasses
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._base.progress import is_shown
from dora_nb._data.description import ColumnDescription
from dora_nb._data.frames import as_frame
from dora_nb._data.spelling import day_comes_first, with_text_read
from dora_nb._io.options import ReadOptions
from dora_nb._io.reader import read_file

_WHERE = "in the new rows"


class NewRows(NamedTuple):
    """A new table, and its values of each described column, with their text read."""

    frame: pd.DataFrame
    columns: list["pd.Series[Any]"]


def read_new(
    data: Any, columns: Sequence[ColumnDescription], options: ReadOptions | None = None
) -> NewRows:
    """Return a table or a file, and the described columns in it. Each of them must be there.

    In a text file those columns are not typed anew: ``frame`` has their cells as they were written.
    `options` are the user's for a file, and go before what the descriptions say.
    """
    if isinstance(data, str | os.PathLike):
        frame = _read_file(data, columns, options or ReadOptions())
    else:
        frame = as_frame(data)
    positions = Positions(frame.columns.tolist())
    found = [frame.iloc[:, positions.find(column.label, _WHERE)] for column in columns]
    return NewRows(frame, list(map(with_text_read, columns, found)))


def _read_file(
    path: str | os.PathLike[str], columns: Sequence[ColumnDescription], options: ReadOptions
) -> pd.DataFrame:
    texts = [column for column in columns if _holds_text(column)]
    left_to_user = {"date": options.dayfirst is not None, "number": options.decimal is not None}
    parsed = [
        column
        for column in columns
        if column.format.startswith(("date", "number")) and not left_to_user.get(column.kind)
    ]
    orders = {day_comes_first(column.format) for column in columns} - {None}
    if options.dayfirst is None and len(orders) == 1:
        options = dataclasses.replace(options, dayfirst=orders.pop())
    if columns:  # A cell that was a gap in only some of them is left to `with_text_read`.
        shared = set.intersection(*(set(column.missing_cells) for column in columns))
        options = dataclasses.replace(options, missing=(*options.missing, *sorted(shared)))
    frame = _read_as_text(path, texts + parsed, options)
    if parsed and frame.attrs["reading"]["format"] != "text":  # Other formats store their types.
        return _read_as_text(path, texts, options)
    return frame


def _holds_text(column: ColumnDescription) -> bool:
    """Tell whether a column's labels are text, so that 007 must not become the number 7."""
    return column.kind == "category" and {type(value) for value in column.values} == {str}


def _read_as_text(
    path: str | os.PathLike[str], columns: Sequence[ColumnDescription], options: ReadOptions
) -> pd.DataFrame:
    types = {column.label: "text" for column in columns if isinstance(column.label, str)}
    try:
        return read_file(
            path, dataclasses.replace(options, types=types | options.types), is_shown()
        )
    except DoraError as error:
        raise DoraError(str(error).replace("named in types", _WHERE)) from error
