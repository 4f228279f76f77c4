"""The scale on which a number is tested, and the link with which it is then predicted.

Outliers and long tails are tamed for the tests alone. Predictions are true means.
"""

import math
from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.families import AMOUNT, NUMBER
from dora_nb._stats.additive.fit import PRECISE
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.screening import Leftover, most_promising
from dora_nb._stats.cases import Dependence

# This number of columns, the strongest alone, decide on which scale a target is tested.
_SCALE_COLUMNS = 12
# A value is wild if it lies this many times the range of the middle 98 % beyond that range.
_WILD = 3.0
# Wild values are drawn in if the columns leave this many times the noise with them as without.
_NOISIER = 1.5
_SKEWED = 1.0


def scale_for_tests(y: Floats, empty: AdditiveModel, columns: Sequence[int]) -> tuple[Floats, bool]:
    """Return a number as it is tested, and whether that is its log. `empty` is its model."""
    sample, places = empty.sample, empty.places
    low, high = _quantiles(y[0, places], [0.01, 0.99], sample)
    limits = low - _WILD * (high - low), high + _WILD * (high - low)
    if low < high and (y.min() < limits[0] or y.max() > limits[1]):
        tamed = y.clip(*limits)
        as_it_is, if_tamed = _noise(sample, [y[:, places], tamed[:, places]], columns)
        y = tamed if as_it_is > _NOISIER * if_tamed else y
    own = y[:, places]
    centred = own - sample.rows.mean(own)
    variance, third_moment = (sample.rows.mean(centred**power).item() for power in (2, 3))
    if not third_moment > _SKEWED * variance**1.5:
        return y, False
    # Zeros need a shift: the lower quartile of the other values.
    zeros = sample.rows.mean((own <= 0).astype(np.float64)).item()
    shift = 0.0 if y.min() > 0 else _quantiles(own[0], [zeros + (1 - zeros) / 4], sample)[0]
    logs = np.log(y + shift)
    plain, logged = _noise(sample, [own, logs[:, places]], columns)
    # The mean logarithm converts noise on that scale to the target's own (Box and Cox).
    if math.log(logged) / 2 + sample.rows.mean(logs[:, places]).item() < math.log(plain) / 2:
        return logs, True
    return y, False


def _quantiles(values: Floats, shares: list[float], sample: Inputs) -> Floats:
    return np.asarray(np.quantile(values, shares, weights=sample.rows.mass, method="inverted_cdf"))


def _noise(sample: Inputs, targets: Sequence[Floats], columns: Sequence[int]) -> list[float]:
    """Return the variance that the columns leave of each target: those strongest for the last."""
    empty = AdditiveModel(sample, targets[-1], NUMBER)
    strongest = most_promising(Leftover.of_mean(sample, targets[-1]), columns)[:_SCALE_COLUMNS]
    terms = [empty.main_terms[column] for column in strongest]
    return [empty.for_target(y, NUMBER).with_terms(terms).fit.dispersion for y in targets]


def best_fit(model: AdditiveModel, *, is_skewed: bool) -> AdditiveModel:
    """Fit a model precisely. For a number, its terms multiply if that predicts better than adding.

    That is tried for a skewed number, and where adding would predict less than there can be.
    """
    model = model.tuned(PRECISE)
    if model.fit.family.link != "identity" or not (is_skewed or model.shift):
        return model
    rows = model.fit.rows
    dependence = Dependence(rows.cluster, stretches=rows.second_cluster)
    empty = model.for_target(model.fit.y, AMOUNT, dependence)
    multiplied = empty.with_terms(model.terms).tuned().tuned(PRECISE)
    return min(model, multiplied, key=_cross_validated_error)


def _cross_validated_error(model: AdditiveModel) -> float:
    """Return the squared error, raised for the parameters spent: generalised cross-validation."""
    fit = model.fit
    squares = fit.rows.total(np.square(fit.y - model.predictions(fit.outcome.scores)))
    return squares / fit.spare_cases**2
