"""Searches that do a counted amount of work, so that their outcome does not depend on the clock.

They never wait for the dive to be compiled. Until it is, the plain search stands in.
"""

import contextlib
import dataclasses
import math
import time
import weakref
from collections.abc import Callable, Iterator
from contextvars import ContextVar

import numpy as np

from dora_nb._base import table_sizes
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
# The tuned search reads a cell about this many times as fast as the other strategies.
_TUNED_SPEED = 10
# A sample of a long table is searched for this number of sets, with this work.
_SAMPLED_SETS, _SAMPLE_CELLS = 10, 100_000_000
# Every pair of columns is tried if that takes at most this work. A unit is about a nanosecond.
_PAIRS_WORK = 1_500_000_000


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
    sampled
        For a long table, the best sets of its sample. The search and the core both need them.
    """

    are_plain: bool
    fell_short: bool = False
    sampled: weakref.WeakKeyDictionary[CodedTable, tuple[Scored, ...]] = dataclasses.field(
        default_factory=weakref.WeakKeyDictionary
    )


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
    engine: Engine,
    cells: int,
    seconds: float | None = None,
    stop: Stop | None = None,
    *,
    pairs: bool = True,
) -> None:
    """Run a search on one thread for as many expansions as would read this many cells of a table.

    With `pairs`, the fast strategy then tries every pair of columns, if that takes about a second.
    """
    table, all_cells, began = engine.table, engine.most_work(), time.monotonic()

    def left() -> float | None:
        return None if seconds is None else max(0.0, seconds - (time.monotonic() - began))

    with short_searches() as searches:
        if all_cells <= SMALL_SEARCH:  # It is quick even at worst, so it runs to its end.
            engine.run(seconds, stop=stop)
        elif engine.options.strategy != "fast":
            is_quick = all_cells <= cells // _TUNED_SPEED
            engine.run(seconds, None if is_quick else plain_expansions(table, cells), stop)
        elif engine.state.problem.is_long:  # Dives would cost more than all the rest.
            for best in best_sets_of_sample(table, engine.options, seconds, stop):
                _offer_from_sample(engine, best)
            engine.run(left(), _LEAST_EXPANSIONS, stop, plain=True)
        else:
            can_dive = engine.needs_dive and table.n_cases <= table_sizes.LONG_ROWS
            dives = can_dive and not (searches.are_plain and compiling.compile_elsewhere())
            if dives:
                expansions = _expansions(table, table.n_cases + ROWS_PER_SET // _TUNED_SPEED, cells)
                engine.run(seconds, None if all_cells <= cells else expansions, stop)
            else:
                engine.run(seconds, plain_expansions(table, cells), stop, plain=True)
            if pairs:
                _try_pairs(engine, dives, left, stop)
            searches.fell_short |= can_dive and not dives and not engine.done


def _try_pairs(
    engine: Engine, dives: bool, left: Callable[[], float | None], stop: Stop | None
) -> None:
    """Score every set of up to two columns beside the given ones, unless that takes too long."""
    state = engine.state
    size = min(len(state.given) + 2, state.max_size)
    if engine.done or state.certified_size >= size or _pairs_work(engine, dives) > _PAIRS_WORK:
        return
    if size == state.max_size:  # That is the whole search.
        engine.run(left(), stop=stop, plain=not dives)
        return
    strategy = "fast" if dives else "paper"
    options = dataclasses.replace(engine.options, max_size=size, alpha=1.0, strategy=strategy)
    small = Engine(engine.table, options)
    small.run(left(), stop=stop)
    with state.lock:
        state.offer(small.state.top.sets)
        state.certify(small.state.certified_size if not small.done else size)


def _pairs_work(engine: Engine, dives: bool) -> float:
    """Estimate the work of scoring every pair. The figures were measured on random tables."""
    table, count = engine.table, engine.state.root.tail.bit_count()
    if not dives:
        return math.comb(count, 2) * (7_000 + 4 * table.n_rows)
    # The dive counts many rows at once, as long as a pair's table has few cells.
    arity = np.mean([table.inputs[number].arity for number in table.candidates])
    per_row = float(np.clip(arity**2 * table.target.arity / 100, 0.3, 4))
    return math.comb(count, 2) * (150 + per_row * table.n_cases)


def best_sets_of_sample(
    table: CodedTable, options: Options, seconds: float | None = None, stop: Stop | None = None
) -> tuple[Scored, ...]:
    """Return the best sets of a long table's sample, with their scores there. It may have none."""
    with short_searches() as searches:
        if table not in searches.sampled:
            if (sample := search_sample(table, seed=0)) is table:
                return ()
            own = dataclasses.replace(options, k=_SAMPLED_SETS, alpha=1.0, threads=1)
            run_for(engine := Engine(sample, own), _SAMPLE_CELLS, seconds, stop)
            searches.sampled[table] = engine.snapshot().best
        return searches.sampled[table]


def _offer_from_sample(engine: Engine, best: Scored) -> None:
    state = engine.state
    members = sum(1 << state.candidates.index(number) for number in best.columns)
    found = Found(members, *state.problem.scores([members]))
    # A column that splits a group of the sample splits it in all rows: none is redundant.
    if members != state.problem.given and not state.rejects_padded(found):
        state.offer([found])


def plain_expansions(table: CodedTable, cells: int) -> int:
    """Return Algorithm 1's expansions in the time that the fast strategy reads this many cells."""
    if table.counts is not None:  # Each child's bound then reads all the columns in its tail.
        cells //= 2 + len(table.inputs) // 8
    return _expansions(table, table.n_rows + ROWS_PER_SET, cells // _TUNED_SPEED)


def _expansions(table: CodedTable, rows: int, cells: int) -> int:
    return max(_LEAST_EXPANSIONS, cells // (rows * len(table.inputs)))


def best_sets(
    table: CodedTable,
    options: Options,
    cells: int,
    known: Scored | None = None,
    *,
    pairs: bool = True,
) -> tuple[Scored, ...]:
    """Return the best sets that a short search finds, starting from a known one if there is."""
    engine = Engine(table, dataclasses.replace(options, threads=1))
    if known is not None:
        engine.offer(known)
    run_for(engine, cells, pairs=pairs)
    return engine.snapshot().best
