"""The permutation model, sampled: what one set's raw score is when the target is shuffled."""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import kernel
from dora_nb._scoring.logs import xlogx_table
from dora_nb._stats.resampling import deal, draws_for_shuffles

MAX_PERMUTATIONS = 10_000_000
_TIE = 1e-11  # Equal tables summed in another order must count as equal.
_DRAWS_PER_CHART = 200_000_000


def charted_permutations(n_rows: int) -> int:
    """Return the shuffles for a chart: 2,000, or fewer on many rows, to keep the wait short."""
    return min(2000, max(_DRAWS_PER_CHART // n_rows, 199))


def permutation_p_value(samples: Floats, observed: float) -> float:
    """Count the data itself among the permutations, which keeps the test valid and p above 0."""
    return (1 + int(np.count_nonzero(samples >= observed - _TIE))) / (1 + len(samples))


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
    urn = np.repeat(np.arange(len(class_sizes), dtype=np.int32), np.sort(class_sizes))
    xlogx = xlogx_table(int(sizes[-1]))
    entropies = []
    for draws in draws_for_shuffles(permutations, int(sizes.sum()), seed):
        out = np.empty(len(draws))
        _shuffled_entropies(urn, np.zeros(len(class_sizes), np.int64), sizes, xlogx, draws, out)
        entropies.append(out)
    return np.clip(1 - np.concatenate(entropies) / total, 0, 1)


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
