"""The fast strategy: compiled dives below a best-first frontier, on all cores or a cluster."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

import numpy as np

from dora_nb._search.dive_memory import STEP
from dora_nb._search.options import usable_cores
from dora_nb._search.schedule import Schedule
from dora_nb._search.sets import Node
from dora_nb._search.state import REDUNDANT, State
from dora_nb._search.strategy import Account, Strategy
from dora_nb._search.tasks import Goal, Report, Runner, Task
from dora_nb._search.views import Expansion
from dora_nb._search.workers import Threads, Workers, check_client

# Units of work, about a nanosecond each. A search shorter than the first starts no thread.
_INLINE_WORK = 3_000_000
_TASK_WORK = 25_000_000
_UNLIMITED = 1 << 60
_NEVER = np.zeros(1, np.uint8)


class Fast(Strategy):
    """Hands tasks to workers and settles their reports."""

    def __init__(self, state: State, client: Any = None) -> None:
        super().__init__(state)
        options, problem = state.options, state.problem
        threads = options.threads or usable_cores()
        k = min(options.k, problem.everything or 1)
        goal = Goal(k, state.max_size, options.redundant, options.memory // (2 * threads))
        self._runner = Runner(problem, goal)
        self._workers: Workers
        if client is None:
            self._workers = Threads(self._runner, threads, max(_TASK_WORK, 200 * problem.n_rows))
        else:
            check_client(client)
            from dora_nb._search.cluster import Cluster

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
            held = tuple(state.top.sets)
            task = Task(loan, held, _UNLIMITED, alpha=state.alpha, allowance=_UNLIMITED, mode=STEP)
            report = self._run_here(task)
            if report.expanded:
                return lambda: self._account(loan[0], report)
        return None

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

    def _next_task(self, limit: int) -> Task | None:
        schedule, workers = self._schedule, self._workers
        tasks = self._under_way.values()
        free = limit - self.state.expanded - sum(task.max_expanded for task in tasks if task.nodes)
        if free <= 0 or not self.state.has_open:
            return None
        if not schedule.warm:
            return schedule.climb(workers.max_work)
        if not schedule.work and tasks:  # Dives wait for the first answer.
            return None
        share = -(-free // (workers.slots - len(tasks)))
        return schedule.next_task(workers.slots, workers.max_work, share)

    def _run_here(self, task: Task) -> Report:
        try:
            report = self._runner(task, _NEVER)
        except BaseException:
            self.state.settle(task.nodes, task.nodes)
            raise
        self._settle(task, report)
        return report

    def _collect(self) -> None:
        for future in [future for future in self._under_way if future.done()]:
            task = self._under_way.pop(future)
            try:
                report = future.result()
            except BaseException:
                self.state.settle(task.nodes, task.nodes)
                raise
            self._settle(task, report)

    def _recall(self) -> None:
        """Give up the tasks that a cluster still has, and take their nodes back."""
        while self._under_way:
            future, task = self._under_way.popitem()
            future.cancel()
            self.state.settle(task.nodes, task.nodes)

    def _settle(self, task: Task, report: Report) -> None:
        with self.state.lock:
            self.state.settle(task.nodes, report.left, report.found)
            self.state.count(report.evaluated, report.expanded, report.max_depth)
            self._schedule.learn(task, report)

    def _account(self, node: Node, report: Report) -> Expansion:
        state, tail = self.state, report.tail
        assert tail is not None
        tail = tail[np.argsort(tail["monotone"] - tail["score"], kind="stable")]
        added = tail["column"].tolist()
        scores, _, specialised = state.problem.evaluate(node.members, added)
        left = {child.members: child for child in report.left}
        outcomes = []
        for index, column in enumerate(added):
            members, bound = node.members | 1 << column, float(tail["bound"][index])
            failed = bound <= state.top.cutoff
            child = left.get(members, Node(bound, members, int(failed)))
            name = "specialisation" if bound >= specialised[index] - 1e-9 else "reach"
            outcome = state.outcome(child, float(scores[index]), name)
            if outcome.fate == "leaf" and state.excludes(members):
                outcome = outcome._replace(fate="pruned", reason=REDUNDANT)
            outcomes.append(outcome)
        return Expansion(state.columns(node.members), node.bound, tuple(outcomes))
