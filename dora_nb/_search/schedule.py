"""How the fast strategy divides its work. Any division is correct; this one is for speed.

There are three kinds of task:

* A *dive* searches down to the floor that α sets. Only dives finish the search.
* A *rung* is a dive with a higher floor. It clears the highest bounds first, so that the certified
  α rises steadily in a search too long to finish. Some of its work is done again later.
* A *climb* is a local search for better sets.

Work is counted, not timed, so that one thread always makes the same choices.
"""

from dora_nb._search.dive_memory import MAX_ALLOWANCE, MAX_BATCH
from dora_nb._search.state import State
from dora_nb._search.tasks import Report, Task

_RUNGS_FROM = 150_000_000


class Schedule:
    """Chooses the next task, and learns from each report."""

    def __init__(self, state: State, min_work: int) -> None:
        self._state, self._min_work = state, min_work
        self.work = 0
        self._climb_work = self._climbs = self._gained_at = 0
        self._kth_score = 0.0
        self._batch = {False: 1, True: 1}
        self._rung, self._stride = 2.0, 0.0
        self._rung_debt = 0.0
        self._rung_work = self._last_rung_work = 0

    @property
    def warm(self) -> bool:
        """Whether the first climb has been made."""
        return self._climbs > 0

    def climb(self, max_work: int) -> Task:
        """Return a climb. Its work is booked at once, so that other slots do not join it."""
        self._climbs += 1
        self._climb_work += max_work
        return Task([], tuple(self._state.top.sets), max_work, seed=self._climbs)

    def next_task(self, slots: int, max_work: int, max_expanded: int) -> Task | None:
        """Return a task, with its nodes on loan, or None if no open node is free."""
        state = self._state
        with state.lock:
            if not state.has_open:
                return None
            rebuild = 10 * state.problem.n_rows + 20_000
            max_work = min(max_work, max(self._min_work, 10 * rebuild, self.work // (2 * slots)))
            if self._climb_work + max_work / 4 < self._climb_share() * self.work:
                return self.climb(max_work // 2)
            most = max(1, len(state.frontier) // slots)
            rung = self._next_rung()
            nodes = state.take(min(most, self._batch[True]), rung) if rung else []
            if not nodes:
                rung, nodes = 0.0, state.take(min(most, self._batch[False]))
            if not nodes:
                return None
            # Each node that is left must be rebuilt from the root one day.
            allowance = max_work // (20 * rebuild) if rung else max(64, max_work // (4 * rebuild))
            allowance = 0 if state.frontier.crowded else min(allowance, MAX_ALLOWANCE)
            held = tuple(state.top.sets)
            return Task(nodes, held, max_work, max_expanded, state.alpha, rung, allowance)

    def learn(self, task: Task, report: Report) -> None:
        """Book a task whose report has been settled."""
        self.work += report.work
        if self._state.top.kth_score > self._kth_score:
            self._kth_score, self._gained_at = self._state.top.kth_score, self.work
        if not task.nodes:
            self._climb_work += report.work - task.max_work
            return
        fits = report.taken * task.max_work // max(1, report.work)
        self._batch[task.rung > 0] = min(MAX_BATCH, 2 * report.taken + 1, fits + 2)
        if self.work > _RUNGS_FROM:
            near = self._rung - self._state.floor < 2.5 * self._stride
            share = 0.06 if near else 0.6
            self._rung_debt += (share - (task.rung > 0)) * report.work
            self._rung_debt = min(self._rung_debt, 4.0 * task.max_work)
        if task.rung:
            self._rung_work += report.work

    def _climb_share(self) -> float:
        """Climb much while the k-th score still rises, and little once it has long stood."""
        return max(0.02, 0.3 * self._gained_at / max(1, self.work))

    def _next_rung(self) -> float:
        """Return the floor for a rung, or 0 if it is a dive's turn.

        The stride between rungs adapts so that each takes a few times the work of the last.
        """
        state = self._state
        if self._rung_debt <= 0 or state.frontier.crowded:
            return 0.0
        highest = state.frontier.highest_bound
        if highest <= self._rung:
            if not self._stride:
                self._stride = (highest - state.top.cutoff) / 12
            elif self._rung_work > _RUNGS_FROM // 4:
                growth = self._rung_work / max(1, self._last_rung_work)
                self._stride *= 1.5 if growth < 2 else 0.7 if growth > 8 else 1.0
            self._last_rung_work, self._rung_work = self._rung_work, 0
            self._rung = highest - self._stride
        return self._rung if self._rung > state.floor else 0.0
