"""The progress of a search, on standard error."""

import sys
import threading
import time
from typing import Any

from dora_nb._base import wording
from dora_nb._base.pools import Stop
from dora_nb._search.engine import Engine, is_warm
from dora_nb._text.forecast_text import work_left

_COMPILING = "Compiling for this machine. This happens once, and can take a minute."
_LAYOUT = "{desc} [{elapsed}]"


class SearchProgress:
    """A line with the best score and the α proved. With a forecast, it has a bar and the time left.

    Entering it gives the function that the search should call now and then, as its `stop`.
    """

    def __init__(self, engine: Engine, *, shown: bool) -> None:
        self._engine, self._shown = engine, shown
        self._due = 0.0
        self._notice = threading.Timer(3.0, print, [_COMPILING], {"file": sys.stderr})
        self._bar: Any = None

    def __enter__(self) -> Stop | None:
        if self._shown and not is_warm():  # Say why nothing happens, should the kernels take long.
            self._notice.start()
        return self._update if self._shown else None

    def __exit__(self, *_: object) -> None:
        self._notice.cancel()
        if self._bar is not None:
            self._bar.close()

    def _update(self) -> bool:
        """Redraw if it is time. Never asks the search to stop."""
        self._notice.cancel()
        self._due = self._due or time.monotonic() + 0.25
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.2
            if self._bar is None:
                from tqdm import tqdm

                self._bar = tqdm(total=1.0, bar_format=_LAYOUT, file=sys.stderr, leave=False)
            now, forecast = self._engine.snapshot(sets=1), self._engine.latest_forecast()
            self._bar.bar_format = _LAYOUT
            if left := work_left(forecast):  # It comes first, since a narrow terminal cuts the end.
                self._bar.n, self._bar.bar_format = (
                    forecast.share_done,
                    f"|{{bar:10}}| {left}; {_LAYOUT}",
                )
            self._bar.set_description_str(
                f"best score {now.best[0].score if now.best else 0:.4f}, "
                f"proved α {wording.at_least(now.certified_alpha)}, {now.stats.evaluated:,} sets"
            )
        return False
