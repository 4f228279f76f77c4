"""Writes the report beside the search, and holds it until the page fetches it."""

from collections.abc import Callable

from dora_nb._api.result import Result
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.status import failure


class Download:
    """At most one report at a time. `error` says why the last has no `content`."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.writing = False
        self.content = b""
        self.error = ""
        self._changed = changed
        self._jobs = JobQueue("report")

    def start(self, result: Result) -> None:
        """Write the report of a result, unless one is being written."""
        if not self.writing:
            self.writing, self.content, self.error = True, b"", ""
            self._jobs.submit(lambda: self._write(result))

    def _write(self, result: Result) -> None:
        try:
            self.content = (result.to_html() or "").encode(errors="replace")
        except Exception as error:
            self.error = f"The report could not be written. {failure(error)}"
        self.writing = False
        self._changed()
