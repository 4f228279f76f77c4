"""The target's figure in groups of rows, as the rows have it and with no model."""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._stats.additive.histograms import histograms
from dora_nb._stats.survival import chances_by


def observed_figures(
    data: ModelData,
    code: int | None,
    groups: Ints,
    n_groups: int,
    within: NDArray[np.bool_] | None = None,
) -> Floats:
    """Return the rate of a class, or the mean, in each group. It is NaN for a group without rows.

    With an exposure that is a total over a total, and with a duration Kaplan and Meier's chance.
    `groups` are uint8 or int32, and below `n_groups`. `within` marks the rows that count.
    """
    rows, measures = data.inputs.rows, data.table.measures
    masses = rows.masses() if within is None else rows.masses() * within
    if (durations := measures.numbers("duration")) is not None:
        durations = durations[data.inputs.positions]
        return chances_by(measures.horizon, durations, data.y[0], masses, groups, n_groups)
    values, figure = data.target.observed(code)
    (totals,) = histograms(groups, n_groups, masses[None])
    if rows.mass is not None or within is not None:
        values = values * masses
    return figure.of(histograms(groups, n_groups, values)[0] / np.where(totals > 0, totals, np.nan))


def inside_and_overall(
    data: ModelData, code: int | None, inside: NDArray[np.bool_]
) -> tuple[float, float]:
    """Return the figure in the rows that a boolean array marks, and that in all rows."""
    own = observed_figures(data, code, inside.astype(np.uint8), 2)[1]
    return float(own), overall_figure(data, code)


def overall_figure(data: ModelData, code: int | None) -> float:
    return float(observed_figures(data, code, np.zeros(data.inputs.rows.count, np.uint8), 1)[0])


def spreads(data: ModelData, number: int, level_of_code: Ints) -> Floats:
    """Return a numeric target's standard deviation at each level of a column."""
    rows, centred = data.inputs.rows, data.y - data.inputs.rows.mean(data.y)
    sums = data.inputs.sums(number, rows.weighted(np.concatenate([centred**p for p in (0, 1, 2)])))
    masses, totals, squares = (np.bincount(level_of_code, each) for each in sums)
    variances = (squares - np.square(totals) / masses.clip(1e-300)) / masses.clip(1e-300)
    return np.asarray(np.sqrt(variances.clip(0)) * data.target.unit)
