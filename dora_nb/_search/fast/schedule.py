"""How the fast strategy divides its work. Any division is correct; this one is for speed.

* A *dive* searches down to the floor that α sets. Only dives finish the search.
* A *rung* is a dive with a higher floor; see `ladder`.
* A *climb* is a local search for better sets; see `climb`.
* A *scout* searches among small sets; see `scouts`.

Work is counted, not timed, so that one thread always makes the same choices. A unit of work is
about a nanosecond.
"""

from dora_nb._search.fast.dive.memory import MAX_ALLOWANCE, MAX_BATCH
from dora_nb._search.fast.ladder import Ladder
from dora_nb._search.fast.scouts import Scouts
from dora_nb._search.fast.tasks import Report, Task
from dora_nb._search.state import State
from dora_nb._search.top import Found, rank

# A search that ends before this much work gains nothing from scouts, or from rungs.
_SCOUTS_FROM = 2_000_000
_RUNGS_FROM = 200_000_000
# On many rows that work is a few nodes, whose bounds say nothing yet.
_RUNGS_FROM_EXPANDED = 1000

# Climbs get this share of all work, or the larger share of the work up to the last rise of the
# k-th score: much while it still rises, and little once it has long stood.
_CLIMB_SHARE, _CLIMB_SHARE_RISING = 0.02, 0.2
# Scouts repeat what dives do, so they get little until a search has lasted long enough for someone
# to stop it and ask what is certified.
_SCOUT_SHARE, _SCOUT_SHARE_LASTING, _LASTING = 0.02, 0.06, 5_000_000_000
# A scout does at least this part of what all before it did, so that the tasks stay few.
_SCOUT_STEPS = 3
# While the best score is this weak, a rule of up to so many columns may be hidden, and finding it
# would prune nearly everything.
_WEAK_SCORE, _HIDDEN_SIZE, _SCOUT_SHARE_WEAK = 0.2, 4, 0.5

# A node that is handed back must be rebuilt from the root one day, at this cost per row and per
# node. A task does so many times as much work as it causes in that way.
_REBUILD_ROW, _REBUILD_NODE, _WORK_PER_REBUILD = 20, 5_000, 10
# A dive may always leave so many parked nodes, so that raising α does not start from the root.
_LEAST_ALLOWANCE = 64
# A task takes at most so many times the nodes that the last one got through.
_BATCH_GROWTH = 4


class Schedule:
    """Chooses the next task, and learns from each report."""

    def __init__(self, state: State, min_work: int) -> None:
        self._state, self._min_work = state, min_work
        self.work = 0
        self._booked = {"climb": 0, "scout": 0}
        self._climbs = self._gained_at = 0
        self._kth_score = 0.0
        self._polished: tuple[Found, ...] = ()
        self._batch = {"dive": 1, "rung": 1}
        self._ladder = Ladder(state)
        self.scouts = Scouts(state)

    @property
    def warm(self) -> bool:
        """Whether the first climb has been handed out."""
        return self._climbs > 0

    def climb(self, max_work: int) -> Task:
        """Return a climb: from the best set if none has started there, or else at random."""
        held = self._state.top.sets
        seed = self._climbs if self._polished == held[:1] else 0
        self._climbs, self._polished = self._climbs + 1, held[:1]
        return self._book(Task("climb", [], held, max_work, seed=seed))

    def next_task(self, slots: int, max_work: int, max_expanded: int) -> Task | None:
        """Return a task, or None if no open node is free. The caller holds the state's lock."""
        state = self._state
        per_node = _WORK_PER_REBUILD * (_REBUILD_ROW * state.problem.n_rows + _REBUILD_NODE)
        # Tasks grow with the search, so that its end is shared out among the slots.
        least = min(max_work, max(self._min_work, per_node))
        max_work = min(max_work, max(least, self.work // (2 * slots)))
        if self._owes_climb(max_work):
            return self.climb(max_work // 2)
        owed = min(max_work // 2 + 1, self._owed_to_scouts())
        worth_a_task = max(least, min(max_work, self._booked["scout"] // _SCOUT_STEPS))
        if 2 * owed >= worth_a_task and (scout := self.scouts.next_task(slots, 2 * owed)):
            return self._book(scout)

        most = max(1, len(state.frontier) // slots)
        if state.alpha != self._ladder.alpha:
            self._ladder = Ladder(state)
        rung = self._ladder.next_rung()
        nodes = state.take(min(most, self._batch["rung"]), rung) if rung else []
        if not nodes:
            rung, nodes = 0.0, state.take(min(most, self._batch["dive"]))
        if not nodes:
            return None
        allowance = min(MAX_ALLOWANCE, max(max_work // per_node, 0 if rung else _LEAST_ALLOWANCE))
        return Task(
            "dive",
            nodes,
            state.top.sets,
            max_work,
            max_expanded,
            alpha=state.alpha,
            rung=rung,
            allowance=0 if state.frontier.crowded else allowance,
        )

    def learn(self, task: Task, report: Report) -> None:
        """Take note of a task whose report has been settled."""
        top = self._state.top
        self.work += report.work
        if top.kth_score > self._kth_score:
            self._kth_score, self._gained_at = top.kth_score, self.work
        if task.kind in self._booked:
            self._booked[task.kind] += report.work - task.max_work
        if task.kind == "climb" and report.found and top.sets[:1] == (min(report.found, key=rank),):
            self._polished = top.sets[:1]
        if task.kind == "scout":
            self.scouts.learn(task, report)
        if task.kind == "dive":
            fits = report.taken * task.max_work // max(1, report.work)
            batch = min(MAX_BATCH, _BATCH_GROWTH * report.taken + 1, fits + 2)
            self._batch["rung" if task.rung else "dive"] = batch
            if self.work > _RUNGS_FROM and self._state.expanded > _RUNGS_FROM_EXPANDED:
                self._ladder.learn(task, report, self.work)

    def _book(self, task: Task) -> Task:
        """Count a task's work in advance, so that other slots do not take the same turn."""
        self._booked[task.kind] += task.max_work
        return task

    def _owes_climb(self, max_work: int) -> bool:
        booked = self._booked["climb"]
        due = max(_CLIMB_SHARE * self.work, _CLIMB_SHARE_RISING * self._gained_at)
        new_best = self._polished != self._state.top.sets[:1]
        return due - booked > max_work / 4 or (new_best and booked < self.work / 2)

    def _owed_to_scouts(self) -> int:
        state = self._state
        share = _SCOUT_SHARE_LASTING if self.work > _LASTING else _SCOUT_SHARE
        weak = not state.top.sets or state.top.sets[0].score < _WEAK_SCORE
        if weak and state.certified_size - len(state.given) < _HIDDEN_SIZE:
            share = _SCOUT_SHARE_WEAK
        return int(share * self.work) - self._booked["scout"] if self.work > _SCOUTS_FROM else 0
