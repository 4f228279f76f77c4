"""Computes what the Search view shows of the selected set: one tab at a time.

Every score is that with the search's cuts, as in the list of best sets.
"""

from collections.abc import Callable

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._stats.null import charted_permutations
from dora_nb._widget.choices import SET_TABS
from dora_nb._widget.jobs import BackgroundJob
from dora_nb._widget.messages import Choices, Detail
from dora_nb._widget.segment_table import set_segment_rows
from dora_nb.charts._contingency import contingency_rows, page_count, rule_rows
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import class_of, focus
from dora_nb.charts._labels import shortened
from dora_nb.charts._neighbours import additions_rows, contributions_rows
from dora_nb.charts._null import null_rows
from dora_nb.charts._rates import rates_rows

GROUPS = 10
_NONE: Detail = {
    "set": None,
    "page": 0,
    "pages": 1,
    "followed": 0,
    "pending": False,
    "scores": "",
    "error": "",
    "rows": {},
}


class DetailJob(BackgroundJob[Detail]):
    """Keeps `message` in step with the set and the choices.

    `show` is called under the controller's lock.
    """

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__("detail", on_change)
        self.dependency: Dependency | None = None
        self._asked: object = None

    def show(self, dependency: Dependency | None, choices: Choices) -> None:
        """Start a run, unless this is what is shown already."""
        asked = choices["tab"], choices["sort"], choices["page"], choices["code"]
        if dependency is self.dependency and asked == self._asked:
            return
        self.dependency, self._asked = dependency, asked
        if dependency is not None:
            self.start(lambda _: _computed(dependency, choices))

    @property
    def message(self) -> Detail:
        """The tab's content, once that is computed."""
        if self.dependency is None:
            return _NONE
        run = self.latest
        pending = run.is_pending
        error = f"This could not be computed. {run.error}" if run.error else ""
        return run.result or _NONE | {"pending": pending, "error": error}


def _computed(dependency: Dependency, choices: Choices) -> Detail:
    scored, pages = unwrap(dependency), page_count(dependency, GROUPS)
    page, followed = min(choices["page"], pages - 1), focus(scored.table, choices["code"]).code
    is_drawn = choices["tab"] in SET_TABS
    return _NONE | {
        "set": list(scored.numbers),
        "page": page,
        "pages": pages,
        "followed": followed,
        "rows": _rows(dependency, choices | {"page": page}, followed) if is_drawn else {},
        "scores": (
            f"Reliable score (F̂₀) {dependency.score:z.4f}\n= raw score (F̂) {dependency.raw:z.4f}\n"
            f"− expected by chance (b̂₀) {dependency.chance:z.4f}"
        ),
    }


def _rows(dependency: Dependency, choices: Choices, followed: int) -> Rows:
    table, tab = unwrap(dependency).table, choices["tab"]
    code = class_of(table, followed)
    if tab == "picture":
        tree = rates_rows(dependency, focus(table, followed))
        return tree | set_segment_rows(unwrap(dependency), code)
    if tab in ("table", "rule"):
        draw = contingency_rows if tab == "table" else rule_rows
        sort, page = choices["sort"], choices["page"]
        return draw(dependency, sort=sort, max_groups=GROUPS, page=page, code=code, compact=True)
    if tab == "chance":
        return null_rows(dependency.null(charted_permutations(table.n_cases)), compact=True)
    rows = contributions_rows(dependency) | additions_rows(dependency)
    numbers = {shortened(column.label): number for number, column in enumerate(table.inputs)}
    for bar in rows["contributions_bars"] + rows["additions_bars"]:
        bar["number"] = numbers[bar["name"]]
    return rows
