"""Columns whose effect turns round, or vanishes, beside the drivers: Simpson's paradox."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.drivers.effects import Effects, Profile
from dora_nb._sets.target import ClassTarget
from dora_nb._stats.additive.term_test import Support

_CHECKED_DRIVERS, _CHECKED_OTHERS = 10, 3
# An effect has vanished if less than this share of it is left, and surely less than half.
_LEFT = 0.2
_COPY = 0.98


class Reversal(NamedTuple):
    """The target is higher at one level of a column than at another, but not beside the drivers.

    `cause` is the driver that accounts for most of the observed difference, if one does.
    """

    effects: Effects
    profile: Profile
    higher: int
    lower: int
    turns_round: bool
    cause: int | None


def reversals(
    drivers: Drivers, effects_of: Callable[[int], Effects], level: float
) -> Iterator[Reversal]:
    """Yield the reversals among the strongest drivers, and the other columns strongest alone."""
    data = drivers.data
    alone = data.strongest_alone(data.tested_y, len(drivers.model.columns) + _CHECKED_OTHERS)
    others = [n for n in alone if n not in drivers.model.columns and not _is_copy(drivers, n)]
    for number in [*drivers.numbers[:_CHECKED_DRIVERS], *others[:_CHECKED_OTHERS]]:
        effects = effects_of(number)
        if len(effects.solid) < 2 or not set(drivers.model.columns) - {number}:
            continue
        reversal = _reversal(drivers, effects)
        if reversal and _alone(drivers, reversal).log_p <= math.log(level):
            yield reversal


def _is_copy(drivers: Drivers, number: int) -> bool:
    """Tell whether a column orders the rows as a driver does. That it adds nothing is no news."""
    inputs = drivers.data.inputs
    if inputs[number].numbers is None:
        return False
    ordered = [
        inputs[other].codes for other in drivers.numbers if inputs[other].numbers is not None
    ]
    with np.errstate(invalid="ignore", divide="ignore"):  # A sample may leave a column constant.
        return any(abs(np.corrcoef(inputs[number].codes, codes)[0, 1]) > _COPY for codes in ordered)


def _reversal(drivers: Drivers, effects: Effects) -> Reversal | None:
    """Compare a column's two ends or, if it is not ordered, its highest and lowest value."""
    levels = effects.solid
    profiles = [effects.profile(code) for code in effects.codes]
    profile = max(profiles, key=lambda each: np.ptp(each.observed[levels] / 2))
    observed, adjusted = profile.observed / 2, profile.adjusted / 2  # Halves cannot overflow.
    higher, lower = int(levels[observed[levels].argmax()]), int(levels[observed[levels].argmin()])
    difference = observed[higher] - observed[lower]
    if not difference > 0:
        return None
    left = (adjusted[higher] - adjusted[lower]) / difference
    margin = effects.margin_between(profile.code, higher, lower) / 2 / difference
    turns_round = left + margin < 0
    # What is left between two levels says little if it has only moved to others.
    is_level = np.ptp(adjusted[levels]) < 2 * _LEFT * difference
    vanishes = is_level and left < _LEFT and left + margin < 0.5
    if not turns_round and not (vanishes and effects.number not in drivers.supports):
        return None
    cause = _cause(drivers, effects, profile.code, higher, lower)
    return Reversal(effects, profile, higher, lower, bool(turns_round), cause)


def _cause(
    drivers: Drivers, effects: Effects, code: int | None, higher: int, lower: int
) -> int | None:
    target, sample = drivers.data.target, drivers.data.sample
    above, below = (np.flatnonzero(effects.sampled == level) for level in (higher, lower))
    output, sign = 0, 1
    if isinstance(target, ClassTarget) and code is not None:
        output = min(target.output_of[code], target.n_outputs - 1)
        sign = -1 if target.n_outputs == 1 and target.output_of[code] == 0 else 1
    differences = {
        number: sign
        * (sample.mean(part[:, above], above) - sample.mean(part[:, below], below))[output, 0]
        for number, part in drivers.contributions.items()
        if number != effects.number
    }
    total = sum(max(each, 0) for each in differences.values())
    return next((number for number, each in differences.items() if each > 0.6 * total > 0), None)


def _alone(drivers: Drivers, reversal: Reversal) -> Support:
    """Test that the column has an effect at all before the drivers are allowed for."""
    data = drivers.data
    empty = data.model_for_tests(data.dependence)
    empty = empty.without_terms([t for t in empty.terms if t.columns != (data.time,)])
    return data.tester(data.dependence).column(reversal.effects.number, empty)
