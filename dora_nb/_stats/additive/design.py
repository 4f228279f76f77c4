"""The design matrix of a model: a line for each feature, with a number for each row."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints

#: A boolean for each feature.
Marks = NDArray[np.bool_]

# Indicators of more values than this are held as a sparse matrix.
_MOST_DENSE = 64


class Design:
    """Features of shape (features, rows).

    The indicators of a category with many values are nearly all 0, and are kept apart as a sparse
    matrix. Products with them then take time in proportion to the rows alone.
    """

    def __init__(self, dense: Floats, rest: Any = None, is_sparse: Marks | None = None) -> None:
        """`rest` holds the sparse features, and `is_sparse` says where they stand among all."""
        self.dense = dense
        self.sparse = rest if rest is not None and rest.shape[0] else None
        self.is_sparse = np.zeros(len(dense), np.bool_) if is_sparse is None else is_sparse

    @classmethod
    def indicators(cls, places: Ints, width: int) -> Self:
        """Return a feature for each of 0 … `width` − 1: 1 in the rows that have it as place."""
        if width <= _MOST_DENSE:
            return cls((places == np.arange(width)[:, None]).astype(np.float64))
        rows = np.flatnonzero((places >= 0) & (places < width))
        ones = sparse.csr_array((np.ones(len(rows)), (places[rows], rows)), (width, len(places)))
        return cls(np.empty((0, len(places))), ones, np.ones(width, np.bool_))

    @classmethod
    def stacked(cls, parts: Sequence["Design"]) -> Self:
        """Return the features of several designs, one after the other."""
        rest = [part.sparse for part in parts if part.sparse is not None]
        return cls(
            np.concatenate([part.dense for part in parts]),
            sparse.vstack(rest, "csr") if rest else None,
            np.concatenate([part.is_sparse for part in parts]),
        )

    @property
    def width(self) -> int:
        return len(self.is_sparse)

    def only(self, kept: Marks) -> Self:
        """Return the features that a boolean array marks."""
        rest = None if self.sparse is None else self.sparse[np.flatnonzero(kept[self.is_sparse])]
        return type(self)(self.dense[kept[~self.is_sparse]], rest, self.is_sparse[kept])

    def in_rows(self, rows: Ints) -> Self:
        """Return all features in some rows."""
        rest = None if self.sparse is None else self.sparse[:, rows]
        return type(self)(self.dense.take(rows, axis=1), rest, self.is_sparse)

    def changes(self, earlier: Ints, later: Ints) -> Self:
        """Return by how much each feature changes from some rows to others."""
        rest = None if self.sparse is None else self.sparse[:, later] - self.sparse[:, earlier]
        return type(self)(self.dense[:, later] - self.dense[:, earlier], rest, self.is_sparse)

    def combined(self, coefficients: Floats) -> Floats:
        """Return the weighted sums of the features: (m, features) → (m, rows)."""
        if self.sparse is None:
            return coefficients @ self.dense
        dense = coefficients[:, ~self.is_sparse] @ self.dense
        return np.asarray(dense + coefficients[:, self.is_sparse] @ self.sparse)

    def sums(self, weights: Any) -> Floats:
        """Return each feature's weighted sums over the rows: (m, rows) → (m, features).

        `weights` may be a sparse matrix.
        """
        if self.sparse is None:
            return np.asarray(weights @ self.dense.T)
        sums = np.empty((weights.shape[0], self.width))
        sums[:, ~self.is_sparse] = weights @ self.dense.T
        rest = weights @ self.sparse.T
        sums[:, self.is_sparse] = rest.toarray() if sparse.issparse(rest) else rest
        return sums

    def cross(self, other: "Design", weights: Floats) -> Floats:
        """Return Σ_rows weight × other's feature × own feature, for each output's weights.

        The shape is (outputs, other's features, own features).
        """
        products = np.empty((len(weights), other.width, self.width))
        for output, weight in enumerate(weights):
            if other is self and self.sparse is None:  # numpy halves the work for A·Aᵀ.
                scaled = self.dense * np.sqrt(weight)
                products[output] = scaled @ scaled.T
                continue
            products[output, ~other.is_sparse] = self.sums(other.dense * weight)
            if other.sparse is not None:
                products[output, other.is_sparse] = self.sums(other.sparse.multiply(weight).tocsr())
        return products
