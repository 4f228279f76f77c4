"""What the reader decided about a table's file, in words."""

from collections.abc import Hashable, Mapping
from typing import Any


def file_format(decided: Mapping[str, Any]) -> str:
    """Return, say, "text, cp1252, separator ';', header on line 2"."""
    lines = decided.get("header")
    header = f"header on line{'s' * (len(lines) > 1)} {', '.join(map(str, lines))}" if lines else ""
    parts = [
        decided.get("format"),
        decided.get("sheet") and f"sheet {decided['sheet']!r}",
        decided.get("encoding"),
        decided.get("separator") and f"separator {decided['separator']!r}",
        "no header" if lines == [] else header,
    ]
    return ", ".join(map(str, filter(None, parts)))


def column_format(decided: Mapping[str, Any], label: Hashable) -> str:
    """Return how a column was written, and any question that its name stands for."""
    format, question = (decided.get(key, {}).get(label) for key in ("columns", "questions"))
    asked = question and question != label and f"“{' '.join(str(question).split())}”"
    return "; ".join(map(str, filter(None, (format, asked))))
