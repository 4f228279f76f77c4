"""The kinds of term that a model is the sum of. Each turns some inputs into features."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.design import MOST_NARROW, CodedFeatures, Design, ProductFeature
from dora_nb._stats.additive.histograms import histograms
from dora_nb._stats.additive.inputs import Inputs, ModelColumn
from dora_nb._stats.moments import magnitude
from dora_nb._stats.tails import log_comb

#: At most this number of a category's labels, the commonest, get an effect.
MOST_LABELS = 100_000
# The same for the cells of a table of several columns.
_MOST_CELLS = 500
# Neighbouring cuts give nearly the same test, so all of a column's count as at most this number.
_DISTINCT_CUTS = 12
# A table with more cells than this finds those that have rows by sorting.
_LISTED_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class CurveTerm:
    """Functions of an ordered column that are straight between knots and flat outside them.

    `heights` has a line for each function, with its value at each knot and last where the column
    is missing. `by_code` has its value at each of the column's codes. The first `n_trends`
    functions rise over the whole range; each other is one bend.
    """

    column: int
    knots: Floats
    heights: Floats
    by_code: Floats
    n_trends: int = 1

    @classmethod
    def of(
        cls, column: int, inputs: Inputs, knots: Floats, heights: Floats, n_trends: int = 1
    ) -> Self:
        points = np.append(inputs.columns[column].points, np.nan)
        return cls(column, knots, heights, _heights_at(points, knots, heights), n_trends)

    @property
    def columns(self) -> tuple[int, ...]:
        return (self.column,)

    @property
    def groups(self) -> Ints:
        """The group of each feature. Those of one group share a penalty."""
        return (np.arange(len(self.heights)) >= self.n_trends).astype(np.int64)

    def first(self) -> "CurveTerm":
        """Return the curve of the first function alone."""
        return CurveTerm(self.column, self.knots, self.heights[:1], self.by_code[:1])

    def features(self, inputs: Inputs) -> CodedFeatures:
        if not inputs.is_exact:
            return CodedFeatures(inputs.codes(self.column), self.by_code)
        numbers = inputs.columns[self.column].numbers(inputs.positions)
        each_row = np.arange(len(numbers), dtype=np.int32)
        return CodedFeatures(each_row, _heights_at(numbers, self.knots, self.heights))


def _heights_at(numbers: Floats, knots: Floats, heights: Floats) -> Floats:
    unit, last = magnitude(knots), len(knots) - 1
    places = np.interp(numbers / unit, knots / unit, np.arange(last + 1.0))
    places[np.isnan(numbers)] = last + 1
    below = np.minimum(places.astype(np.intp), last)
    rises = np.diff(heights, axis=1).take(below, axis=1)
    return np.asarray(heights.take(below, axis=1) + rises * (places - below))


@dataclass(frozen=True)
class StepFactor:
    """A function of one column that is 1 for some codes, and `otherwise` for the rest.

    `members` has a byte for each code. For an ordered column they are a range, and perhaps missing.
    """

    column: int
    members: bytes
    otherwise: float = 0.0

    @classmethod
    def of(cls, column: int, mask: NDArray[np.bool_], otherwise: float = 0.0) -> Self:
        return cls(column, mask.tobytes(), otherwise)

    @property
    def mask(self) -> NDArray[np.bool_]:
        return np.frombuffer(self.members, np.bool_)

    @property
    def by_code(self) -> Floats:
        return np.where(self.mask, 1.0, self.otherwise)[None]

    def features(self, inputs: Inputs) -> CodedFeatures:
        return CodedFeatures(inputs.codes(self.column), self.by_code)

    def flipped(self) -> "StepFactor":
        return replace(self, members=(~self.mask).tobytes())


#: A curve that is a factor has a single function.
Factor = CurveTerm | StepFactor


@dataclass(frozen=True)
class ProductTerm:
    """One feature: the product of functions of different columns. Of steps alone, it is a rule."""

    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, factors: Sequence[Factor]) -> Self:
        return cls(tuple(sorted(factors, key=lambda factor: factor.column)))

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(factor.column for factor in self.factors))

    @property
    def groups(self) -> Ints:
        return np.zeros(1, np.int64)

    def features(self, inputs: Inputs) -> ProductFeature:
        return ProductFeature([each.features(inputs) for each in self.factors], inputs.rows.count)

    def without(self, column: int, inputs: Inputs) -> "ProductTerm":
        return ProductTerm(tuple(factor for factor in self.factors if factor.column != column))

    def log_choices(self, inputs: Inputs) -> float:
        """Return the log of the number of products like this one that the same columns allow."""
        total = 0.0
        for factor in self.factors:
            if isinstance(factor, CurveTerm):
                total += math.log(2)
            else:
                total += log_splits(inputs.columns[factor.column], factor.mask)
        return total + (len(self.factors) - 1) * math.log(2)


INTERCEPT = ProductTerm(())


@dataclass(frozen=True, eq=False)
class TableTerm:
    """An indicator for each common combination of some columns' values; of one, for each value.

    `bins` gives each column a coarser code for each of its codes, and `cells` has a line of those
    for each indicator, in rising order. Chosen cuts are those that looked at the target.
    """

    columns: tuple[int, ...]
    bins: tuple[Ints, ...]
    cells: Ints
    has_chosen_cuts: bool = True

    @classmethod
    def of(
        cls, columns: Sequence[int], bins: Sequence[Ints], inputs: Inputs, most: int | None = None
    ) -> Self:
        """Return the table of the cells that have enough rows: the commonest, up to `most`."""
        empty = cls(tuple(columns), tuple(bins), np.empty((0, len(columns)), np.int64))
        if len(columns) == 1:
            sizes = np.bincount(bins[0], inputs.sizes(columns[0]))
            keys: Ints = np.arange(len(sizes))
        else:
            keys, cell_of_row = empty._keys(inputs)
            sizes = histograms(cell_of_row, len(keys), inputs.frequencies())[0]
        default = MOST_LABELS if len(columns) == 1 else _MOST_CELLS
        common = np.sort(np.argsort(-sizes, kind="stable")[: most or default])
        common = common[sizes[common] >= min(inputs.rows.least_for_effect, sizes.max())]
        return replace(empty, cells=np.stack(np.unravel_index(keys[common], empty._shape), axis=1))

    def in_rows(self, inputs: Inputs, most: int | None = None) -> Self:
        """Return the same table, with the cells that are common in other rows."""
        return replace(self, cells=self.of(self.columns, self.bins, inputs, most).cells)

    @property
    def groups(self) -> Ints:
        return np.zeros(len(self.cells), np.int64)

    def features(self, inputs: Inputs) -> CodedFeatures:
        if len(self.columns) == 1:
            keys, codes = self.bins[0], inputs.codes(self.columns[0])
        else:
            keys, codes = self._keys(inputs)
        known = np.ravel_multi_index(tuple(self.cells.T), self._shape)
        places = known.searchsorted(keys).clip(max=len(known) - 1)
        (has_cell,) = np.nonzero(known[places] == keys)
        basis: Any
        if codes.itemsize == 1 and len(known) <= MOST_NARROW:
            basis = np.zeros((len(known), len(keys)))
            basis[places[has_cell], has_cell] = 1
        else:
            entries = np.ones(len(has_cell)), (places[has_cell], has_cell)
            basis = sparse.csr_array(entries, (len(known), len(keys)))
        return CodedFeatures(codes, basis)

    def without(self, column: int, inputs: Inputs) -> "TableTerm | ProductTerm":
        kept = [place for place, each in enumerate(self.columns) if each != column]
        if not kept:
            return INTERCEPT
        return TableTerm.of([self.columns[i] for i in kept], [self.bins[i] for i in kept], inputs)

    def log_choices(self, inputs: Inputs) -> float:
        """Return the log of the number of ways in which its ordered columns could have been cut."""
        total = 0.0
        for column, bins in zip(self.columns, self.bins, strict=True):
            if self.has_chosen_cuts and inputs.columns[column].is_ordered:
                cuts = int(np.count_nonzero(np.diff(bins[:-1])))
                places = inputs.columns[column].n_values - 1
                total += min(cuts * math.log(_DISTINCT_CUTS), log_comb(places, cuts))
        return total

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(int(bins.max()) + 1 for bins in self.bins)

    def _keys(self, inputs: Inputs) -> tuple[Ints, Ints]:
        """Return the flat indices of some cells, and each row's place among those."""
        n_cells = math.prod(self._shape)
        dtype = np.uint8 if n_cells < 256 else np.int32 if n_cells <= _LISTED_CELLS else np.int64
        flat: Any = np.zeros(inputs.rows.count, dtype)
        for column, bins, size in zip(self.columns, self.bins, self._shape, strict=True):
            flat = flat * size + bins.astype(dtype).take(inputs.codes(column))
        if n_cells <= _LISTED_CELLS:
            return np.arange(n_cells), flat
        keys, places = np.unique(flat, return_inverse=True)
        return keys, places.astype(np.int32)


Term = CurveTerm | ProductTerm | TableTerm


def design_of(terms: Sequence[Term], inputs: Inputs, filter: Any = None) -> Design:
    """Return the features of some terms in some rows."""
    return Design([term.features(inputs) for term in terms], inputs.rows.count, filter)


def log_splits(column: ModelColumn, mask: NDArray[np.bool_]) -> float:
    """Return the log of the number of ways like `mask` to part a column's values in two."""
    if column.is_ordered:
        return math.log(min(max(column.n_values - 1, 1), _DISTINCT_CUTS))
    inside = int(np.count_nonzero(mask))
    return log_comb(column.n_values, min(inside, len(mask) - inside)) if column.n_values > 2 else 0
