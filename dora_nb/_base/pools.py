"""Many independent tasks on one table, run by threads or by a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

from dora_nb._base.errors import DoraError, require

Stop = Callable[[], bool]
Argument = TypeVar("Argument")
Returned = TypeVar("Returned")

_POLL_SECONDS = 0.02


def usable_cores() -> int:
    """Count the cores that this process may use, under a container's CPU quota too."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    try:
        with open("/sys/fs/cgroup/cpu.max", encoding="ascii") as file:
            quota, period = map(int, file.read().split())
    except (OSError, ValueError):  # No such file, or no quota.
        return cores
    return max(1, min(cores, -(-quota // period)))


def check_client(client: Any) -> None:
    """Raise unless `client` is a Dask client that is open."""
    if not isinstance(client, require("distributed", "cluster", "client=").Client):
        raise DoraError(f"client must be a dask.distributed.Client, not {client!r}.")
    if client.status in ("closing", "closed"):
        raise DoraError(
            "The Dask client is closed. To go on, save the search and load it with an open one."
        )


class Pool:
    """Runs ``function(shared, task, stop)``, sending `shared` to each cluster worker once.

    `slots` is the number of tasks that run at a time. Use it in a `with` block, whose end stops
    whatever still runs here. On a cluster `stop` is None, and a task that has begun runs out.
    """

    def __init__(self, shared: object, *, threads: int | None, client: Any) -> None:
        self._client = client
        self._shared = shared
        self._closed = threading.Event()
        self._executor: Executor
        if client is None:
            self._threads = threads or usable_cores()
            self._executor = ThreadPoolExecutor(self._threads, thread_name_prefix="dora-task")
        else:
            check_client(client)
            # The list keeps Dask from taking a container apart.
            (self._shared,) = client.scatter([shared], broadcast=True, hash=False)
            self._executor = client.get_executor(pure=False)

    @property
    def slots(self) -> int:
        if self._client is None:
            return self._threads
        return max(1, sum(self._client.nthreads().values()))

    def run(
        self,
        function: Callable[[Any, Argument, Stop | None], Returned],
        tasks: Iterable[Argument],
        *,
        ahead: int,
        stop: Stop | None = None,
    ) -> Iterator[tuple[Argument, Returned]]:
        """Yield tasks with their outcomes as they finish, until all have or `stop()` is true.

        A task is drawn from `tasks` only when fewer than `ahead` are under way.
        """
        halt = self._closed.is_set if self._client is None else None
        waiting = iter(tasks)
        running: dict[Future[Returned], Argument] = {}
        while not (stop and stop()):
            for _, task in zip(range(ahead - len(running)), waiting, strict=False):
                running[self._executor.submit(function, self._shared, task, halt)] = task
            if not running:
                return
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._closed.set()
        if self._client is None:
            self._executor.shutdown(wait=False, cancel_futures=True)
        else:
            self._executor.shutdown(wait=False)
            self._shared.release()  # type: ignore[attr-defined]
