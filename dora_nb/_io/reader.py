"""`read_table`: tell a file's format from its content, and read it."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._io.arff import is_arff, read_arff
from dora_nb._io.delimited import read_delimited
from dora_nb._io.excel import read_workbook
from dora_nb._io.limits import check_shape
from dora_nb._io.options import ReadOptions
from dora_nb._io.parquet import read_parquet
from dora_nb._io.reading import Reading
from dora_nb._io.source import decode, read_bytes

_OTHER_FORMATS = {
    "JSON": rb'\s*(\{\s*"|\[\s*[\[{])',
    "HTML or XML": rb"(?i)\s*<(!doctype|html|\?xml|table)",
    "PDF": rb"%PDF",
    "SQLite": rb"SQLite format",
    "Feather": rb"ARROW1",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
}


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    dayfirst: bool | None = None,
    missing: str | Iterable[str] = (),
) -> pd.DataFrame:
    """Read a CSV, TSV, Excel, Parquet, ARFF or KEEL file, compressed or not.

    The format, and whatever option is left out, is detected from the content. What is ambiguous
    or was left out of the table gets a `DoraWarning` that names the column or line.

    Parameters
    ----------
    path : str or path
        The file.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0. Default: the first that holds a table.
    encoding : str, optional
        A text file's encoding, such as ``"cp1251"``.
    separator : str, optional
        The character between cells.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then separate thousands.
    header : int, optional
        The line that holds the column names, counted from 1 as in an editor; 0 if there is none.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    missing : str or list of str, optional
        Cells that stand for a missing value, besides empty ones and ``?``.

    Returns
    -------
    DataFrame
        Numbers, dates, booleans and text. Columns declared nominal in ARFF or KEEL are categorical.

    Raises
    ------
    DoraError
        If the file cannot be read, has a ragged line, or is past the size limits.
    """
    if not isinstance(path, str | os.PathLike):
        raise DoraError(f"read_table needs the path of a file; got {type(path).__name__}.")
    options = ReadOptions(sheet, encoding, separator, decimal, header, dayfirst, missing)
    reading = Reading(os.fspath(path), options)
    frame = _read(read_bytes(Path(os.path.expanduser(path)), reading), reading)
    check_shape(*frame.shape, reading.name)
    for message in dict.fromkeys(reading.warnings):
        warnings.warn(message, DoraWarning, stacklevel=2)
    return frame


def _read(content: bytes, reading: Reading) -> pd.DataFrame:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(content, reading)
    if content.startswith(b"PAR1\x15") or content[:4] == content[-4:] == b"PAR1":
        return read_parquet(content, reading)
    for name, start in _OTHER_FORMATS.items():
        if re.match(start, content):
            raise reading.error(
                f"holds {name} data, which is not read here. Save it as CSV, Excel or Parquet, "
                "or load it with pandas and pass the frame."
            )
    text = decode(content, reading)
    del content
    return read_arff(text, reading) if is_arff(text) else read_delimited(text, reading)
