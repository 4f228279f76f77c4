"""How good predictions are."""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats


def ranking_skill(
    is_positive: NDArray[np.bool_], scores: Floats, weights: Floats
) -> tuple[float, float]:
    """Return the area under the ROC curve and the average precision.

    Both classes must occur. Each row counts as much as its weight.
    """
    _, rank = np.unique(-scores, return_inverse=True)
    rows, hits = np.bincount(rank, weights), np.bincount(rank, weights * is_positive)
    misses = rows - hits
    hits_above = hits.cumsum() - hits / 2  # A tie counts as half.
    auc = hits_above @ misses / (hits.sum() * misses.sum())
    return float(auc), float(hits @ (hits.cumsum() / rows.cumsum()) / hits.sum())
