"""Computes the pictures of the Answer view: the drivers, how one acts, the segments and the tree.

The effects and the tree have ranges of their own, and show no score.
"""

from collections.abc import Callable

from dora_nb._api.dependency import Dependency
from dora_nb._data import Column
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._widget.jobs import BackgroundJob, Run
from dora_nb._widget.messages import Choices, Pictures
from dora_nb._widget.segment_table import finding_segment_rows
from dora_nb.charts._drivers import drivers_rows
from dora_nb.charts._effects import effects_rows, followed_code
from dora_nb.charts._focus import class_of, focus
from dora_nb.charts._labels import short_names
from dora_nb.charts._rates import rates_rows

_NONE: Pictures = {
    "pending": False,
    "error": "",
    "driver": None,
    "by": None,
    "others": [],
    "followed": 0,
    "rows": {},
}
_MOST_OTHERS = 20


class PicturesJob(BackgroundJob[Pictures]):
    """Keeps `message` in step with the finding and the choices. `finding` is None if it has none.

    `show` is called under the controller's lock.
    """

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__("pictures", on_change)
        self.finding: FindingData | None = None
        self._asked: tuple[int | None, int | None, int | None] | None = None
        self._has_tree = False

    def show(self, finding: FindingData | None, choices: Choices, *, is_seen: bool) -> None:
        """Start a run if the pictures are out of date. The slow ones wait until they are seen."""
        asked = choices["driver"], choices["by"], choices["code"]
        if finding is self.finding and asked == self._asked and (self._has_tree or not is_seen):
            return
        self.finding, self._asked, self._has_tree = finding, asked, is_seen
        if finding is not None:
            self.start(lambda run: self._compute(run, finding, *asked, with_tree=is_seen))

    def _compute(
        self,
        run: Run[Pictures],
        finding: FindingData,
        asked: int | None,
        by: int | None,
        code: int | None,
        *,
        with_tree: bool,
    ) -> Pictures:
        """With no class under "Show", all pictures follow the one that the driver moves most."""
        driver, table = shown_driver(finding, asked), finding.table
        effect_code = followed_code(finding, driver, code)
        if code is None:
            code = focus(table, None).code if effect_code is None else effect_code
        others = without(finding.drivers.numbers, driver)[:_MOST_OTHERS]
        by = by if by in others else None
        rows = drivers_rows(finding, driver) | effects_rows(finding, driver, [effect_code], by)
        pictures: Pictures = _NONE | {
            "driver": driver,
            "by": by,
            "others": list(zip(others, short_names(finding.names(others), 300), strict=True)),
            "followed": code,
            "rows": rows,
        }
        if not with_tree or run.cancelled.is_set():
            return pictures
        run.result = pictures  # The drivers need not wait for the segments.
        self._on_change()
        tree = rates_rows(Dependency(finding.scored), focus(table, code))
        segments = finding_segment_rows(finding, class_of(table, code))
        return pictures | {"rows": rows | tree | segments}

    @property
    def message(self) -> Pictures:
        """The pictures that are ready."""
        if self.finding is None:
            return _NONE
        run = self.latest
        pending = run.is_pending  # Read first: once it is false, the result is final.
        error = f"This could not be computed. {run.error}" if run.error else ""
        return (run.result or _NONE) | {"pending": pending, "error": error}

    def drawn_cuts(self, column: Column) -> tuple[float, ...]:
        """Return a column's cuts in the effects if it is drawn there, else those in the tree."""
        finding, driver = self.finding, self.message["driver"]
        if finding is None or driver is None:
            return column.cuts
        if finding.names([driver]) == (column.label,):
            ranges = [level for level in finding.effects(driver).levels if level.codes]
            ranges = [each for each in ranges[:-1] if each.column.cuts]
            return tuple(each.column.cuts[each.codes[-1]] for each in ranges)
        in_core = (each for each in finding.scored.columns if each.label == column.label)
        return next(in_core, column).cuts


def shown_driver(finding: FindingData, asked: int | None) -> int:
    """Return the driver that was asked for or, if that is none of the finding's, the strongest."""
    numbers = finding.drivers.numbers
    return asked if asked is not None and asked in numbers else numbers[0]
