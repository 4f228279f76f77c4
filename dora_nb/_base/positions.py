"""Find columns by label."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from dora_nb._base.errors import DoraError, suggest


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
    """Return one object for every NaN. An empty header cell may give NaN, which equals nothing."""
    return np.nan if isinstance(label, float) and label != label else label
