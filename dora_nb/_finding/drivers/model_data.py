"""A table as the additive model takes it."""

import copy
import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._data import CodedTable
from dora_nb._finding.drivers.model_inputs import model_input
from dora_nb._finding.drivers.model_sample import topped_up_sample
from dora_nb._finding.fine_bins import FineBins
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.shuffling import cases_of
from dora_nb._sets.target import ClassTarget, log_scale, model_target
from dora_nb._stats.additive.likelihoods import LIKELIHOODS
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.term_test import TermTester
from dora_nb._stats.additive.terms import Table, Term
from dora_nb._stats.cases import Dependence
from dora_nb._stats.resampling import Sample, sample_rows

# The model is fitted to a sample of at most so many rows, and so many rows times outputs.
_MOST_ROWS, _MOST_TARGET_CELLS = 50_000, 150_000
_MOST_CELLS = 128
# So many columns, the strongest alone, decide whether a skewed target is taken by its logarithm.
_SCALE_COLUMNS = 12
# In a panel, the tests allow for the target's level in each of so many stretches of time.
_TIME_LEVELS = 60


class ModelData:
    """Some rows of a table, with its columns in narrow bins. Columns keep their numbers.

    Attributes
    ----------
    columns
        The table's inputs in narrow bins, in all its rows. If it has an order, that comes last.
    sample, rows, inputs, y, cases
        The rows that the model is fitted to, and their positions, inputs, target, units and times.
    rare_sets
        The columns of each cell whose rows were added to the sample.
    held
        The columns that are in every model: the given ones, and the order.
    tested_y, dependence
        The target on the scale on which it is tested, and how the tests allow for the cases.
    """

    def __init__(
        self, core: ScoredSet, table: CodedTable, fine: FineBins, given: ColumnSet, seed: int
    ) -> None:
        self.table, self.given, self.target = table, given, model_target(table)
        self.candidates = without(table.candidates, *given)
        self.columns = list(fine.columns)
        self.held = tuple(number for number in given if number in table.candidates)
        self.time: int | None = None
        if table.order is not None and not table.order.is_constant:
            self.time = len(self.columns)
            self.columns.append(table.order)
            self.held += (self.time,)
        most = min(_MOST_ROWS, _MOST_TARGET_CELLS // self.target.n_outputs)
        self.rare_sets: list[ColumnSet] = []
        # Tests that count units or stretches of time have no way to allow for a topped-up sample.
        if table.n_rows <= most or not cases_of(table).are_rows or self.target.is_too_fine:
            self.use_sample(Sample(sample_rows(table.n_rows, most, seed)))
        else:
            narrow = {number: self.columns[number] for number in table.candidates}
            sample, self.rare_sets = topped_up_sample(self.target, narrow, core, most, seed)
            self.use_sample(sample)

    def in_rows(self, rows: Ints) -> Self:
        """Return the same data in some of its own rows."""
        part = copy.copy(self)
        part.use_sample(self.sample.part(rows))
        return part

    def use_sample(self, sample: Sample) -> None:
        """Set all that depends on the rows."""
        self.sample, rows = sample, sample.rows
        self.rows, self.cases = rows, cases_of(self.table).in_rows(rows)
        self.inputs = [model_input(self.table, column, rows) for column in self.columns]
        self.y = self.target.outputs(rows)
        self._empty = AdditiveModel(self.inputs, self.y, self.target.likelihood, sample=sample)
        self.tested_y = self._best_scale()
        self.dependence = self.cases.dependence(self.tested_y)

    def tester(self, dependence: Dependence) -> TermTester:
        return TermTester(max(1, len(self.candidates)), dependence.clusters)

    def model_for_tests(self, dependence: Dependence) -> AdditiveModel:
        """Return the model of the held columns alone, to which candidates are added."""
        likelihood = (
            self.target.likelihood if dependence.changes is None else LIKELIHOODS["identity"]
        )
        model = self._empty.for_target(self.tested_y, likelihood, dependence.changes)
        held: list[Term] = [model.main_term(number) for number in self.held if number != self.time]
        if self.time is not None and not self.cases.is_series:
            # What all units go through together says nothing about any column that moves with it.
            own = self.inputs[self.time]
            bins = np.arange(own.n_values + 1) * _TIME_LEVELS // max(own.n_values, _TIME_LEVELS)
            held.append(Table.of([self.time], [bins], self.inputs))
        elif self.time is not None:
            held.append(model.main_term(self.time))
        return model.with_terms(held, shrunk=False)

    def model_for_predictions(self, tested: AdditiveModel) -> AdditiveModel:
        """Return a model with the terms that passed, fitted to the target in its own units."""
        if self.tested_y is self.y and tested.changes is None and not self.held:
            return tested.tuned()
        terms = [term for term in tested.terms if term.columns != (self.time,)]
        if self.time is not None:
            terms.append(tested.main_term(self.time))
        likelihoods = [self.target.likelihood]
        if self.tested_y is not self.y:
            likelihoods.append(LIKELIHOODS["log"])
        models = [tested.for_target(self.y, each).with_terms(terms).tuned() for each in likelihoods]
        # Generalised cross-validation: the squared error, raised for the parameters spent.
        return min(models, key=lambda m: np.square(m.fit.residuals).sum() / m.fit.spare_rows**2)

    def base_rate(self) -> AdditiveModel:
        """Return the model without any term."""
        return self._empty

    def sums(self, number: int, code: int | None) -> Floats:
        """For each of a column's narrow bins, count one class in all rows, or sum the numbers."""
        column, target = self.columns[number], self.target
        sums = np.zeros(column.arity)
        for block in blocks(len(column.codes), at_least=column.arity):
            if isinstance(target, ClassTarget):
                values = (target.codes[block] == code).astype(np.float64)
            else:
                values = target.in_model_units(block)
            sums += np.bincount(column.codes[block], values, column.arity)
        return sums

    def as_table(self, binned: CodedTable, numbers: Sequence[int]) -> Table:
        """Return the term for a set's cells, with each cut moved to the edge of a narrow bin.

        If there would be too many cells, the last columns are left out.
        """
        while numbers[2:] and math.prod(binned.inputs[n].arity for n in numbers) > _MOST_CELLS:
            numbers = numbers[:-1]
        bins = []
        for number in numbers:
            wide = binned.inputs[number]
            wide_code = np.full(self.inputs[number].n_values + 1, wide.arity - 1)
            for block in blocks(len(wide.codes)):
                wide_code[self.columns[number].codes[block].astype(np.intp)] = wide.codes[block]
            bins.append(wide_code)
        return Table.of(numbers, bins, self.inputs)

    def strongest_alone(self, y: Floats, count: int) -> list[int]:
        """Return the candidates whose bins differ most in a target's mean, the strongest first."""
        centred = y - y.mean(axis=1, keepdims=True)

        def explained(number: int) -> float:
            codes = self.table.inputs[number].codes[self.rows]
            sizes = np.bincount(codes)
            between = sum((np.bincount(codes, each) ** 2 / sizes.clip(1)).sum() for each in centred)
            return float(between - np.count_nonzero(sizes) * centred.var(axis=1).sum())

        return sorted(self.table.candidates, key=explained, reverse=True)[:count]

    def _best_scale(self) -> Floats:
        """Return the target, or its logarithm if the strongest columns fit that better."""
        if isinstance(self.target, ClassTarget) or (logs := log_scale(self.y)) is None:
            return self.y
        terms = [self._empty.main_term(n) for n in self.strongest_alone(logs, _SCALE_COLUMNS)]
        plain, logged = (
            self._empty.for_target(y, self.target.likelihood).with_terms(terms).fit.dispersion
            for y in (self.y, logs)
        )
        # The mean logarithm converts noise on that scale to the target's own (Box and Cox).
        return logs if math.log(logged) / 2 + logs.mean() < math.log(plain) / 2 else self.y
