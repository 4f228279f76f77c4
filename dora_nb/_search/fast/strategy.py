"""The fast strategy: compiled dives below a best-first frontier, on all cores or a cluster."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from typing import Any

import numpy as np

from dora_nb._base.dask_client import check_client
from dora_nb._base.pools import usable_cores
from dora_nb._search.fast.schedule import Schedule
from dora_nb._search.fast.tasks import Goal, Report, Runner, Task
from dora_nb._search.fast.workers import Threads, Workers
from dora_nb._search.records import Child
from dora_nb._search.sets import Node
from dora_nb._search.state import REDUNDANT, State
from dora_nb._search.strategy import Account, Strategy

# A search of less work than this, about 3 ms, starts no thread.
_INLINE_WORK = 3_000_000
# About the least working memory that a thread needs.
_BYTES_PER_ROW = 200
_UNLIMITED = 1 << 60
_NEVER = np.zeros(1, np.uint8)


def _task_work(n_rows: int) -> int:
    return max(60_000_000, 400 * n_rows)


class Fast(Strategy):
    """Hands tasks to workers and settles their reports."""

    def __init__(self, state: State, client: Any = None) -> None:
        super().__init__(state)
        options, problem = state.options, state.problem
        affordable = max(options.memory, 2**30) // (_BYTES_PER_ROW * problem.n_rows)
        threads = options.threads or max(1, min(usable_cores(), affordable))
        k = min(options.k, problem.everything + 1)  # As good as k: neither can be filled.
        memory = options.memory // (2 * threads)
        goal = Goal(
            k, state.max_size, options.lists_redundant, options.padded, problem.given, memory
        )
        self._runner = Runner(problem, goal)
        self._workers: Workers
        if client is None:
            self._workers = Threads(self._runner, threads, _task_work(problem.n_rows))
        else:
            check_client(client)
            from dora_nb._search.fast.cluster import Cluster

            self._workers = Cluster(client, problem.coded, goal)
        self._inline_work = _INLINE_WORK if client is None and problem.n_rows < 100_000 else 0
        self._schedule = Schedule(state, self._workers.min_work)
        self._under_way: dict[Future[Report], Task] = {}

    def expand(self) -> Account | None:
        self._recall()
        state = self.state
        if state.has_open and not self._schedule.warm:
            self._run_here(self._schedule.climb(self._workers.max_work))
        while loan := state.take():
            report = self._run_here(Task("step", loan, state.top.sets, alpha=state.alpha))
            if report.expanded:
                return lambda: self._account(loan[0], report)
        return None

    def get_ready(self, seconds: float, stop: Callable[[], bool] | None) -> float:
        return seconds if self.done else self._workers.get_ready(seconds, stop)

    def run(self, expansions: int, stop: Callable[[], bool]) -> None:
        state, workers, under_way = self.state, self._workers, self._under_way
        if expansions < _UNLIMITED:
            self._recall()
        limit = state.expanded + expansions
        try:
            while not stop():
                while len(under_way) < workers.slots and (task := self._next_task(limit)):
                    if self._schedule.work < self._inline_work and not under_way:
                        self._run_here(task)
                        break
                    under_way[workers.submit(task)] = task
                else:
                    if not under_way or not state.has_open:
                        return
                    wait(under_way, timeout=0.005, return_when=FIRST_COMPLETED)
                    self._collect()
        finally:
            workers.rest()
            self._collect()
            if not state.has_open:
                self._recall()
                self._runner.release()
                workers.release()

    def recover(self) -> None:
        self._workers.rest()
        self._recall()
        super().recover()

    def _next_task(self, limit: int) -> Task | None:
        schedule, workers = self._schedule, self._workers
        tasks = self._under_way.values()
        free = limit - self.state.expanded - sum(task.max_expanded for task in tasks if task.proves)
        if free <= 0 or not self.state.has_open:
            return None
        if not schedule.warm:
            return schedule.climb(workers.max_work)
        if not schedule.work and tasks:  # Dives wait for the first answer.
            return None
        slots = workers.slots
        share = -(-free // max(1, slots - len(tasks)))
        with self.state.lock:
            return schedule.next_task(slots, workers.max_work, share)

    def _run_here(self, task: Task) -> Report:
        report = self._runner(task, _NEVER)
        self._settle(task, report)
        return report

    def _collect(self) -> None:
        for future in [future for future in self._under_way if future.done()]:
            self._settle(self._under_way.pop(future), future.result())

    def _recall(self) -> None:
        """Give up the tasks that a cluster still has, and take their nodes back."""
        while self._under_way:
            self._under_way.popitem()[0].cancel()
        self.state.recall()
        self._schedule.scouts.recall()

    def _settle(self, task: Task, report: Report) -> None:
        state = self.state
        with state.lock:
            if task.proves:
                state.settle(task.nodes, report.left, report.found)
                state.count(report.evaluated, report.expanded, report.max_depth)
                if report.expanded and task.nodes[0] == state.root:
                    state.certify(len(state.given) + 1)
            else:
                state.settle([], [], report.found)
                state.count(report.evaluated, 0, 0)
            self._schedule.learn(task, report)

    def _account(self, node: Node, report: Report) -> tuple[Node, list[Child]]:
        """Tell a step's story, with the exact scores in place of the screens'."""
        state = self.state
        assert report.tail is not None
        tail = np.sort(report.tail, order=["key", "column"])
        scores, _, specialised = state.problem.evaluate(node.members, tail["column"].tolist())
        left = {child.members: child for child in report.left}
        described = []
        for field, score, by_cells in zip(tail, scores.tolist(), specialised, strict=True):
            members, bound = node.members | 1 << int(field["column"]), float(field["bound"])
            # A child that was not handed back failed its bound, or had nothing useful to add.
            fails = 0 < bound <= state.top.cutoff
            child = left.get(members, Node(bound or score, members, node.tail * fails))
            name = "specialisation" if bound >= by_cells - 1e-9 else "reach"
            told = state.describe(child, score, name)
            if told.fate == "leaf" and (not field["splits"] or state.excludes(members)):
                told = replace(told, fate="pruned", reason=REDUNDANT)
            described.append(told)
        described.sort(key=lambda told: told.fate == "leaf")
        return node, described
