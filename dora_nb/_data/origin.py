"""Describe how a table's file was read, for the column report.

`file_facts` is what `read_table` leaves in ``frame.attrs["reading"]``.
"""

from collections.abc import Hashable, Mapping
from typing import Any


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


def column_format(file_facts: Mapping[str, Any], label: Hashable) -> str:
    """Return how a column was written, and any survey question that its name stands for."""
    parts = []
    if format := file_facts.get("columns", {}).get(label):
        parts.append(str(format))
    question = file_facts.get("questions", {}).get(label)
    if question and question != label:
        parts.append(f"“{' '.join(str(question).split())}”")
    return "; ".join(parts)
