"""Parquet files, Arrow files and streams, and Arrow tables."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from dora_nb._base.errors import DoraError
from dora_nb._io.limits import MAX_FILE_BYTES, check_bytes, check_shape
from dora_nb._io.reading import Reading


def read_arrow(content: bytes, format: str, reading: Reading) -> pd.DataFrame:
    """Read a "Parquet", "Feather" or "Arrow stream" file, if it unpacks within the limits."""
    reading.format, reading.separator, reading.encoding = format, None, None
    try:
        if format == "Parquet":
            table = _read_parquet(content, reading)
        elif format == "Feather":
            file = pa.ipc.open_file(content)
            batches = map(file.get_batch, range(file.num_record_batches))
            table = _gather(batches, file.schema, reading)
        else:
            stream = pa.ipc.open_stream(content)
            table = _gather(stream, stream.schema, reading)
        frame = from_arrow(table)
    except (DoraError, MemoryError):
        raise
    except (pa.ArrowException, LookupError, OSError, TypeError, ValueError) as error:
        raise reading.error(
            f"cannot be read as {format} ({error}). Get a complete copy."
        ) from error
    # pandas stores a named index among the file's columns. Here it is one of the table's.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named).reset_index(drop=True)


def from_arrow(table: Any) -> pd.DataFrame:
    """Convert an Arrow table, and change no value.

    Integers with gaps become Python's integers, since floats would round those above 2**53.
    """
    if stored := table.schema.pandas_metadata:
        # pandas notes dtypes such as dictionary<...>[pyarrow], and cannot read them back.
        for entry in stored.get("columns", ()):
            if re.match(r"\w+<.*\[pyarrow\]|time64", str(entry.get("numpy_type"))):
                entry["numpy_type"] = "object"
        table = table.replace_schema_metadata(
            table.schema.metadata | {b"pandas": json.dumps(stored)}
        )
    for position, column in enumerate(table.columns):
        if (converted := _for_pandas(column)) is not column:
            field = table.field(position).with_type(converted.type)
            table = table.set_column(position, field, converted)
    frame: pd.DataFrame = table.to_pandas(integer_object_nulls=True, date_as_object=False)
    return frame


def _for_pandas(column: Any) -> Any:
    """Return a column in a type that Arrow hands to pandas whole."""
    if pa.types.is_dictionary(column.type):
        values = column.type.value_type
        if getattr(values, "tz", None) and not column.type.ordered:
            return column.cast(values)  # As categories, timestamps would lose their zone.
        return _with_valid_categories(column) if column.num_chunks else column
    if pa.types.is_interval(column.type):
        return as_durations(column.combine_chunks())
    if (
        column.type == pa.time64("ns")
        and compute.any(compute.nanosecond(column).cast("bool")).as_py()
    ):
        return column.cast(pa.int64()).cast(pa.duration("ns"))  # Python's times end at µs.
    return column


def as_durations(intervals: Any) -> Any:
    """Turn Arrow's intervals into durations. A month has 30 days, as when a database compares."""
    layout = np.dtype([("months", "i4"), ("days", "i4"), ("nanoseconds", "i8")])
    parts = np.frombuffer(
        intervals.buffers()[1] or b"", layout, len(intervals), 16 * intervals.offset
    )
    days = 30 * parts["months"].astype(np.int64) + parts["days"]
    is_gap = np.asarray(intervals.is_null())
    # Microseconds reach 290,000 years; nanoseconds reach 290, and are used only where needed.
    unit, size = ("ns", 1) if (parts["nanoseconds"][~is_gap] % 1000).any() else ("us", 1000)
    whole_days = compute.multiply_checked(pa.array(days, mask=is_gap), 86_400 * 10**9 // size)
    return compute.add_checked(whole_days, parts["nanoseconds"] // size).cast(pa.duration(unit))


def _with_valid_categories(column: Any) -> Any:
    """Give a dictionary column one dictionary without null, NaN or repeats, as pandas requires.

    The entries keep their order, and unused ones stay.
    """
    # Arrow cannot compare or filter views of strings.
    is_view = str(column.type.value_type) == "string_view"
    value_type = pa.large_string() if is_view else column.type.value_type
    dictionaries: list[Any] = []  # Chunks mostly share theirs with the one before.
    which: list[int] = []  # For each chunk, the index of its dictionary.
    for chunk in column.chunks:
        if not which or not chunk.dictionary.equals(column.chunk(len(which) - 1).dictionary):
            dictionaries.append(chunk.dictionary.cast(value_type))
        which.append(len(dictionaries) - 1)
    if pa.types.is_floating(value_type):  # Adding 0 turns -0.0 into 0.0, which it equals.
        dictionaries = [compute.add(own, pa.scalar(0, value_type)) for own in dictionaries]
    entries = pa.concat_arrays(dictionaries).unique()
    entries = entries.filter(compute.invert(entries.is_null(nan_is_null=True)))
    new_codes = [compute.index_in(dictionary, entries) for dictionary in dictionaries]
    codes = [new_codes[at].take(c.indices) for at, c in zip(which, column.chunks, strict=True)]
    merged = pa.concat_arrays(codes)
    return pa.DictionaryArray.from_arrays(merged, entries, ordered=column.type.ordered)


def _gather(batches: Iterable[Any], schema: Any, reading: Reading) -> Any:
    """Join record batches to a table, but stop with an error once they pass a limit."""
    kept, size, rows = [], 0, 0
    for batch in batches:
        # The batches share their dictionaries, so only the indices count.
        size += sum(getattr(column, "indices", column).nbytes for column in batch.columns)
        rows += batch.num_rows
        check_bytes(size, reading.name)
        check_shape(rows, batch.num_columns, reading.name)
        kept.append(batch)
    return pa.Table.from_batches(kept, schema)


def _read_parquet(content: bytes, reading: Reading) -> Any:
    file = _open_parquet(content)
    _check_parquet_size(file, content, reading)
    table = file.read()
    # Spark's INT96 timestamps are read as nanoseconds, which wrap around outside 1677 to 2262.
    if names := [column.path for column in file.schema if column.physical_type == "INT96"]:
        coarse = _open_parquet(content, coerce_int96_timestamp_unit="us").read(names)
        for field, column in zip(coarse.schema, coarse.columns, strict=True):
            if field.name in names:
                ends = compute.min_max(column.cast(pa.int64())).as_py().values()
                if any(abs(microseconds or 0) >= 2**63 // 1000 for microseconds in ends):
                    table = table.set_column(table.column_names.index(field.name), field, column)
    return table


def _open_parquet(content: bytes, **options: Any) -> Any:
    from pyarrow.parquet import ParquetFile  # It is slow to import, and seldom needed.

    return ParquetFile(pa.BufferReader(content), **options)


def _check_parquet_size(file: Any, content: bytes, reading: Reading) -> None:
    """Refuse a file that would pass a limit once read, without holding all of it in memory."""
    footer = file.metadata
    groups = list(map(footer.row_group, range(footer.num_row_groups)))
    total_rows = sum(group.num_rows for group in groups)  # Some writers leave the footer's at 0.
    check_shape(total_rows, footer.num_columns, reading.name)
    check_bytes(sum(group.total_byte_size for group in groups), reading.name)
    # If a column is encrypted, this raises an error; asking for its chunk would abort Python.
    next(file.iter_batches(1), None)
    chunks = [group.column(j) for group in groups for j in range(footer.num_columns)]
    list_items = sum(chunk.num_values for chunk in chunks if chunk.num_values > total_rows)
    check_bytes(4 * list_items, reading.name)
    # The footer counts a repeated value once. So measure in batches, with text still held as a
    # dictionary. Delta-encoded text cannot be, and needs smaller batches.
    delta = {c.path_in_schema for c in chunks if any("DELTA" in name for name in c.encodings)}
    text = {c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY"}
    delta_sizes = [c.total_uncompressed_size for c in chunks if c.path_in_schema in text & delta]
    batch_rows = min(
        2**22 // max(footer.num_columns, 1),
        max(64, MAX_FILE_BYTES // 4 // max([1, *delta_sizes])),
    )
    size = rows = 0
    for batch in _open_parquet(content, read_dictionary=list(text - delta)).iter_batches(
        batch_rows
    ):
        for field, column in zip(file.schema_arrow, batch.columns, strict=True):
            if pa.types.is_dictionary(field.type):
                size += getattr(column, "indices", column).nbytes
            else:
                size += sum(_sizes(column))
        check_bytes(size, reading.name)
        rows += batch.num_rows
        reading.advance(0, rows / max(total_rows, rows, 1))


def _sizes(array: Any) -> Iterator[int]:
    """Give the bytes of an array's parts, counting a dictionary's text once for each use."""
    if pa.types.is_dictionary(array.type):
        lengths = compute.binary_length(array.dictionary).take(array.indices)
        yield 4 * len(array) + (compute.sum(lengths).as_py() or 0)
    elif pa.types.is_struct(array.type):
        yield from (size for field in array.flatten() for size in _sizes(field))
    elif hasattr(array, "values"):  # Lists and maps.
        yield from _sizes(array.values)
    else:
        yield array.nbytes or 8 * len(array)
