"""The best set of each size."""

import dataclasses
from typing import NamedTuple

from dora_nb._data import CodedTable
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._scoring.score import rounded
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._search.records import Scored, Snapshot, without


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
    given = table.numbers(options.given or [])
    best = ScoredSet(table, now.best[0].columns)
    known = [*now.best, *best.backward_elimination(given)]
    # However little time there is, each column is tried on its own beside the given ones.
    for number in without(table.candidates, *given):
        one_more = ScoredSet(table, [*given, number], best.scorer)
        known.append(Scored(one_more.numbers, one_more.scores.score))
    found = []
    for size in range(max(1, len(given)), len(now.best[0].columns) + 1):
        listed = any(len(each.columns) <= size for each in now.best)
        proved = size <= now.certified_size and (listed or len(now.best) < options.k)
        proved |= size <= len(given) + 1
        if not proved and seconds > 0:
            own = dataclasses.replace(options, k=1, alpha=1.0, strategy="fast", max_size=size)
            engine = Engine(table, own)
            engine.offer(_best(known, size))
            engine.run(seconds)
            seconds -= engine.elapsed()
            known += engine.snapshot().best
            proved = engine.done
        found.append(SizedSet(size, _best(known, size), proved))
    return found


def _best(known: list[Scored], size: int) -> Scored:
    fitting = [Scored((), 0.0), *(each for each in known if len(each.columns) <= size)]
    return min(fitting, key=lambda each: (-rounded(each.score), len(each.columns), each.columns))
