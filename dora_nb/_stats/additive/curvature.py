"""The second derivatives of a fit's objective, and the equations that they pose.

The narrow terms' features are few, and their block is inverted. The wide terms are *absorbed*:
their block is sparse, for a single one even diagonal, and is only ever solved.
"""

import copy
from typing import Any, Self

import numpy as np
from scipy.linalg import lapack

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.design import Design, Marks

# Conjugate gradients stop once the squared residual has fallen to this share, or after these steps.
_SOLVED, _MOST_STEPS = 1e-10, 30
# If no more penalties than this change, the inverse is updated and not computed anew.
_FEW_CHANGED = 2


class Curvature:
    """Σ_rows weight × feature × feature, plus each feature's penalty; for each output on its own.

    Its inverse, times the dispersion, is the covariance of the coefficients.

    Attributes
    ----------
    design, weights
        The features and, in the shape (outputs, rows), the weights of the rows that it sums.
    penalties : (features,)
    """

    def __init__(self, design: Design, weights: Floats, penalties: Floats) -> None:
        self.design, self.weights = design, weights
        is_wide = design.is_wide
        narrow = np.flatnonzero(~is_wide)
        # The products of each narrow feature with all features. Those of two narrow terms are
        # computed once, for the later term.
        self._products = np.empty((len(weights), len(narrow), design.width))
        each_feature = np.arange(design.width)
        for place in design.places:
            if not is_wide[place.start]:
                is_known = (each_feature < place.stop) | is_wide
                own = design.only(each_feature == place.start)
                block = design.only(is_known).cross(own, weights)
                first = int(narrow.searchsorted(place.start))
                self._products[:, first : first + own.width, is_known] = block
                earlier = block[:, :, narrow[:first]]
                self._products[:, :first, place] = earlier.swapaxes(1, 2)
        self._among_wide: list[Any] = []
        if is_wide.any():
            indicators = design.indicators()
            self._among_wide = [(indicators.T * each).tocsr() @ indicators for each in weights]
        # For each narrow feature, the coefficients with which the wide ones mimic it.
        self._mimicked = np.zeros((len(weights), len(narrow), np.count_nonzero(is_wide)))
        self._invert(penalties)

    def with_narrow(self, more: Design, penalties: Floats) -> Self:
        """Return the curvature with more narrow terms. `penalties` are those of all features."""
        new: Self = copy.copy(self)
        new.design = self.design + more
        border = new.design.cross(more, self.weights)
        with_old = border[:, :, np.flatnonzero(~self.design.is_wide)].swapaxes(1, 2)
        new._products = np.concatenate([np.concatenate([self._products, with_old], 2), border], 1)
        none_yet = np.zeros((len(border), more.width, self._mimicked.shape[2]))
        new._mimicked = np.concatenate([self._mimicked, none_yet], axis=1)
        new._invert(penalties)
        return new

    def only(self, kept: Marks) -> Self:
        """Return the curvature of the terms whose features a boolean array marks."""
        new: Self = copy.copy(self)
        is_wide = self.design.is_wide
        new.design = self.design.only(kept)
        new._products = self._products[:, kept[~is_wide]][:, :, kept]
        new._mimicked = self._mimicked[:, kept[~is_wide]][:, :, kept[is_wide]]
        if not kept[is_wide].all():
            wide = np.flatnonzero(kept[is_wide])
            new._among_wide = [each[wide][:, wide] for each in self._among_wide if len(wide)]
        new._invert(self.penalties[kept])
        return new

    def with_penalties(self, penalties: Floats) -> Self:
        new: Self = copy.copy(self)
        is_wide, change = self.design.is_wide, penalties - self.penalties
        (changed,) = np.nonzero(change[~is_wide])
        if change[is_wide].any() or len(changed) > _FEW_CHANGED:
            new._invert(penalties)
            return new
        # Woodbury's identity.
        lines = self._narrow_inverse[:, changed]
        small = lines[:, :, changed] + np.diag(1 / change[~is_wide][changed])
        new._narrow_inverse = self._narrow_inverse - lines.swapaxes(1, 2) @ np.linalg.solve(
            small, lines
        )
        new.penalties = penalties
        return new

    def solve(self, vectors: Floats) -> Floats:
        """Multiply vectors by the inverse. Both have the shape (outputs, lines, features)."""
        if not self._among_wide:
            return vectors @ self._narrow_inverse
        is_wide, solved = self.design.is_wide, np.empty_like(vectors)
        wide = vectors[:, :, is_wide]
        left = vectors[:, :, ~is_wide] - wide @ self._mimicked.swapaxes(1, 2)
        solved[:, :, ~is_wide] = narrow = left @ self._narrow_inverse
        solved[:, :, is_wide] = self._solve_wide(wide) - narrow @ self._mimicked
        return solved

    def information(self) -> Floats:
        """Return the diagonal without the penalties: shape (outputs, features)."""
        is_wide = self.design.is_wide
        diagonal = np.empty((len(self.weights), len(is_wide)))
        diagonal[:, ~is_wide] = self._products[:, :, ~is_wide].diagonal(0, 1, 2)
        if self._among_wide:
            diagonal[:, is_wide] = [each.diagonal() for each in self._among_wide]
        return diagonal

    def variances(self) -> Floats:
        """Return the inverse's diagonal. For a wide term it leaves out what other wide ones add."""
        is_wide = self.design.is_wide
        diagonal = np.empty((len(self.weights), len(is_wide)))
        diagonal[:, ~is_wide] = self._narrow_inverse.diagonal(0, 1, 2)
        if self._among_wide:
            own = 1 / (self.information()[:, is_wide] + self.penalties[is_wide])
            shared = (self._narrow_inverse @ self._mimicked * self._mimicked).sum(axis=1)
            diagonal[:, is_wide] = own + shared
        return diagonal

    def covariances(self, marks: Marks) -> Floats:
        """Return the inverse's block for some narrow features."""
        narrow = marks[~self.design.is_wide]
        return self._narrow_inverse[:, narrow][:, :, narrow]

    def _invert(self, penalties: Floats) -> None:
        self.penalties, is_wide = penalties, self.design.is_wide
        narrow = self._products[:, :, ~is_wide] + np.diag(penalties[~is_wide])
        if self._among_wide:
            with_wide = self._products[:, :, is_wide]
            self._mimicked = self._solve_wide(with_wide, self._mimicked)
            # What the solver left undone counts twice, so that its errors cancel to first order.
            undone = with_wide - self._mimicked * penalties[is_wide]
            undone -= [
                own @ each for own, each in zip(self._mimicked, self._among_wide, strict=True)
            ]
            narrow -= self._mimicked @ (with_wide + undone).swapaxes(1, 2)
        self._narrow_inverse: Floats = np.array([_inverse(each) for each in narrow])

    def _solve_wide(self, vectors: Floats, guesses: Floats | None = None) -> Floats:
        solved = np.zeros_like(vectors) if guesses is None else guesses.copy()
        penalties = self.penalties[self.design.is_wide, None]
        for output, matrix in enumerate(self._among_wide):
            wanted, guess = vectors[output].T, solved[output].T
            solved[output] = _conjugate_gradients(matrix, penalties, wanted, guess).T
        return solved


def _inverse(matrix: Floats) -> Floats:
    """Invert a matrix by its Cholesky factor, unless rounding has left it without one."""
    factor, failed = lapack.dpotrf(matrix)
    if failed:
        return np.asarray(np.linalg.pinv(matrix, hermitian=True))
    inverse_factor = lapack.dtrtri(factor)[0]
    return np.asarray(inverse_factor @ inverse_factor.T)


def _conjugate_gradients(matrix: Any, penalties: Floats, wanted: Floats, guess: Floats) -> Floats:
    """Solve (matrix + penalties) x = wanted, for each column. A diagonal matrix takes one step."""
    diagonal = matrix.diagonal()[:, None] + penalties
    if matrix.nnz <= len(diagonal):
        return np.asarray(wanted / diagonal)
    left = wanted - matrix @ guess - penalties * guess
    enough = _SOLVED * (wanted * wanted / diagonal).sum(axis=0)
    (unsolved,) = np.nonzero((left * left / diagonal).sum(axis=0) > enough)
    solved, left, enough = guess[:, unsolved], left[:, unsolved], enough[unsolved]
    direction = left / diagonal
    size = (left * direction).sum(axis=0)
    for _ in range(_MOST_STEPS):
        if (size <= enough).all():
            break
        moved = matrix @ direction + penalties * direction
        length = size / (direction * moved).sum(axis=0).clip(1e-300)
        solved, left = solved + length * direction, left - length * moved
        last_size, size = size, (left * left / diagonal).sum(axis=0)
        direction = left / diagonal + size / last_size.clip(1e-300) * direction
    guess[:, unsolved] = solved
    return guess
