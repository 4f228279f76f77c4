"""Parquet files and Arrow tables, through pyarrow."""

import io
from typing import Any

import pandas as pd

from dora_nb._base.errors import DoraError, require
from dora_nb._io.limits import check_bytes, check_shape
from dora_nb._io.reading import Reading


def read_parquet(content: bytes, reading: Reading) -> pd.DataFrame:
    """Read a Parquet file, once its footer has shown that it is within the limits."""
    arrow = require("pyarrow", "parquet", "Reading a Parquet file")
    parquet = require("pyarrow.parquet", "parquet", "Reading a Parquet file")
    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        facts = file.metadata
        check_shape(facts.num_rows, facts.num_columns, reading.name)
        groups = map(facts.row_group, range(facts.num_row_groups))
        check_bytes(sum(group.total_byte_size for group in groups), reading.name)
        frame = from_arrow(file.read())
    except DoraError:
        raise
    except (arrow.ArrowException, LookupError, OSError, TypeError, ValueError) as error:
        raise reading.error(f"cannot be read as Parquet ({error}). Get a complete copy.") from error
    # pandas puts a named index among the file's columns; it is one of the table's.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named).reset_index(drop=True)


def from_arrow(table: Any) -> pd.DataFrame:
    """Convert an Arrow table. Ints with gaps stay exact, which as floats they would not."""
    frame: pd.DataFrame = table.to_pandas(integer_object_nulls=True, date_as_object=False)
    return frame
