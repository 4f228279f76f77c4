"""A resumable search over a coded table: a state, a strategy, a clock and a checkpoint."""

import dataclasses
import functools
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base import table_sizes
from dora_nb._base.checks import duration, whole
from dora_nb._base.dask_client import check_client
from dora_nb._base.errors import DoraError
from dora_nb._base.interrupts import deferred_interrupt
from dora_nb._data import CodedTable, prepare
from dora_nb._search import compiling, readings
from dora_nb._search.beam import Beam
from dora_nb._search.checkpoint import contents
from dora_nb._search.checkpoint.keeper import Keeper, KeepingOptions
from dora_nb._search.fast.strategy import Fast
from dora_nb._search.forecast.curve import Forecast
from dora_nb._search.forecast.forecaster import Forecaster
from dora_nb._search.frontier import count_sets
from dora_nb._search.history import History, Moment
from dora_nb._search.options import Options, with_given
from dora_nb._search.paper import Paper
from dora_nb._search.plain import Plain
from dora_nb._search.records import Child, QueueView, Scored, Snapshot
from dora_nb._search.sets import Node
from dora_nb._search.state import State
from dora_nb._search.strategy import Provable, Strategy
from dora_nb._search.top import Found
from dora_nb._search.weighted import Weighted

#: Algorithm 1 gets through this many rows, summed over the sets that it scores, in about 2 s.
SMALL_SEARCH = 200_000_000
#: Its overhead for each set, as a number of rows that would take as long.
ROWS_PER_SET = 3_000
# A row with a count takes as long to score as this number of rows without one.
_WEIGHTED_ROW = 3
# The dive needs about a second for each so many rows until its first good sets, which on a long
# table is worth saving.
_DIVE_ROWS_PER_SECOND = 1_000_000
# With about this number of cases in each row, the weighted search is as quick as the dive.
_DIVE_SPEED = 20


class Engine:
    """One search. It owns the `State`, and lets a `Strategy` move it forward.

    One thread at a time may run or step it. Any thread may read it or set α meanwhile.

    Attributes
    ----------
    needs_dive
        Whether the strategy dives. The fast one does, unless the table's counts are large.
    """

    def __init__(self, table: CodedTable, options: Options, client: Any = None) -> None:
        self.table, self.client = table, client
        self.state = State(table, with_given(options, table))
        self.keeper: Keeper | None = None
        self._history = History()
        self._seconds = 0.0
        self._strategy: Strategy
        self.needs_dive = options.strategy == "fast" and not self._is_better_weighted()
        if self.needs_dive:
            self._strategy = Fast(self.state, client)
        elif options.strategy == "fast":
            if client is not None:
                check_client(client)
            self._strategy = Weighted(self.state)
        elif client is None:
            self._strategy = {"paper": Paper, "beam": Beam}[options.strategy](self.state)
        else:
            raise DoraError(f'A client needs strategy="fast"; {options.strategy!r} runs locally.')
        strategy = self._strategy
        self._forecaster = Forecaster(strategy) if isinstance(strategy, Provable) else None
        self._running = threading.RLock()
        self._needs_recovery = False
        self._started_at: float | None = None

    @property
    def alpha(self) -> float:
        return self.state.alpha

    @alpha.setter
    def alpha(self, value: float) -> None:
        with self.state.lock:
            self.state.alpha = Options(alpha=value).alpha

    @property
    def options(self) -> Options:
        """The options, with α as it is now."""
        return dataclasses.replace(self.state.options, alpha=self.alpha)

    @property
    def done(self) -> bool:
        return self._strategy.done

    def run(
        self,
        time_limit: float | None = None,
        max_expansions: int | None = None,
        stop: Callable[[], bool] | None = None,
        *,
        plain: bool = False,
        forecasting: bool = False,
    ) -> None:
        """Search until done or until a limit is reached. `stop()` is asked every few ms.

        With `plain`, the fast strategy's work is done by one that needs no compiled dive. With
        `forecasting`, a small share of the time goes to keeping `latest_forecast` fresh.
        """
        seconds = duration("time_limit", time_limit)
        expansions = 1 << 62
        if max_expansions is not None:
            expansions = min(expansions, whole("max_expansions", max_expansions, 0))
        seconds = self._strategy.get_ready(seconds, stop)
        plain |= max_expansions is None and (self._is_quicker_plain() or self._is_brief(seconds))
        strategy = self._stand_in() if plain else self._strategy
        with self._saving_after(), self._turn(compile=not plain) as heed_interrupt:
            deadline = time.perf_counter() + seconds
            forecaster = None if plain else self._forecaster
            follow_up = forecaster.follow(forecasting=forecasting) if forecaster else None

            def should_stop() -> bool:
                heed_interrupt()
                if self._history.is_due(self.elapsed()):
                    self._history.record(self.snapshot(sets=1))
                if self.keeper:
                    self.keeper.keep()
                if follow_up:
                    follow_up()
                late = time.perf_counter() >= deadline
                return late or (stop is not None and stop())

            strategy.run(expansions, should_stop)
            if forecaster and self.done:
                forecaster.release()

    def step(self) -> tuple[Node, list[Child]] | None:
        """Expand one node and return it with its children, or None if the search is done."""
        with self._turn(compile=True):
            explain = self._strategy.expand()
            step = explain() if explain else None
        if step and self.keeper:
            self.keeper.keep(now=self.done)
        return step

    def offer(self, known: Scored) -> None:
        """Start from a set that is known to be eligible, so that its score prunes at once."""
        members = sum(1 << self.state.candidates.index(number) for number in known.columns)
        self.state.offer([Found(members, known.score)])

    def snapshot(self, sets: int | None = None) -> Snapshot:
        """Read the top-k, what is proved, and the counters. `sets` limits the sets returned."""
        with self.state.lock:
            return readings.snapshot(self.state, sets, self.done, self.elapsed())

    def queue(self) -> QueueView:
        """Read the frontier."""
        return readings.queue(self.state)

    def forecast(self, alphas: Sequence[float]) -> Forecast:
        """Estimate what each of these α would cost. Like a run, this may wait for the compiler."""
        forecaster = self._forecaster
        if forecaster is None or max(alphas, default=0) <= self.state.certified_alpha:
            return Forecast(self.alpha, self.state.certified_alpha, self.elapsed())
        if is_plain := self._is_quicker_plain():
            forecaster = Forecaster(self._stand_in())
        self._warm_up(compile=not is_plain)
        return forecaster.estimate(alphas, self.elapsed)

    def latest_forecast(self) -> Forecast:
        """Read the forecast as far as it has been made. This does no work, and never waits."""
        if self._forecaster is None:
            return Forecast(self.alpha, self.state.certified_alpha, self.elapsed())
        return self._forecaster.read(self.elapsed())

    def refresh_forecast(self, seconds: float, stop: Callable[[], bool] | None = None) -> bool:
        """Work on `latest_forecast` for about `seconds` at most, and say whether more is to do.

        This is for a search at rest. Nothing is done while the dive has yet to be compiled.
        """
        if self._forecaster is None or (self.needs_dive and not compiling.is_compiled()):
            return False
        return self._forecaster.refresh(seconds, stop)

    def history(self) -> list[Moment]:
        """Return the readings taken so far."""
        return self._history.moments

    def elapsed(self) -> float:
        """Return the seconds spent searching, the present run included."""
        with self.state.lock:
            if not self._started_at:
                return self._seconds
            return self._seconds + (time.perf_counter() - self._started_at)

    def saved(self) -> contents.Saved:
        """Return all that is needed to go on, also while running."""
        state = self.state
        with state.lock:
            options, best, cutoff = self.options, list(state.top.sets), state.top.cutoff
            nodes, proof = state.frontier.nodes(), (state.frontier.folded, state.certified_size)
            counters, seconds = (state.evaluated, state.expanded, state.max_depth), self.elapsed()
        live = [node for node in nodes if node.bound > cutoff]
        moments = self.history()
        return contents.Saved(self.table, options, best, live, *proof, counters, seconds, moments)

    def restore(self, saved: contents.Saved) -> None:
        """Put a new engine where a saved one was."""
        state = self.state
        state.top.offer(saved.best)
        state.frontier.replace(saved.nodes)
        state.frontier.folded = saved.folded
        state.certify(saved.certified_size)
        state.evaluated, state.expanded, state.max_depth = saved.counters
        self._seconds, self._history.moments = saved.seconds, saved.moments

    def keep(self, keeping: KeepingOptions, *, resume: bool) -> None:
        """Save to a checkpoint file from now on. With `resume`, first go on from what it holds."""
        path = keeping.checkpoint
        if path is None:
            return
        if os.path.exists(path) and os.path.getsize(path):
            saved = contents.load(path)
            contents.refuse_other_search(path, saved, self.table, self.options)
            if resume:
                self.restore(saved)
        self.keeper = Keeper(path, keeping.checkpoint_seconds, self.saved)
        self.keeper.save()  # A path that cannot be written is better known now than in an hour.

    def __reduce__(self) -> tuple[Callable[[contents.Saved], "Engine"], tuple[contents.Saved]]:
        """A copy has no client, and leaves the checkpoint to the original."""
        return _revived, (self.saved(),)

    def most_work(self) -> int:
        """Return the work of scoring every set, in the units of `SMALL_SEARCH`."""
        sets = count_sets(self.state.root.tail.bit_count(), self.state.max_size)
        per_row = 1 if self.table.counts is None else _WEIGHTED_ROW
        return sets * (per_row * self.table.n_rows + ROWS_PER_SET)

    def _stand_in(self) -> Plain:
        return (Plain if self.table.counts is None else Weighted)(self.state)

    def _warm_up(self, *, compile: bool) -> None:
        if compile and self.needs_dive:
            warm_up()
        elif self.table.counts is None:
            _warm_up_plain()
        if self.table.counts is not None:
            _warm_up_weighted()

    def _is_better_weighted(self) -> bool:
        """Tell whether the counts are too large to repeat for a dive, or that would not pay."""
        table = self.table
        if table.counts is None or table.n_cases <= 2 * table.n_rows:
            return False
        set_up_work = table.n_cases / _DIVE_ROWS_PER_SECOND * (SMALL_SEARCH / 2)
        most = min(table_sizes.REPEATED_ROWS, _DIVE_SPEED * (table.n_rows + ROWS_PER_SET))
        return table.n_cases > most or self.most_work() <= set_up_work

    def _is_quicker_plain(self) -> bool:
        """Tell whether Algorithm 1 would surely end before the fast kernels had been compiled."""
        if not self.needs_dive or self.client is not None or compiling.is_compiled():
            return False
        return self.most_work() <= SMALL_SEARCH

    def _is_brief(self, seconds: float) -> bool:
        """Tell whether a search of a long table will have ended before its first dive could."""
        n_cases = self.table.n_cases
        is_long = self.needs_dive and self.client is None and n_cases > table_sizes.LONG_ROWS
        return is_long and self.elapsed() + seconds < n_cases / _DIVE_ROWS_PER_SECOND

    @contextmanager
    def _saving_after(self) -> Iterator[None]:
        try:
            yield
        finally:
            if self.keeper:
                self.keeper.keep(now=True)

    @contextmanager
    def _turn(self, *, compile: bool) -> Iterator[Callable[[], None]]:
        """Give one run or step the sole right to move the search, and time it.

        Ctrl-C is put off until the function that this yields is called, between two changes of the
        state. If the turn ends with an exception, the next one first lets the strategy recover.
        `compile` says whether the turn may need the compiled dive.
        """
        if not self.done:  # Compiling is neither timed nor shielded from Ctrl-C.
            self._warm_up(compile=compile)
        with deferred_interrupt() as heed_interrupt:
            if not self._running.acquire(blocking=False):
                raise DoraError("This search is already running. Pause it, or wait for it, first.")
            try:
                if self._needs_recovery:
                    self._strategy.recover()
                self._needs_recovery = True
                with self._timed():
                    yield heed_interrupt
                self._needs_recovery = False
            finally:
                self._running.release()

    @contextmanager
    def _timed(self) -> Iterator[None]:
        if not self._history.moments:
            self._history.record(self.snapshot(sets=1))
        try:
            self._started_at = time.perf_counter()
            yield
        finally:
            with self.state.lock:
                self._seconds, self._started_at = self.elapsed(), None
            self._history.record(self.snapshot(sets=1))


def _revived(saved: contents.Saved) -> Engine:
    engine = Engine(saved.table, saved.options)
    engine.restore(saved)
    return engine


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by a search of a tiny table."""
    _warm_up_plain()
    with compiling.sole_compiler():
        Fast(_tiny_state()).expand()


@functools.cache
def _warm_up_plain() -> None:
    """Compile only the kernels for exact scores, which Algorithm 1 and the beam need."""
    Paper(_tiny_state()).expand()


@functools.cache
def _warm_up_weighted() -> None:
    """Compile the kernels for exact scores of rows with counts."""
    Paper(_tiny_state(counts="n")).expand()


def _tiny_state(counts: str | None = None) -> State:
    rows = np.arange(8)
    frame = pd.DataFrame({"a": rows % 2, "b": rows // 4, "y": rows // 4, "n": 2})
    return State(prepare(frame, "y", counts=counts), Options(threads=1))


def is_warm() -> bool:
    """Tell whether `warm_up` has run to its end in this process."""
    return warm_up.cache_info().currsize > 0
