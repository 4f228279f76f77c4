"""Columns that say so nearly the same as a driver that the rows cannot tell which one matters."""

import math

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._search.records import ColumnSet, without
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.term_test import TermTester

# A column is tried if it gives this share of what the driver contributes; at most this number are.
_SIMILAR, _MOST_TRIED = 0.4, 12
# It is not tried if the driver would keep more than about this χ² beside it.
_PLAINLY_APART = 100.0
# In the driver's place, it must gain this share of what the driver does.
_NEARLY_AS_GOOD = 0.5
_RANGES = 16


def alike_columns(drivers: Drivers, number: int, level: float) -> ColumnSet:
    """Return the columns that could take a driver's place, and beside which it would be none.

    The most similar comes first.
    """
    data, model, support = drivers.data, drivers.tested, drivers.supports[number]
    others = without(data.candidates, *model.columns)
    if number in data.given or not others or data.target.is_too_fine:
        return ()
    part, evidence = drivers.readout.contribution(number), 2 * support.gain * model.fit.null_loss
    similarity = {other: _similarity(data.sample, other, part) for other in others}
    least = max(_SIMILAR, 1 - _PLAINLY_APART * model.fit.dispersion / max(evidence, 1e-300))
    tried = sorted((n for n in others if similarity[n] >= least), key=lambda n: -similarity[n])
    if not tried:
        return ()
    rest, alike = model.without_column(number), []
    own_gain = TermTester(1).column(number, rest).gain
    for other in tried[:_MOST_TRIED]:
        instead = TermTester(1).column(other, rest)
        if instead.log_p <= math.log(level) and instead.gain >= _NEARLY_AS_GOOD * own_gain:
            beside = data.tester.column(number, model.with_terms([model.main_terms[other]]))
            alike += [other] if beside.log_p > math.log(level) else []
    return tuple(alike)


def _similarity(sample: Inputs, column: int, part: Floats) -> float:
    """Return the share of a contribution's variance that a column explains, beyond chance.

    An ordered column counts by its ranges, or by a straight line if that fits better.
    """
    rows, own = sample.rows, sample.columns[column]
    centred = part - rows.mean(part)
    sums, masses = sample.sums(column, rows.weighted(centred)), sample.masses(column)
    total, best = max(rows.total(np.square(centred)), 1e-300), 0.0
    groupings = [np.arange(len(masses))]
    if own.is_ordered:
        ranks = (masses.cumsum() - masses / 2) / masses.sum() - 0.5
        best = np.square(sums @ ranks).sum() / max(masses @ np.square(ranks), 1e-300) / total
        groupings.append(np.append(((ranks[:-1] + 0.5) * _RANGES).astype(np.intp), _RANGES + 1))
    for groups in groupings:
        sizes = np.bincount(groups, masses)
        between = sum(
            np.square(np.bincount(groups, line)) @ (1 / sizes.clip(1e-300)) for line in sums
        )
        if (spare := rows.n_cases - np.count_nonzero(sizes)) > rows.n_cases / 2:
            best = max(best, 1 - (1 - between / total) * (rows.n_cases - 1) / spare)
    return float(best)
