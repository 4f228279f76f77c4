"""How the fast strategy divides its work. Any division is correct; this one is for speed.

* A *dive* searches below some nodes, down to the floor that α sets. Only dives finish the search.
  Some get a raised floor; see `deepening`.
* A *climb* is a local search for better sets; see `climb`.
* A *size-limited* task searches among small sets; see `size_limited`.

Climbs and size-limited tasks each get a share of all work, and have their turn when they are owed
enough for a task. Work is counted and not timed, so one thread always makes the same choices. A
unit of work is about a nanosecond.
"""

from dora_nb._search.fast.deepening import Deepening
from dora_nb._search.fast.dive.memory import MAX_BATCH, MAX_LEFT
from dora_nb._search.fast.size_limited import SizeLimitedSearch
from dora_nb._search.fast.tasks import Report, Task
from dora_nb._search.fast.workers import Plan
from dora_nb._search.state import State
from dora_nb._search.top import Found, rank

# A search that ends within this much work gains nothing from size-limited tasks, or from deepening.
_SIZE_LIMITED_FROM = 2_000_000
_DEEPENING_FROM = 200_000_000
# Deepening also waits for this many expansions: on many rows, that work is only a few nodes.
_DEEPENING_FROM_EXPANDED = 1000

# Climbs get the first share of all work, or the second share of the work up to the last rise of the
# k-th score, whichever is more. That is much while the score rises, and little once it stands.
_CLIMB_SHARE, _CLIMB_SHARE_RISING = 0.02, 0.2
# Size-limited tasks repeat what dives do, so their share is small. It is larger once a search has
# lasted long enough for someone to stop it and ask which size is certified.
_SIZE_LIMITED_SHARE, _SIZE_LIMITED_SHARE_LONG = 0.02, 0.06
_LONG_SEARCH_WORK = 5_000_000_000
# It is far larger while the best score is weak and the small sizes are not yet certified. A rule of
# a few columns may then be hidden, and finding it would prune nearly everything.
_SIZE_LIMITED_SHARE_WEAK, _WEAK_SCORE, _HIDDEN_SIZE = 0.5, 0.2, 4
# A size-limited task does at least the work of all before it, divided by this, so they stay few.
_SIZE_LIMITED_STEPS = 3

# A node that is handed back must one day be rebuilt from the root, at this much work for each row
# and for the node itself.
_REBUILD_ROW, _REBUILD_NODE = 20, 5_000
# A task does at least this multiple of the work of rebuilding what it hands back.
_WORK_PER_REBUILD = 10
# A dive may always hand back this many parked nodes, so that raising α does not start at the root.
_LEAST_LEFT = 64
# A dive is given at most this multiple of the nodes that the last one got through.
_BATCH_GROWTH = 4
# The work below a node is judged by about this number of the latest dives.
_RECENT_DIVES = 64


def rebuild_work(n_rows: int) -> int:
    """Return about the work of building a node from the root."""
    return _REBUILD_ROW * n_rows + _REBUILD_NODE


class Schedule:
    """Chooses the next task, and learns from each report.

    Attributes
    ----------
    work
        The work of all tasks that have reported.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self.work = 0
        # The slots of the last plan, and the most of any. Work over the latter stands for time.
        self._slots = self._most_slots = 1
        # The work spent on each of these kinds. A task under way counts with its whole budget.
        self._booked = {"climb": 0, "size-limited": 0}
        self._n_climbs = 0
        self._kth_score, self._work_at_last_rise = 0.0, 0
        # The best set, if any, as of the last climb that started from it or ended at it.
        self._climbed: tuple[Found, ...] = ()
        # How many nodes to give the next dive.
        self._batch = {"plain": 1, "raised": 1}
        # The work of the latest plain dives, and the nodes that they took up.
        self._recent_work = self._recent_nodes = 0.0
        self._deepening = Deepening(state)
        self.size_limited = SizeLimitedSearch(state)

    @property
    def has_climbed(self) -> bool:
        """Whether the first climb has been handed out."""
        return self._n_climbs > 0

    def climb(self, max_work: int) -> Task:
        """Return a climb: from the best set if none has started there, and else at random."""
        best = self._state.top.sets
        seed = self._n_climbs if self._climbed == best[:1] else 0
        self._n_climbs += 1
        self._climbed = best[:1]
        return self._book(Task("climb", [], best, max_work, seed=seed))

    def free_work(self) -> float:
        """Guess at the work below the open nodes that are not on loan, from the latest dives.

        It is far too low for a long search, whose dives hand most of their work back.
        """
        with self._state.lock:
            n_nodes = self._state.frontier.count_free(self._state.floor)
        return n_nodes * self._recent_work / max(1.0, self._recent_nodes)

    def next_tasks(self, count: int, plan: Plan, max_expanded: int) -> list[Task]:
        """Return up to `count` tasks, or none if no open node is free. The caller holds the lock.

        `max_expanded` is for these tasks together.
        """
        self._slots, self._most_slots = plan.slots, max(self._most_slots, plan.slots)
        work_per_node = _WORK_PER_REBUILD * rebuild_work(self._state.problem.n_cases)
        # Tasks start small and grow with the search, so that all slots are busy near its end.
        least_work = min(plan.most_work, max(plan.least_work, work_per_node))
        max_work = min(plan.most_work, max(least_work, self.work // (2 * plan.slots)))
        tasks: list[Task] = []
        while len(tasks) < count and (task := self._next_side_task(least_work, max_work)):
            tasks.append(task)
        while (free := min(count - len(tasks), max_expanded)) and (
            dives := self._next_dives(free, max_work, max_work // work_per_node)
        ):
            for dive in dives:
                share = -(-max_expanded // free)
                tasks.append(dive._replace(max_expanded=share))
                max_expanded, free = max_expanded - share, free - 1
        return tasks

    def learn(self, task: Task, report: Report) -> None:
        """Take note of a task whose report has been applied to the state."""
        top = self._state.top
        self.work += report.work
        if top.kth_score > self._kth_score:
            self._kth_score, self._work_at_last_rise = top.kth_score, self.work
        if task.kind in self._booked:
            self._booked[task.kind] += report.work - task.max_work
        if task.kind == "climb" and report.found and top.sets[:1] == (min(report.found, key=rank),):
            self._climbed = top.sets[:1]
        if task.kind == "size-limited":
            self.size_limited.learn(task, report)
        if task.kind == "dive" and not task.raised_floor:
            self._recent_work += report.work - self._recent_work / _RECENT_DIVES
            self._recent_nodes += report.taken - self._recent_nodes / _RECENT_DIVES
        if task.kind == "dive":
            fit_the_budget = report.taken * task.max_work // max(1, report.work)
            batch = min(MAX_BATCH, _BATCH_GROWTH * report.taken + 1, fit_the_budget + 2)
            self._batch["raised" if task.raised_floor else "plain"] = batch
            if self.work > _DEEPENING_FROM and self._state.expanded > _DEEPENING_FROM_EXPANDED:
                self._deepening.learn(task, report, self.work, self._most_slots)

    def _next_side_task(self, least_work: int, max_work: int) -> Task | None:
        """Return a climb or a size-limited task, if either is due."""
        if self._owes_climb(max_work):
            return self.climb(max_work // 2)
        # A size-limited task gets twice what is owed, and so runs as far ahead as it was behind.
        budget = 2 * min(max_work // 2 + 1, self._owed_to_size_limited())
        least_budget = min(max_work, self._booked["size-limited"] // _SIZE_LIMITED_STEPS)
        if budget < max(least_work, least_budget):
            return None
        task = self.size_limited.next_task(self._slots, budget)
        return task and self._book(task)

    def _next_dives(self, count: int, max_work: int, max_left: int) -> list[Task]:
        """Borrow nodes for some dives, with a raised floor if one is due and any are above it."""
        state = self._state
        if state.alpha != self._deepening.alpha:
            self._deepening = Deepening(state)
        raised_floor, nodes = self._deepening.next_floor(), []
        if raised_floor:
            nodes = state.take(count * self._batch["raised"], raised_floor)
        if nodes:  # They are often few and soon done, so they fill as few dives as they can.
            count = -(-len(nodes) // self._batch["raised"])
        else:
            raised_floor, max_left = 0.0, max(max_left, _LEAST_LEFT)
            nodes = state.take(count * self._plain_batch())
        dive = Task(
            "dive",
            [],
            state.top.sets,
            max_work,
            alpha=state.alpha,
            raised_floor=raised_floor,
            max_left=0 if state.frontier.crowded else min(MAX_LEFT, max_left),
        )
        return [dive._replace(nodes=loan) for loan in state.frontier.deal(nodes, count)]

    def _plain_batch(self) -> int:
        """Return how many nodes a plain dive gets.

        With many slots, the last report says little about these nodes, and a dive that runs out of
        them costs more than a surplus does. So it gets more, if the others can have as many.
        """
        state, batch = self._state, self._batch["plain"]
        if self._slots == 1:
            return batch
        fair_share = 1 + int(state.frontier.count_free(state.floor) / self._slots)
        return min(MAX_BATCH, batch * self._slots, fair_share)

    def _book(self, task: Task) -> Task:
        """Count a task's work in advance, so that other slots do not take the same turn."""
        self._booked[task.kind] += task.max_work
        return task

    def _owes_climb(self, max_work: int) -> bool:
        """Tell whether climbs are behind their share, or none has started from the best set."""
        booked = self._booked["climb"]
        due = max(_CLIMB_SHARE * self.work, _CLIMB_SHARE_RISING * self._work_at_last_rise)
        new_best = self._climbed != self._state.top.sets[:1]
        return due - booked > max_work / 4 or (new_best and booked < self.work / 2)

    def _owed_to_size_limited(self) -> int:
        """Return the work by which size-limited tasks are behind their share."""
        if self.work <= _SIZE_LIMITED_FROM:
            return 0
        state = self._state
        is_weak = not state.top.sets or state.top.sets[0].score < _WEAK_SCORE
        if is_weak and state.certified_size - len(state.given) < _HIDDEN_SIZE:
            share = _SIZE_LIMITED_SHARE_WEAK
        elif self.work > _LONG_SEARCH_WORK * self._most_slots:
            share = _SIZE_LIMITED_SHARE_LONG
        else:
            share = _SIZE_LIMITED_SHARE
        return int(share * self.work) - self._booked["size-limited"]
