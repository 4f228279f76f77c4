"""The search's tasks on a Dask cluster."""

import functools
import math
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
from dora_nb._search.fast.workers import Plan, Workers
from dora_nb._search.problem import Problem
from dora_nb._search.sets import Node

# A task costs the client and the scheduler as much time as this work costs a worker.
_CLIENT_WORK = 1_300_000
# A task's largest budget grows with the workers' threads, so that the client has time to spare.
_TASK_WORK, _WORK_PER_THREAD = 250_000_000, 7_000_000
# No budget is below this share of `_TASK_WORK`, or the network's delay would outweigh it.
_LEAST_SHARE = 1 / 8
# For slow workers, a task also ends after this time for each unit of the largest budget.
_SECONDS_PER_WORK = 2e-9
# The work that is left should last for this number of rounds, or a few tasks would hold up the end.
_ROUNDS = 4
# This number of tasks is kept under way, however little seems to be left.
_LEAST_SLOTS = 16
# Tasks also wait at the workers, which then need not wait for the client: one for each thread up to
# this number, and on a larger cluster for this share of the threads.
_QUEUED, _QUEUED_SHARE = 8, 0.25
# A message costs about 6 ms, however many tasks it holds. So reports are collected for a while,
# which grows with the tasks under way, and are then fetched, settled and replaced together.
_TICK_PER_SLOT, _LONGEST_TICK = 0.0001, 0.1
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
    """Sends tasks in batches, and suits their number and length to the work that is left."""

    def __init__(self, client: Any, coded: Coded, goal: Goal) -> None:
        codes = coded.codes.astype(np.min_scalar_type(int(coded.arity.max())))
        self._client, self._n_rows = client, codes.shape[1]
        self._remote = Remote(client, functools.partial(_runner, codes, coded.arity, goal))
        self._ready_threads = 0  # As the last run found them, but then at least 1.
        self._slots = 1  # Of the last plan.
        self._run: str | None = None  # Names the tasks that were sent since the last halt.

    def plan(self, work_left: Callable[[], float]) -> Plan:
        threads, left = max(1, self._remote.threads()), work_left()
        # With n slots, the work takes left / n, and the client needs n × _CLIENT_WORK to fill them.
        # The sum is least at this n, so a short search leaves part of a large cluster idle.
        worth_filling = max(_LEAST_SLOTS, math.sqrt(left / _CLIENT_WORK))
        queued = max(min(threads, _QUEUED), _QUEUED_SHARE * threads)
        self._ready_threads, self._slots = threads, int(min(threads + queued, worth_filling))
        least = max(_LEAST_SHARE * _TASK_WORK, 200 * self._n_rows, _CLIENT_WORK * self._slots)
        most = min(self._largest_work(), left / (_ROUNDS * self._slots))
        return Plan(self._slots, int(least), int(max(least, most)))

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
        seconds = _SECONDS_PER_WORK * self._largest_work()
        tick = min(_TICK_PER_SLOT * self._slots, _LONGEST_TICK)
        return self._remote.submit(_work, [(task, run, seconds) for task in tasks], tick)

    def halt(self, *, wait: bool = True) -> None:
        if self._run:
            self._remote.tell(_halt, self._run)
            self._run = None

    def release(self) -> None:
        self._remote.release()

    def _largest_work(self) -> int:
        return max(_TASK_WORK, 200 * self._n_rows, _WORK_PER_THREAD * self._ready_threads)
