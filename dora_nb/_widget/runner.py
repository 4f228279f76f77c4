"""Runs one search on a thread of its own, so that the kernel stays free for other cells."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable
from numbers import Real
from typing import TYPE_CHECKING

from dora_nb._api.facade import unwrap
from dora_nb._base.errors import DoraError
from dora_nb._finding.short_search import FIRST_ANSWER_CELLS, plain_expansions
from dora_nb._search import compiling, engine
from dora_nb._widget.jobs import start_thread
from dora_nb._widget.messages import Phase
from dora_nb.charts._tree import MOST_STEPS

if TYPE_CHECKING:
    from dora_nb._api.search import Search, Step


class SearchRunner:
    """Records what the user asked of a search, and runs a thread for as long as there is work.

    Only `wait_until_paused` and `wait` block. `changed` is called from the thread, with no lock
    held, whenever there is something new to show.

    Attributes
    ----------
    running
        Whether the user wants the search to run. It stays true when the search is done.
    at_full_speed
        Whether the engine is running freely, so that every frame has something new.
    is_stopped
        Whether `stop` was called, and neither `run` nor `step` since.
    pace
        Expansions a second; None is full speed.
    passed_over
        The node that was first in the queue, if the last step found that it need not expand it.
    """

    def __init__(self, search: Search, changed: Callable[[], None], pace: float | None) -> None:
        self.search = search
        self.error: Exception | None = None
        self.pace = pace
        self.running = False
        self.at_full_speed = False
        self.passed_over: tuple[Hashable, ...] | None = None
        self._changed = changed
        self._condition = threading.Condition()
        self._has_thread = False
        self.is_stopped = False
        self._unsaved = False
        self._steps_requested = 0
        self._steps: deque[Step] = deque(maxlen=MOST_STEPS)
        self._stepped_at = float("-inf")
        self._seconds_left: float | None = None
        self._last_expansion: int | None = None

    @property
    def state(self) -> Phase:
        """What the search is doing, in a word."""
        if self.error is not None:
            return "error"
        if self.search.done:
            return "done"
        if self.is_stopped:
            return "stopped"
        if not engine.is_warm():
            return "compiling"
        return "running" if self.running or self.at_full_speed else "paused"

    @property
    def steps(self) -> tuple[Step, ...]:
        """The latest single steps since the search was last at full speed, oldest first."""
        with self._condition:
            return tuple(self._steps)

    def limit(self, seconds: float | None, expansions: int | None) -> None:
        """Pause after this many more seconds or expansions. The limits then lapse."""
        with self._condition:
            self._seconds_left = seconds
            self._last_expansion = None if expansions is None else self._expanded() + expansions

    def run(self) -> None:
        """Go on until the search ends, is paused, or has used up a limit."""
        with self._condition:
            self.running, self.is_stopped, self.error = True, False, None
            self.wake()

    def pause(self) -> None:
        """Ask the search to pause. This does not wait for it."""
        with self._condition:
            self.running = False
            self._condition.notify_all()

    def step(self) -> None:
        """Pause, then make one expansion."""
        with self._condition:
            self.running, self.is_stopped, self.error = False, False, None
            self._steps_requested += 1
            self.wake()

    def stop(self) -> None:
        """Pause, and forget the steps that were asked for."""
        with self._condition:
            self.is_stopped, self._steps_requested = True, 0
            self.pause()

    def wake(self) -> None:
        """Have the thread notice a changed pace, α or request. Start it if there is work."""
        with self._condition:
            wanted = self._steps_requested or (self.running and not self.search.done)
            must_compile = not (engine.is_warm() or self._needs_no_dive() or self.error)
            if not self._has_thread and (wanted or must_compile):
                start_thread(self._work, "search")
                self._has_thread = True
            self._condition.notify_all()

    def wait_until_paused(self) -> None:
        """After `pause`, block until the search has stopped moving. Compiling may go on."""
        with self._condition:
            self._condition.wait_for(
                lambda: (
                    self.running
                    or not (self.at_full_speed or (self._has_thread and engine.is_warm()))
                )
            )

    def wait(self, timeout: float) -> bool:
        """Block until the thread has nothing to do, and return whether that came in time."""
        with self._condition:
            return self._condition.wait_for(lambda: not self._has_thread, timeout)

    def _expanded(self) -> int:
        return unwrap(self.search).snapshot().stats.expanded

    def _work(self) -> None:
        try:
            if not compiling.is_compiled():
                self._bridge_compiling()
            if not self._needs_no_dive():
                engine.warm_up()
                self._changed()
            while (job := self._next_job()) is not None:
                job()
                self._changed()
        except Exception as error:
            with self._condition:
                self.error, self._steps_requested = error, 0
                self.running = self.at_full_speed = self._has_thread = False
                self._condition.notify_all()
        self._changed()

    def _needs_no_dive(self) -> bool:
        return self.is_stopped or self.search.done

    def _bridge_compiling(self) -> None:
        """Wait for another process to compile the dive, after a plain search for an answer."""
        search = unwrap(self.search)
        enough = self._expanded() + plain_expansions(search.table, FIRST_ANSWER_CELLS)
        may_search = search.options.strategy == "fast" and search.client is None
        while not (self._needs_no_dive() or compiling.is_compiled()):
            with self._condition:
                is_wanted = self.running and self.pace is None and not self._limit_is_reached()
                self.at_full_speed = may_search and is_wanted and self._expanded() < enough
            if self.at_full_speed:
                self._run_at_full_speed(plain_until=enough)
                self._changed()
            elif compiling.compile_elsewhere():
                with self._condition:
                    self._condition.wait(compiling.POLL_SECONDS)
            else:
                return

    def _next_job(self) -> Callable[[], None] | None:
        """Wait for the next piece of work. If none is left, mark the thread as ended."""
        with self._condition:
            while not self._steps_requested:
                if not self.search.done and self._limit_is_reached():
                    self.running = False
                    self.limit(None, None)
                if not self.running or self.search.done:
                    if self._unsaved:
                        return self._save
                    self._has_thread = False
                    self._condition.notify_all()
                    return None
                if self.pace is None:
                    self._steps.clear()
                    self.at_full_speed = True
                    return self._run_at_full_speed
                began = time.monotonic()
                if (delay := self._stepped_at + 1 / self.pace - began) <= 0:
                    break
                self._condition.wait(delay)
                self._count_time_since(began)
            return self._step

    def _limit_is_reached(self) -> bool:
        return (self._seconds_left is not None and self._seconds_left <= 0) or (
            self._last_expansion is not None and self._expanded() >= self._last_expansion
        )

    def _count_time_since(self, began: float) -> None:
        if self._seconds_left is not None:
            self._seconds_left -= time.monotonic() - began

    def _run_at_full_speed(self, plain_until: int | None = None) -> None:
        """Run until the user or a limit ends it, or by the plain search to this many expansions."""
        self._changed()
        began = time.monotonic()
        with self._condition:
            limits = seconds, last = self._seconds_left, self._last_expansion
        if plain_until is not None:
            last = plain_until if last is None else min(last, plain_until)
        unwrap(self.search).run(
            time_limit=seconds,
            max_expansions=None if last is None else max(last - self._expanded(), 0),
            stop=lambda: (
                not self.running
                or self.pace is not None
                or limits != (self._seconds_left, self._last_expansion)
            ),
            plain=plain_until is not None,
            forecasting=True,
        )
        with self._condition:
            self.at_full_speed = False
            self._condition.notify_all()
            if seconds == self._seconds_left:
                self._count_time_since(began)

    def _step(self) -> None:
        self._stepped_at = time.monotonic()
        first = self._first_in_queue()
        step = next(self.search.steps(), None)
        is_passed_over = step and first != step.node and first != self._first_in_queue()
        with self._condition:
            self.passed_over = first if is_passed_over else None
            self._count_time_since(self._stepped_at)
            self._steps_requested = max(self._steps_requested - 1, 0)
            if step is not None:
                self._steps.append(step)
                self._unsaved = True

    def _first_in_queue(self) -> tuple[Hashable, ...] | None:
        """Return the node with the highest bound. A beam does not go by that, and so has none."""
        search = unwrap(self.search)
        nodes = () if search.options.strategy == "beam" else search.queue().top
        return search.table.labels(nodes[0].columns) if nodes else None

    def _save(self) -> None:
        """Write the checkpoint at a pause, since single steps write it only at intervals."""
        self._unsaved = False
        if keeper := unwrap(self.search).keeper:
            keeper.keep(now=True)


def checked_pace(pace: object) -> float | None:
    """Return expansions a second, or None for full speed."""
    if pace is None or pace == math.inf:
        return None
    if isinstance(pace, Real) and not isinstance(pace, bool) and float(pace) >= 0.001:
        return float(pace)
    raise DoraError(
        f"pace must be a positive number of expansions a second, or None for full speed: {pace!r}."
    )
