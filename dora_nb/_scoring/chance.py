"""The chance correction: the entropy that a group of a given size has if the target is shuffled.

This is E in "The score is a sum over groups" in docs/method.md.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel
from dora_nb._scoring.logs import log_table

# Hypergeometric terms this far below the mode's cannot change a float64 sum.
_NEGLIGIBLE = 1e-19


class Chance(NamedTuple):
    """The permutation model of one target.

    Attributes
    ----------
    class_sizes, class_counts
        The distinct sizes of the target's classes, and how many classes have each.
    logs : (rows + 1,)
        The logarithm of each count.
    known : (rows + 1,)
        E of each size once it has been asked for, and 0 before, which takes no memory. Threads
        share it without a lock, since they would all write the same value.
    """

    class_sizes: Ints
    class_counts: Ints
    logs: Floats
    known: Floats


def new_chance(target: Ints) -> Chance:
    """Set up the permutation model of a coded target."""
    n_rows, sizes = len(target), np.bincount(target)
    class_sizes, class_counts = np.unique(sizes[sizes > 0], return_counts=True)
    return Chance(class_sizes, class_counts, log_table(n_rows), np.zeros(n_rows + 1))


@inner
def expected_entropy(chance: Chance, size: int) -> float:
    """Return E(size): `size` times the expected entropy, in nats, of that many random rows.

    E(a) = Σ_j E[K_j log(a / K_j)] with K_j hypergeometric, so no term is negative and nothing
    cancels. Each distribution is walked outward from its mode with weight 1 and normalised
    afterwards; a walk that began at a tail would underflow.
    """
    if chance.known[size] > 0.0:
        return float(chance.known[size])
    logs = chance.logs
    n_rows = len(logs) - 1
    entropy = 0.0
    for index in range(len(chance.class_sizes)):
        members = chance.class_sizes[index]
        others = n_rows - members - size
        mode = (size + 1) * (members + 1) // (n_rows + 2)
        # `count` is a value of K_j, and `weight` its probability relative to the mode's.
        mass = 1.0
        moment = mode * (logs[size] - logs[mode])
        count, weight = mode, 1.0
        while count < min(size, members) and weight > _NEGLIGIBLE:
            weight *= (members - count) * (size - count) / ((count + 1) * (others + count + 1))
            count += 1
            mass += weight
            moment += weight * count * (logs[size] - logs[count])
        count, weight = mode, 1.0
        while count > max(0, -others) and weight > _NEGLIGIBLE:
            weight *= count * (others + count) / ((members - count + 1) * (size - count + 1))
            count -= 1
            mass += weight
            moment += weight * count * (logs[size] - logs[count])
        entropy += chance.class_counts[index] * moment / mass
    chance.known[size] = entropy
    return entropy


@kernel
def fill_expected(chance: Chance, sizes: Ints, out: Floats) -> None:
    """Write E(size) for each of `sizes` to `out`."""
    for index in range(len(sizes)):
        out[index] = expected_entropy(chance, sizes[index])
