"""How a model's fit is shared among its columns. On a long table, this looks at its sample."""

from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import ProductTerm, Term

# A column's distribution within a table of several is stood for by this number of its codes.
_EXAMPLES = 16


def contribution(model: AdditiveModel, column: int, terms: Sequence[Term] = ()) -> Floats:
    """Return what a column adds to the scores of the sample's rows, against its average.

    That is by all its terms, unless some are named.
    """
    total = np.zeros((len(model.fit.y), model.sample.rows.count))
    for term in terms or model.terms_with(column):
        total += model.part([term], model.sample) - _averaged(model, term, column)
    return total


def _averaged(model: AdditiveModel, term: Term, column: int) -> Floats:
    """Return a term's mean over a column's values, with the other columns as they are."""
    inputs = model.sample
    if not term.columns[1:]:
        return inputs.rows.mean(model.part([term], inputs))
    if isinstance(term, ProductTerm):
        own = ProductTerm(tuple(factor for factor in term.factors if factor.column == column))
        rest = term.without(column, inputs).features(inputs).values()
        return model.coefficients(term) * inputs.rows.mean(own.features(inputs).values()) * rest
    up_to, bins = inputs.masses(column).cumsum(), term.bins[term.columns.index(column)]  # type: ignore[union-attr]
    examples = up_to.searchsorted((np.arange(_EXAMPLES) + 0.5) / _EXAMPLES * up_to[-1])
    _, firsts, counts = np.unique(bins[examples], return_index=True, return_counts=True)
    total = np.zeros((len(model.fit.y), inputs.rows.count))
    for code, count in zip(examples[firsts], counts, strict=True):
        everywhere = inputs.with_codes(column, np.full(inputs.rows.count, code))
        total += count / _EXAMPLES * model.part([term], everywhere)
    return total


def moves(model: AdditiveModel, part: Floats) -> Floats:
    """Return by how much a column's contribution moves the predictions of the sample's rows."""
    scores = model.fit.outcome.scores_at(model.places) + model.shift
    return model.fit.family.predictions(scores) - model.fit.family.predictions(scores - part)


def shares(model: AdditiveModel, parts: Sequence[Floats]) -> Floats:
    """Share what a model explains among its columns, given their contributions.

    A column's share is in proportion to the mean square by which it moves the predictions. For
    independent columns whose effects add up, that is its share of the explained variance.
    """
    squares = np.array([model.sample.rows.total(np.square(moves(model, part))) for part in parts])
    return np.asarray((squares + 1e-300) / (squares + 1e-300).sum())
