"""The best set of each size."""

import dataclasses
import time
from typing import NamedTuple

from dora_nb._data import CodedTable
from dora_nb._scoring.score import Scorer, rounded
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._search.records import ColumnSet, Scored, Snapshot, without
from dora_nb._sets.scored_set import ScoredSet

# Even after the time is up, sets are scored until their rows add up to this, which takes a moment.
_FREE_ROWS = 20_000_000
# A search of a long table takes about a second for this many cells until it has its first sets.
_CELLS_PER_SECOND = 50_000_000


class SizedSet(NamedTuple):
    """The best set found of at most `size` columns, and whether none is better."""

    size: int
    best: Scored
    proved: bool


def best_by_size(
    table: CodedTable, options: Options, now: Snapshot, seconds: float
) -> list[SizedSet]:
    """Search each size up to that of the best set, the smallest first, for `seconds` in all."""
    if not now.best:
        return []
    deadline, given = time.monotonic() + seconds, table.numbers(options.given or [])
    scorer, known = Scorer(table.target.codes, table.counts), list(now.best)

    def score(numbers: ColumnSet) -> Scored:
        known.append(Scored(numbers, ScoredSet(table, numbers, scorer).scores.score))
        return known[-1]

    def is_late() -> bool:
        """Tell whether the time is up. A moment's work is done however little there was."""
        return time.monotonic() > deadline and len(known) > len(now.best) + free_sets

    # Before any search, each column is tried on its own beside the given ones, and the best set
    # loses the column that it misses least, one after the other.
    free_sets = _FREE_ROWS // table.n_rows
    untried = list(without(table.candidates, *given))
    while untried and not is_late():
        score(tuple(sorted([*given, untried.pop()])))
    rest = now.best[0].columns
    while len(removable := without(rest, *given)) > 1 and not is_late():
        smaller = [score(without(rest, n)) for n in reversed(removable) if not is_late()]
        rest = max(smaller, key=lambda each: rounded(each.score), default=Scored((), 0.0)).columns
    if given:
        score(given)
    found, set_up = [], table.n_rows * len(table.inputs) / _CELLS_PER_SECOND
    for size in range(max(1, len(given)), len(now.best[0].columns) + 1):
        listed = any(len(each.columns) <= size for each in now.best)
        proved = size <= now.certified_size and (listed or len(now.best) < options.k)
        proved |= size <= len(given) + (not untried)
        if not proved and time.monotonic() + set_up < deadline:
            own = dataclasses.replace(options, k=1, alpha=1.0, strategy="fast", max_size=size)
            engine = Engine(table, own)
            engine.offer(_best(known, size))
            engine.run(max(0.0, deadline - time.monotonic()))
            known += engine.snapshot().best
            proved = engine.done
        found.append(SizedSet(size, _best(known, size), proved))
    return found


def _best(known: list[Scored], size: int) -> Scored:
    fitting = [Scored((), 0.0), *(each for each in known if len(each.columns) <= size)]
    return min(fitting, key=lambda each: (-rounded(each.score), len(each.columns), each.columns))
