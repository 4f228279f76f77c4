"""What a model gets wrong, and the columns that follow it most."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import Term

# Fine bins would spread a signal too thinly, so an ordered column is screened in these ranges.
_RANGES = 4


class Leftover(NamedTuple):
    """Some rows' residuals, each times the row's mass, and the variances of those."""

    inputs: Inputs
    residuals: Floats
    variances: Floats

    @classmethod
    def of(cls, model: AdditiveModel, *, sampled: bool = True, without: Term | None = None) -> Self:
        """Return what a model leaves; with `without`, about what it would leave without a term."""
        fit = model.fit
        inputs, places = (model.sample, model.places) if sampled else (model.inputs, slice(None))
        predictions = fit.outcome.predictions_at(places)
        residuals, variances = fit.y[:, places] - predictions, fit.family.variances(predictions)
        noise = fit.dispersion * inputs.rows.inflation(residuals)
        if without is not None:
            residuals += variances * model.part([without], inputs)
        return cls(inputs, inputs.rows.weighted(residuals), inputs.rows.weighted(noise * variances))

    @classmethod
    def of_mean(cls, inputs: Inputs, y: Floats) -> Self:
        """Return what a target's mean leaves."""
        residuals = y - inputs.rows.mean(y)
        noise = inputs.rows.mean(np.square(residuals)) * inputs.rows.inflation(residuals)
        variances = np.broadcast_to(noise, y.shape)
        return cls(inputs, inputs.rows.weighted(residuals), inputs.rows.weighted(variances))


def most_promising(leftover: Leftover, columns: Sequence[int]) -> list[int]:
    """Rank columns by how much the residuals differ between their values, the most first."""
    if not columns:
        return []
    inputs, outputs = leftover.inputs, len(leftover.residuals)
    lines, sums = np.concatenate([leftover.residuals, leftover.variances]), []
    for column in columns:
        own, by_code = inputs.columns[column], inputs.sums(column, lines)
        if own.is_ordered and own.n_values > _RANGES:
            by_code = np.add.reduceat(by_code, np.arange(_RANGES + 1) * own.n_values // _RANGES, 1)
        sums.append(by_code)
    starts = np.cumsum([0, *(each.shape[1] for each in sums[:-1])])
    signal, noise = np.split(np.concatenate(sums, axis=1), 2)
    statistics = np.add.reduceat((np.square(signal) / noise.clip(1e-300)).sum(axis=0), starts)
    freedom = (np.add.reduceat(np.count_nonzero(noise, axis=0), starts) - outputs).clip(1)
    # Wilson and Hilferty's cube root makes χ² statistics of any degrees of freedom comparable.
    spread = 2 / (9 * freedom)
    normal = (np.cbrt(statistics / freedom) - 1 + spread) / np.sqrt(spread)
    return [columns[place] for place in np.argsort(-normal, kind="stable")]
