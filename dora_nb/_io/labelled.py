"""SPSS, Stata and SAS files, with their value labels and missing codes, through pyreadstat."""

import codecs
import io
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import require
from dora_nb._base.wording import some
from dora_nb._io.labelled_dates import as_times, time_scale
from dora_nb._io.limits import FEW_VALUES, check_bytes, check_shape
from dora_nb._io.reading import Reading

#: How each kind of file starts, by the name of its reader in pyreadstat.
SIGNATURES = {
    "sav": rb"\$FL[23]",
    "por": rb"(?s).{40,250}SPSS PORT FILE",
    "dta": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
_ICONV_NAMES = {
    "utf-8-sig": "UTF-8",
    "mac-roman": "MACINTOSH",
    "mac-latin2": "MAC-CENTRALEUROPE",
    "shift_jis": "SHIFT_JIS",
}

ValueLabels = dict[Any, str]


def read_labelled(content: bytes, kind: str, reading: Reading) -> pd.DataFrame:
    """Read the data. Codes become their labels, and those declared missing become missing."""
    reading.format, reading.separator = _PROGRAMS[kind], None
    frame, metadata, label_sets = _read_raw(content, kind, reading)
    if kind == "xport" and len(content) % 80:  # It states no number of rows, but is padded.
        reading.warn("the file seems cut short, so rows may be missing. Get a complete copy.")
    reading.encoding = reading.encoding or metadata.file_encoding
    reading.questions = {n: text for n, text in metadata.column_names_to_labels.items() if text}
    columns = {}
    for name, column in frame.items():
        labels = label_sets.get(metadata.variable_to_label.get(name), {})
        is_text = metadata.readstat_variable_types[name] == "string"
        if is_text:
            column = column.mask(column == "")
        elif column.dtype.kind == "O":  # pyreadstat gives whole numbers with a gap as objects.
            column = column.astype(np.float64)
        if reading.types.get(str(name)) == "number":
            columns[name] = column
            continue
        if named := reading.user_missing:  # It may name a code or its label.
            codes = [code for code, label in labels.items() if label in named]
            column = column.mask(column.isin([*named, *reading.missing_numbers, *codes]))
        format = metadata.original_variable_types.get(name) or ""
        if not is_text and (scale := time_scale(column, format, reading.format)):
            _warn_of_labelled_codes(column, labels, reading)
            column = as_times(column, scale, reading)
        elif labels:
            column = _with_labels(column, labels, metadata.variable_measure.get(name), reading)
        columns[name] = column
    return pd.DataFrame(columns, copy=False)


def _read_raw(
    content: bytes, kind: str, reading: Reading
) -> tuple[pd.DataFrame, Any, dict[str, ValueLabels]]:
    """Return the values as they are stored, pyreadstat's metadata, and the sets of value labels."""
    readstat = require("pyreadstat", "stats", f"Reading a file of {reading.format}")
    read = getattr(readstat, f"read_{kind}")
    options = {}
    if reading.encoding and kind != "por":
        options["encoding"] = _iconv_name(reading.encoding)
    try:
        metadata = read(io.BytesIO(content), metadataonly=True, **options)[1]
        rows = metadata.number_rows or 0
        check_shape(rows, metadata.number_columns, reading.name)
        check_bytes(8 * rows * metadata.number_columns, reading.name)
        frame, metadata = read(io.BytesIO(content), disable_datetime_conversion=True, **options)
        label_sets = dict(metadata.value_labels)
        path = Path(reading.name).expanduser()  # SAS keeps labels in a catalogue beside the data.
        for catalogue in (path.with_name("formats.sas7bcat"), path.with_suffix(".sas7bcat")):
            if kind == "sas7bdat" and catalogue.is_file():
                label_sets |= readstat.read_sas7bcat(str(catalogue), **options)[1].value_labels
    except (readstat.ReadstatError, readstat.PyreadstatError, UnicodeError, OverflowError) as error:
        if options and "unsupported character set" in str(error):
            raise reading.error(
                f"the encoding {reading.encoding!r} is not known for files of {reading.format}. "
                "Try 'utf-8' or 'cp1252'."
            ) from error
        raise reading.error(
            f"cannot be read as a file of {reading.format} ({error}). Get a complete copy, "
            "or set the encoding."
        ) from error
    return frame, metadata, label_sets


def _iconv_name(encoding: str) -> str:
    """Translate Python's name of an encoding to iconv's, which pyreadstat needs."""
    try:
        name = codecs.lookup(encoding).name
    except LookupError:
        return encoding  # iconv knows some that Python does not.
    return _ICONV_NAMES.get(name) or re.sub(r"^ISO(?=\d)", "ISO-", name.upper().replace("_", "-"))


def _code_text(code: Any) -> str:
    return code if isinstance(code, str) else str(code).removesuffix(".0")


def _with_labels(
    column: "pd.Series[Any]", labels: ValueLabels, measure: str | None, reading: Reading
) -> "pd.Series[Any]":
    """Return categories in the order of their codes, unless the column is a measurement."""
    coded = pd.Categorical(column)
    unlabelled = [code for code in coded.categories if not labels.get(code)]
    is_numeric = column.dtype.kind in "if"
    if is_numeric and len(unlabelled) > FEW_VALUES:
        _warn_of_labelled_codes(column, labels, reading)
        return column
    if len(unlabelled) == len(coded.categories):
        return column
    names = {code: labels.get(code) or _code_text(code) for code in coded.categories}
    uses = Counter(names.values())
    names = {c: f"{n} ({_code_text(c)})" if uses[n] > 1 else n for c, n in names.items()}
    is_scale = measure in ("ordinal", "scale")
    if is_numeric and not is_scale:
        is_scale = _is_partly_labelled_scale(unlabelled, len(names), labels, measure)
    reading.formats[column.name] = "value labels"
    categories = coded.rename_categories(names)
    return pd.Series(categories.as_ordered() if is_scale else categories)


def _is_partly_labelled_scale(
    unlabelled: list[float], code_count: int, labels: ValueLabels, measure: str | None
) -> bool:
    """Whether numbers without a label speak for themselves, as on a scale with labelled ends.

    One forgotten label among many makes no scale. SPSS calls any column of few values nominal by
    default, so that counts unless most codes are unlabelled and lie between labelled ones.
    """
    if measure != "nominal":
        return 3 * len(unlabelled) >= code_count
    anchors = [code for code in labels if not isinstance(code, str)]
    lie_between = all(min(anchors) < code < max(anchors) for code in unlabelled)
    return 2 * len(unlabelled) > code_count and lie_between


def _warn_of_labelled_codes(
    column: "pd.Series[Any]", labels: ValueLabels, reading: Reading
) -> None:
    """Name the codes, such as 99 for "refused", that stay among a column's measurements."""
    used = sorted(set(column[column.isin(list(labels))]))
    if named := [f"{_code_text(code)} ({labels[code]})" for code in used if labels[code]]:
        reading.warn(
            f"column {column.name!r} was read as measurements, although some have labels: "
            f"{some(named)}. If they are no measurements, list them under missing."
        )
