"""The filter that makes the residuals of a series independent: what an autoregression leaves.

The target and every term pass through it, and are then tested as if each row were a case.
"""

from typing import Any

import numpy as np
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints

# An autoregression looks back over at most this number of rows, or this share of a series,
_MOST_LAGS, _SHARE_OF_LAGS = 40, 1 / 8
# and its filter has at most about this number of entries.
_MOST_ENTRIES = 10_000_000


def whitening_filter(
    residuals: Floats, earlier: Ints, later: Ints, *, of_changes: bool
) -> tuple[Any, Ints]:
    """Return a sparse filter for some residuals, and the places in `later` of its lines.

    Each of the `later` rows follows the `earlier` one in its series. The number of lags is chosen
    by Akaike's criterion. With `of_changes`, the autoregression is of the changes from row to row,
    so that the level of each series drops out.
    """
    n_rows = residuals.shape[1]
    previous = np.full(n_rows + 1, -1)  # The last entry lets −1 follow −1.
    previous[later] = earlier
    length = len(later) / np.count_nonzero(previous[earlier] < 0)
    most = int(max(1, min(_MOST_LAGS, _SHARE_OF_LAGS * length, _MOST_ENTRIES / len(later))))
    lags = [later]
    for _ in range(most + of_changes):
        lags.append(previous[lags[-1]])
    history = residuals[:, np.array(lags)[:, lags[-1] >= 0]]
    if of_changes:
        history = history[:, :-1] - history[:, 1:]
    weights = np.append(1.0, -_autoregression(history))
    if of_changes:
        weights = np.convolve(weights, [1, -1])
    (kept,) = np.nonzero(lags[len(weights) - 1] >= 0)
    columns = np.array(lags[: len(weights)])[:, kept].T.ravel()
    starts = np.arange(len(kept) + 1) * len(weights)
    return sparse.csr_array(
        (np.tile(weights, len(kept)), columns, starts), (len(kept), n_rows)
    ), kept


def _autoregression(history: Floats) -> Floats:
    """Return the best lags' coefficients. `history` has the shape (outputs, 1 + lags, rows)."""
    count = history.shape[2]
    if count <= 2 * history.shape[1]:
        return np.empty(0)
    centred = history - history.mean(axis=2, keepdims=True)
    products = np.sum(centred @ centred.swapaxes(1, 2), axis=0)
    # A target that its past gives exactly would leave the products singular.
    products += np.eye(len(products)) * (1e-12 * products[0, 0] + 1e-300)
    factor = np.linalg.cholesky(products[1:, 1:])
    explained = np.linalg.solve(factor, products[1:, 0])
    left = (products[0, 0] - np.append(0, np.square(explained).cumsum())).clip(1e-300)
    order = int(np.argmin(count * np.log(left) + 2 * np.arange(len(left))))
    return np.asarray(np.linalg.solve(factor[:order, :order].T, explained[:order]))
