"""How a column acts: the target at each of its levels, as observed and with the drivers equal."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._finding.drivers.empty_arms import empty_figures, with_empty_arms, with_ratios_of_zero
from dora_nb._finding.drivers.levels import MOST_VALUES, ROWS_PER_RANGE, Levels
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.drivers.observed import observed_figures
from dora_nb._finding.drivers.overlap import Tie, tie_of
from dora_nb._stats.additive.averages import Averages, average_predictions
from dora_nb._stats.additive.contributions import contribution, moves
from dora_nb._stats.additive.covariances import allows_for_leverage
from dora_nb._stats.additive.design import Marks
from dora_nb._stats.additive.families import TWO_CLASSES
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import MOST_LABELS

Shape = Literal["rises", "falls", "varies", "flat"]

# A sentence names levels that have as many rows as a range, and if it can, this share of all rows.
_SOLID_SHARE = 0.01
# It names smaller ones too if the large ones span less than this share of the effect.
_SLIGHT = 0.1
# A curve counts as rising if it falls back by less than this share of its whole rise.
_SETBACK = 0.12
# An effect cancels out if its averages differ by less than this share of its usual size in a row.
_CANCELLED = 0.5
# An adjusted figure contradicts the observed one if it lies on the other side of the whole table's,
# by this share of the narrower of their two ranges.
_CONTRADICTS = 0.2
# With this number of degrees of freedom, t is the normal distribution.
_COUNTLESS = 1e9


class EffectProfile(NamedTuple):
    """The rate of the class with this code, or with no code the mean, at each level of a column.

    `adjusted` is NaN for a level with too few rows, or none that bear it out. So is its 95 %
    interval, from `low` to `high`, and that also wherever the rows allow no interval.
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
    """How a profile's `values` run between two levels: the adjusted ones, unless there is a tie.

    For a rise or a fall the levels are the first and the last. Otherwise they are the highest and
    the lowest.
    """

    code: int | None
    values: Floats
    shape: Shape
    start: int
    end: int


class Effects:
    """One column's levels, and the target's profiles across them, in all rows or `within` some.

    The model must have a term for the column. Only with `may_tie` does it look for a tie.

    Attributes
    ----------
    levels, sizes, level_of_code
        A condition for each value or range; its rows; and the level of each of the model's codes.
    codes
        The classes that can be followed, or None for the mean.
    fitted
        The levels that have enough rows for an adjusted figure.
    tie
        If that figure contradicts the observed one, and no rows bear it out: the column from which
        this one cannot be told apart.
    """

    def __init__(
        self,
        data: ModelData,
        model: AdditiveModel,
        number: int,
        levels: Levels,
        within: Marks | None = None,
        *,
        may_tie: bool = False,
    ) -> None:
        self.number, self._data, self._model, self._within = number, data, model, within
        self.codes, (self.levels, self.level_of_code) = data.target.followed, levels
        by_code = data.inputs.sizes(number)
        if within is not None:
            by_code = data.inputs.sums(number, data.inputs.frequencies() * within)[0]
        self.sizes = np.bincount(levels.of_code, by_code)[: len(self.levels)].astype(np.int64)
        self._profiles: dict[int | None, EffectProfile] = {}

        commonest = np.argsort(-self.sizes, kind="stable")[:MOST_LABELS]
        rows = model.fit.rows
        least = min(rows.least_for_effect, self.sizes.max() if within is None else np.inf)
        self.fitted = np.sort(commonest[self.sizes[commonest] >= least])
        self._spare_cases = max(min(rows.n_independent - 1, model.fit.spare_cases), 1)
        if data.totals:  # Their noise is taken as known, however few their rows.
            self._spare_cases = _COUNTLESS
        self._own_cases = self._independent_cases()
        self._averages = self._averaged(of_scores=False)
        self.tie: Tie | None = None
        if may_tie and len(doubted := self._contradicted()):
            self.tie = tie_of(model, number, self.level_of_code, doubted)
            self._profiles.clear()

    def _independent_cases(self) -> Floats:
        """Return how many clusters of equal size each fitted level is worth (Kish); without, ∞."""
        rows, found = self._model.fit.rows, np.full(len(self.fitted), np.inf)
        if rows.cluster is None:
            return found
        levels = self.level_of_code[self._data.inputs.codes(self.number)].astype(np.int64)
        masses = rows.masses() if self._within is None else rows.masses() * self._within
        for clusters in rows.clusterings:
            width = int(clusters.max()) + 1
            keys, cells = np.unique(levels * width + clusters, return_inverse=True)
            sizes = np.bincount(cells, masses)
            total, squares = (np.bincount(keys // width, sizes**p)[self.fitted] for p in (1, 2))
            found = np.minimum(found, np.square(total) / squares)
        return found

    def _critical(self, against: int | None = None) -> Floats:
        """Return t's 97.5 % point for each fitted level, or for its difference from one of them.

        It is NaN for a level that rests on a single cluster, and for a series that wanders.
        """
        if self._data.dependence.changes is not None:
            return np.full(len(self.fitted), np.nan)
        return np.asarray(special.stdtrit(self._freedom(against), 0.975))

    def _freedom(self, against: int | None) -> Floats:
        """Return the degrees of freedom; for a difference, those of Welch."""
        freedom = np.where(self._own_cases > 1.5, self._own_cases - 1, np.nan)
        if against is not None:
            own = self._averages.variances.sum(axis=0).clip(1e-300)
            shares = own / (own + own[against])
            freedom = 1 / (shares**2 / freedom + (1 - shares) ** 2 / freedom[against] + 1e-300)
        return np.minimum(freedom, self._spare_cases)

    def _averaged(self, *, of_scores: bool) -> Averages:
        if not len(self.fitted):
            return Averages(*np.empty((2, len(self._model.fit.y), 0)))
        place_of_level = np.full(len(self.sizes) + 1, -1)
        place_of_level[self.fitted] = np.arange(len(self.fitted))
        places = place_of_level[self.level_of_code]
        found = average_predictions(
            self._model, self.number, places, self._within, of_scores=of_scores
        )
        fit = self._model.fit
        if not allows_for_leverage(fit):
            # A level's own effect uses up one of its clusters, which this sandwich does not know.
            used_up = 1 / self._own_cases.clip(1.5) - 1 / max(fit.rows.n_independent, 2)
            found = found.widened(1 / np.sqrt(1 - used_up.clip(0)))
        if of_scores or not self._model.main_terms.has_arms(self.number):
            return found
        arms = places[self._data.inputs.codes(self.number)]
        return with_empty_arms(
            found, fit, arms if self._within is None else np.where(self._within, arms, -1)
        )

    def _contradicted(self) -> Ints:
        """Return the levels of a sentence whose adjusted figure contradicts the observed one."""
        is_doubted = np.zeros(len(self.solid), np.bool_)
        masses = np.bincount(self.level_of_code, self._data.inputs.masses(self.number))[self.solid]
        for code in self.codes if len(self.solid) > 1 else ():
            # Halves, whose differences cannot overflow.
            observed, adjusted, low, high = (
                each[self.solid] / 2 for each in self.profile(code)[1:]
            )
            overall = observed @ (masses / masses.sum())  # NaN if a level has no observed figure.
            beyond = (overall - adjusted) * np.sign(observed - overall)
            is_inside = (low <= observed) & (observed <= high)
            span = min(np.ptp(observed), np.ptp(adjusted))
            is_doubted |= (beyond > _CONTRADICTS * span) & ~is_inside
        return self.solid[is_doubted]

    @computed_once
    def _log_hazards(self) -> Averages:
        return self._averaged(of_scores=True)

    @computed_once
    def solid(self) -> Ints:
        """The levels that have enough rows to be named in a sentence."""
        return _solid(self.fitted, self.sizes, self._averages.means)

    def profile(self, code: int | None) -> EffectProfile:
        """Return the rate of one class at each level, or with no code the mean."""
        if code not in self._profiles:
            figure, family = self._data.target.figure(code), self._model.fit.family
            means = self._averages.means[figure.output]
            margins = np.outer([-1, 1], self._critical() * self._errors(figure.output))
            # Intervals are symmetric in the scores, so that they hold no value that cannot be.
            scale = TWO_CLASSES if family.outputs_add_to_one else family
            with np.errstate(divide="ignore"):
                ends = scale.scores(means) + margins / scale.slopes(means)
            ends = np.maximum(scale.predictions(ends), scale.least)
            highest = np.inf if family.link == "log" else 1.0
            ends = np.where(self._is_empty(figure.output), (means + margins).clip(0, highest), ends)
            adjusted = self._at_all_levels([figure.of(means), *np.sort(figure.of(ends), axis=0)])
            self._profiles[code] = EffectProfile(code, self._observed(code), *adjusted)
        return self._profiles[code]

    def _errors(self, output: int) -> Floats:
        return np.asarray(np.sqrt(self._averages.variances[output]))

    def _is_empty(self, output: int) -> Marks:
        """Mark the fitted levels that are arms in which the event never occurs, or always does."""
        return np.isin(self._averages.means[output], empty_figures(self._model.fit.family))

    def _observed(self, code: int | None) -> Floats:
        codes = self._data.inputs.codes(self.number)
        groups = self.level_of_code.astype(codes.dtype).take(codes)
        return observed_figures(self._data, code, groups, len(self.levels), self._within)

    def _at_all_levels(self, lines: list[Floats]) -> Floats:
        """Spread lines of figures for the fitted levels over all levels."""
        spread = np.full((len(lines), len(self.levels)), np.nan)
        spread[:, self.fitted] = lines
        if self.tie is not None:
            spread[:, self.tie.levels[: len(self.levels)]] = np.nan
        return spread

    def comparison(self, code: int | None, against: int | None = None) -> Comparison:
        """Compare each level with a fitted one; by default, with the first."""
        if not len(self.fitted):
            return Comparison(*np.full((6, len(self.levels)), np.nan))
        first = 0 if self.tie is None else int(np.argmin(self.tie.levels[self.fitted]))
        first = first if against is None else int(self.fitted.searchsorted(against))
        figure, averages = self._data.target.figure(code), self._averages
        means = averages.means[figure.output]
        errors = np.sqrt(averages.variances_against(figure.output, first)) * abs(figure.factor)
        lines = self._with_ends((means - means[first]) * figure.factor + 0.0, errors, first)
        logs, variances = self._log_ratios(code, first)
        with np.errstate(over="ignore"):
            ratios = np.exp(self._with_ends(logs, np.sqrt(variances), first))
        if self._is_empty(figure.output).any():
            # Such an arm can err to one side only.
            low, high = (each[self.fitted] for each in self.profile(code)[3:])
            lines[1:] = np.clip(lines[1:], low - high[first], high - low[first])
            margins = self._critical(first) * self._errors(figure.output) * abs(figure.factor)
            ratios = with_ratios_of_zero(ratios, figure.of(means), margins, first)
        return Comparison(*self._at_all_levels([*lines, *ratios]))

    def _with_ends(self, estimates: Floats, errors: Floats, first: int) -> list[Floats]:
        margins = self._critical(first) * errors
        return [estimates, estimates - margins, estimates + margins]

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
        return (
            float(self._critical(places[0])[places[1]]) * math.sqrt(variance) * abs(figure.factor)
        )

    def p_value_of_no_difference(self, levels: Ints) -> float | None:
        """Test whether some fitted levels have the same adjusted figure, by Wald's test.

        For two levels it agrees with the interval of their difference, or of their rate or hazard
        ratio. It is None for many classes, and where the rows allow no such test.
        """
        places, count = self.fitted.searchsorted(levels), len(levels) - 1
        averages = self._averages
        if not self._is_empty(0)[places].any():
            if self._model.fit.outcome.hazards:
                averages = self._log_hazards
            elif self._model.fit.rows.exposure is not None:
                averages = averages.widened(1 / averages.means[0].clip(1e-300))
                averages = averages._replace(means=np.log(averages.means.clip(1e-300)))
        if averages.covariances is None or len(averages.means) > 1 or count < 1:
            return None
        freedom = float(self._freedom(places[0])[places[1:]].min())
        spare = freedom - count + 1
        if not spare >= count or self._data.dependence.changes is not None:
            return None
        first, *others = np.eye(len(self.fitted))[places]
        contrasts = np.array(others) - first
        differences = contrasts @ averages.means[0]
        statistic = min(
            differences @ np.linalg.pinv(contrasts @ each @ contrasts.T) @ differences
            for each in averages.covariances[:, 0]
        )
        # Hotelling's form allows for the covariance having been estimated.
        return float(special.fdtrc(count, spare, max(statistic, 0) * spare / freedom / count))

    def told_values(self, code: int | None) -> Floats:
        """Return the figures that a sentence may give: the adjusted, or with a tie the observed."""
        profile = self.profile(code)
        if self.tie is None:
            return profile.adjusted
        return profile.observed

    def most_moved(self) -> list[int | None]:
        """Return `codes`, first that of the class whose rate the column moves most."""
        if len(self.codes) == 1:
            return self.codes
        return sorted(self.codes, key=lambda code: -np.ptp(self.told_values(code)[self.solid]))

    def trend(self, code: int | None = None) -> Trend:
        """Return how the column acts on a class; by default, on the one that it moves most."""
        code = self.most_moved()[0] if code is None else code
        told = self.told_values(code)
        values = told[self.solid] / 2  # Halves, whose differences cannot overflow.
        highest, lowest = (int(self.solid[at]) for at in (values.argmax(), values.argmin()))
        margin = self.margin_between(code, highest, lowest)
        is_slight = np.ptp(values) <= margin / 4  # Less than a standard error.
        if highest == lowest or (self.tie is None and (is_slight or self._is_only_joint)):
            return Trend(code, told, "flat", highest, lowest)
        present = [level for level in self.solid.tolist() if self.levels[level].codes]
        if self.levels[0].column.is_ordered and len(present) > 1:
            along = told[present] / 2
            rise = along[-1] - along[0]
            upward = along * np.sign(rise)
            setback = (np.maximum.accumulate(upward) - upward).max()
            if setback < _SETBACK * abs(rise) and abs(rise) >= np.ptp(values) / 2:
                return Trend(code, told, "rises" if rise > 0 else "falls", present[0], present[-1])
        return Trend(code, told, "varies", highest, lowest)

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
