"""A model's features in some rows. They are never laid out as a matrix.

Each term is a function of a few small codes. So its scores are a look-up, and its sums over the
rows a histogram, as in Li and Wood's discretised additive models (2020).
"""

from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.histograms import (
    add_looked_up,
    histograms,
    multiply_looked_up,
    pair_histograms,
)

#: A boolean for each feature.
Marks = NDArray[np.bool_]
#: A term with more features than this is *wide*. It must be a table, each row in one cell at most.
MOST_NARROW = 100

# These change only the speed. A product keeps its values on up to this number of rows,
_KEPT_ROWS = 200_000
# two coded terms are crossed by a histogram of both codes from this number of rows on,
_PAIRED_ROWS = 10_000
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
        return np.asarray((self.basis @ histograms(self.codes, self.basis.shape[1], values).T).T)

    def indicators(self) -> Any:
        """Return the features of a wide term, as a sparse matrix of shape (rows, features)."""
        return sparse.csr_array(self.basis.T)[self.codes]


class ProductFeature:
    """One feature: the product of some others. Of none, it is the intercept's 1."""

    width = 1

    def __init__(self, factors: Sequence[CodedFeatures], n_rows: int) -> None:
        self._factors, self._n_rows = factors, n_rows
        self._values: Floats | None = None

    def values(self) -> Floats:
        """Return the feature as one line."""
        if self._values is not None:
            return self._values
        values = np.ones((1, self._n_rows))
        for factor in self._factors:
            multiply_looked_up(values, factor.basis, factor.codes)
        self._values = values if self._n_rows <= _KEPT_ROWS else None
        return values

    def add_scores(self, totals: Floats, coefficients: Floats) -> None:
        totals += coefficients * self.values() if self._factors else coefficients

    def sums(self, values: Floats) -> Floats:
        return values @ self.values().T if self._factors else values.sum(axis=1, keepdims=True)


Features = CodedFeatures | ProductFeature


class Design:
    """The features of several terms, one after the other.

    A `filter` is a sparse matrix with a line for each row that the model is fitted to, which
    combines rows of the table: into the changes from one to the next, say.
    """

    def __init__(self, parts: Sequence[Features], n_rows: int, filter: Any = None) -> None:
        self.parts, self._n_rows, self.filter = tuple(parts), n_rows, filter
        self.widths = np.array([part.width for part in parts], np.intp)
        stops = self.widths.cumsum().tolist()
        self.places = [slice(*ends) for ends in zip([0, *stops], stops, strict=False)]
        self.width = int(self.widths.sum())
        self.is_wide: Marks = (self.widths > MOST_NARROW).repeat(self.widths)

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
        values = self._unfiltered(values)
        return np.concatenate([part.sums(values) for part in self.parts], axis=1)

    def cross(self, other: "Design", weights: Floats) -> Floats:
        """Return Σ_rows weight × other's feature × own feature, for each output's weights.

        The shape is (outputs, other's features, own features). No term of `other` may be wide.
        """
        products = np.empty((len(weights), other.width, self.width))
        for new, lines in zip(other.parts, other.places, strict=True):
            rest = []
            for own, place in zip(self.parts, self.places, strict=True):
                if (block := self._quick_cross(new, own, weights)) is None:
                    rest.append((own, place))
                else:
                    products[:, lines, place] = block
            for some, values in self._written_out(new, weights) if rest else ():
                for own, place in rest:
                    sums = own.sums(values).reshape(len(weights), -1, own.width)
                    products[:, lines, place][:, some] = sums
        return products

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

    def _quick_cross(self, new: Features, own: Features, weights: Floats) -> Floats | None:
        """Cross two terms of a long table without writing out the features of `new`, if it can."""
        if self._n_rows < _PAIRED_ROWS or self.filter is not None:
            return None
        if not isinstance(new, CodedFeatures):
            return None
        if isinstance(own, ProductFeature):
            return new.sums(weights * own.values())[:, :, None]
        if not (new.codes.itemsize == own.codes.itemsize == 1 and own.width <= MOST_NARROW):
            return None
        shape = new.basis.shape[1], own.basis.shape[1]
        cells = pair_histograms(new.codes, own.codes, shape, weights)
        return np.asarray(new.basis @ cells @ own.basis.T)

    def _written_out(self, part: Features, weights: Floats) -> Iterator[tuple[slice, Floats]]:
        """Yield some of a term's features at a time, with a line for each output's weights."""
        alone, unit = type(self)([part], self._n_rows, self.filter), np.eye(part.width)
        step = max(1, _VALUES_AT_ONCE // weights.size)
        for start in range(0, part.width, step):
            values = weights[:, None] * alone.scores(unit[start : start + step])
            yield slice(start, start + step), self._unfiltered(values.reshape(-1, weights.shape[1]))

    def _unfiltered(self, values: Floats) -> Floats:
        """Spread the values of fitted rows over the table's rows that they are made of."""
        if self.filter is None:
            return values
        return np.ascontiguousarray((self.filter.T @ values.T).T)
