"""Computes the detail panel: one tab of one set at a time.

Every score is that with the search's cuts, as in the list of best sets. Only the finding's two
pictures, which show no score, have ranges of their own.
"""

from collections.abc import Callable
from typing import NamedTuple

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._data import Column
from dora_nb._finding.finding import FindingData
from dora_nb._stats.null import charted_permutations
from dora_nb._text.table_page import Sort
from dora_nb._widget.drivers_tab import drivers_tab, effect_cuts
from dora_nb._widget.jobs import BackgroundJob
from dora_nb._widget.messages import Detail, Tab
from dora_nb._widget.segment_table import finding_segment_rows, set_segment_rows
from dora_nb.charts._contingency import contingency_rows, page_count, rule_rows
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import class_of, focus
from dora_nb.charts._labels import shortened
from dora_nb.charts._neighbours import additions_rows, contributions_rows
from dora_nb.charts._null import null_rows
from dora_nb.charts._rates import rates_rows

GROUPS = 10


class View(NamedTuple):
    """The open tab and its controls.

    `code` is the class chosen under "Show", and `driver` the number of the input whose bar was
    chosen, if one was.
    """

    tab: Tab = "drivers"
    sort: Sort = "lift"
    page: int = 0
    code: int | None = None
    driver: int | None = None


class DetailJob(BackgroundJob[Detail]):
    """Keeps `message` in step with the set and the view that were last asked for.

    `show` and `change_view` are called under the controller's lock. `finding` is None unless the
    set that is shown is its core.
    """

    def __init__(self, on_change: Callable[[], None], view: View) -> None:
        super().__init__("detail", on_change)
        self.view = view
        self.dependency: Dependency | None = None
        self.finding: FindingData | None = None
        self._summary_code: int | None = None

    @property
    def tab(self) -> Tab:
        """The open tab. Only the finding has drivers, so any other set shows its tree there."""
        return "picture" if self.view.tab == "drivers" and not self.finding else self.view.tab

    @property
    def code(self) -> int | None:
        """The class to show: that chosen by the user, or else that which the summary names."""
        return self._summary_code if self.view.code is None else self.view.code

    def drawn_cuts(self, column: Column) -> tuple[float, ...]:
        """Return the cuts that one of the search's columns has in the open tab."""
        finding, drawn = self.finding, self.latest.result
        if finding is None or drawn is None:
            return column.cuts
        if drawn["driver"] is not None and drawn["tab"] == "drivers":
            if finding.table.inputs[drawn["driver"]] is column:
                return effect_cuts(finding, drawn["driver"])
        elif drawn["tab"] == "picture":
            in_core = (each for each in finding.scored.columns if each.label == column.label)
            return next(in_core, column).cuts
        return column.cuts

    def show(
        self,
        dependency: Dependency | None,
        summary_code: int | None,
        finding: FindingData | None = None,
    ) -> None:
        """Go to the first page of a set, unless it is shown already."""
        is_new_set = dependency is not self.dependency or summary_code != self._summary_code
        is_new_finding = finding is not self.finding
        self.dependency, self._summary_code, self.finding = dependency, summary_code, finding
        if is_new_set or (is_new_finding and self.tab in ("drivers", "picture")):
            self.change_view(self.view._replace(page=0))

    def change_view(self, view: View) -> None:
        """Show another tab, page, order or class of the same set."""
        self.view = view
        dependency, code, request = self.dependency, self.code, self._request()
        finding = self.finding
        if finding is not None and self.tab == "drivers":
            self.start(lambda _: _with_drivers(request, finding))
        elif dependency is not None:
            self.start(lambda _: _computed(request, dependency, code, finding))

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
            "tab": self.tab,
            "sort": self.view.sort,
            "page": self.view.page,
            "code": self.view.code,
            "driver": self.view.driver,
            "followed": 0,
            "pages": 1,
            "pending": False,
            "scores": "",
            "error": "",
            "rows": {},
        }


def _with_drivers(request: Detail, finding: FindingData) -> Detail:
    driver, followed, rows = drivers_tab(finding, request["driver"], request["code"])
    return request | {"driver": driver, "followed": followed, "rows": rows}


def _computed(
    request: Detail, dependency: Dependency, code: int | None, finding: FindingData | None
) -> Detail:
    """Compute one of a set's tabs. `finding` is given if the set is its core."""
    detail = request.copy()
    detail["pages"] = page_count(dependency, GROUPS)
    detail["page"] = min(request["page"], detail["pages"] - 1)
    detail["followed"] = focus(unwrap(dependency).table, code).code
    detail["rows"] = _rows(dependency, detail, finding)
    detail["scores"] = (
        f"Reliable score (F̂₀) {dependency.score:z.4f} = raw score (F̂) "
        f"{dependency.raw:z.4f} − expected by chance (b̂₀) {dependency.chance:z.4f}"
    )
    return detail


def _rows(dependency: Dependency, view: Detail, finding: FindingData | None) -> Rows:
    table = unwrap(dependency).table
    code = class_of(table, view["followed"])
    if view["tab"] == "picture":
        followed = focus(table, view["followed"])
        if finding is None:
            return rates_rows(dependency, followed) | set_segment_rows(unwrap(dependency), code)
        tree = rates_rows(Dependency(finding.scored), followed)
        return tree | finding_segment_rows(finding, code)
    if view["tab"] in ("table", "rule"):
        draw = contingency_rows if view["tab"] == "table" else rule_rows
        return draw(dependency, sort=view["sort"], max_groups=GROUPS, page=view["page"], code=code)
    if view["tab"] == "chance":
        return null_rows(dependency.null(charted_permutations(table.n_cases)))
    rows = contributions_rows(dependency) | additions_rows(dependency)
    numbers = {shortened(column.label): number for number, column in enumerate(table.inputs)}
    for bar in rows["contributions_bars"] + rows["additions_bars"]:
        bar["number"] = numbers[bar["name"]]
    return rows
