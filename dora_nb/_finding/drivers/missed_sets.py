"""The exact search, turned on what the additive model gets wrong.

It finds the columns that matter only together, of which no single one leaves a trace.
"""

from collections.abc import Iterator

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.search_sample import in_rows, unnamed_column
from dora_nb._finding.short_search import best_sets
from dora_nb._search.options import Options
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import TableTerm

_SEARCHED_CELLS, _MOST_COLUMNS, _LISTED_SETS = 100_000_000, 3, 3
_PREDICTION_RANGES, _RESIDUAL_CLASSES = 5, 3
# With more than two classes, rows are told apart by the class predicted, and by whether it is sure.
_SURE = 0.85


def missed_sets(data: ModelData, model: AdditiveModel) -> Iterator[TableTerm]:
    """Yield the tables of the best sets of a search for what a model misses.

    For numbers, the target of that search is the residual, in three classes. For classes it is
    the class itself, given the model's prediction in a few ranges.
    """
    fit, sample, classes, given = model.fit, model.sample, data.target.classes, []
    rows = sample.table_rows()
    predictions, masses = fit.outcome.predictions_at(model.places), sample.rows.masses()
    if classes is None:
        residuals = fit.y[0, model.places] - predictions[0]
        target = unnamed_column(_in_ranges(residuals, _RESIDUAL_CLASSES, masses), object())
    else:
        target = unnamed_column(classes.output_of[classes.codes[rows]], object())
        predicted = 2 * predictions.argmax(axis=0) + (predictions.max(axis=0) > _SURE)
        if len(predictions) == 1:
            weights = masses * fit.family.variances(predictions[0])
            predicted = _in_ranges(predictions[0], _PREDICTION_RANGES, weights)
        ranges = unnamed_column(predicted, object())
        if not ranges.is_constant and not ranges.is_identifier:
            given.append(ranges)
    if target.is_constant:
        return
    table = in_rows(data.table, rows, target, *given)
    labels = [column.label for column in given]
    options = Options(k=_LISTED_SETS, max_size=_MOST_COLUMNS + len(given), given=labels or None)
    for found in best_sets(table, options, _SEARCHED_CELLS):
        numbers = [number for number in found.columns if number < len(data.table.inputs)]
        if len(numbers) > 1:
            yield data.as_table(data.table, numbers)


def _in_ranges(values: Floats, count: int, weights: Floats) -> Ints:
    """Return each value's range, of `count` ranges that hold equal weight."""
    edges = np.quantile(values, np.arange(1, count) / count, weights=weights, method="inverted_cdf")
    return np.asarray(edges.searchsorted(values))
