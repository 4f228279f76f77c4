"""The columns that a comparison must hold equal, although they may be too weak to be drivers.

Leaving a column out biases a comparison by its own effect, times how closely it goes with the
column that is compared. That can be a good part of the interval while the effect is still too small
to pass a test. Where arms were drawn by lot, a column seldom goes with them closely enough.
"""

import math
from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.covariances import covariances_of
from dora_nb._stats.additive.design import MOST_NARROW
from dora_nb._stats.additive.feature_test import feature_tests
from dora_nb._stats.additive.fit import PRECISE
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.screening import Leftover, most_promising
from dora_nb._stats.additive.terms import Term

# A column is held if that moves a comparison by this number of standard errors. A smaller bias
# costs a 95 % interval less than one point of its coverage.
_LEAST_SHIFT = 0.25
# It is not held if the error then grows by this factor: it is more of a copy than a confounder.
_MOST_WIDENING = 1.5
_MOST_TRIED = 20
# Nor is it held if this share of the rows, beyond chance, have values that occur in only one arm.
_DECIDED_SHARE = 1 / 3
# For that, a number's values are joined into ranges.
_MOST_RANGES, _ROWS_PER_RANGE = 10, 5


class _Compared:
    """A term's differences between the rows. Sizes are root mean squares over the rows."""

    def __init__(self, model: AdditiveModel, term: Term) -> None:
        self._term, fit = term, model.fit
        features = fit.data.design([term], sampled=True)
        shares = model.sample.rows.masses()[None] / model.sample.rows.total_mass
        means = features.sums(shares)
        self._spread = features.cross(features, shares)[0] - means.T @ means
        self._plain_error = self._size(fit.curvature.covariances(fit.marks([term])))
        slopes = np.zeros((len(fit.y), features.width, fit.design.width))
        slopes[:, :, fit.marks([term])] = np.eye(features.width)
        self._error = max(map(self._size, covariances_of(fit, slopes)))

    def shift(self, model: AdditiveModel, change: Floats) -> float:
        """Return by how many standard errors a change of a model's coefficients moves them."""
        own = change[:, model.fit.marks([self._term])]
        return self._size(own[:, :, None] * own[:, None]) / self._error

    def widening(self, model: AdditiveModel) -> float:
        """Return by what factor the other terms of a later model raise their standard error."""
        covariances = model.fit.curvature.covariances(model.fit.marks([self._term]))
        return self._size(covariances) / self._plain_error

    def _size(self, products: Floats) -> float:
        return math.sqrt(max(np.sum(products * self._spread), 1e-300))


def with_confounders(
    model: AdditiveModel, columns: Sequence[int], candidates: Sequence[int]
) -> AdditiveModel:
    """Add the main terms of those candidates that move the effect of one of some columns."""
    start, mains = model, model.main_terms
    narrow = [mains[column] for column in columns if len(mains[column].groups) <= MOST_NARROW]
    outside = [column for column in candidates if column not in model.columns]
    if not (narrow and outside):
        return model
    compared = [_Compared(model, term) for term in narrow]
    for column in most_promising(Leftover.of(model, sampled=False), outside)[:_MOST_TRIED]:
        # The last test is the plainest: for a curve, that of its rank.
        change = feature_tests(model.fit, mains[column])[-1].change_of_coefficients()
        moves = any(each.shift(model, change) >= _LEAST_SHIFT for each in compared)
        if moves and not any(_decides_arm(model, column, planned) for planned in columns):
            held = model.with_terms([mains[column]])
            if all(each.widening(held) < _MOST_WIDENING for each in compared):
                model = held
    return model if model is start else model.tuned(PRECISE)


def _decides_arm(model: AdditiveModel, column: int, planned: int) -> bool:
    """Tell whether a column often decides a planned one's arm, as a dose does who was treated.

    No rows then differ in the arm alone. The model could still hold the column equal, by its
    penalty or by a smooth curve, but it is likelier a part of the treatment than a confounder.
    """
    sample = model.sample
    if not model.main_terms.has_arms(planned):
        return False
    arms = sample.codes(planned) == np.unique(sample.codes(planned))[:, None]
    counts = sample.sums(column, arms * sample.frequencies())
    n_cases = counts.sum()
    if sample.columns[column].is_ordered:
        n_ranges = min(_MOST_RANGES, n_cases // _ROWS_PER_RANGE)
        ranges = (counts.sum(axis=0).cumsum() - counts.sum(axis=0)) * n_ranges // n_cases
        counts = np.array([np.bincount(ranges.astype(np.intp), each) for each in counts])
    sizes, shares = counts.sum(axis=0), counts.sum(axis=1, keepdims=True) / n_cases
    has_one_arm, by_chance = counts.max(axis=0) == sizes, (shares**sizes).sum(axis=0)
    return bool(sizes @ (has_one_arm - by_chance) >= _DECIDED_SHARE * n_cases)
