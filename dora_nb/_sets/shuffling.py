"""How the target of a table is shuffled, given its units and its order in time."""

from typing import Literal, NamedTuple, cast, get_args

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._data import CodedTable
from dora_nb._scoring.counting import count_keys
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.target import model_target
from dora_nb._stats.cases import Cases
from dora_nb._stats.dealing import CountedShuffler
from dora_nb._stats.null import sample_raw_scores
from dora_nb._stats.resampling import CaseShuffler

#: What is shuffled or, from "wanders" on, why nothing can be.
Shuffling = Literal[
    "rows", "units", "series", "wanders", "unlike units", "given", "exposure", "duration", "weights"
]
IMPOSSIBLE = get_args(Shuffling)[3:]
Shuffler = CaseShuffler | CountedShuffler


class NullScores(NamedTuple):
    """A set's raw scores with the target shuffled; none if it cannot be."""

    samples: Floats
    shuffling: Shuffling


def cases_of(table: CodedTable) -> Cases:
    """Return each row's unit, time and count, as far as the user named them."""
    units, times = (None if each is None else each.codes for each in (table.unit, table.order))
    return Cases(units, times, table.counts)


def case_shuffler(table: CodedTable) -> tuple[Shuffler | None, Shuffling]:
    """Return the shuffler for a table whose rows are not its cases, and what it shuffles."""
    for option in table.measures.named:
        return None, cast(Shuffling, option)
    cases = cases_of(table)
    if cases.are_rows:
        return None, "rows"
    shuffler = (CaseShuffler if table.counts is None else CountedShuffler)(
        cases, model_target(table).y
    )
    return shuffler, shuffler.obstacle or ("series" if cases.units is None else "units")


def null_scores(scored: ScoredSet, permutations: int, seed: int) -> NullScores:
    """Sample one set's raw score under shuffles of the target."""
    table, total = scored.contingency, scored.scorer.total
    shuffler, shuffling = case_shuffler(scored.table)
    if shuffling in IMPOSSIBLE:
        return NullScores(np.empty(0), shuffling)
    if shuffler is None:
        samples = sample_raw_scores(table.sizes, table.class_sizes, total, permutations, seed)
        return NullScores(samples, shuffling)
    samples = np.empty(permutations)
    random, target = np.random.default_rng(seed), table.target
    for index in range(len(samples)):
        if isinstance(shuffler, CountedShuffler):
            rows, sources, counts = shuffler.dealt(random)
            keys, cells = count_keys(
                table.group[rows] * target.arity + target.codes[sources], counts
            )
        else:
            y = target.codes[shuffler.shuffled_rows(random)]
            keys, cells = count_keys(table.group * target.arity + y)
        entropy = cells @ np.log1p((table.sizes[keys // target.arity] - cells) / cells)
        samples[index] = 1 - entropy / total
    return NullScores(samples.clip(0, 1), shuffling)
