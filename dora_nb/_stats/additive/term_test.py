"""Test a term, or all of a column's terms, beside a model.

Every p-value here is a logarithm, and is multiplied by the number of terms like the one tested.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.abandoning import check_wanted
from dora_nb._stats.additive.design import MOST_NARROW
from dora_nb._stats.additive.feature_test import FeatureTest, feature_tests
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import CurveTerm, TableTerm, Term
from dora_nb._stats.tails import Support, log_chi_squared_tail, log_comb

# New columns may come in on their own or in interactions of several sizes. Each size of
# interaction gets one part in this number of the level.
_INTERACTION_PARTS = 4
# A p-value with a logarithm below this is 0 as a float, even after its adjustment.
_LOG_OF_ZERO = -800.0
# Below this, it passes after any adjustment, unless it rests on outliers.
_LOG_OF_SURE = -50.0


class TermTester(NamedTuple):
    """Tests for a table with this number of candidate columns.

    Only a `final` selection must be safe from outliers in every driver.
    """

    n_candidates: int
    final: bool = True

    def term(
        self, term: Term, model: AdditiveModel, new: Sequence[int], *, quick: bool = False
    ) -> Support:
        """Test a term whose `new` columns were picked from all candidates.

        Its other columns were picked from the model's. A `quick` p-value may be too low.
        """
        return self._strongest([term], model, new, quick=quick)

    def _strongest(
        self,
        terms: Sequence[Term],
        model: AdditiveModel,
        new: Sequence[int],
        *,
        quick: bool = False,
    ) -> Support:
        check_wanted()
        tests: list[tuple[Term, FeatureTest, float]] = []
        for term in terms:
            choices = self.log_choices(term, model, new)
            tests += [(term, test, choices) for test in feature_tests(model.fit, term)]
        tests.sort(key=lambda each: each[1].quick_log_p + each[2])
        log_p, strongest = 0.0, max(tests, key=lambda each: each[1].gain)[0]
        for term, test, choices in tests:
            if test.quick_log_p + choices < log_p:  # Else the stricter tests could change nothing.
                own = choices + (test.quick_log_p if quick else _strict_log_p(term, test, model))
                log_p, strongest = (own, term) if own < log_p else (log_p, strongest)
        gain = max(test.gain for term, test, _ in tests if term is strongest)
        return Support(log_p, gain / model.fit.null_loss)

    def log_choices(self, term: Term, model: AdditiveModel, new: Sequence[int]) -> float:
        """Return the log of the number of terms like this one. A curve has two tests."""
        choices = log_comb(self.n_candidates, len(new))
        if isinstance(term, CurveTerm):
            return choices + math.log(2)
        if term not in model.main_terms:
            choices += log_comb(len(model.columns), len(term.columns) - len(new))
            choices += term.log_choices(model.inputs)
            choices += math.log(_INTERACTION_PARTS) if new else 0.0
        return choices

    def column(self, column: int, model: AdditiveModel) -> Support:
        """Test what a column adds beside all the model's others, by its strongest term."""
        terms = model.terms_with(column) or [model.main_terms[column]]
        return self._strongest(terms, model.without_column(column), [column])

    def driver(self, column: int, model: AdditiveModel) -> Support:
        """Like `column`, but rough and without a new fit where the column passes beyond doubt."""
        own = model.terms_with(column)
        limit = _LOG_OF_ZERO if self.final and model.fit.family.has_dispersion else _LOG_OF_SURE
        if model.fit.rows.are_plain and wald_test(own, model).log_p < limit:
            support = wald_test(own, model.with_terms(model.replacements(column)))
            if support.log_p < limit:
                return support._replace(log_p=-math.inf, is_rough=True)
        return self.column(column, model)


def _strict_log_p(term: Term, test: FeatureTest, model: AdditiveModel) -> float:
    """In clusters, a wide term must also pass by its commonest cells, which are few enough."""
    log_p, is_clustered = test.log_p(), model.fit.rows.cluster is not None
    if is_clustered and isinstance(term, TableTerm) and len(term.cells) > MOST_NARROW:
        commonest = term.in_rows(model.inputs, MOST_NARROW)
        return max(log_p, feature_tests(model.fit, commonest)[0].log_p())
    return log_p


def wald_test(terms: Sequence[Term], model: AdditiveModel) -> Support:
    """Test some of a model's own terms by their coefficients, which needs no new fit.

    This allows for no search, clusters or weights, and cannot test a wide term.
    """
    fit, marks = model.fit, model.fit.marks(terms)
    if fit.design.is_wide[marks].any():
        return Support(0.0, 0.0)
    coefficients = fit.coefficients[:, marks]
    gain = float(np.vdot(coefficients, fit.pull_of(marks))) / 2
    log_p = log_chi_squared_tail(2 * gain / fit.dispersion, coefficients.size)
    return Support(log_p, gain / fit.null_loss)
