"""What a model gets wrong, and the columns that follow it most."""

import dataclasses
import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.histograms import histograms
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import TableTerm, Term

# Fine bins would spread a signal too thinly, so an ordered column is screened in a few ranges.
_RANGES = (4, 10)
# A pair's grid has this number of ranges on each side. A few grids are offered, if their residuals
# differ by this many standard deviations more than by chance.
_GRID, _GRIDS, _SURPRISING = 7, 3, 4.0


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
    inputs, lines = leftover.inputs, np.concatenate([leftover.residuals, leftover.variances])
    sums = []
    for column in columns:
        own, by_code = inputs.columns[column], inputs.sums(column, lines)
        for count in _RANGES:
            is_cut = own.is_ordered and own.n_values > count
            starts = _range_starts(own.n_values, count) if is_cut else None
            sums.append(by_code if starts is None else np.add.reduceat(by_code, starts, axis=1))
    surprise = _surprise(sums).reshape(len(columns), -1).max(axis=1)
    return [columns[place] for place in np.argsort(-surprise, kind="stable")]


def promising_grids(leftover: Leftover, columns: Sequence[int]) -> list[TableTerm]:
    """Return the tables of the pairs of ordered columns in whose grid the residuals differ most.

    A ring or a ridge shows in such a grid, although no product of two steps or slopes follows it.
    """
    inputs, lines = leftover.inputs, np.concatenate([leftover.residuals, leftover.variances])
    bins, codes = {}, {}
    for column in columns:
        if inputs.columns[column].is_ordered and inputs.columns[column].n_values > _GRID:
            masses = inputs.masses(column)[:-1]
            middles = (masses.cumsum() - masses / 2) / max(masses.sum(), 1e-300)
            bins[column] = np.append((middles * _GRID).astype(np.intp).clip(max=_GRID - 1), _GRID)
            codes[column] = bins[column].astype(np.uint8).take(inputs.codes(column))
    pairs = list(itertools.combinations(bins, 2))
    if not pairs:
        return []
    side = _GRID + 1
    surprise = _surprise([histograms(codes[a] * side + codes[b], side**2, lines) for a, b in pairs])
    best = [pairs[at] for at in np.argsort(-surprise)[:_GRIDS] if surprise[at] > _SURPRISING]
    tables = (TableTerm.of(pair, [bins[column] for column in pair], inputs) for pair in best)
    return [dataclasses.replace(table, has_chosen_cuts=False) for table in tables]


@functools.cache
def _range_starts(n_values: int, count: int) -> Ints:
    """Return the first code of each range, and last that for missing values."""
    return np.arange(count + 1) * n_values // count


def _surprise(tables: Sequence[Floats]) -> Floats:
    """Return each table's χ² as a standard normal number, by Wilson and Hilferty's cube root.

    A table has a line of sums for each output's residuals, and then one for each's variances.
    """
    starts = np.cumsum([0, *(each.shape[1] for each in tables[:-1])])
    signal, noise = np.split(np.concatenate(tables, axis=1), 2)
    statistics = np.add.reduceat((np.square(signal) / noise.clip(1e-300)).sum(axis=0), starts)
    degrees_of_freedom = (
        np.add.reduceat(np.count_nonzero(noise, axis=0), starts) - len(noise)
    ).clip(1)
    spread = 2 / (9 * degrees_of_freedom)
    return np.asarray((np.cbrt(statistics / degrees_of_freedom) - 1 + spread) / np.sqrt(spread))
