"""Keeps the finding up to date with the search: `FindingData` → `Summary` → the page's message."""

from collections.abc import Hashable
from typing import NamedTuple

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.result_data import ResultData
from dora_nb._base.wording import percent
from dora_nb._data import CodedTable
from dora_nb._finding.finding import FindingData
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._search.records import Snapshot
from dora_nb._text.summary import Summary
from dora_nb._widget.following_job import FollowingJob
from dora_nb._widget.messages import Answer
from dora_nb.charts._top_k import MOST_SETS


class FindingOutcome(NamedTuple):
    """What one run of the job leaves for the session.

    Attributes
    ----------
    finding, summary, message
        The finding, its sentences, and those as the page gets them.
    core
        The core, if any. It stays the same object while its columns and cuts stay the same,
        so that the detail panel is not computed again.
    """

    finding: FindingData
    summary: Summary
    message: Answer
    core: Dependency | None


class FindingJob(FollowingJob[FindingOutcome]):
    """Tests the search's best sets, as `Result.finding` does."""

    def inputs(self, snapshot: Snapshot, *, at_rest: bool) -> Hashable:
        """The finding depends on the best sets, and on whether they are proved exact."""
        sets = tuple(each.columns for each in snapshot.best[:MOST_SETS])
        return sets, snapshot.certified_alpha >= 1

    def compute(self, snapshot: Snapshot, *, at_rest: bool) -> FindingOutcome:
        """Return the finding of a snapshot."""
        finding = ResultData(self._engine, snapshot).finding()
        summary = Summary(finding)
        core = Dependency(finding.scored) if finding.core else None
        earlier = self.finished.result
        if earlier and earlier.core == core:
            core = earlier.core
        more = [*summary.more, _note_on_cuts(self._engine.table, core)]
        message: Answer = {
            "pending": False,
            "headline": summary.headline,
            "lead": " ".join(filter(None, summary.lead)),
            "more": " ".join(filter(None, more)),
            "leak": summary.leak,
            "leaking": summary.leaking,
        }
        return FindingOutcome(finding, summary, message, core)

    @property
    def message(self) -> Answer:
        """The last finding that was computed, and whether a newer one is on its way."""
        pending = self.latest.is_pending  # Read first: once it is false, `finished` is final.
        run = self.finished
        if run.result:
            return run.result.message | {"pending": pending}
        return {
            "pending": pending,
            "headline": f"The finding could not be computed. {run.error}" if run.error else "",
            "lead": "",
            "more": "",
            "leak": "",
            "leaking": None,
        }


def _note_on_cuts(searched: CodedTable, core: Dependency | None) -> str:
    """Say why the list of best sets gives the core another score, if it does."""
    if core is None:
        return ""
    in_search = percent(ScoredSet(searched, unwrap(core).numbers).scores.score)
    if in_search == percent(core.score):
        return ""
    return (
        "The finding chooses its own ranges for numbers. With the search's ranges, which the "
        f"best sets use, it explains {in_search}."
    )
