"""A thread that exists only while it has work, so that an idle explorer holds none."""

import logging
import threading
from collections import deque
from collections.abc import Callable

from dora_nb._widget.kernel import start_thread

Job = Callable[[], None]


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
            if not self._alive:
                start_thread(self._work, self._name)
                self._alive = True

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._jobs:
                    self._alive = False
                    return
                job = self._jobs.popleft()
            try:
                job()
            except Exception:  # Such as from a user's observer: the next job must still run.
                logging.getLogger("dora_nb").exception("A job of the explorer failed")
