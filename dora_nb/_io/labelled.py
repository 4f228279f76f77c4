"""SPSS, Stata and SAS files, with their value labels and missing codes, through pyreadstat."""

import io
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from dora_nb._base.errors import require
from dora_nb._base.wording import some
from dora_nb._io.limits import FEW_VALUES, check_bytes, check_shape
from dora_nb._io.reading import Reading

#: How each kind of file starts, by the name of its reader.
STARTS = {
    "sav": rb"\$FL[23]",
    "por": rb"(?s).{40,250}SPSS PORT FILE",
    "dta": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata"}


def read_labelled(content: bytes, kind: str, reading: Reading) -> pd.DataFrame:
    """Read the data. Codes become their labels, and those declared missing become gaps."""
    reading.format, reading.separator = _PROGRAMS.get(kind, "SAS"), None
    readstat = require("pyreadstat", "stats", f"Reading a file of {reading.format}")
    read = getattr(readstat, f"read_{kind}")
    options = {"encoding": reading.encoding} if reading.encoding and kind != "por" else {}
    try:
        facts = read(io.BytesIO(content), metadataonly=True, **options)[1]
        check_shape(rows := facts.number_rows or 0, facts.number_columns, reading.name)
        check_bytes(8 * rows * facts.number_columns, reading.name)
        frame, facts = read(io.BytesIO(content), dates_as_pandas_datetime=True, **options)
        sets = dict(facts.value_labels)
        path = Path(reading.name).expanduser()  # SAS keeps labels in a catalogue beside the data.
        for catalogue in (path.with_name("formats.sas7bcat"), path.with_suffix(".sas7bcat")):
            if kind == "sas7bdat" and catalogue.is_file():
                sets |= readstat.read_sas7bcat(str(catalogue), **options)[1].value_labels
    except (readstat.ReadstatError, readstat.PyreadstatError, UnicodeError, OverflowError) as error:
        raise reading.error(
            f"cannot be read as a file of {reading.format} ({error}). Get a complete copy, "
            "or set the encoding."
        ) from error
    if kind == "xport" and len(content) % 80:  # It states no number of rows, but is padded.
        reading.warn("the file seems cut short, so rows may be missing. Get a complete copy.")
    reading.encoding = reading.encoding or facts.file_encoding
    reading.questions = {name: text for name, text in facts.column_names_to_labels.items() if text}
    columns = {}
    for name, column in frame.items():
        labels = sets.get(facts.variable_to_label.get(name), {})
        if column.dtype.kind == "O":
            column = column.mask(column == "")
        if labels and reading.types.get(name) != "number":
            column = _with_labels(column, labels, reading)
        columns[name] = column
    return pd.DataFrame(columns, copy=False)


def _with_labels(
    column: "pd.Series[Any]", labels: dict[Any, str], reading: Reading
) -> "pd.Series[Any]":
    codes = pd.Categorical(column)
    texts = {code: str(code).removesuffix(".0") for code in codes.categories}
    used = {code: labels[code] for code in texts if labels.get(code)}
    if column.dtype.kind in "if" and len(texts) - len(used) > FEW_VALUES:  # A measurement.
        named = [f"{texts[c]} ({used[c]})" for c in used if texts[c] not in reading.missing]
        if named:
            reading.warn(
                f"column {column.name!r} was read as numbers, although some have labels: "
                f"{some(named)}. If they are no measurements, list them under missing."
            )
        return column
    if not used:
        return column
    gone = [code for code in texts if texts[code] in reading.missing - {"?"}]
    uses = Counter((texts | used).values())
    names = {c: f"{n} ({texts[c]})" if uses[n] > 1 else n for c, n in (texts | used).items()}
    reading.formats[column.name] = "value labels"
    return pd.Series(codes.remove_categories(gone).rename_categories(names))
