"""How a column acts: the target at each of its levels, as observed and with the drivers equal."""

import itertools
import math
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.fine_bins import roughness
from dora_nb._sets.conditions import Condition, value_count
from dora_nb._stats.additive.averages import average_predictions
from dora_nb._stats.additive.contributions import contribution, moves
from dora_nb._stats.additive.families import TWO_CLASSES
from dora_nb._stats.additive.fit import PRECISE
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import (
    LEAST_ROWS,
    MOST_LABELS,
    ProductTerm,
    StepFactor,
    TableTerm,
)

Shape = Literal["rises", "falls", "varies", "flat"]

# An ordered column with more values than this is shown in ranges, at most so many.
_MOST_VALUES, _MOST_RANGES = 12, 8
_ROWS_PER_RANGE = 20
# A sentence names levels that have as many rows as a range, and if it can, this share of all rows.
_SOLID_SHARE = 0.01
# It names smaller ones too if the large ones span less than this share of the effect.
_SLIGHT = 0.1
# A curve counts as rising if it falls back by less than this share of its whole rise.
_SETBACK = 0.2
# An effect cancels out if its averages differ by less than this share of its usual size in a row.
_CANCELLED = 0.5


class Profile(NamedTuple):
    """The rate of the class with this code, or with no code the mean, at each level of a column.

    `adjusted` is NaN for a level with too few rows. So is its 95 % interval, from `low` to `high`,
    and that also wherever the rows allow no interval.
    """

    code: int | None
    observed: Floats
    adjusted: Floats
    low: Floats
    high: Floats


class Trend(NamedTuple):
    """How an adjusted profile runs between two levels.

    For a rise or a fall they are the first and the last. Otherwise they are the highest and the
    lowest.
    """

    profile: Profile
    shape: Shape
    start: int
    end: int


class Effects:
    """One column's levels, and the target's profiles across them.

    Attributes
    ----------
    levels, sizes, level_of_code
        A condition for each value or range; its rows; and the level of each of the model's codes.
    codes
        The classes that can be followed, or None for the mean.
    solid
        The levels that have enough rows to be named in a sentence.
    """

    def __init__(self, drivers: Drivers, number: int) -> None:
        self.number, self._data = number, drivers.data
        data, model = drivers.data, drivers.model
        column = data.columns[number]
        self.codes, self.level_of_code = data.target.followed, _levels(drivers, number)
        own_levels = self.level_of_code[: column.arity]
        self.sizes = np.bincount(own_levels, column.sizes).astype(np.int64)
        self._profiles: dict[int | None, Profile] = {}
        ends = np.flatnonzero(np.diff(own_levels, append=-1)) + 1
        self.levels = [
            Condition.of(column, range(start, stop))
            for start, stop in zip([0, *ends[:-1]], ends, strict=True)
        ]

        if number not in model.columns:
            own = TableTerm.of([number], [self.level_of_code], data.inputs)
            model = model.with_terms([own], shrunk=False).tuned(PRECISE)
        commonest = np.argsort(-self.sizes, kind="stable")[:MOST_LABELS]
        least = min(LEAST_ROWS, self.sizes.max())
        self._fitted = np.sort(commonest[self.sizes[commonest] >= least])
        place_of_level = np.full(len(self.sizes) + 1, -1)
        place_of_level[self._fitted] = np.arange(len(self._fitted))
        self._averages = average_predictions(model, number, place_of_level[self.level_of_code])
        self.solid = _solid(self._fitted, self.sizes, self._averages.means)
        self._is_only_joint = _is_only_joint(drivers, number, self._averages.means)
        clusters = model.fit.rows.cluster
        n_cases = self.sizes.sum() if clusters is None else np.count_nonzero(np.bincount(clusters))
        self._critical = float(special.stdtrit(max(n_cases - 1, 1), 0.975))
        if drivers.tested.is_of_changes:  # The model's errors are then far from independent.
            self._critical = math.nan
        # Intervals are symmetric in the scores, so that they hold no value that cannot be.
        family = model.fit.family
        self._scale = TWO_CLASSES if family.outputs_add_to_one else family

    def profile(self, code: int | None) -> Profile:
        """Return the rate of one class at each level, or with no code the mean."""
        if code not in self._profiles:
            figure, scale = self._data.target.figure(code), self._scale
            means = self._averages.means[figure.output]
            margins = self._critical * np.sqrt(self._averages.variances[figure.output])
            ends = scale.scores(means) + np.array([[-1], [1]]) * margins / scale.variances(means)
            adjusted = np.full((3, len(self.sizes)), np.nan)
            adjusted[0, self._fitted] = figure.of(means)
            in_range = np.maximum(scale.predictions(ends), scale.least)
            adjusted[1:, self._fitted] = np.sort(figure.of(in_range), axis=0)
            self._profiles[code] = Profile(code, self._observed(code), *adjusted)
        return self._profiles[code]

    def _observed(self, code: int | None) -> Floats:
        inputs, (values, figure) = self._data.inputs, self._data.target.observed(code)
        sums, masses = (
            np.bincount(self.level_of_code, by_code)[: len(self.sizes)]
            for by_code in (
                inputs.sums(self.number, inputs.rows.weighted(values))[0],
                inputs.masses(self.number),
            )
        )
        return figure.of(sums / masses)

    def margin_between(self, code: int | None, one: int, other: int) -> float:
        """Return half the width of the 95 % interval of two levels' adjusted difference."""
        figure, places = self._data.target.figure(code), self._fitted.searchsorted([one, other])
        variance = self._averages.variance_between(figure.output, *places)
        return self._critical * math.sqrt(variance) * abs(figure.factor)

    def trend(self) -> Trend:
        """Return how the column acts; of many classes, on the one that it moves most."""
        profiles = [self.profile(code) for code in self.codes]
        profile = max(profiles, key=lambda each: np.ptp(each.adjusted[self.solid] / 2))
        values = profile.adjusted[self.solid] / 2  # Halves, whose differences cannot overflow.
        highest, lowest = (int(self.solid[at]) for at in (values.argmax(), values.argmin()))
        margin = self.margin_between(profile.code, highest, lowest)
        is_slight = np.ptp(values) <= margin / 4  # Less than a standard error.
        if highest == lowest or is_slight or self._is_only_joint:
            return Trend(profile, "flat", highest, lowest)
        present = [level for level in self.solid.tolist() if self.levels[level].codes]
        if self.levels[0].column.is_ordered and len(present) > 1:
            along = profile.adjusted[present] / 2
            rise = along[-1] - along[0]
            upward = along * np.sign(rise)
            setback = (np.maximum.accumulate(upward) - upward).max()
            if setback < _SETBACK * abs(rise) and abs(rise) >= np.ptp(values) / 2:
                return Trend(profile, "rises" if rise > 0 else "falls", present[0], present[-1])
        return Trend(profile, "varies", highest, lowest)


def _is_only_joint(drivers: Drivers, number: int, means: Floats) -> bool:
    """Tell whether a column's effect all but cancels out, on average over those it acts with."""
    if not any(term.columns[1:] for term in drivers.model.terms_with(number)):
        return False
    model, part = drivers.model, drivers.contributions.get(number)
    moved = moves(model, contribution(model, number) if part is None else part)
    mean = model.sample.rows.mean
    usual = math.sqrt(mean(np.square(moved - mean(moved).mean())).mean())
    return bool(np.ptp(means, axis=1).max() < _CANCELLED * usual)


def _solid(levels: Ints, sizes: Ints, means: Floats) -> Ints:
    """Return those of some levels that are large enough to be named; of two or three, all."""
    own, least = sizes[levels], min(_ROWS_PER_RANGE, sizes.sum() / _MOST_VALUES)
    is_told, is_large = own >= least, own >= max(least, _SOLID_SHARE * sizes.sum())
    # A few large levels among very many small ones would not show the column's range.
    if np.count_nonzero(is_told) < 2 or own[is_told].sum() < _SLIGHT * sizes.sum():
        return levels if len(sizes) <= 3 else levels[[own.argmax()]]
    if np.count_nonzero(is_large) < 2:
        return levels[is_told]
    # A rare cause may be all that the column is about.
    among_large, among_told = (np.ptp(means[:, each], axis=1).max() for each in (is_large, is_told))
    return levels[is_told if among_large < _SLIGHT * among_told else is_large]


def _levels(drivers: Drivers, number: int) -> Ints:
    """Return the level of each of a column's narrow bins, and last that of a missing value.

    An ordered column is cut where the model has a step, and then its largest range is halved, at
    a round number, until there are enough.
    """
    column = drivers.data.columns[number]
    count = value_count(column)
    if not column.is_ordered or count <= _MOST_VALUES or column.method == "cuts":
        return np.arange(count + 1)
    before = np.append(0, column.sizes[:count].cumsum())
    least = min(_ROWS_PER_RANGE, before[-1] // 4)
    edges = [0, count]
    for edge in _steps(drivers.model, number)[: _MOST_RANGES // 2]:
        if np.abs(before[edges] - before[edge]).min() >= least:
            edges = sorted({*edges, edge})
    costs = roughness(column)
    while len(edges) <= _MOST_RANGES:
        best = 0.0, 0
        for start, stop in itertools.pairwise(edges):
            inner = np.arange(start + 1, stop)
            smaller = np.minimum(before[inner] - before[start], before[stop] - before[inner])
            if len(inner) and smaller.max() >= least:
                even = inner[smaller >= max(least, 0.6 * smaller.max())]
                best = max(best, (float(smaller.max()), int(even[costs[even - 1].argmin()])))
        if not best[1]:
            break
        edges = sorted([*edges, best[1]])
    return np.searchsorted(edges, np.arange(count + 1), "right") - 1


def _steps(model: AdditiveModel, number: int) -> list[int]:
    """Return the first narrow bin above each cut that an interaction makes in a column."""
    codings: list[Ints] = []
    for term in model.interactions:
        if isinstance(term, ProductTerm):
            steps = [f for f in term.factors if isinstance(f, StepFactor) and f.column == number]
            codings += [step.mask.astype(np.int64) for step in steps]
        elif isinstance(term, TableTerm) and number in term.columns:
            codings.append(term.bins[term.columns.index(number)])
    return [int(at) + 1 for codes in codings for at in np.flatnonzero(np.diff(codes[:-1]))]
