"""Keeps a search's forecast fresh, in small pieces of work that leave the search as it is."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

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
# It is saved up to this, since a lone trial finds the CPU's caches cold and is slow.
_BURST_SECONDS = 0.015
# After this much work, a search has mostly found its k-th score, and shown its speed.
_SETTLED_WORK = 300_000_000
# An estimate's *effort* is about its work. The first for each α is rough, so that it comes soon.
# Later ones get more as the search lasts longer. At rest, they get at least the full effort.
_FIRST_EFFORT, _FULL_EFFORT, _MOST_EFFORT = 20_000_000, 100_000_000, 500_000_000
_EFFORT_PER_SECOND = 10_000_000
# A caller who asks for fewer values of α than this gets twice the full effort for each.
_FEW_ALPHAS = 4
# The search's own α is estimated again after this share of the last estimate, or of all the work
# before it. The second matters if that estimate was far too high.
_WORKED_OFF = 0.3
# Until then, at least this share of it is taken to be left.
_LEAST_LEFT = 0.05
# An estimate is dropped once the cutoff has grown by this factor.
_VOIDING_RISE = 1.02
# Setting up and making the smallest estimate takes about as long as this number of trials.
_LEAST_TRIALS = 50
# Climbs, size-limited tasks and deepening add to the work of the dives.
_OVERHEAD = 1.15
# The most nodes that are drawn from each level of the frontier's heap.
_FRONTIER_SAMPLE = 256
_UNLIMITED = 1 << 62


class _Premises(NamedTuple):
    """What decides which nodes are pruned. An estimate holds only while these do."""

    cutoff: float
    prices_pay: bool

    @classmethod
    def of(cls, strategy: Provable) -> Self:
        return cls(strategy.state.top.cutoff, isinstance(strategy, Fast) and strategy.prices_pay)


class _Estimate(NamedTuple):
    """The cost of proving an α, the effort behind it, and the search's work before it."""

    alpha: float
    cost: sampling.Cost
    effort: float
    work: int
    premises: _Premises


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
        self._job_alpha, self._job_premises = 0.0, _Premises.of(strategy)  # As the job began.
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
                if self._credit >= _BURST_SECONDS and self._pace.work >= _SETTLED_WORK:
                    self._spend_credit()

        return follow_up

    def refresh(self, seconds: float, stop: Callable[[], bool] | None = None) -> bool:
        """Renew stale estimates for up to `seconds`. Return whether there is more to do."""
        deadline = time.perf_counter() + seconds
        if not self._can_start_within(seconds):
            return False
        with self._lock:
            while self._advance(is_running=False):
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
        work_done = self._strategy.work
        costs = np.array([self._left_of(estimate, work_done) for _, estimate in estimates])
        pace = self._pace.seconds_per_work
        if self._pace.work < _SETTLED_WORK and self._twin_pace.work:
            pace = self._twin_pace.seconds_per_work / self._threads
        expansions, work = map(_rising, costs.T)
        alphas = [its_alpha for its_alpha, _ in estimates]
        points = zip(alphas, expansions.tolist(), (pace * work).tolist(), strict=True)
        return Forecast(alpha, certified, elapsed, tuple(points))

    def _valid_estimates(self) -> dict[float, _Estimate]:
        return {a: each for a, each in self._estimates.items() if not self._is_void(each.premises)}

    def _is_void(self, then: _Premises) -> bool:
        now = _Premises.of(self._strategy)
        return now.cutoff > _VOIDING_RISE * then.cutoff or now.prices_pay > then.prices_pay

    def _spend_credit(self) -> None:
        """Work for one short burst, since the search's own threads may be waiting for tasks."""
        if not self._can_start_within(self._credit) or not self._lock.acquire(blocking=False):
            return
        began = time.perf_counter()
        try:
            deadline = began + _BURST_SECONDS
            while (has_more := self._advance(is_running=True)) and time.perf_counter() < deadline:
                pass
            if not has_more:  # Time that is not needed is not saved up.
                self._credit = 0.0
        finally:
            self._credit -= time.perf_counter() - began
            self._lock.release()

    def _can_start_within(self, seconds: float) -> bool:
        """On millions of rows, even the first trial would take long, and cannot be cut short."""
        return self._twin is not None or seconds > _LEAST_TRIALS * self._strategy.trial_work / 1e9

    def _later_effort(self, is_running: bool) -> float:
        least = _FIRST_EFFORT if is_running else _FULL_EFFORT
        return min(max(least, _EFFORT_PER_SECOND * self._pace.seconds), _MOST_EFFORT)

    def _advance(self, *, is_running: bool) -> bool:
        """Make one trial for a stale estimate. Return False if none is stale."""
        state = self._state
        job, self._job = self._job, None  # An exception would end the generator for good.
        if self._job_alpha != state.alpha or self._is_void(self._job_premises):
            job, self._was_own_turn = None, False
        if job is None:
            self._job_alpha, self._job_premises = state.alpha, _Premises.of(self._strategy)
            if (alpha := self._next_alpha(is_running)) is None:
                return False
            effort = self._later_effort(is_running) if alpha in self._estimates else _FIRST_EFFORT
            job = self._estimating(alpha, effort)
        if estimate := next(job):
            self._estimates = self._estimates | {estimate.alpha: self._steadied(estimate)}
        else:
            self._job = job
        return True

    def _next_alpha(self, is_running: bool) -> float | None:
        """Choose the search's own α and the others by turns: first the missing, from below.

        A running search has little time to give, and so puts its own α first.
        """
        own, certified = self._state.alpha, self._state.certified_alpha
        alphas = sorted({own, *ALPHAS})
        known = self._estimates = {
            a: each for a, each in self._valid_estimates().items() if a in alphas
        }
        stale = [
            alpha
            for alpha in alphas
            if alpha > certified and (alpha not in known or self._is_stale(alpha, is_running))
        ]
        is_own_turn = is_running or len(stale) == 1 or not self._was_own_turn
        self._was_own_turn = own in stale and is_own_turn
        if self._was_own_turn:
            return own
        others = (alpha for alpha in stale if alpha != own)
        return min(others, key=lambda a: known[a].work if a in known else -1, default=None)

    def _is_stale(self, alpha: float, is_running: bool) -> bool:
        estimate = self._estimates[alpha]
        since, before = self._strategy.work - estimate.work, max(estimate.work, _SETTLED_WORK)
        allowed: float = before
        if alpha == self._state.alpha:
            allowed = _WORKED_OFF * min(before, estimate.cost.work)
        elif alpha > self._state.alpha:
            allowed = min(before, _WORKED_OFF * estimate.cost.work)
        return (
            since > allowed
            or self._later_effort(is_running) >= 2 * estimate.effort
            or self._state.top.cutoff > estimate.premises.cutoff
        )

    def _left_of(self, estimate: _Estimate, work: int) -> Floats:
        """Return what is left of an estimate's cost, once the search's work has reached `work`."""
        cost: Floats = np.array(estimate.cost)
        if estimate.alpha < self._state.alpha:
            # Work for a higher α does little for a lower one, until that is suddenly proved.
            return cost
        # At first this is the cost less the work since. But the longer the search goes on, the
        # likelier it is that the estimate was too low.
        return cost * max(math.exp((estimate.work - work) / estimate.cost.work), _LEAST_LEFT)

    def _steadied(self, new: _Estimate) -> _Estimate:
        """Return the geometric mean of an estimate and the last for its α, weighted by effort."""
        last = self._estimates.get(new.alpha)
        if last is None or last.premises != new.premises:
            return new
        weight = last.effort / (last.effort + new.effort)
        cost = self._left_of(last, new.work) ** weight * np.array(new.cost) ** (1 - weight)
        return new._replace(cost=sampling.Cost(*cost.tolist()))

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
        premises = _Premises.of(twin)
        cost = yield from sampling.estimate(twin, nodes, alpha, effort)
        # The twin's better sets may leave nothing open, but the search has yet to find them.
        cost = sampling.Cost(max(1.0, cost.expansions), _OVERHEAD * cost.work + twin.trial_work)
        yield _Estimate(alpha, cost, effort, work, premises)

    def _new_twin(self) -> Provable:
        state, strategy = self._state, self._strategy
        with state.lock:
            restarted = state.restarted(replace(state.options, threads=1))
        if isinstance(strategy, Fast):
            # Trying the bound by prices would swamp the work of a few short dives. So only a twin
            # that first searches for a moment does that, and any other takes the search's word.
            fast = Fast(restarted, prices_at_once=self._pace.work < _SETTLED_WORK)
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
