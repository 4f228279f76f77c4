"""A file that was uploaded in the page. It is in memory only, until the user saves it."""

import functools
import itertools
import os
import re
import tempfile
import warnings
from pathlib import Path

import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._data.values import rank_values
from dora_nb._io import read_table
from dora_nb._io.excel import CHOOSE_A_SHEET, visible_sheets
from dora_nb._report.remarks import nested_note


class Upload:
    """The bytes of a file, and the table that they hold.

    Attributes
    ----------
    sheets, sheet
        The names of a workbook's visible sheets, and that of the one that was read.
    notes
        The reader's warnings, and which columns cannot be searched.
    unusable
        The labels of the columns that cannot be coded, such as those that hold lists.
    likely_target
        The place of the last column that is neither constant nor an identifier.
    saved_path
        Where `save` put the file, if it was called.
    """

    def __init__(self, name: str, content: bytes, sheet: str | None = None) -> None:
        self.name, self._content = name, content
        self.saved_path: Path | None = None
        self.frame, self.notes = _read(name, content, sheet)
        self.sheet: str | None = self.frame.attrs["reading"]["sheet"]
        self.sheets = [] if self.sheet is None else visible_sheets(content, name)
        if self.frame.empty:
            raise DoraError(f"{name} has no rows of data. Choose another file.")
        self.unusable = []
        self.likely_target = 0
        for place, (label, column) in enumerate(self.frame.items()):
            try:
                distinct = len(rank_values(label, column).distinct)
            except DoraError:
                self.unusable.append(label)
                continue
            if distinct > 1 and (distinct < column.count() or column.dtype.kind == "f"):
                self.likely_target = place
        if self.unusable:
            self.notes.append(nested_note(self.unusable))

    def with_sheet(self, place: int) -> "Upload":
        """Return the same workbook, read at another of its `sheets`."""
        return Upload(self.name, self._content, self.sheets[place])

    def save(self) -> None:
        """Write the file to the kernel's working folder, and replace none that is there."""
        while self.saved_path is None:
            path = self._free_path()
            try:
                if not self._is_at(path):
                    _write_new_file(path, self._content)
            except FileExistsError:
                continue
            except OSError as error:
                raise DoraError(f"{path} could not be written: {error.strerror}.") from error
            self.saved_path = path

    def loading_code(self) -> str:
        """Return Python that reads the file into `df`."""
        sheet = f", sheet={self.sheet!r}" if self.sheets[1:] else ""
        if self.saved_path is not None:
            return f"df = dora.read_table({str(self.saved_path)!r}{sheet})"
        return (
            "# This file was uploaded, and is only in the kernel's memory. Before you run this,\n"
            '# press "Save the file" in the explorer, or put a copy in the working folder.\n'
            f"df = dora.read_table({self._planned_name!r}{sheet})"
        )

    @functools.cached_property
    def _planned_name(self) -> str:
        return self._free_path().name

    def _free_path(self) -> Path:
        """Return a path in the working folder that holds no other file."""
        plain = re.split(r"[/\\:]", self.name)[-1].lstrip(".") or "upload"
        stem, dot, ending = plain.partition(".")
        numbered = (f"{stem}-{number}{dot}{ending}" for number in itertools.count(2))
        paths = (Path.cwd() / name for name in itertools.chain([plain], numbered))
        return next(path for path in paths if not os.path.lexists(path) or self._is_at(path))

    def _is_at(self, path: Path) -> bool:
        try:
            return path.stat().st_size == len(self._content) and path.read_bytes() == self._content
        except (OSError, ValueError):
            return False


def _write_new_file(path: Path, content: bytes) -> None:
    """Create a file, and leave no part of it behind if writing fails."""
    path.touch(exist_ok=False)
    try:
        path.write_bytes(content)
    except OSError:
        path.unlink()
        raise


def _read(name: str, content: bytes, sheet: str | None) -> tuple[pd.DataFrame, list[str]]:
    """Return the table and the reader's warnings, which call the file by its own name."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DoraWarning)
        path = Path(folder, "upload")
        path.write_bytes(content)
        try:
            frame = read_table(path, sheet=sheet, progress=False)
        except DoraError as error:
            raise DoraError(str(error).replace(str(path), name)) from error
    notes = []
    for each in caught:  # This also holds the warnings of any cell that ran meanwhile.
        if str(path) not in str(each.message):
            warnings.showwarning(each.message, each.category, each.filename, each.lineno)
        elif CHOOSE_A_SHEET not in str(each.message):  # The page has a control for that.
            notes.append(str(each.message).replace(str(path), name))
    return frame, notes
