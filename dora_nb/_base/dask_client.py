"""One object, shared by many calls on a Dask cluster.

The object travels as the result of a task, the parcel. So Dask makes it again when its holders are
lost, and drops it when the client lets go, closes or dies. A worker gets calls once it has opened
the parcel, so that none waits behind a compiler.
"""

import contextlib
import functools
import threading
import time
import uuid
import warnings
from array import array
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from dora_nb._base.dask_worker import courier, release
from dora_nb._base.errors import DoraError, DoraWarning, require

Returned = TypeVar("Returned")

_CENSUS_SECONDS = 0.25
_POLL_SECONDS = 0.01
_WARN_AFTER_SECONDS = 5.0
_ATTEMPTS = 4
_DYING = "One Dask worker after another died on this work. They may lack memory: see their logs."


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
    """A worker, the task in which it opens the parcel, and the calls that it was given.

    `forerunners` counts the workers that had died in a row, opening it, when this one came.
    """

    threads: int
    key: str
    opening: Future[None]
    forerunners: int
    calls: list[Future[Any]] = field(default_factory=list)

    def load(self) -> float:
        self.calls = [call for call in self.calls if not call.done()]
        return len(self.calls) / self.threads


class _Census(NamedTuple):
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
        self._parcel: Any = None
        self._workers: dict[str, _Worker] = {}
        self._census: Future[_Census] | None = None
        self._census_due = 0.0
        self._compiling = False
        self._idle_since: float | None = None
        self._warned = False
        self._deaths = 0

    def threads(self) -> int:
        """Count the threads of the workers that are ready. Call it often: it greets new ones."""
        with self._lock:
            self._send_parcel()
            if self._census is not None and self._census.done():
                census, self._census = self._census, None
                self._compiling = False
                if census.exception() is None:  # A lost scheduler closes the client in the end.
                    self._update(census.result())
            ready = self._ready()
            if self._census is None and time.monotonic() >= self._census_due:
                self._census_due = time.monotonic() + _CENSUS_SECONDS
                self._census = self._start(_take_census(self._client, tasks=not ready))
            self._warn_if(idle=not (ready or self._compiling))
            return sum(worker.threads for worker in ready.values())

    def wait(self, seconds: float, stop: Callable[[], bool] | None = None) -> float:
        """Wait for a ready worker, and return what is left of `seconds`. Compiling is free."""
        while seconds > 0 and not self.threads() and not (stop and stop()):
            began = time.monotonic()
            time.sleep(_POLL_SECONDS)
            if not self._compiling:
                seconds -= time.monotonic() - began
        return max(seconds, 0.0)

    def submit(self, function: Callable[..., Returned], *arguments: object) -> Future[Returned]:
        """Start a call on the least busy worker. If that is lost, Dask takes another."""
        with self._lock:
            self._send_parcel()
            if not (ready := self._ready()):
                return self._call(_key("task"), function, arguments)
            address = min(ready, key=lambda address: ready[address].load())
            call = self._call(
                _key("task"), function, arguments, workers=[address], allow_other_workers=True
            )
            ready[address].calls.append(call)
            return call

    def release(self) -> None:
        """Take the object off the cluster, once no call needs it. The next call sends it again."""
        with self._lock:
            while self._workers:
                self._workers.popitem()[1].opening.cancel()
            self._parcel, self._idle_since = None, None
            self._compiling, self._census_due = False, 0.0

    def _send_parcel(self) -> None:
        check_client(self._client)
        if self._parcel is not None and self._parcel.status not in ("cancelled", "error"):
            return
        import dask

        self.release()
        packed = _pickled(self._build)
        # Dask would advise `scatter`, whose data is lost with the workers that hold it.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": 2**62}):
            self._parcel = self._client.submit(
                functools.partial(array, "B"), packed, key=_key("parcel")
            )

    def _update(self, census: _Census) -> None:
        for address in self._workers.keys() - census.threads.keys():
            gone = self._workers.pop(address)
            if gone.opening.cancel():
                self._deaths = max(self._deaths, gone.forerunners + 1)
        if self._ready():
            self._deaths = 0
        elif self._deaths >= _ATTEMPTS:
            self._deaths = 0
            self.release()
            raise DoraError(_DYING)
        for address in census.threads.keys() - self._workers.keys():
            key = _key("open")
            opening = self._call(key, _nothing, (), workers=[address], priority=1)
            self._workers[address] = _Worker(census.threads[address], key, opening, self._deaths)
            self._census_due = 0.0
        self._compiling = any(worker.key in census.running for worker in self._workers.values())

    def _ready(self) -> dict[str, _Worker]:
        ready = {at: worker for at, worker in self._workers.items() if worker.opening.done()}
        for address, worker in ready.items():
            if (error := worker.opening.exception()) is not None:
                del self._workers[address]  # It is asked again if the user goes on.
                raise error
        return ready

    def _warn_if(self, *, idle: bool) -> None:
        now = time.monotonic()
        since = self._idle_since = (self._idle_since or now) if idle else None
        if since and now - since > _WARN_AFTER_SECONDS and not self._warned:
            self._warned = True
            message = "The Dask cluster has no free worker. Waiting for one."
            warnings.warn(message, DoraWarning, stacklevel=1)

    def _call(
        self, key: str, function: Callable[..., Returned], arguments: object, **placing: object
    ) -> Future[Returned]:
        call = _pickled((function, arguments))
        task = self._client.submit(
            courier(), release().checksum, self._parcel, call, key=key, **placing
        )
        return self._start(_outcome(task))

    def _start(self, coroutine: Coroutine[Any, Any, Returned]) -> Future[Returned]:
        import asyncio  # Slow to load, and Dask has loaded it by now.

        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)


def _pickled(value: object) -> bytes:
    import cloudpickle  # type: ignore[import-untyped]

    return bytes(cloudpickle.dumps(value))


def _key(kind: str) -> str:
    return f"dora_nb_{kind}-{uuid.uuid4().hex}"


def _nothing(shared: object) -> None:
    """The call that makes a worker open the parcel."""


async def _take_census(client: Any, *, tasks: bool) -> _Census:
    """Ask the scheduler. Inside the client's event loop, its methods are awaited."""
    import asyncio

    threads, stacks = await asyncio.wait_for(client.nthreads(), 5), {}
    if tasks:
        with contextlib.suppress(OSError):  # A worker has just left, or does not answer.
            stacks = await asyncio.wait_for(client.call_stack(), 5)
    return _Census(threads, {key for running in stacks.values() for key in running})


async def _outcome(task: Any) -> Any:
    from distributed import KilledWorker

    try:
        fault, outcome = await task
        if fault:
            holders = (await task.client.who_has([task])).get(task.key, ())
            raise DoraError(
                f"The Dask worker {', '.join(holders)} {fault}. This process has {release().name}. "
                "Install the same on every worker, and restart them."
            )
        return outcome
    except KilledWorker as error:
        raise DoraError(_DYING) from error
    except CancelledError as error:
        raise DoraError(
            "Dask cancelled the work: the cluster was restarted, or the client is closed."
        ) from error
    finally:
        task.release()
