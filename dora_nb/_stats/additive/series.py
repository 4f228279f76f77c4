"""Fit terms to a series whose rows are far from independent, by filtering it first."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.families import NUMBER
from dora_nb._stats.additive.fit import Fit, FittedRows
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.rows import ModelRows
from dora_nb._stats.additive.terms import Term, design_of
from dora_nb._stats.additive.whitening import whitening_filter
from dora_nb._stats.cases import Dependence


class Series(NamedTuple):
    """A target whose `dependence` has changes. Each set of terms gets a filter of its own.

    Attributes
    ----------
    seasons
        Terms that repeat in time, such as the weekday. A filter that was fitted to their effect
        would cancel it, and with it the evidence. So they are taken out of the residuals first.
    trend
        The term for the course in time, if there is one. It is left in the residuals, which would
        seem less persistent than they are without it.
    """

    inputs: Inputs
    y: Floats
    dependence: Dependence
    seasons: Sequence[Term] = ()
    trend: Term | None = None

    def first_fit(self) -> Fit:
        """Return a fit without terms, of the changes from row to row."""
        assert self.dependence.changes is not None
        earlier, later = self.dependence.changes
        each_row = sparse.eye_array(self.inputs.rows.count, format="csr")
        return self._empty_fit(each_row[later] - each_row[earlier], np.arange(len(later)))

    def refitted(self, fit: Fit) -> Fit:
        """Return a fit's terms, fitted again with the filter that suits what they leave."""
        assert self.dependence.changes is not None
        whole = fit
        if seasons := [term for term in self.seasons if term not in fit.terms]:
            whole = fit.with_terms(seasons, [np.zeros(len(term.groups)) for term in seasons])
        coefficients = np.where(
            whole.marks([self.trend] if self.trend else []), 0, whole.coefficients
        )
        residuals = self.y - design_of(whole.terms, fit.data.inputs).scores(coefficients)
        filter, kept = whitening_filter(
            residuals, *self.dependence.changes, of_changes=self.dependence.has_several_series
        )
        empty, terms = self._empty_fit(filter, kept), fit.terms[1:]
        multipliers = [fit.penalty_multipliers[place] for place in fit.design.places[1:]]
        return empty.with_terms(terms, multipliers) if terms else empty

    def _empty_fit(self, filter: Any, kept: Ints) -> Fit:
        # Rows of one time, or of several series, may share their luck. No filter takes that away.
        clusters = self.dependence.clusters if self.dependence.shares_times else None
        rows = ModelRows(len(kept), cluster=None if clusters is None else clusters[kept])
        # From one time to the next, a series may move by far less than the width of a bin.
        exact = self.inputs.exactly()
        return Fit(FittedRows(exact, filter, self.y @ filter.T, rows, exact, slice(None)), NUMBER)
