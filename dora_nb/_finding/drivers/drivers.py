"""The drivers: the columns that tell something about the target beside all the other drivers.

An additive model carries the many small effects, and the exact search looks for the sets that the
model misses. docs/heuristics.md, "The drivers", gives the method.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dora_nb._base.blas import on_one_thread
from dora_nb._base.caching import computed_once
from dora_nb._finding.drivers.alone import share_alone
from dora_nb._finding.drivers.missed_sets import missed_sets
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.drivers.planned import Planned, planned_test
from dora_nb._finding.drivers.ratings import predicts_neighbours_together
from dora_nb._finding.drivers.readout import Readout
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.target import as_rating
from dora_nb._stats.additive.contributions import shares
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.selection import Selector
from dora_nb._stats.additive.terms import TableTerm, Term
from dora_nb._stats.tails import Support


class Selection(NamedTuple):
    """The terms that passed their tests, and each driver's support beside all the others.

    Attributes
    ----------
    model
        It has the held columns' terms, and then the `chosen` ones.
    from_core
        Those of the chosen terms that rest on the core's test instead.
    """

    model: AdditiveModel
    supports: Mapping[int, Support]
    chosen: Sequence[Term] = ()
    from_core: Sequence[Term] = ()


def select_drivers(
    data: ModelData, tables: Sequence[TableTerm], level: float, *, final: bool = True
) -> Selection:
    """Select the drivers among the columns that are not given. `tables` are tried as terms.

    Only a `final` selection searches for missed sets. A long table starts from the terms that a
    sample of it selects, which saves most of its fits.
    """
    start: list[Term] = []
    if (sample := data.plain_sample) is not data:
        first = select_drivers(sample, tables, level, final=False)
        start = data.own_terms(first.model, first.chosen)
    tester = data.tester._replace(final=final)
    selector = Selector(data.model_for_tests(data.dependence), data.candidates, tester, level)
    search_sets = functools.partial(missed_sets, data) if final else None
    supports = selector.select(tables, search_sets, start)
    return Selection(selector.model, supports, selector.chosen_terms)


def no_selection(data: ModelData) -> Selection:
    return Selection(data.model_for_tests(data.dependence), {})


def with_core_as_drivers(
    data: ModelData, selection: Selection, core: ScoredSet, p_value: float
) -> Selection:
    """Make a core's columns drivers. Its own test passed, where the model's did not or cannot."""
    model = selection.model
    added = without(core.strongest_first, *data.given)
    numbers = tuple(dict.fromkeys(map(data.category_of, added))) or data.held
    terms: list[Term] = [model.main_terms[n] for n in numbers if n not in model.columns]
    if numbers[1:]:
        terms.append(data.as_table(core.table, numbers))
    support = Support(math.log(max(p_value, 1e-300)), max(core.scores.score, 0.0))
    supports = {**selection.supports, **dict.fromkeys(numbers, support)}
    return Selection(model.with_terms(terms), supports, [*selection.chosen, *terms], terms)


class Drivers:
    """The drivers and the model of their effects.

    A given column is in the model whatever it adds. It is a driver if its p-value is below
    `given_level`. With None for that, it is not tested.

    Attributes
    ----------
    numbers, shares
        The drivers, strongest first, and the share of each in what the model explains.
    tested, model
        The model that the tests used, and the one that predicts the target in its own units. With
        no driver, that is the base rate.
    readout
        The columns' effects, beside the drivers and the given columns.
    planned
        The test of each given column.
    """

    def __init__(self, data: ModelData, selection: Selection, given_level: float | None) -> None:
        self.data = data
        self.tested, supports, self.chosen, self.from_core = selection
        self.supports, self._tests = dict(supports), dict[int, Support]()
        self._alone: dict[int, float] = {}
        given = [number for number in data.held if number != data.time]
        model = data.model_for_predictions(self.tested) if supports or given else data.base_rate()
        if supports and data.is_tested_as_it_is and model.fit.family is self.tested.fit.family:
            self.tested = model  # One fit less to keep.
        self.readout = Readout(data, model)

        self.planned: dict[int, Planned] = {}
        if given_level is not None:
            self.planned = {n: planned_test(n, self.told, self.tested) for n in given}
            for number, (support, _, searched_log_p) in self.planned.items():
                if math.exp(min(support.log_p, searched_log_p)) < given_level:
                    self.supports[number] = support
        self.model = model if self or not given else data.base_rate()
        found = shares(model, [self.readout.contribution(n) for n in sorted(self.supports)])
        self.shares = dict(zip(sorted(self.supports), map(float, found), strict=True))
        self.numbers: ColumnSet = tuple(sorted(self.shares, key=lambda n: -self.shares[n]))

    def __bool__(self) -> bool:
        return bool(self.supports)

    @computed_once
    def told(self) -> Readout:
        """The `readout` as sentences and charts give it: for a rating, that of its average."""
        data, model = self.data, self.readout.model
        rating = None if data.target.classes is None else as_rating(data.table)
        if rating is None:
            return self.readout
        # With too few rows for a model of each value, the average is all that can be told.
        if not (data.target.is_too_fine or (model.terms and predicts_neighbours_together(model))):
            return self.readout
        averaged = data.with_target(rating)
        return Readout(averaged, averaged.model_for_predictions(self.tested_on(averaged)))

    @on_one_thread()
    def test(self, number: int) -> Support:
        """Return the one test of a column beside the drivers. It completes a rough one."""
        known = self.supports.get(number)
        if known is None and number in self.planned:
            known = self.planned[number].support
        if known is not None and not known.is_rough:
            return known
        if number not in self.data.table.candidates:
            return Support(0.0, 0.0)
        if number not in self._tests:
            self._tests[number] = self.data.tester.column(number, self.tested)
        return self._tests[number]

    def in_plain_sample(self) -> "Drivers":
        """Return the same drivers, with their terms fitted to `ModelData.plain_sample`."""
        if (sample := self.data.plain_sample) is self.data:
            return self
        return Drivers(sample, Selection(self.tested_on(sample), self.supports), None)

    def tested_on(self, other: ModelData) -> AdditiveModel:
        """Return the model of the tests, with the same terms, for other rows or another target."""
        terms = other.own_terms(self.tested, self.chosen)
        return other.model_for_tests(other.dependence).with_terms(terms)

    @on_one_thread()
    def alone(self, number: int) -> float:
        """Return the share of the variance, or of the uncertainty, that a column explains alone."""
        if number not in self._alone:
            self._alone[number] = share_alone(self.model, self._empty, number)
        return self._alone[number]

    @computed_once
    def _empty(self) -> AdditiveModel:
        return self.data.base_rate()

    def carrier(self, number: int) -> int:
        """Return the model's column that speaks for one of the table's: a driver, if one does."""
        carriers = self.data.carriers(number) or (number,)
        return next((each for each in self.numbers if each in carriers), carriers[0])

    @property
    def own_numbers(self) -> ColumnSet:
        """The columns of the user's table that the drivers stand for. The order may be one."""
        return tuple(dict.fromkeys(own for n in self.numbers for own in self.data.sources(n)))

    def together_with(self, number: int) -> ColumnSet:
        """Return the columns that share an interaction with a driver, the strongest first."""
        partners = {column for term in self.model.terms_with(number) for column in term.columns}
        ranked = dict.fromkeys([*self.numbers, *self.data.given])
        return tuple(other for other in ranked if other in partners and other != number)
