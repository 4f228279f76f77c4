"""The drill-down: one tab of one set at a time, computed beside the search."""

import threading
from collections.abc import Callable

from dora_nb._api.dependency import Dependency
from dora_nb._api.inside import inside
from dora_nb._inference.contingency import Sort
from dora_nb._inference.null import charted_permutations
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.messages import Detail, Tab
from dora_nb._widget.status import failure
from dora_nb.charts._contingency import contingency_rows, page_count, rule_rows
from dora_nb.charts._display import Rows
from dora_nb.charts._labels import shortened
from dora_nb.charts._neighbours import additions_rows, contributions_rows
from dora_nb.charts._null import null_rows

GROUPS = 16


class Drill:
    """Keeps `detail` true to the set and the view that were last asked for."""

    def __init__(self, changed: Callable[[], None], tab: Tab) -> None:
        self._changed = changed
        self._lock = threading.Lock()
        self._jobs = JobQueue("drill")
        self._dependency: Dependency | None = None
        self.detail = _blank(None, tab, None, 0)

    def show(self, dependency: Dependency | None) -> None:
        """Turn to the first page of a set, unless it is the one shown."""
        with self._lock:
            if dependency is not self._dependency:
                self._dependency = dependency
                self._ask(self.detail["tab"], self.detail["sort"], 0)

    def view(self, tab: Tab, sort: Sort | None, page: int) -> None:
        """Turn to a tab and a page."""
        with self._lock:
            self._ask(tab, sort, page)

    def _ask(self, tab: Tab, sort: Sort | None, page: int) -> None:
        dependency = self._dependency
        asked = self.detail = _blank(dependency, tab, sort, page)
        if dependency is not None:
            self._jobs.submit(lambda: self._answer(dependency, asked), replace=True)

    def _answer(self, dependency: Dependency, asked: Detail) -> None:
        answer = asked.copy()
        answer["pending"] = False
        try:
            answer["pages"] = page_count(dependency, GROUPS)
            answer["page"] = min(asked["page"], answer["pages"] - 1)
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


def _blank(dependency: Dependency | None, tab: Tab, sort: Sort | None, page: int) -> Detail:
    return {
        "set": None if dependency is None else list(inside(dependency).numbers),
        "tab": tab,
        "sort": sort,
        "page": page,
        "pages": 1,
        "pending": dependency is not None,
        "scores": "",
        "error": "",
        "rows": {},
    }


def _rows(dependency: Dependency, view: Detail) -> Rows:
    table = inside(dependency).table
    if view["tab"] in ("table", "rule"):
        draw = contingency_rows if view["tab"] == "table" else rule_rows
        return draw(dependency, sort=view["sort"], max_groups=GROUPS, page=view["page"])
    if view["tab"] == "chance":
        return null_rows(dependency.null(charted_permutations(table.n_rows)))
    rows = contributions_rows(dependency) | additions_rows(dependency)
    numbers = {shortened(column.label): number for number, column in enumerate(table.inputs)}
    for bar in rows["contributions_bars"] + rows["additions_bars"]:
        bar["number"] = numbers[bar["name"]]
    return rows
