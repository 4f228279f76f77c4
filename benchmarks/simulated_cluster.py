"""How busy a large cluster would be: real tasks, charged to imagined workers and one client.

The search runs its own code for clusters, and only Dask is replaced. Each task is carried out at
once, and its CPU time is booked on an imagined worker. The client's clock advances by the CPU time
of the search's own code, and by what real Dask is measured to cost for a message and for a task.
A search is written NAME:ALPHA, and has k=1.
"""

import argparse
import contextlib
import gc
import heapq
import itertools
import math
import operator
import pickle
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
from distributed import Client, LocalCluster

import dora_nb as dora
from benchmarks.common import as_coded, binned, check, warm_up
from dora_nb._base.dask_client import Remote
from dora_nb._search.fast import cluster, strategy
from dora_nb._search.fast.tasks import Report

#: Assumed: the seconds from the client to a worker's start of a task, and again for the way back.
LATENCY = 0.005


class DaskCost(NamedTuple):
    """The CPU seconds of the client and the scheduler together, to send and to fetch."""

    per_batch: float
    per_task: float


def measure_dask() -> DaskCost:
    """Time batches of 2 and of 64 calls that carry 6 kB each way, on one real worker."""
    local = LocalCluster(1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client:
        remote, seconds = Remote(client, bytes), {}
        remote.wait(120)
        for size in (2, 64):
            began = time.process_time()
            for _ in range(20):
                wait(remote.submit(operator.add, [(bytes(6000),)] * size, tick=0.04))
            seconds[size] = (time.process_time() - began) / 20
        remote.release()
    per_task = (seconds[64] - seconds[2]) / 62
    return DaskCost(seconds[2] - 2 * per_task, per_task)


class ImaginedDask:
    """Stands in for `Remote`, and for the strategy's `wait`.

    Attributes
    ----------
    now
        The client's clock. It does one thing at a time, the scheduler's work included.
    client_seconds, task_seconds
        How long the client was busy, and all workers with each kind of task.
    """

    def __init__(self, workers: int, cost: DaskCost, slower: float) -> None:
        self._cost, self.slower = cost, slower
        self._free_at, self._called_at = [0.0] * workers, [0.0] * workers
        self._loads = [0] * workers
        self._coming: list[tuple[float, int, int, Future[Report], bytes]] = []
        self._numbers, self._tick = itertools.count(), 0.0
        self.now = self.client_seconds = 0.0
        self.task_seconds = dict.fromkeys(["dive", "climb", "size-limited"], 0.0)
        self.n_tasks = self.n_batches = 0

    def connect(self, client: object, build: Callable[[], Any]) -> "ImaginedDask":
        self._runner = build()
        return self

    def threads(self) -> int:
        return len(self._loads)

    def wait(self, seconds: float, stop: object) -> float:
        self._left_at = time.thread_time()
        return seconds

    def submit(self, work: object, calls: Sequence[Any], tick: float) -> list[Future[Report]]:
        packed = [pickle.dumps(call) for call in calls]
        self._charge(len(calls))
        self._tick, futures = tick, [Future[Report]() for _ in calls]
        for call, future in zip(packed, futures, strict=True):
            gc.disable()  # A worker would not have the client's frontier to go through.
            began = time.thread_time()
            task = pickle.loads(call)[0]
            task = task._replace(max_work=int(task.max_work / self.slower))
            report = self._runner(task, np.zeros(1, np.uint8))
            answer = pickle.dumps(report._replace(work=int(report.work * self.slower)))
            seconds = self.slower * (time.thread_time() - began)
            gc.enable()
            self.task_seconds[task.kind] += seconds
            worker = int(np.lexsort((self._called_at, self._loads))[0])  # As `Remote` chooses.
            self._loads[worker] += 1
            self._called_at[worker] = self.now
            end = self._free_at[worker] = max(self._free_at[worker], self.now + LATENCY) + seconds
            due = tick * math.ceil((end + LATENCY) / tick)
            heapq.heappush(self._coming, (due, next(self._numbers), worker, future, answer))
        self.n_tasks += len(calls)
        self.n_batches += 1
        self._left_at = time.thread_time()
        return futures

    def wait_for_reports(self, futures: Collection[object], timeout: float, **_: object) -> None:
        self._charge(0)
        if self._coming:
            self.now = max(self.now, min(self._coming[0][0], self.now + timeout))
        count = 0
        while self._coming and self._coming[0][0] <= self.now:
            _, _, worker, future, answer = heapq.heappop(self._coming)
            self._loads[worker] -= 1
            future.set_result(pickle.loads(answer))
            count += 1
        self._charge(count)

    def tell(self, *_: object) -> None:
        """A search that runs to its end halts only tasks that are no longer needed."""

    def release(self) -> None:
        self._charge(0)

    def _charge(self, n_tasks: int) -> None:
        """Book the search's own time since the last call, and half of Dask's cost of a batch."""
        seconds = time.thread_time() - self._left_at
        if n_tasks:
            seconds += (self._cost.per_batch + n_tasks * self._cost.per_task) / 2
        self.now += seconds
        self.client_seconds += seconds
        self._left_at = time.thread_time()


def new_search(spec: str, **options: Any) -> dora.Search:
    name, alpha = spec.split(":")
    return dora.Search(**as_coded(binned(name)), k=1, alpha=float(alpha), **options)


@contextlib.contextmanager
def imagined(dask: ImaginedDask) -> Iterator[None]:
    """Have a search with any `client` run on the imagined cluster."""
    with (
        mock.patch.object(cluster, "Remote", dask.connect),
        mock.patch.multiple(strategy, wait=dask.wait_for_reports, check_client=mock.DEFAULT),
    ):
        yield


def simulate(spec: str, workers: int, cost: DaskCost, slower: float) -> tuple[ImaginedDask, int]:
    """Return the imagined cluster after a proof, and the expansions that it made."""
    with imagined(dask := ImaginedDask(workers, cost, slower)):
        result = new_search(spec, client=object()).run()
    check(spec.split(":")[0], result[0].score, result.certified_alpha == 1)
    return dask, result.stats.expanded


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("search", nargs="?", default="spambase:0.95")
    parser.add_argument("--workers", type=int, nargs="+", default=[16, 128, 1024])
    parser.add_argument(
        "--slower", type=float, default=1, help="as if each node took this much longer"
    )
    parser.add_argument("--dask", type=float, nargs=2, help="ms for a batch and a task, if known")
    parser.add_argument("--alone", type=float, help="CPU seconds on one thread, if known")
    args = parser.parse_args()
    warm_up()
    cost = DaskCost(*(ms / 1000 for ms in args.dask)) if args.dask else measure_dask()
    print(f"Dask: {1000 * cost.per_batch:.1f} ms a batch, {1000 * cost.per_task:.2f} ms a task")
    if (alone := args.alone) is None:
        search, began = new_search(args.search, threads=1), time.process_time()
        expanded = search.run().stats.expanded
        alone = time.process_time() - began
        print(f"one thread: {alone:.1f} CPU seconds, {expanded:,} expansions", flush=True)
    for workers in args.workers:
        dask, expanded = simulate(args.search, workers, cost, args.slower)
        offered, busy = workers * dask.now, sum(dask.task_seconds.values())
        print(
            f"{workers} workers: {dask.now:.2f} s, {busy / offered:.0%} busy, "
            f"{dask.task_seconds['dive'] / offered:.0%} with dives, "
            f"{args.slower * alone / dask.now:.0f}× one thread "
            f"({args.slower * alone / offered:.0%}); client {dask.client_seconds / dask.now:.0%} "
            f"busy; {dask.n_tasks:,} tasks, {expanded:,} expansions",
            flush=True,
        )


if __name__ == "__main__":
    main()
