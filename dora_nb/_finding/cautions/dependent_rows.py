"""Signs that the rows are not independent, although the user named no unit or order.

A driver is in doubt if its evidence comes in clumps, and it fails its test once the clumps count
as the cases. The clumps tried are stretches of rows, and the values of any column that looks like
a unit. docs/heuristics.md, "Cautions", gives the reasons.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.cautions.caution import RowCaution
from dora_nb._finding.cautions.column_kinds import likely_units, looks_like_time
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._scoring.groups import label_groups
from dora_nb._search.records import ColumnSet, without
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.cases import Cases
from dora_nb._stats.resampling import folds

_CHECKED_DRIVERS, _MOST_UNIT_COLUMNS = 12, 3
# Evidence comes in clumps if they raise its variance this many times, and by this many standard
# errors.
_INFLATED, _SIGNIFICANT = 1.5, 3.0
# The order of the rows is worth a caution if the drivers in doubt have this share between them.
_NOTABLE_SHARE = 0.1
# Neighbours are alike if they are correlated this much; in a table sorted by its target, more.
_ALIKE, _ALIKE_IF_SORTED = 0.2, 0.7
# An input may have been a key for sorting if it stays the same from row to row this often.
_KEY_STAYS = 2 / 3
# The target was the last key if it moves one way this many times as often as the other.
_ONE_WAY = 10
_TARGET_RANGES = _BLOCKS = 30


def dependence_cautions(drivers: Drivers, level: float) -> tuple[RowCaution, ...]:
    """Return a caution for each sign of dependence that the finding does not survive."""
    if not drivers or drivers.data.cases.units is not None:
        return ()
    drivers = drivers.in_plain_sample()
    data = drivers.data
    by_units = tuple(_by_units(drivers, level))
    if by_units or data.table.row_options.keys() & {"order", "counts", "duration"}:
        return by_units
    caution = _by_order(drivers, level)
    is_notable = sum(drivers.shares[n] for n in caution.drivers) >= _NOTABLE_SHARE
    return (caution,) if is_notable and not _is_counted(drivers) else ()


def _by_units(drivers: Drivers, level: float) -> Iterator[RowCaution]:
    data, seen = drivers.data, set[bytes]()
    for number in (each for each in data.candidates if each < data.n_own_inputs):
        codes = likely_units(data.table, data.table.inputs[number])
        if codes is None or len(seen) == _MOST_UNIT_COLUMNS:
            continue
        units = label_groups([codes[data.inputs.positions]], data.inputs.rows.count)[0]
        if units.tobytes() in seen:  # A name and a code of the same units.
            continue
        seen.add(units.tobytes())
        # A unit's own term would soak up what its rows have in common, and so hide it.
        model = drivers.tested.without_column(number)
        others = without(drivers.numbers[:_CHECKED_DRIVERS], number)
        clumped = [] if model.is_of_changes else _clumped_by_units(drivers, model, others, units)
        failing = _failing(drivers, model.with_clusters(units), clumped, level)
        if number in drivers.supports:
            failing = (number, *failing)
        if failing:
            yield RowCaution("unit", number, failing)


def _by_order(drivers: Drivers, level: float) -> RowCaution:
    """Check the order of the rows, and that of the first column that looks like the time."""
    data = drivers.data
    own = data.table.inputs[: data.n_own_inputs]
    times = [n for n, each in enumerate(own) if looks_like_time(data.table, each)]
    times = [n for n in times if data.columns[n].is_ordered and not data.columns[n].is_constant]
    orders: list[tuple[int | None, Ints]] = [(None, np.arange(data.inputs.rows.count))]
    for number in times:
        numbers = data.inputs.columns[number].numbers(data.inputs.positions)
        ranks: Ints = np.unique(numbers, return_inverse=True)[1]
        if (np.diff(ranks) >= 0).all() and 2 * ranks.max() > len(ranks):
            orders[0] = number, ranks
        elif len(orders) == 1 and 2 * ranks.max() > len(ranks):
            orders.append((number, ranks))
    for time, ranks in orders:
        cases = Cases(times=ranks)
        clumped = _clumped_in_order(drivers, cases)
        if not clumped:
            continue
        # The rows of a clump share their luck, as those of one time do.
        empty = data.model_for_tests(cases.dependence(data.tested_y)._replace(shares_times=True))
        model = empty.with_terms([term for term in drivers.tested.terms if term not in empty.terms])
        if failing := _failing(drivers, model, clumped, level):
            return RowCaution("order", time, failing)
    return RowCaution("order", None)


def _clumped_by_units(
    drivers: Drivers, model: AdditiveModel, numbers: Sequence[int], units: Ints
) -> list[int]:
    """Return the drivers whose evidence varies more between units than independent rows' would."""
    residuals = model.fit.rows.per_case(_left_out_residuals(model, units))
    frequency = model.inputs.frequencies()[0]
    return [
        n
        for n in numbers
        if _is_inflated((drivers.readout.contribution(n) * residuals).sum(axis=0), units, frequency)
    ]


def _clumped_in_order(drivers: Drivers, cases: Cases) -> list[int]:
    """Return the drivers that run in stretches of rows, if the model's residuals do so too.

    Each must run beyond what the other side explains. So a table that is merely sorted, by its
    target or by an input, shows nothing.
    """
    assert cases.times is not None
    data, in_order, blocks = drivers.data, cases.times.argsort(), cases.blocks(_BLOCKS)
    ranges = _target_ranges(data.y)
    beyond = {n: _beyond_target(drivers, n, ranges) for n in drivers.numbers[:_CHECKED_DRIVERS]}
    if _is_sorted(data.table.target.codes[data.inputs.positions][in_order]):
        # Equal targets then stand together, and so in some measure does all that goes with them.
        # Only a number can be sorted by its own course in time.
        if data.target.classes is not None:
            return []
        return [n for n, part in beyond.items() if _runs(part[:, in_order], _ALIKE_IF_SORTED)]
    if _is_sorted_in_groups(data, in_order):
        return []
    running = [n for n, part in beyond.items() if _runs(part[:, in_order], _ALIKE)]
    if running and _runs(_left_out_residuals(drivers.tested, blocks)[:, in_order], _ALIKE):
        return running
    # Neighbours may be only faintly alike, but over so many rows that it adds up.
    residuals = data.inputs.rows.per_case(drivers.tested.fit.residuals)
    return [
        number
        for number, part in beyond.items()
        if any(_is_inflated(output, blocks) for output in part)
        and _is_inflated((drivers.readout.contribution(number) * residuals).sum(axis=0), blocks)
    ]


def _target_ranges(y: Floats) -> Ints:
    """Return each row's class or, for a number, its range among a few of equal size."""
    if len(y) > 1:
        return np.asarray(y.argmax(axis=0))
    count = min(_TARGET_RANGES, max(2, y.size // _TARGET_RANGES))
    edges = np.append(y.min(), np.quantile(y, np.arange(1, count) / count))
    return np.asarray(edges.searchsorted(y[0]))


def _beyond_target(drivers: Drivers, number: int, ranges: Ints) -> Floats:
    """Return a driver's contribution, less its mean among the rows with about the same target."""
    sizes, parts = np.bincount(ranges).clip(1), drivers.readout.contribution(number)
    return np.array([part - (np.bincount(ranges, part) / sizes)[ranges] for part in parts])


def _left_out_residuals(model: AdditiveModel, clusters: Ints) -> Floats:
    """Return each row's residual under a fit that left out its cluster.

    A model with many terms can follow the clusters of its own rows, and so hide them.
    """
    fit = model.fit
    residuals = fit.residuals
    for _, test in folds(Cases(units=clusters), len(clusters), seed=0):
        frequency = model.inputs.frequencies()[0].copy()
        frequency[test] = 0
        other = fit.on_frequencies(frequency)
        if other.outcome.hazards:
            residuals[:, test] = other.residuals[:, test]
        else:
            residuals[:, test] = fit.y[:, test] - model.predictions(other.outcome.scores[:, test])
    return residuals


def _is_sorted(classes: Ints) -> bool:
    return bool(np.count_nonzero(np.diff(classes)) < np.count_nonzero(np.bincount(classes)))


def _is_sorted_in_groups(data: ModelData, in_order: Ints) -> bool:
    """Tell whether the rows were sorted by some inputs, and then by the target."""
    is_within = np.ones(len(in_order) - 1, bool)
    for number in data.table.candidates:
        stays = np.diff(data.inputs.codes(number)[in_order]) == 0
        if stays.mean() >= _KEY_STAYS:
            is_within &= stays
    values = (data.y[0] if len(data.y) == 1 else data.y.argmax(axis=0))[in_order].astype(float)
    steps = np.diff(values)[is_within]
    rarer, commoner = sorted(np.count_nonzero(each) for each in (steps < 0, steps > 0))
    # A trend seldom turns back either, but it does not start anew in each group.
    starts_anew = abs(values[-1] - values[0]) <= 3 / 4 * abs(steps.sum())
    return bool(starts_anew and commoner >= _ONE_WAY * (rarer + 1))


def _is_inflated(evidence: Floats, clusters: Ints, frequency: Floats | float = 1.0) -> bool:
    """Tell whether the clusters' sums vary clearly more than those of independent rows would."""
    if_independent = np.bincount(clusters, frequency * np.square(evidence))
    total = max(float(if_independent.sum()), 1e-300)
    inflation = np.square(np.bincount(clusters, frequency * evidence)).sum() / total
    error = math.sqrt(2 * np.square(if_independent / total).sum())
    return bool(inflation > max(_INFLATED, 1 + _SIGNIFICANT * error))


def _runs(series: Floats, least: float) -> bool:
    """Tell whether neighbouring values are clearly alike."""
    correlation = (series[:, 1:] * series[:, :-1]).sum() / max(np.square(series).sum(), 1e-300)
    return bool(correlation > max(least, _SIGNIFICANT / math.sqrt(series.shape[1])))


def _failing(
    drivers: Drivers, model: AdditiveModel, numbers: Sequence[int], level: float
) -> ColumnSet:
    tests = {n: drivers.data.tester_of(n).column(n, model) for n in numbers}
    return tuple(n for n in numbers if tests[n].log_p > math.log(level))


def _is_counted(drivers: Drivers) -> bool:
    """Tell whether the rows were written out from a table of counts, so that their order is none.

    Then equal rows stand together, and most combinations of the inputs have several targets.
    """
    table = drivers.data.table
    combinations, count = label_groups([c.codes for c in drivers.data.columns], table.n_rows)
    cells, n_cells = label_groups([combinations, table.target.codes], table.n_rows)
    return bool(np.count_nonzero(np.diff(cells)) + 1 == n_cells and count <= 0.8 * n_cells)
