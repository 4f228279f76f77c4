"""Test a term, or all of a column's terms, beside a model.

Every p-value here is a logarithm, and is multiplied by the number of terms like the one tested.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from dora_nb._base.abandoning import check_wanted
from dora_nb._base.arrays import Ints
from dora_nb._stats.additive.feature_test import feature_tests
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import Curve, Term

# New columns may come in on their own or in interactions of several sizes. Each size of
# interaction gets one part in so many of the level.
_INTERACTION_PARTS = 4


class Support(NamedTuple):
    """What a term or a column adds: the log of its adjusted p-value, and a share of the loss."""

    log_p: float
    gain: float


class TermTester(NamedTuple):
    """Tests for a table with so many candidate columns, whose rows may come in clusters."""

    n_candidates: int
    clusters: Ints | None = None

    def term(
        self, term: Term, model: AdditiveModel, new: Sequence[int], *, quick: bool = False
    ) -> Support:
        """Test a term whose `new` columns were picked from all candidates.

        Its other columns were picked from the model's. A `quick` p-value may be too low.
        """
        check_wanted()
        tests = feature_tests(model.fit, model.features(term), also_first=isinstance(term, Curve))
        choices = math.log(len(tests)) + _log_comb(self.n_candidates, len(new))
        if not isinstance(term, Curve) and not model.is_main(term):
            choices += _log_comb(len(model.columns), len(term.columns) - len(new))
            choices += term.log_choices(model.inputs)
            choices += math.log(_INTERACTION_PARTS) if new else 0.0
        log_p = min(
            test.quick_log_p if quick or test.quick_log_p > -choices else test.log_p(self.clusters)
            for test in tests
        )
        return Support(min(0.0, log_p + choices), tests[0].gain / model.fit.null_loss)

    def column(self, column: int, model: AdditiveModel) -> Support:
        """Test what a column adds beside all the model's others, by its strongest term."""
        terms = model.terms_with(column) or [model.main_term(column)]
        return self.terms(column, terms, model.without_column(column))

    def terms(self, column: int, terms: Sequence[Term], rest: AdditiveModel) -> Support:
        """Test a column by the strongest of some terms, beside a model that lacks the column."""
        supports = [self.term(term, rest, [column]) for term in terms]
        return Support(min(each.log_p for each in supports), max(each.gain for each in supports))


def _log_comb(n: int, k: int) -> float:
    return math.log(math.comb(max(n, k), k))
