"""How a model's fit is shared among its columns."""

from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._scoring.sorting import stable_order
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import Term


def contribution(model: AdditiveModel, column: int) -> Floats:
    """Return what a column adds to each row's scores, against that column's average."""
    total = np.zeros((len(model.fit.y), len(model.inputs[column].codes)))
    for term in model.terms_with(column):
        total += _centred(model, term, column)
    return total


def _centred(model: AdditiveModel, term: Term, column: int) -> Floats:
    """Return a term, less its mean over the column's values with the other columns as they are."""
    inputs, own = list(model.inputs), model.inputs[column]
    part, n_rows = model.part([term], inputs), len(own.codes)
    if not term.columns[1:]:
        return part - model.sample.mean(part)
    # Sixteen evenly spaced rows, in the order of the column's values, stand for its distribution.
    in_order = stable_order(own.codes, own.n_values + 1)
    examples = model.sample.evenly_spaced(in_order, (2 * np.arange(16) + 1) / 32)
    _, firsts, counts = np.unique(own.codes[examples], return_index=True, return_counts=True)
    for row, count in zip(examples[firsts], counts, strict=True):
        inputs[column] = own.in_rows(np.full(n_rows, row))
        part -= count / len(examples) * model.part([term], inputs)
    return part


def shares(model: AdditiveModel, parts: Sequence[Floats]) -> Floats:
    """Share what a model explains among its columns, given their contributions.

    A column's share is in proportion to the mean square by which it moves the predictions. For
    independent columns whose effects add up, that is its share of the explained variance.
    """
    predict, scores = model.fit.likelihood.predictions, model.fit.plain_scores
    predictions = predict(scores)
    moves = np.array(
        [model.sample.mean(np.square(predictions - predict(scores - part))).sum() for part in parts]
    )
    return np.asarray((moves + 1e-300) / (moves + 1e-300).sum())
