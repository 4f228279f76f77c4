"""The planned comparison of a given column: the user's own question, which no search picked."""

import math
import re
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._finding.drivers.effects import Effects
from dora_nb._finding.drivers.readout import Readout
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.tails import Support

_CONTROL = re.compile(
    r"(?<![a-z])(control|cont|ctrl|placebo|sham|untreated|usual|standard|obs(ervation)?|holdout)"
    r"(?![a-z])",
    re.IGNORECASE,
)


class Planned(NamedTuple):
    """One test of a given column beside the drivers.

    Attributes
    ----------
    support
        The outcome of that test.
    levels
        The levels whose adjusted figures it compares: each of a few values, or the two ends of a
        curve. The others are told against the first. There are none if it is the test of the
        column's term instead.
    searched_log_p
        What the column would need to be a driver if it were not given. An effect that cancels out
        on average, or between the ends, shows only here.
    """

    support: Support
    levels: Ints
    searched_log_p: float


def planned_test(number: int, readout: Readout, tested: AdditiveModel) -> Planned:
    """Compare a given column's levels in the target's own units, if the rows allow that."""
    effects, support = (
        readout.effects(number),
        readout.data.tester_of(number).column(number, tested),
    )
    searched_log_p = min(0.0, support.log_p + math.log(readout.data.tester.n_candidates + 1))
    levels: Ints = effects.fitted[:0]
    if tested.main_terms.has_arms(number):
        levels = _control_first(effects)
    elif readout.data.columns[number].is_ordered:
        present = effects.solid[[bool(effects.levels[each].codes) for each in effects.solid]]
        levels = present[[0, -1]] if len(present) > 1 else levels
    if (p_value := effects.p_value_of_no_difference(levels)) is None:
        return Planned(support, levels[:0], searched_log_p)
    log_p = math.log(p_value) if p_value else -math.inf
    return Planned(support._replace(log_p=log_p), levels, searched_log_p)


def _control_first(effects: Effects) -> Ints:
    """Return the arms, led by the one that is named like a control if they have no order."""
    arms = effects.fitted
    levels = [effects.levels[arm] for arm in arms]
    is_control = np.array(
        [
            not column.is_ordered and any(_CONTROL.search(column.levels[code]) for code in codes)
            for column, codes, _ in levels
        ]
    )
    return np.append(arms[is_control], arms[~is_control]) if is_control.sum() == 1 else arms
