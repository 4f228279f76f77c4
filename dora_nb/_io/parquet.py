"""Parquet and Feather files, and Arrow tables, through pyarrow."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from dora_nb._base.errors import DoraError, require
from dora_nb._io.limits import MAX_FILE_BYTES, check_bytes, check_shape
from dora_nb._io.reading import Reading


def read_arrow(content: bytes, format: str, reading: Reading) -> pd.DataFrame:
    """Read a Parquet or Feather file, if it is within the limits also when unpacked."""
    arrow = require("pyarrow", "parquet", f"Reading a {format} file")
    reading.format, reading.separator, reading.encoding = format, None, None
    try:
        frame = from_arrow((_parquet if format == "Parquet" else _feather)(content, reading))
    except (DoraError, MemoryError):
        raise
    except (arrow.ArrowException, LookupError, OSError, TypeError, ValueError) as error:
        raise reading.error(
            f"cannot be read as {format} ({error}). Get a complete copy."
        ) from error
    # pandas puts a named index among the file's columns; it is one of the table's.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named).reset_index(drop=True)


def from_arrow(table: Any) -> pd.DataFrame:
    """Convert an Arrow table. Ints with gaps stay exact, which as floats they would not."""
    frame: pd.DataFrame = table.to_pandas(integer_object_nulls=True, date_as_object=False)
    return frame


def _feather(content: bytes, reading: Reading) -> Any:
    import pyarrow as pa

    file = pa.ipc.open_file(content)
    batches, size, rows = [], 0, 0
    for batch in map(file.get_batch, range(file.num_record_batches)):
        # The batches share their dictionaries.
        size += sum(getattr(column, "indices", column).nbytes for column in batch.columns)
        check_bytes(size, reading.name)
        check_shape(rows := rows + batch.num_rows, batch.num_columns, reading.name)
        batches.append(batch)
    return pa.Table.from_batches(batches, file.schema)


def _parquet(content: bytes, reading: Reading) -> Any:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(content))
    facts = file.metadata
    check_shape(facts.num_rows, facts.num_columns, reading.name)
    groups = list(map(facts.row_group, range(facts.num_row_groups)))
    chunks = [group.column(j) for group in groups for j in range(facts.num_columns)]
    check_bytes(sum(group.total_byte_size for group in groups), reading.name)
    check_bytes(
        4 * sum(c.num_values for c in chunks if c.num_values > facts.num_rows), reading.name
    )
    # The footer counts a repeated value once. So measure in batches, with text still indexed.
    delta = {c.path_in_schema for c in chunks if any("DELTA" in name for name in c.encodings)}
    text = {c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY"}
    longest = [c.total_uncompressed_size for c in chunks if c.path_in_schema in text & delta]
    step = min(
        2**22 // max(facts.num_columns, 1), max(64, MAX_FILE_BYTES // 4 // max(longest, default=1))
    )
    indexed = ParquetFile(pa.BufferReader(content), read_dictionary=list(text - delta))
    size = rows = 0
    for batch in indexed.iter_batches(step):
        for field, column in zip(file.schema_arrow, batch.columns, strict=True):
            is_kept = pa.types.is_dictionary(field.type)
            size += getattr(column, "indices", column).nbytes if is_kept else sum(_sizes(column))
        check_bytes(size, reading.name)
        reading.advance(0, (rows := rows + batch.num_rows) / facts.num_rows)
    return file.read()


def _sizes(array: Any) -> Iterator[int]:
    """Give the bytes of an array's parts, with its text spelt out."""
    import pyarrow as pa
    from pyarrow import compute

    if pa.types.is_dictionary(array.type):
        lengths = compute.binary_length(array.dictionary).take(array.indices)
        yield 4 * len(array) + (compute.sum(lengths).as_py() or 0)
    elif pa.types.is_struct(array.type):
        yield from (size for field in array.flatten() for size in _sizes(field))
    elif hasattr(array, "values"):  # Lists and maps.
        yield from _sizes(array.values)
    else:
        yield array.nbytes or 8 * len(array)
