"""A p-value that allows for the search: the whole procedure is repeated on shuffled targets.

The statistic is the best score that a search of a fixed budget finds. If the target is
independent of the inputs, the real table is exchangeable with the shuffled ones, so the test is
valid whatever that search does, as long as it does the same on each: the same binning, options
and budget, one thread, and no clock.

With given columns the target is shuffled within their groups, so that the test asks whether
anything adds to them. With units or an order in time, whole units or series are shuffled.
"""

import dataclasses
import functools
from typing import Any, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.pools import Pool, Stop
from dora_nb._base.progress import Progress
from dora_nb._data import CodedTable
from dora_nb._data.coding import with_rows
from dora_nb._scoring.groups import label_groups
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._sets.shuffling import IMPOSSIBLE, Shuffler, Shuffling, case_shuffler
from dora_nb._stats.dealing import CountedShuffler, deal_classes
from dora_nb._stats.resampling import shuffled_rows

# The second search looks among sets of this many columns, beside the given ones.
_SMALL = 3
_CELLS_PER_SEARCH = 50_000_000


class ShuffledSearches(NamedTuple):
    """The best score in the real data, and in each of the shuffles that were done."""

    observed: float
    samples: Floats
    interrupted: bool
    shuffling: Shuffling


def default_budget(table: CodedTable) -> int:
    """Return expansions per search, from the table's shape alone, which no shuffle changes."""
    return int(np.clip(_CELLS_PER_SEARCH // (table.n_cases * len(table.inputs)), 20, 2000))


def best_score(
    work: tuple[CodedTable, Shuffler | None],
    shuffle: int,
    stop: Stop | None,
    *,
    options: Options,
    budget: int,
    seed: int,
) -> float:
    """Run the procedure on one shuffle of the target. Shuffle 0 is the real data."""
    table, shuffler = work
    if shuffle:
        table = _shuffled(table, shuffler, options, np.random.default_rng([seed, shuffle]))
    if not table.candidates and not options.given:
        return 0.0
    # The engine would choose its search by the number of rows, which a shuffle of counts changes.
    best, plain = 0.0, options.strategy == "fast" and table.counts is not None
    for each in _searches(options, len(table.candidates)):
        engine = Engine(table, each)
        engine.run(max_expansions=budget, stop=stop, plain=plain)
        state = engine.snapshot()
        best = max([best, *(found.score for found in state.best)])
        if state.done:
            break
    return best


def _shuffled(
    table: CodedTable, shuffler: Shuffler | None, options: Options, random: np.random.Generator
) -> CodedTable:
    """Shuffle the target within the groups of the given columns, and bin the others again."""
    if isinstance(shuffler, CountedShuffler):
        return table.dealt(*shuffler.dealt(random))
    if shuffler is not None:
        return table.permuted(shuffler.shuffled_rows(random))
    given = {number: table.inputs[number] for number in table.numbers(options.given or [])}
    groups, _ = label_groups([column.codes for column in given.values()], table.n_rows)
    if table.counts is None:
        shuffled = table.permuted(shuffled_rows(table.n_rows, random, groups if given else None))
    else:
        parts = deal_classes(table.target.codes, table.counts, groups, random)
        shuffled = table.dealt(*parts)
        given = {i: with_rows(column, parts.rows, parts.counts) for i, column in given.items()}
    inputs = (given.get(number, column) for number, column in enumerate(shuffled.inputs))
    return dataclasses.replace(shuffled, inputs=tuple(inputs))


def _searches(options: Options, n_candidates: int) -> list[Options]:
    """Return the search, and a second among small sets in case the first does not finish.

    A short search spends its budget deep down, and would miss a few columns that matter only
    together. The tasks that it limits in size get too little of that budget to make up for it.
    """
    small = _SMALL + len(options.given or ())
    if options.strategy == "beam" or min(options.max_size or n_candidates, n_candidates) <= small:
        return [options]
    return [options, dataclasses.replace(options, max_size=small)]


def search_shuffles(
    table: CodedTable,
    options: Options,
    *,
    permutations: int,
    seed: int,
    budget: int,
    client: Any,
    progress: Progress,
    stop: Stop | None,
) -> ShuffledSearches:
    """Search the real table and each shuffled one for `budget` expansions."""
    # The user may have moved α while watching the real data, so the test does not take it over.
    # The two exact strategies seek the same set, and the fast one gets further on a budget.
    strategy = "beam" if options.strategy == "beam" else "fast"
    procedure = dataclasses.replace(options, k=1, alpha=1.0, strategy=strategy, threads=1)
    if table.counts is not None and Engine(table, procedure).needs_dive:
        table = table.repeated()  # Once, and not for each shuffle's dive.
    shuffler, shuffling = case_shuffler(table)
    if shuffler and options.given:
        shuffling = "given"
    if shuffling in IMPOSSIBLE:
        return ShuffledSearches(0.0, np.empty(0), False, shuffling)
    task = functools.partial(best_score, options=procedure, budget=budget, seed=seed)
    scores: dict[int, float] = {}
    interrupted = False
    with Pool(
        (dataclasses.replace(table, frame=None), shuffler), threads=options.threads, client=client
    ) as workers:
        try:
            progress(0, permutations)
            shuffles = range(permutations + 1)
            for shuffle, found in workers.run(task, shuffles, per_slot=3, stop=stop):
                scores[shuffle] = found
                if shuffle:
                    progress(len(scores) - (0 in scores), permutations)
        except KeyboardInterrupt:
            interrupted = True

    # Only an unbroken run of shuffles counts: those that finish first are not a fair sample.
    done = next(i for i in range(permutations + 2) if i not in scores)
    samples = np.array([scores[i] for i in range(1, done)])
    return ShuffledSearches(scores.get(0, 0.0), samples, interrupted, shuffling)
