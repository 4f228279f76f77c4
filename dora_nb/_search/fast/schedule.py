"""How the fast strategy divides its work. Any division is correct; this one is for speed.

* A *dive* searches down to the floor that α sets. Only dives finish the search.
* A *rung* is a dive with a higher floor. It clears the highest bounds first, so that the certified
  α rises steadily in a search too long to finish. Some of its work is done again later.
* A *climb* is a local search for better sets.
* A *scout* tries all pairs, then triples, then fours, for rules that no single column hints at.

Work is counted, not timed, so that one thread always makes the same choices.
"""

from dora_nb._search.fast.dive.memory import MAX_ALLOWANCE, MAX_BATCH
from dora_nb._search.fast.tasks import Report, Task
from dora_nb._search.sets import Node
from dora_nb._search.state import State
from dora_nb._search.top import Found, rank

# Units of work, about a nanosecond each.
_SCOUTS_FROM = 2_000_000
_RUNGS_FROM = 200_000_000
_RUNGS_FULL_FROM = 20_000_000_000

_RUNGS_FROM_EXPANDED = 1000
_LEAST_ALLOWANCE = 64
_LARGEST_SCOUTED = 4
_WEAK_SCORE = 0.2


class Schedule:
    """Chooses the next task, and learns from each report."""

    def __init__(self, state: State, min_work: int) -> None:
        self._state, self._min_work = state, min_work
        self.work = 0
        self._booked = {"climb": 0, "scout": 0}
        self._climbs = self._gained_at = 0
        self._kth_score = 0.0
        self._polished: tuple[Found, ...] = ()
        self._scout_size, self._scout_nodes = 1, list[Node]()
        self._batch = {False: 1, True: 1}
        self._ladder = _Ladder(state)

    @property
    def warm(self) -> bool:
        """Whether the first climb has been handed out."""
        return self._climbs > 0

    def climb(self, max_work: int) -> Task:
        """Return a climb: from the best set if none has started there, or else at random."""
        held = tuple(self._state.top.sets)
        seed = self._climbs if self._polished == held[:1] else 0
        self._climbs, self._polished = self._climbs + 1, held[:1]
        return self._book(Task("climb", [], held, max_work, seed=seed))

    def next_task(self, slots: int, max_work: int, max_expanded: int) -> Task | None:
        """Return a task, or None if no open node is free. The caller holds the state's lock."""
        state = self._state
        rebuild = 20 * state.problem.n_rows + 5_000
        max_work = min(max_work, max(self._min_work, 10 * rebuild, self.work // (2 * slots)))
        # Climb much while the k-th score still rises, and little once it has long stood.
        owed = max(0.02 * self.work, 0.2 * self._gained_at) - self._booked["climb"]
        new_best = self._polished != tuple(state.top.sets[:1])
        if owed > max_work / 4 or (new_best and self._booked["climb"] < self.work / 2):
            return self.climb(max_work // 2)
        if self.work > _SCOUTS_FROM and (scout := self._scout(max_work)):
            return scout

        most = max(1, len(state.frontier) // slots)
        rung = self._ladder.next_rung()
        nodes = state.take(min(most, self._batch[True]), rung) if rung else []
        if not nodes:
            rung, nodes = 0.0, state.take(min(most, self._batch[False]))
        if not nodes:
            return None
        # Each node that is handed back must be rebuilt from the root one day.
        allowance = max_work // (10 * rebuild)
        allowance = min(MAX_ALLOWANCE, allowance if rung else max(_LEAST_ALLOWANCE, allowance))
        return Task(
            "dive",
            nodes,
            tuple(state.top.sets),
            max_work,
            max_expanded,
            alpha=state.alpha,
            rung=rung,
            allowance=0 if state.frontier.crowded else allowance,
        )

    def learn(self, task: Task, report: Report) -> None:
        """Take note of a task whose report has been settled."""
        self.work += report.work
        if self._state.top.kth_score > self._kth_score:
            self._kth_score, self._gained_at = self._state.top.kth_score, self.work
        if task.kind == "climb" and self._state.top.sets[:1] == sorted(report.found, key=rank)[:1]:
            self._polished = tuple(self._state.top.sets[:1])
        if task.kind in self._booked:
            self._booked[task.kind] += report.work - task.max_work
        if task.kind == "scout" and task.nodes[0] in self._scout_nodes:
            self._scout_nodes.remove(task.nodes[0])
            self._scout_nodes += reversed(report.left)
        if task.kind == "dive":
            fits = report.taken * task.max_work // max(1, report.work)
            self._batch[task.rung > 0] = min(MAX_BATCH, 4 * report.taken + 1, fits + 2)
            if self.work > _RUNGS_FROM and self._state.expanded > _RUNGS_FROM_EXPANDED:
                self._ladder.learn(task, report, self.work)

    def _book(self, task: Task) -> Task:
        """Count a task's work in advance, so that other slots do not take the same turn."""
        self._booked[task.kind] += task.max_work
        return task

    def _scout(self, max_work: int) -> Task | None:
        state = self._state
        weak = not state.top.sets or state.top.sets[0].score < _WEAK_SCORE
        if self._booked["scout"] + max_work / 4 > (0.5 if weak else 0.01) * self.work:
            return None
        if not self._scout_nodes:
            if self._scout_size >= min(_LARGEST_SCOUTED, state.max_size - 1):
                return None
            self._scout_size += 1
            self._scout_nodes = [Node(1.0, 0, state.problem.everything)]
        nodes, held = self._scout_nodes[-1:], tuple(state.top.sets)
        return self._book(Task("scout", nodes, held, max_work, max_size=self._scout_size))


class _Ladder:
    """The floors of the rungs. The stride adapts so that each takes a few times the last's work.

    Rungs get up to half of the work of a search that has lasted and is still many strides from
    its end, and little of any other.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self._rung, self._stride, self._credit = 2.0, 0.0, 0.0
        self._work = self._last_work = 0

    def next_rung(self) -> float:
        """Return the floor for a rung, or 0 if it is a dive's turn."""
        state = self._state
        if self._credit <= 0 or state.frontier.crowded:
            return 0.0
        highest = state.frontier.highest_bound
        if highest <= self._rung:
            if not self._stride:
                self._stride = (highest - state.top.cutoff) / 12
            elif self._work > _RUNGS_FROM // 4:
                growth = self._work / max(1, self._last_work)
                self._stride *= 1.5 if growth < 2 else 0.7 if growth > 8 else 1.0
            self._last_work, self._work = self._work, 0
            self._rung = highest - self._stride
        return self._rung if self._rung > state.floor else 0.0

    def learn(self, task: Task, report: Report, all_work: int) -> None:
        near = self._rung - self._state.floor < 2.5 * self._stride
        share = 0.04 if near else min(0.5, 0.03 + all_work / _RUNGS_FULL_FROM)
        self._credit += (share - (task.rung > 0)) * report.work
        self._credit = min(self._credit, 4.0 * task.max_work)
        self._work += report.work * (task.rung > 0)
