"""Keeps the finding up to date with the search: `FindingData` → `Summary` → the page's message."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._api.result_data import ResultData
from dora_nb._finding.finding import FindingData
from dora_nb._search.engine import is_warm
from dora_nb._search.records import Snapshot
from dora_nb._text.summary import Summary
from dora_nb._widget import settings
from dora_nb._widget.following_job import FollowingJob
from dora_nb._widget.messages import Answer, Caution
from dora_nb.charts._top_k import MOST_SETS


class FindingOutcome(NamedTuple):
    """What one run of the job leaves for the session.

    Attributes
    ----------
    finding, summary, message
        The finding, its sentences, and those as the page gets them.
    snapshot
        The search as it stood.
    """

    finding: FindingData
    summary: Summary
    message: Answer
    snapshot: Snapshot


class FindingJob(FollowingJob[FindingOutcome]):
    """Tests the search's best sets, as `Result.finding` does."""

    _early: FindingOutcome | None = None

    @property
    def outcome(self) -> FindingOutcome | None:
        """The last finding that was computed or, before the first is whole, most of that."""
        run = self.finished
        return run.result or (None if run.error else self._early)

    def inputs(self, snapshot: Snapshot, *, at_rest: bool) -> Hashable:
        """The finding depends on the best sets, on whether they are proved, and on the kernels."""
        sets = tuple(each.columns for each in snapshot.best[:MOST_SETS])
        return sets, snapshot.certified_alpha >= 1, is_warm()

    def compute(self, snapshot: Snapshot, *, at_rest: bool) -> FindingOutcome:
        """Return the finding of a snapshot."""
        finding = ResultData(self._engine, snapshot).finding()
        if self.outcome is None:
            # Cross-validation can take far longer than all the rest, which need not wait for it.
            self._early = self._described(finding, {}, snapshot)
            self._on_change()
        return self._described(finding, finding.performance, snapshot)

    def _described(
        self, finding: FindingData, performance: Mapping[str, float], snapshot: Snapshot
    ) -> FindingOutcome:
        # The bar says how far the search has come, and sooner, so this summary must not.
        summary = Summary(finding, performance, None, beside_sets=True)
        # The page draws the effects, so they wait under "More", unless one turns round.
        turns_round = any(each.turns_round for each in finding.reversals)
        lead = summary.reversals[:1] if turns_round else []
        more = [
            sentence for sentence in summary.lead if sentence not in (summary.prediction, *lead)
        ]
        more += summary.more
        message: Answer = {
            "pending": False,
            "headline": summary.headline,
            "prediction": summary.prediction,
            "lead": " ".join(lead),
            "more": " ".join(more),
            "caveat": summary.caveat,
            "cautions": _cautions(finding, summary),
            "leak": summary.leak,
            "leaking": summary.leaking,
            "core": list(finding.core),
        }
        return FindingOutcome(finding, summary, message, snapshot)

    def of(self, result: Result) -> FindingData:
        """Return a result's finding: the one computed here, unless the best sets have changed."""
        data, outcome = unwrap(result), self.finished.result
        now = self.inputs(data.snapshot, at_rest=True)
        if outcome and self.inputs(outcome.snapshot, at_rest=True) == now:
            return outcome.finding
        return data.finding()

    @property
    def message(self) -> Answer:
        """The last finding that was computed, and whether a newer one is on its way."""
        pending = self.latest.is_pending  # Read first: once it is false, `finished` is final.
        run, outcome = self.finished, self.outcome
        if outcome:
            return outcome.message | {"pending": pending}
        return {
            "pending": pending,
            "headline": f"The finding could not be computed. {run.error}" if run.error else "",
            "prediction": "",
            "lead": "",
            "more": "",
            "caveat": "",
            "cautions": [],
            "leak": "",
            "leaking": None,
            "core": [],
        }


def _cautions(finding: FindingData, summary: Summary) -> list[Caution]:
    """Pair each caution with the option that settles it."""
    labels = settings.labels(finding.table)
    return [
        {
            "text": each.statement,
            "option": each.option,
            "column": labels.index(each.labels[0]) if each.labels else None,
        }
        for each in summary.cautions
    ]
