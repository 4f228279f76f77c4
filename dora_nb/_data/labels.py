"""Find columns by label, and write labels as JSON that keeps their types."""

import datetime
import decimal
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._errors import DoraError, suggest


class Positions:
    """The position of each column, by label."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        self.labels = list(labels)
        self._of = {_key(label): position for position, label in enumerate(self.labels)}
        if len(self._of) < len(self.labels):
            label, count = Counter(map(_key, self.labels)).most_common(1)[0]
            raise DoraError(f"{count} columns are labelled {label!r}. Rename or drop all but one.")

    def __contains__(self, label: object) -> bool:
        try:
            return _key(label) in self._of
        except TypeError:
            return False

    def find(self, label: object, where: str) -> int:
        """Return one label's position, or raise an error with the nearest names."""
        if label not in self:
            raise DoraError(
                f"There is no column {label!r} ({where}). {suggest(label, self.labels)}"
            )
        return self._of[_key(label)]

    def listed(self, given: object) -> list[Any]:
        """Return one label, or a collection of them, as a list. A tuple may be either."""
        if isinstance(given, str | bytes) or not isinstance(given, Iterable) or given in self:
            return [given]
        return list(given)

    def find_all(self, given: object, where: str) -> list[int]:
        """Return the positions of one label or of several, each once, in the order given."""
        return list(dict.fromkeys(self.find(label, where) for label in self.listed(given)))


def _key(label: Any) -> Hashable:
    """NaN, which an empty header cell may give, is not equal to itself."""
    return np.nan if isinstance(label, float) and label != label else label


# Subclasses come before their bases.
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
    return builders[name](from_json(content)) if name in builders else _TEXT_TYPES[name][2](content)
