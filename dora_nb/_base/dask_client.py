"""Run many calls on a Dask cluster, all on one large object that each worker gets only once.

The *payload* is a pickled function that builds the object. It travels as the result of a Dask
task. Dask therefore makes it again when the workers that hold it are lost, and drops it when the
client lets go of it, closes or dies.

Each worker first gets a *set-up* task, in which it builds the object and compiles the kernels. It
gets calls only when that has finished, so that no call waits behind a compiler.
"""

import contextlib
import functools
import heapq
import threading
import time
import uuid
import warnings
from array import array
from collections.abc import Callable, Coroutine, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from dora_nb._base.dask_worker import release, task_function
from dora_nb._base.errors import DoraError, DoraWarning, require

Returned = TypeVar("Returned")

# How often the scheduler is asked which workers there are.
_STATUS_SECONDS = 0.25
_POLL_SECONDS = 0.01
_WARN_AFTER_SECONDS = 5.0
# Give up when this many workers in a row have died while setting up.
_ATTEMPTS = 4
_WORKERS_KEEP_DYING = (
    "One Dask worker after another died on this work. They may lack memory: see their logs."
)


def check_client(client: Any) -> None:
    """Raise unless `client` is a Dask client that is open, and whose calls block."""
    if not isinstance(client, require("distributed", "cluster", "client=").Client):
        raise DoraError(f"client must be a dask.distributed.Client, not {client!r}.")
    if client.status in ("closing", "closed"):
        raise DoraError(
            "The Dask client is closed. To go on, save the search and load it with an open one."
        )
    if client.asynchronous:
        raise DoraError("The Dask client is asynchronous. Make one without asynchronous=True.")


@dataclass
class _Worker:
    """What the client knows of one worker.

    Attributes
    ----------
    threads
        How many tasks it runs at a time.
    key, set_up
        Dask's key for its set-up task, and that task's future.
    earlier_deaths
        How many workers in a row had died while setting up, when this one joined.
    calls
        The calls that it was given and may not have finished.
    called_at
        When it was given the last of them.
    """

    threads: int
    key: str
    set_up: Future[None]
    earlier_deaths: int
    calls: list[Future[Any]] = field(default_factory=list)
    called_at: float = 0.0

    def load(self) -> float:
        """Return its unfinished calls per thread."""
        self.calls = [call for call in self.calls if not call.done()]
        return len(self.calls) / self.threads


class _ClusterStatus(NamedTuple):
    """Each worker's threads, by its address, and the keys of the tasks that are being run."""

    threads: dict[str, int]
    running: set[str]


class Remote:
    """Runs ``function(build(), *arguments)`` on a cluster, calling `build` once on each worker.

    Only `wait` blocks, whatever becomes of the scheduler and the workers.
    """

    def __init__(self, client: Any, build: Callable[[], object]) -> None:
        self._client, self._build = client, build
        self._lock = threading.RLock()
        self._payload: Any = None
        self._workers: dict[str, _Worker] = {}
        self._status: Future[_ClusterStatus] | None = None
        self._status_due = 0.0
        self._compiling = False
        self._idle_since: float | None = None
        self._warned = False
        self._deaths = 0

    def threads(self) -> int:
        """Count the threads of the workers that are ready.

        Call it often: it is also what notices new workers, and starts their set-up.
        """
        with self._lock:
            self._send_payload()
            if self._status is not None and self._status.done():
                status, self._status = self._status, None
                self._compiling = False
                if status.exception() is None:  # A lost scheduler closes the client in the end.
                    self._update(status.result())
            ready = self._ready()
            if self._status is None and time.monotonic() >= self._status_due:
                self._status_due = time.monotonic() + _STATUS_SECONDS
                self._status = self._start(_ask_for_status(self._client, tasks=not ready))
            self._warn_if(idle=not (ready or self._compiling))
            return sum(worker.threads for worker in ready.values())

    def wait(self, seconds: float, stop: Callable[[], bool] | None = None) -> float:
        """Wait for a ready worker, and return what is left of `seconds`.

        The time in which a worker is compiling is not counted.
        """
        while seconds > 0 and not self.threads() and not (stop and stop()):
            began = time.monotonic()
            time.sleep(_POLL_SECONDS)
            if not self._compiling:
                seconds -= time.monotonic() - began
        return max(seconds, 0.0)

    def submit(
        self, function: Callable[..., Returned], calls: Sequence[tuple[Any, ...]], tick: float = 0.0
    ) -> list[Future[Returned]]:
        """Start a call for each tuple of arguments, in one message, on the least busy workers.

        Of equally busy ones, that which began first is likely to be free first. If a worker is
        lost, Dask takes another. With a `tick` in seconds, results are fetched only at its
        multiples, so that one request brings many.
        """
        with self._lock:
            self._send_payload()
            ready = self._ready()
            loads = sorted((worker.load(), worker.called_at, at) for at, worker in ready.items())
            places = {_key("task"): _next_place(loads, ready) for _ in calls}
            tasks = self._send(function, calls, places, allow_other_workers=True)
            futures = [self._start(_outcome(task, tick)) for task in tasks]
            for addresses, future in zip(places.values(), futures, strict=True):
                for address in addresses:
                    ready[address].calls.append(future)
                    ready[address].called_at = time.monotonic()
            return futures

    def tell(self, function: Callable[[str], None], word: str) -> None:
        """Have each ready worker call a quick function at once, whatever else it is doing."""
        with self._lock:
            ready = [address for address, worker in self._workers.items() if worker.set_up.done()]
            if ready and self._client.status == "running":
                self._start(_broadcast(self._client, function, word, ready))

    def release(self) -> None:
        """Take the object off the cluster, once no call needs it. The next call sends it again."""
        with self._lock:
            while self._workers:
                self._workers.popitem()[1].set_up.cancel()
            self._payload, self._idle_since = None, None
            self._compiling, self._status_due = False, 0.0

    def _send_payload(self) -> None:
        """Put the payload on the cluster, unless it is there."""
        check_client(self._client)
        if self._payload is not None and self._payload.status not in ("cancelled", "error"):
            return
        self.release()
        packed = _pickled(self._build)
        with _any_size():
            self._payload = self._client.submit(
                functools.partial(array, "B"), packed, key=_key("payload")
            )

    def _update(self, status: _ClusterStatus) -> None:
        """Forget the workers that have left, and start the set-up of those that have joined."""
        for address in self._workers.keys() - status.threads.keys():
            gone = self._workers.pop(address)
            if gone.set_up.cancel():
                self._deaths = max(self._deaths, gone.earlier_deaths + 1)
        if self._ready():
            self._deaths = 0
        elif self._deaths >= _ATTEMPTS:
            self._deaths = 0
            self.release()
            raise DoraError(_WORKERS_KEEP_DYING)
        if joined := {_key("set_up"): [at] for at in status.threads.keys() - self._workers.keys()}:
            tasks = self._send(_nothing, [()] * len(joined), joined, priority=1)
            for (key, (address,)), task in zip(joined.items(), tasks, strict=True):
                set_up = self._start(_outcome(task, 0.0))
                self._workers[address] = _Worker(status.threads[address], key, set_up, self._deaths)
            self._status_due = 0.0
        self._compiling = any(worker.key in status.running for worker in self._workers.values())

    def _ready(self) -> dict[str, _Worker]:
        """Return the workers that are set up, by address. Raise the error of a failed set-up."""
        ready = {at: worker for at, worker in self._workers.items() if worker.set_up.done()}
        for address, worker in ready.items():
            if (error := worker.set_up.exception()) is not None:
                del self._workers[address]  # It is asked again if the user goes on.
                raise error
        return ready

    def _warn_if(self, *, idle: bool) -> None:
        """Warn, once, when there has been no worker to use for some seconds."""
        if not idle:
            self._idle_since = None
            return
        now = time.monotonic()
        if self._idle_since is None:
            self._idle_since = now
        if now - self._idle_since > _WARN_AFTER_SECONDS and not self._warned:
            self._warned = True
            message = "The Dask cluster has no free worker. Waiting for one."
            warnings.warn(message, DoraWarning, stacklevel=1)

    def _send(
        self,
        function: Callable[..., object],
        calls: Sequence[tuple[Any, ...]],
        places: dict[str, list[str]],
        **annotations: object,
    ) -> list[Any]:
        """Return a Dask task for each call. `places` has their keys, and the workers for each."""
        from dask.base import annotate

        same = [[release().checksum] * len(calls), [self._payload] * len(calls)]
        packed = [_pickled((function, arguments)) for arguments in calls]
        with annotate(workers=places.get, **annotations), _any_size():
            return list(self._client.map(task_function(), *same, packed, key=[*places], pure=False))

    def _start(self, coroutine: Coroutine[Any, Any, Returned]) -> Future[Returned]:
        import asyncio  # Slow to load, and Dask has loaded it by now.

        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)


def _any_size() -> contextlib.AbstractContextManager[object]:
    """Keep Dask from advising `scatter`, whose data is lost with the workers that hold it."""
    import dask

    return dask.config.set({"distributed.admin.large-graph-warning-threshold": 2**62})


def _next_place(loads: list[tuple[float, float, str]], workers: dict[str, _Worker]) -> list[str]:
    """Book a call on the least busy worker in a heap of loads, and return it, if there is any."""
    if not loads:
        return []
    load, _, address = loads[0]
    heapq.heapreplace(loads, (load + 1 / workers[address].threads, time.monotonic(), address))
    return [address]


def _pickled(value: object) -> bytes:
    import cloudpickle  # type: ignore[import-untyped]

    return bytes(cloudpickle.dumps(value))


def _key(kind: str) -> str:
    return f"dora_nb_{kind}-{uuid.uuid4().hex}"


def _nothing(shared: object) -> None:
    """The set-up call. Before any call, a worker builds the shared object if it has not yet."""


async def _ask_for_status(client: Any, *, tasks: bool) -> _ClusterStatus:
    """Ask the scheduler. Inside the client's event loop, its methods are awaited."""
    import asyncio

    threads, stacks = await asyncio.wait_for(client.nthreads(), 5), {}
    if tasks:
        with contextlib.suppress(OSError):  # A worker has just left, or does not answer.
            stacks = await asyncio.wait_for(client.call_stack(), 5)
    return _ClusterStatus(threads, {key for running in stacks.values() for key in running})


async def _broadcast(
    client: Any, function: Callable[[str], None], word: str, to: list[str]
) -> None:
    await client.run(function, word, workers=to, on_error="ignore")


async def _outcome(task: Any, tick: float) -> Any:
    """Return a task's result. Cancelling this drops the task, but lets a fetch under way end.

    Dask fetches all results that are ready in one request. To cancel that would cancel the others,
    and could leave the client unable to fetch anything again.
    """
    import asyncio

    fetch = asyncio.ensure_future(_fetched(task, tick))
    # Reading the error keeps asyncio from logging it, if nobody waits for it any more.
    fetch.add_done_callback(lambda done: done.cancelled() or done.exception())
    try:
        return await asyncio.shield(fetch)
    finally:
        if not task.done():
            task.release()


async def _fetched(task: Any, tick: float) -> Any:
    """Return a task's result, turning Dask's failures into errors that say what to do."""
    import asyncio

    from distributed import KilledWorker

    try:
        if tick:
            await task.exception()  # This waits for the task's end, and fetches nothing.
            await asyncio.sleep(-time.monotonic() % tick)
        fault, outcome = await task
        if fault:
            holders = (await task.client.who_has([task])).get(task.key, ())
            raise DoraError(
                f"The Dask worker {', '.join(holders)} {fault}. This process has {release().name}. "
                "Install the same on every worker, and restart them."
            )
        return outcome
    except KilledWorker as error:
        raise DoraError(_WORKERS_KEEP_DYING) from error
    except CancelledError as error:
        raise DoraError(
            "Dask cancelled the work: the cluster was restarted, or the client is closed."
        ) from error
    finally:
        task.release()
