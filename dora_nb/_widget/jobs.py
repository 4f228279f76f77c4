"""Threads that exist only while they have work, so that an idle explorer holds none."""

import contextvars
import logging
import threading
import time
from collections import deque
from collections.abc import Callable

Job = Callable[[], None]

_PREFIX = "dora-explorer-"
# Longer than a job takes, but not so long that Python's exit waits for the compiler.
_EXIT_SECONDS = 10.0

_exiting = threading.Event()


def start_thread(work: Job, name: str) -> None:
    """Start a daemon thread in the caller's context, without which ipykernel 7.0 cannot send."""
    run = contextvars.copy_context().run
    threading.Thread(target=run, args=[work], name=_PREFIX + name, daemon=True).start()


def finish_jobs() -> None:
    """At exit, drop the jobs that wait, and let those under way end.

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
        self._alive = False

    def submit(self, job: Job, *, replace: bool = False) -> None:
        """Queue a job, after those that wait or, with `replace`, in their place."""
        with self._lock:
            if replace:
                self._jobs.clear()
            self._jobs.append(job)
            if not (self._alive or _exiting.is_set()):
                start_thread(self._work, self._name)
                self._alive = True

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._jobs or _exiting.is_set():
                    self._alive = False
                    return
                job = self._jobs.popleft()
            try:
                job()
            except Exception:  # Such as from a user's observer: the next job must still run.
                logging.getLogger("dora_nb").exception("A job of the explorer failed")
