"""Columns whose hazard ratio changes over time, as when surgery harms early and helps later.

Cox's model then gives the level an average ratio, and so the wrong chance by the horizon.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._sets.conditions import Condition

_CHECKED_DRIVERS = 3
# A level's events must come earlier or later than the model has it, by this many standard errors,
_SIGNIFICANT = 3.5
# and the model must miss its chance by this much.
_NOTABLE = 0.05


class ChangingRatio(NamedTuple):
    """A level, and the chance of the event in its own rows: as observed, and by the model."""

    level: Condition
    observed: float
    modelled: float


def changing_ratio(drivers: Drivers) -> ChangingRatio | None:
    """Return the level that the model misses most, of the first main column that has one."""
    model = drivers.readout.model
    if (hazards := model.fit.outcome.hazards) is None:
        return None
    rows, ones = model.fit.rows, np.ones(model.fit.rows.count)
    (chances,) = model.predictions(model.fit.outcome.scores_at(slice(None)))
    by_row = *hazards.by_horizon(), model.fit.y[0], hazards.expected, chances, ones
    # Unequal weights, and rows of one unit, make counts of events vary more.
    design_effect = rows.inflation(ones) * rows.cases_per_cluster
    for number in dict.fromkeys([*drivers.planned, *drivers.numbers[:_CHECKED_DRIVERS]]):
        effects = drivers.readout.effects(number)
        levels = effects.level_of_code[model.inputs.codes(effects.number)]
        early, early_expected, events, expected, predicted, mass = (
            np.bincount(levels, rows.weighted(each))[effects.solid] for each in by_row
        )
        # Under a steady ratio, each of a level's events comes before the horizon with this chance.
        share = early_expected / expected.clip(1e-300)
        variance = design_effect * (events * share * (1 - share)).clip(1)
        is_clear = np.square(early - events * share) > _SIGNIFICANT**2 * variance
        observed, modelled = effects.profile(None).observed[effects.solid], predicted / mass
        gaps = np.nan_to_num(np.abs(observed - modelled)) * is_clear
        if gaps.max(initial=0) >= _NOTABLE:
            worst = gaps.argmax()
            level = effects.levels[effects.solid[worst]]
            return ChangingRatio(level, float(observed[worst]), float(modelled[worst]))
    return None
