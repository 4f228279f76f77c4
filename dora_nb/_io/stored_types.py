"""Apply the options ``missing`` and ``types`` to a table whose file stores the columns' types."""

from typing import Any

import numpy as np
import pandas as pd

from dora_nb._io.cells import TextColumn, cell_text, text_array, with_gaps
from dora_nb._io.columns import type_columns
from dora_nb._io.reading import Reading


def apply_options(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Return the frame with the missing values and the types that the user asked for."""
    missing = [*reading.user_missing, *reading.missing_numbers]
    for position, name in enumerate(frame.columns):
        reading.formats.setdefault(name, "as stored")
        if not missing and name not in reading.types:
            continue
        column: Any = frame.iloc[:, position]
        if column.dtype.kind in "iufO" and (is_missing := column.isin(missing)).any():
            column = with_gaps(column[~is_missing].array, ~is_missing.to_numpy(np.bool_))
        if reading.types.get(name) == "category":
            column = column.astype("category")
        elif name in reading.types:
            cells = list(map(cell_text, column.astype(object).where(column.notna(), None)))
            as_text = TextColumn(name, text_array(cells), np.arange(1, len(frame) + 1))
            column = type_columns([as_text], reading)[name]
        frame.isetitem(position, column)
    return frame
