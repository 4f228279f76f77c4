"""The largest tables and files accepted. Larger ones could exhaust the memory."""

from dora_nb._base.errors import DoraError

MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 500_000_000
MAX_FILE_BYTES = 2**30  # Reading text takes up to about eight times its size in memory.
MAX_LINE = 10_000_000  # Bytes.
MAX_BINS = 10_000
FEW_VALUES = 12  # Up to this many numbers are taken for codes: a rating, a weekday, a month.


def check_shape(rows: int, columns: int, what: str = "The table") -> None:
    """Refuse a table with too many rows, columns or cells."""
    for size, limit, unit, remedy in (
        (rows, MAX_ROWS, "rows", "Take a random sample of the rows."),
        (columns, MAX_COLUMNS, "columns", "Keep only the columns that could matter."),
        (rows * columns, MAX_CELLS, "cells", "Take a sample of the rows, or fewer columns."),
    ):
        if size > limit:
            raise DoraError(f"{what} has {size:,} {unit}; the limit is {limit:,}. {remedy}")


def check_bytes(size: int, what: str) -> None:
    """Refuse a file that is, or unpacks to, too many bytes."""
    if size > MAX_FILE_BYTES:
        raise DoraError(
            f"{what} holds more than the limit of {MAX_FILE_BYTES:,} bytes. "
            "Load a sample of its rows with pandas or polars, and pass that frame."
        )
