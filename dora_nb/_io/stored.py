"""Apply the options ``missing`` and ``types`` to a table whose columns came with types."""

from typing import Any

import numpy as np
import pandas as pd

from dora_nb._io.cells import TextColumn, cell_text, spread
from dora_nb._io.columns import type_columns
from dora_nb._io.numerals import by_value
from dora_nb._io.reading import Reading


def with_options(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Return the frame with the gaps and the types that the user asked for."""
    named = reading.missing - {"", "?"}
    for position, name in enumerate(frame.columns):
        reading.formats.setdefault(name, "as stored")
        if not named and name not in reading.types:
            continue
        column: Any = frame.iloc[:, position]
        if column.dtype.kind in "iufO" and (gone := column.isin([*named, *by_value(named)])).any():
            column = spread(column[~gone].array, ~gone.to_numpy(np.bool_))
        if reading.types.get(name) == "category":
            column = column.astype("category")
        elif name in reading.types:
            cells = map(cell_text, column.astype(object).where(column.notna(), None))
            own = TextColumn(name, ["\0".join(cells)][: len(frame)], np.arange(1, len(frame) + 1))
            column = type_columns([own], reading)[name]
        frame.isetitem(position, column)
    return frame
