"""The fast strategy: compiled dives below a best-first frontier, on all cores or a cluster."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, Literal

import numpy as np

from dora_nb._base.dask_client import check_client
from dora_nb._base.pools import usable_cores
from dora_nb._search.fast.schedule import Schedule, rebuild_work
from dora_nb._search.fast.tasks import CALL_WORK, Goal, Report, Runner, Task
from dora_nb._search.fast.workers import Threads, Workers
from dora_nb._search.records import Child
from dora_nb._search.sets import Node
from dora_nb._search.state import State, as_redundant
from dora_nb._search.strategy import Explanation, Provable, Trial
from dora_nb._search.top import Found

# A search of less work than this, about 3 ms, starts no thread.
_INLINE_WORK = 3_000_000
# About the least working memory that a thread needs, for each row of the table.
_BYTES_PER_ROW = 200
# From this number of rows on, a step is slow, and so is a task that has been told to halt.
_MANY_ROWS = 100_000
# The longest wait for such tasks after Ctrl-C, and for those of a cluster at any stop.
_HALT_SECONDS = 0.4
# The most tasks that are handed out between two calls of `stop`.
_MOST_AT_ONCE = 128
# Nodes are split for them until each can have this number, or until this much work is spent.
_NODES_PER_TASK, _SPLITTING_WORK = 8, 20_000_000
# The work of a step for each column of the table, most of it for handing children back.
_CHILD_WORK = 1500
_UNLIMITED = 1 << 60
_NEVER_HALT = np.zeros(1, np.uint8)


def _task_work(n_rows: int) -> int:
    """Return the largest budget of a thread's task: about 60 ms, or more on very many rows."""
    return max(60_000_000, 400 * n_rows)


class Fast(Provable):
    """Hands the schedule's tasks to workers, and applies their reports to the state.

    Only the thread that calls `run` or `expand` changes the state. Workers see nothing but tasks.

    Attributes
    ----------
    prices_pay
        Whether the dives have found that the bound by prices pays. `try_out` then uses it too.
    """

    dives = True

    def __init__(self, state: State, client: Any = None, *, prices_at_once: bool = False) -> None:
        super().__init__(state)
        options, problem = state.options, state.problem.repeated()
        affordable = max(options.memory, 2**30) // (_BYTES_PER_ROW * problem.n_rows)
        threads = options.threads or max(1, min(usable_cores(), affordable))
        # A k beyond the number of sets is never filled, so a smaller such k does as well.
        k = min(options.k, problem.everything + 1)
        memory = options.memory // (2 * threads)
        goal = Goal(
            k, state.max_size, options.lists_redundant, options.padded, problem.given, memory
        )
        self._runner = Runner(problem, goal._replace(prices_at_once=prices_at_once))
        self.prices_pay = False
        self._workers: Workers
        if client is None:
            self._workers = Threads(self._runner, threads, _task_work(problem.n_rows))
        else:
            check_client(client)
            from dora_nb._search.fast.cluster import Cluster

            self._workers = Cluster(client, problem.coded, goal)
        # Whether small tasks may run in the thread that hands them out. A client is too busy.
        self._can_work_here = client is None and problem.n_rows < _MANY_ROWS
        self._schedule = Schedule(state)
        self._under_way: dict[Future[Report], Task] = {}

    def expand(self) -> Explanation | None:
        """Expand one node, in this thread. Nodes that fail once they are rebuilt do not count."""
        self._recall()
        state = self.state
        if state.has_open and not self._schedule.has_climbed:
            self._run_here(self._schedule.climb(_task_work(state.problem.n_cases)))
        while loan := state.take():
            report = self._run_here(Task("step", loan, state.top.sets, alpha=state.alpha))
            if report.expanded:
                return lambda: self._explain(loan[0], report)
        return None

    def get_ready(self, seconds: float, stop: Callable[[], bool] | None) -> float:
        return seconds if self.done else self._workers.get_ready(seconds, stop)

    def run(self, expansions: int, stop: Callable[[], bool]) -> None:
        state, workers, under_way = self.state, self._workers, self._under_way
        if expansions < _UNLIMITED:  # Tasks from an earlier run would not keep to this budget.
            self._recall()
        limit, is_interrupted = state.expanded + expansions, False
        try:
            while not stop():
                if self._start_tasks(limit) == "ran here":
                    continue
                if not under_way or not state.has_open:
                    return
                wait(under_way, timeout=0.005, return_when=FIRST_COMPLETED)
                self._collect()
        except KeyboardInterrupt:
            # On many rows a task may take seconds to halt. `recover` will then take its nodes back.
            is_interrupted = state.problem.n_cases >= _MANY_ROWS
            raise
        finally:
            workers.halt(wait=not is_interrupted)
            if state.has_open:  # Nodes that are not back by then stay on loan until the next run.
                wait(under_way, timeout=_HALT_SECONDS)
            self._collect()
            if not state.has_open:
                self._recall()
                self._runner.release()
                workers.release()

    def recover(self) -> None:
        self._workers.halt()
        self._recall()
        super().recover()

    @property
    def work(self) -> int:
        return self._schedule.work

    @property
    def trial_work(self) -> int:
        problem = self.state.problem
        return 2 * (CALL_WORK + rebuild_work(problem.n_cases)) + _CHILD_WORK * problem.n_columns

    def threads(self) -> int:
        return self._workers.threads()

    def try_out(self, node: Node, alpha: float, max_work: int = 0) -> Trial:
        state = self.state
        if max_work:
            task = Task("dive", [node], state.top.sets, max_work, alpha=alpha, max_left=0)
        else:
            task = Task("step", [node], state.top.sets, alpha=alpha)
        report = self._runner(task._replace(always_price=self.prices_pay), _NEVER_HALT)
        left = report.left
        if report.tail is not None and node.members.bit_count() + 2 == state.max_size:
            # Unlike a step, a dive skips a child that no last column could lift to the cutoff.
            scores = dict(zip(report.tail["column"].tolist(), report.tail["score"], strict=True))
            left = [
                child
                for child in left
                if scores.get((child.members ^ node.members).bit_length() - 1, 1.0)
                + self._runner.most_gain(child.tail)
                > state.top.cutoff
            ]
        return Trial(left, report.expanded, report.work)

    def _start_tasks(self, limit: int) -> Literal["ran here", "submitted"]:
        """Fill the workers' free slots or, while the search is still tiny, run one task here."""
        state, schedule, workers = self.state, self._schedule, self._workers
        under_way, plan = self._under_way, workers.plan(self._work_left)
        count = min(plan.slots - len(under_way), _MOST_AT_ONCE)
        if count <= 0 or not state.has_open:
            return "submitted"
        limit -= sum(task.max_expanded for task in under_way.values() if task.proves)
        is_inline = self._can_work_here and schedule.work < _INLINE_WORK and not under_way
        if state.expanded >= limit or (under_way and not schedule.work):
            return "submitted"  # Dives wait for the first climb's cutoff.
        if not schedule.has_climbed:
            tasks = [schedule.climb(plan.most_work)]
        else:
            if is_inline:
                count = 1
            elif plan.slots > 1 and self._can_work_here:
                self._split_nodes(count, limit)
            with state.lock:
                tasks = schedule.next_tasks(count, plan, limit - state.expanded)
        if tasks and is_inline:
            self._run_here(tasks[0])
            return "ran here"
        if tasks:
            under_way.update(zip(workers.submit(tasks), tasks, strict=True))
        return "submitted"

    def _work_left(self) -> float:
        """Guess at the work that is left. On average, the tasks under way are half done."""
        return self._schedule.free_work() + sum(t.max_work for t in self._under_way.values()) / 2

    def _split_nodes(self, n_tasks: int, limit: int) -> None:
        """Expand the highest nodes here while they are too few to share out.

        That takes less time than sending a task, whose dive would hand back only a few nodes.
        """
        state, work = self.state, 0
        while work < _SPLITTING_WORK and state.expanded < limit:
            with state.lock:
                are_few = state.frontier.count_free(state.floor) < _NODES_PER_TASK * n_tasks
            if not (are_few and (loan := state.take())):
                return
            step = Task("step", loan, state.top.sets, alpha=state.alpha)
            work += CALL_WORK + self._run_here(step).work

    def _run_here(self, task: Task) -> Report:
        report = self._runner(task, _NEVER_HALT)
        self._apply_report(task, report)
        return report

    def _collect(self) -> None:
        for future in [future for future in self._under_way if future.done()]:
            self._apply_report(self._under_way.pop(future), future.result())

    def _recall(self) -> None:
        """Give up the tasks that a cluster still has, and take their nodes back."""
        while self._under_way:
            self._under_way.popitem()[0].cancel()
        self.state.recall()
        self._schedule.size_limited.recall()

    def _apply_report(self, task: Task, report: Report) -> None:
        state = self.state
        if state.problem.counts is not None:
            # The top-k knows a set by its score, whose last bits differ on the repeated rows.
            found = [Found(m, *state.problem.scores([m])) for m, _ in report.found]
            report = report._replace(found=found)
        self.prices_pay |= task.proves and report.prices_pay
        with state.lock:
            if task.proves:
                state.settle(task.nodes, report.left, report.found)
                state.count(report.evaluated, report.expanded, report.max_depth)
                if report.expanded and task.nodes[0] == state.root:  # Its children are all scored.
                    state.certify(len(state.given) + 1)
            else:
                state.offer(report.found)
                state.count(report.evaluated, 0, 0)
            self._schedule.learn(task, report)

    def _explain(self, node: Node, report: Report) -> tuple[Node, list[Child]]:
        """Describe the children of a step's node, with exact scores in place of the screens'."""
        state = self.state
        assert report.tail is not None
        tail = [report.tail[index] for index in range(len(report.tail))]
        tail.sort(key=lambda field: (field.priority, field.column))
        columns = [int(field.column) for field in tail]
        scores, _, specialisations = state.problem.evaluate(node.members, columns)
        left = {child.members: child for child in report.left}
        described = []
        for field, score, specialisation in zip(
            tail, scores.tolist(), specialisations, strict=True
        ):
            members, bound = node.members | 1 << int(field.column), float(field.bound)
            if members in left:
                child_node = left[members]
            elif 0 < bound <= state.top.cutoff:  # It was pruned, with the whole tail.
                child_node = Node(bound, members, node.tail)
            else:  # No useful column was left for its tail.
                child_node = Node(bound or score, members, 0)
            if bound >= specialisation - 1e-9:
                bound_name = "specialisation"
            else:  # A child has its parent's bound, unless its own reach is lower.
                bound_name = "parent's" if bound >= node.bound - 1e-9 else "reach"
            child = state.describe(child_node, score, bound_name)
            if child.fate == "leaf" and (not field.splits or state.rejects_redundant(members)):
                child = as_redundant(child)
            described.append(child)
        described.sort(key=lambda child: child.fate == "leaf")
        return node, described
