"""The covariance of estimates that a fitted model gives, such as adjusted means."""

import numpy as np
from scipy.sparse import linalg

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.fit import Fit
from dora_nb._stats.additive.hazards import Hazards

# A row that decides its own prediction has next to no residual, which must not be blown up.
_MOST_LEVERAGE = 0.5


def covariances_of(fit: Fit, slopes: Floats) -> Floats:
    """Return one or more covariances of some estimates. The largest variance counts.

    The model's own assumes independent rows, and the noise that its family has. Where that may be
    false, there is also the one from the residuals (the sandwich). `slopes` are the estimates'
    slopes in the coefficients: (outputs, estimates, features) → (kinds, outputs, estimates,
    estimates).
    """
    hazards, rows = fit.outcome.hazards, fit.rows
    each_output = [_of_hazards(fit, hazards, slopes[0])] if hazards else _of_rows(fit, slopes)
    kinds = np.swapaxes(each_output, 0, 1)
    if rows.cluster is None:
        return np.asarray(kinds)
    expected, sandwiches = kinds[0], kinds[1:]
    # Levels that occur in the same clusters may differ far more surely than the model assumes. So
    # a sandwich stands alone, but no estimate gets less variance than the model gives it.
    ratios = expected.diagonal(0, 1, 2) / sandwiches.diagonal(0, 2, 3).clip(1e-300)
    widened = np.sqrt(ratios.clip(1))
    return np.asarray(sandwiches * widened[..., None] * widened[..., None, :])


def _of_rows(fit: Fit, slopes: Floats) -> list[list[Floats]]:
    """Return, for each output, the model's own covariance, and then each sandwich."""
    rows, kinds = fit.rows, []
    is_plain = rows.are_plain and not fit.family.has_dispersion
    # A sample's rows are enough for a sum of squares, but not for the sums of whole clusters.
    is_sampled = fit.is_sampled and rows.cluster is None
    places = fit.data.places if is_sampled else slice(None)
    design = fit.curvature.design if is_sampled else fit.design
    masses = (fit.data.sample.rows if is_sampled else rows).masses()
    leverages = np.zeros(len(fit.y)) if is_plain else _leverages(fit)
    for output, solved in enumerate(fit.curvature.solve(slopes)):
        expected = fit.dispersion * solved @ slopes[output].T
        if is_plain:
            kinds.append([expected])
            continue
        predictions = fit.outcome.predictions_at(places)[output]
        residuals = (fit.y[output, places] - predictions) / (1 - leverages[output])
        if rows.cluster is not None:  # One line at a time, since these are all rows.
            parts = (masses * residuals * design.scores(line[None])[0] for line in solved)
            sums = [
                [np.bincount(clusters, each) for clusters in rows.clusterings] for each in parts
            ]
            scatters = [np.inner(each, each) for each in map(np.array, zip(*sums, strict=True))]
        else:
            lines = design.scores(solved)
            influence = 1.0 if rows.influence is None else rows.influence[places]
            scatters = [(masses * influence * np.square(residuals) * lines) @ lines.T]
            if rows.weight is not None:
                noise = fit.dispersion * fit.family.variances(predictions) * rows.weight[places]
                expected = (masses * noise * lines) @ lines.T + _of_prior(fit, solved)
        kinds.append([expected, *(_sandwich(fit, solved, scatter) for scatter in scatters)])
    return kinds


def _leverages(fit: Fit) -> Floats:
    """Return the share of its own noise that the fit takes out of each case's residual.

    The sandwich would be too small by that, so it is put back (HC3). Many rows each have too little
    leverage to be worth the work, and get 0.
    """
    if fit.rows.count > table_sizes.LEVERAGE_ROWS or fit.design.has_wide or fit.is_sampled:
        return np.zeros(len(fit.y))
    features = fit.design.scores(np.eye(fit.design.width)).T
    solved = fit.curvature.solve(features[None])
    weights = fit.rows.per_case(fit.family.variances(fit.outcome.predictions_at()))
    return np.asarray(weights * (solved * features).sum(axis=2)).clip(max=_MOST_LEVERAGE)


def _of_hazards(fit: Fit, hazards: Hazards, slopes: Floats) -> list[Floats]:
    """Return the same for Cox's model, in which the baseline at the horizon is the intercept."""
    rows, horizon_slopes = fit.rows, slopes[:, 0]
    slopes = slopes - np.outer(horizon_slopes, fit.design.sums(hazards.horizon_shares()[None]))

    def times_curvature(vector: Floats) -> Floats:
        change = hazards.change_of_expected(fit.design.scores(vector[None])[0])
        return np.asarray(fit.design.sums(rows.weighted(change)[None])[0] + fit.penalties * vector)

    shape = fit.design.width, fit.design.width
    curvature = linalg.LinearOperator(shape, times_curvature, dtype=np.float64)
    steering = linalg.LinearOperator(shape, lambda v: fit.newton_step(v[None])[0], dtype=np.float64)
    noise = 1e-9 * np.abs(horizon_slopes).max()  # Without terms, the slopes are only rounding.
    solved = np.array(
        [linalg.cg(curvature, s, M=steering, atol=noise, maxiter=30)[0] for s in slopes]
    )
    lines = fit.design.scores(solved)
    expected = hazards.expected_covariance(lines, horizon_slopes) + _of_prior(fit, solved)
    parts = hazards.influences(lines, horizon_slopes)
    if rows.cluster is not None:
        sums = np.array([np.bincount(rows.cluster, each) for each in rows.weighted(parts)])
        return [expected, _sandwich(fit, solved, sums @ sums.T)]
    if rows.weight is None:
        return [expected]
    return [expected, _sandwich(fit, solved, rows.weighted(rows.weight * parts) @ parts.T)]


def _sandwich(fit: Fit, solved: Floats, scatter: Floats) -> Floats:
    """`scatter` is the sum of products of what each case or cluster adds to the estimates."""
    count = fit.rows.n_independent
    return scatter * count / max(count - 2, 1) + _of_prior(fit, solved)


def _of_prior(fit: Fit, solved: Floats) -> Floats:
    """Return the part of the covariance that allows for effects having been drawn toward 0."""
    return np.asarray(fit.dispersion * (solved * fit.penalties) @ solved.T)
