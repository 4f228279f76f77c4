"""Where tasks run: the interface, and the threads of this process."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from dora_nb._base.pools import usable_cores
from dora_nb._search.fast.tasks import Report, Runner, Task


class Plan(NamedTuple):
    """How many tasks to keep under way, and the range of each one's work.

    That should be enough to be worth sending, and little enough to report often.
    """

    slots: int
    least_work: int
    most_work: int


class Workers(ABC):
    """A place that runs tasks."""

    @abstractmethod
    def plan(self, work_left: Callable[[], float]) -> Plan:
        """Say how to share out the next tasks. `work_left` guesses at all that remains."""

    @abstractmethod
    def threads(self) -> int:
        """Count the tasks that would really run at once."""

    def get_ready(self, seconds: float, stop: Callable[[], bool] | None) -> float:
        """Wait until a task could start, and return what is left of `seconds`."""
        return seconds

    @abstractmethod
    def submit(self, tasks: list[Task]) -> list[Future[Report]]:
        """Start some tasks."""

    @abstractmethod
    def halt(self, *, wait: bool = True) -> None:
        """Have the tasks under way end and report at once. A cluster's are never awaited.

        After a halt that did not `wait` for them, one that does must come before the next task.
        """

    @abstractmethod
    def release(self) -> None:
        """Free the workers' memory until the next task."""


class Threads(Workers):
    """A pool that exists only while the search runs. Kernels release the GIL."""

    def __init__(self, runner: Runner, count: int, max_work: int) -> None:
        self._runner, self._count, self._max_work = runner, count, max_work
        self._halt_flag = np.zeros(1, np.uint8)
        self._pool: ThreadPoolExecutor | None = None

    def plan(self, work_left: Callable[[], float]) -> Plan:
        return Plan(self._count, 1_000_000, self._max_work)

    def threads(self) -> int:
        return min(self._count, usable_cores())

    def submit(self, tasks: list[Task]) -> list[Future[Report]]:
        self._pool = self._pool or ThreadPoolExecutor(self._count, "dora_nb")
        return [self._pool.submit(self._runner, task, self._halt_flag) for task in tasks]

    def halt(self, *, wait: bool = True) -> None:
        if self._pool:
            self._halt_flag[0] = 1
            self._pool.shutdown(wait)
            if wait:
                self._pool, self._halt_flag[0] = None, 0

    def release(self) -> None:
        self._runner.release()
