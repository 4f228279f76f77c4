"""The core: the one set whose table tells most, once every column that could be chance is gone.

A *block* is one column or several, tested as one. docs/heuristics.md, "The core", gives the method.
"""

import dataclasses
import itertools
import math
from collections.abc import Iterable, Iterator

from dora_nb._base import table_sizes
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.fine_bins import cut_at
from dora_nb._finding.short_search import best_sets, best_sets_of_sample
from dora_nb._scoring.score import rounded
from dora_nb._search.options import Options
from dora_nb._search.records import ColumnSet, Snapshot, without
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.cuts import cut_jointly
from dora_nb._stats.tails import log_comb

# The number of best sets from which a core is grown. New cuts often change which scores most.
_TESTED_SETS = 5
# The work of a short search for those sets, and of one for columns that add only together.
_RIVAL_CELLS, _HIDDEN_CELLS = 100_000_000, 200_000_000
_HIDDEN_SIZES = (2, 3)
# All blocks of one size are tested if they are at most this many: on a long table, the fewer.
_FEW_BLOCKS, _MOST_BLOCKS = 20, 300


def find_core(evidence: Evidence, options: Options, now: Snapshot, level: float) -> ScoredSet:
    """Return the significant columns of a search's best sets, with new cuts. It may be empty."""
    given = evidence.table.numbers(options.given or [])
    cores = [
        grow_core(evidence, without(each, *evidence.table.passed_over), given, given, level)
        for each in _rivals(evidence, options, now)
    ]
    rivals = [
        ScoredSet(evidence.table, each, evidence.scorer)
        for each in dict.fromkeys(map(frozenset, cores or [given]))
    ]
    if evidence.table.n_cases > table_sizes.MANY_ROWS:  # The search's cuts are then good enough.
        rivals = [max(rivals, key=lambda each: rounded(each.scores.score))]
    recut_cores = [with_new_cuts(evidence, each.numbers) for each in rivals]
    scored = max(recut_cores, key=lambda each: rounded(each.scores.score))
    if now.certified_alpha < 1:
        core = _with_hidden_rules(evidence, scored.numbers, given, options, level)
        if core != scored.numbers:
            scored = with_new_cuts(evidence, core)
    if given and scored.numbers == given and evidence.shuffled(given).log_p > math.log(level / 2):
        scored = with_new_cuts(evidence, ())
    evidence.release()  # The model needs the memory next.
    return scored


def _rivals(evidence: Evidence, options: Options, now: Snapshot) -> list[ColumnSet]:
    """Return the best set and the next best, which a short search of its own finds.

    The search's own list is not used for those, or the finding would change with `k`.
    """
    if not now.best:
        return []
    strategy = "beam" if options.strategy == "beam" else "fast"
    own = dataclasses.replace(options, k=_TESTED_SETS, alpha=1.0, strategy=strategy)
    if sampled := best_sets_of_sample(evidence.table, own):
        found = (now.best[0], *sampled[:_TESTED_SETS])
    else:
        known = None if set(now.best[0].columns) & set(evidence.table.passed_over) else now.best[0]
        found = best_sets(evidence.table, own, _RIVAL_CELLS, known, pairs=False)
    return list(dict.fromkeys(each.columns for each in found))


def with_new_cuts(evidence: Evidence, core: Iterable[int]) -> ScoredSet:
    """Return a set on a table in which its numeric columns are cut together, the weakest first.

    Cuts that the user gave stay.
    """
    table, axes = evidence.table, evidence.fine.axes
    searched, inputs = ScoredSet(table, core, evidence.scorer), list(table.inputs)
    if not axes.keys() & searched.numbers:
        return searched
    numbers = [number for number in reversed(searched.strongest_first) if number in axes]
    fixed = [inputs[number].codes for number in without(searched.numbers, *numbers)]
    cut = cut_jointly([axes[number] for number in numbers], fixed, table.target.codes, table.counts)
    for number, axis in zip(numbers, cut, strict=True):
        inputs[number] = cut_at(inputs[number], axis.scale, axis.splits)
    recut = dataclasses.replace(table, inputs=tuple(inputs))
    return ScoredSet(recut, searched.numbers, evidence.scorer)


def without_dead_weight(evidence: Evidence, scored: ScoredSet, given: ColumnSet) -> ScoredSet:
    """Drop each column without which the core scores as much. Its groups were too small for it."""
    while len(without(scored.numbers, *given)) > 1:
        rest = scored.backward_elimination(given)[1]
        if rounded(rest.score) < rounded(scored.scores.score):
            break
        scored = with_new_cuts(evidence, rest.columns)
    return scored


def core_among(
    evidence: Evidence, drivers: ColumnSet, start: ColumnSet, given: ColumnSet, max_size: int | None
) -> ScoredSet:
    """Return a core of drivers alone: `start`, and each further driver that raises its score."""
    scored = with_new_cuts(evidence, {*given, *start})
    for number in without(drivers, *scored.numbers):
        if len(scored.numbers) == max_size:
            break
        larger = with_new_cuts(evidence, (*scored.numbers, number))
        if scored.numbers == given or larger.scores.score > scored.scores.score:
            scored = larger
    return without_dead_weight(evidence, scored, given)


def core_p_value(evidence: Evidence, core: ColumnSet, given: ColumnSet) -> float:
    """Return the p-value of a core, strongest first, adjusted for the search; an upper bound."""
    found = without(core, *given)
    candidates = len(without(evidence.table.candidates, *given))
    logs = [
        evidence.test(found[:size], given).log_p + log_tests(candidates, size)
        for size in range(1, len(found) + 1)
    ]
    return math.exp(min([0.0, *logs]))


def log_tests(candidates: int, size: int) -> float:
    """Return the log of the factor that adjusts the p-value of a block which a search picked.

    It stands for every block of its size, and size j gets 1 / 2^(j + 1) of the level. Those shares
    add up to a half, which leaves room for the tail's approximation and for a second search.
    """
    return log_comb(candidates, size) + (size + 1) * math.log(2)


def grow_core(
    evidence: Evidence, best: ColumnSet, core: ColumnSet, given: ColumnSet, level: float
) -> ColumnSet:
    """Add significant blocks of `best` to a core, and drop the columns that they make needless.

    A block that leads back to an earlier core is passed over for the next, so none is missed.
    """
    candidates = len(without(evidence.table.candidates, *given))
    limit, seen = math.log(level), {frozenset(core)}
    while True:
        for block in _blocks(evidence, without(best, *core), core):
            needed = limit - log_tests(candidates, len(block))
            if evidence.test(block, core).log_p > needed:
                continue
            if evidence.shuffled(block, core).log_p > needed:
                continue
            grown = trim(evidence, core + block, given, limit - log_tests(candidates, 1))
            if frozenset(grown) not in seen:
                core = grown
                seen.add(frozenset(core))
                break
        else:
            return core


def _blocks(evidence: Evidence, spare: ColumnSet, core: ColumnSet) -> Iterator[ColumnSet]:
    """Yield the most significant block of each size, the smallest first.

    Where a size has too many, its block is found by taking the weakest columns out of them all.
    """

    def log_p(block: ColumnSet) -> float:
        return evidence.test(block, core).log_p

    share = min(1.0, table_sizes.ALL_BLOCKS_CASES / evidence.table.n_cases)
    most = max(_FEW_BLOCKS, share * _MOST_BLOCKS)
    for size in range(1, len(spare) + 1):
        if size == 1 or math.comb(len(spare), size) <= most:
            yield min(itertools.combinations(spare, size), key=log_p)
        else:
            block = spare
            while len(block) > size:
                block = min(itertools.combinations(block, len(block) - 1), key=log_p)
            yield block


def trim(evidence: Evidence, core: ColumnSet, given: ColumnSet, needed: float) -> ColumnSet:
    """Drop, weakest first, each column whose log p-value beside the rest is above `needed`."""
    while free := without(core, *given):
        log_p, weakest = max((evidence.test((c,), without(core, c)).log_p, c) for c in free)
        if log_p <= needed:
            break
        core = without(core, weakest)
    return core


def _with_hidden_rules(
    evidence: Evidence, core: ColumnSet, given: ColumnSet, options: Options, level: float
) -> ColumnSet:
    """Search briefly for a few columns that add to the core only together.

    A search that was cut short may not have come to them, least of all behind a strong column.
    """
    table = evidence.searched
    limit, searched = options.max_size or len(table.inputs), set()
    while frozenset(core) not in searched and len(core) < limit:
        start = core
        searched.add(frozenset(start))
        for more in _HIDDEN_SIZES:
            size = min(len(start) + more, limit)
            beside = Options(k=1, max_size=size, given=list(table.labels(start)))
            for best in best_sets(table, beside, _HIDDEN_CELLS, pairs=more == 2):
                core = grow_core(evidence, best.columns, core, given, level)
            if core != start:
                break
    return core
