"""Exact scores of rows that each stand for a number of cases, up to 10¹² in all.

`score` and `chance` index tables by a group's size. Here nothing grows with the total: sizes are
summed from the counts, and logarithms are taken as they are needed.
"""

import math
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel
from dora_nb._scoring.groups import Coded, Labeller, label_rows
from dora_nb._scoring.logs import log_table

# Hypergeometric terms this far below the mode's cannot change a float64 sum.
_NEGLIGIBLE = 1e-19
# From this expected size of a cell on, the series in `_large_cell` is exact to 13 digits.
_LARGE_CELL = 1_000
# E is kept for the sizes below this. They recur far more often than larger ones.
_KEPT_SIZES = 1 << 16


class WeightedChance(NamedTuple):
    """The permutation model of one target, in which the cases are shuffled.

    Attributes
    ----------
    class_sizes, class_counts, logs, known
        As in `Chance`, but the last two hold only small sizes.
    n_cases
        The total of the counts.
    """

    class_sizes: Ints
    class_counts: Ints
    logs: Floats
    known: Floats
    n_cases: int


def new_weighted_chance(target: Ints, counts: Ints) -> WeightedChance:
    """Set up the permutation model of a coded target whose rows have these counts."""
    sizes = np.bincount(target, counts).astype(np.int64)  # Exact below 2⁵³.
    class_sizes, class_counts = np.unique(sizes[sizes > 0], return_counts=True)
    logs, known = log_table(2 * _LARGE_CELL), np.zeros(_KEPT_SIZES)
    return WeightedChance(class_sizes, class_counts, logs, known, int(sizes.sum()))


@inner
def _entropy_part(count: float, size: float) -> float:
    """Return count · log(size / count), with all its digits even if the two are nearly equal."""
    return count * math.log1p((size - count) / count) if count > 0 else 0.0


@inner
def _quick_part(count: float, size: float, log_size: float, logs: Floats) -> float:
    """Return `_entropy_part` from a table of logarithms, wherever they do not cancel."""
    if 2 * count <= size and count < len(logs):
        return np.float64(count * (log_size - logs[int(count)]))
    return _entropy_part(count, size)


@inner
def _small_cell(size: float, members: float, n: float, logs: Floats) -> float:
    """Return E[K log(size / K)] for the K of a class's `members` that fall in a random group.

    The distribution is walked outward from its mode, as in `chance.expected_entropy`. The arguments
    are floats because their products overflow an int64.
    """
    others, log_size = n - members - size, math.log(max(size, 1.0))
    least, most = max(0.0, -others), min(size, members)
    mode = min(most, max(least, np.floor((size + 1) * (members + 1) / (n + 2))))
    mass, moment = 1.0, _quick_part(mode, size, log_size, logs)
    count, weight = mode, 1.0
    while count < most and weight > _NEGLIGIBLE:
        weight *= (members - count) * (size - count) / ((count + 1) * (others + count + 1))
        count += 1
        mass += weight
        moment += weight * _quick_part(count, size, log_size, logs)
    count, weight = mode, 1.0
    while count > least and weight > _NEGLIGIBLE:
        weight *= count * (others + count) / ((members - count + 1) * (size - count + 1))
        count -= 1
        mass += weight
        moment += weight * _quick_part(count, size, log_size, logs)
    return moment / mass


@inner
def _large_cell(size: float, members: float, n: float) -> float:
    """Return the same as `_small_cell`, from the Taylor series around K's mean μ.

    E[K log(K / μ)] is the sum over r ≥ 2 of (−1)ʳ mᵣ / (r (r − 1) μʳ⁻¹), where mᵣ is K's r-th
    central moment. The first three are exact. The next two are taken to their leading order, which
    leaves an error of the order of 1 / μ³.
    """
    mean = size * members / n
    in_class, in_group = members * (n - members), size * (n - size)
    m2 = in_class * in_group / (n * n * (n - 1))
    m3 = m2 * (n - 2 * members) * (n - 2 * size) / (n * (n - 2))
    m4 = n * (n + 1) - 6 * in_class - 6 * in_group + 3 * in_class * in_group * (n + 6) / (n * n)
    m4 *= m2 / ((n - 2) * (n - 3))
    m5, m6 = 10 * m2 * m3, 15 * m2 * m2 * m2
    x = 1 / mean
    series = x * (m2 / 2 - x * (m3 / 6 - x * (m4 / 12 - x * (m5 / 20 - x * m6 / 30))))
    return size / n * _entropy_part(members, n) - series


@inner
def _expected_entropy(chance: WeightedChance, size: int) -> float:
    """Return E(size), in at most about 600 steps for each distinct size of a class."""
    is_kept = size < len(chance.known)
    if is_kept and chance.known[size] > 0.0:
        return float(chance.known[size])
    entropy, drawn, n = 0.0, float(size), float(chance.n_cases)
    for index in range(len(chance.class_sizes)):
        members = float(chance.class_sizes[index])
        if drawn * members >= _LARGE_CELL * n:
            entropy += chance.class_counts[index] * _large_cell(drawn, members, n)
        else:
            entropy += chance.class_counts[index] * _small_cell(drawn, members, n, chance.logs)
    if is_kept:
        chance.known[size] = entropy
    return entropy


@kernel
def fill_weighted_expected(chance: WeightedChance, sizes: Ints, out: Floats) -> None:
    """Write E(size) for each of `sizes` to `out`."""
    for index in range(len(sizes)):
        out[index] = _expected_entropy(chance, sizes[index])


@inner
def _sum_counts(coded: Coded, columns: Ints, counts: Ints, labeller: Labeller, sizes: Ints) -> int:
    """Label the rows by their group, write the groups' sizes, and return their number."""
    n_groups = label_rows(coded, columns, labeller)
    for group in range(n_groups):
        sizes[group] = 0
    for row in range(len(counts)):
        sizes[labeller.labels[row]] += counts[row]
    return n_groups


@kernel
def fill_weighted_sums(
    coded: Coded,
    sets: Ints,
    counts: Ints,
    chance: WeightedChance,
    labeller: Labeller,
    memory: Ints,
    out: Floats,
) -> None:
    """Write what `score.exact_sums` returns for each row of `sets` to the same row of `out`.

    `memory` is int64, with the shape (2, rows). Groups are summed in the order of their first
    rows, so the order of the columns cannot change a sum even in the last bit.
    """
    sizes, size_of_group = memory[0], memory[1]
    for index in range(len(sets)):
        columns = sets[index]
        expected = entropy = specialisation = 0.0
        for group in range(_sum_counts(coded, columns[:-1], counts, labeller, sizes)):
            expected += _expected_entropy(chance, sizes[group])
        for row in range(len(counts)):
            size_of_group[row] = sizes[labeller.labels[row]]
        _sum_counts(coded, columns, counts, labeller, sizes)
        cell = 0
        for row in range(len(counts)):
            if labeller.labels[row] == cell:  # The cell's first row.
                entropy += _entropy_part(float(sizes[cell]), float(size_of_group[row]))
                specialisation += _expected_entropy(chance, sizes[cell])
                cell += 1
        out[index, 0], out[index, 1], out[index, 2] = expected, entropy, specialisation
