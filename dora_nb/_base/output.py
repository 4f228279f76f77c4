"""Exports go to a file or, with no path, back to the caller."""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path

import pandas as pd

from dora_nb._base.checks import PathLike
from dora_nb._base.errors import DoraError

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_text(text: str, path: PathLike | None) -> str | None:
    """Write UTF-8 with the line ends as they are, or return the text if there is no path."""
    if path is None:
        return text
    try:
        Path(path).expanduser().write_bytes(text.encode(errors="backslashreplace"))
    except OSError as error:
        raise DoraError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror}. Choose another path."
        ) from error
    return None


def set_cells(sets: Iterable[Iterable[Hashable]]) -> list[str]:
    """Return each set of columns as the text of one cell."""
    return [", ".join(map(str, labels)) for labels in sets]


def spreadsheet_csv(frame: pd.DataFrame) -> str:
    """Return CSV, without the index, in which no text can be taken for a formula.

    Text that starts like a formula gets a leading apostrophe. Numbers stay numbers.
    """

    def guard(value: object) -> object:
        if pd.api.types.is_number(value) or value is None or value is pd.NA or value is pd.NaT:
            return value
        text = str(value)
        risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS)
        return "'" + text if risky else text

    cells = [[guard(value) for value in row] for row in frame.itertuples(index=False, name=None)]
    safe = pd.DataFrame(cells, columns=[str(guard(name)) for name in frame.columns], dtype=object)
    return safe.to_csv(index=False, lineterminator="\r\n")
