"""One search in an explorer, with all that goes when it goes: its driver, finding and selection."""

import itertools
import time
from collections import deque
from collections.abc import Callable, Iterable

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.result_data import ResultData
from dora_nb._api.search import Search
from dora_nb._finding.padding import pads
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet, Snapshot, Stats
from dora_nb._widget import settings, status
from dora_nb._widget.code import Code
from dora_nb._widget.drill import Drill, View
from dora_nb._widget.driver import Driver
from dora_nb._widget.finder import Finder
from dora_nb._widget.histogram import histogram
from dora_nb._widget.messages import Frame, Histogram, ListedSet, Phase, Subject
from dora_nb._widget.significance_job import Trial
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import focus
from dora_nb.charts._progress import history_rows
from dora_nb.charts._queue import queue_rows
from dora_nb.charts._search_marks import brief_name
from dora_nb.charts._top_k import MOST_SETS
from dora_nb.charts._tree import expansion_rows, tree_rows

_COMPILING = (
    "Compiling the search for this machine. That takes about a minute the first time; "
    "later it is loaded from a cache."
)
_STOPPED = (
    "Stopped by stop(), or because its cell was run again or its output cleared. Run goes on."
)

_PROGRESS_SECONDS = 0.45

_serials = itertools.count(1)


class Session:
    """Turns one search into frames. Its explorer calls it under one lock."""

    def __init__(
        self,
        search: Search,
        changed: Callable[[], None],
        *,
        pace: float | None = None,
        view: View | None = None,
        remark: str = "",
        loading: str = "",
    ) -> None:
        self.search = search
        self.setup = settings.setup(search, next(_serials))
        self.driver = Driver(search, changed, pace)
        self.drill = Drill(changed, view or View())
        self.finder = Finder(unwrap(search), changed)
        self.trial = Trial(changed)
        self.remark, self.loading = remark, loading
        self.histogram: Histogram | None = None
        self._code = Code(search, loading)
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
        """Put a set in the drill-down; None goes back to the finding."""
        self._chosen = None if numbers is None else self._dependency(tuple(sorted(set(numbers))))

    def selected(self, snapshot: Snapshot | None = None) -> Dependency | None:
        """Return the set that was chosen, or else the best."""
        best = (snapshot or unwrap(self.search).snapshot()).best[:MOST_SETS]
        self._best = {found.columns: self._dependency(found.columns) for found in best}
        return self._chosen or next(iter(self._best.values()), None)

    def code(self, snapshot: Snapshot) -> str:
        """Return the calls that reproduce what is shown."""
        found, view = self.finder.found, self.drill.view
        is_drawn = self._chosen is not None or (found is not None and found.dependency is not None)
        view = view._replace(code=self.drill.code)
        chosen = self._chosen.columns if self._chosen else None
        return self._code.text(snapshot, chosen, view if is_drawn else None)

    def inspect(self, place: int | None) -> None:
        """Make the histogram of a column, if it has one."""
        table = unwrap(self.search).table
        if place is None or (column := settings.column_at(table, place)) is None:
            self.histogram = None
        else:
            self.histogram = histogram(table, column, place, focus(table, self.drill.code).code)

    def stop(self) -> None:
        """Have every thread end soon."""
        self.driver.stop()
        self.trial.cancel()

    def frame(self) -> Frame:
        """Read the search, and turn the drill-down to the set that it should show."""
        # The state is read first: a frame that says "paused" must hold the final figures.
        state, steps = self.driver.state, self.driver.steps
        snapshot = self._shown = unwrap(self.search).snapshot()
        if state not in ("stopped", "compiling"):
            self.finder.follow(snapshot, at_rest=state != "running")
        subject, shown = self._show(self.selected(snapshot))
        progress = self._progress_rows()
        return {
            "search": self.setup["search"],
            "state": state,
            "status": status.status(state, snapshot, self._rate(state, snapshot.stats)),
            "message": self._message(state, snapshot),
            "alpha": snapshot.alpha,
            "pace": self.driver.pace,
            "selected": shown,
            "subject": subject,
            "sets": self._listed(),
            "queue": status.queue_caption(snapshot, progress["queue_rules"][0]["sampled"]),
            "step": status.step_caption(steps[-1]) if steps else "",
            "code": self.code(snapshot),
            "rows": {
                **progress,
                **tree_rows(steps),
                **expansion_rows(steps[-1] if steps else None),
            },
        }

    def _show(self, selected: Dependency | None) -> tuple[Subject, list[int] | None]:
        """Turn the drill-down to the chosen set, the core or the best set, and name its columns."""
        found = self.finder.found
        usual = found.summary.code if found else None
        if self._chosen is None and found and found.dependency:
            self.drill.show(found.dependency, usual)
            return "finding", list(found.core)
        self.drill.show(selected, usual)
        shown = list(self.finder.ordered(unwrap(selected).numbers)) if selected else None
        return "best" if self._chosen is None else "chosen", shown

    def _listed(self) -> list[ListedSet]:
        labels = unwrap(self.search).table.labels
        return [
            {
                "set": list(numbers),
                "name": brief_name(labels(self.finder.ordered(numbers))),
                "score": each.score,
                "raw": each.raw,
                "pads": None if index is None else index + 1,
            }
            for (numbers, each), index in zip(self._best.items(), pads(self._best), strict=True)
        ]

    def _progress_rows(self) -> Rows:
        """Return the rows of the gap and the queue, which at full speed differ in every frame.

        Painting them that often would slow a search that shares its cores with the browser, so
        they are renewed only every few frames.
        """
        now = time.monotonic()
        if not self.driver.sprinting or now >= self._progress_due:
            self._progress = history_rows(self.search) | queue_rows(self.search)
            self._progress_due = now + _PROGRESS_SECONDS
        return self._progress

    def _dependency(self, numbers: ColumnSet) -> Dependency:
        """Keep the best sets' objects from frame to frame, and with them their scores."""
        if numbers in self._best:
            return self._best[numbers]
        table = unwrap(self.search).table
        self._scorer = self._scorer or Scorer(table.target.codes)
        return Dependency(ScoredSet(table, numbers, self._scorer))

    def _rate(self, state: Phase, now: Stats) -> float:
        """Return sets a second: of late while running, and over the whole search at rest."""
        if not self._recent or now != self._recent[-1]:
            self._recent.append(now)
        then = self._recent[0] if state == "running" and len(self._recent) > 1 else Stats()
        seconds = now.seconds - then.seconds
        return (now.evaluated - then.evaluated) / seconds if seconds > 0 else 0.0

    def _message(self, state: Phase, snapshot: Snapshot) -> str:
        if (error := self.driver.error) is not None:
            return (
                f"The search failed. {status.failure(error)} — What it had found is kept. "
                "explorer.wait() raises the error with its traceback."
            )
        if state == "done" and not snapshot.best:
            return " ".join([ResultData(unwrap(self.search), snapshot).proof, *self.setup["notes"]])
        if state == "done" and snapshot.certified_alpha < 1:
            if unwrap(self.search).options.strategy == "beam":
                return "Beam search is a heuristic. The fast strategy can prove the best."
            return "Finished short of a proof. Raise the guarantee (α), and the search goes on."
        return {"compiling": _COMPILING, "stopped": _STOPPED}.get(state, self.remark)
