"""Writes the HTML report in the background, and holds it until the page fetches it."""

from dora_nb._api.result import Result
from dora_nb._widget.jobs import BackgroundJob


class ReportJob(BackgroundJob[bytes]):
    """The report that was asked for last."""

    def write(self, result: Result) -> None:
        """Start to write the report of a result, unless one is being written."""
        if not self.latest.is_pending:
            self.start(lambda _: (result.to_html() or "").encode(errors="replace"))

    @property
    def error(self) -> str:
        """Why the last report has no content; empty if it has."""
        error = self.latest.error
        return f"The report could not be written. {error}" if error else ""
