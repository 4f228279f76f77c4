"""A table as the additive model takes it."""

import copy
import dataclasses
import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._base.wording import joined
from dora_nb._data import CodedTable, Column
from dora_nb._data.decoding import target_numbers
from dora_nb._finding.drivers.model_inputs import FineColumn
from dora_nb._finding.fine_bins import FineBins
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.shuffling import cases_of
from dora_nb._sets.target import Target, model_target
from dora_nb._stats.additive.families import NUMBER
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.rows import ModelRows
from dora_nb._stats.additive.scales import best_fit, scale_for_tests
from dora_nb._stats.additive.screening import Leftover, most_promising
from dora_nb._stats.additive.term_test import TermTester
from dora_nb._stats.additive.terms import LEAST_ROWS, MOST_LABELS, TableTerm, Term
from dora_nb._stats.cases import Cases, Dependence
from dora_nb._stats.cuts import coarser_bins
from dora_nb._stats.resampling import sample_rows

# A set's table loses its last columns, but for two, while it has more cells than this.
_MOST_CELLS = 128
# In a panel, the tests allow for the target's level in each of this number of stretches of time.
_TIME_LEVELS = 60


class ModelData:
    """A table's rows, with its columns in fine bins. Columns keep their numbers.

    Attributes
    ----------
    columns, model_columns
        The table's inputs in fine bins, and as the model takes them. An order comes last.
    inputs, y, cases
        The rows that the model is fitted to, and their target, units and times. They are all the
        table's rows, except in a copy from `in_rows`.
    held
        The columns that are in every model: the given ones, and the order.
    tested_y, dependence
        The target on the scale on which it is tested, and how the tests allow for the cases.
    """

    def __init__(self, table: CodedTable, fine: FineBins, given: ColumnSet, seed: int) -> None:
        self.table, self.given, self.target = table, given, model_target(table)
        self._fine, self._seed = fine, seed
        self.candidates = without(table.candidates, *given)
        self.tester = TermTester(max(1, len(self.candidates)))
        self.columns = list(fine.columns)
        self.held = tuple(number for number in given if number in table.candidates)
        self.time: int | None = None
        if table.order is not None and not table.order.is_constant:
            self.time = len(self.columns)
            self.columns.append(table.order)
            self.held += (self.time,)
        self.model_columns = [FineColumn(table, column) for column in self.columns]
        self._use(Inputs(self.model_columns, _model_rows(table)), self.target.y, cases_of(table))

    def _use(self, inputs: Inputs, y: Floats, cases: Cases) -> None:
        self.inputs, self.y, self.cases = inputs, y, cases
        self._empty = AdditiveModel(inputs, y, self.target.family, self._seed, self.given)
        self.tested_y, self._is_logged = y, False
        if self.target.family.link == "identity":
            self.tested_y, self._is_logged = scale_for_tests(y, self._empty, self.table.candidates)
        self.dependence = cases.dependence(self.tested_y)
        vars(self).pop("plain_sample", None)

    @property
    def can_test_in_tables(self) -> bool:
        """Whether the tests in contingency tables are valid, and are of what the user asked."""
        return self.cases.are_rows and not self.table.measures.named

    def tester_of(self, number: int) -> TermTester:
        """Return the tests for a column. A given one was picked from no others."""
        return TermTester(1) if number in self.given else self.tester

    def with_target(self, target: Target) -> Self:
        """Return the same data, with the table's target taken in another way."""
        other: Self = copy.copy(self)
        other.target = target
        other._use(self.inputs, target.y[:, self.inputs.positions], self.cases)
        return other

    def amounts(self, rows: Ints | slice) -> Floats | None:
        """Return the target in some of the table's rows, if it is numbers of 0 or more."""
        if self.target.classes is None:
            numbers: Floats | None = self.target.figure(None).of(self.target.y[0])
        else:
            numbers = target_numbers(self.table)
        return (
            None
            if numbers is None or not 0 <= numbers.min() <= numbers.max() < np.inf
            else numbers[rows]
        )

    def in_rows(self, places: Ints, frequency: Floats | None = None) -> Self:
        """Return the same data in some of its own rows, perhaps with other numbers of cases."""
        part: Self = copy.copy(self)
        rows = self.inputs.rows.part(places)
        inputs = self.inputs.part(
            places, rows if frequency is None else rows.with_frequency(frequency)
        )
        part._use(inputs, self.y[:, places], self.cases.in_rows(places))
        return part

    @computed_once
    def plain_sample(self) -> Self:
        """Of a long table, some rows that were all drawn with the same chance. Otherwise all."""
        if self.sample is self.inputs:
            return self
        size = table_sizes.model_sample_rows(len(self.y))
        return self.in_rows(sample_rows(self.inputs.rows.count, size, self._seed))

    @property
    def sample(self) -> Inputs:
        """The rows that steer the model."""
        return self._empty.sample

    def base_rate(self) -> AdditiveModel:
        """Return the model without any term."""
        dependence = self.dependence if self.dependence.changes is None else None
        return self._empty.for_target(self.y, self.target.family, dependence)

    def model_for_tests(self, dependence: Dependence, *, with_given: bool = True) -> AdditiveModel:
        """Return the model of the held columns alone, to which candidates are added."""
        family = self.target.family if dependence.changes is None else NUMBER
        model = self._empty.for_target(self.tested_y, family, dependence)
        held: list[Term] = [model.main_terms[n] for n in self.held if n != self.time and with_given]
        if self.time is not None and not self.cases.is_series:
            # What all units go through together says nothing about any column that moves with it.
            count = self.model_columns[self.time].n_values
            bins = np.arange(count + 1) * _TIME_LEVELS // max(count, _TIME_LEVELS)
            held.append(TableTerm.of([self.time], [bins], self.inputs))
        elif self.time is not None:
            held.append(model.main_terms[self.time])
        return model.with_terms(held, shrunk=False)

    @property
    def is_tested_as_it_is(self) -> bool:
        """Whether the model of the tests is also one that predicts the target."""
        return self.tested_y is self.y and not self.held

    def model_for_predictions(self, tested: AdditiveModel) -> AdditiveModel:
        """Return a model with the terms that passed, fitted to the target in its own units."""
        model = tested
        if not self.is_tested_as_it_is:
            terms = [term for term in tested.terms if term.columns != (self.time,)]
            if self.time is not None:
                terms.append(tested.main_terms[self.time])
            model = self.base_rate().with_terms(terms)
        return best_fit(model, is_skewed=self._is_logged)

    def own_terms(self, model: AdditiveModel, terms: Sequence[Term]) -> list[Term]:
        """Return some terms of a model of other rows, with the knots and cells of these rows."""
        own: list[Term] = []
        for term in terms:
            if term in model.main_terms:
                own.append(self._empty.main_terms[term.columns[0]])
            elif isinstance(term, TableTerm):
                own.append(term.in_rows(self.inputs))
            else:
                own.append(term)
        return own

    def coarse_codes(self, number: int, coarse: Column) -> Ints:
        """Return, for each of the model's codes of a column, its code in a coarser binning."""
        codes: Ints = np.arange(self.model_columns[number].n_values + 1)
        if axis := self._fine.axes.get(number):
            codes = coarser_bins(
                axis.edges, axis.scale.points.searchsorted(coarse.cuts, "right") - 1
            )
        return codes.astype(np.intp).clip(max=coarse.arity - 1)

    def as_table(self, binned: CodedTable, numbers: Sequence[int]) -> TableTerm:
        """Return the term for a set's cells; if they are too many, without its last columns."""
        while numbers[2:] and math.prod(binned.inputs[n].arity for n in numbers) > _MOST_CELLS:
            numbers = numbers[:-1]
        bins = [self.coarse_codes(number, binned.inputs[number]) for number in numbers]
        return TableTerm.of(numbers, bins, self.inputs)

    def strongest_alone(self, y: Floats | NDArray[np.bool_] | None = None) -> list[int]:
        """Rank the candidates by how much the target, or other values, differ between theirs."""
        empty = self._empty
        if y is None:
            y = self.tested_y if self.inputs.rows.period is None else empty.fit.residuals
        leftover = Leftover.of_mean(empty.sample, y[:, empty.places].astype(np.float64))
        return most_promising(leftover, self.table.candidates)


def _model_rows(table: CodedTable) -> ModelRows:
    """Weights and exposures are scaled to a mean of 1, so that their units change nothing."""
    measures = table.measures
    rows = ModelRows(
        table.n_rows, None if table.counts is None else table.counts.astype(np.float64)
    )
    for field, option in ("weight", "weights"), ("exposure", "exposure"):
        if (numbers := measures.numbers(option)) is not None:
            numbers = numbers / numbers.max()
            scaled: dict[str, Any] = {field: numbers / rows.mean(numbers)}
            rows = dataclasses.replace(rows, **scaled)
    if (durations := measures.numbers("duration")) is not None:
        starts = np.unique(durations[measures.outcomes == 1])
        last = int(starts.searchsorted(measures.horizon, "right"))
        rows = dataclasses.replace(
            rows, period=starts.searchsorted(durations, "right"), horizon_period=last
        )
    return rows


def too_many_labels(table: CodedTable) -> str:
    """Say which columns have more labels with enough rows than can get an effect, or return ""."""
    columns = (table.inputs[number] for number in table.candidates)
    labels = [
        column.label
        for column in columns
        if not column.is_ordered
        and column.arity > MOST_LABELS
        and np.count_nonzero(column.sizes >= LEAST_ROWS) > MOST_LABELS
    ]
    if not labels:
        return ""
    return (
        f"Only the {MOST_LABELS:,} commonest labels of {joined(labels)} can get an effect. "
        "The others count as average."
    )
