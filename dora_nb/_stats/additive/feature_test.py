"""Do some features add to a fitted model?

The score test is quick, but its p-values are far too low where few rows, or a few outliers, carry
the signal. So features must pass up to three more tests, and the highest p-value counts.
"""

import math
from typing import Any

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.design import Design
from dora_nb._stats.additive.fit import Fit, Outcome
from dora_nb._stats.additive.terms import CurveTerm, Term
from dora_nb._stats.tails import log_chi_squared_tail, log_sign_flip_tail

# A combination of features counts as new if the model leaves this share of its variance.
_NEW_SHARE = 1e-7
# A case that gives more than this share of a signal is left out of it; so are up to three.
_OUTLYING_SHARE, _MOST_OUTLIERS = 0.3, 3
# A rank's test may raise the score's χ² by this factor. Above the second number there is no need.
_MOST_RAISED, _CLEAR = 2.0, 100.0
# Above such a p-value, the score test needs no stricter one beside it.
_LOG_OF_UNREMARKABLE = math.log(0.3)


class FeatureTest:
    """The score test of some features, and on request the stricter tests.

    Attributes
    ----------
    quick_log_p
        The logarithm of a p-value that needs no pass over the rows. `log_p` is never lower.
    gain
        About how much the model's loss would fall. `log_p` lowers it to what can be had.
    """

    def __init__(self, fit: Fit, features: Design, score: Floats, step: Floats, count: int) -> None:
        """`step` is Newton's, for the features' coefficients. `count` of those are free."""
        self._fit, self._features, self._step = fit, features, step
        # The residuals of all classes add up to 0, so one class is not free.
        free = 1 - 1 / len(fit.y) if fit.family.outputs_add_to_one else 1.0
        self._degrees_of_freedom = free * count
        self.gain = free * float(np.vdot(score, step)) / 2
        self._design_effect = 1.0 if fit.rows.weight is None else self._effect_of_weights()
        self._quick = self._statistic(self.gain)
        self.quick_log_p = self._tail(self._quick)

    def log_p(self) -> float:
        """Return the logarithm of the highest p-value."""
        if self.quick_log_p > _LOG_OF_UNREMARKABLE and self._fit.rows.cluster is None:
            return self._tail(self._quick)
        fit, (change, others) = self._fit, self._change()
        _, outcome, gain = fit.line_search(
            change, others, 1 if fit.family.link == "identity" else 4
        )
        self.gain = min(self.gain, gain)
        statistic = self._likelihood_ratio(gain)
        if fit.family.has_dispersion or fit.rows.weight is not None:
            statistic = min(statistic, self._with_own_noise(change, outcome))
        log_p = max(self.quick_log_p, self._tail(statistic))
        return max([log_p, *map(self._log_p_by_cluster, fit.rows.clusterings)])

    def change_of_coefficients(self) -> Floats:
        """Return about how the model's own coefficients would change if it had the features."""
        return -self._mimicked(self._features.scores(self._step))

    def _change(self) -> tuple[Floats, Floats]:
        """Return how the step changes the scores, and the model's own coefficients with it."""
        change = self._features.scores(self._step)
        others = -self._mimicked(change)
        change += self._fit.design.scores(others)
        return change, others

    def _effect_of_weights(self) -> float:
        """Return by what factor survey weights change the variance of the score along the step."""
        fit = self._fit
        curvatures = fit.family.curvatures(fit.outcome.predictions_at(), self._change()[0])
        assert fit.rows.weight is not None
        total = fit.rows.total(curvatures)
        return fit.rows.total(curvatures * fit.rows.weight) / total if total > 0 else 1.0

    def _likelihood_ratio(self, gain: float) -> float:
        """Return its χ², given by how much the loss falls in the direction of the step."""
        return self._statistic(gain)

    def _mimicked(self, change: Floats) -> Floats:
        """Return the coefficients with which the model comes closest to the step's scores."""
        fit = self._fit
        weights = fit.rows.weighted(fit.family.variances(fit.outcome.predictions_at()))
        return fit.curvature.solve(fit.design.sums(weights * change)[:, None])[:, 0]

    def _log_p_by_cluster(self, clusters: Ints) -> float:
        """A wide term has too many features for this. `TermTester` tests some of them instead."""
        return -math.inf

    def _with_own_noise(self, change: Floats, outcome: Outcome) -> float:
        """Return the χ² along `change` with each row's own noise, not that of the average row."""
        fit = self._fit
        noise = fit.rows.total_of_squares((change * (fit.y - outcome.predictions_at())).sum(axis=0))
        noise *= fit.rows.n_cases / max(fit.spare_cases - self._degrees_of_freedom, 1)
        parts = (change * fit.residuals).sum(axis=0)
        signal = fit.rows.total(parts)
        if fit.data.filter is not None and fit.rows.cluster is None:
            # A step in a series is a single row of its changes, which cannot be left out.
            own_noise = max(signal, 0.0) ** 2 / max(noise, 1e-300)
            return min(
                own_noise, _with_heavy_tails(self._quick, change, fit.y - outcome.predictions)
            )
        # A feature can fit an outlier exactly, which leaves no residual to betray it.
        parts = fit.rows.per_case(parts)
        (large,) = np.nonzero(parts > 0.05 * max(signal, 0))
        copies = 1 if fit.rows.frequency is None else fit.rows.frequency[large].clip(max=3)
        for largest in np.sort(parts[large].repeat(np.int64(copies)))[::-1][:_MOST_OUTLIERS]:
            if largest > _OUTLYING_SHARE * signal:
                signal -= largest
        return max(signal, 0.0) ** 2 / max(noise, 1e-300)

    def _statistic(self, gain: float) -> float:
        """Turn a fall in the loss into a χ² statistic."""
        fit, gain = self._fit, gain / self._design_effect
        if not fit.family.has_dispersion:
            return 2 * gain
        # Bartlett's form of the F test, which allows for the noise having been estimated.
        spare = fit.spare_cases * len(fit.y)
        share = min(2 * gain / (spare * fit.dispersion), 1 - 1e-12)
        return -max(spare - self._degrees_of_freedom / 2 - 1, 0) * math.log1p(-share)

    def _tail(self, statistic: float) -> float:
        return log_chi_squared_tail(statistic, self._degrees_of_freedom)


def _with_heavy_tails(statistic: float, change: Floats, residuals: Floats) -> float:
    """Lower a χ² for residuals whose tails are heavier than normal, if few rows carry the change.

    The score is then taken to have the t distribution with its kurtosis.
    """
    kurtosis = _concentration(change) * (_concentration(residuals) * residuals.size - 3)
    if kurtosis <= 0:
        return statistic
    degrees_of_freedom = 4 + 6 / kurtosis
    return min(
        statistic, (degrees_of_freedom - 0.5) * math.log1p(statistic / (degrees_of_freedom - 2))
    )


def _concentration(values: Floats) -> float:
    """Return 1 if one value is all of a sum of squares, and 1 / n if n are equal."""
    squares = np.square(values)
    return float(np.square(squares / max(squares.sum(), 1e-300)).sum())


class _NarrowTest(FeatureTest):
    """A test in which all that the model can mimic of the features is projected out."""

    def __init__(
        self, fit: Fit, features: Design, score: Floats, cross: Floats, mimics: Floats, own: Floats
    ) -> None:
        """The last three have a line for each of the features that are tested, the first ones."""
        self._mimics, tested = mimics, cross.shape[1]
        variances, axes = np.linalg.eigh(own - mimics @ cross.swapaxes(1, 2))
        is_new = variances > _NEW_SHARE * own.diagonal(0, 1, 2).max(axis=1, keepdims=True)
        scales = np.where(is_new, 1 / np.sqrt(np.where(is_new, variances, 1)), 0)
        self._whitening = axes * scales[:, None, :]
        step = np.zeros_like(score)
        whitened = score[:, None, :tested] @ self._whitening
        step[:, :tested] = (whitened @ self._whitening.swapaxes(1, 2))[:, 0]
        super().__init__(fit, features, score, step, int(is_new.sum()))

    def _mimicked(self, change: Floats) -> Floats:
        return (self._step[:, None, : self._mimics.shape[1]] @ self._mimics)[:, 0]

    def _log_p_by_cluster(self, clusters: Ints) -> float:
        """Test whether the clusters' parts of the score lean one way."""
        fit, parts = self._fit, []
        design, unused = fit.design + self._features, self._features.width - self._mimics.shape[1]
        for output, residuals in enumerate(fit.rows.weighted(fit.residuals)):
            for axis in self._whitening[output].T:
                if axis.any():
                    line = np.concatenate([-axis @ self._mimics[output], axis, np.zeros(unused)])
                    parts.append(np.bincount(clusters, residuals * design.scores(line[None])[0]))
        return log_sign_flip_tail(np.transpose(parts))


class _RankTest(_NarrowTest):
    """The test of a column's rank for two classes, which is close to an exact rank test.

    Where the column parts few rows cleanly from the rest, the score test is far too timid and the
    likelihood ratio too bold. So this takes their mean.
    """

    def __init__(self, rank: CurveTerm, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._rank, self.quick_log_p = rank, self._tail(self._quick * _MOST_RAISED)

    def _likelihood_ratio(self, gain: float) -> float:
        if self._quick < _CLEAR:
            gain = self._fit.objective - self._fit.with_terms([self._rank], [np.zeros(1)]).objective
        statistic = self._statistic(gain)
        return min(statistic, (statistic + self._quick) / 2)


def feature_tests(fit: Fit, term: Term) -> list[FeatureTest]:
    """Return the test of all a term's features and, for a curve, that of its rank alone."""
    features = fit.data.design([term])
    score = features.sums(fit.rows.weighted(fit.residuals))
    if features.has_wide:
        # Nothing is projected out, which errs on the side of too high a p-value.
        squares = features.squares(
            fit.rows.weighted(fit.family.variances(fit.outcome.predictions_at()))
        )
        step = score / squares.clip(1e-300)
        return [FeatureTest(fit, features, score, step, int(np.count_nonzero(squares)))]
    curvature = fit.curvature
    sampled = fit.data.design([term], sampled=True) if fit.is_sampled else features
    products = (curvature.design + sampled).cross(sampled, curvature.weights)
    cross, own = products[:, :, : fit.design.width], products[:, :, fit.design.width :]
    mimics = curvature.solve(cross)
    # What the model's own terms have still to gain is no credit to these features.
    score -= (mimics @ (fit.gradient - fit.penalties * fit.coefficients)[:, :, None])[:, :, 0]
    tests: list[FeatureTest] = [_NarrowTest(fit, features, score, cross, mimics, own)]
    if isinstance(term, CurveTerm):
        first = fit, features, score, cross[:, :1], mimics[:, :1], own[:, :1, :1]
        is_logit = fit.family.link == "logit"
        tests.append(_RankTest(term.first(), *first) if is_logit else _NarrowTest(*first))
    return tests
