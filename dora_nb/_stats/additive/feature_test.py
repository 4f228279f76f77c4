"""Do some features add to a fitted model?

The score test is quick, but its p-values are far too low where few rows, or a few outliers, carry
the signal. So features must pass up to three more tests, and the highest p-value counts.
"""

import math

import numpy as np
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.design import Design
from dora_nb._stats.additive.fit import Fit
from dora_nb._stats.tails import log_chi_squared_tail, log_sign_flip_tail

# A combination of features counts as new if the model leaves this share of its variance.
_NEW_SHARE = 1e-7
# A row that gives more than this share of a signal is left out of it; so are up to three.
_OUTLYING_SHARE, _MOST_OUTLIERS = 0.3, 3


class FeatureTest:
    """The score test of some features, and on request the stricter tests.

    Attributes
    ----------
    quick_log_p
        The logarithm of the score test's p-value. `log_p` is never lower.
    gain
        About how much the model's loss would fall. `log_p` lowers it to what can be had.
    """

    def __init__(self, fit: Fit, features: Design, cross: Floats, own: Floats) -> None:
        """`cross` and `own` are the features' products with the model's and with each other."""
        self._fit, self._features = fit, features
        self._residuals = fit.residuals
        # What the model's features can mimic of the new ones is projected out.
        self._mimicked = cross @ fit.inverse
        variances, axes = np.linalg.eigh(own - self._mimicked @ cross.swapaxes(1, 2))
        is_new = variances > _NEW_SHARE * own.diagonal(0, 1, 2).max(axis=1, keepdims=True)
        scales = np.where(is_new, 1 / np.sqrt(np.where(is_new, variances, 1)), 0)
        self._whitening = axes * scales[:, None, :]
        self._score = features.sums(self._residuals)[:, None, :] @ self._whitening
        # The residuals of all classes add up to 0, so one class is not free.
        outputs = len(fit.y)
        free = (outputs - 1) / outputs if fit.likelihood.link == "softmax" else 1.0
        self._freedom = free * int(is_new.sum())
        self.gain = free * float(np.square(self._score).sum()) / 2
        self.quick_log_p = self._tail(self._statistic(self.gain))

    def log_p(self, clusters: Ints | None = None) -> float:
        """Return the logarithm of the highest p-value. Rows of one cluster may be dependent."""
        if self.quick_log_p == 0:
            return 0.0
        fit = self._fit
        own = self._score @ self._whitening.swapaxes(1, 2)
        others = -(own @ self._mimicked)[:, 0]
        change = self._features.combined(own[:, 0]) + fit.design.combined(others)
        steps = 1 if fit.likelihood.link == "identity" else 3  # A parabola needs only one.
        length, gain = fit.line_search(change, others, steps)
        self.gain = min(self.gain, gain)
        statistic = self._statistic(gain)
        if fit.likelihood.has_dispersion:
            # The same again with each row's own noise, in place of that of the average row.
            left = fit.y - fit.likelihood.predictions(fit.scores + length * change)
            noise = np.square((change * left).sum(axis=0)).sum() * left.shape[1] / fit.spare_rows
            signal = _without_outliers((change * self._residuals).sum(axis=0))
            statistic = min(statistic, signal**2 / max(float(noise), 1e-300))
        log_p = max(self.quick_log_p, self._tail(statistic))
        if clusters is not None:
            log_p = max(log_p, log_sign_flip_tail(self._by_cluster(clusters)))
        return log_p

    def _by_cluster(self, clusters: Ints) -> Floats:
        """Return each cluster's part of the score: shape (clusters, outputs × features)."""
        parts, rows = [], np.arange(len(clusters))
        for output, residuals in enumerate(self._residuals):
            summing = sparse.csr_array((residuals, (clusters, rows)))
            mimicked = self._fit.design.sums(summing) @ self._mimicked[output].T
            parts.append((self._features.sums(summing) - mimicked) @ self._whitening[output])
        return np.concatenate(parts, axis=1)

    def _statistic(self, gain: float) -> float:
        """Turn a fall in the loss into a χ² statistic."""
        fit = self._fit
        if not fit.likelihood.has_dispersion:
            return 2 * gain
        # Bartlett's form of the F test, which allows for the noise having been estimated.
        spare = fit.spare_rows * len(fit.y)
        share = min(2 * gain / (spare * fit.dispersion), 1 - 1e-12)
        return -max(spare - self._freedom / 2 - 1, 0) * math.log1p(-share)

    def _tail(self, statistic: float) -> float:
        return log_chi_squared_tail(statistic, self._freedom)


def _without_outliers(parts: Floats) -> float:
    """Add up each row's part of a signal, but for the few that could make it up on their own.

    A feature can fit such a row exactly, which leaves no residual to betray it.
    """
    total = float(parts.sum())
    for largest in np.sort(parts[parts > 0.05 * total])[::-1][:_MOST_OUTLIERS]:
        if largest > _OUTLYING_SHARE * total:
            total -= largest
    return max(total, 0.0)


def feature_tests(fit: Fit, features: Design, also_first: bool = False) -> list[FeatureTest]:
    """Return the test of all the features and, if asked for, that of the first alone."""
    cross, own = fit.design.cross(features, fit.weights), features.cross(features, fit.weights)
    tests = [FeatureTest(fit, features, cross, own)]
    if also_first and features.width > 1:
        first = features.only(np.arange(features.width) == 0)
        tests.append(FeatureTest(fit, first, cross[:, :1], own[:, :1, :1]))
    return tests
