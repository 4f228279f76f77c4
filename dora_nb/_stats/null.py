"""The permutation model, sampled: what one set's raw score is when the target is shuffled."""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import kernel
from dora_nb._scoring.logs import xlogx_table
from dora_nb._stats.dealing import random_table
from dora_nb._stats.resampling import deal, draws_for_shuffles

MAX_PERMUTATIONS = 10_000_000
_TIE = 1e-11  # Equal tables summed in another order must count as equal.
_DRAWS_PER_CHART = 200_000_000
# Drawing a cell's size takes as long as dealing this number of rows. Few rows are always dealt, and
# very many never are, to save memory.
_ROWS_PER_CELL, _FEW_ROWS, _MANY_ROWS = 100, 10_000, 50_000_000
_CELLS_PER_BATCH = 100_000


def charted_permutations(n_cases: int) -> int:
    """Return the shuffles for a chart: 2,000, or fewer on many rows, to keep the wait short."""
    return min(2000, max(_DRAWS_PER_CHART // n_cases, 199))


def permutation_p_value(samples: Floats, observed: float) -> float:
    """Count the data itself among the permutations, which keeps the test valid and p above 0."""
    # On 10¹¹ cases, all that chance gives is below `_TIE`.
    tie = min(_TIE, 1e-3 * float(samples.mean())) if samples.any() else _TIE
    return (1 + int(np.count_nonzero(samples >= observed - tie))) / (1 + len(samples))


def sample_raw_scores(
    sizes: Ints, class_sizes: Ints, total: float, permutations: int, seed: int
) -> Floats:
    """Return F̂ for random tables with these group and class sizes; `total` is n·H(Y).

    The samples depend on the sizes and the seed alone, and so not on the order of the rows.
    Groups of one row have no entropy whatever they draw, so they draw nothing.
    """
    sizes = np.sort(sizes[sizes > 1])
    if len(sizes) == 0:
        return np.ones(permutations)
    if sizes.sum() > np.clip(_ROWS_PER_CELL * len(sizes) * len(class_sizes), _FEW_ROWS, _MANY_ROWS):
        drawn = _drawn_entropies(sizes, np.sort(class_sizes), permutations, seed)
        return np.clip(1 - drawn / total, 0, 1)
    urn = np.repeat(np.arange(len(class_sizes), dtype=np.int32), np.sort(class_sizes))
    xlogx = xlogx_table(int(sizes[-1]))
    entropies = []
    for draws in draws_for_shuffles(permutations, int(sizes.sum()), seed):
        out = np.empty(len(draws))
        _shuffled_entropies(urn, np.zeros(len(class_sizes), np.int64), sizes, xlogx, draws, out)
        entropies.append(out)
    return np.clip(1 - np.concatenate(entropies) / total, 0, 1)


def _drawn_entropies(sizes: Ints, class_sizes: Ints, permutations: int, seed: int) -> Floats:
    """Return n·Ĥ(Y | group) of random tables, whose cells are drawn whole."""
    n_groups, n_classes = len(sizes), len(class_sizes)
    sizes = np.append(sizes, class_sizes.sum() - sizes.sum())  # The groups of one row, together.
    random, entropies = np.random.default_rng(seed), []
    batch = max(1, _CELLS_PER_BATCH // (len(sizes) * n_classes))
    for start in range(0, permutations, batch):
        # The tables of a batch lie on the diagonal of one large table.
        count = min(batch, permutations - start)
        low = np.arange(count).repeat(len(sizes)) * n_classes
        margins = np.tile(sizes, count), np.tile(class_sizes, count)
        rows, _, cells = random_table(*margins, low, low + n_classes, random)
        table, group = np.divmod(rows, len(sizes))
        entropy = cells * np.log1p((sizes[group] - cells) / cells) * (group < n_groups)
        entropies.append(np.bincount(table, entropy))
    return np.concatenate(entropies)


@kernel
def _shuffled_entropies(
    urn: NDArray[np.int32], counts: Ints, sizes: Ints, xlogx: Floats, draws: Floats, out: Floats
) -> None:
    """Deal the urn's classes to the groups, and write n·Ĥ(Y | group) for each shuffle."""
    n_classes = len(counts)
    for shuffle in range(len(out)):
        deal(urn, 0, draws.shape[1], len(urn), draws[shuffle])
        entropy = 0.0
        start = 0
        for size in sizes:
            for i in range(start, start + size):
                counts[urn[i]] += 1
            left = xlogx[size]
            if size < n_classes:  # Visit the group's rows or the classes, whichever are fewer.
                for i in range(start, start + size):
                    left -= xlogx[counts[urn[i]]]
                    counts[urn[i]] = 0
            else:
                for label in range(n_classes):
                    left -= xlogx[counts[label]]
                    counts[label] = 0
            entropy += left
            start += size
        out[shuffle] = entropy
