"""Searches that do a counted amount of work, so that their outcome does not depend on the clock.

They never wait for the dive to be compiled. Until it is, the plain search stands in.
"""

import contextlib
import dataclasses
import time
from collections.abc import Iterator
from contextvars import ContextVar

from dora_nb._base.pools import Stop
from dora_nb._data import CodedTable
from dora_nb._finding.search_sample import search_sample
from dora_nb._search import compiling
from dora_nb._search.engine import ROWS_PER_SET, SMALL_SEARCH, Engine
from dora_nb._search.options import Options
from dora_nb._search.records import Scored
from dora_nb._search.top import Found

#: The work of the search for a first answer: on most tables about a second, after which the core
#: seldom changes.
FIRST_ANSWER_CELLS = 2_000_000_000
_LEAST_EXPANSIONS = 30
# The tuned search reads a cell about so many times as fast as the other strategies.
_TUNED_SPEED = 10
# A sample of a long table is searched first: for so many sets, with the work divided by this.
_SAMPLED_SETS, _SAMPLE_SHARE = 10, 20


@dataclasses.dataclass
class ShortSearches:
    """The short searches behind one finding.

    Attributes
    ----------
    are_plain
        Whether the plain search stands in. It is decided once, so that the finding does not depend
        on the moment at which the compiler ends.
    fell_short
        Whether a plain search has run out of work, where the fast one would have gone further.
    """

    are_plain: bool
    fell_short: bool = False


_current: ContextVar[ShortSearches | None] = ContextVar("short_searches", default=None)


@contextlib.contextmanager
def short_searches(*, may_be_plain: bool = True) -> Iterator[ShortSearches]:
    """Collect the short searches of this block. A block within another belongs to the outer one."""
    searches = _current.get() or ShortSearches(may_be_plain and not compiling.is_compiled())
    token = _current.set(searches)
    try:
        yield searches
    finally:
        _current.reset(token)


def run_for(
    engine: Engine, cells: int, seconds: float | None = None, stop: Stop | None = None
) -> None:
    """Run a search on one thread for as many expansions as would read so many cells of a table."""
    table, state = engine.table, engine.state
    all_cells = engine.most_work()
    if all_cells <= SMALL_SEARCH:  # It is quick even at worst, so it runs to its end.
        engine.run(seconds, stop=stop)
        return
    is_fast = engine.options.strategy == "fast"
    with short_searches() as searches:
        if is_fast and state.problem.is_long:  # Dives would cost more than all the rest.
            _run_from_sample(engine, cells, seconds, stop)
        elif is_fast and searches.are_plain and compiling.compile_elsewhere():
            engine.run(seconds, plain_expansions(table, cells), stop, plain=True)
            searches.fell_short |= not engine.done
        else:
            cells //= 1 if is_fast else _TUNED_SPEED
            engine.run(seconds, None if all_cells <= cells else _expansions(table, cells), stop)


def _run_from_sample(engine: Engine, cells: int, seconds: float | None, stop: Stop | None) -> None:
    """Score in all rows the best sets of a sample, and let the plain search go on from those."""
    table, state, began = engine.table, engine.state, time.monotonic()
    if (sample := search_sample(table, seed=0)) is not table:
        first = Engine(sample, dataclasses.replace(engine.options, k=_SAMPLED_SETS, threads=1))
        run_for(first, cells // _SAMPLE_SHARE, seconds, stop)
        for best in first.snapshot().best:
            members = sum(1 << state.candidates.index(number) for number in best.columns)
            found = Found(members, *state.problem.scores([members]))
            # A column that splits a group of the sample splits it in all rows: none is redundant.
            if members != state.problem.given and not state.rejects_padded(found):
                state.offer([found])
    if seconds is not None:
        seconds = max(0.0, seconds - (time.monotonic() - began))
    engine.run(seconds, _LEAST_EXPANSIONS, stop, plain=True)


def plain_expansions(table: CodedTable, cells: int) -> int:
    """Return the expansions that Algorithm 1 makes while the fast strategy reads so many cells."""
    return _expansions(table, cells // _TUNED_SPEED)


def _expansions(table: CodedTable, cells: int) -> int:
    cells_each = (table.n_rows + ROWS_PER_SET // 10) * len(table.inputs)
    return max(_LEAST_EXPANSIONS, cells // cells_each)


def best_sets(
    table: CodedTable, options: Options, cells: int, known: Scored | None = None
) -> tuple[Scored, ...]:
    """Return the best sets that a short search finds, starting from a known one if there is."""
    engine = Engine(table, dataclasses.replace(options, threads=1))
    if known is not None:
        engine.offer(known)
    run_for(engine, cells)
    return engine.snapshot().best
