"""Terms, fitted to a target."""

import copy
from collections.abc import Collection, Iterator, Sequence
from typing import Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.design import Design, Marks
from dora_nb._stats.additive.fit import Fit
from dora_nb._stats.additive.likelihoods import Likelihood
from dora_nb._stats.additive.substitutes import substitute
from dora_nb._stats.additive.terms import Curve, Inputs, Product, Table, Term, main_term
from dora_nb._stats.resampling import Sample

# A product is the best of many, each factor of which gains about this much χ² by chance alone.
_DOUBT_PER_FACTOR = 3.0


class AdditiveModel:
    """A sum of terms. Adding or dropping one gives a new model, and leaves this one as it is.

    A column's *main term* is what it does on its own. Every other term is an *interaction*, even
    a step in one column. With `changes`, a pair of earlier and later rows, the model is fitted to
    how the target changes from the one to the other. `sample` says how the rows were drawn.
    """

    def __init__(
        self,
        inputs: Inputs,
        y: Floats,
        likelihood: Likelihood,
        changes: tuple[Ints, Ints] | None = None,
        sample: Sample | None = None,
    ) -> None:
        self.inputs, self.changes = inputs, changes
        self.sample = sample or Sample(np.arange(y.shape[1]))
        self.terms: tuple[Term, ...] = ()
        fitted = y if changes is None else y[:, changes[1]] - y[:, changes[0]]
        self.fit = Fit(fitted, likelihood, self.sample.offsets)
        self.main_terms: dict[int, Curve | Table] = {}

    @property
    def columns(self) -> list[int]:
        """The columns that its terms use, in the order in which they came in."""
        return list(dict.fromkeys(column for term in self.terms for column in term.columns))

    @property
    def interactions(self) -> list[Term]:
        return [term for term in self.terms if not self.is_main(term)]

    def main_term(self, column: int) -> Curve | Table:
        """Return a column's main term, whether it is in the model or not."""
        if column not in self.main_terms:
            self.main_terms[column] = main_term(column, self.inputs, len(self.fit.y))
        return self.main_terms[column]

    def is_main(self, term: Term) -> bool:
        return term is self.main_terms.get(term.columns[0])

    def terms_with(self, column: int) -> list[Term]:
        return [term for term in self.terms if column in term.columns]

    def features(self, term: Term) -> Design:
        """Return a term's features, as the fit sees them."""
        features = term.features(self.inputs)
        return features if self.changes is None else features.changes(*self.changes)

    def for_target(
        self, y: Floats, likelihood: Likelihood, changes: tuple[Ints, Ints] | None = None
    ) -> Self:
        """Return a model without terms for another target, which shares these main terms."""
        other = type(self)(self.inputs, y, likelihood, changes, self.sample)
        other.main_terms = self.main_terms
        return other

    def with_terms(self, terms: Sequence[Term], *, shrunk: bool = True) -> Self:
        """Add terms. Unless `shrunk`, their effects are not drawn toward 0 however weak."""
        if not terms:
            return self
        groups: list[Ints] = []
        for term in terms:
            groups.append(term.groups + (groups[-1].max() + 1 if groups else 0))
        doubts = [np.full(len(term.groups), self._doubt(term) if shrunk else 0.0) for term in terms]
        features = Design.stacked([self.features(term) for term in terms])
        new = copy.copy(self)
        new.terms = (*self.terms, *terms)
        new.fit = self.fit.with_features(features, np.concatenate(groups), np.concatenate(doubts))
        return new

    def without_terms(self, terms: Collection[Term]) -> Self:
        if not terms:
            return self
        new = copy.copy(self)
        new.terms = tuple(term for term in self.terms if term not in terms)
        new.fit = self.fit.without_features(self.marks(terms))
        return new

    def without_column(self, column: int) -> Self:
        """Drop a column. Its interactions stay: with a similar column in its place, or without."""
        own, rests = self.terms_with(column), []
        others = [other for other in self.columns if other != column]
        for term in own:
            if isinstance(term, Curve) or self.is_main(term):
                continue
            rest = substitute(term, column, others, self.inputs, self.main_term)
            rests.append(rest or term.without(column, self.inputs))
        new = [term for term in dict.fromkeys(rests) if term.columns and term not in self.terms]
        return self.without_terms(own).with_terms(new)

    def tuned(self) -> Self:
        """Return the model with fresh weights, and every penalty set anew."""
        new = copy.copy(self)
        new.fit = copy.copy(self.fit)
        if self.fit.likelihood.link != "identity":
            new.fit.refresh()
        new.fit.tune()
        return new

    def places(self) -> Iterator[tuple[Term, slice]]:
        """Yield each term with the place of its features."""
        start = 1
        for term in self.terms:
            stop = start + len(term.groups)
            yield term, slice(start, stop)
            start = stop

    def marks(self, terms: Collection[Term]) -> Marks:
        """Return for each feature whether it belongs to one of these terms."""
        marks = np.zeros(self.fit.design.width, np.bool_)
        for term, place in self.places():
            marks[place] = term in terms
        return marks

    def part(self, terms: Collection[Term], inputs: Inputs) -> Floats:
        """Return what some of the terms add to the scores of any rows."""
        total = np.zeros((len(self.fit.y), len(inputs[0].codes)))
        for term, place in self.places():
            if term in terms:
                total += term.features(inputs).combined(self.fit.coefficients[:, place])
        return total

    def scores(self, inputs: Inputs) -> Floats:
        """Return the scores of any rows."""
        return self.fit.coefficients[:, :1] + self.part(self.terms, inputs)

    def _doubt(self, term: Term) -> float:
        if not isinstance(term, Product):
            return 1.0
        return 1 + _DOUBT_PER_FACTOR * len(term.factors) / max(1, len(self.fit.y) - 1)
