"""Runs `Result.significance` beside the search, with progress and a way to cancel."""

import threading
from collections.abc import Callable

from dora_nb._api.result import Result
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.messages import TrialProgress
from dora_nb._widget.status import failure
from dora_nb.charts._display import Rows
from dora_nb.charts._null import significance_rows

PERMUTATIONS = 199


class Trial:
    """At most one test at a time. `progress` is what the page shows of it."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._cancelled = threading.Event()
        self._jobs = JobQueue("significance")
        self.progress = _progress(running=False)

    def start(self, result: Result) -> None:
        """Test a result, unless a test is running."""
        if not self.progress["running"]:
            self._cancelled.clear()
            self.progress = _progress(running=True)
            self._jobs.submit(lambda: self._test(result))

    def cancel(self) -> None:
        """End the test. It reports on the shuffles that were done."""
        self._cancelled.set()

    def _test(self, result: Result) -> None:
        try:
            test = result.significance(
                PERMUTATIONS, progress=self._advance, stop=self._cancelled.is_set
            )
            self.progress = _progress(
                False, len(test.samples), test.summary, significance_rows(test)
            )
        except Exception as error:
            self.progress = _progress(False, text=f"The test failed. {failure(error)}")
        self._changed()

    def _advance(self, done: int, _total: int) -> None:
        self.progress = _progress(True, done)
        self._changed()


def _progress(
    running: bool, done: int = 0, text: str = "", rows: Rows | None = None
) -> TrialProgress:
    return {
        "running": running,
        "done": done,
        "total": PERMUTATIONS,
        "text": text,
        "rows": rows or {},
    }
