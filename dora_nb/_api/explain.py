"""From a table to its finding in one call."""

import dataclasses
from typing import Any

from dora_nb._api.facade import unwrap
from dora_nb._api.finding import Finding, shows_progress
from dora_nb._api.search import Search
from dora_nb._base.checks import duration, share, whole
from dora_nb._base.progress import showing, status_line, still_working
from dora_nb._data.preparation import keeping_values
from dora_nb._finding.short_search import FIRST_ANSWER_CELLS, run_for, short_searches
from dora_nb._search.engine import Engine


def explain(
    data: Any,
    target: Any,
    *,
    level: float = 0.05,
    seed: int = 0,
    progress: bool = True,
    **options: Any,
) -> Finding:
    """Find which columns drive a target, how each acts, and whether that is real or chance.

    The search does a counted amount of work, so the answer takes seconds and does not depend on
    how busy the machine is. It tries every pair of columns if that takes about a second.
    `discover` searches until its proof or its time limit instead. In the first minute after an
    install a plainer search stands in, and the finding says if that got less far.

    Parameters
    ----------
    data : DataFrame or path
        A pandas, polars or Arrow table, or a file that `read_table` reads.
    target : label or list of labels
        The column to explain; several make a joint target.
    level
        On a target unrelated to the inputs, the finding is empty in all but at most about this
        share of runs.
    seed
        The same seed gives the same finding.
    progress
        Whether work that lasts shows a line that says what is being done.
    **options
        The options of `discover`: `exclude`, `given`, `unit`, `order`, `counts`, `exposure`,
        `duration`, `weights` and so on. A `time_limit` can only shorten the search. `threads` and
        `client` serve if it goes on later.

    Returns
    -------
    Finding

    Examples
    --------
    >>> import dora_nb as dora
    >>> finding = dora.explain(dora.datasets.planted(columns=6, size=2), "y")
    >>> sorted(finding.drivers()["column"])
    ['x4', 'x5']
    """
    level, seed = share("level", level, "0.05 is usual."), whole("seed", seed, 0)
    time_limit = options.pop("time_limit", None)
    duration("time_limit", time_limit)
    with showing(bool(progress)), short_searches(), keeping_values():
        search = Search(data, target, **options)
        _search_briefly(unwrap(search), time_limit)
        return search.result.finding(level, seed)


def _search_briefly(engine: Engine, time_limit: float | None) -> None:
    twin = engine
    # Several threads would not repeat exactly, so a twin on one thread does the work. The search
    # of a long table uses only one anyway.
    if not engine.state.problem.is_long:
        engine.state.problem.release()
        twin = Engine(engine.table, dataclasses.replace(engine.options, threads=1))
        twin.restore(engine.saved())
    with status_line(shows_progress(engine.table)):
        run_for(twin, FIRST_ANSWER_CELLS, time_limit, _goes_on)
    twin.state.problem.release()
    if twin is not engine:
        engine.restore(twin.saved())
    if engine.keeper:
        engine.keeper.keep(now=True)


def _goes_on() -> bool:
    """Keep the status line alive. As the search's `stop`, it never stops it."""
    still_working("Searching")
    return False
