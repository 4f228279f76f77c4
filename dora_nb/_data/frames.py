"""Turn whatever the user passes as ``data`` into a private pandas frame."""

import os
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._base.progress import is_shown
from dora_nb._data.arrow_dictionaries import with_clean_dictionary
from dora_nb._io.limits import check_shape
from dora_nb._io.options import ReadOptions
from dora_nb._io.parquet import from_arrow
from dora_nb._io.reader import read_file

# From pandas 3 on, a change to either side of a shallow copy leaves the other as it was.
_COPY_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3


def as_frame(data: Any, categorical: Any = None) -> pd.DataFrame:
    """Return a pandas frame that later changes to ``data`` do not reach.

    A file's ``categorical`` columns stay as they were typed.
    """
    if isinstance(data, str | os.PathLike):
        named = [] if categorical is None else Positions(()).listed(categorical)
        return read_file(
            data, ReadOptions(), is_shown(), lambda names: [n for n in names if n in named]
        )
    if isinstance(data, pd.DataFrame):
        check_shape(*data.shape)
        return _in_native_byte_order(data.copy(deep=not _COPY_ON_WRITE))
    import narwhals.stable.v2 as nw

    try:
        frame = nw.from_native(data, pass_through=True)
    except nw.exceptions.DuplicateError as error:
        raise DoraError(f"{' '.join(str(error).split())}. Rename or drop all but one.") from error
    if isinstance(frame, nw.LazyFrame):
        size = frame.select(nw.len()).collect().item()
        check_shape(size, len(frame.collect_schema()))
        frame = frame.collect()
    if not isinstance(frame, nw.DataFrame):
        raise DoraError(
            "data must be a pandas, polars or Arrow table, or the path of a file; got "
            f"{type(data).__name__}. pandas.DataFrame(data) makes a table of most things."
        )
    check_shape(*frame.shape)
    if frame.implementation.is_pandas():
        return as_frame(frame.to_native())
    for name, dtype in frame.schema.items():
        if dtype in (nw.Int128, nw.UInt128):  # Arrow has neither.
            column = frame[name]
            fits = all(end is None or abs(end) < 2**63 for end in (column.min(), column.max()))
            frame = frame.with_columns(column.cast(nw.Int64 if fits else nw.String))
    enums = [name for name, dtype in frame.schema.items() if dtype == nw.Enum]
    try:
        converted = from_arrow(_with_clean_dictionaries(frame.to_arrow()))
    except pa.ArrowException as error:
        raise DoraError(
            f"The table has a type that Arrow cannot convert ({error}). Cast such columns to "
            "numbers or text, or drop them."
        ) from error
    for name in enums:  # Older versions of polars do not tell Arrow that an Enum is ordered.
        converted[name] = converted[name].cat.as_ordered()
    return converted


def _in_native_byte_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Convert big-endian columns, as from a FITS file: pandas cannot select rows of those."""
    for position, dtype in enumerate(frame.dtypes):
        if isinstance(dtype, np.dtype) and not dtype.isnative:
            native = frame.iloc[:, position].to_numpy().astype(dtype.newbyteorder("="))
            frame.isetitem(position, native)
    return frame


def _with_clean_dictionaries(table: Any) -> Any:
    for position, field in enumerate(table.schema):
        if pa.types.is_dictionary(field.type):
            table = table.set_column(position, field.name, with_clean_dictionary(table[position]))
    return table
