"""The covariance of estimates that a fitted model gives, such as adjusted means."""

import numpy as np
from scipy.sparse import linalg

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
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
    if hazards := fit.outcome.hazards:
        kinds = np.array(_of_hazards(fit, hazards, slopes[0]))[:, None]
    else:
        kinds = np.array(_of_rows(fit, slopes))
    if fit.rows.cluster is None:
        return kinds
    expected, sandwiches = kinds[0], kinds[1:]
    # Levels that occur in the same clusters may differ far more surely than the model assumes. So
    # a sandwich stands alone, but no estimate gets less variance than the model gives it.
    ratios = expected.diagonal(0, 1, 2) / sandwiches.diagonal(0, 2, 3).clip(1e-300)
    widened = np.sqrt(ratios.clip(1))
    return np.asarray(sandwiches * widened[..., None] * widened[..., None, :])


def _of_rows(fit: Fit, slopes: Floats) -> list[Floats]:
    """Return the model's own covariance of each output, and then each sandwich."""
    rows, solved = fit.rows, fit.curvature.solve(slopes)
    expected = fit.dispersion * solved @ slopes.swapaxes(1, 2)
    if rows.cluster is not None:
        return [expected, *(_of_clusters(fit, solved, each) for each in rows.clusterings)]
    if rows.are_plain and not fit.family.has_dispersion:
        return [expected]

    # A sample's rows are enough for a sum of squares, though not for the sums of whole clusters.
    places = fit.data.places if fit.is_sampled else slice(None)
    masses = (fit.data.sample.rows if fit.is_sampled else rows).masses()
    predictions = fit.outcome.predictions_at(places)
    residuals = (fit.y[:, places] - predictions) / _noise_left(fit)
    squares = np.square(residuals) * (1.0 if rows.influence is None else rows.influence[places])
    sandwich = np.empty_like(expected)
    for output, own in enumerate(solved):
        lines = fit.curvature.design.scores(own)
        sandwich[output] = _sandwich(fit, own, (masses * squares[output] * lines) @ lines.T)
        if rows.weight is not None:
            noise = fit.dispersion * fit.family.variances(predictions[output]) * rows.weight[places]
            expected[output] = (masses * noise * lines) @ lines.T + _of_prior(fit, own)
    return [expected, sandwich]


def _of_clusters(fit: Fit, solved: Floats, clusters: Ints) -> Floats:
    """Return the sandwich of each output. It takes one line at a time, since these are all rows."""
    sandwiches = []
    for own, residuals in zip(solved, fit.residuals + _taken_up(fit, clusters), strict=True):
        parts = (fit.rows.weighted(residuals * fit.design.scores(line[None])[0]) for line in own)
        sums = np.array([np.bincount(clusters, each) for each in parts])
        sandwiches.append(_sandwich(fit, own, sums @ sums.T))
    return np.array(sandwiches)


def allows_for_leverage(fit: Fit) -> bool:
    """Tell whether the sandwich does. Among many rows, each has too little to be worth the work."""
    is_long = fit.rows.count > table_sizes.LEVERAGE_ROWS
    return not (is_long or fit.design.has_wide or fit.is_sampled)


def _design_matrix(fit: Fit) -> Floats:
    """Write out the features of a short table, in the shape (rows, features)."""
    return fit.design.scores(np.eye(fit.design.width)).T


def leverages(fit: Fit) -> Floats:
    """Return the share of its own noise that a short table's fit takes out of each residual."""
    features = _design_matrix(fit)
    solved = fit.curvature.solve(features[None])
    weights = fit.rows.per_case(fit.family.variances(fit.outcome.predictions_at()))
    return np.asarray(weights * (solved * features).sum(axis=2))


def _noise_left(fit: Fit) -> Floats | float:
    """Return what each residual is divided by, so that the sandwich is not too small (HC3)."""
    return 1 - leverages(fit).clip(max=_MOST_LEVERAGE) if allows_for_leverage(fit) else 1.0


def _taken_up(fit: Fit, clusters: Ints) -> Floats | float:
    """Return how far each row's prediction was drawn toward the noise of its own cluster.

    That is missing from its residual. Putting it back is the first step toward a fit without the
    cluster (the jackknife). Unlike the whole way, it can at most double a cluster's residuals.
    """
    if not allows_for_leverage(fit):
        return 0.0
    features = _design_matrix(fit)
    pulls = np.zeros((len(fit.y), clusters.max() + 1, fit.design.width))
    for pull, residuals in zip(pulls, fit.rows.weighted(fit.residuals), strict=True):
        np.add.at(pull, clusters, residuals[:, None] * features)
    moves = (fit.curvature.solve(pulls)[:, clusters] * features).sum(axis=2)
    return np.asarray(fit.family.variances(fit.outcome.predictions_at()) * moves)


def _of_hazards(fit: Fit, hazards: Hazards, slopes: Floats) -> list[Floats]:
    """Return the same for Cox's model, in which the baseline at the horizon is the intercept."""
    rows, horizon_slopes, all_slopes = fit.rows, slopes[:, 0], slopes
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
        # For this small part, the lines of the Poisson count will do.
        of_count = fit.design.scores(fit.curvature.solve(all_slopes[None])[0])
        parts += _taken_up(fit, rows.cluster) * of_count
        sums = np.array([np.bincount(rows.cluster, each) for each in rows.weighted(parts)])
        return [expected, _sandwich(fit, solved, sums @ sums.T)]
    if rows.weight is None:
        return [expected]
    parts /= _noise_left(fit)
    return [expected, _sandwich(fit, solved, rows.weighted(rows.weight * parts) @ parts.T)]


def _sandwich(fit: Fit, solved: Floats, scatter: Floats) -> Floats:
    """`scatter` is the sum of products of what each case or cluster adds to the estimates."""
    if not allows_for_leverage(fit):  # Then allow for that of a mean and a slope.
        count = fit.rows.n_independent
        scatter = scatter * count / max(count - 2, 1)
    return scatter + _of_prior(fit, solved)


def _of_prior(fit: Fit, solved: Floats) -> Floats:
    """Return the part of the covariance that allows for effects having been drawn toward 0."""
    return np.asarray(fit.dispersion * (solved * fit.penalties) @ solved.T)
