"""The rare cells of a long table in which the target stands out, found by counting all rows.

Here a *cell* is a narrow bin or a value of one column, or a combination of the bins of a few.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.progress import still_working
from dora_nb._data import Column
from dora_nb._scoring.counting import count_table
from dora_nb._search.records import ColumnSet
from dora_nb._sets.conditions import value_count
from dora_nb._sets.scored_set import ScoredSet

# So many pairs of columns are counted, and every pair and triple of the core's weakest so many.
_MOST_PAIRS, _CORE_COLUMNS = 60, 6
_MOST_COUNTS = 2_000_000
# A narrow bin is compared with so many on either side.
_NEIGHBOURS = 2
# Among columns that are unrelated to the target, some cell stands out with at most this chance.
_CHANCE_TO_STAND_OUT = 1e-5


class RareCell(NamedTuple):
    """The rows that have these codes in these columns, and how many those are."""

    numbers: ColumnSet
    columns: tuple[Column, ...]
    codes: tuple[int, ...]
    size: int


def rare_cells(
    classes: Ints, narrow: Mapping[int, Column], core: ScoredSet, largest: float, *, tails: bool
) -> list[RareCell]:
    """Return the cells of at most `largest` rows that stand out, the most wanted first.

    The sets of columns take turns, each with its most surprising cell, so that none crowds out
    the others. Without `tails`, the far end of a steady trend does not count as standing out.
    """
    n_classes, ranked = int(classes.max()) + 1, []
    for numbers, columns in _sets(narrow, core, n_classes):
        still_working()
        shape = [column.arity for column in columns]
        counts = count_table([*(column.codes for column in columns), classes], [*shape, n_classes])
        guesses = list(_from_parts(counts))
        if not numbers[1:] and not tails and columns[0].method != "none":
            guesses.append(_with_neighbours(counts, value_count(columns[0])))
        sizes, surprises = counts.sum(axis=-1).reshape(-1), _surprises(counts, guesses).reshape(-1)
        cells = np.flatnonzero((surprises > 0) & (sizes <= largest))
        for turn, cell in enumerate(cells[np.argsort(-surprises[cells], kind="stable")]):
            codes = tuple(map(int, np.unravel_index(cell, shape)))
            ranked.append((turn, -surprises[cell], RareCell(numbers, columns, codes, sizes[cell])))
    return [cell for _, _, cell in sorted(ranked, key=lambda each: each[:2])]


def _sets(
    narrow: Mapping[int, Column], core: ScoredSet, n_classes: int
) -> Iterator[tuple[ColumnSet, tuple[Column, ...]]]:
    """Yield each column in narrow bins, and some pairs and triples in the bins of the core's table.

    The pairs are those of the columns with the most values, since they have the rarest cells.
    """
    inputs = core.table.inputs

    def fits(arities: Iterable[int]) -> bool:
        return math.prod(arities) * n_classes <= _MOST_COUNTS

    yield from (((n,), (column,)) for n, column in narrow.items() if fits([column.arity]))
    finest = sorted(narrow, key=lambda number: -inputs[number].arity)[:_MOST_PAIRS]
    pairs = sorted(itertools.combinations(finest, 2), key=lambda pair: finest.index(pair[1]))
    pairs = [pair for pair in pairs if fits(inputs[n].arity for n in pair)][:_MOST_PAIRS]
    weakest = core.strongest_first[-_CORE_COLUMNS:]
    in_core = [each for size in (2, 3) for each in itertools.combinations(weakest, size)]
    for numbers in dict.fromkeys(tuple(sorted(each)) for each in [*pairs, *in_core]):
        if fits(inputs[n].arity for n in numbers):
            yield numbers, tuple(inputs[n] for n in numbers)


def _from_parts(counts: Ints) -> Iterator[Ints | Floats]:
    """Guess each cell's classes without one of its columns, and from each column on its own."""
    axes = set(range(counts.ndim - 1))
    overall = counts.sum(axis=tuple(axes)).clip(1)
    product = overall.astype(np.float64)
    for axis in axes:
        yield counts.sum(axis=axis, keepdims=True)
        product = product * counts.sum(axis=tuple(axes - {axis}), keepdims=True) / overall
    if len(axes) > 1:
        yield product


def _with_neighbours(counts: Ints, n_bins: int) -> Ints:
    """Pool each bin with those around it, and the missing values with all."""
    pooled = counts.copy()
    for step in range(1, min(_NEIGHBOURS + 1, n_bins)):
        pooled[: n_bins - step] += counts[step:n_bins]
        pooled[step:n_bins] += counts[: n_bins - step]
    pooled[n_bins:] = counts.sum(axis=0)
    return pooled


def _surprises(counts: Ints, guesses: Iterable[Ints | Floats]) -> Floats:
    """Return by how many nats each cell stands out, or 0 if that could be chance.

    The last axis is the class. Each guess has the classes in some proportion, and a cell is held
    against the guess that fits it best.
    """
    sizes = counts.sum(axis=-1, keepdims=True)
    surprises = np.full(counts.shape[:-1], np.inf)
    for guess in guesses:
        expected = sizes * (guess / guess.sum(axis=-1, keepdims=True).clip(1e-300))
        surprises = np.minimum(surprises, special.rel_entr(counts, expected).sum(axis=-1))
    needed = special.chdtri(counts.shape[-1] - 1, _CHANCE_TO_STAND_OUT / sizes.size) / 2
    return np.where(surprises > needed, surprises, 0.0)
