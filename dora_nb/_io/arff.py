"""Weka's ARFF, with its dialects: KEEL's .dat and realKD's .xarf.

scipy and liac-arff read neither dialect, so the small common grammar is here.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dora_nb._base.positions import Positions
from dora_nb._io.cells import Cells, TextColumn, warn_of_lookalikes
from dora_nb._io.dates import parse_dates
from dora_nb._io.limits import check_shape
from dora_nb._io.reading import Reading, brief

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.I)
_NOMINAL = re.compile(rf"\{{((?:{_QUOTED}|[^}}])*+)\}}")
_VALUE = re.compile(rf"\s*(?:({_QUOTED})\s*|([^,]*?)\s*)(,|\s%.*$|$)")
_SPACED = re.compile(rf"(?:(?>{_QUOTED}|[^\s,]+)\s*+)++")  # No comma outside quotes.
_SPARSE = re.compile(rf"(\d+)\s+({_QUOTED}|[^,]+)")
_START = re.compile(r"(?:\s|%.*)*+@(relation|attribute)\b", re.I)
_JAVA_FIELDS = {"yyyy": "%Y", "yy": "%y", "MMM": "%b", "MM": "%m", "dd": "%d", "HH": "%H"}
_JAVA_FIELDS |= {"mm": "%M", "ss": "%S", "SSS": "%f", "Z": "%z", "'T'": "T"}


class Attribute(NamedTuple):
    """A declared column. ``detail`` holds a nominal one's labels, or a date's format."""

    name: str
    kind: str
    detail: list[str]


def is_arff(text: str) -> bool:
    """Whether the first thing after any comments is a declaration."""
    return bool(_START.match(text))


def read_arff(text: str, reading: Reading) -> pd.DataFrame:
    """Read the data, with the types that the header declares."""
    numbered = ((number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    lines = ((number, line) for number, line in numbered if line and line[0] != "%")
    attributes = list(_declarations(lines, reading))
    Positions(attribute.name for attribute in attributes)
    check_shape(text.count("\n") - len(attributes), len(attributes), reading.name)
    pieces: list[list[str]] = [[] for _ in attributes]
    numbers: list[int] = []
    while batch := list(islice(lines, 1000)):
        rows = [_row(line, number, attributes, reading) for number, line in batch]
        numbers += [number for number, _ in batch]
        for column, cells in zip(pieces, zip(*rows, strict=True), strict=True):
            column.append("\0".join(cells))
    places = np.array(numbers)
    return pd.DataFrame(
        {
            attribute.name: _convert(
                Cells(TextColumn(attribute.name, own, places)), attribute, reading
            )
            for attribute, own in zip(attributes, pieces, strict=True)
        }
    )


def _declarations(lines: Iterator[tuple[int, str]], reading: Reading) -> Iterator[Attribute]:
    declared = False
    for number, line in lines:
        if line.lower().startswith("@data") and declared:
            return
        if not line.startswith("@"):
            raise reading.error(
                f"line {number} comes before '@data' but declares nothing: {brief(line)}."
            )
        if not (match := _ATTRIBUTE.fullmatch(line)):
            continue  # @relation, @inputs, @outputs, @group
        declared = True
        name, rest = _unquote(match[1]), match[2]
        kind = re.split(r"[\s\[]", rest.lower())[0]
        if labels := _NOMINAL.match(rest):
            yield Attribute(name, "nominal", [*dict.fromkeys(map(_unquote, _split(labels[1])))])
        elif kind in ("numeric", "real", "integer"):
            yield Attribute(name, "numeric", [])
        elif kind in ("string", "name", "categoric"):
            yield Attribute(name, "string", [])
        elif kind == "date":
            yield Attribute(name, "date", [_unquote(rest[4:].strip())])
        else:
            raise reading.error(
                f"line {number} gives {name!r} the type {brief(rest)}. "
                "Declare it as numeric, string, date or {a list, of labels}."
            )
    raise reading.error("has no '@data' line after its '@attribute' lines. Get a complete copy.")


def _split(line: str) -> list[str]:
    """Split at commas outside quotes. The values keep their quotes."""
    if not re.search("""['"%]""", line):
        return line.split(",")
    values = []
    for match in _VALUE.finditer(line):
        values.append(match[1] or match[2])
        if match[3] != ",":
            break
    return values


def _unquote(value: str) -> str:
    value = value.strip()
    if len(value) < 2 or value[0] not in "'\"" or value[-1] != value[0]:
        return value
    escapes = {"n": "\n", "t": "\t", "r": "\r"}
    return re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), value[1:-1]).strip()


def _row(line: str, number: int, attributes: list[Attribute], reading: Reading) -> list[str]:
    if line[0] == "{" and line[-1] == "}":  # Sparse: what is not listed is 0, or the first label.
        values = [f"'{a.detail[0]}'" if a.kind == "nominal" else "0" for a in attributes]
        for index, value in _SPARSE.findall(line[1:-1]):
            if int(index) >= len(values):
                raise reading.error(f"line {number} names column {index}, which is not declared.")
            values[int(index)] = value
        return values
    spaced = len(attributes) > 1 and _SPACED.fullmatch(line)
    values = re.findall(rf"{_QUOTED}|\S+", line) if spaced else _split(line)
    if len(values) == len(attributes) + 1 and not values[-1].strip():
        values.pop()
    if len(values) != len(attributes):
        raise reading.error(
            f"line {number} has {len(values)} values, but {len(attributes)} columns are declared: "
            f"{brief(line)}. Give it one value per column, with ? for a missing one."
        )
    return values


def _convert(cells: Cells, attribute: Attribute, reading: Reading) -> "pd.Series[Any]":
    present = [cell not in reading.missing and cell != "<null>" for cell in cells.distinct]
    raw = [cell for cell, kept in zip(cells.distinct, present, strict=True) if kept]
    texts = list(map(_unquote, raw))
    if attribute.kind in ("string", "nominal"):
        warn_of_lookalikes(cells, texts, reading)
        if attribute.kind == "string":
            return cells.spread(texts or np.empty(0), present)
        if undeclared := sorted(set(texts) - set(attribute.detail)):
            where = cells.locate(raw[texts.index(undeclared[0])])
            reading.warn(f"in column {attribute.name!r}, {where} is not declared; it was kept.")
        return cells.spread(pd.Categorical(texts, attribute.detail + undeclared), present)

    values = _dates(texts, attribute, reading) if attribute.kind == "date" else _numbers(texts)
    for cell, is_missing in zip(raw, pd.isna(values), strict=True):
        if is_missing and cell.lower() != "nan":
            raise reading.error(
                f"column {attribute.name!r} is declared {attribute.kind}, but has "
                f"{cells.locate(cell)}. Correct it, or write ? if it is missing."
            )
    return cells.spread(values, present)


def _numbers(texts: list[str]) -> Any:
    for dtype in (np.int64, np.float64):
        try:
            return np.array(texts, dtype=dtype)
        except (OverflowError, ValueError):
            continue
    return pd.to_numeric(pd.Series(texts), errors="coerce").to_numpy()


def _dates(texts: list[str], attribute: Attribute, reading: Reading) -> Any:
    java = attribute.detail[0]
    form = re.sub("|".join(_JAVA_FIELDS), lambda field: _JAVA_FIELDS[field[0]], java) or "ISO8601"
    try:
        dates = pd.to_datetime(texts, format=form, errors="coerce", utc="%z" in form)
    except (ValueError, re.error):
        dates = pd.DatetimeIndex([pd.NaT] * len(texts))
    guessed = parse_dates(texts, attribute.name, reading) if dates.hasnans else None
    return dates if guessed is None else guessed
