"""Signs that the rows are not independent, although the user named no unit or order.

A driver is in doubt if its evidence comes in clumps, and it fails its test once the clumps count
as the cases. The clumps tried are stretches of rows, and the values of any column that looks like
a unit. docs/method.md, "Cautions", gives the reasons.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._finding.column_kinds import likely_units, looks_like_time
from dora_nb._finding.drivers import Drivers
from dora_nb._finding.model_target import ClassTarget
from dora_nb._scoring.groups import label_groups
from dora_nb._search.records import ColumnSet, without
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.cases import Cases, Dependence

_CHECKED_DRIVERS, _MOST_UNIT_COLUMNS = 12, 3
# Evidence comes in clumps if they raise its variance so many times, and by so many standard errors.
_INFLATED, _SIGNIFICANT = 1.5, 3.0
# The order of the rows is worth a caution if the drivers in doubt have this share between them.
_NOTABLE_SHARE = 0.1
_TARGET_RANGES = 30


class Doubt(NamedTuple):
    """Some drivers could be chance: if `unit` is one, or else if the rows are in time order.

    `time` is a column that may hold that order.
    """

    drivers: ColumnSet
    unit: int | None = None
    time: int | None = None


def doubts(drivers: Drivers, level: float) -> tuple[Doubt, ...]:
    """Return a doubt for each sign of dependence that the finding does not survive."""
    data = drivers.data
    if not drivers or data.cases.units is not None:
        return ()
    found = list(_by_units(drivers, level))
    if data.cases.are_rows and not _is_counted(drivers):
        doubt = _by_order(drivers, level)
        named = {number for each in found for number in each.drivers}
        if sum(drivers.shares[n] for n in without(doubt.drivers, *named)) >= _NOTABLE_SHARE:
            found.append(doubt)
    return tuple(found)


def _by_units(drivers: Drivers, level: float) -> Iterator[Doubt]:
    data, seen = drivers.data, set[bytes]()
    for number in data.candidates:
        codes = likely_units(data.table, data.table.inputs[number])
        if codes is None or len(seen) == _MOST_UNIT_COLUMNS:
            continue
        units = label_groups([codes[data.rows]], len(data.rows))[0]
        if units.tobytes() in seen:  # A name and a code of the same units.
            continue
        seen.add(units.tobytes())
        # A unit's own term would soak up what its rows have in common, and so hide it.
        model = drivers.tested.without_column(number)
        others = without(drivers.numbers[:_CHECKED_DRIVERS], number)
        clumped = [] if model.changes else _clumped(drivers, model, others, [units])
        failing = _failing(drivers, model, clumped, Dependence(units), level)
        if number in drivers.supports:
            failing = (number, *failing)
        if failing:
            yield Doubt(failing, unit=number)


def _by_order(drivers: Drivers, level: float) -> Doubt:
    """Check the order of the rows, and that of the first column that looks like the time."""
    data = drivers.data
    times = [n for n in data.candidates if looks_like_time(data.table, data.table.inputs[n])]
    times = [n for n in times if data.inputs[n].numbers is not None]
    orders: list[tuple[int | None, Ints]] = [(None, np.arange(len(data.rows)))]
    for number in times:
        ranks: Ints = np.unique(np.asarray(data.inputs[number].numbers), return_inverse=True)[1]
        if (np.diff(ranks) >= 0).all() and 2 * ranks.max() > len(ranks):
            orders[0] = number, ranks
        elif len(orders) == 1 and 2 * ranks.max() > len(ranks):
            orders.append((number, ranks))
    for time, ranks in orders:
        cases = Cases(times=ranks)
        blocks = [cases.blocks(count) for count in (30, max(len(ranks) // 5, 10))]
        clumped = _clumped(drivers, drivers.tested, drivers.numbers[:_CHECKED_DRIVERS], blocks)
        if not clumped:
            continue
        model, dependence = drivers.tested, cases.dependence(data.tested_y)
        if dependence.changes is not None:
            empty = data.model_for_tests(dependence)
            model = empty.with_terms([term for term in model.terms if term not in empty.terms])
        if failing := _failing(drivers, model, clumped, dependence, level):
            return Doubt(failing, time=time)
    return Doubt(())


def _clumped(
    drivers: Drivers, model: AdditiveModel, numbers: Sequence[int], clusterings: Sequence[Ints]
) -> list[int]:
    """Return the drivers whose evidence varies more between clusters than independent rows' would.

    That takes both a target and a driver that run in clumps, each beyond what the other explains.
    So a table that is merely sorted, by either of them, shows nothing.
    """
    data, residuals = drivers.data, model.fit.residuals
    if isinstance(data.target, ClassTarget):
        ranges = data.target.output_of[data.target.codes[data.rows]]
    else:
        count = min(_TARGET_RANGES, max(2, len(data.rows) // 30))
        ranges = np.quantile(data.y[0], np.arange(1, count) / count).searchsorted(data.y[0])
    sizes, found = np.bincount(ranges).clip(1), []
    for number in numbers:
        parts = drivers.contributions[number]
        beyond = np.array([part - (np.bincount(ranges, part) / sizes)[ranges] for part in parts])
        evidence = (beyond * residuals).sum(axis=0)
        evidence -= (np.bincount(ranges, evidence) / sizes)[ranges]
        for clusters in clusterings:
            if_independent = np.bincount(clusters, np.square(evidence))
            total = max(float(if_independent.sum()), 1e-300)
            inflation = np.square(np.bincount(clusters, evidence)).sum() / total
            error = math.sqrt(2 * np.square(if_independent / total).sum())
            if inflation > max(_INFLATED, 1 + _SIGNIFICANT * error):
                found.append(number)
                break
    return found


def _failing(
    drivers: Drivers,
    model: AdditiveModel,
    numbers: Sequence[int],
    dependence: Dependence,
    level: float,
) -> ColumnSet:
    tester = drivers.data.tester(dependence)
    return tuple(n for n in numbers if tester.column(n, model).log_p > math.log(level))


def _is_counted(drivers: Drivers) -> bool:
    """Tell whether the rows were written out from a table of counts, so that their order is none.

    Then equal rows stand together, and most combinations of the inputs have several targets.
    """
    table = drivers.data.table
    if table.arguments.get("counts") is not None:
        return True
    combinations, count = label_groups([c.codes for c in drivers.data.columns], table.n_rows)
    cells, n_cells = label_groups([combinations, table.target.codes], table.n_rows)
    return bool(np.count_nonzero(np.diff(cells)) + 1 == n_cells and count <= 0.8 * n_cells)
