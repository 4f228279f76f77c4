"""One search in an explorer, with its runner, its background jobs and the set that was chosen."""

import itertools
import time
from collections.abc import Callable, Iterable
from typing import Any, cast

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.result_data import ResultData
from dora_nb._api.search import Search
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet, Snapshot
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._widget import settings, status
from dora_nb._widget.answer import RewordingJob
from dora_nb._widget.choices import SET_TABS, first_choices
from dora_nb._widget.code import CodeWriter
from dora_nb._widget.detail_job import DetailJob
from dora_nb._widget.finding_job import FindingJob
from dora_nb._widget.forecast_job import ForecastJob
from dora_nb._widget.histogram import histogram
from dora_nb._widget.messages import Choices, Frame, Histogram, Phase, Status, View
from dora_nb._widget.method_cuts import MethodCuts
from dora_nb._widget.pictures_job import PicturesJob
from dora_nb._widget.ranking_job import RankingJob
from dora_nb._widget.runner import SearchRunner, checked_pace
from dora_nb._widget.significance_job import SignificanceJob
from dora_nb._widget.speedometer import Speedometer
from dora_nb._widget.upload import Upload
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import focus
from dora_nb.charts._progress import history_rows
from dora_nb.charts._queue import queue_rows
from dora_nb.charts._top_k import MOST_SETS, top_k_rows
from dora_nb.charts._tree import expansion_rows, tree_rows

_COMPILING = (
    "Compiling the fast search for this machine. That takes about a minute, the first time only."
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
        choices: Choices | None = None,
        remark: str = "",
        origin: str | Upload | None = None,
        method_cuts: MethodCuts | None = None,
    ) -> None:
        self.search = search
        self.method_cuts = method_cuts or MethodCuts()
        self.setup = settings.setup(search, next(_serials), self.method_cuts)
        self.runner = SearchRunner(search, changed, pace)
        self.choices = choices or first_choices(pace)
        self.detail_job = DetailJob(changed)
        self.pictures_job = PicturesJob(changed)
        self.finding_job = FindingJob("finding", unwrap(search), changed)
        self.rewording_job = RewordingJob(changed)
        self.ranking_job = RankingJob("ranking", unwrap(search), changed)
        self.significance_job = SignificanceJob("significance", changed)
        self.forecast_job = ForecastJob(unwrap(search), changed)
        self.forecast = self.forecast_job.message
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
        self._speedometer = Speedometer()

    @property
    def is_stale(self) -> bool:
        """Whether the search has moved since the last frame."""
        return self._shown != unwrap(self.search).snapshot()

    def select(self, numbers: Iterable[int] | None) -> None:
        """Put a set in the Search view's tabs; None goes back to the best set."""
        self._chosen = None if numbers is None else self._dependency(tuple(sorted(set(numbers))))
        self.choose({"page": 0})
        if self.choices["tab"] not in (*SET_TABS, "sizes"):
            self.choose({"tab": "table"})

    def choose(self, changes: dict[str, Any]) -> None:
        """Change some of the `choices`. The next frame acts on them."""
        self.choices = cast(Choices, self.choices | changes)
        if changes.get("tab") == "forecast":
            self.forecast_job.fill_gaps()

    def choices_for(self, search: Search) -> Choices:
        """Return the choices to keep for another search of the same table."""
        old, new = (unwrap(each).table for each in (self.search, search))
        numbers = {column.label: number for number, column in enumerate(new.inputs)}

        def renumbered(number: int | None) -> int | None:
            if number is None or number >= len(old.inputs):  # Such as a part of a date.
                return None
            return numbers.get(old.inputs[number].label)

        was, now = old.target, new.target
        is_same = was is now or (was.label, was.levels) == (now.label, now.levels)
        return self.choices | {
            "page": 0,
            "children": 0,
            "code": self.choices["code"] if is_same else None,
            "driver": renumbered(self.choices["driver"]),
            "by": renumbered(self.choices["by"]),
        }

    def step(self) -> None:
        """Ask for one expansion, and open the tab that shows it."""
        self.choose({"tab": "steps", "children": 0})
        self.runner.step()

    def set_pace(self, pace: object) -> None:
        """Change the pace. Below full speed there are steps to show, so open their tab."""
        self.runner.pace = checked_pace(pace)
        if self.runner.pace is not None:
            self.choose({"tab": "steps", "children": 0})

    def selected(self, snapshot: Snapshot | None = None) -> Dependency | None:
        """Return the set that was chosen, or else the best."""
        best = (snapshot or unwrap(self.search).snapshot()).best[:MOST_SETS]
        self._best = {found.columns: self._dependency(found.columns) for found in best}
        return self._chosen or next(iter(self._best.values()), None)

    def code(self, snapshot: Snapshot, view: View) -> str:
        """Return the calls that reproduce what a view shows."""
        if view == "search":
            return self._code.of_set(snapshot, self.selected(snapshot), self.choices)
        choices, drawn = self.choices, self.pictures_job.message
        if drawn["driver"] is not None:  # Only now is it known which class the driver moves most.
            choices = choices | {"code": drawn["followed"], "by": drawn["by"]}
        return self._code.of_answer(snapshot, self._chosen, self.pictures_job.finding, choices)

    def _update_histogram(self, view: View) -> None:
        """Draw the inspected column with the cuts and the class that the open view has."""
        table, place = unwrap(self.search).table, self.inspected
        if place is None or (column := settings.column_at(table, place)) is None:
            self.histogram = self._histogram_of = None
            return
        cuts, code = column.cuts, focus(table, self.choices["code"]).code
        if view == "answer":
            pictures = self.pictures_job.message
            if pictures["driver"] is not None:
                cuts, code = self.pictures_job.drawn_cuts(column), pictures["followed"]
            elif pictures["pending"] and self.histogram and self.histogram["column"] == place:
                return  # The last picture stays until the next is ready, and so do its cuts.
        if self._histogram_of != (place, cuts, code):
            self._histogram_of, self.histogram = (place, cuts, code), None
            self.histogram = histogram(table, column, cuts, place, code)

    def stop(self) -> None:
        """Ask the search and the slow jobs beside it to end. This does not wait."""
        self.runner.stop()
        self.finding_job.stop()
        self.forecast_job.stop()
        self.significance_job.cancel()

    def frame(self, view: View) -> Frame:
        """Read the search, start the jobs that are due, and return what the page shows."""
        # The state is read first: a frame that says "paused" must hold the final figures.
        state, steps = self.runner.state, self.runner.steps
        snapshot = self._shown = unwrap(self.search).snapshot()
        selected = self.selected(snapshot)
        self._start_jobs(state, snapshot, selected, view)
        self._update_histogram(view)
        self._update_progress()
        progress, order = self._progress, self.ranking_job.strongest_first
        last = steps[-1] if steps else None
        return {
            "search": self.setup["search"],
            "state": state,
            "status": self._status(state, snapshot),
            "message": self._message(state, snapshot),
            "alpha": snapshot.alpha,
            "pace": self.runner.pace,
            "choices": self.choices,
            "selected": None if selected is None else list(order(unwrap(selected).numbers)),
            "is_chosen": self._chosen is not None,
            "queue": status.queue_caption(snapshot, progress["queue_rules"][0]["sampled"]),
            "step": status.step_caption(last, self.runner.passed_over) if last else "",
            "children": len(last.children) if last else 0,
            "code": self.code(snapshot, view),
            "rows": {
                **top_k_rows(list(self._best.values()), order),
                **progress,
                **tree_rows(steps, compact=True),
                **expansion_rows(last, self.choices["children"]),
            },
        }

    def _start_jobs(
        self, state: Phase, snapshot: Snapshot, selected: Dependency | None, view: View
    ) -> None:
        if state != "stopped":
            is_moving = state == "running" or self.runner.at_full_speed
            for job in self.ranking_job, self.finding_job:
                job.follow(snapshot, at_rest=not is_moving)
        is_paced = state == "running" and self.runner.pace is not None
        has_time = is_paced or (state in ("paused", "done") and not self.runner.is_stopped)
        self.forecast_job.follow(snapshot, is_wanted=has_time)
        self.detail_job.show(selected, self.choices)
        last = self.finding_job.worded
        self.rewording_job.follow(last, self.choices["code"])
        finding = last.finding if last and last.finding.drivers else None
        self.pictures_job.show(finding, self.choices, is_seen=view == "answer")

    def _status(self, state: Phase, snapshot: Snapshot) -> Status:
        evaluated, is_running = snapshot.stats.evaluated, state == "running"
        rate = self._speedometer.read(evaluated, self.runner.pace, is_running=is_running)
        engine = unwrap(self.search)
        words = status.status(state, snapshot, engine.options, rate)
        words = status.with_forecast(words, engine.latest_forecast(), self.runner.pace)
        test = self.significance_job.message
        return (
            status.while_testing(words, test, is_running=is_running) if test["running"] else words
        )

    def _update_progress(self) -> None:
        """Read the gap, the queue and the forecast, which at full speed differ in every frame.

        Painting them that often would slow a search that shares its cores with the browser, so
        they are renewed only every few frames.
        """
        now = time.monotonic()
        if not self.runner.at_full_speed or now >= self._progress_due:
            self._progress = history_rows(self.search) | queue_rows(self.search)
            self.forecast = self.forecast_job.message
            self._progress_due = now + _PROGRESS_SECONDS

    def _dependency(self, numbers: ColumnSet) -> Dependency:
        """Keep the best sets' objects from frame to frame, and with them their scores."""
        if numbers in self._best:
            return self._best[numbers]
        table = unwrap(self.search).table
        self._scorer = self._scorer or Scorer(table.target.codes, table.counts)
        return Dependency(ScoredSet(table, numbers, self._scorer))

    def _message(self, state: Phase, snapshot: Snapshot) -> str:
        if (error := self.runner.error) is not None:
            return (
                f"The search failed. {status.error_text(error)} — What it had found is kept. "
                "explorer.wait() raises the error with its traceback."
            )
        if state == "done" and not snapshot.best:
            return " ".join([ResultData(unwrap(self.search), snapshot).proof, *self.setup["notes"]])
        if state == "done" and snapshot.certified_alpha < 1:
            options = unwrap(self.search).options
            return status.finished_message(snapshot, options, goes_on=self.runner.running)
        return {"compiling": _COMPILING, "stopped": _STOPPED}.get(state, self.remark)
