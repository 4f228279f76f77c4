"""Short tables of totals: a count and an exposure for each combination of a few columns.

Such a table has few rows but many events. Its noise is judged once, by what those columns leave
unexplained. Judging it anew in each test, row by row, would take every effect for an outlier.
See "Tables of totals" in docs/heuristics.md.
"""

import dataclasses
from typing import NamedTuple

import numpy as np
from scipy import special

from dora_nb._base import table_sizes
from dora_nb._data import CodedTable
from dora_nb._sets.target import Target
from dora_nb._stats.additive.covariances import leverages
from dora_nb._stats.additive.families import AMOUNT, TOTALS
from dora_nb._stats.additive.fit import PRECISE
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.main_terms import MOST_ARMS
from dora_nb._stats.additive.model import AdditiveModel

# At least this share of the columns' combinations have a row.
_FILLED = 0.7
# If the counts vary more than Poisson's would at this level, the rows are judged one by one.
_OVERDISPERSED = 0.01
# The search's tests allow for as much noise as is exceeded with this chance.
_DOUBT = 0.25


class Totals(NamedTuple):
    """A table of totals as the model takes it.

    Attributes
    ----------
    inputs, target
        Its rows, each enough for an effect, and its rates in units that make the noise Poisson's.
    noise_for_tests
        The search's tests allow for this multiple of that noise.
    """

    inputs: Inputs
    target: Target
    noise_for_tests: float


def as_totals(table: CodedTable, inputs: Inputs, rates: Target) -> Totals | None:
    """Return a target with its noise fixed, unless its table is not a short one of totals."""
    counts, exposures = table.measures.outcomes, table.measures.numbers("exposure")
    if counts is None or exposures is None or table.n_rows > table_sizes.TOTALS_ROWS:
        return None
    if inputs.rows.weight is not None or (counts % 1).any():
        return None
    if not (counts.any() and (columns := _combined_columns(table, inputs))):
        return None
    inputs = Inputs(inputs.columns, dataclasses.replace(inputs.rows, least_for_effect=1))
    empty = AdditiveModel(inputs, rates.y, AMOUNT, planned=columns)
    fit = empty.with_terms([empty.main_terms[column] for column in columns]).tuned(PRECISE).fit
    one_event = 1 / (rates.unit * exposures.mean())
    dispersion, spare = fit.dispersion / one_event, fit.spare_cases
    if special.chdtrc(spare, dispersion * spare) < _OVERDISPERSED:
        return None
    # If each row has a hidden risk of its own, its count has the variance μ + spread × μ². That
    # matters most in the largest rows, but the fit follows those so closely that they hide it.
    (expected,) = fit.rows.per_case(fit.outcome.predictions_at()) / one_event
    excess = spare * (dispersion * spare / special.chdtri(spare, 1 - _DOUBT) - 1)
    spread = excess / (expected @ (1 - leverages(fit)[0]))
    noise = max(dispersion, 1.0)
    most_noise = max(1 + spread * (expected @ expected) / expected.sum(), noise)
    scale = one_event * noise
    target = Target(TOTALS, rates.y / scale, unit=rates.unit * scale)
    return Totals(inputs, target, most_noise / noise)


def _combined_columns(table: CodedTable, inputs: Inputs) -> list[int]:
    """Return columns of whose values each row is another combination, with few left out."""
    columns: list[int] = []
    cells, n_possible = np.zeros(table.n_rows, np.int64), 1
    for column in table.candidates:
        n_values = inputs.columns[column].n_values
        found, finer = np.unique(cells * (n_values + 1) + inputs.codes(column), return_inverse=True)
        if n_values <= MOST_ARMS and len(found) >= _FILLED * n_possible * n_values:
            columns, cells, n_possible = [*columns, column], finer, n_possible * n_values
            if len(found) == table.n_rows:
                return columns
    return []
