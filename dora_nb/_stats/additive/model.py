"""Terms, fitted to a target."""

from collections.abc import Collection, Sequence
from typing import Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._stats.additive.families import Family
from dora_nb._stats.additive.fit import ROUGH, Fit, FittedRows, Tolerance
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.main_terms import MainTerms
from dora_nb._stats.additive.sample import steering_sample
from dora_nb._stats.additive.series import Series
from dora_nb._stats.additive.substitutes import substitute
from dora_nb._stats.additive.terms import INTERCEPT, CurveTerm, ProductTerm, Term, design_of
from dora_nb._stats.cases import Dependence

# A product is the best of many, each factor of which gains about this much χ² by chance alone.
_LUCK_PER_FACTOR = 3.0


class AdditiveModel:
    """A sum of terms. Adding or dropping one gives a new model, and leaves this one as it is.

    Every term but a column's main term is an *interaction*, even a step in one column.

    Attributes
    ----------
    inputs, sample, places
        All rows; those that steer, which of a short table are all too; and the places of those.
    """

    _tuned_to: Tolerance | None = None
    _series: Series | None = None

    def __init__(
        self,
        inputs: Inputs,
        y: Floats,
        family: Family,
        seed: int = 0,
        planned: Collection[int] = (),
    ) -> None:
        self.inputs, self.main_terms = inputs, MainTerms(inputs, planned)
        self.sample, self.places = steering_sample(inputs, y, seed)
        self._y, self._family = y, family

    @computed_once
    def fit(self) -> Fit:
        return self.for_target(self._y, self._family).fit

    def for_target(self, y: Floats, family: Family, dependence: Dependence | None = None) -> Self:
        """Return a model without terms of another target, on the same inputs."""
        dependence = dependence or Dependence()
        rows = self.inputs.rows.with_cluster(dependence.clusters, dependence.stretches)
        return self._with(
            Fit(FittedRows(self.inputs, None, y, rows, self.sample, self.places), family)
        )

    def for_series(self, series: Series) -> Self:
        """Return a series' model without terms. Whenever its terms change, so does its filter."""
        model: Self = self._with(series.refitted(series.first_fit()))
        model._series = series
        return model

    @property
    def terms(self) -> tuple[Term, ...]:
        """Its terms, without the intercept."""
        return self.fit.terms[1:]

    @computed_once
    def columns(self) -> list[int]:
        """The columns that its terms use, in the order in which they came in."""
        return list(dict.fromkeys(column for term in self.terms for column in term.columns))

    @property
    def interactions(self) -> list[Term]:
        return [term for term in self.terms if term not in self.main_terms]

    @property
    def is_of_changes(self) -> bool:
        return self.fit.data.filter is not None

    def terms_with(self, column: int) -> list[Term]:
        return [term for term in self.terms if column in term.columns]

    def coefficients(self, term: Term) -> Floats:
        """Return a term's coefficients, in the shape (outputs, features)."""
        return self.fit.coefficients[:, self.fit.design.places[self.fit.terms.index(term)]]

    def with_terms(self, terms: Sequence[Term], *, shrunk: bool = True) -> Self:
        """Add terms. Unless `shrunk`, their effects are not drawn toward 0 however weak."""
        if not terms:
            return self
        multipliers = [self._penalty_multipliers(term) * shrunk for term in terms]
        return self._with_other_terms(self.fit.with_terms(terms, multipliers))

    def without_terms(self, terms: Sequence[Term]) -> Self:
        return self._with_other_terms(self.fit.without_terms(terms)) if terms else self

    def replacing(self, old: Sequence[Term], new: Sequence[Term]) -> Self:
        if not old or not new:
            return self.without_terms(old).with_terms(new)
        return self._with(self.fit.without_terms(old, optimise=False)).with_terms(new)

    def with_clusters(self, clusters: Ints) -> Self:
        """Return the same model, whose tests and intervals take other clusters as the cases."""
        return self._with(self.fit.with_rows(self.fit.rows.with_cluster(clusters)))

    def tuned(self, tolerance: Tolerance = ROUGH) -> Self:
        """Return the model with every penalty set anew."""
        if self._tuned_to is tolerance:
            return self
        tuned: Self = self._with(self.fit.tuned(tolerance))
        tuned._tuned_to = tolerance
        return tuned

    def on_frequencies(self, frequency: Floats) -> Self:
        """Fit the same terms to other numbers of each row's cases. 0 leaves a row out."""
        return self._with(self.fit.on_frequencies(frequency))

    def replacements(self, column: int) -> list[Term]:
        """Return what stays of a column's interactions when it goes.

        That is each with a similar column in its place, or else without it.
        """
        others, rests = [other for other in self.columns if other != column], []
        for term in self.terms_with(column):
            if not isinstance(term, CurveTerm) and term not in self.main_terms:
                rest = substitute(term, column, others, self.sample, self.main_terms)
                rests.append(rest or term.without(column, self.inputs))
        return [term for term in dict.fromkeys(rests) if term not in self.fit.terms]

    def without_column(self, column: int) -> Self:
        return self.replacing(self.terms_with(column), self.replacements(column))

    def part(self, terms: Sequence[Term], inputs: Inputs) -> Floats:
        """Return what some of the terms add to the scores of any rows."""
        if not terms:
            return np.zeros((len(self.fit.y), inputs.rows.count))
        return design_of(terms, inputs).scores(np.hstack([*map(self.coefficients, terms)]))

    def predict(self, inputs: Inputs) -> Floats:
        """Return the predictions for any rows, as for new ones: from their exact numbers."""
        return self.predictions(self.part([INTERCEPT, *self.terms], inputs.exactly()))

    def predictions(self, scores: Floats) -> Floats:
        """Turn any rows' scores into predictions. A number stays within `score_range`."""
        return self.fit.family.predictions((scores + self.shift).clip(*self.score_range))

    @computed_once
    def score_range(self) -> tuple[float, float]:
        """For a number, the range of its own scores: rare extremes together could far exceed it."""
        fit, scores = self.fit, self.fit.outcome.scores
        if fit.family.link not in ("identity", "log"):
            return -np.inf, np.inf
        if fit.family.link != "identity":
            return float(scores.min()), float(scores.max())
        lowest, highest = min(fit.y.min(), scores.min()), max(fit.y.max(), scores.max())
        return max(float(lowest), fit.family.least), float(highest)

    @computed_once
    def shift(self) -> float:
        """What is added to all scores, so that predictions add up although they have a floor.

        In Cox's model it is the baseline at the horizon.
        """
        fit, shift = self.fit, 0.0
        if fit.outcome.hazards:
            return fit.outcome.hazards.log_at_horizon
        if fit.family.link != "identity" or fit.outcome.scores.min() >= fit.family.least:
            return shift
        for _ in range(8):  # Newton's method, on a sum that is straight but for its corners.
            above = (fit.outcome.scores + shift - fit.family.least).clip(0)
            excess = fit.rows.total(above + fit.family.least - fit.y)
            shift -= excess / max(fit.rows.total(np.sign(above)), 1e-300)
        return shift

    def _with(self, fit: Fit) -> Self:
        new = object.__new__(type(self))
        new.inputs, new.main_terms, vars(new)["fit"] = self.inputs, self.main_terms, fit
        new.sample, new.places, new._series = self.sample, self.places, self._series
        return new

    def _with_other_terms(self, fit: Fit) -> Self:
        return self._with(fit if self._series is None else self._series.refitted(fit))

    def _penalty_multipliers(self, term: Term) -> Floats:
        if isinstance(term, ProductTerm):
            luck = _LUCK_PER_FACTOR * len(term.factors) / max(1, len(self.fit.y) - 1)
            return np.full(1, 1 + luck)
        if term in self.main_terms:
            return self.main_terms.penalty_multipliers(term)
        return np.ones(len(term.groups))
