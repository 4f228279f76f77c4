"""Keeps a search's forecast fresh, in small pieces of work that leave the search as it is."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._search.fast.strategy import Fast
from dora_nb._search.forecast import sampling
from dora_nb._search.forecast.curve import ALPHAS, Forecast
from dora_nb._search.plain import Plain
from dora_nb._search.strategy import Provable
from dora_nb._search.weighted import Weighted

# The share of a running search's time that goes to its forecast.
_SHARE = 0.04
# After this much work, a search has mostly found its k-th score, and shown its speed.
_SETTLED_WORK = 300_000_000
# An estimate's *effort* is about its work. The first for each α is rough, so that it comes soon.
_FIRST_EFFORT, _EFFORT_GROWTH = 20_000_000, 5
# Later ones get this much for each second of the search so far, within the two limits.
_EFFORT_PER_SECOND, _FULL_EFFORT, _MOST_EFFORT = 10_000_000, 100_000_000, 500_000_000
# A caller who asks for fewer values of α than this gets twice the full effort for each.
_FEW_ALPHAS = 4
# The search's own α is estimated again once this share of the last estimate has been worked off.
_WORKED_OFF = 0.3
# An estimate is dropped once the cutoff has grown by this factor.
_VOIDING_RISE = 1.02
# Setting up and making the smallest estimate takes about as long as this number of trials.
_LEAST_TRIALS = 50
# Climbs, size-limited tasks and deepening add to the work of the dives.
_OVERHEAD = 1.15
# The most nodes that are drawn from each level of the frontier's heap.
_FRONTIER_SAMPLE = 256
_UNLIMITED = 1 << 62


class _Estimate(NamedTuple):
    """The cost of proving an α, the effort behind it, and the search's work and cutoff then."""

    alpha: float
    cost: sampling.Cost
    effort: float
    work: int
    cutoff: float


class _Pace:
    """Measures the seconds that a unit of work takes, with most weight on the latest.

    Attributes
    ----------
    work, seconds
        All the work that was timed, and the time that it took.
    """

    def __init__(self) -> None:
        self.work = 0
        self.seconds = self._weighted_seconds = self._weighted_work = 0.0

    @property
    def seconds_per_work(self) -> float:
        return self._weighted_seconds / self._weighted_work if self._weighted_work else 1e-9

    def timer(self, strategy: Provable) -> Callable[[], float]:
        """Return a function to call during one run, which gives the seconds since the last."""
        last_time, last_work = time.perf_counter(), strategy.work

        def lap() -> float:
            nonlocal last_time, last_work
            now, work = time.perf_counter(), strategy.work
            seconds = now - last_time
            self.work += work - last_work
            self.seconds += seconds
            self._weighted_seconds += self.seconds * seconds
            self._weighted_work += self.seconds * (work - last_work)
            last_time, last_work = now, work
            return seconds

        return lap


class Forecaster:
    """Estimates what each α would cost a strategy. Any thread may call it, also during a run.

    All trials are made by a *twin* of the search, with a top-k and working memory of its own. While
    the search is young, the twin first searches for a moment, to learn the k-th score and speed.
    """

    def __init__(self, strategy: Provable) -> None:
        self._strategy, self._state = strategy, strategy.state
        self._lock = threading.Lock()
        self._twin: Provable | None = None
        self._pace, self._twin_pace, self._threads = _Pace(), _Pace(), 1
        # It is replaced and never changed, so that reading it needs no lock.
        self._estimates: dict[float, _Estimate] = {}
        self._job: Iterator[_Estimate | None] | None = None
        self._job_alpha, self._job_cutoff = 0.0, 0.0  # The search's, when the job began.
        self._was_own_turn = False
        self._credit = 0.0  # The seconds that a running search owes to its forecast.

    def read(self, elapsed: float) -> Forecast:
        """Return the forecast from the estimates at hand, less the work done since."""
        return self._forecast(self._valid_estimates(), elapsed)

    def follow(self, *, forecasting: bool) -> Callable[[], None]:
        """Return a function for a run to call often: it times the search, and may forecast."""
        lap = self._pace.timer(self._strategy)

        def follow_up() -> None:
            seconds = lap()
            if forecasting:
                self._credit += _SHARE * seconds
                if self._credit > 0 and self._pace.work >= _SETTLED_WORK:
                    self._spend_credit()

        return follow_up

    def refresh(self, seconds: float, stop: Callable[[], bool] | None = None) -> bool:
        """Renew stale estimates for up to `seconds`. Return whether there is more to do."""
        deadline = time.perf_counter() + seconds
        if not self._can_start_within(seconds):
            return False
        with self._lock:
            while self._advance():
                if time.perf_counter() >= deadline or (stop and stop()):
                    return True
        return False

    def estimate(self, alphas: Sequence[float], elapsed: Callable[[], float]) -> Forecast:
        """Return a forecast from a new estimate for each α that is not proved."""
        certified = self._state.certified_alpha
        unproved = [alpha for alpha in alphas if alpha > certified]
        effort = _FULL_EFFORT * (2 if len(unproved) < _FEW_ALPHAS else 1)
        estimates: dict[float, _Estimate] = {}
        with self._lock:
            for alpha in unproved:
                for estimate in filter(None, self._estimating(alpha, effort)):
                    estimates[alpha] = estimate
        return self._forecast(estimates, elapsed())

    def release(self) -> None:
        """Free the twin's memory, unless it is in use or knows more than the search does."""
        if self._pace.work >= _SETTLED_WORK and self._lock.acquire(blocking=False):
            self._twin = self._job = None
            self._lock.release()

    def _forecast(self, by_alpha: dict[float, _Estimate], elapsed: float) -> Forecast:
        alpha, certified = self._state.alpha, self._state.certified_alpha
        estimates = sorted(each for each in by_alpha.items() if each[0] > certified)
        if not estimates:
            return Forecast(alpha, certified, elapsed)
        costs = np.array([estimate.cost for _, estimate in estimates])
        for cost, (its_alpha, estimate) in zip(costs, estimates, strict=True):
            # Work for a higher α does little for a lower one, until that is suddenly proved.
            if its_alpha >= alpha:
                share = self._worked_off(estimate)
                cost *= max(1 - share, share / 4)  # An estimate that is used up was too low.
        pace = self._pace.seconds_per_work
        if self._pace.work < _SETTLED_WORK and self._twin_pace.work:
            pace = self._twin_pace.seconds_per_work / self._threads
        expansions, work = map(_rising, costs.T)
        alphas = [its_alpha for its_alpha, _ in estimates]
        points = zip(alphas, expansions.tolist(), (pace * work).tolist(), strict=True)
        return Forecast(alpha, certified, elapsed, tuple(points))

    def _valid_estimates(self) -> dict[float, _Estimate]:
        return {a: each for a, each in self._estimates.items() if not self._is_void(each.cutoff)}

    def _is_void(self, cutoff: float) -> bool:
        return self._state.top.cutoff > _VOIDING_RISE * cutoff

    def _spend_credit(self) -> None:
        """Work for a few ms at most, since the search's own threads may be waiting for tasks."""
        if not self._can_start_within(self._credit) or not self._lock.acquire(blocking=False):
            return
        began = time.perf_counter()
        try:
            deadline = began + min(self._credit, 0.005)
            while (has_more := self._advance()) and time.perf_counter() < deadline:
                pass
            if not has_more:  # Nothing is saved up, and the next look is a quarter of a second on.
                self._credit = -_SHARE / 4
        finally:
            self._credit -= time.perf_counter() - began
            self._lock.release()

    def _can_start_within(self, seconds: float) -> bool:
        """On millions of rows, even the first trial would take long, and cannot be cut short."""
        return self._twin is not None or seconds > _LEAST_TRIALS * self._strategy.trial_work / 1e9

    def _full_effort(self) -> float:
        return min(max(_FULL_EFFORT, _EFFORT_PER_SECOND * self._pace.seconds), _MOST_EFFORT)

    def _advance(self) -> bool:
        """Make one trial for a stale estimate. Return False if none is stale."""
        state = self._state
        job, self._job = self._job, None  # An exception would end the generator for good.
        if self._job_alpha != state.alpha or self._is_void(self._job_cutoff):
            job, self._was_own_turn = None, False
        if job is None:
            self._job_alpha, self._job_cutoff = state.alpha, state.top.cutoff
            if (alpha := self._next_alpha()) is None:
                return False
            effort: float = _FIRST_EFFORT
            if last := self._estimates.get(alpha):
                effort = min(_EFFORT_GROWTH * last.effort, self._full_effort())
            job = self._estimating(alpha, effort)
        if estimate := next(job):
            self._estimates = self._estimates | {estimate.alpha: estimate}
        else:
            self._job = job
        return True

    def _next_alpha(self) -> float | None:
        """Choose the search's own α and the others by turns: first the missing, from below."""
        own, certified = self._state.alpha, self._state.certified_alpha
        alphas = sorted({own, *ALPHAS})
        known = self._estimates = {
            a: each for a, each in self._valid_estimates().items() if a in alphas
        }
        stale = [
            alpha
            for alpha in alphas
            if alpha > certified and (alpha not in known or self._is_stale(alpha))
        ]
        self._was_own_turn = own in stale and (len(stale) == 1 or not self._was_own_turn)
        if self._was_own_turn:
            return own
        others = (alpha for alpha in stale if alpha != own)
        return min(others, key=lambda a: known[a].work if a in known else -1, default=None)

    def _is_stale(self, alpha: float) -> bool:
        estimate = self._estimates[alpha]
        return (
            self._full_effort() >= 2 * estimate.effort
            or self._strategy.work > 2 * max(estimate.work, _SETTLED_WORK)
            or self._state.top.cutoff > estimate.cutoff
            or (alpha >= self._state.alpha and self._worked_off(estimate) > _WORKED_OFF)
        )

    def _worked_off(self, estimate: _Estimate) -> float:
        return (self._strategy.work - estimate.work) / estimate.cost.work

    def _estimating(self, alpha: float, effort: float) -> Iterator[_Estimate | None]:
        """Yield None after each trial, and at last the estimate."""
        state, twin = self._state, self._ready_twin(_SETTLED_WORK * min(1, effort / _FULL_EFFORT))
        with state.lock:
            work = self._strategy.work
            twin.state.top.offer(state.top.sets)
            if state.frontier.folded > twin.state.floor_at(alpha):
                nodes = [(state.root._replace(bound=state.frontier.highest_bound), 1.0)]
            else:
                nodes = state.frontier.weighted_sample(_FRONTIER_SAMPLE)
        cutoff = twin.state.top.cutoff
        cost = yield from sampling.estimate(twin, nodes, alpha, effort)
        # The twin's better sets may leave nothing open, but the search has yet to find them.
        cost = sampling.Cost(max(1.0, cost.expansions), _OVERHEAD * cost.work + twin.trial_work)
        yield _Estimate(alpha, cost, effort, work, cutoff)

    def _new_twin(self) -> Provable:
        state, strategy = self._state, self._strategy
        with state.lock:
            restarted = state.restarted(replace(state.options, threads=1))
        if isinstance(strategy, Fast):
            fast = Fast(restarted, prices_at_once=True)
            fast.try_out(state.root, 1.0)  # This sets it up, which is no part of its pace.
            return fast
        plain = Weighted(restarted) if isinstance(strategy, Weighted) else Plain(restarted)
        # Algorithm 1 comes to the best sets late, yet expands little that they would have pruned.
        plain.look_for_good_sets(_UNLIMITED, lambda: plain.work >= _SETTLED_WORK)
        return plain

    def _ready_twin(self, work: float) -> Provable:
        """Return the twin. While the search is young, the twin first does this much `work`."""
        twin = self._twin = self._twin or self._new_twin()
        if self._pace.work < _SETTLED_WORK:
            self._threads = self._strategy.threads()
            lap = self._twin_pace.timer(twin)

            def has_done_enough() -> bool:
                lap()
                return self._twin_pace.work >= work

            twin.run(_UNLIMITED, has_done_enough)
            lap()
        if isinstance(twin, Fast) and isinstance(self._strategy, Fast):
            twin.prices_pay |= self._strategy.prices_pay
        return twin


def _rising(values: Floats) -> Floats:
    """Smooth estimates so that they never fall, since a higher α cannot cost less."""
    from_below = np.maximum.accumulate(values)
    from_above = np.minimum.accumulate(values[::-1])[::-1]
    rising: Floats = np.sqrt(from_below * from_above)
    return rising
