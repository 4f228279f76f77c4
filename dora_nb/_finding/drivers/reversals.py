"""Columns whose effect turns round, or vanishes, beside the drivers: Simpson's paradox."""

import functools
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.drivers.effects import EffectProfile, Effects
from dora_nb._stats.additive.selection import LEAST_GAIN

Kind = Literal["turns round", "vanishes", "adds little"]

_CHECKED_DRIVERS, _CHECKED_OTHERS = 10, 3
# An effect has vanished if its interval leaves less than this share of it.
_LEFT = 0.25
# It has turned round only if at least this share of it points the other way.
_TURNED = 0.1
# A column adds little if it surely adds less than this share of what it explains alone.
_LITTLE = 0.05
_COPY = 0.98


class Reversal(NamedTuple):
    """The target is higher at one level of a column than at another, but not beside the drivers.

    `cause` is the driver that accounts for most of the observed difference, if one does.
    """

    effects: Effects
    profile: EffectProfile
    higher: int
    lower: int
    kind: Kind
    cause: int | None


def reversals(drivers: Drivers, level: float) -> Iterator[Reversal]:
    """Yield the reversals among the strongest drivers, and the other columns strongest alone."""
    data, columns = drivers.data, drivers.model.columns
    empty = functools.cache(lambda: data.model_for_tests(data.dependence, with_given=False))

    @functools.cache
    def gain_alone(number: int) -> float:
        """Return the share of the loss that a column removes alone, or 0 if that may be chance."""
        support = data.tester.column(number, empty())
        return (
            support.gain if support.log_p <= math.log(level) and support.gain >= LEAST_GAIN else 0.0
        )

    alone = data.strongest_alone()[: len(columns) + _CHECKED_OTHERS]
    others = [n for n in alone if n not in columns and not _is_copy(drivers, n)][:_CHECKED_OTHERS]
    # The effects of another column take a fit of their own, so its test comes first.
    for number in [*drivers.numbers[:_CHECKED_DRIVERS], *filter(gain_alone, others)]:
        if not set(columns) - {number}:
            continue
        effects = drivers.told.effects(number)
        little = _LITTLE * gain_alone(number) if number in others else 0.0
        adds_little = little > 0 and _most_gain(drivers, number) < little
        reversal = _reversal(drivers, effects, adds_little=adds_little)
        if reversal and gain_alone(number):
            yield reversal


def _most_gain(drivers: Drivers, number: int) -> float:
    """Return about the upper end of a 95 % interval for what a column adds beside the drivers."""
    fit = drivers.tested.fit
    one_chi_squared = fit.dispersion * fit.rows.cases_per_cluster / (2 * fit.null_loss)
    return (math.sqrt(drivers.test(number).gain) + 2 * math.sqrt(one_chi_squared)) ** 2


def _is_copy(drivers: Drivers, number: int) -> bool:
    """Tell whether a column orders the rows as a driver does. That it adds nothing is no news."""
    sample = drivers.model.sample
    ordered = [n for n in (number, *drivers.numbers) if sample.columns[n].is_ordered]
    if ordered[:1] != [number] or not ordered[1:]:
        return False
    covariances = np.cov([sample.codes(n) for n in ordered], bias=True, aweights=sample.rows.mass)
    variances = covariances.diagonal()
    return bool((np.square(covariances[0, 1:]) > _COPY**2 * variances[0] * variances[1:]).any())


def _reversal(drivers: Drivers, effects: Effects, *, adds_little: bool) -> Reversal | None:
    """Compare a column's two ends or, if it is not ordered, its highest and lowest value."""
    profiles = [effects.profile(code) for code in effects.codes]
    levels = effects.solid[~np.isnan(profiles[0].observed[effects.solid])]
    if len(levels) < 2:
        return None
    profile = max(profiles, key=lambda each: np.ptp(each.observed[levels] / 2))
    observed, adjusted = profile.observed / 2, profile.adjusted / 2  # Halves cannot overflow.
    higher, lower = int(levels[observed[levels].argmax()]), int(levels[observed[levels].argmin()])
    difference = observed[higher] - observed[lower]
    if not difference > 0:
        return None
    left = (adjusted[higher] - adjusted[lower]) / difference
    most_left = left + effects.margin_between(profile.code, higher, lower) / 2 / difference
    # What is left between two levels says little if it has only moved to others.
    is_level = len(levels) == 2 or np.ptp(adjusted[levels]) < 2 * _LEFT * difference
    is_gone, is_driver = is_level and most_left < _LEFT, effects.number in drivers.supports
    kind: Kind
    if effects.tie is None and left < -_TURNED and (most_left < 0 or (is_gone and is_driver)):
        kind = "turns round"
    elif effects.tie is None and is_gone and not is_driver:
        kind = "vanishes"
    elif adds_little:
        kind = "adds little"
    else:
        return None
    cause = _cause(drivers, effects, profile.code, higher, lower)
    return Reversal(effects, profile, higher, lower, kind, cause)


def _cause(
    drivers: Drivers, effects: Effects, code: int | None, higher: int, lower: int
) -> int | None:
    told = drivers.told
    sample, figure = told.model.sample, told.data.target.figure(code)
    levels = effects.level_of_code[sample.codes(effects.number)]
    above, below = (sample.rows.masses() * (levels == level) for level in (higher, lower))
    contrast = above / max(above.sum(), 1e-300) - below / max(below.sum(), 1e-300)
    differences = {
        number: np.sign(figure.factor) * (told.contribution(number)[figure.output] @ contrast)
        for number in sorted(drivers.supports)
        if number != effects.number
    }
    total = sum(max(each, 0) for each in differences.values())
    return next((number for number, each in differences.items() if each > 0.6 * total > 0), None)
