"""Codes a large table again after a change. The page shows the progress, and Pause cancels it."""

import time
from collections.abc import Callable

from dora_nb._api.search import Search
from dora_nb._base.errors import DoraError
from dora_nb._base.progress import showing
from dora_nb._widget.jobs import BackgroundJob, Run

# A preparation that ends within this time is neither shown nor cancelled.
_QUICK_SECONDS = 1.0


class PreparationJob(BackgroundJob[Search]):
    """Runs on its caller's thread, because whatever the user asks next needs the new search."""

    def prepare(self, make_search: Callable[[], Search]) -> Search:
        """Call `make_search`, and follow the progress of any table that it codes."""
        slow_from = time.monotonic() + _QUICK_SECONDS

        def work(run: Run[Search]) -> Search:
            def report(done: int, total: int) -> None:
                if time.monotonic() < slow_from or done == total:
                    return
                if run.cancelled.is_set():
                    raise DoraError(
                        "Pause ended the preparing of the table. Make the change again."
                    )
                run.report(done, total)

            with showing(report):
                return make_search()

        return self.run_here(work)

    @property
    def message(self) -> str:
        """The progress in words, while a slow preparation runs."""
        run = self.latest
        if not (run.is_pending and run.total):
            return ""
        tenths = 10 * run.done // run.total  # Few steps: a screen reader speaks each new message.
        return f"Preparing the table: {10 * tenths}%. Pause cancels the change."
