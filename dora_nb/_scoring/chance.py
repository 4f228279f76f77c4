"""The chance correction: the entropy that a group of a given size has under permutation."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel

# Hypergeometric terms this far below the mode's cannot change a float64 sum.
_NEGLIGIBLE = 1e-19


class Chance(NamedTuple):
    """The permutation model of one target.

    `class_sizes` are the distinct sizes of its classes and `class_counts` how many classes have
    each. `logs[a]` is log a, and `known[a]` is E(a) once asked for and −1 before. Threads share
    `known` without a lock, since they would all write the same value.
    """

    class_sizes: Ints
    class_counts: Ints
    logs: Floats
    known: Floats


def new_chance(target: Ints) -> Chance:
    """Set up the permutation model of a coded target."""
    sizes = np.bincount(target)
    class_sizes, class_counts = np.unique(sizes[sizes > 0], return_counts=True)
    logs = np.log(np.arange(len(target) + 1, dtype=np.float64).clip(1))
    return Chance(class_sizes, class_counts, logs, np.full(len(target) + 1, -1.0))


@inner
def expected_entropy(chance: Chance, size: int) -> float:
    """Return E(size): `size` times the expected entropy, in nats, of that many random rows.

    E(a) = Σ_j E[K_j log(a / K_j)] with K_j hypergeometric, so no term is negative and nothing
    cancels. Each distribution is walked outward from its mode with weight 1 and normalised
    afterwards; a walk that began at a tail would underflow.
    """
    if chance.known[size] >= 0.0:
        return float(chance.known[size])
    logs = chance.logs
    n_rows = len(logs) - 1
    entropy = 0.0
    for index in range(len(chance.class_sizes)):
        members = chance.class_sizes[index]
        others = n_rows - members - size
        mode = (size + 1) * (members + 1) // (n_rows + 2)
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
