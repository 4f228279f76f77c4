"""A finding's summary as the page gets it, and the job that words it for the value under "Show"."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from dora_nb._finding.finding import FindingData
from dora_nb._text.summary import Summary
from dora_nb._widget import settings
from dora_nb._widget.jobs import BackgroundJob
from dora_nb._widget.messages import Answer, Caution
from dora_nb.charts._focus import MEAN

NO_ANSWER: Answer = {
    "pending": False,
    "headline": "",
    "cautions": [],
    "leak": "",
    "leaking": None,
    "table": [],
    "figures": [],
    "sentences": [],
    "sureness": "",
    "caveat": "",
    "core": [],
}


class Worded(NamedTuple):
    """A finding, its performance if that is known yet, and its summary."""

    finding: FindingData
    performance: Mapping[str, float]
    message: Answer


def worded(
    finding: FindingData, performance: Mapping[str, float], code: int | None = None
) -> Worded:
    """Return a finding with its summary. `code` is a class to follow, if one was chosen."""
    summary = Summary(finding, performance, code)
    message: Answer = {
        "pending": False,
        "headline": summary.headline,
        "cautions": _cautions(finding, summary),
        "leak": summary.leak,
        "leaking": summary.leaking,
        "table": summary.table.cells,
        "figures": summary.table.figures,
        "sentences": list(filter(None, [summary.segment, *summary.remarks])),
        "sureness": summary.sureness,
        "caveat": summary.caveat,
        "core": list(finding.core),
    }
    return Worded(finding, performance, message)


def _cautions(finding: FindingData, summary: Summary) -> list[Caution]:
    """Pair each caution with the option that settles it."""
    places = {label: place for place, label in enumerate(settings.labels(finding.table))}
    return [
        {
            "text": each.statement,
            "option": each.option,
            "column": places.get(each.labels[0]) if each.labels else None,
        }
        for each in summary.cautions
    ]


class RewordingJob(BackgroundJob[Worded]):
    """Words the finding again once a class is chosen. It is called under the controller's lock."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__("rewording", on_change)
        self._plain: Worded | None = None
        self._code: int | None = None

    def follow(self, plain: Worded | None, code: int | None) -> None:
        """Start a run if a class is chosen, and it or the finding has changed."""
        code = None if code == MEAN else code
        if plain is self._plain and code == self._code:
            return
        self._plain, self._code = plain, code
        if plain is not None and code is not None:
            self.start(lambda _: worded(plain.finding, plain.performance, code))

    def message(self, plain: Answer) -> Answer:
        """Return the summary for the chosen class or, until there is one, the plain summary."""
        if self._plain is None or self._code is None:
            return plain
        pending = self.latest.is_pending  # Read first: once it is false, `finished` is final.
        last = self.finished.result
        return (last.message if last else plain) | {"pending": pending or plain["pending"]}
