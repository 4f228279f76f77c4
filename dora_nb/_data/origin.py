"""Describe how a table's file was read, for the column report.

`file_facts` is what `read_table` leaves in ``frame.attrs["reading"]``.
"""

import dataclasses
from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from dora_nb._data.column import Column


def facts_of(frame: pd.DataFrame) -> Mapping[str, Any]:
    """Return what was decided when a frame's file was read; nothing if it came from none."""
    file_facts = frame.attrs.get("reading")
    return file_facts if isinstance(file_facts, dict) and "columns" in file_facts else {}


def file_format(file_facts: Mapping[str, Any]) -> str:
    """Return, say, "text, cp1252, separator ';', header on line 2"."""
    parts = []
    if format := file_facts.get("format"):
        parts.append(str(format))
    if sheet := file_facts.get("sheet"):
        parts.append(f"sheet {sheet!r}")
    if encoding := file_facts.get("encoding"):
        parts.append(str(encoding))
    if separator := file_facts.get("separator"):
        parts.append(f"separator {separator!r}")
    lines = file_facts.get("header")
    if lines:
        noun = "lines" if len(lines) > 1 else "line"
        parts.append(f"header on {noun} {', '.join(map(str, lines))}")
    elif lines == []:
        parts.append("no header")
    return ", ".join(parts)


def decimal_mark(file_facts: Mapping[str, Any], format: str) -> str:
    """Return the decimal mark of a column with this format, as far as it or its file shows one."""
    if not format.startswith("number"):
        return ""
    formats = (format, *file_facts.get("columns", {}).values())
    if any("decimal comma" in str(each) for each in formats):
        return ","
    if file_facts.get("separator") == ";":
        return "," if "thousands" in format else ""
    return "."


def with_origin(column: Column, file_facts: Mapping[str, Any], format: str = "") -> Column:
    """Add to a column how it was written: as `format` says, or else as its file did."""
    is_from_file = column.label in file_facts.get("columns", {})
    format = format or column_format(file_facts, column.label)
    return dataclasses.replace(
        column,
        format=format,
        decimal_mark=decimal_mark(file_facts, format),
        missing_cells=tuple(file_facts.get("missing", ())) if is_from_file else (),
    )


def column_format(file_facts: Mapping[str, Any], label: Hashable) -> str:
    """Return how a column was written, and any survey question that its name stands for."""
    parts = []
    if format := file_facts.get("columns", {}).get(label):
        parts.append(str(format))
    question = file_facts.get("questions", {}).get(label)
    if question and question != label:
        parts.append(f"“{' '.join(str(question).split())}”")
    return "; ".join(parts)
