"""Tasks on a Dask cluster. Placing and retrying them is left to Dask."""

import contextlib
import threading
import time
import uuid
import weakref
from concurrent.futures import Future
from typing import Any

import numpy as np
from distributed import WorkerPlugin, get_worker

from dora_nb._base.pools import check_client
from dora_nb._scoring.groups import Coded
from dora_nb._search.fast.tasks import Goal, Report, Runner, Task
from dora_nb._search.fast.workers import Workers
from dora_nb._search.problem import Problem

# A task ends when its work is done or, on a slow worker, when its time is up.
_TASK_WORK = 250_000_000
_TASK_SECONDS = 0.5


class _Table(WorkerPlugin):
    """Brings the coded table to each worker once, and to those that join later."""

    def __init__(self, coded: Coded, goal: Goal) -> None:
        self._codes = coded.codes.astype(np.min_scalar_type(int(coded.arity.max())))
        self._arity, self._goal = coded.arity, goal

    def setup(self, worker: Any) -> None:
        coded = Coded(self._codes.astype(np.int32), np.array(self._arity))
        self.runner = Runner(Problem(coded), self._goal)


def _work(table: str, task: Task) -> Report:
    plugin: Any = get_worker().plugins[table]
    halt = np.zeros(1, np.uint8)
    timer = threading.Timer(_TASK_SECONDS, halt.fill, [1])
    timer.start()
    try:
        report: Report = plugin.runner(task, halt)
    finally:
        timer.cancel()
    return report


def _withdraw(client: Any, table: str) -> None:
    """Free the workers' memory. A finaliser may run inside the client's own event loop."""

    def unregister() -> None:
        with contextlib.suppress(Exception):  # A cluster that is gone holds nothing.
            client.unregister_worker_plugin(table)

    if client.status == "running":
        threading.Thread(target=unregister, daemon=True).start()


class Cluster(Workers):
    """Keeps two tasks per worker thread under way, so that none waits for the network."""

    def __init__(self, client: Any, coded: Coded, goal: Goal) -> None:
        self.max_work = max(_TASK_WORK, 200 * coded.codes.shape[1])
        self.min_work = self.max_work // 8
        self._client, self._coded, self._goal = client, coded, goal
        self._executor = client.get_executor(pure=False)
        self._table: str | None = None
        self._threads, self._counted_at = 0, -1.0

    @property
    def slots(self) -> int:
        check_client(self._client)
        if time.monotonic() > self._counted_at + 0.5:
            self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
        return 2 * max(1, self._threads)

    def submit(self, task: Task) -> Future[Report]:
        if self._table is None:
            name = f"dora_nb-{uuid.uuid4().hex}"
            self._client.register_plugin(_Table(self._coded, self._goal), name=name)
            weakref.finalize(self, _withdraw, self._client, name).atexit = False
            self._table = name
        future: Future[Report] = self._executor.submit(_work, self._table, task)
        return future

    def rest(self) -> None:
        """Leave the tasks to finish. Their nodes stay on loan until the search goes on."""
