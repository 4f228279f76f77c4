"""A search in one blocking call."""

import time
import warnings
from typing import Any

from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._api.search import Search
from dora_nb._api.search_progress import SearchProgress
from dora_nb._base import wording
from dora_nb._base.checks import duration
from dora_nb._base.errors import DoraWarning
from dora_nb._base.progress import showing
from dora_nb._search.engine import Engine
from dora_nb._text.forecast_text import has_prospects, prospects

# After the time limit, this share of it may go to the forecast, within these numbers of seconds.
# The most is also taken while there is nothing to say yet.
_SHARE, _LEAST_SECONDS, _MOST_SECONDS = 0.03, 0.3, 2.0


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
        Seconds to search for at most. Reading and binning the table come on top, and so does a
        moment for the forecast if the limit is reached.
    progress : bool
        Whether a search that lasts shows a bar with the best score, the α proved, the share of the
        work done and the time left.
    **options
        The options of `Search`: `k`, `alpha`, `strategy`, `max_size`, `binning` and so on.

    Returns
    -------
    Result
        The best sets. If the time limit or Ctrl-C ended the search, a `DoraWarning` gives the α
        proved and what more would cost, and ``result.search.run()`` goes on.

    Examples
    --------
    >>> import dora_nb as dora
    >>> result = dora.discover(dora.datasets.tic_tac_toe(), "x_wins", k=1)
    >>> result[0].columns
    ('top_left', 'top_right', 'centre', 'bottom_left', 'bottom_right')
    >>> round(result[0].score, 4), result.certified_alpha
    (0.4448, 1.0)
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
    engine = unwrap(search)
    try:
        with SearchProgress(engine, shown=bool(progress)) as update:
            engine.run(time_limit, stop=update, forecasting=bool(progress))
        cause = f"The time limit of {time_limit or 0:g} s"
        if not engine.done:
            _forecast_after(engine, limit)
    except KeyboardInterrupt:
        cause = "An interrupt"
    result = search.result
    if not search.done:
        sentences = [
            f"{cause} ended the search with α = {wording.at_least(result.certified_alpha)} proved.",
            *prospects(engine.latest_forecast()),
            "These are the best sets found; result.search.run() goes on.",
        ]
        warnings.warn(" ".join(sentences), DoraWarning, stacklevel=2)
    return result


def _forecast_after(engine: Engine, limit: float) -> None:
    seconds = min(max(_LEAST_SECONDS, _SHARE * limit), _MOST_SECONDS)
    if engine.refresh_forecast(seconds) and not has_prospects(engine.latest_forecast()):
        engine.refresh_forecast(
            _MOST_SECONDS - seconds, stop=lambda: has_prospects(engine.latest_forecast())
        )
