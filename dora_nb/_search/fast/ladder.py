"""The floors of the rungs: dives that clear the highest bounds first, so that α rises steadily."""

import math

from dora_nb._search.fast.tasks import Report, Task
from dora_nb._search.state import State

# The first stride is this part of the gap between the highest bound and the k-th score. None is
# more than the larger part of what is left, so that there is always a next rung.
_FIRST_STRIDE, _LONGEST_STRIDE = 1 / 12, 1 / 3
# A rung should take between these multiples of the last one's work: less repeats too much, and
# more keeps α still for too long. The stride is stretched or shrunk to keep it so.
_LEAST_GROWTH, _MOST_GROWTH = 1.5, 3
_STRETCH, _SHRINK = 1.4, 0.6
# A rung of less work than this says too little about the next.
_TELLING_WORK = 50_000_000
# Rungs are partly done again, so their share of the work starts small. Once someone may be waiting,
# it rises by one for so much work, up to the most.
_LEAST_SHARE, _MOST_SHARE, _WAITING, _SHARE_WORK = 0.03, 0.5, 5_000_000_000, 60_000_000_000
# Rungs keep their least share if their growth says that the search ends within so many times the
# work done so far.
_NEAR_END = 3
# The most tasks' worth of unused share that rungs may save up.
_MOST_CREDIT = 4


class Ladder:
    """Says when it is a rung's turn, and how far down it goes.

    A ladder serves one `alpha`: its strides dwindle toward that floor, and so does its share.
    """

    def __init__(self, state: State) -> None:
        self._state, self.alpha = state, state.alpha
        self._rung, self._stride, self._credit = 2.0, 0.0, 0.0
        self._work = self._last_work = 0
        self._log_work_left = math.inf

    def next_rung(self) -> float:
        """Return the floor for a rung, or 0 if it is a dive's turn."""
        state = self._state
        if self._credit <= 0 or state.frontier.crowded:
            return 0.0
        highest = state.frontier.highest_bound
        if highest <= self._rung:
            self._step_down(highest)
        return self._rung if self._rung > state.floor else 0.0

    def learn(self, task: Task, report: Report, all_work: int) -> None:
        """Take note of a dive or a rung."""
        waited = max(0, all_work - _WAITING)
        near = self._log_work_left < math.log(_NEAR_END * all_work)
        share = min(_MOST_SHARE, _LEAST_SHARE + (0 if near else waited / _SHARE_WORK))
        self._credit += (share - (task.rung > 0)) * report.work
        self._credit = min(self._credit, _MOST_CREDIT * task.max_work)
        self._work += report.work * (task.rung > 0)

    def _step_down(self, highest: float) -> None:
        """Begin the next rung, and estimate the work down to the floor from how the last grew."""
        gap = max(0.0, highest - self._state.floor)
        if not self._stride:
            self._stride = (highest - self._state.top.cutoff) * _FIRST_STRIDE
        elif self._work > _TELLING_WORK:
            growth = self._work / max(1, self._last_work)
            strides = gap / self._stride
            self._log_work_left = math.log(self._work) + strides * math.log(
                max(growth, _LEAST_GROWTH)
            )
            if not _LEAST_GROWTH <= growth <= _MOST_GROWTH:
                self._stride *= _STRETCH if growth < _LEAST_GROWTH else _SHRINK
        self._stride = min(self._stride, gap * _LONGEST_STRIDE)
        self._last_work, self._work = self._work, 0
        self._rung = highest - self._stride
