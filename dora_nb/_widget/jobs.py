"""The explorer's background work.

A thread exists only while it has work, so an idle explorer holds none. `JobQueue` is such a
thread. `BackgroundJob` adds what the page needs: progress, cancelling, a result and an error.
"""

import contextvars
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

from dora_nb._widget.status import error_text

Job = Callable[[], None]
T = TypeVar("T")

_PREFIX = "dora-explorer-"
# How long Python's exit waits for running jobs: enough for a job, but not for numba's compiler.
_EXIT_SECONDS = 10.0

_exiting = threading.Event()


def start_thread(work: Job, name: str) -> None:
    """Start a daemon thread in the caller's context, without which ipykernel 7.0 cannot send."""
    run = contextvars.copy_context().run
    threading.Thread(target=run, args=[work], name=_PREFIX + name, daemon=True).start()


def is_exiting() -> bool:
    """Tell whether Python is about to exit."""
    return _exiting.is_set()


def finish_jobs() -> None:
    """At exit, drop the queued jobs, and wait for the running ones.

    Python cuts daemon threads off, which aborts the process if one is inside NumPy's C++.
    """
    _exiting.set()
    deadline = time.monotonic() + _EXIT_SECONDS
    for thread in threading.enumerate():
        if thread.name.startswith(_PREFIX) and thread.is_alive():
            thread.join(max(deadline - time.monotonic(), 0))


class JobQueue:
    """Runs jobs one after another on a daemon thread."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._lock = threading.Lock()
        self._jobs: deque[Job] = deque()
        self._has_thread = False

    def submit(self, job: Job, *, replace: bool = False) -> None:
        """Queue a job. With `replace`, first drop the jobs that have not started."""
        with self._lock:
            if replace:
                self._jobs.clear()
            self._jobs.append(job)
            if not (self._has_thread or _exiting.is_set()):
                start_thread(self._work, self._name)
                self._has_thread = True

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._jobs or _exiting.is_set():
                    self._has_thread = False
                    return
                job = self._jobs.popleft()
            try:
                job()
            except Exception:  # Such as from a user's observer: the next job must still run.
                logging.getLogger("dora_nb").exception("A job of the explorer failed")


class Run(Generic[T]):
    """One run of a `BackgroundJob`. The work gets it as its argument, and the page shows it.

    Attributes
    ----------
    is_pending
        Whether the work is queued or running. It turns false after `result` or `error` is set.
    done, total
        The progress that the work last reported.
    result, error
        What the work returned or, if it raised an exception, a message for the user.
    cancelled
        Set when the work should end early. It is up to the work to look.
    """

    def __init__(self, on_change: Callable[[], None], *, is_pending: bool) -> None:
        self.is_pending = is_pending
        self.done = self.total = 0
        self.result: T | None = None
        self.error = ""
        self.cancelled = threading.Event()
        self._on_change = on_change

    def report(self, done: int, total: int) -> None:
        """Record the progress, and have the page show it."""
        self.done, self.total = done, total
        self._on_change()


class BackgroundJob(Generic[T]):
    """One kind of slow work, of which only the latest request matters.

    Each run keeps its own outcome, so a run that was replaced cannot overwrite its successor's,
    and reading needs no lock. Callers start runs from one thread at a time.

    Attributes
    ----------
    latest
        The run that was started last.
    finished
        The last run that ended with a result other than None, or with an error. A page can show
        it while `latest` is pending.
    """

    def __init__(self, name: str, on_change: Callable[[], None]) -> None:
        self._queue = JobQueue(name)
        self._on_change = on_change
        self.latest: Run[T] = Run(on_change, is_pending=False)
        self.finished = self.latest

    def start(self, work: Callable[[Run[T]], T | None]) -> None:
        """Cancel the latest run, and do this work on the job's thread once that has ended."""
        run = self._next_run()
        self._queue.submit(lambda: self._perform(work, run), replace=True)

    def run_here(self, work: Callable[[Run[T]], T]) -> T:
        """Do the work on the caller's thread, for a caller that needs its result or exception."""
        run = self._next_run()
        try:
            return work(run)
        finally:
            run.is_pending = False

    def cancel(self) -> None:
        """Ask the latest run to end early. Any thread may call this."""
        self.latest.cancelled.set()

    def _next_run(self) -> Run[T]:
        self.cancel()
        run = self.latest = Run[T](self._on_change, is_pending=True)
        return run

    def _perform(self, work: Callable[[Run[T]], T | None], run: Run[T]) -> None:
        try:
            run.result = work(run)
        except Exception as error:
            run.error = error_text(error)
        if run.result is not None or run.error:
            self.finished = run
        run.is_pending = False
        self._on_change()
