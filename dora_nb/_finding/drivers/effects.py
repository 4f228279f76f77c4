"""How a column acts: the target at each of its levels, as observed and with the drivers equal."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._finding.drivers.levels import MOST_VALUES, ROWS_PER_RANGE, Levels
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.drivers.observed import observed_figures
from dora_nb._stats.additive.averages import Averages, average_predictions
from dora_nb._stats.additive.contributions import contribution, moves
from dora_nb._stats.additive.families import TWO_CLASSES
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import LEAST_ROWS, MOST_LABELS

Shape = Literal["rises", "falls", "varies", "flat"]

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


class Comparison(NamedTuple):
    """Each level's adjusted figure against that of one level, with 95 % intervals.

    With a duration, `ratio` is the hazard ratio. It is NaN if the target can be negative.
    """

    difference: Floats
    difference_low: Floats
    difference_high: Floats
    ratio: Floats
    ratio_low: Floats
    ratio_high: Floats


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
    """One column's levels, and the target's profiles across them, in all rows or `within` some.

    The model must have a term for the column.

    Attributes
    ----------
    levels, sizes, level_of_code
        A condition for each value or range; its rows; and the level of each of the model's codes.
    codes
        The classes that can be followed, or None for the mean.
    fitted
        The levels that have enough rows for an adjusted figure.
    """

    def __init__(
        self,
        data: ModelData,
        model: AdditiveModel,
        number: int,
        levels: Levels,
        within: Floats | None = None,
    ) -> None:
        self.number, self._data, self._model, self._within = number, data, model, within
        self.codes, (self.levels, self.level_of_code) = data.target.followed, levels
        by_code = data.inputs.sizes(number)
        if within is not None:
            by_code = data.inputs.sums(number, data.inputs.frequencies() * within)[0]
        self.sizes = np.bincount(levels.of_code, by_code)[: len(self.levels)].astype(np.int64)
        self._profiles: dict[int | None, Profile] = {}

        commonest = np.argsort(-self.sizes, kind="stable")[:MOST_LABELS]
        least = min(LEAST_ROWS, self.sizes.max()) if within is None else LEAST_ROWS
        self.fitted = np.sort(commonest[self.sizes[commonest] >= least])
        self._averages = self._averaged(of_scores=False)
        rows = model.fit.rows
        self._spare_cases = max(min(rows.n_independent - 1, model.fit.spare_cases), 1)
        self._critical = float(special.stdtrit(self._spare_cases, 0.975))
        if data.dependence.changes is not None:  # The model's errors are then far from independent.
            self._critical = math.nan

    def _averaged(self, *, of_scores: bool) -> Averages:
        if not len(self.fitted):
            return Averages(*np.empty((2, len(self._model.fit.y), 0)))
        place_of_level = np.full(len(self.sizes) + 1, -1)
        place_of_level[self.fitted] = np.arange(len(self.fitted))
        places = place_of_level[self.level_of_code]
        return average_predictions(
            self._model, self.number, places, self._within, of_scores=of_scores
        )

    @computed_once
    def _log_hazards(self) -> Averages:
        return self._averaged(of_scores=True)

    @computed_once
    def solid(self) -> Ints:
        """The levels that have enough rows to be named in a sentence."""
        return _solid(self.fitted, self.sizes, self._averages.means)

    def profile(self, code: int | None) -> Profile:
        """Return the rate of one class at each level, or with no code the mean."""
        if code not in self._profiles:
            figure, family = self._data.target.figure(code), self._model.fit.family
            means = self._averages.means[figure.output]
            margins = self._critical * np.sqrt(self._averages.variances[figure.output])
            # Intervals are symmetric in the scores, so that they hold no value that cannot be.
            scale = TWO_CLASSES if family.outputs_add_to_one else family
            ends = scale.scores(means) + np.array([[-1], [1]]) * margins / scale.slopes(means)
            in_range = np.sort(figure.of(np.maximum(scale.predictions(ends), scale.least)), axis=0)
            adjusted = self._at_all_levels([figure.of(means), *in_range])
            self._profiles[code] = Profile(code, self._observed(code), *adjusted)
        return self._profiles[code]

    def _observed(self, code: int | None) -> Floats:
        codes = self._data.inputs.codes(self.number)
        groups = self.level_of_code.astype(codes.dtype).take(codes)
        return observed_figures(self._data, code, groups, len(self.levels), self._within)

    def _at_all_levels(self, lines: list[Floats]) -> Floats:
        """Spread lines of figures for the fitted levels over all levels."""
        spread = np.full((len(lines), len(self.levels)), np.nan)
        spread[:, self.fitted] = lines
        return spread

    def comparison(self, code: int | None, against: int | None = None) -> Comparison:
        """Compare each level with a fitted one; by default, with the first."""
        if not len(self.fitted):
            return Comparison(*np.full((6, len(self.levels)), np.nan))
        first = 0 if against is None else int(self.fitted.searchsorted(against))
        figure, averages = self._data.target.figure(code), self._averages
        means = averages.means[figure.output]
        errors = np.sqrt(averages.variances_against(figure.output, first)) * abs(figure.factor)
        lines = self._with_ends((means - means[first]) * figure.factor + 0.0, errors)
        logs, variances = self._log_ratios(code, first)
        with np.errstate(over="ignore"):
            lines += map(np.exp, self._with_ends(logs, np.sqrt(variances)))
        return Comparison(*self._at_all_levels(lines))

    def _with_ends(self, estimates: Floats, errors: Floats) -> list[Floats]:
        return [estimates, estimates - self._critical * errors, estimates + self._critical * errors]

    def _log_ratios(self, code: int | None, first: int) -> tuple[Floats, Floats]:
        """Return the logarithm of each fitted level's ratio to one of them, and its variance."""
        if self._model.fit.outcome.hazards:
            (logs,) = self._log_hazards.means
            return logs - logs[first], self._log_hazards.variances_against(0, first)
        figure = self._data.target.figure(code)
        sizes = np.abs(self._averages.means[figure.output] + figure.shift)
        sizes = np.where((sizes > 1e-100) & (not self._data.target.can_be_negative), sizes, np.nan)
        variances = self._averages.variances_against(figure.output, first, 1 / sizes)
        return np.log(sizes / sizes[first]), variances

    def margin_between(self, code: int | None, one: int, other: int) -> float:
        """Return half the width of the 95 % interval of two levels' adjusted difference."""
        figure, places = self._data.target.figure(code), self.fitted.searchsorted([one, other])
        variance = self._averages.variances_against(figure.output, places[0])[places[1]]
        return self._critical * math.sqrt(variance) * abs(figure.factor)

    def p_value_of_no_difference(self, levels: Ints) -> float | None:
        """Test whether some fitted levels have the same adjusted figure, by Wald's test.

        For two levels it agrees with the interval of their difference, or of their hazard ratio. It
        is None for many classes, and where the rows allow no such test.
        """
        averages = self._log_hazards if self._model.fit.outcome.hazards else self._averages
        count = len(levels) - 1
        spare = self._spare_cases - count + 1
        has_test = len(averages.means) == 1 and count > 0 and spare >= count
        if averages.covariances is None or not has_test or math.isnan(self._critical):
            return None
        first, *others = np.eye(len(self.fitted))[self.fitted.searchsorted(levels)]
        contrasts = np.array(others) - first
        differences = contrasts @ averages.means[0]
        statistic = min(
            differences @ np.linalg.pinv(contrasts @ each @ contrasts.T) @ differences
            for each in averages.covariances[:, 0]
        )
        # Hotelling's form allows for the covariance having been estimated.
        return float(
            special.fdtrc(count, spare, max(statistic, 0) * spare / self._spare_cases / count)
        )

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

    @computed_once
    def _is_only_joint(self) -> bool:
        """Whether the column's effect all but cancels out, on average over those it acts with."""
        model = self._model
        if not any(term.columns[1:] for term in model.terms_with(self.number)):
            return False
        moved, mean = moves(model, contribution(model, self.number)), model.sample.rows.mean
        usual = math.sqrt(mean(np.square(moved - mean(moved).mean())).mean())
        return bool(np.ptp(self._averages.means, axis=1).max() < _CANCELLED * usual)


def _solid(levels: Ints, sizes: Ints, means: Floats) -> Ints:
    """Return those of some levels that are large enough to be named; of two or three, all."""
    own, least = sizes[levels], min(ROWS_PER_RANGE, sizes.sum() / MOST_VALUES)
    is_told, is_large = own >= least, own >= max(least, _SOLID_SHARE * sizes.sum())
    # A few large levels among very many small ones would not show the column's range.
    if np.count_nonzero(is_told) < 2 or own[is_told].sum() < _SLIGHT * sizes.sum():
        return levels if len(sizes) <= 3 or not len(levels) else levels[[own.argmax()]]
    if np.count_nonzero(is_large) < 2:
        return levels[is_told]
    # A rare cause may be all that the column is about.
    among_large, among_told = (np.ptp(means[:, each], axis=1).max() for each in (is_large, is_told))
    return levels[is_told if among_large < _SLIGHT * among_told else is_large]
