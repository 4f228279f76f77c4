"""The core: what is left of the best set once every column that could be chance is gone."""

import itertools
import math
from collections.abc import Iterator

from dora_nb._finding.evidence import Evidence
from dora_nb._search.records import ColumnSet, without

# All blocks of one size are tried if their rows add up to no more than this, or they are this few.
_TESTED_ROWS, _FEW_BLOCKS = 3_000_000, 20
_MOST_BLOCKS = 300


def log_tests(candidates: int, size: int) -> float:
    """Return the log of the factor that adjusts the p-value of a block which a search picked.

    It stands for every block of its size, and size j gets 1 / 2^(j + 1) of the level. Those shares
    add up to a half, which leaves room for the tail's approximation and for a second search.
    """
    return math.log(math.comb(max(candidates, size), size)) + (size + 1) * math.log(2)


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
                seen.add(frozenset(core := grown))
                break
        else:
            return core


def _blocks(evidence: Evidence, spare: ColumnSet, core: ColumnSet) -> Iterator[ColumnSet]:
    """Yield the most significant block of each size, the smallest first.

    Where a size has too many, its block is found by taking the weakest columns out of them all.
    """

    def log_p(block: ColumnSet) -> float:
        return evidence.test(block, core).log_p

    most = min(_MOST_BLOCKS, max(_FEW_BLOCKS, _TESTED_ROWS // evidence.table.n_rows))
    for size in range(1, len(spare) + 1):
        if size == 1 or math.comb(len(spare), size) <= most:
            yield min(itertools.combinations(spare, size), key=log_p)
        else:
            block = spare
            while len(block) > size:
                block = min(itertools.combinations(block, len(block) - 1), key=log_p)
            yield block


def trim(evidence: Evidence, core: ColumnSet, given: ColumnSet, needed: float) -> ColumnSet:
    """Drop, weakest first, each column that is not significant beside the rest."""
    while free := without(core, *given):
        log_p, weakest = max((evidence.test((c,), without(core, c)).log_p, c) for c in free)
        if log_p <= needed:
            break
        core = without(core, weakest)
    return core
