"""A model's features in some rows. They are never laid out as a matrix.

Each term is a function of a few small codes. So its scores are a look-up, and its sums over the
rows a histogram, as in Li and Wood's discretised additive models (2020).
"""

import itertools
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import blas

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.caching import computed_once
from dora_nb._stats.additive.histograms import (
    add_looked_up,
    histograms,
    multiply_looked_up,
    pair_histograms,
)

#: A boolean for each feature, or for each row.
Marks = NDArray[np.bool_]
#: A term with more features than this is *wide*. It must be a table, each row in one cell at most.
MOST_NARROW = 100

# These change only the speed. A product keeps its values on up to this number of rows,
_KEPT_ROWS = 100_000
# two coded terms are crossed by a histogram of both codes from this number of weights on,
_PAIRED_WEIGHTS = 10_000
# and otherwise a few features at a time are written out, with about this number of values.
_VALUES_AT_ONCE = 1_000_000


class CodedFeatures:
    """Features that depend on one code. `basis` has a line for each, with its value at each code.

    It may be a sparse matrix.
    """

    def __init__(self, codes: Ints, basis: Any) -> None:
        self.codes, self.basis = codes, basis
        self.width: int = basis.shape[0]

    def add_scores(self, totals: Floats, coefficients: Floats) -> None:
        add_looked_up(totals, coefficients @ self.basis, self.codes)

    def sums(self, values: Floats) -> Floats:
        sums: Floats = histograms(self.codes, self.basis.shape[1], values) @ self.basis.T
        return sums

    def cross(self, other: "Features", weights: Floats) -> Floats | None:
        """Like `Design.cross`, if that is quicker than writing out these features."""
        if isinstance(other, ProductFeature):
            return self.sums(weights * other.values())[:, :, None]
        if not (self.codes.itemsize == other.codes.itemsize == 1 and other.width <= MOST_NARROW):
            return None
        shape = self.basis.shape[1], other.basis.shape[1]
        if shape[0] * shape[1] > len(self.codes) * self.width:  # Most cells would be empty.
            return None
        cells = pair_histograms(self.codes, other.codes, shape, weights)
        return np.asarray(self.basis @ cells @ other.basis.T)

    def indicators(self) -> Any:
        """Return the features of a wide term, as a sparse matrix of shape (rows, features)."""
        return sparse.csr_array(self.basis.T)[self.codes]


class ProductFeature:
    """One feature: the product of some others. Of none, it is the intercept's 1."""

    width = 1

    def __init__(self, factors: Sequence[CodedFeatures], n_rows: int) -> None:
        self._factors, self._n_rows = factors, n_rows
        self._values: Floats | None = None

    def values(self, rows: slice = slice(None)) -> Floats:
        """Return the feature as one line."""
        if self._values is not None:
            return self._values[:, rows]
        values = np.ones((1, len(range(self._n_rows)[rows])))
        for factor in self._factors:
            multiply_looked_up(values, factor.basis, factor.codes[rows])
        self._values = values if values.size == self._n_rows <= _KEPT_ROWS else None
        return values

    def add_scores(self, totals: Floats, coefficients: Floats) -> None:
        if not self._factors:
            totals += coefficients
            return
        for block in blocks(self._n_rows, _KEPT_ROWS):
            values = self.values(block)[0]
            for line, coefficient in zip(totals[:, block], coefficients[:, 0], strict=True):
                blas.daxpy(values, line, a=coefficient)  # This adds in place.

    def sums(self, values: Floats) -> Floats:
        if not self._factors:
            return np.asarray(values.sum(axis=1, keepdims=True))
        if self._values is not None:
            return values @ self._values.T
        sums = np.zeros((len(values), 1))
        for block in blocks(self._n_rows, _KEPT_ROWS):
            sums += values[:, block] @ self.values(block).T
        return sums


Features = CodedFeatures | ProductFeature


class Design:
    """The features of several terms, one after the other.

    A `filter` is a sparse matrix with a line for each row that the model is fitted to, which
    combines rows of the table: into the changes from one to the next, say.
    """

    def __init__(self, parts: Sequence[Features], n_rows: int, filter: Any = None) -> None:
        self.parts, self._n_rows, self.filter = tuple(parts), n_rows, filter
        self.widths = [part.width for part in parts]
        self.width, self.has_wide = sum(self.widths), max(self.widths) > MOST_NARROW
        ends = itertools.accumulate(self.widths, initial=0)
        self.places = list(itertools.starmap(slice, itertools.pairwise(ends)))

    @computed_once
    def is_wide(self) -> Marks:
        return np.greater(self.widths, MOST_NARROW).repeat(self.widths)

    def __add__(self, other: "Design") -> Self:
        return type(self)([*self.parts, *other.parts], self._n_rows, self.filter)

    def only(self, kept: Marks) -> Self:
        """Return the terms whose features a boolean array marks."""
        parts = [p for p, place in zip(self.parts, self.places, strict=True) if kept[place.start]]
        return type(self)(parts, self._n_rows, self.filter)

    def scores(self, coefficients: Floats) -> Floats:
        """Return the weighted sums of the features: (lines, features) → (lines, rows)."""
        totals = np.zeros((len(coefficients), self._n_rows))
        for part, place in zip(self.parts, self.places, strict=True):
            part.add_scores(totals, coefficients[:, place])
        return totals if self.filter is None else np.asarray((self.filter @ totals.T).T)

    def sums(self, values: Floats) -> Floats:
        """Return each feature's sums of some values: (lines, rows) → (lines, features)."""
        if self.filter is not None:  # Spread the values over the table's rows that they come from.
            values = np.ascontiguousarray((self.filter.T @ values.T).T)
        return np.concatenate([part.sums(values) for part in self.parts], axis=1)

    def cross(self, other: "Design", weights: Floats) -> Floats:
        """Return Σ_rows weight × other's feature × own feature, for each output's weights.

        The shape is (outputs, other's features, own features). No term of `other` may be wide.
        """
        return np.concatenate([self._cross_with(part, weights) for part in other.parts], axis=1)

    def indicators(self) -> Any:
        """Return the wide terms' features, as a sparse matrix of shape (rows, features)."""
        wide = [p for p in self.parts if isinstance(p, CodedFeatures) and p.width > MOST_NARROW]
        matrix = sparse.hstack([part.indicators() for part in wide], "csr")
        return matrix if self.filter is None else self.filter @ matrix

    def squares(self, weights: Floats) -> Floats:
        """Return Σ_rows weight × feature², if all terms are wide."""
        if self.filter is None:  # An indicator is its own square.
            return self.sums(weights)
        return np.asarray(weights @ self.indicators().power(2))

    def _cross_with(self, new: Features, weights: Floats) -> Floats:
        products = np.empty((len(weights), new.width, self.width))
        left = np.ones(self.width, np.bool_)
        if (
            isinstance(new, CodedFeatures)
            and weights.size >= _PAIRED_WEIGHTS
            and self.filter is None
        ):
            for own, place in zip(self.parts, self.places, strict=True):
                if (block := new.cross(own, weights)) is not None:
                    products[:, :, place], left[place] = block, False
        if left.any():
            rest, alone = self.only(left), type(self)([new], self._n_rows, self.filter)
            step, unit = max(1, _VALUES_AT_ONCE // weights.size), np.eye(new.width)
            for start in range(0, new.width, step):
                values = weights[:, None] * alone.scores(unit[start : start + step])
                sums = rest.sums(values.reshape(-1, weights.shape[1]))
                products[:, start : start + step, left] = sums.reshape(*values.shape[:2], -1)
        return products
