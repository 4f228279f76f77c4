"""Weka's ARFF, with its dialects: KEEL's .dat and realKD's .xarf.

scipy and liac-arff read neither dialect, so the small common grammar is here.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from dora_nb._io.cells import DistinctCells, TextColumn, text_array, warn_of_lookalikes
from dora_nb._io.columns import type_columns
from dora_nb._io.dates import parse_dates, parse_pattern
from dora_nb._io.layout import number_repeats
from dora_nb._io.limits import MAX_COLUMNS, check_shape
from dora_nb._io.reading import Reading, short_repr

_QUOTED = r"""'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.I)
# These two end in their repetition. With more pattern after it, a failure would try every way of
# dividing the text, so the caller checks what follows.
_LABELS = re.compile(rf"\{{((?:(?<!\\)(?:{_QUOTED})|[^}}])*)")
_COMMENTS = re.compile(rb"\s*(?:%.*\s*)*")
_DECLARATION = re.compile(rb"@(relation|attribute)\b", re.I)
_VALUE = re.compile(rf"(\s*(?:{_QUOTED})\s*|[^,]*),")
_TOKEN = re.compile(rf"{_QUOTED}|[^\s,]+|,")
_SPARSE = re.compile(rf"(?<!\d)(\d+)\s+({_QUOTED}|[^,]+)")
_WEIGHT = re.compile(r"(?<=[,\s}])\{\s*[\d.eE+-]+\s*\}$")
# Java's date fields. Those that are not listed by their length go by their letter.
_JAVA_FIELDS = {"yy": "%y", "MMM": "%b", "MMMM": "%B", "EEEE": "%A"} | {
    java: f"%{ours}" for java, ours in zip("yMdDHhmsSaEZXz", "YmdjHIMSfpazzZ", strict=True)
}


class Attribute(NamedTuple):
    """A declared column. ``detail`` holds a nominal one's labels, or a date's format."""

    name: str
    kind: str
    detail: list[str]


def is_arff(content: bytes) -> bool:
    """Whether the first thing after any comments is a declaration."""
    comments = _COMMENTS.match(content)
    return bool(comments and _DECLARATION.match(content, comments.end()))


def read_arff(text: str, reading: Reading) -> pd.DataFrame:
    """Read the data, with the types that the header declares unless the user gave others."""
    reading.format, reading.separator = "ARFF", None
    check_shape((total := text.count("\n")) - MAX_COLUMNS, 1, reading.name)
    attributes, _, lines = split_arff(text, reading)
    names = number_repeats([attribute.name for attribute in attributes], reading)
    check_shape(total - len(attributes), len(attributes), reading.name)
    # By the specification any % starts a comment, but people write labels such as 10%.
    may_hold_percent = any(a.kind == "string" or "%" in "".join(a.detail) for a in attributes)
    comment = r"\s%" if may_hold_percent else "%"
    before_comment = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|(?!{comment}).)*")
    chunks = [[text_array([])] for _ in attributes]
    line_numbers: list[int] = []
    while batch := list(islice(lines, 1000)):
        rows = [
            _row(before_comment.findall(line)[0] if "%" in line else line, n, attributes, reading)
            for n, line in batch
        ]
        line_numbers += [number for number, _ in batch]
        for column_chunks, cells in zip(chunks, zip(*rows, strict=True), strict=True):
            column_chunks.append(text_array(cells))
        reading.advance(0, line_numbers[-1] / (total + 1))
    row_lines, labels = np.array(line_numbers, np.int64), reading.pick_labels(names)
    typed = {}
    for name, attribute, column_chunks in zip(names, attributes, chunks, strict=True):
        column = TextColumn(name, pa.concat_arrays(column_chunks), row_lines)
        if name in reading.types or (name in labels and attribute.kind == "numeric"):
            bare = [_unquote(cell).replace("<null>", "") for cell in column.cells.to_pylist()]
            typed[name] = type_columns([column._replace(cells=text_array(bare))], reading)[name]
        else:
            reading.formats[name] = f"declared {attribute.kind}"
            typed[name] = _convert(DistinctCells(column), attribute, reading)
    return pd.DataFrame(typed)


def split_arff(
    text: str, reading: Reading
) -> tuple[list[Attribute], list[str], Iterator[tuple[int, str]]]:
    """Return the declared columns, KEEL's outputs, and the lines of data with their numbers."""
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = ((n, line) for n, line in stripped if line[:1] not in "%" and n not in reading.skip)
    attributes: list[Attribute] = []
    outputs: list[str] = []
    for number, line in lines:
        if line.lower().startswith("@data") and attributes:
            return attributes, outputs, lines
        if not line.startswith("@"):
            raise reading.error(
                f"line {number} comes before '@data' but declares nothing: {short_repr(line)}."
            )
        if line.lower().startswith("@output"):
            outputs += line.replace(",", " ").split()[1:]
        elif match := _ATTRIBUTE.fullmatch(line):
            attributes.append(_attribute(_unquote(match[1]).strip(), match[2], number, reading))
    raise reading.error("has no '@data' line after its '@attribute' lines. Get a complete copy.")


def _attribute(name: str, declared: str, line: int, reading: Reading) -> Attribute:
    """Read the type that follows a column's name."""
    kind = re.split(r"[\s\[%]", declared.lower())[0]
    if (labels := _LABELS.match(declared)) and declared.startswith("}", labels.end()):
        return Attribute(name, "nominal", [*dict.fromkeys(map(_unquote, _split(labels[1])))])
    if kind in ("numeric", "real", "integer"):
        return Attribute(name, "numeric", [])
    if kind in ("string", "name", "categoric"):
        return Attribute(name, "string", [])
    if kind == "date":
        pattern = re.findall(rf"{_QUOTED}|[^%]*", declared[4:].strip())[0]
        return Attribute(name, "date", [_unquote(pattern)])
    raise reading.error(
        f"line {line} gives {name!r} the type {short_repr(declared)}. "
        "Declare it as numeric, string, date or {a list, of labels}."
    )


def _split(line: str) -> list[str]:
    """Split at commas outside quotes. The values keep their quotes."""
    return _VALUE.findall(line + ",") if "'" in line or '"' in line else line.split(",")


def _unquote(value: str) -> str:
    value = value.strip()
    if len(value) < 2 or value[0] not in "'\"" or value[-1] != value[0]:
        return value
    escapes = {"n": "\n", "t": "\t", "r": "\r"}
    return re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), value[1:-1])


def _row(line: str, number: int, attributes: list[Attribute], reading: Reading) -> list[str]:
    """Return a line's value for each attribute, still in any quotes."""
    line = line.rstrip()
    if line.endswith("}") and (weight := _WEIGHT.search(line)):
        reading.warn("its rows have weights, which were left out: every row counts once.")
        line = line[: weight.start()].rstrip(", \t")
    if line.startswith("{") and line.endswith("}"):
        # In a sparse row, what is not listed is 0, or the first label.
        values = [f"'{a.detail[0]}'" if a.kind == "nominal" else "0" for a in attributes]
        for index, value in _SPARSE.findall(line[1:-1]):
            if int(index) >= len(values):
                raise reading.error(f"line {number} names column {index}, which is not declared.")
            values[int(index)] = value
        return values
    values = _split(line)
    if len(values) != len(attributes) > 1 or "'" in line or '"' in line:
        tokens = _TOKEN.findall(line)
        if len(attributes) > 1 and "," not in tokens:  # Spaces separate the values.
            values = tokens
    if len(values) == len(attributes) + 1 and not values[-1].strip():
        values.pop()
    if len(values) != len(attributes):
        raise reading.error(
            f"line {number} has {len(values)} values, but {len(attributes)} columns are declared: "
            f"{short_repr(line)}. Give it one value per column, with ? for a missing one."
        )
    return values


def _convert(cells: DistinctCells, attribute: Attribute, reading: Reading) -> "pd.Series[Any]":
    """Give a column the type that it is declared to have."""
    named = reading.user_missing  # An empty cell and ? are missing too, unless they are in quotes.
    present = [c not in ("", "?", "<null>") and _unquote(c) not in named for c in cells.distinct]
    raw = [cell for cell, kept in zip(cells.distinct, present, strict=True) if kept]
    texts = list(map(_unquote, raw))
    if attribute.kind in ("string", "nominal"):
        warn_of_lookalikes(cells, texts, reading)
        if attribute.kind == "string":
            return cells.to_rows(texts or np.empty(0), present)
        declared = {label.strip(): label for label in attribute.detail}
        declared |= {label: label for label in attribute.detail}
        texts = [declared.get(text, declared.get(text.strip(), text)) for text in texts]
        if undeclared := sorted(set(texts) - set(attribute.detail)):
            where = cells.locate(raw[texts.index(undeclared[0])])
            reading.warn(f"in column {attribute.name!r}, {where} is not declared; it was kept.")
        return cells.to_rows(pd.Categorical(texts, attribute.detail + undeclared), present)

    values = _dates(texts, attribute, reading) if attribute.kind == "date" else _numbers(texts)
    for cell, is_missing in zip(raw, pd.isna(values), strict=True):
        if is_missing and cell.lower() != "nan":
            raise reading.error(
                f"column {attribute.name!r} is declared {attribute.kind}, but has "
                f"{cells.locate(cell)}. Correct it, or write ? if it is missing."
            )
    column = cells.to_rows(values, present)
    return column.mask(column.isin(codes)) if (codes := reading.missing_numbers) else column


def _numbers(texts: list[str]) -> Any:
    """Return whole numbers or else floats, with NaN for a cell that is no number."""
    # numpy would also take 1_000, and the digits of other scripts.
    texts = [text if text.isascii() and "_" not in text else "nan" for text in texts]
    for dtype in (np.int64, np.float64):
        try:
            return np.array(texts, dtype=dtype)
        except (OverflowError, ValueError):
            continue
    return pd.to_numeric(pd.Series(texts), errors="coerce").to_numpy()


def _dates(texts: list[str], attribute: Attribute, reading: Reading) -> Any:
    """Read dates by their declared pattern, which is Java's, or else as any text file's."""

    def translate(field: re.Match[str]) -> str:
        return field[1] or _JAVA_FIELDS.get(field[0]) or _JAVA_FIELDS.get(field[2], field[0])

    java = attribute.detail[0]
    pattern = re.sub(r"'([^']+)'|([a-zA-Z])\2*", translate, java) or "ISO8601"
    dates = parse_pattern(texts, pattern, attribute.name, reading)
    if dates.hasnans and (guessed := parse_dates(texts, attribute.name, reading)):
        reading.warn(f"column {attribute.name!r} is not written as declared, but as {guessed[1]}.")
        return guessed[0]
    return dates
