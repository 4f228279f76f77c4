"""Exports go to a file or, with no path, back to the caller."""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import overload

import pandas as pd

from dora_nb._base.atomic import write_file
from dora_nb._base.checks import PathLike
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import encodable

_FORMULA_STARTS = ("=", "+", "-", "@")


class CsvExport:
    """Gives a class its `to_csv` method. The class says in `_csv_frame` what to write."""

    __slots__ = ()

    def _csv_frame(self) -> pd.DataFrame:
        """Return the rows to write, with each set of columns as the text of one cell."""
        raise NotImplementedError

    @overload
    def to_csv(self, path: None = None) -> str: ...
    @overload
    def to_csv(self, path: PathLike) -> None: ...
    def to_csv(self, path: PathLike | None = None) -> str | None:
        """Write `to_frame` as CSV or, with no path, return the text.

        A name that a spreadsheet would run as a formula gets a leading apostrophe. If the write
        fails, an earlier file at `path` stays as it was.

        Examples
        --------
        >>> import dora_nb as dora
        >>> table = dora.datasets.tic_tac_toe()
        >>> text = dora.discover(table, "x_wins", k=2, max_size=1).to_csv()
        >>> len(text.splitlines())  # A header and two sets.
        3
        """
        return write_text(spreadsheet_csv(self._csv_frame()), path)


def write_text(text: str, path: PathLike | None) -> str | None:
    """Write UTF-8 with the line ends as they are, or return the text if there is no path."""
    if path is None:
        return text
    write_bytes(text.encode(errors="backslashreplace"), path)
    return None


def write_bytes(content: bytes, path: PathLike) -> None:
    """Write an export. If that fails, raise a `DoraError` and leave any earlier file whole."""
    try:
        write_file(Path(os.path.expanduser(path)), content)
    except OSError as error:
        raise DoraError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}. Choose another path."
        ) from error


def set_cells(sets: Iterable[Iterable[Hashable]]) -> list[str]:
    """Return each set of columns as the text of one cell."""
    return [encodable(", ".join(map(str, labels))) for labels in sets]


def spreadsheet_csv(frame: pd.DataFrame) -> str:
    """Return CSV, without the index, in which no text can be taken for a formula.

    Text that starts like a formula gets a leading apostrophe. Numbers stay numbers.
    """

    def guard(value: object) -> object:
        if pd.api.types.is_number(value) or value is None or value is pd.NA or value is pd.NaT:
            return value
        text = encodable(str(value))
        risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS)
        return "'" + text if risky else text

    cells = [[guard(value) for value in row] for row in frame.itertuples(index=False, name=None)]
    safe = pd.DataFrame(cells, columns=[str(guard(name)) for name in frame.columns], dtype=object)
    return safe.to_csv(index=False, lineterminator="\r\n")
