"""JSON that holds an object for each row: a list of them, or one on each line."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._io.cells import TextColumn, cell_text, text_array, valid_text
from dora_nb._io.columns import type_columns
from dora_nb._io.limits import check_shape
from dora_nb._io.reading import Reading

# White space, code fences and comments. It is matched on its own: with more pattern after it, a
# failure would try every way of dividing the comments.
_FILLER = r"\s*(?:(?:```|//|#).*\s*)*"
_RECORDS_START = re.compile(rb'\{\s*"|\[\s*[][{]')


def is_json(content: bytes) -> bool:
    """Whether the first thing is an object, or a list of objects or lists."""
    filler = re.match(_FILLER.encode(), content)
    return bool(filler and _RECORDS_START.match(content, filler.end()))


def read_records(text: str, reading: Reading) -> pd.DataFrame:
    """Read records. Objects within them give columns such as ``address.city``; lists are text."""
    reading.format, reading.separator = "JSON", None
    try:
        records = [_flatten(record, "", {}) for record in _records(text, reading)]
    except DoraError:
        raise
    except (ValueError, RecursionError) as error:
        raise reading.error(f"is not valid JSON ({error}). Correct it there.") from error
    names = list(dict.fromkeys(name for record in records for name in record))
    check_shape(len(records), len(names), reading.name)
    positions = np.arange(1, len(records) + 1)
    return type_columns(
        [
            TextColumn(name, text_array([record.get(name, "") for record in records]), positions)
            for name in names
            # A null in place of an object is no column beside the object's own.
            if any(record.get(name) for record in records)
            or not any(other.startswith(name + ".") for other in names)
        ],
        reading,
    )


def _records(text: str, reading: Reading) -> list[dict[str, Any]]:
    """Parse one JSON value after another, and find the list of records among them."""
    decoder, values, at = json.JSONDecoder(strict=False), [], 0
    filler = re.compile(_FILLER)
    while (skipped := filler.match(text, at)) and skipped.end() < len(text):
        value, at = decoder.raw_decode(text, skipped.end())
        values.append(value)
        reading.advance(0, at / len(text))
    if len(values) == 1:
        (values,) = values
        if isinstance(values, dict):  # As services answer: {"count": 2, "data": [...]}.
            lists = [own for own in values.values() if _are_records(own)]
            values = lists[0] if len(lists) == 1 else []
    if not _are_records(values):
        raise reading.error(
            "holds JSON, but no list with an object for each row. Save it as records, "
            "or load it with pandas and pass the frame."
        )
    return values


def _are_records(values: Any) -> bool:
    return isinstance(values, list) and set(map(type, values)) == {dict}


def _flatten(record: dict[str, Any], prefix: str, cells: dict[str, str]) -> dict[str, str]:
    """Add a record's values to ``cells`` as text, those of inner objects under dotted names."""
    for key, value in record.items():
        name = prefix + valid_text(key)
        if isinstance(value, dict):
            _flatten(value, name + ".", cells)
            continue
        while name in cells:  # Both "a.b" and "a": {"b"}.
            name += "_"
        cell = json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
        cells[name] = valid_text(cell_text(cell))
    return cells
