"""The search's tasks on a Dask cluster."""

import functools
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.dask_client import Remote, check_client
from dora_nb._scoring.groups import Coded
from dora_nb._search.fast.tasks import Goal, Report, Runner, Task
from dora_nb._search.fast.workers import Workers
from dora_nb._search.problem import Problem
from dora_nb._search.sets import Node

# A task costs the client and the scheduler about 2 ms. So that they keep up, a task's largest
# budget grows with the number of the workers' threads. Its least is a share of that.
_TASK_WORK, _WORK_PER_THREAD, _LEAST_SHARE = 250_000_000, 7_000_000, 1 / 8
# For slow workers, a task also ends after this number of seconds for each unit of that budget.
_SECONDS_PER_WORK = 2e-9
# A message costs them about 10 ms, however many tasks it holds. So reports are collected for a
# while, which grows with the threads too, and are then fetched, settled and replaced together.
_TICK_PER_THREAD, _LONGEST_TICK = 0.0003, 0.1
# Up to this number of tasks wait at the workers, which then need not wait for the network. On a
# larger cluster tasks are long enough for that wait not to matter.
_MOST_QUEUED = 8
_WATCH_SECONDS = 0.02

# On a worker: the latest runs that were told to halt.
_halted: deque[str] = deque(maxlen=1000)


def _runner(codes: Ints, arity: Ints, goal: Goal) -> Runner:
    """Set a worker up. A step on a tiny table compiles the kernels, or loads them."""
    tiny = Problem(Coded(np.array([[0, 1, 0, 1], [0, 0, 1, 1]], np.int32), np.array([2, 2])))
    step = Task("step", [Node(1.0, 0, tiny.everything)], ())
    tiny_goal = Goal(k=1, max_size=1, redundant=False, padded=True, given=0, memory=2**20)
    Runner(tiny, tiny_goal)(step, np.zeros(1, np.uint8))
    tiny.scores([1])
    return Runner(Problem(Coded(codes.astype(np.int32), np.array(arity)), goal.given), goal)


def _work(runner: Runner, task: Task, run: str, seconds: float) -> Report:
    """Carry out a task on a worker, until its time is up or its `run` is halted."""
    halt, ended = np.full(1, run in _halted, np.uint8), threading.Event()
    deadline = time.monotonic() + seconds

    def watch() -> None:
        while not ended.wait(_WATCH_SECONDS):
            halt[0] = run in _halted or time.monotonic() >= deadline

    threading.Thread(target=watch, name="dora-watch").start()
    try:
        return runner(task, halt)
    finally:
        ended.set()


def _halt(run: str) -> None:
    _halted.append(run)


class Cluster(Workers):
    """Sends tasks in batches, and makes them longer the more workers there are."""

    def __init__(self, client: Any, coded: Coded, goal: Goal) -> None:
        codes = coded.codes.astype(np.min_scalar_type(int(coded.arity.max())))
        self._client, self._n_rows = client, codes.shape[1]
        self._remote = Remote(client, functools.partial(_runner, codes, coded.arity, goal))
        self._ready_threads = 0  # As the last run found them, but then at least 1.
        self._run: str | None = None  # Names the tasks that were sent since the last halt.

    @property
    def budgets(self) -> tuple[int, int]:
        most = max(_TASK_WORK, 200 * self._n_rows, _WORK_PER_THREAD * self._ready_threads)
        return int(_LEAST_SHARE * most), most

    @property
    def slots(self) -> int:
        threads = self._ready_threads = max(1, self._remote.threads())
        return threads + min(threads, _MOST_QUEUED)

    def threads(self) -> int:
        if self._ready_threads:  # So a run's end never waits for a scheduler that may be lost.
            return self._ready_threads
        check_client(self._client)
        return max(1, sum(self._client.nthreads().values()))

    def get_ready(self, seconds: float, stop: Callable[[], bool] | None) -> float:
        self._ready_threads = max(1, self._ready_threads)
        return self._remote.wait(seconds, stop)

    def submit(self, tasks: list[Task]) -> list[Future[Report]]:
        run = self._run = self._run or uuid.uuid4().hex
        seconds = _SECONDS_PER_WORK * self.budgets[1]
        tick = min(_TICK_PER_THREAD * self._ready_threads, _LONGEST_TICK)
        return self._remote.submit(_work, [(task, run, seconds) for task in tasks], tick)

    def halt(self, *, wait: bool = True) -> None:
        if self._run:
            self._remote.tell(_halt, self._run)
            self._run = None

    def release(self) -> None:
        self._remote.release()
