"""Saving a running search from time to time."""

import math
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
from dora_nb._scoring.score import cutoff_below
from dora_nb._search.checkpoint import archive, contents
from dora_nb._search.checkpoint.locking import locked


def checkpoint_path(path: Any) -> Path:
    """Return a checkpoint's path as an absolute one, in case the working folder changes."""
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
    """Saves one search to one path, which other searches may be saving to as well.

    Parameters
    ----------
    path
        The checkpoint.
    seconds
        The least time between two periodic saves.
    read
        Returns the search's state at the moment of the call.
    """

    def __init__(self, path: Path, seconds: float, read: Callable[[], contents.Saved]) -> None:
        self.path = path
        self._seconds, self._read = seconds, read
        self._next_save = 0.0
        self._lock = threading.Lock()
        # The header holds a checksum, so another header means that someone else has saved.
        self._own_header = b""

    def save(self) -> None:
        """Save now, unless the file holds this same search at a later stage.

        The next periodic save is put off so that saving takes at most a tenth of the time.
        """
        with self._lock:
            start = time.monotonic()
            try:
                saved = self._read()
                with locked(self.path):
                    if not self._file_is_ahead_of(saved):
                        self._own_header = contents.write(self.path, saved)
            finally:
                self._next_save = start + max(self._seconds, 10 * (time.monotonic() - start))

    def keep(self, *, now: bool = False) -> None:
        """Save if it is time. A failure only warns, so that the search can go on."""
        if now or time.monotonic() >= self._next_save:
            try:
                self.save()
            except DoraError as error:
                warnings.warn(str(error), DoraWarning, stacklevel=2)

    def _file_is_ahead_of(self, saved: contents.Saved) -> bool:
        """Tell whether someone else has saved more progress. Raise if theirs is another search."""
        header = archive.read_header(self.path)
        if header in (b"", self._own_header):
            return False
        archive.refuse_newer_format(self.path, header)
        try:
            theirs = contents.load(self.path)
        except DoraError:
            return False  # A damaged checkpoint is of no use to anyone.
        contents.refuse_other_search(self.path, theirs, saved.table, saved.options)
        return _progress(theirs) > _progress(saved)


def _progress(saved: contents.Saved) -> tuple[float, float, int, int]:
    """Return a key that grows as a search goes on: first with the α that it has proved.

    Ties go to the better list of sets, then the larger certified size, then the more work done.
    Scores are rounded, because their last bits differ between machines.
    """
    scores = [found.score for found in saved.best]
    kth_score = min(scores) if len(scores) == saved.options.k else 0.0
    highest_bound = max([saved.folded, *(node.bound for node in saved.nodes)])
    if highest_bound <= cutoff_below(kth_score):
        proved = math.inf  # Nothing is left to search.
    else:
        proved = round(kth_score / highest_bound, 9)
    _, expanded, _ = saved.counters
    return proved, round(sum(scores), 9), saved.certified_size, expanded
