"""Cross-validation: the drivers are chosen and fitted in some rows, and predict the others."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._finding.drivers.drivers import Drivers, select_drivers
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.drivers.performance import Predicted, performance
from dora_nb._io.limits import FEW_VALUES
from dora_nb._search.records import ColumnSet
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.sample import steering_sample
from dora_nb._stats.additive.terms import TableTerm
from dora_nb._stats.resampling import FOLDS, folds

# A long table's folds keep its drivers if luck in choosing them can explain at most this share.
_NEGLIGIBLE_LUCK = 0.02
# A driver whose p-value has a logarithm below this would pass in any four fifths of the rows.
_BEYOND_DOUBT = -20.0


class _Fold(NamedTuple):
    """How many of each row's cases are fitted to; the rows left out, and their numbers of cases."""

    fitted: Floats
    left_out: Ints
    frequency: Floats | None


class Validation:
    """A cross-validation of the drivers.

    Attributes
    ----------
    performance
        Its figures; none if a single unit, or a single time, leaves no rows out.
    """

    def __init__(self, drivers: Drivers, level: float, seed: int) -> None:
        self._drivers, self._level, self._seed = drivers, level, seed
        self._reselects = must_reselect(drivers)
        self._chosen: list[set[int]] = []
        self.performance: dict[str, float] = {}
        if each_fold := list(self._predictions()):
            joined = (np.concatenate(each, axis=-1) for each in zip(*each_fold, strict=True))
            self.performance = performance(drivers, Predicted(*joined))

    def stability(self, number: int, alike: ColumnSet) -> float:
        """Return the share of the folds that chose a driver or a column like it.

        Folds that keep the drivers test them again instead, unless no fold could fail that test.
        """
        drivers = self._drivers
        if number in drivers.data.given:
            return 1.0
        if self._reselects:
            passes = [not chosen.isdisjoint([number, *alike]) for chosen in self._chosen]
        elif drivers.supports[number].log_p < _BEYOND_DOUBT or drivers.from_core:
            return 1.0
        else:
            tests = (drivers.data.tester.column(number, model) for model in self._same_terms)
            passes = [test.log_p <= math.log(self._level) for test in tests]
        return float(np.mean(passes)) if passes else math.nan

    @computed_once
    def _same_terms(self) -> list[AdditiveModel]:
        data = self._drivers.data
        parts = (_fitted_part(data, fold.fitted) for fold in _folds(data, self._seed))
        return [self._drivers.tested_on(part) for part in parts]

    def _predictions(self) -> Iterator[Predicted]:
        drivers, data, seed = self._drivers, self._drivers.data, self._seed
        telling_share, left_out = np.count_nonzero(data.y[0]) / data.y.shape[1], 0.0
        if (classes := data.target.classes) is not None:
            telling_share = 1 - classes.sizes.max() / classes.sizes.sum()
        for number, fold in enumerate(_folds(data, seed)):
            rows = data.inputs.rows.part(fold.left_out).with_frequency(fold.frequency)
            tested, _ = steering_sample(
                data.inputs.part(fold.left_out, rows), data.y[:, fold.left_out], seed
            )
            guess = data.inputs.rows.with_frequency(fold.fitted).mean(data.y)
            predicted = guessed = guess.repeat(tested.rows.count, axis=1)
            if drivers and np.ptp(data.y[:, fold.fitted > 0], axis=1).any():
                if self._reselects:
                    model, chosen = _reselected(drivers, fold.fitted, self._level)
                    predicted = model.predict(tested)
                    self._chosen.append(chosen)
                else:
                    predicted = drivers.model.on_frequencies(fold.fitted).predict(tested)
            numbers = np.full(tested.rows.count, number)
            yield Predicted(tested.table_rows(), tested.rows.masses(), predicted, guessed, numbers)
            left_out += telling_share * rows.n_cases
            if left_out >= table_sizes.LEFT_OUT_CASES and _has_independent_cases(data):
                return


def _has_independent_cases(data: ModelData) -> bool:
    """Tell whether each case may be left out on its own, even if others share its row.

    A row with a count is as a rule a cell of a table of frequencies. But many cases with exactly
    the same measurement are copies, which a model could learn by heart.
    """
    is_measured = data.target.classes is None and data.table.target.distinct > FEW_VALUES
    return data.cases.are_rows and not (is_measured and data.table.counts is not None)


def _folds(data: ModelData, seed: int) -> Iterator[_Fold]:
    counts = data.table.counts
    if counts is not None and _has_independent_cases(data):
        for dealt in np.random.default_rng(seed).multinomial(counts, [1 / FOLDS] * FOLDS).T:
            if dealt.any() and (dealt < counts).any():
                yield _Fold(1.0 * (counts - dealt), np.flatnonzero(dealt), 1.0 * dealt[dealt > 0])
        return
    frequency = data.inputs.rows.frequency
    for is_fitted, left_out in folds(data.cases, data.inputs.rows.count, seed):
        if frequency is None:
            yield _Fold(is_fitted.view(np.uint8), left_out, None)
        else:
            yield _Fold(frequency * is_fitted, left_out, frequency[left_out])


def must_reselect(drivers: Drivers) -> bool:
    """Tell whether each fold must choose its own drivers, or may fit the same terms again.

    The best of m useless terms gains about log m nats by luck, and no term owes much more than
    that to having been chosen. Where cases share a cluster, each may count as that many.
    """
    data, model = drivers.data, drivers.tested
    fit, rows = model.fit, model.fit.rows
    if data.inputs.rows.count <= table_sizes.RESELECTED_ROWS:
        return True
    inside, nats = set(data.held), 0.0
    for term in drivers.chosen:
        new = [column for column in term.columns if column not in inside]
        nats += data.tester.log_choices(term, model, new)
        inside.update(new)
    if rows.cluster is not None:
        nats *= rows.cases_per_cluster
    elif not _has_independent_cases(data):
        nats *= rows.n_cases / rows.count
    return nats * fit.dispersion > _NEGLIGIBLE_LUCK * fit.null_loss


def _fitted_part(data: ModelData, frequency: Floats) -> ModelData:
    (places,) = np.nonzero(frequency)
    return data.in_rows(places, None if data.table.counts is None else frequency[places])


def _reselected(
    drivers: Drivers, frequency: Floats, level: float
) -> tuple[AdditiveModel, set[int]]:
    """Return the model that some cases give on their own, and the columns that they choose."""
    data = drivers.data
    part = _fitted_part(data, frequency)
    # The sets that searches found are offered again, but must pass their tests in these rows.
    # The order is in no search, so an interaction with it must be proposed anew.
    interactions = drivers.tested.interactions
    sets = [term for term in interactions if term.columns[1:] and data.time not in term.columns]
    tables = [
        term if isinstance(term, TableTerm) else part.as_table(data.table, term.columns)
        for term in part.own_terms(drivers.tested, sets)
    ]
    model, supports, *_ = select_drivers(part, tables, level, final=False)
    if not supports:
        from_core = part.own_terms(drivers.tested, drivers.from_core)
        model = model.with_terms([term for term in from_core if term not in model.terms])
    chosen = set(model.columns)
    # The finding has a driver, so a fold in which none passes takes its own best guess.
    if chosen <= set(data.held) and not drivers.supports.keys() <= set(data.given):
        best = next(number for number in part.strongest_alone() if number not in chosen)
        model = model.with_terms([model.main_terms[best]])
    return part.model_for_predictions(model), chosen
