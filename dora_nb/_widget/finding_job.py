"""Keeps the finding up to date with the search."""

from collections.abc import Hashable
from typing import NamedTuple

from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._api.result_data import ResultData
from dora_nb._finding.finding import FindingData
from dora_nb._search.engine import is_warm
from dora_nb._search.records import Snapshot
from dora_nb._widget.answer import NO_ANSWER, Worded, worded
from dora_nb._widget.following_job import FollowingJob
from dora_nb._widget.messages import Answer
from dora_nb.charts._top_k import MOST_SETS


class FindingOutcome(NamedTuple):
    """A finding with its summary, and the search as it stood."""

    worded: Worded
    snapshot: Snapshot


class FindingJob(FollowingJob[FindingOutcome]):
    """Tests the search's best sets, as `Result.finding` does."""

    _early: Worded | None = None

    @property
    def worded(self) -> Worded | None:
        """The last finding that was computed or, before the first is whole, most of that."""
        run = self.finished
        return run.result.worded if run.result else None if run.error else self._early

    def inputs(self, snapshot: Snapshot, *, at_rest: bool) -> Hashable:
        """The finding depends on the best sets, on whether they are proved, and on the kernels."""
        sets = tuple(each.columns for each in snapshot.best[:MOST_SETS])
        return sets, snapshot.certified_alpha >= 1, is_warm()

    def compute(self, snapshot: Snapshot, *, at_rest: bool) -> FindingOutcome:
        """Return the finding of a snapshot."""
        finding = ResultData(self._engine, snapshot).finding()
        if self.worded is None:
            # Cross-validation can take far longer than all the rest, which need not wait for it.
            self._early = worded(finding, {})
            self._on_change()
        return FindingOutcome(worded(finding, finding.performance), snapshot)

    def of(self, result: Result) -> FindingData:
        """Return a result's finding: the one computed here, unless the best sets have changed."""
        data, outcome = unwrap(result), self.finished.result
        now = self.inputs(data.snapshot, at_rest=True)
        if outcome and self.inputs(outcome.snapshot, at_rest=True) == now:
            return outcome.worded.finding
        return data.finding()

    @property
    def message(self) -> Answer:
        """The last finding that was computed, and whether a newer one is on its way."""
        pending = self.latest.is_pending  # Read first: once it is false, `finished` is final.
        run, last = self.finished, self.worded
        if last:
            return last.message | {"pending": pending}
        headline = f"The finding could not be computed. {run.error}" if run.error else ""
        return NO_ANSWER | {"pending": pending, "headline": headline}
