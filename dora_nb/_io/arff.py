"""Weka's ARFF, with its dialects: KEEL's .dat and realKD's .xarf.

scipy and liac-arff read neither dialect, so the small common grammar is here.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dora_nb._io.cells import Cells, TextColumn, warn_of_lookalikes
from dora_nb._io.columns import type_columns
from dora_nb._io.dates import parse_dates, parse_pattern
from dora_nb._io.layout import numbered
from dora_nb._io.limits import MAX_COLUMNS, check_shape
from dora_nb._io.numerals import by_value
from dora_nb._io.reading import Reading, brief

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.I)
_NOMINAL = re.compile(rf"\{{((?:{_QUOTED}|[^}}])*+)\}}")
_VALUE = re.compile(rf"\s*(?:({_QUOTED})\s*|([^,]*?)\s*)(,|$)")
_SPACED = re.compile(rf"(?:(?>{_QUOTED}|[^\s,]+)\s*+)++")  # No comma outside quotes.
_SPARSE = re.compile(rf"(\d+)\s+({_QUOTED}|[^,]+)")
_START = re.compile(rb"(?:\s|%.*)*+@(relation|attribute)\b", re.I)
_WEIGHT = re.compile(r"[,\s}]\s*\{\s*[\d.eE+-]+\s*\}$")
# Java's date fields. Those that are not listed by their length go by their letter.
_JAVA_FIELDS = {"yy": "%y", "MMM": "%b", "MMMM": "%B", "EEEE": "%A"} | {
    java: f"%{ours}" for java, ours in zip("yMdDHhmsSaEZXz", "YmdjHIMSfpazzZ", strict=True)
}


class Attribute(NamedTuple):
    """A declared column. ``detail`` holds a nominal one's labels, or a date's format."""

    name: str
    kind: str
    detail: list[str]


class Arff(NamedTuple):
    """The declared columns, KEEL's outputs, and the lines of data with their numbers."""

    attributes: list[Attribute]
    outputs: list[str]
    lines: Iterator[tuple[int, str]]


def is_arff(content: bytes) -> bool:
    """Whether the first thing after any comments is a declaration."""
    return bool(_START.match(content))


def read_arff(text: str, reading: Reading) -> pd.DataFrame:
    """Read the data, with the types that the header declares unless the user gave others."""
    reading.format, reading.separator = "ARFF", None
    check_shape((total := text.count("\n")) - MAX_COLUMNS, 1, reading.name)
    attributes, _, lines = split_arff(text, reading)
    names = numbered([attribute.name for attribute in attributes], reading)
    check_shape(total - len(attributes), len(attributes), reading.name)
    # By the specification any % starts a comment, but people write labels such as 10%.
    lenient = any(a.kind == "string" or "%" in "".join(a.detail) for a in attributes)
    start = r"\s%" if lenient else "%"
    before_comment = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|(?!{start}).)*+")
    pieces: list[list[str]] = [[] for _ in attributes]
    numbers: list[int] = []
    while batch := list(islice(lines, 1000)):
        rows = [
            _row(before_comment.findall(line)[0] if "%" in line else line, n, attributes, reading)
            for n, line in batch
        ]
        numbers += [number for number, _ in batch]
        for own, cells in zip(pieces, zip(*rows, strict=True), strict=True):
            own.append("\0".join(cells))
        reading.advance(0, numbers[-1] / (total + 1))
    places, labels = np.array(numbers), reading.labels(names)
    typed = {}
    for name, attribute, own in zip(names, attributes, pieces, strict=True):
        if name in reading.types or (name in labels and attribute.kind == "numeric"):
            bare = [
                "\0".join(_unquote(c).replace("<null>", "") for c in p.split("\0")) for p in own
            ]
            typed[name] = type_columns([TextColumn(name, bare, places)], reading)[name]
        else:
            reading.formats[name] = f"declared {attribute.kind}"
            typed[name] = _convert(Cells(TextColumn(name, own, places)), attribute, reading)
    return pd.DataFrame(typed)


def split_arff(text: str, reading: Reading) -> Arff:
    """Read the header, up to the data."""
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = ((n, line) for n, line in stripped if line[:1] not in "%" and n not in reading.skip)
    outputs: list[str] = []
    return Arff(list(_declarations(lines, outputs, reading)), outputs, lines)


def _declarations(
    lines: Iterator[tuple[int, str]], outputs: list[str], reading: Reading
) -> Iterator[Attribute]:
    declared = False
    for number, line in lines:
        if line.lower().startswith("@data") and declared:
            return
        if not line.startswith("@"):
            raise reading.error(
                f"line {number} comes before '@data' but declares nothing: {brief(line)}."
            )
        if line.lower().startswith("@output"):
            outputs += line.replace(",", " ").split()[1:]
        if not (match := _ATTRIBUTE.fullmatch(line)):
            continue  # @relation, @inputs, @outputs, @group
        declared = True
        name, rest = _unquote(match[1]).strip(), match[2]
        kind = re.split(r"[\s\[%]", rest.lower())[0]
        if labels := _NOMINAL.match(rest):
            yield Attribute(name, "nominal", [*dict.fromkeys(map(_unquote, _split(labels[1])))])
        elif kind in ("numeric", "real", "integer"):
            yield Attribute(name, "numeric", [])
        elif kind in ("string", "name", "categoric"):
            yield Attribute(name, "string", [])
        elif kind == "date":
            pattern = re.findall(rf"{_QUOTED}|[^%]*", rest[4:].strip())[0]
            yield Attribute(name, "date", [_unquote(pattern)])
        else:
            raise reading.error(
                f"line {number} gives {name!r} the type {brief(rest)}. "
                "Declare it as numeric, string, date or {a list, of labels}."
            )
    raise reading.error("has no '@data' line after its '@attribute' lines. Get a complete copy.")


def _split(line: str) -> list[str]:
    """Split at commas outside quotes. The values keep their quotes."""
    if not re.search("""['"]""", line):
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
    return re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), value[1:-1])


def _row(line: str, number: int, attributes: list[Attribute], reading: Reading) -> list[str]:
    line = line.rstrip()
    if line[-1] == "}" and (weight := _WEIGHT.search(line)):
        reading.warn("its rows have weights, which were left out: every row counts once.")
        line = line[: weight.start() + 1].rstrip(", \t")
    if line.startswith("{") and line.endswith(
        "}"
    ):  # Sparse: what is not listed is 0, or the first label.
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
    named = reading.missing - {"", "?"}  # In quotes, these two are labels.
    present = [c not in ("", "?", "<null>") and _unquote(c) not in named for c in cells.distinct]
    raw = [cell for cell, kept in zip(cells.distinct, present, strict=True) if kept]
    texts = list(map(_unquote, raw))
    if attribute.kind in ("string", "nominal"):
        warn_of_lookalikes(cells, texts, reading)
        if attribute.kind == "string":
            return cells.spread(texts or np.empty(0), present)
        declared = {label.strip(): label for label in attribute.detail}
        declared |= {label: label for label in attribute.detail}
        texts = [declared.get(text, declared.get(text.strip(), text)) for text in texts]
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
    column = cells.spread(values, present)
    return column.mask(column.isin(codes)) if (codes := by_value(named)) else column


def _numbers(texts: list[str]) -> Any:
    for dtype in (np.int64, np.float64):
        try:
            return np.array(texts, dtype=dtype)
        except (OverflowError, ValueError):
            continue
    return pd.to_numeric(pd.Series(texts), errors="coerce").to_numpy()


def _dates(texts: list[str], attribute: Attribute, reading: Reading) -> Any:
    def translate(field: re.Match[str]) -> str:
        return field[1] or _JAVA_FIELDS.get(field[0]) or _JAVA_FIELDS.get(field[2], field[0])

    java = attribute.detail[0]
    pattern = re.sub(r"'([^']+)'|([a-zA-Z])\2*", translate, java) or "ISO8601"
    dates = parse_pattern(texts, pattern, attribute.name, reading)
    if dates.hasnans and (guessed := parse_dates(texts, attribute.name, reading)):
        reading.warn(f"column {attribute.name!r} is not written as declared, but as {guessed[1]}.")
        return guessed[0]
    return dates
