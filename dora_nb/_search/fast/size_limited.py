"""Searches under a size limit, beside the main search: all pairs, then all triples, and so on.

They find the rules that no single column hints at, which a depth-first search may reach only late.
And each size that they finish raises `certified_size`. See "Sizes" in docs/method.md.
"""

from dora_nb._search.fast.dive.memory import MAX_BATCH
from dora_nb._search.fast.tasks import Report, Task
from dora_nb._search.frontier import Frontier
from dora_nb._search.state import State


class SizeLimitedSearch:
    """Hands out the search among sets of up to one column more than is certified.

    It has a frontier of its own, on which no node is parked, and shares only the top-k.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self._size = 0
        self._frontier: Frontier | None = None

    def next_task(self, slots: int, max_work: int) -> Task | None:
        """Return a task, or None if no node is free or the limit would be the main search's."""
        state, cutoff = self._state, self._state.top.cutoff
        if self._size <= state.certified_size:
            self._size, self._frontier = state.certified_size + 1, None
        if self._size >= state.max_size:
            return None
        if self._frontier is None:
            self._frontier = Frontier(state.root, self._size, state.options.memory // 8)
        nodes = self._frontier.take(cutoff, min(MAX_BATCH, max(1, len(self._frontier) // slots)))
        if not nodes:
            return None
        return Task("size-limited", nodes, state.top.sets, max_work, max_size=self._size)

    def learn(self, task: Task, report: Report) -> None:
        """Take note of a finished task, whose sets have been offered to the top-k."""
        if self._frontier is not None and task.max_size == self._size:
            cutoff = self._state.top.cutoff
            self._frontier.settle(task.nodes, report.left, cutoff, cutoff)
            if self._frontier.highest_bound <= cutoff:
                self._state.certify(self._size)

    def recall(self) -> None:
        """Take back the nodes of tasks that will not report."""
        if self._frontier is not None:
            self._frontier.recall(self._state.top.cutoff, self._state.top.cutoff)
