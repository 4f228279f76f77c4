"""Computes the detail panel: one tab of one set at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._base.wording import percent
from dora_nb._data import CodedTable
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._finding.segments import Segmenter
from dora_nb._stats.null import charted_permutations
from dora_nb._text.conditions import all_of
from dora_nb._text.table_page import Sort
from dora_nb._widget.jobs import BackgroundJob
from dora_nb._widget.messages import Detail, Tab
from dora_nb.charts._contingency import contingency_rows, page_count, rule_rows
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import class_of, focus, focus_name
from dora_nb.charts._labels import shortened
from dora_nb.charts._neighbours import additions_rows, contributions_rows
from dora_nb.charts._null import null_rows
from dora_nb.charts._rates import rates_rows

GROUPS = 10
# The Table tab lists the segments where the value is most common, and those where it is least.
_HIGH_SEGMENTS, _LOW_SEGMENTS = 2, 1


class View(NamedTuple):
    """The open tab and its controls. `code` is the class chosen under "Show", if one was."""

    tab: Tab = "picture"
    sort: Sort = "lift"
    page: int = 0
    code: int | None = None


class DetailJob(BackgroundJob[Detail]):
    """Keeps `message` in step with the set and the view that were last asked for.

    `show` and `change_view` are called under the controller's lock.
    """

    def __init__(self, searched: CodedTable, on_change: Callable[[], None], view: View) -> None:
        super().__init__("detail", on_change)
        self._searched = searched
        self.view = view
        self.dependency: Dependency | None = None
        self._summary_code: int | None = None

    @property
    def code(self) -> int | None:
        """The class to show: that chosen by the user, or else that which the summary names."""
        return self._summary_code if self.view.code is None else self.view.code

    @property
    def has_own_cuts(self) -> bool:
        """Whether the set shown has the finding's cuts, in a column where the search's differ."""
        if self.dependency is None:
            return False
        scored = unwrap(self.dependency)
        own, searched = scored.table.inputs, self._searched.inputs
        return any(own[number].cuts != searched[number].cuts for number in scored.numbers)

    def show(self, dependency: Dependency | None, summary_code: int | None) -> None:
        """Go to the first page of a set, unless it is shown already."""
        if dependency is not self.dependency or summary_code != self._summary_code:
            self.dependency, self._summary_code = dependency, summary_code
            self.change_view(self.view._replace(page=0))

    def change_view(self, view: View) -> None:
        """Show another tab, page, order or class of the same set."""
        self.view = view
        dependency, code, request = self.dependency, self.code, self._request()
        if dependency is not None:
            self.start(lambda _: _computed(request, dependency, code))

    @property
    def message(self) -> Detail:
        """The tab's content or, until that is computed, what was asked for."""
        if self.dependency is None:
            return self._request()
        run = self.latest
        pending = run.is_pending
        error = f"This could not be computed. {run.error}" if run.error else ""
        return run.result or self._request() | {"pending": pending, "error": error}

    def _request(self) -> Detail:
        return {
            "set": None if self.dependency is None else list(unwrap(self.dependency).numbers),
            "tab": self.view.tab,
            "sort": self.view.sort,
            "page": self.view.page,
            "code": self.view.code,
            "followed": 0,
            "pages": 1,
            "pending": False,
            "scores": "",
            "error": "",
            "rows": {},
        }


def _computed(request: Detail, dependency: Dependency, code: int | None) -> Detail:
    detail = request.copy()
    detail["pages"] = page_count(dependency, GROUPS)
    detail["page"] = min(request["page"], detail["pages"] - 1)
    detail["followed"] = focus(unwrap(dependency).table, code).code
    detail["rows"] = _rows(dependency, detail)
    detail["scores"] = (
        f"Reliable score (F̂₀) {dependency.score:z.4f} = raw score (F̂) "
        f"{dependency.raw:z.4f} − expected by chance (b̂₀) {dependency.chance:z.4f}"
    )
    return detail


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
    found = [
        *segmenter.best(code, _HIGH_SEGMENTS, most=True),
        *segmenter.best(code, _LOW_SEGMENTS, most=False),
    ]
    lines = [[f"Where {focus_name(scored.table, code)} most and least", "rows", "rate", "lift"]]
    for each in found:
        words, rate = all_of(each.conditions), each.rate
        lines.append([shortened(words), f"{each.rows:,}", percent(rate), f"{rate / overall:.1f}×"])
    return {"segments": [{"cells": cells} for cells in lines] if found else []}
