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
from dora_nb._sets.target import ClassTarget
from dora_nb._stats.additive.averages import average_predictions
from dora_nb._stats.additive.contributions import contribution
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import LEAST_ROWS, Product, Step, Table
from dora_nb._stats.contingency import default_class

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
# Only so many of the commonest values get an adjusted figure.
_MOST_ADJUSTED = 500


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
    levels, sizes, sampled
        A condition for each value or range; its rows; and the level of each of the model's rows.
    solid
        The levels that have enough rows to be named in a sentence.
    """

    def __init__(self, drivers: Drivers, number: int) -> None:
        self.number, self._data = number, drivers.data
        data, model = drivers.data, drivers.model
        column = data.columns[number]
        level_of_code = _levels(drivers, number)
        self._level_of_code = level_of_code[: column.arity]
        self.sizes = np.bincount(self._level_of_code, column.sizes).astype(np.int64)
        self._observed: dict[int | None, Floats] = {}
        ends = np.flatnonzero(np.diff(level_of_code[: column.arity], append=-1)) + 1
        self.levels = [
            Condition.of(column, range(start, stop))
            for start, stop in zip([0, *ends[:-1]], ends, strict=True)
        ]

        if number not in model.columns:
            model = model.with_terms(
                [Table.of([number], [level_of_code], data.inputs)], shrunk=False
            )
        self.sampled = sampled = level_of_code[data.inputs[number].codes]
        counts = np.bincount(sampled, minlength=len(self.sizes))
        commonest = np.argsort(-counts, kind="stable")[:_MOST_ADJUSTED]
        self._fitted = np.sort(commonest[counts[commonest] >= min(LEAST_ROWS, counts.max())])
        self.solid = _solid(self._fitted, self.sizes)
        members = [np.flatnonzero(sampled == level) for level in self._fitted]
        clusters = data.dependence.clusters if data.dependence.changes is None else None
        self._averages = average_predictions(model, number, members, clusters)
        if data.dependence.changes is not None:
            self._averages.covariances[:] = np.nan
        n_cases = len(sampled) if clusters is None else len(np.unique(clusters))
        self._is_only_joint = _is_only_joint(drivers, number, self._averages.means)
        self._critical = float(special.stdtrit(max(n_cases - 1, 1), 0.975))
        if data.sample.weights is not None:  # A rare cause may be all that the column is about.
            means, is_told = self._averages.means, self.sizes[self._fitted] >= _ROWS_PER_RANGE
            among_solid = np.ptp(means[:, np.isin(self._fitted, self.solid)], axis=1).max()
            if is_told.any() and among_solid < _SLIGHT * np.ptp(means[:, is_told], axis=1).max():
                self.solid = self._fitted[is_told]

    @property
    def codes(self) -> list[int | None]:
        """What can be followed: the mean, the rarer of two classes, or each modelled class."""
        target = self._data.target
        if not isinstance(target, ClassTarget):
            return [None]
        if len(target.output_of) == 2:
            return [default_class(target.sizes)]
        return list(np.flatnonzero(target.class_shares == 1).tolist()) or [0]

    def profile(self, code: int | None) -> Profile:
        """Return the rate of one class at each level, or with no code the mean."""
        target, (means, covariances) = self._data.target, self._averages
        if isinstance(target, ClassTarget):
            assert code is not None
            observed = self._means(code)
            output, share = target.output_of[code], target.class_shares[code]
            adjusted = target.for_each_output(means)[output] * share
            covariance = covariances[min(output, len(means) - 1)] * share**2
            # The interval is symmetric in the log odds, which keeps it between 0 and 1.
            inside = adjusted.clip(1e-12, 1 - 1e-12)
            margin = self._critical * np.sqrt(covariance.diagonal()) / (inside * (1 - inside))
            low, high = (special.expit(special.logit(inside) + m) for m in (-margin, margin))
        else:
            observed = target.in_own_units(self._means(None))
            margin = self._critical * np.sqrt(covariances[0].diagonal())
            adjusted, low, high = (target.in_own_units(means[0] + m) for m in (0, -margin, margin))
        whole = np.full((3, len(self.sizes)), np.nan)
        whole[:, self._fitted] = adjusted, low, high
        return Profile(code, observed, *whole)

    def _means(self, code: int | None) -> Floats:
        if code not in self._observed:
            sums = np.bincount(self._level_of_code, self._data.sums(self.number, code))
            self._observed[code] = sums / self.sizes
        return self._observed[code]

    def margin_between(self, code: int | None, one: int, other: int) -> float:
        """Return half the width of the 95 % interval of two levels' adjusted difference."""
        target, covariances = self._data.target, self._averages.covariances
        output, unit = 0, 1.0
        if not isinstance(target, ClassTarget):
            unit = target.unit
        elif code is not None:
            output = min(target.output_of[code], len(covariances) - 1)
        c, (i, j) = covariances[output], self._fitted.searchsorted([one, other])
        return self._critical * math.sqrt(abs(c[i, i] + c[j, j] - 2 * c[i, j])) * unit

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
    model = drivers.model
    predict, scores = model.fit.likelihood.predictions, model.fit.plain_scores
    part = drivers.contributions.get(number)
    part = contribution(model, number) if part is None else part
    moves = predict(scores) - predict(scores - part)
    usual = math.sqrt(model.sample.mean(np.square(moves - model.sample.mean(moves).mean())).mean())
    return bool(np.ptp(means, axis=1).max() < _CANCELLED * usual)


def _solid(levels: Ints, sizes: Ints) -> Ints:
    """Return the levels that are large enough to be named; of two or three, all."""
    least = min(_ROWS_PER_RANGE, sizes.sum() / _MOST_VALUES)
    for needed in (max(least, _SOLID_SHARE * sizes.sum()), least):
        if np.count_nonzero(sizes[levels] >= needed) > 1:
            return levels[sizes[levels] >= needed]
    return levels if len(sizes) <= 3 else levels[[sizes[levels].argmax()]]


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
        if isinstance(term, Product):
            steps = [f for f in term.factors if isinstance(f, Step) and f.column == number]
            codings += [step.mask.astype(np.int64) for step in steps]
        elif isinstance(term, Table) and number in term.columns:
            codings.append(term.bins[term.columns.index(number)])
    return [int(at) + 1 for codes in codings for at in np.flatnonzero(np.diff(codes[:-1]))]
