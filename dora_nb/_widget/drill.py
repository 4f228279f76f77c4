"""The drill-down: one tab of one set at a time, computed beside the search."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._base.wording import percent
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._finding.segments import Segmenter
from dora_nb._stats.null import charted_permutations
from dora_nb._text.conditions import all_of
from dora_nb._text.table_page import Sort
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.messages import Detail, Tab
from dora_nb._widget.status import failure
from dora_nb.charts._contingency import contingency_rows, page_count, rule_rows
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import class_of, focus, focus_name
from dora_nb.charts._labels import shortened
from dora_nb.charts._neighbours import additions_rows, contributions_rows
from dora_nb.charts._null import null_rows
from dora_nb.charts._rates import rates_rows

GROUPS = 10
_SEGMENTS = {True: 2, False: 1}


class View(NamedTuple):
    """How a set is looked at. `code` is the class followed, or None for the usual one."""

    tab: Tab = "picture"
    sort: Sort = "lift"
    page: int = 0
    code: int | None = None


class Drill:
    """Keeps `detail` true to the set and the view that were last asked for."""

    def __init__(self, changed: Callable[[], None], view: View) -> None:
        self.view = view
        self._changed = changed
        self._lock = threading.Lock()
        self._jobs = JobQueue("drill")
        self._dependency: Dependency | None = None
        self._usual: int | None = None
        self._ask()

    @property
    def code(self) -> int | None:
        """The class that the user or else the finding's summary follows, if either names one."""
        return self._usual if self.view.code is None else self.view.code

    def show(self, dependency: Dependency | None, usual: int | None) -> None:
        """Turn to the first page of a set, unless it is the one shown."""
        with self._lock:
            if dependency is not self._dependency or usual != self._usual:
                self._dependency, self._usual = dependency, usual
                self.view = self.view._replace(page=0)
                self._ask()

    def turn(self, view: View) -> None:
        """Turn to another view of the set."""
        with self._lock:
            self.view = view
            self._ask()

    def _ask(self) -> None:
        dependency, code = self._dependency, self.code
        asked: Detail = {
            "set": None if dependency is None else list(unwrap(dependency).numbers),
            "tab": self.view.tab,
            "sort": self.view.sort,
            "page": self.view.page,
            "code": self.view.code,
            "followed": 0,
            "pages": 1,
            "pending": dependency is not None,
            "scores": "",
            "error": "",
            "rows": {},
        }
        self.detail = asked
        if dependency is not None:
            self._jobs.submit(lambda: self._answer(dependency, code, asked), replace=True)

    def _answer(self, dependency: Dependency, code: int | None, asked: Detail) -> None:
        answer = asked.copy()
        answer["pending"] = False
        try:
            answer["pages"] = page_count(dependency, GROUPS)
            answer["page"] = min(asked["page"], answer["pages"] - 1)
            answer["followed"] = focus(unwrap(dependency).table, code).code
            answer["rows"] = _rows(dependency, answer)
            answer["scores"] = (
                f"Reliable score (F̂₀) {dependency.score:z.4f} = raw score (F̂) "
                f"{dependency.raw:z.4f} − expected by chance (b̂₀) {dependency.chance:z.4f}"
            )
        except Exception as error:
            answer["error"] = f"This could not be computed. {failure(error)}"
        with self._lock:
            if self.detail is asked:
                self.detail = answer
        self._changed()


def _rows(dependency: Dependency, view: Detail) -> Rows:
    table = unwrap(dependency).table
    if view["tab"] == "picture":
        return rates_rows(dependency, focus(table, view["followed"]))
    if view["tab"] in ("table", "rule"):
        code = class_of(table, view["followed"])
        draw = contingency_rows if view["tab"] == "table" else rule_rows
        rows = draw(dependency, sort=view["sort"], max_groups=GROUPS, page=view["page"], code=code)
        return rows | (_segment_rows(unwrap(dependency), code) if view["tab"] == "table" else {})
    if view["tab"] == "chance":
        return null_rows(dependency.null(charted_permutations(table.n_rows)))
    rows = contributions_rows(dependency) | additions_rows(dependency)
    numbers = {shortened(column.label): number for number, column in enumerate(table.inputs)}
    for bar in rows["contributions_bars"] + rows["additions_bars"]:
        bar["number"] = numbers[bar["name"]]
    return rows


def _segment_rows(scored: ScoredSet, code: int) -> Rows:
    """Return a heading and the best segments, as the text of their cells."""
    segmenter = Segmenter(scored)
    overall = float(np.mean(scored.table.target.codes == code))
    found = [each for most, k in _SEGMENTS.items() for each in segmenter.best(code, k, most=most)]
    lines = [[f"Where {focus_name(scored.table, code)} most and least", "rows", "rate", "lift"]]
    for each in found:
        words, rate = all_of(each.conditions), each.rate
        lines.append([shortened(words), f"{each.rows:,}", percent(rate), f"{rate / overall:.1f}×"])
    return {"segments": [{"cells": cells} for cells in lines] if found else []}
