"""Writes the report or the model in the background, and holds it until the page fetches it."""

from collections.abc import Callable

from dora_nb._api.facade import unwrap
from dora_nb._api.finding import Finding
from dora_nb._report.page import finding_report
from dora_nb._widget.jobs import BackgroundJob
from dora_nb._widget.session import Session
from dora_nb._widget.upload import Upload


class DownloadJob(BackgroundJob[bytes]):
    """The file that was asked for last. It is of the finding that the page shows."""

    def write_report(self, session: Session) -> None:
        """Start to write the report, which follows the class chosen under "Show"."""
        result, code, origin = session.search.result, session.choices["code"], session.origin
        source = origin.name if isinstance(origin, Upload) else origin and f"the example {origin}"
        job, data = session.finding_job, unwrap(result)
        self._write(lambda: finding_report(job.of(result), data, code, source))

    def write_model(self, session: Session) -> None:
        """Start to write the model as JSON."""
        result = session.search.result
        self._write(lambda: Finding(session.finding_job.of(result), result).model.to_json())

    def _write(self, text: Callable[[], str]) -> None:
        self.start(lambda _: text().encode(errors="replace"))

    @property
    def error(self) -> str:
        """Why the last file has no content; empty if it has."""
        error = self.latest.error
        return f"The file could not be written. {error}" if error else ""
