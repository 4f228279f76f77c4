"""The drivers: the columns that tell something about the target beside all the other drivers.

An additive model carries the many small effects, and the exact search looks for the sets that the
model misses. docs/method.md, "The drivers", gives the method.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.blas import on_one_thread
from dora_nb._finding.drivers.missed_sets import missed_sets
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.additive.contributions import contribution, shares
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.selection import Selector
from dora_nb._stats.additive.terms import TableTerm, Term
from dora_nb._stats.tails import Support


class Selection(NamedTuple):
    """The terms that passed their tests, and each driver's support beside all the others.

    `from_core` are those of the model's terms that rest on the core's test instead.
    """

    model: AdditiveModel
    supports: Mapping[int, Support]
    from_core: Sequence[Term] = ()


def select_drivers(
    data: ModelData, tables: Sequence[TableTerm], level: float, *, final: bool = True
) -> Selection:
    """Select the drivers. `tables` are tried as terms.

    Only a `final` selection searches for missed sets, and gives its clearest drivers a p-value.
    A long table starts from the terms that a sample of it selects, which saves most of its fits.
    """
    start: list[Term] = []
    if (sample := data.plain_sample) is not data:
        first = select_drivers(sample, tables, level, final=False).model
        start = data.own_terms(first, _chosen_terms(sample, first))
    tester = data.tester._replace(exact_p_values=final)
    selector = Selector(data.model_for_tests(data.dependence), data.candidates, tester, level)
    search_sets = functools.partial(missed_sets, data) if final else None
    supports = selector.select(tables, search_sets, start)
    # A given column is in the model whatever it adds, and is a driver only if it adds something.
    for number in set(data.held).intersection(data.given):
        support = tester.driver(number, selector.model)
        if support.log_p <= math.log(level):
            supports[number] = support
    return Selection(selector.model, supports)


def _chosen_terms(data: ModelData, model: AdditiveModel) -> list[Term]:
    """Return the terms of a model for tests, but for the held columns', which come first."""
    return list(model.terms[len(data.held) :])


def with_core_as_drivers(
    data: ModelData, selection: Selection, core: ScoredSet, p_value: float
) -> Selection:
    """Make a core's columns drivers. Its own test passed, where the model's did not or cannot."""
    model = selection.model
    numbers = without(core.strongest_first, *data.given) or data.held
    terms: list[Term] = [model.main_terms[n] for n in numbers if n not in model.columns]
    if numbers[1:]:
        terms.append(data.as_table(core.table, numbers))
    support = Support(math.log(max(p_value, 1e-300)), max(core.scores.score, 0.0))
    supports = {**selection.supports, **dict.fromkeys(numbers, support)}
    return Selection(model.with_terms(terms), supports, terms)


class Drivers:
    """The drivers and the model of their effects.

    Attributes
    ----------
    numbers, shares
        The drivers, strongest first, and the share of each in what the model explains.
    tested, model
        The model that the tests used, and the one that predicts the target in its own units.
    contributions
        By driver, what it adds to the scores of each row of the model's sample.
    """

    def __init__(self, data: ModelData, selection: Selection) -> None:
        self.data = data
        self.tested, self.supports, self.from_core = selection
        self._tests: dict[int, Support] = {}
        self.model = data.model_for_predictions(self.tested) if self.supports else data.base_rate()
        if self and data.is_tested_as_it_is and self.model.fit.family is self.tested.fit.family:
            self.tested = self.model  # One fit less to keep.
        self.contributions: dict[int, Floats] = {
            number: contribution(self.model, number) for number in sorted(self.supports)
        }
        found = shares(self.model, list(self.contributions.values()))
        self.shares = dict(zip(self.contributions, map(float, found), strict=True))
        self.numbers: ColumnSet = tuple(sorted(self.shares, key=lambda n: -self.shares[n]))

    def __bool__(self) -> bool:
        return bool(self.supports)

    def test(self, number: int) -> Support:
        """Return the one test of a column beside the drivers. A driver's is that of `supports`."""
        known = self.supports.get(number)
        if known is not None and known.log_p > -math.inf:
            return known
        if number not in self.data.table.candidates:
            return Support(0.0, 0.0)
        if number not in self._tests:  # A long table's clearest drivers have only a rough gain yet.
            support = self.data.tester.column(number, self.tested)
            self._tests[number] = support if known is None else known._replace(gain=support.gain)
        return self._tests[number]

    def in_plain_sample(self) -> "Drivers":
        """Return the same drivers, with their terms fitted to `ModelData.plain_sample`."""
        if (sample := self.data.plain_sample) is self.data:
            return self
        terms = sample.own_terms(self.tested, _chosen_terms(self.data, self.tested))
        model = sample.model_for_tests(sample.dependence).with_terms(terms)
        return Drivers(sample, Selection(model, self.supports))

    @on_one_thread()
    def alone(self, number: int) -> float:
        """Return the share of the variance, or of the uncertainty, that a column explains alone."""
        terms = [term for term in self.model.terms if term.columns == (number,)]
        fit = self.data.base_rate().with_terms(terms).tuned().fit
        # Akaike's correction: each parameter gains this much on the rows that it was fitted to.
        by_chance = (
            float(fit.degrees_of_freedom[1:].sum()) * max(1, len(fit.y) - 1) * fit.dispersion / 2
        )
        return float(np.clip(1 - (fit.outcome.loss + by_chance) / fit.null_loss, 0, 1))

    def together_with(self, number: int) -> ColumnSet:
        """Return the columns that share an interaction with a driver, the strongest first."""
        partners = {column for term in self.model.terms_with(number) for column in term.columns}
        ranked = dict.fromkeys([*self.numbers, *self.data.given])
        return tuple(other for other in ranked if other in partners and other != number)
