"""Searches that do a counted amount of work, so that their outcome does not depend on the clock."""

import dataclasses

from dora_nb._base.pools import Stop
from dora_nb._data import CodedTable
from dora_nb._search.engine import Engine
from dora_nb._search.frontier import count_sets
from dora_nb._search.options import Options
from dora_nb._search.records import Scored

_LEAST_EXPANSIONS = 30
# Scoring a set costs as much as this many more rows, whatever the table's length.
_ROWS_PER_SET = 3_000
# A search that would read no more cells than this even if it scored every set is run to its end.
_SMALL_SEARCH = 200_000_000
# The tuned search reads a cell about so many times as fast as the other strategies.
_TUNED_SPEED = 10


def run_for(
    engine: Engine, cells: int, seconds: float | None = None, stop: Stop | None = None
) -> None:
    """Run a search on one thread for as many expansions as would read so many cells of its table.

    A small search is run to its end, which spares the wait if the kernels are not compiled yet.
    """
    table, state = engine.table, engine.state
    sets = count_sets(state.root.tail.bit_count(), state.max_size)
    if engine.options.strategy != "fast":
        cells //= _TUNED_SPEED
    if sets * (table.n_rows + _ROWS_PER_SET) <= max(cells, _SMALL_SEARCH):
        engine.run(seconds, stop=stop)
    else:
        expansions = cells // ((table.n_rows + _ROWS_PER_SET // 10) * len(table.inputs))
        engine.run(seconds, max(_LEAST_EXPANSIONS, expansions), stop)


def best_sets(
    table: CodedTable, options: Options, cells: int, known: Scored | None = None
) -> tuple[Scored, ...]:
    """Return the best sets that a short search finds, starting from a known one if there is."""
    engine = Engine(table, dataclasses.replace(options, threads=1))
    if known is not None:
        engine.offer(known)
    run_for(engine, cells)
    return engine.snapshot().best
