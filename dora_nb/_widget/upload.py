"""A file that was uploaded in the page. It is in memory only, until the user saves it."""

import itertools
import re
import tempfile
import warnings
from pathlib import Path

import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._base.wording import joined
from dora_nb._data.values import rank_values
from dora_nb._io import read_table


class Upload:
    """The bytes of a file, and the table that they hold.

    Attributes
    ----------
    notes
        The reader's warnings, and which columns cannot be searched.
    unusable
        The labels of the columns that cannot be coded, such as those that hold lists.
    likely_target
        The place of the last column that is neither constant nor an identifier.
    saved_path
        Where `save` put the file, if it was called.
    """

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self._content = name, content
        self.saved_path: Path | None = None
        self.frame, self.notes = _read(name, content)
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
            self.notes.append(
                f"Left out, as lists and other nested values cannot be searched: "
                f"{joined(self.unusable)}."
            )

    def save(self) -> None:
        """Write the file to the kernel's working folder, under a name that is not yet taken."""
        if self.saved_path is not None:
            return
        plain = re.split(r"[/\\:]", self.name)[-1].lstrip(".") or "upload"
        stem, dot, ending = plain.partition(".")
        for number in itertools.count(1):
            path = Path.cwd() / (plain if number == 1 else f"{stem}-{number}{dot}{ending}")
            try:
                _write_new_file(path, self._content)
            except FileExistsError:
                continue
            except OSError as error:
                raise DoraError(f"{path} could not be written: {error.strerror}.") from error
            self.saved_path = path
            return

    def loading_code(self) -> str:
        """Return Python that reads the file into `df`."""
        if self.saved_path is not None:
            return f"df = dora.read_table({str(self.saved_path)!r})"
        return (
            "# This file was uploaded, and is only in the kernel's memory. Before you run this,\n"
            '# press "Save the file" in the explorer, or put a copy in the working folder.\n'
            f"df = dora.read_table({self.name!r})"
        )


def _write_new_file(path: Path, content: bytes) -> None:
    """Create a file, and leave no part of it behind if writing fails."""
    path.touch(exist_ok=False)
    try:
        path.write_bytes(content)
    except OSError:
        path.unlink()
        raise


def _read(name: str, content: bytes) -> tuple[pd.DataFrame, list[str]]:
    """Return the table and the reader's warnings, which call the file by its own name."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DoraWarning)
        path = Path(folder, "upload")
        path.write_bytes(content)
        try:
            frame = read_table(path, progress=False)
        except DoraError as error:
            raise DoraError(str(error).replace(str(path), name)) from error
    notes = []
    for each in caught:  # This also holds the warnings of any cell that ran meanwhile.
        if str(path) in str(each.message):
            notes.append(str(each.message).replace(str(path), name))
        else:
            warnings.showwarning(each.message, each.category, each.filename, each.lineno)
    return frame, notes
