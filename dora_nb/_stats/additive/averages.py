"""What a model predicts on average if one column is set to some value and the others stay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.fit import Fit
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.resampling import sample_rows

# The other columns are averaged over a sample: of so many rows, or for all levels together.
_MOST_ROWS, _LEAST_ROWS, _ROWS_IN_ALL = 2_000, 200, 100_000


class Averages(NamedTuple):
    """The mean prediction at each level, of shape (outputs, levels), and its covariance."""

    means: Floats
    covariances: Floats


def average_predictions(
    model: AdditiveModel, column: int, levels: Sequence[Ints], clusters: Ints | None
) -> Averages:
    """Give all rows the values that a column has in the rows of each level in turn."""
    fit, count = model.fit, np.clip(_ROWS_IN_ALL // len(levels), _LEAST_ROWS, _MOST_ROWS)
    sample, n_rows = model.sample, fit.y.shape[1]
    rows = sample_rows(n_rows, int(count), seed=0)
    shares = np.full(len(rows), 1 / len(rows))
    if sample.weights is not None:
        rows, shares = _with_the_rare(sample.weights, rows)
    inputs = [each.in_rows(rows) for each in model.inputs]
    own = [(term, place) for term, place in model.places() if column in term.columns]
    terms, design = [term for term, _ in own], fit.design.in_rows(rows)
    scores = fit.plain_scores
    others, usual = scores[:, rows] - model.part(terms, inputs), fit.likelihood.predictions(scores)
    # A sample's mean is a little off that of all rows, at every level alike.
    others += fit.likelihood.scores(sample.mean(usual))
    others -= fit.likelihood.scores(usual[:, rows] @ shares[:, None])

    means = np.empty((len(fit.y), len(levels)))
    slopes = np.empty((len(fit.y), len(levels), fit.design.width))
    for index, members in enumerate(levels):
        drawn = sample.evenly_spaced(members, np.arange(len(rows)) / len(rows))
        inputs[column] = model.inputs[column].in_rows(drawn[_scattered(len(rows))])
        predictions = fit.predict(others + model.part(terms, inputs))
        weights = fit.likelihood.weights(predictions) * shares
        means[:, index], slopes[:, index] = predictions @ shares, design.sums(weights)
        for term, place in own:
            slopes[:, index, place] = term.features(inputs).sums(weights)
    return Averages(means, _covariances(fit, slopes, clusters))


def _with_the_rare(weights: Floats, rows: Ints) -> tuple[Ints, Floats]:
    """Add as many of the rows that stand for few others, since one of those may be a main cause.

    Returns the rows, and the share of the table that each stands for.
    """
    is_rare = weights < weights.max()
    rare, common = np.flatnonzero(is_rare), rows[~is_rare[rows]]
    rare = rare[sample_rows(len(rare), len(rows), seed=0)]
    shares = [
        weights[part] / weights[part].sum() * weights[whole].sum()
        for part, whole in ((common, ~is_rare), (rare, is_rare))
    ]
    return np.append(common, rare), np.concatenate(shares) / weights.sum()


def _scattered(count: int) -> Ints:
    """Return an order of 0 … count − 1 that follows no order in which a table might be sorted."""
    return np.argsort(np.arange(count) * 0.6180339887498949 % 1)


def _covariances(fit: Fit, slopes: Floats, clusters: Ints | None) -> Floats:
    """Return the covariance of some estimates, given their slopes in the coefficients.

    The model's own covariance assumes independent rows and even noise. Where that may be false,
    the one from the residuals (the sandwich) takes its place if it is the larger.
    """
    solved = slopes @ fit.inverse
    covariances = fit.dispersion * solved @ slopes.swapaxes(1, 2)
    if clusters is None and not fit.likelihood.has_dispersion:
        return np.asarray(covariances)
    rows = np.arange(fit.y.shape[1])
    clusters = rows if clusters is None else clusters
    count = np.count_nonzero(np.bincount(clusters))
    for output, residuals in enumerate(fit.residuals):
        parts = fit.design.sums(sparse.csr_array((residuals, (clusters, rows)))) @ solved[output].T
        prior = fit.dispersion * (solved[output] * fit.penalties) @ solved[output].T
        robust = parts.T @ parts * count / max(count - 2, 1) + prior
        widened = np.sqrt((covariances[output].diagonal() / robust.diagonal().clip(1e-300)).clip(1))
        covariances[output] = robust * widened[:, None] * widened
    return np.asarray(covariances)
