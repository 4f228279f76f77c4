"""Iterative deepening on the bound, so that the α proved rises steadily during a long search.

The α proved depends on the highest bound in the frontier. A plain dive finishes one subtree after
another, and so leaves that bound where it is until the search nearly ends. Therefore some dives get
a *raised floor*, a little below the highest bound, and hand back every node under it. Once no node
is above that floor, one *round* is over, and the floor goes down by a *stride*.
"""

import math

from dora_nb._search.fast.tasks import Report, Task
from dora_nb._search.state import State

# The first stride, as a share of the gap between the highest bound and the k-th score.
_FIRST_STRIDE = 1 / 12
# The longest stride, as a share of the way down to α's own floor, so that there is always a next.
_LONGEST_STRIDE = 1 / 3
# A round should take between these multiples of the last one's work: with less, too much is done
# twice, and with more, α stands still for too long.
_LEAST_GROWTH, _MOST_GROWTH = 1.5, 3
# The factors by which the stride is corrected when a round's work falls outside that range.
_STRETCH, _SHRINK = 1.4, 0.6
# A round of less work than this says too little about the next.
_LEAST_ROUND_WORK = 50_000_000
# Part of a round's work is done again later, so rounds start with a small share of all work.
_LEAST_SHARE, _MOST_SHARE = 0.03, 0.5
# After this much work in each slot, someone may be watching α. The share then rises by 1 for each
# `_SHARE_WORK`.
_LONG_SEARCH_WORK, _SHARE_WORK = 5_000_000_000, 60_000_000_000
# The share stays low if the search is expected to end within this multiple of its work so far.
_NEAR_END = 3
# The most unused share that can be saved up, in tasks.
_MOST_CREDIT = 4


class Deepening:
    """Says when a dive gets a raised floor, and which.

    It serves one `alpha`, since its strides shrink as they near the floor which that α sets.
    """

    def __init__(self, state: State) -> None:
        self._state, self.alpha = state, state.alpha
        self._floor = 2.0  # Above any bound, so that the first round is due.
        self._stride = 0.0
        self._credit = 0.0  # The work that is owed to dives with a raised floor.
        self._round_work = self._last_round_work = 0
        self._log_work_left = math.inf

    def next_floor(self) -> float:
        """Return the raised floor for the next dive, or 0 if it is a plain dive's turn."""
        state = self._state
        if self._credit <= 0 or state.frontier.crowded:
            return 0.0
        highest = state.frontier.highest_bound
        if highest <= self._floor:
            self._begin_round(highest)
        return self._floor if self._floor > state.floor else 0.0

    def learn(self, task: Task, report: Report, all_work: int, slots: int) -> None:
        """Take note of a finished dive, with or without a raised floor."""
        share = _LEAST_SHARE
        if self._log_work_left >= math.log(_NEAR_END * all_work):
            overtime = max(0, all_work / slots - _LONG_SEARCH_WORK)
            share = min(_MOST_SHARE, share + overtime / _SHARE_WORK)
        if task.raised_floor > 0:
            self._credit += (share - 1) * report.work
            self._round_work += report.work
        else:
            self._credit += share * report.work
        self._credit = min(self._credit, _MOST_CREDIT * task.max_work)

    def _begin_round(self, highest: float) -> None:
        """Lower the floor, and estimate the work that is left from how the last round's grew."""
        gap = max(0.0, highest - self._state.floor)
        if not self._stride:
            self._stride = (highest - self._state.top.cutoff) * _FIRST_STRIDE
        elif self._round_work > _LEAST_ROUND_WORK:
            growth = self._round_work / max(1, self._last_round_work)
            rounds_left = gap / self._stride
            log_growth = math.log(max(growth, _LEAST_GROWTH))
            self._log_work_left = math.log(self._round_work) + rounds_left * log_growth
            if growth < _LEAST_GROWTH:
                self._stride *= _STRETCH
            elif growth > _MOST_GROWTH:
                self._stride *= _SHRINK
        self._stride = min(self._stride, gap * _LONGEST_STRIDE)
        self._last_round_work, self._round_work = self._round_work, 0
        self._floor = highest - self._stride
