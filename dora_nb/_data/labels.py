"""Write column labels as JSON, and read them back with their types.

A value that JSON has no type for becomes a dict of one item, such as ``{"date": "2024-01-31"}``.
"""

import datetime
import decimal
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

# Each type with its functions to and from text. Subclasses come before their bases.
_TEXT_TYPES: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Any]]] = {
    "float": (float, repr, float),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "decimal": (decimal.Decimal, str, decimal.Decimal),
    "timestamp": (pd.Timestamp, str, pd.Timestamp),
    "timedelta": (datetime.timedelta, lambda value: str(pd.Timedelta(value)), pd.Timedelta),
    "datetime": (datetime.datetime, str, datetime.datetime.fromisoformat),
    "date": (datetime.date, str, datetime.date.fromisoformat),
    "time": (datetime.time, str, datetime.time.fromisoformat),
}


def to_json(value: Any) -> Any:
    """Encode labels and the containers that hold them. A label of another type becomes text."""
    if isinstance(value, np.bool_ | np.integer | np.floating | np.str_):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list):
        return [to_json(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": to_json(list(value))}
    if isinstance(value, Mapping):
        return {"dict": [to_json([key, item]) for key, item in value.items()]}
    if isinstance(value, pd.Interval):
        return {"interval": to_json([value.left, value.right, value.closed])}
    if isinstance(value, pd.Period):
        return {"period": [str(value), value.freqstr]}
    for name, (cls, write, _) in _TEXT_TYPES.items():
        if isinstance(value, cls):
            return {name: write(value)}
    return str(value)


def from_json(encoded: Any) -> Any:
    """Undo `to_json`. Malformed input raises one of Python's ordinary errors."""
    if isinstance(encoded, list):
        return [from_json(item) for item in encoded]
    if not isinstance(encoded, dict):
        return encoded
    ((name, content),) = encoded.items()
    builders: dict[str, Callable[[Any], Any]] = {
        "tuple": tuple,
        "dict": dict,
        "interval": lambda parts: pd.Interval(*parts),
        "period": lambda parts: pd.Period(*parts),
    }
    if name in builders:
        return builders[name](from_json(content))
    _, _, read = _TEXT_TYPES[name]
    return read(content)
