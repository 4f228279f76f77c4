"""Follows a search with its finding, the best set of each size, and the order of names."""

import dataclasses
import time
from collections.abc import Callable
from typing import NamedTuple

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.result_data import ResultData
from dora_nb._base.wording import percent
from dora_nb._data import CodedTable
from dora_nb._finding.finding import FindingData
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._finding.sizes import best_by_size
from dora_nb._scoring.score import Scorer
from dora_nb._search.engine import Engine
from dora_nb._search.records import ColumnSet, Snapshot
from dora_nb._text.summary import Summary
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.messages import Answer
from dora_nb._widget.status import failure
from dora_nb.charts._display import Rows
from dora_nb.charts._sizes import sizes_rows
from dora_nb.charts._top_k import MOST_SETS

# While the search runs, this work takes at most so much of one thread's time.
_SHARE = 0.05
# The best sets change most in a search's first moments.
_FIRST_SECONDS = 0.4
# A pause must last so long before the work starts: it is shown first, and may end at once.
_PAUSE_SECONDS = 0.2
# At rest, the sizes that are not yet proved get searches of their own, for so long in all.
_SIZES_SECONDS = 1.0


class Told(NamedTuple):
    """A finding: its sentences, its core strongest first, and the core with its own cuts.

    `aside` says why the list of best sets gives the core another score, if it does.
    """

    summary: Summary
    core: ColumnSet
    dependency: Dependency | None
    aside: str


class Finder:
    """Works on a thread of its own. `found` and `answer` lag behind a running search."""

    def __init__(self, engine: Engine, changed: Callable[[], None]) -> None:
        self.found: Told | None = None
        self._engine, self._changed = engine, changed
        self._jobs = JobQueue("finding")
        self._wanted: object = None
        self._asked: object = None
        self._answered: object = None
        self._tested: object = None
        self._due = time.monotonic() + _FIRST_SECONDS
        self._resting = False
        self._error = ""
        self._rows: Rows = {}
        self._orders: dict[ColumnSet, ColumnSet] = {}
        self._ranks: dict[int, int] = {}

    def follow(self, now: Snapshot, *, at_rest: bool) -> None:
        """Catch up with a snapshot, if it says something new and there is time for that."""
        if self._resting and not at_rest:
            self._wanted = None  # The pause's job may give up, so the next pause must ask again.
        self._resting = at_rest
        if not (now.best or now.done):
            return
        sets = tuple(each.columns for each in now.best[:MOST_SETS])
        news = sets, now.certified_size, now.certified_alpha >= 1
        is_free = self._asked == self._answered and time.monotonic() >= self._due
        if (news, at_rest) != self._wanted and (at_rest or is_free):
            self._wanted = news, at_rest
            asked = self._asked = object()
            self._jobs.submit(lambda: self._work(now, asked, news, at_rest), replace=True)

    def ordered(self, numbers: ColumnSet) -> ColumnSet:
        """Return a set strongest first or, until that is known, in the order of the known sets."""
        ranks = self._ranks
        guess = sorted(numbers, key=lambda number: ranks.get(number, len(ranks)))
        return self._orders.get(numbers) or tuple(guess)

    @property
    def answer(self) -> Answer:
        """What the page shows."""
        pending, found = self._asked != self._answered, self.found
        said = found.summary if found else None
        lead = said.lead if said else []
        more = said.more if said else []
        return {
            "pending": pending,
            "headline": self._error or (said.headline if said else ""),
            "lead": " ".join(filter(None, lead)),
            "more": " ".join(filter(None, [*more, found and found.aside])),
            "caveat": said.caveat if said else "",
            "leak": said.leak if said else "",
            "leaking": said.leaking if said else None,
            "rows": self._rows,
        }

    def _work(self, now: Snapshot, asked: object, news: object, at_rest: bool) -> None:
        if at_rest and not now.done:
            time.sleep(_PAUSE_SECONDS)
            if not self._resting:
                self._answered = asked
                return
        began, table = time.monotonic(), self._engine.table
        try:
            if news != self._tested:
                self._order(now)
                self._size(now, 0)
                finding = ResultData(self._engine, now).finding()
                conclusion = unwrap(finding)
                summary = Summary(conclusion)
                same = self.found and self.found.dependency == finding.dependency
                core = self.found.dependency if self.found and same else finding.dependency
                self.found = Told(summary, conclusion.core, core, _aside(table, conclusion))
                self._tested, self._error = news, ""
                self._changed()
            if at_rest and self._resting and asked == self._asked and table.candidates:
                self._size(now, _SIZES_SECONDS)
        except Exception as error:
            self.found, self._tested = None, None
            self._error = f"The finding could not be computed. {failure(error)}"
        self._due = began + (time.monotonic() - began) / _SHARE
        self._answered = asked
        self._changed()

    def _order(self, now: Snapshot) -> None:
        table = self._engine.table
        scorer = Scorer(table.target.codes)
        self._orders = {
            numbers: self._orders.get(numbers) or ScoredSet(table, numbers, scorer).strongest_first
            for numbers, _ in now.best[:MOST_SETS]
        }
        known = dict.fromkeys(number for order in self._orders.values() for number in order)
        self._ranks = {number: rank for rank, number in enumerate(known)}

    def _size(self, now: Snapshot, seconds: float) -> None:
        table, options = self._engine.table, dataclasses.replace(self._engine.options, threads=1)
        self._rows = sizes_rows(table, best_by_size(table, options, now, seconds))
        self._changed()


def _aside(table: CodedTable, conclusion: FindingData) -> str:
    searched = percent(ScoredSet(table, conclusion.core).scores.score)
    if not conclusion.core or searched == percent(conclusion.scores[-1]):
        return ""
    return (
        "The finding chooses its own ranges for numbers. With the search's ranges, which the "
        f"best sets use, it explains {searched}."
    )
