"""`read_table`: tell a file's format from its content, and read it."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning, suggest
from dora_nb._base.progress import Progress, reporter
from dora_nb._io.arff import is_arff, read_arff
from dora_nb._io.delimited import read_delimited
from dora_nb._io.excel import read_workbook
from dora_nb._io.json_records import is_json, read_records
from dora_nb._io.labelled import SIGNATURES, read_labelled
from dora_nb._io.limits import check_shape
from dora_nb._io.options import ReadOptions
from dora_nb._io.parquet import read_arrow
from dora_nb._io.reading import LabelPicker, Reading
from dora_nb._io.source import as_utf8, check_lines, read_bytes
from dora_nb._io.stored_types import apply_options

# How files start that are no table, or none that is read here.
_OTHER_FORMATS = {
    "HTML or XML": rb"(?i)\s*<(!doctype|html|\?xml|table)",
    "PDF": rb"%PDF",
    "SQLite": rb"SQLite format",
    "Feather 1": rb"FEA1\0",
    "R": rb"RD[XA]\d\n|X\n\0\0\0",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "encrypted Parquet": rb"(?s)PARE.*PARE\Z",
    "Avro": rb"Obj\x01",
    "HDF5": rb"\x89HDF",
    "NumPy": rb"\x93NUMPY",
}
_ARROW_FORMATS = {
    "Parquet": rb"PAR1(\x15|.*PAR1\Z)",
    "Feather": rb"ARROW1\0",
    # A marker, the length of the schema, and where its root lies. Old streams have no marker.
    "Arrow stream": rb"\xff{4}...\0.\0\0\0|...\0[\x10\x14]\0\0\0",
}
# What a clone holds in place of a large file, and the command that fetches the file.
_POINTERS = {
    "Git LFS": (rb"\s*version https://(git-lfs|hawser)\.github\.com/spec/", "git lfs pull"),
    "git-annex": (rb"(/|(\.\./)*\.git/)annex/objects/\S+\s*\Z", "git annex get"),
}


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | Iterable[int] | str | None = None,
    dayfirst: bool | None = None,
    missing: str | float | Iterable[str | float] = (),
    skip: Iterable[int] = (),
    types: Mapping[str, str] | None = None,
    progress: bool | Progress = True,
) -> pd.DataFrame:
    """Read a CSV, Excel, SPSS, Stata, SAS, Parquet, Feather, JSON or ARFF file, packed or not.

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
    header : int, list of int or "none", optional
        The line that holds the column names, counted from 1 as in an editor. The names on several
        lines are joined. 0 means ``"none"``, unlike in pandas.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    missing : str, number or list of them, optional
        Cells that stand for a missing value, besides empty ones and ``?``. Numbers match by value.
    skip : list of int, optional
        The lines to leave out, counted from 1.
    types : dict, optional
        By column: ``"text"``, ``"category"``, ``"number"``, ``"date"``, or a date's pattern such
        as ``"%Y%m%d"``.
    progress : bool or callable
        Show a bar if reading takes over a second, or call ``progress(done, total)``.

    Returns
    -------
    DataFrame
        Numbers, dates, booleans and text. Columns that are declared nominal or have value labels
        are categorical. ``attrs["reading"]`` holds what was decided.

    Raises
    ------
    DoraError
        If the file cannot be read, has a ragged line, or is past the size limits.

    Examples
    --------
    A German export, with a title, semicolons, decimal commas and a postal code:

    >>> import pathlib, tempfile
    >>> import dora_nb as dora
    >>> text = "Customers\\nzip;sales;since\\n01067;1.234,50;31.01.2024\\n10115;;01.02.2024\\n"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "customers.csv")
    ...     _ = path.write_text(text)
    ...     table = dora.read_table(path)
    >>> table
         zip   sales      since
    0  01067  1234.5 2024-01-31
    1  10115     NaN 2024-02-01
    >>> table.attrs["reading"]["columns"]["sales"]
    'number, decimal comma, thousands separators'
    """
    if not isinstance(path, str | os.PathLike):
        raise DoraError(f"read_table needs the path of a file; got {type(path).__name__}.")
    options = ReadOptions(
        sheet, encoding, separator, decimal, header, dayfirst, missing, skip, types
    )
    return read_file(path, options, progress)


def read_file(
    path: str | os.PathLike[str],
    options: ReadOptions,
    progress: bool | Progress,
    labels: LabelPicker | None = None,
) -> pd.DataFrame:
    """Do the work of `read_table`. The columns that ``labels`` picks keep their spelling."""
    reading = Reading(os.fspath(path), options)
    reading.pick_labels = labels or reading.pick_labels
    with reporter(progress, "Reading", "%") as reading.progress:
        try:
            frame = _read(read_bytes(Path(os.path.expanduser(path)), reading), reading)
        except MemoryError as error:
            raise reading.error("does not fit in the memory. Take a sample of its rows.") from error
        reading.advance(1, 1)
    check_shape(*frame.shape, reading.name)
    if unknown := [name for name in reading.types if name not in frame.columns]:
        name = unknown[0]
        raise reading.error(f"there is no column {name!r} (named in types). {suggest(name, frame)}")
    frame.attrs["reading"] = reading.decisions()
    for message in reading.gathered_warnings():
        warnings.warn(message, DoraWarning, stacklevel=3)
    return frame


def _read(content: bytes, reading: Reading) -> pd.DataFrame:
    """Hand a file to the reader that its first bytes call for."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(content, reading)
    reading.sheet = None
    for name, signature in _ARROW_FORMATS.items():
        if re.match(signature, content, re.DOTALL):
            return apply_options(read_arrow(content, name, reading), reading)
    for kind, signature in SIGNATURES.items():
        if re.match(signature, content):
            return apply_options(read_labelled(content, kind, reading), reading)
    for name, signature in _OTHER_FORMATS.items():
        if re.match(signature, content):
            raise reading.error(
                f"holds {name} data, which is not read here. Save it as CSV, Excel or Parquet, "
                "or load it with pandas and pass the frame."
            )
    content = as_utf8(content, reading)
    for name, (signature, command) in _POINTERS.items():
        if re.match(signature, content):
            raise reading.error(
                f"is a {name} pointer, which stands in for the real file. Run '{command}' in its "
                "repository, or download the file itself."
            )
    if is_json(content):
        return read_records(content.decode(), reading)
    check_lines(content, reading)
    if is_arff(content):
        return read_arff(content.decode(), reading)
    return read_delimited(content, reading)
