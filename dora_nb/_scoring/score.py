"""The exact scores of a set of columns, in float64.

See "The score is a sum over groups" in docs/method.md.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel, wide
from dora_nb._scoring.chance import Chance, expected_entropy, fill_expected, new_chance
from dora_nb._scoring.groups import Coded, Labeller, count_rows, new_labeller, stack_codes
from dora_nb._scoring.weighted import (
    fill_weighted_expected,
    fill_weighted_sums,
    new_weighted_chance,
)

#: Scores that round to the same multiple of this tie. One that rounds to 0 is not positive.
TOLERANCE = 1e-10


class Scores(NamedTuple):
    """The scores of one set.

    Attributes
    ----------
    score
        The reliable score F̂₀ = F̂ − b̂₀.
    raw
        F̂, the share of the target's entropy that the set explains in these rows.
    chance
        b̂₀, the F̂ that is expected if the target is shuffled.
    adjusted
        F̂₀ / (1 − b̂₀), which is 1 for an exact dependency.
    """

    score: float
    raw: float
    chance: float
    adjusted: float


class Histograms(NamedTuple):
    """Working memory for `exact_sums`, which leaves it all zero.

    `groups` and `cells` count how many have each size.
    """

    groups: Ints
    cells: Ints


def new_histograms(n_rows: int) -> Histograms:
    """Allocate histograms for a table of `n_rows`."""
    return Histograms(*np.zeros((2, n_rows + 1), np.int32))


@inner
def rounded(score: float) -> int:
    """Return a score in units of `TOLERANCE`, in which scores are compared."""
    return round(score / TOLERANCE)


@inner
def cutoff_below(kth_score: float) -> float:
    """Return a score just below all that tie with the k-th, or below all positive ones.

    Ties reach down to half a unit below the rounded score. The other 0.05 covers float errors.
    """
    return (max(1, rounded(kth_score)) - 0.55) * TOLERANCE


@inner
def exact_sums(
    coded: Coded, columns: Ints, chance: Chance, labeller: Labeller, by_size: Histograms
) -> tuple[float, float, float]:
    """Return Σ_groups E(size), n·Ĥ(Y | X) and Σ_cells E(size). `columns` is X, then the target.

    The sums run over sizes in rising order, so the order of rows and columns cannot change them
    even in the last bit.
    """
    largest = 0
    for n_columns, counts in (
        (len(columns) - 1, by_size.groups),
        (len(columns), by_size.cells),
    ):
        for slot in range(count_rows(coded, columns[:n_columns], labeller)):
            size = labeller.slots[slot]
            counts[size] += size > 0
            largest = max(largest, wide(size))
    expected = entropy = specialisation = 0.0
    for size in range(1, largest + 1):
        groups, cells = by_size.groups[size], by_size.cells[size]
        if groups or cells:
            each = expected_entropy(chance, wide(size))
            expected += groups * each
            specialisation += cells * each
            entropy += (groups - cells) * (size * chance.logs[size])
            by_size.groups[size] = by_size.cells[size] = 0
    return expected, entropy, specialisation


@kernel
def fill_sums(
    coded: Coded,
    sets: Ints,
    chance: Chance,
    labeller: Labeller,
    by_size: Histograms,
    out: Floats,
) -> None:
    """Write `exact_sums` of each row of `sets` to the same row of `out`."""
    for index in range(len(sets)):
        sums = exact_sums(coded, sets[index], chance, labeller, by_size)
        out[index, 0], out[index, 1], out[index, 2] = sums


class Scorer:
    """Scores sets of columns against one coded target. Threads may share it.

    With `counts`, each row stands for that number of cases, and all results are those of the table
    in which it is repeated as often.

    Attributes
    ----------
    n_cases
        n, the number of rows or the total of their counts.
    total
        n·Ĥ(Y) in nats, the denominator of every score.
    """

    def __init__(self, target: Ints, counts: Ints | None = None) -> None:
        self._target, self._counts = target, counts
        self.n_cases = len(target)
        if counts is not None:
            self._weighted_chance = new_weighted_chance(target, counts)
            self.n_cases = self._weighted_chance.n_cases
        self.total = float(self.expected([self.n_cases])[0])

    @cached_property
    def chance(self) -> Chance:
        """The permutation model, for the kernels that take rows without counts."""
        assert self._counts is None
        return new_chance(self._target)

    def expected(self, sizes: ArrayLike) -> Floats:
        """Return E(size) for each group size."""
        wanted = np.array(sizes, dtype=np.int64)
        if wanted.size and not 0 <= wanted.min() <= wanted.max() <= self.n_cases:
            raise ValueError("a group size lies outside the table")
        out = np.empty(wanted.size)
        if self._counts is None:
            fill_expected(self.chance, wanted.ravel(), out)
        else:
            fill_weighted_expected(self._weighted_chance, wanted.ravel(), out)
        return out.reshape(wanted.shape)

    def sums(self, coded: Coded, sets: Ints) -> Floats:
        """Return `exact_sums`, as shares of `total`, for each row of `sets`: shape (sets, 3)."""
        n_rows = len(self._target)
        labeller, out = new_labeller(n_rows), np.empty((len(sets), 3))
        if self._counts is None:
            fill_sums(coded, sets, self.chance, labeller, new_histograms(n_rows), out)
        else:
            chance, memory = self._weighted_chance, np.empty((2, n_rows), np.int64)
            fill_weighted_sums(coded, sets, self._counts, chance, labeller, memory, out)
        return out / self.total

    def scores(self, code_arrays: Sequence[Ints]) -> Scores:
        """Return the scores of the set whose columns have these codes."""
        coded = stack_codes([*code_arrays, self._target], len(self._target))
        if (coded.arity[:-1] == 1).all():
            return Scores(0.0, 0.0, 0.0, 0.0)
        expected, entropy, _ = self.sums(coded, np.arange(len(coded.arity))[None])[0].tolist()
        score = expected - entropy
        return Scores(score, 1.0 - entropy, 1.0 - expected, score / expected if expected else 0.0)
