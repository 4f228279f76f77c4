"""Background work that follows a search, without slowing it much."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import TypeVar

from dora_nb._base.abandoning import Abandoned, abandoned_when
from dora_nb._search.engine import Engine
from dora_nb._search.records import Snapshot
from dora_nb._widget.jobs import BackgroundJob, Run, is_exiting

T = TypeVar("T")

# While the search runs, each job takes at most this share of one thread's time.
_TIME_SHARE = 0.05
# The best sets change most in a search's first moments, so the first run waits this long.
_FIRST_DELAY_SECONDS = 0.2
# After a pause the work waits this long: the page shows the pause first, and it may end at once.
_PAUSE_DELAY_SECONDS = 0.2


class FollowingJob(BackgroundJob[T], ABC):
    """Computes something from a search's snapshot, and again when that would change.

    While the search runs, `finished` lags behind it. Once the search rests, it catches up.
    """

    def __init__(self, name: str, engine: Engine, on_change: Callable[[], None]) -> None:
        super().__init__(name, on_change)
        self._engine = engine
        self._requested: Hashable = None
        self._computed: Hashable = None
        self._next_start = time.monotonic() + _FIRST_DELAY_SECONDS
        self._is_at_rest = self._is_stopped = False

    @abstractmethod
    def inputs(self, snapshot: Snapshot, *, at_rest: bool) -> Hashable:
        """Return all that the outcome depends on. It is computed again only if this changes."""

    @abstractmethod
    def compute(self, snapshot: Snapshot, *, at_rest: bool) -> T:
        """Do the work. This is called on the job's thread."""

    def stop(self) -> None:
        """End the work under way, until `follow` is called again."""
        self._is_stopped = True

    def follow(self, snapshot: Snapshot, *, at_rest: bool) -> None:
        """Start a run if the outcome is out of date, and the search rests or can spare the time."""
        self._is_stopped = False
        if self._is_at_rest and not at_rest:
            # The run that the pause asked for may not have begun. The next pause must ask again.
            self.cancel()
            self._requested = None
        self._is_at_rest = at_rest
        if not (snapshot.best or snapshot.done):
            return
        inputs = self.inputs(snapshot, at_rest=at_rest)
        has_time = not self.latest.is_pending and time.monotonic() >= self._next_start
        if inputs != self._requested and (at_rest or has_time):
            self._requested = inputs
            self.start(lambda run: self._work(run, snapshot, inputs, at_rest))

    def _work(self, run: Run[T], snapshot: Snapshot, inputs: Hashable, at_rest: bool) -> T | None:
        if inputs == self._computed:
            return None
        if at_rest and not snapshot.done and run.cancelled.wait(_PAUSE_DELAY_SECONDS):
            return None
        began, self._computed = time.monotonic(), None
        try:
            with abandoned_when(lambda: self._is_stopped or is_exiting()):
                outcome = self.compute(snapshot, at_rest=at_rest)
        except Abandoned:
            self._requested = None
            return None
        finally:
            self._next_start = began + (time.monotonic() - began) / _TIME_SHARE
        self._computed = inputs
        return outcome
