"""The progress of a search, on standard error."""

import math
import sys
import threading
import time
from typing import Any

from dora_nb._base import wording
from dora_nb._base.pools import Stop
from dora_nb._search.engine import Engine, is_warm
from dora_nb._text.forecast_text import work_left

_COMPILING = "Compiling for this machine. This happens once, and can take a minute."


class SearchProgress:
    """A bar that shows the share of the work done and the time left, once there is a forecast.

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

                layout = "{desc} |{bar}| {elapsed}{postfix}"
                self._bar = tqdm(total=1.0, bar_format=layout, file=sys.stderr, leave=False)
            now = self._engine.snapshot(sets=1)
            forecast = self._engine.latest_forecast()
            if math.isfinite(forecast.seconds_left):
                self._bar.n = forecast.share_done
                self._bar.set_postfix_str(work_left(forecast), refresh=False)
            self._bar.set_description_str(
                f"best score {now.best[0].score if now.best else 0:.4f}, "
                f"proved α {wording.at_least(now.certified_alpha)}, {now.stats.evaluated:,} sets"
            )
        return False
