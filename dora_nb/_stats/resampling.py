"""Rows that are sampled, dealt into folds or shuffled. Each function is seeded."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.jit import inner
from dora_nb._stats.cases import Cases

FOLDS = 5
# Shuffles in compiled code get their random numbers in batches of about this many.
_DRAWS_PER_BATCH = 250_000


def sample_by_class(classes: Ints, sizes: Ints, most: int, seed: int) -> Ints:
    """Return about `most` random rows, in order. A class of few rows keeps them all, or its share.

    That share is a fifth of what it would have if all classes were equal.
    """
    chances = (most / (5 * len(sizes)) / sizes).clip(most / len(classes), 1)
    random = np.random.default_rng(seed)
    return np.concatenate(
        [
            block.start
            + np.flatnonzero(random.random(len(classes[block])) < chances[classes[block]])
            for block in blocks(len(classes))
        ]
    )


def sample_rows(n_rows: int, most: int, seed: int) -> Ints:
    """Return the positions of all rows, or of a random `most` of them, in the table's order."""
    if n_rows <= most:
        return np.arange(n_rows)
    return np.sort(np.random.default_rng(seed).choice(n_rows, most, replace=False))


def folds(cases: Cases, n_rows: int, seed: int) -> Iterator[tuple[NDArray[np.bool_], Ints]]:
    """Yield which rows to fit on, and the places of those left out, for each fold.

    A unit is left out whole. In a series, each stretch of time is predicted from those before it.
    """
    if cases.is_series:
        stretch = cases.blocks(2 * FOLDS)
        for fold in range(max(1, stretch.max() + 1 - FOLDS), stretch.max() + 1):
            yield stretch < fold, np.flatnonzero(stretch == fold)
        return
    units = None if cases.units is None else np.unique(cases.units, return_inverse=True)[1]
    n_cases = n_rows if units is None else int(units.max()) + 1
    fold_of_case = np.tile(np.arange(FOLDS, dtype=np.uint8), n_cases // FOLDS + 1)[:n_cases]
    np.random.default_rng(seed).shuffle(fold_of_case)
    fold_of_row = fold_of_case if units is None else fold_of_case[units]
    for fold in range(min(FOLDS, n_cases) if n_cases > 1 else 0):
        yield fold_of_row != fold, np.flatnonzero(fold_of_row == fold)


def shuffled_rows(n_rows: int, random: np.random.Generator, groups: Ints | None = None) -> Ints:
    """Return for each row the row whose target it is dealt: any, or one of its own group."""
    order = random.permutation(n_rows)
    if groups is not None:
        order[groups.argsort(kind="stable")] = order[groups[order].argsort(kind="stable")]
    return order


class CaseShuffler:
    """Shuffles a target so that what its rows have in common, as units or in time, stays whole.

    Each unit is dealt the targets of another with as many rows, at the same times. A single series
    is rotated in time.

    Attributes
    ----------
    obstacle
        Why no such shuffle would be fair, or None.
    """

    def __init__(self, cases: Cases, y: Floats) -> None:
        self._n_rows = y.shape[1]
        self._is_series = cases.units is None
        self.obstacle: Literal["wanders", "unlike units"] | None = None
        times = np.zeros(self._n_rows, np.int64) if cases.times is None else cases.times
        units = np.zeros_like(times) if cases.units is None else cases.units
        in_order = np.lexsort((times, units))
        alike: dict[bytes, list[Ints]] = {}
        for rows in np.split(in_order, np.flatnonzero(np.diff(units[in_order])) + 1):
            alike.setdefault(times[rows].tobytes(), []).append(rows)
        # For each kind of unit, a line of rows for each unit.
        self._kinds = [np.array(rows) for rows in alike.values()]
        if self._is_series:
            if cases.dependence(y).changes is not None:
                self.obstacle = "wanders"
            return
        movable = [kind for kind in self._kinds if len(kind) > 1]
        log_deals = sum(math.lgamma(len(kind) + 1) for kind in movable)
        if 2 * sum(kind.size for kind in movable) < self._n_rows or log_deals < math.log(100):
            self.obstacle = "unlike units"

    def shuffled_rows(self, random: np.random.Generator) -> Ints:
        """Return for each row the row whose target it is dealt."""
        order = np.empty(self._n_rows, np.int64)
        for kind in self._kinds:
            if self._is_series:
                order[kind] = np.roll(kind, random.integers(self._n_rows))
            else:
                order[kind] = random.permutation(kind)
        return order


def draws_for_shuffles(shuffles: int, draws_each: int, seed: int) -> Iterator[Floats]:
    """Yield the random numbers that `deal` needs, a row for each shuffle.

    They come in batches, which keeps memory small and lets Ctrl-C through between two.
    """
    random = np.random.default_rng(seed)
    batch = max(1, _DRAWS_PER_BATCH // max(1, draws_each))
    for start in range(0, shuffles, batch):
        yield random.random((min(batch, shuffles - start), draws_each))


@inner
def deal(values: Ints, start: int, stop: int, end: int, draws: Floats) -> None:
    """Fill `values[start:stop]` with a random choice from `values[start:end]` (Fisher–Yates)."""
    for i in range(start, stop):
        j = i + int(draws[i] * (end - i))
        values[i], values[j] = values[j], values[i]
