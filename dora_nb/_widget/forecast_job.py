"""Keeps the forecast fresh while the search rests, and puts it into the page's terms.

At full speed the search makes the forecast itself, in a small share of its time. A whole curve
takes long that way, so this job fills its gaps once the user looks for one.
"""

import math
from collections.abc import Callable

from dora_nb._base.wording import duration
from dora_nb._search.engine import Engine
from dora_nb._search.records import Snapshot
from dora_nb._widget.jobs import BackgroundJob, Run, is_exiting
from dora_nb._widget.messages import Forecast
from dora_nb.charts._forecast import forecast_rows

# The stops of the guarantee's slider.
_ALPHAS = [hundredths / 100 for hundredths in range(1, 101)]
# The page hears of the progress this often. Each slice must also allow for setting up a long table.
_SLICE_SECONDS, _SLICE_SECONDS_PER_ROW = 0.3, 3e-6
# The page shows a pause first, and the pause may end at once.
_DELAY_SECONDS = 0.1


class ForecastJob(BackgroundJob[None]):
    """`follow` and `fill_gaps` are called under the controller's lock."""

    def __init__(self, engine: Engine, on_change: Callable[[], None]) -> None:
        super().__init__("forecast", on_change)
        self._engine = engine
        self._asked: object = None
        self._must_fill_gaps = False

    def fill_gaps(self) -> None:
        """From the next frame, work until each α has a time, even while the search runs."""
        self._must_fill_gaps = self._has_gaps()

    def stop(self) -> None:
        """End the work under way."""
        self._must_fill_gaps, self._asked = False, None
        self.cancel()

    def follow(self, snapshot: Snapshot, *, is_wanted: bool) -> None:
        """Start a run if the search has changed since the last. If none is wanted, end it."""
        asked = snapshot.stats.evaluated, snapshot.alpha
        if not (is_wanted or self._must_fill_gaps) or snapshot.certified_alpha >= 1:
            self.stop()
        elif asked != self._asked and not self.latest.is_pending:
            self._asked = asked
            self.start(self._refresh)

    def _refresh(self, run: Run[None]) -> None:
        def stop() -> bool:
            return run.cancelled.is_set() or is_exiting()

        seconds = _SLICE_SECONDS + _SLICE_SECONDS_PER_ROW * self._engine.table.n_cases
        run.cancelled.wait(_DELAY_SECONDS)
        while not stop() and self._engine.refresh_forecast(seconds, stop):
            self._must_fill_gaps &= self._has_gaps()
            self._on_change()
        self._must_fill_gaps = False

    def _has_gaps(self) -> bool:
        return any(map(math.isnan, map(self._engine.latest_forecast().seconds, _ALPHAS)))

    @property
    def message(self) -> Forecast:
        """The forecast as far as it has been made."""
        pending = self.latest.is_pending  # Read first: once it is false, the forecast is final.
        now = self._engine.latest_forecast()
        costs = [_cost(now.seconds(alpha)) for alpha in _ALPHAS]
        return {"pending": pending, "costs": costs, "rows": forecast_rows(now)}


def _cost(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    return duration(seconds) if seconds else "proved"
