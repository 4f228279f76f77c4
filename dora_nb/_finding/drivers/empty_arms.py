"""Arms of a planned comparison in which the event never occurs, or always does.

The model's figure for such an arm tells only of its penalty, and the usual variance is no measure
of doubt there: it is next to 0 for the rate, and huge for its logarithm. So the arm gets the figure
0, or 1, and the variance that puts the far end of its interval at the exact bound.
"""

import math

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.averages import Averages
from dora_nb._stats.additive.design import Marks
from dora_nb._stats.additive.families import Family
from dora_nb._stats.additive.fit import Fit

# If this number of events is expected, the chance that none occurs is 2.5 %.
_MOST_EXPECTED = -math.log(0.025)
_NORMAL_POINT = 1.96


def empty_figures(family: Family) -> list[float]:
    """Return the figures that an empty arm can have. A number, or one of many classes, has none."""
    return {"logit": [0.0, 1.0], "log": [0.0], "cloglog": [0.0]}.get(family.link, [])


def with_empty_arms(averages: Averages, fit: Fit, arms: Ints) -> Averages:
    """Return some arms' averages, true to their events, also if they have none.

    `arms` has the arm of each row, or −1.
    """
    if averages.covariances is None or not empty_figures(fit.family):
        return averages
    (y,), (predictions,) = fit.y, fit.outcome.predictions_at()
    means, covariances = averages.means[0].copy(), averages.covariances.copy()

    def by_arm(values: Floats) -> Floats:
        sums = np.bincount(arms + 1, fit.rows.weighted(np.abs(values)), len(means) + 1)
        return sums[1:].astype(np.float64)

    is_empty = np.zeros(len(means), np.bool_)
    for end in empty_figures(fit.family):
        events = by_arm(y - end)
        if end and events.all():
            continue
        # While events are rare, an arm's figure is in proportion to their number. That also undoes
        # the slight pull of the penalty, so that an arm with nothing held equal has its own rate.
        per_event = (averages.means[0] - end) / by_arm(predictions - end).clip(1e-300)
        means = np.where(is_empty, means, end + per_event * events)
        is_empty |= events == 0
        for arm in np.flatnonzero(events == 0):
            bound = _MOST_EXPECTED * abs(per_event[arm]) * _size_of_event(fit, arms != arm)
            bound = bound if fit.family.link == "log" else -math.expm1(-bound)
            covariances[:, :, arm] = covariances[:, :, :, arm] = 0
            covariances[:, :, arm, arm] = (bound / _NORMAL_POINT) ** 2
    return Averages.of(means[None].clip(0, None if fit.family.link == "log" else 1), covariances)


def _size_of_event(fit: Fit, others: Marks) -> float:
    """Return what one independent event adds to a total. All of a unit's rows may share it."""
    rows = fit.rows
    size = rows.cases_per_cluster
    if rows.weight is not None:
        size *= rows.mean(rows.weight).item()
    if fit.family.has_dispersion and (amounts := rows.per_case(fit.y)).any():
        # Only the other arms' rows show the dispersion.
        dispersion = fit.dispersion / max(np.average(others, weights=rows.frequency), 1e-9)
        size *= max(dispersion, amounts[amounts > 0].min())
    return size


def with_ratios_of_zero(ratios: Floats, figures: Floats, margins: Floats, first: int) -> Floats:
    """Return the arms' ratios to the first, and their ends, mended where either figure is 0.

    The ratio is then 0 or infinite, and the other end is Fieller's. That excludes 1 just if the
    interval of the difference excludes 0. `margins` are half the widths of the figures' intervals.
    """
    is_zero, ratios = figures == 0, ratios.copy()
    surely = np.sqrt((np.square(figures) - np.square(margins)).clip(0))
    if is_zero[first]:
        ratios[:], ratios[1] = np.inf, surely / margins[first]
        ratios[:, is_zero] = np.nan
        ratios[:, first] = 1.0
    else:
        ratios[:, is_zero] = 0.0
        ratios[2, is_zero] = margins[is_zero] / surely[first] if surely[first] else np.inf
    return ratios
