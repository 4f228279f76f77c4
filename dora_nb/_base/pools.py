"""Many independent tasks on one table, run by threads or by a Dask cluster."""

import functools
import itertools
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

from dora_nb._base.cgroups import cpu_quotas
from dora_nb._base.dask_client import Remote, check_client

Stop = Callable[[], bool]
Argument = TypeVar("Argument")
Returned = TypeVar("Returned")

_POLL_SECONDS = 0.02


def usable_cores() -> int:
    """Count the cores that this process may use, under a CPU quota too."""
    affinity = getattr(os, "sched_getaffinity", None)
    return min([len(affinity(0)) if affinity else os.cpu_count() or 1, *cpu_quotas()])


def _warmed(shared: object, warm_up: Callable[[], None] | None) -> object:
    if warm_up is not None:
        warm_up()
    return shared


class Pool:
    """Runs ``function(shared, task, stop)``, sending `shared` to each cluster worker once.

    Use it in a `with` block. When the block ends, ``stop()`` turns true for the tasks that still
    run on threads. On a cluster `stop` is None, and a task that has begun runs to its end.

    Parameters
    ----------
    shared
        What every task needs, such as the table.
    threads
        How many threads to use if there is no client; by default, all usable cores.
    client
        A Dask client, or None.
    warm_up
        Compiles what the tasks need. It is called wherever they will run.
    """

    def __init__(
        self,
        shared: object,
        *,
        threads: int | None,
        client: Any,
        warm_up: Callable[[], None] | None = None,
    ) -> None:
        self._shared = shared
        self._build = functools.partial(_warmed, shared, warm_up)
        self._closed = threading.Event()
        self._running: set[Future[Any]] = set()
        self._workers: Remote | ThreadPoolExecutor
        if client is None:
            self._threads = threads or usable_cores()
            self._workers = ThreadPoolExecutor(self._threads, thread_name_prefix="dora-task")
        else:
            check_client(client)
            self._workers = Remote(client, self._build)

    @property
    def slots(self) -> int:
        """How many tasks run at a time. On a cluster, that changes as workers come and go."""
        if isinstance(self._workers, Remote):
            return max(1, self._workers.threads())
        return self._threads

    def get_ready(self, seconds: float, stop: Stop | None = None) -> float:
        """Warm up, and return what is left of `seconds`. Only waiting for a worker counts."""
        if isinstance(self._workers, Remote):
            return self._workers.wait(seconds, stop)
        self._build()
        return seconds

    def run(
        self,
        function: Callable[[Any, Argument, Stop | None], Returned],
        tasks: Iterable[Argument],
        *,
        per_slot: int,
        stop: Stop | None = None,
    ) -> Iterator[tuple[Argument, Returned]]:
        """Yield tasks with their outcomes as they finish, until all have or `stop()` is true.

        A task is drawn from `tasks` only when fewer than `per_slot` for each slot are under way.
        """
        waiting = iter(tasks)
        running: dict[Future[Returned], Argument] = {}
        while not (stop and stop()):
            if batch := list(
                itertools.islice(waiting, max(0, per_slot * self.slots - len(running)))
            ):
                running.update(zip(self._submit(function, batch), batch, strict=True))
            if not running:
                return
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                self._running.remove(future)
                yield running.pop(future), future.result()

    def _submit(
        self, function: Callable[..., Returned], tasks: list[Argument]
    ) -> list[Future[Returned]]:
        if isinstance(self._workers, Remote):
            futures = self._workers.submit(function, [(task, None) for task in tasks])
        else:
            submit, stop = self._workers.submit, self._closed.is_set
            futures = [submit(function, self._shared, task, stop) for task in tasks]
        self._running.update(futures)
        return futures

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._closed.set()
        while self._running:
            self._running.pop().cancel()
        if isinstance(self._workers, Remote):
            self._workers.release()
        else:
            self._workers.shutdown(wait=False)
