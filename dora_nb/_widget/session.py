"""One search in an explorer, with its runner, its background jobs and the set that was chosen."""

import itertools
import time
from collections import deque
from collections.abc import Callable, Iterable

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.result_data import ResultData
from dora_nb._api.search import Search
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet, Snapshot, Stats
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._widget import settings, status
from dora_nb._widget.code import CodeWriter
from dora_nb._widget.detail_job import DetailJob, View
from dora_nb._widget.drivers_tab import shown_driver
from dora_nb._widget.finding_job import FindingJob
from dora_nb._widget.histogram import histogram
from dora_nb._widget.messages import Frame, Histogram, Phase, Subject
from dora_nb._widget.method_cuts import MethodCuts
from dora_nb._widget.ranking_job import RankingJob
from dora_nb._widget.runner import SearchRunner
from dora_nb._widget.significance_job import SignificanceJob
from dora_nb._widget.upload import Upload
from dora_nb.charts._display import Rows
from dora_nb.charts._effects import has_classes
from dora_nb.charts._focus import focus
from dora_nb.charts._progress import history_rows
from dora_nb.charts._queue import queue_rows
from dora_nb.charts._top_k import MOST_SETS, top_k_rows
from dora_nb.charts._tree import expansion_rows, tree_rows

_COMPILING = (
    "Compiling the fast search for this machine. That takes about a minute the first time; "
    "later it is loaded from a cache."
)
_STOPPED = (
    "Stopped by stop() or by another explorer, or because its cell was run again or its output "
    "cleared. Run goes on."
)

_PROGRESS_SECONDS = 0.45

_serials = itertools.count(1)


class Session:
    """Turns one search into frames for the page. It is called under the controller's lock.

    A restart, or a changed setting, replaces the whole session.

    Parameters
    ----------
    changed
        Called from any thread when the page needs a new frame.
    remark
        A message that the page shows whenever it has no other.
    origin
        If the table was chosen in the page: the example's name, or the upload.
    method_cuts
        Those of the session that this one replaces, on the same table.
    """

    def __init__(
        self,
        search: Search,
        changed: Callable[[], None],
        *,
        pace: float | None = None,
        view: View | None = None,
        remark: str = "",
        origin: str | Upload | None = None,
        method_cuts: MethodCuts | None = None,
    ) -> None:
        self.search = search
        self.method_cuts = method_cuts or MethodCuts()
        self.setup = settings.setup(search, next(_serials), self.method_cuts)
        self.runner = SearchRunner(search, changed, pace)
        self.detail_job = DetailJob(changed, view or View())
        self.finding_job = FindingJob("finding", unwrap(search), changed)
        self.ranking_job = RankingJob("ranking", unwrap(search), changed)
        self.significance_job = SignificanceJob("significance", changed)
        self.remark, self.origin = remark, origin
        self.inspected: int | None = None
        self._histogram_of: tuple[int, tuple[float, ...], int] | None = None
        self.histogram: Histogram | None = None
        self._code = CodeWriter(search, origin, self.method_cuts)
        self._scorer: Scorer | None = None
        self._best: dict[ColumnSet, Dependency] = {}
        self._chosen: Dependency | None = None
        self._progress: Rows = {}
        self._progress_due = 0.0
        self._shown: Snapshot | None = None
        self._recent: deque[Stats] = deque(maxlen=20)

    @property
    def is_stale(self) -> bool:
        """Whether the search has moved since the last frame."""
        return self._shown != unwrap(self.search).snapshot()

    def choose(self, numbers: Iterable[int] | None) -> None:
        """Put a set in the detail panel; None goes back to the finding."""
        self._chosen = None if numbers is None else self._dependency(tuple(sorted(set(numbers))))

    def selected(self, snapshot: Snapshot | None = None) -> Dependency | None:
        """Return the set that was chosen, or else the best."""
        best = (snapshot or unwrap(self.search).snapshot()).best[:MOST_SETS]
        self._best = {found.columns: self._dependency(found.columns) for found in best}
        return self._chosen or next(iter(self._best.values()), None)

    def code(self, snapshot: Snapshot) -> str:
        """Return the calls that reproduce what is shown."""
        job = self.detail_job
        view = job.view._replace(tab=job.tab, code=job.code)
        if self._chosen is not None:
            is_drivers = view.tab == "drivers"  # The choice may be newer than the last frame.
            view = view._replace(tab="picture") if is_drivers else view
        elif job.finding is None:
            return self._code.text(snapshot, None, None)
        elif view.tab == "drivers":
            # The class that a driver moves most is known once the tab has been computed.
            drawn = job.latest.result
            code = drawn["followed"] if drawn else job.view.code
            view = view._replace(
                code=code if has_classes(job.finding) else None,
                driver=shown_driver(job.finding, view.driver),
            )
        elif view.tab != "picture":
            return self._code.text(snapshot, job.dependency, view)
        return self._code.text(snapshot, self._chosen, view)

    def _update_histogram(self) -> None:
        """Draw the inspected column with the cuts and the class that the open tab has."""
        table, job, place = unwrap(self.search).table, self.detail_job, self.inspected
        if place is None or (column := settings.column_at(table, place)) is None:
            self.histogram = self._histogram_of = None
            return
        if job.latest.is_pending and self.histogram and self.histogram["column"] == place:
            return  # The last picture stays until the next is ready, and so do its cuts.
        cuts, drawn = job.drawn_cuts(column), job.latest.result
        code = drawn["followed"] if drawn else focus(table, job.code).code
        if self._histogram_of != (place, cuts, code):
            self._histogram_of, self.histogram = (place, cuts, code), None
            self.histogram = histogram(table, column, cuts, place, code)

    def stop(self) -> None:
        """Ask the search, the finding and the significance test to end. This does not wait."""
        self.runner.stop()
        self.finding_job.stop()
        self.significance_job.cancel()

    def frame(self) -> Frame:
        """Read the search, start the jobs that are due, and return what the page shows."""
        # The state is read first: a frame that says "paused" must hold the final figures.
        state, steps = self.runner.state, self.runner.steps
        snapshot = self._shown = unwrap(self.search).snapshot()
        if state != "stopped":
            is_moving = state == "running" or self.runner.at_full_speed
            for job in self.ranking_job, self.finding_job:
                job.follow(snapshot, at_rest=not is_moving)
        subject, shown = self._show(self.selected(snapshot))
        self._update_histogram()
        progress, options = self._progress_rows(), unwrap(self.search).options
        return {
            "search": self.setup["search"],
            "state": state,
            "status": status.status(state, snapshot, options, self._rate(state, snapshot.stats)),
            "message": self._message(state, snapshot),
            "alpha": snapshot.alpha,
            "pace": self.runner.pace,
            "selected": shown,
            "subject": subject,
            "queue": status.queue_caption(snapshot, progress["queue_rules"][0]["sampled"]),
            "step": status.step_caption(steps[-1]) if steps else "",
            "code": self.code(snapshot),
            "rows": {
                **top_k_rows(list(self._best.values()), self.ranking_job.strongest_first),
                **progress,
                **tree_rows(steps),
                **expansion_rows(steps[-1] if steps else None),
            },
        }

    def _show(self, selected: Dependency | None) -> tuple[Subject, list[int] | None]:
        """Show the chosen set, else the core, else the best set. Return which, and its columns."""
        found = self.finding_job.outcome
        summary_code = found.summary.code if found else None
        if self._chosen is None and found and found.core is not None:
            self.detail_job.show(found.core, summary_code, found.finding)
            return "finding", list(found.finding.core)
        self.detail_job.show(selected, summary_code)
        if selected is None:
            return "best", None
        numbers = self.ranking_job.strongest_first(unwrap(selected).numbers)
        return "best" if self._chosen is None else "chosen", list(numbers)

    def _progress_rows(self) -> Rows:
        """Return the rows of the gap and the queue, which at full speed differ in every frame.

        Painting them that often would slow a search that shares its cores with the browser, so
        they are renewed only every few frames.
        """
        now = time.monotonic()
        if not self.runner.at_full_speed or now >= self._progress_due:
            self._progress = history_rows(self.search) | queue_rows(self.search)
            self._progress_due = now + _PROGRESS_SECONDS
        return self._progress

    def _dependency(self, numbers: ColumnSet) -> Dependency:
        """Keep the best sets' objects from frame to frame, and with them their scores."""
        if numbers in self._best:
            return self._best[numbers]
        table = unwrap(self.search).table
        self._scorer = self._scorer or Scorer(table.target.codes, table.counts)
        return Dependency(ScoredSet(table, numbers, self._scorer))

    def _rate(self, state: Phase, now: Stats) -> float:
        """Return the sets evaluated per second: lately if running, else over the whole search."""
        if not self._recent or now != self._recent[-1]:
            self._recent.append(now)
        then = self._recent[0] if state == "running" and len(self._recent) > 1 else Stats()
        seconds = now.seconds - then.seconds
        return (now.evaluated - then.evaluated) / seconds if seconds > 0 else 0.0

    def _message(self, state: Phase, snapshot: Snapshot) -> str:
        if (error := self.runner.error) is not None:
            return (
                f"The search failed. {status.error_text(error)} — What it had found is kept. "
                "explorer.wait() raises the error with its traceback."
            )
        if state == "done" and not snapshot.best:
            return " ".join([ResultData(unwrap(self.search), snapshot).proof, *self.setup["notes"]])
        if state == "done" and snapshot.certified_alpha < 1:
            options, is_stopped = unwrap(self.search).options, self.runner.is_stopped
            return status.finished_message(snapshot, options, is_stopped=is_stopped)
        return {"compiling": _COMPILING, "stopped": _STOPPED}.get(state, self.remark)
