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
from dora_nb._data.derived import Derived
from dora_nb._finding.drivers.derived_inputs import with_derived_inputs
from dora_nb._finding.drivers.model_inputs import FineColumn
from dora_nb._finding.drivers.totals import as_totals
from dora_nb._finding.fine_bins import FineBins
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.shuffling import cases_of
from dora_nb._sets.target import Target, model_target
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.rows import LEAST_ROWS, ModelRows
from dora_nb._stats.additive.scales import best_fit, scale_for_tests
from dora_nb._stats.additive.screening import Leftover, most_promising
from dora_nb._stats.additive.series import Series
from dora_nb._stats.additive.term_test import TermTester
from dora_nb._stats.additive.terms import MOST_LABELS, TableTerm, Term
from dora_nb._stats.cases import PANEL_STRETCHES, Cases, Dependence
from dora_nb._stats.cuts import coarser_bins
from dora_nb._stats.resampling import sample_rows

# A set's table loses its last columns, but for two, while it has more cells than this.
_MOST_CELLS = 128
_MOST_SEASONS = 53


class ModelData:
    """A table's rows, with its columns in fine bins. Columns keep their numbers.

    Attributes
    ----------
    table, n_own_inputs
        The table with derived inputs, and the number of those that it had before them.
    columns, model_columns
        That table's inputs in fine bins, and as the model takes them. An order comes last.
    inputs, y, cases
        The rows that the model is fitted to, and their target, units and times. They are all the
        table's rows, except in a copy from `in_rows`.
    totals
        For a short table of totals, how its noise was fixed.
    held
        The columns that are in every model: the given ones, and the order.
    tested_y, dependence
        The target on the scale on which it is tested, and how the tests allow for the cases.
    """

    def __init__(self, table: CodedTable, fine: FineBins, given: ColumnSet, seed: int) -> None:
        self.n_own_inputs, table = len(table.inputs), with_derived_inputs(table, given)
        self.table, self.given, self.target = table, given, model_target(table)
        self._fine, self._seed = fine, seed
        self.candidates = without(table.candidates, *given)
        self.tester = TermTester(max(1, len(self.candidates)))
        self.columns = [*fine.columns, *table.inputs[self.n_own_inputs :]]
        self.held = tuple(number for number in given if number in table.candidates)
        self.time: int | None = None
        if table.order is not None and not table.order.is_constant:
            self.time = len(self.columns)
            self.columns.append(table.order)
            self.held += (self.time,)
        own = [*table.inputs, *self.columns[len(table.inputs) :]]
        self._number_of = {column: number for number, column in enumerate(own)}
        self._derived_from: dict[int, list[int]] = {}
        for number in range(self.n_own_inputs, len(table.inputs)):
            for source in self.sources(number):
                self._derived_from.setdefault(source, []).append(number)
        self.model_columns = [FineColumn(table, column) for column in self.columns]
        inputs, cases = Inputs(self.model_columns, _model_rows(table)), cases_of(table)
        self.totals = as_totals(table, inputs, self.target) if cases.are_rows else None
        if self.totals:
            inputs, self.target = self.totals.inputs, self.totals.target
        self._use(inputs, self.target.y, cases)

    def _use(self, inputs: Inputs, y: Floats, cases: Cases) -> None:
        self.inputs, self.y, self.cases = inputs, y, cases
        self._empty = AdditiveModel(inputs, y, self.target.family, self._seed, self.given)
        self.tested_y, self._is_logged = y, False
        if self.totals:  # Fewer events are less evidence.
            self.tested_y = y / self.totals.noise_for_tests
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
        mains = self._empty.main_terms
        if dependence.changes is None:
            model = self._empty.for_target(self.tested_y, self.target.family, dependence)
        else:
            seasons = [mains[number] for number in self._seasonal(*dependence.changes)]
            trend = None if self.time is None else mains[self.time]
            series = Series(self.inputs, self.tested_y, dependence, seasons, trend)
            model = self._empty.for_series(series)
        held: list[Term] = [mains[n] for n in self.held if n != self.time and with_given]
        if self.time is not None and not self.cases.is_series:
            # What all units go through together says nothing about any column that moves with it.
            count = self.model_columns[self.time].n_values
            bins = np.arange(count + 1) * PANEL_STRETCHES // max(count, PANEL_STRETCHES)
            held.append(TableTerm.of([self.time], [bins], self.inputs))
        elif self.time is not None:
            held.append(mains[self.time])
        return model.with_terms(held, shrunk=False)

    def _seasonal(self, earlier: Ints, later: Ints) -> list[int]:
        """Return the parts of dates, and the columns whose few values follow each other in turn."""
        found = []
        for number in self.table.candidates:
            column, codes = self.columns[number], self.inputs.codes(number)
            if isinstance(column.label, Derived) and column.label.part:
                found.append(number)
            elif 2 < column.arity <= min(_MOST_SEASONS, len(later) / 3):
                steps = codes[earlier].astype(np.int64) * column.arity + codes[later]
                is_step = codes[earlier] != codes[later]
                if is_step.mean() > 0.9 and len(np.unique(steps[is_step])) == column.arity:
                    found.append(number)
        return found

    def sources(self, number: int) -> ColumnSet:
        """Return the columns of the user's table that one of the model's stands for."""
        label = self.columns[number].label
        if not isinstance(label, Derived):
            return (number,)
        return tuple(self._number_of[source] for source in label.sources)

    def carriers(self, number: int) -> ColumnSet:
        """Return the model's columns for one of the table's: it, its category, or its parts."""
        derived = (n for n in self._derived_from.get(number, ()) if n in self.candidates)
        return (*([] if number in self.table.passed_over else [number]), *derived)

    def category_of(self, number: int) -> int:
        """Return the one-hot category that stands for a column, or else the column itself."""
        return (
            self.carriers(number)[0]
            if number in self._derived_from and number in self.table.passed_over
            else number
        )

    def derived(self, number: int, part: str) -> int | None:
        """Return a part of a date, unless the column is none or its values are not known."""
        parts = self._derived_from.get(number, ())
        return next(
            (n for n in parts if getattr(self.columns[n].label, "part", None) == part), None
        )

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
        numbers = list(dict.fromkeys(map(self.category_of, numbers)))
        coarse = {n: (binned if n < self.n_own_inputs else self.table).inputs[n] for n in numbers}
        while numbers[2:] and math.prod(coarse[n].arity for n in numbers) > _MOST_CELLS:
            numbers = numbers[:-1]
        bins = [self.coarse_codes(number, coarse[number]) for number in numbers]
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
