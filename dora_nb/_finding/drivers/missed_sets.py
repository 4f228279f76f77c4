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
from dora_nb._sets.target import ClassTarget
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import Table

_SEARCHED_CELLS, _MOST_COLUMNS, _LISTED_SETS = 100_000_000, 3, 3
_PREDICTION_RANGES, _RESIDUAL_CLASSES = 5, 3
# With more than two classes, rows are told apart by the class predicted, and by whether it is sure.
_SURE = 0.85


def missed_sets(data: ModelData, model: AdditiveModel) -> Iterator[Table]:
    """Yield the tables of the best sets of a search for what a model misses.

    For numbers, the target of that search is the residual, in three classes. For classes it is
    the class itself, given the model's prediction in a few ranges.
    """
    fit, given = model.fit, []
    if isinstance(data.target, ClassTarget):
        target = unnamed_column(data.target.output_of[data.target.codes[data.rows]], object())
        if len(fit.y) == 1:
            predicted = _in_ranges(fit.scores[0], _PREDICTION_RANGES, fit.weights[0])
        else:
            predicted = 2 * fit.scores.argmax(axis=0) + (fit.predictions.max(axis=0) > _SURE)
        ranges = unnamed_column(predicted, object())
        if not ranges.is_constant and not ranges.is_identifier:
            given.append(ranges)
    else:
        target = unnamed_column(_in_ranges(fit.residuals[0], _RESIDUAL_CLASSES), object())
    if target.is_constant:
        return
    table = in_rows(data.table, data.rows, target, *given)
    labels = [column.label for column in given]
    options = Options(k=_LISTED_SETS, max_size=_MOST_COLUMNS + len(given), given=labels or None)
    for found in best_sets(table, options, _SEARCHED_CELLS):
        numbers = [number for number in found.columns if number < len(data.table.inputs)]
        if len(numbers) > 1:
            yield data.as_table(data.table, numbers)


def _in_ranges(values: Floats, count: int, weights: Floats | None = None) -> Ints:
    """Return each value's range, of so many that hold equal numbers of rows or equal weight."""
    edges = np.quantile(values, np.arange(1, count) / count, weights=weights, method="inverted_cdf")
    return np.asarray(edges.searchsorted(values))
