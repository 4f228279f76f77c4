"""A search in one blocking call."""

import sys
import threading
import time
import warnings
from typing import Any

from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._api.search import Search
from dora_nb._base import wording
from dora_nb._base.checks import duration
from dora_nb._base.errors import DoraWarning
from dora_nb._base.progress import showing
from dora_nb._search.engine import is_warm


def discover(
    data: Any,
    target: Any,
    *,
    time_limit: float | None = 60.0,
    progress: bool = True,
    **options: Any,
) -> Result:
    """Find the sets of columns that best determine a target.

    Parameters
    ----------
    data : DataFrame or path
        A pandas, polars or Arrow table, or a file that `read_table` reads.
    target : label or list of labels
        The column to explain; several make a joint target.
    time_limit : float or None
        Seconds to search for at most. Reading and binning the table come on top.
    progress : bool
        Whether a search that lasts shows a bar with the best score and the α proved.
    **options
        The options of `Search`: `k`, `alpha`, `strategy`, `max_size`, `binning` and so on.

    Returns
    -------
    Result
        The best sets. If the time limit or Ctrl-C ended the search, a `DoraWarning` gives the α
        proved, and ``result.search.run()`` goes on.
    """
    limit, began = duration("time_limit", time_limit), time.monotonic()
    with showing(bool(progress)):
        search = Search(data, target, **options)
    if (seconds := time.monotonic() - began) > max(limit, 1.0):
        warnings.warn(
            f"Reading and binning the table took {seconds:.1f} s. The time limit of {limit:g} s "
            "counts only the search, which starts now.",
            DoraWarning,
            stacklevel=2,
        )
    bar = _Progress(search)
    try:
        if progress:
            bar.announce_compiling()
        unwrap(search).run(time_limit, stop=bar.update if progress else None)
        cause = f"The time limit of {time_limit or 0:g} s"
    except KeyboardInterrupt:
        cause = "An interrupt"
    finally:
        bar.close()
    result = search.result
    if not search.done:
        warnings.warn(
            f"{cause} ended the search with α = {wording.at_least(result.certified_alpha)} proved. "
            "These are the best sets found; result.search.run() goes on.",
            DoraWarning,
            stacklevel=2,
        )
    return result


class _Progress:
    """A bar on standard error that fills as the α proved nears the α asked for."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._due = 0.0
        self._notice: threading.Timer | None = None
        self._bar: Any = None

    def announce_compiling(self) -> None:
        """Say why nothing happens, should the kernels take long to be ready."""
        if not is_warm():
            note = "Compiling the search. This happens once, and takes about a minute."
            self._notice = threading.Timer(3.0, print, [note], {"file": sys.stderr})
            self._notice.start()

    def update(self) -> bool:
        """Redraw if it is time. Never asks the search to stop."""
        if self._notice:
            self._notice.cancel()
        self._due = self._due or time.monotonic() + 0.25
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.2
            if self._bar is None:
                from tqdm import tqdm

                layout = "{desc} |{bar}| {elapsed}"
                self._bar = tqdm(total=1.0, bar_format=layout, file=sys.stderr, leave=False)
            now = unwrap(self._search).snapshot(sets=1)
            self._bar.n = min(1.0, now.certified_alpha / now.alpha)
            self._bar.set_description_str(
                f"best score {now.best[0].score if now.best else 0:.4f}, "
                f"proved α {wording.at_least(now.certified_alpha)}, {now.stats.evaluated:,} sets"
            )
        return False

    def close(self) -> None:
        if self._notice:
            self._notice.cancel()
        if self._bar is not None:
            self._bar.close()
