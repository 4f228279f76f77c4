"""The search's tasks on a Dask cluster."""

import functools
import threading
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

# A task ends when its work is done or, on a slow worker, when its time is up. Threads can be told
# to halt, but a cluster's workers cannot, so this keeps their reports coming.
_TASK_WORK = 250_000_000
_TASK_SECONDS = 0.5


def _runner(codes: Ints, arity: Ints, goal: Goal) -> Runner:
    """Set a worker up. A step on a tiny table compiles the kernels, or loads them."""
    tiny = Problem(Coded(np.array([[0, 1, 0, 1], [0, 0, 1, 1]], np.int32), np.array([2, 2])))
    step = Task("step", [Node(1.0, 0, tiny.everything)], ())
    tiny_goal = Goal(k=1, max_size=1, redundant=False, padded=True, given=0, memory=2**20)
    Runner(tiny, tiny_goal)(step, np.zeros(1, np.uint8))
    tiny.scores([1])
    return Runner(Problem(Coded(codes.astype(np.int32), np.array(arity)), goal.given), goal)


def _work(runner: Runner, task: Task) -> Report:
    """Carry out a task on a worker, for at most `_TASK_SECONDS`."""
    halt = np.zeros(1, np.uint8)
    timer = threading.Timer(_TASK_SECONDS, halt.fill, [1])
    timer.start()
    try:
        return runner(task, halt)
    finally:
        timer.cancel()


class Cluster(Workers):
    """Keeps two tasks per worker thread under way, so that none waits for the network."""

    def __init__(self, client: Any, coded: Coded, goal: Goal) -> None:
        self.max_work = max(_TASK_WORK, 200 * coded.codes.shape[1])
        self.min_work = self.max_work // 8
        codes = coded.codes.astype(np.min_scalar_type(int(coded.arity.max())))
        self._client = client
        self._remote = Remote(client, functools.partial(_runner, codes, coded.arity, goal))

    @property
    def slots(self) -> int:
        return 2 * max(1, self._remote.threads())

    def threads(self) -> int:
        check_client(self._client)
        return max(1, sum(self._client.nthreads().values()))

    def get_ready(self, seconds: float, stop: Callable[[], bool] | None) -> float:
        return self._remote.wait(seconds, stop)

    def submit(self, task: Task) -> Future[Report]:
        return self._remote.submit(_work, task)

    def halt(self, *, wait: bool = True) -> None:
        """Leave the tasks to finish. Their nodes stay on loan until the search goes on."""

    def release(self) -> None:
        self._remote.release()
