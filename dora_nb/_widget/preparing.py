"""Coding a large table again after a change: the page shows how far that is, and Pause ends it."""

import contextlib
import time
from collections.abc import Callable, Iterator

from dora_nb._base.errors import DoraError
from dora_nb._base.progress import showing

# A preparation that ends within so many seconds is neither shown nor ended.
_QUICK = 1.0


class Preparing:
    """The preparation under way, if any. `message` is for the page."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.message = ""
        self._changed, self._is_cancelled = changed, False

    def cancel(self) -> None:
        """End it after its present columns. Any thread may ask."""
        self._is_cancelled = True

    @contextlib.contextmanager
    def watch(self) -> Iterator[None]:
        """Follow whatever is prepared in this block."""
        slow_from, self._is_cancelled = time.monotonic() + _QUICK, False

        def report(done: int, total: int) -> None:
            if time.monotonic() < slow_from or done == total:
                return
            if self._is_cancelled:
                raise DoraError("Pause ended the preparing of the table. Make the change again.")
            tenths = 10 * done // total  # A screen reader speaks each new message.
            self.message = f"Preparing the table: {10 * tenths}%. Pause cancels the change."
            self._changed()

        try:
            with showing(report):
                yield
        finally:
            self.message = ""
