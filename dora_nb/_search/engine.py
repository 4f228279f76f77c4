"""A resumable search over a coded table: a state, a strategy, and a clock."""

import functools
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from dora_nb._data import CodedTable
from dora_nb._errors import DoraError
from dora_nb._scoring.groups import stack_codes
from dora_nb._search import readings
from dora_nb._search.beam import Beam
from dora_nb._search.fast import Fast
from dora_nb._search.history import History, Moment
from dora_nb._search.interrupts import deferred_interrupt
from dora_nb._search.options import Options, checked_alpha, checked_seconds, whole
from dora_nb._search.paper import Paper
from dora_nb._search.problem import Problem, code_candidates
from dora_nb._search.state import State
from dora_nb._search.strategy import Strategy
from dora_nb._search.views import Expansion, QueueView, Snapshot


class Engine:
    """One thread at a time may run or step it. Any thread may read it or set α meanwhile."""

    def __init__(self, table: CodedTable, options: Options, client: Any = None) -> None:
        self.state = State(Problem(code_candidates(table)), table.candidates, options)
        self.past = History()
        self.seconds = 0.0
        self._strategy: Strategy
        if options.strategy == "fast":
            self._strategy = Fast(self.state, client)
        elif client is None:
            self._strategy = {"paper": Paper, "beam": Beam}[options.strategy](self.state)
        else:
            raise DoraError(f'A client needs strategy="fast"; {options.strategy!r} runs locally.')
        self._compiles = options.strategy == "fast" and client is None
        self._driving = threading.Lock()
        self._since: float | None = None

    @property
    def alpha(self) -> float:
        return self.state.alpha

    @alpha.setter
    def alpha(self, value: float) -> None:
        with self.state.lock:
            self.state.alpha = checked_alpha(value)

    @property
    def done(self) -> bool:
        return self._strategy.done

    def run(
        self,
        time_limit: float | None = None,
        max_expansions: int | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        """Search until done or until a limit is reached. `stop()` is asked every few ms."""
        seconds = checked_seconds("time_limit", time_limit)
        expansions = 1 << 62
        if max_expansions is not None:
            expansions = min(expansions, whole("max_expansions", max_expansions, 0))
        with self._turn() as interrupted:
            deadline = time.perf_counter() + seconds

            def should_stop() -> bool:
                if self.past.is_due(self.elapsed()):
                    self.past.record(self.snapshot())
                late = time.perf_counter() >= deadline
                return bool(interrupted) or late or (stop is not None and stop())

            self._strategy.run(expansions, should_stop)

    def step(self) -> Expansion | None:
        """Expand one node, or return None if the search is done."""
        with self._turn():
            account = self._strategy.expand()
            return account() if account else None

    def snapshot(self) -> Snapshot:
        """Read the top-k, what is proved, and the counters."""
        with self.state.lock:
            return readings.snapshot(self.state, self.done, self.elapsed())

    def queue(self) -> QueueView:
        """Read the frontier."""
        return readings.queue(self.state)

    def history(self) -> list[Moment]:
        """Return the readings taken so far."""
        return self.past.moments

    def elapsed(self) -> float:
        """Return the seconds spent searching, the present run included."""
        with self.state.lock:
            return self.seconds + (time.perf_counter() - self._since if self._since else 0.0)

    @contextmanager
    def _turn(self) -> Iterator[list[int]]:
        if self._compiles and not self.done:  # Compiling is neither timed nor shielded from Ctrl-C.
            warm_up()
        with deferred_interrupt() as interrupted:
            if not self._driving.acquire(blocking=False):
                raise DoraError("This search is already running. Pause it, or wait for it, first.")
            if not self.past.moments:
                self.past.record(self.snapshot())
            self._since = time.perf_counter()
            try:
                yield interrupted
            finally:
                with self.state.lock:
                    self.seconds, self._since = self.elapsed(), None
                self.past.record(self.snapshot())
                self._driving.release()


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by a search of a tiny table."""
    rows = np.arange(8)
    problem = Problem(stack_codes([rows % 2, rows // 2 % 2, rows // 4], len(rows)))
    Fast(State(problem, (0, 1), Options(threads=1))).expand()
    problem.scores([1])
