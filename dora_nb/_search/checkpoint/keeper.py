"""Saving a running search from time to time."""

import os
import threading
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dora_nb._base.checks import duration
from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._base.options import Declared, option
from dora_nb._search.checkpoint import contents


def checkpoint_path(path: Any) -> Path:
    """Return the path of a checkpoint, which stays the same if the working folder changes."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise DoraError(f"A checkpoint is named by a path, not by {path!r}.")
    return Path(path).expanduser().absolute()


@dataclass(frozen=True)
class KeepingOptions(Declared):
    """Where a search is saved, and how often."""

    checkpoint: Any = option(
        None,
        "path",
        "a file to save to at intervals, and to resume from if it exists",
        lambda _, path: None if path is None else checkpoint_path(path),
    )
    checkpoint_seconds: float = option(30.0, "number", "the interval", duration)


class Keeper:
    """Writes what `read` returns to one path."""

    def __init__(self, path: Path, seconds: float, read: Callable[[], contents.Saved]) -> None:
        self.path = path
        self._seconds, self._read = seconds, read
        self._due = 0.0
        self._lock = threading.Lock()

    def save(self) -> None:
        """Save now. The next save is put off so that saving takes at most a tenth of the time."""
        with self._lock:
            start = time.monotonic()
            try:
                contents.save(self.path, self._read())
            finally:
                self._due = start + max(self._seconds, 10 * (time.monotonic() - start))

    def keep(self, *, now: bool = False) -> None:
        """Save if it is time. A failure only warns, so that it costs the search nothing."""
        if now or time.monotonic() >= self._due:
            try:
                self.save()
            except DoraError as error:
                warnings.warn(str(error), DoraWarning, stacklevel=2)
