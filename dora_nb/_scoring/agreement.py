"""μ⁺ and g3′, which ask how far the rows of a group agree on the target.

Both are 1 − loss / scale, where the loss is a sum over groups and the scale is proportional to
the *spare* rows, n − K: those after the first of each group. A key has none, and scores 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from dora_nb._base.arrays import Floats, Ints


def disagreement(class_sizes: Ints) -> float:
    """Return the chance that two different rows differ in the target: (1 − Σ p²) · n / (n − 1)."""
    n_rows = int(class_sizes.sum())
    unlike_pairs = sum(size * (n_rows - size) for size in class_sizes.tolist())  # Beyond an int64.
    return float(unlike_pairs / (n_rows * (n_rows - 1)))


def mu_plus(impurity: ArrayLike, spare: ArrayLike, disagreeing: ArrayLike) -> Floats:
    """Return μ⁺, given the target's `disagreement`.

    `impurity` is n·(1 − pdep), the sum over cells of size·(1 − size / the size of its group).
    """
    return _one_minus_ratio(impurity, np.multiply(spare, disagreeing))


def g3_prime(exceptions: ArrayLike, spare: ArrayLike) -> Floats:
    """Return g3′ from the number of rows outside the largest cell of their group."""
    return _one_minus_ratio(exceptions, spare)


def _one_minus_ratio(loss: ArrayLike, scale: ArrayLike) -> Floats:
    """Return 1 − loss / scale, but 0 where that is negative or the scale is 0."""
    lost = np.divide(loss, scale, out=np.ones(np.shape(loss)), where=np.greater(scale, 0))
    return np.asarray(np.maximum(0.0, 1 - lost))
