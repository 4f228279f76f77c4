"""What a model predicts on average if one column is set to some value and the others stay."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._stats.additive.covariances import covariances_of
from dora_nb._stats.additive.design import MOST_NARROW, Marks
from dora_nb._stats.additive.families import NUMBER
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.rows import ModelRows
from dora_nb._stats.additive.terms import TableTerm, design_of

# The other columns are averaged over this number of rows, or over fewer if there are many levels.
_MOST_ROWS, _LEAST_ROWS, _ROWS_IN_ALL = 2_000, 200, 100_000


class Averages(NamedTuple):
    """The mean prediction at each level, of shape (outputs, levels), and its variance.

    `covariances` are as `covariances_of` gives them. Very many levels have none, and count as
    independent.
    """

    means: Floats
    variances: Floats
    covariances: Floats | None = None

    @classmethod
    def of(cls, means: Floats, covariances: Floats) -> "Averages":
        return cls(means, np.abs(covariances.diagonal(0, 2, 3)).max(axis=0), covariances)

    def widened(self, factors: Floats) -> "Averages":
        """Return the same, with each level's standard error times a factor."""
        covariances = self.covariances
        if covariances is not None:
            covariances = covariances * np.outer(factors, factors)
        return Averages(self.means, self.variances * np.square(factors), covariances)

    def variances_against(self, output: int, first: int, scales: Floats | float = 1.0) -> Floats:
        """Return the variance of each level's mean less that of one, each mean times its scale."""
        scales = np.broadcast_to(scales, self.means.shape[1])
        own, shared = self.variances[output][None], np.zeros((1, len(scales)))
        shared[0, first] = own[0, first]
        if self.covariances is not None:
            each = self.covariances[:, output]
            own, shared = each.diagonal(0, 1, 2), each[:, first]
        own = own * np.square(scales)
        variances = own + own[:, [first]] - 2 * shared * scales * scales[first]
        return np.asarray(np.abs(variances).max(axis=0))


def average_predictions(
    model: AdditiveModel,
    column: int,
    level_of_code: Ints,
    within: Marks | None = None,
    *,
    of_scores: bool = False,
) -> Averages:
    """Give all rows the codes of each of a column's levels in turn, in their own proportions.

    The levels are numbered from 0. A code of none has −1. `within` marks the rows to average over,
    if those are not all. With `of_scores`, scores are averaged.
    """
    n_levels, fit = int(level_of_code.max()) + 1, model.fit
    predict = NUMBER.predictions if of_scores else model.predictions
    slopes_of = NUMBER.slopes if of_scores else fit.family.slopes
    count = int(np.clip(_ROWS_IN_ALL // n_levels, _LEAST_ROWS, _MOST_ROWS))
    own = model.terms_with(column)
    others = fit.outcome.scores_at(model.places) - model.part(own, model.sample)
    masses = model.sample.rows.masses() * (1.0 if within is None else within[model.places])
    rows, drawn = _typical_rows(model.sample, masses, predict(others), count)
    shares, others = rows.rows.masses(), others[:, drawn]
    codes = _LevelCodes(model.inputs.masses(column), level_of_code, shares)
    if model.inputs.rows.count > count:
        shares = _calibrated(model, predict, column, rows, others, within)

    means, rates = np.empty((2, len(fit.y), n_levels))
    slopes = np.empty((len(fit.y), n_levels if n_levels <= MOST_NARROW else 0, fit.design.width))
    step = 1 if slopes.size else max(1, _ROWS_IN_ALL // len(shares))
    design = design_of(fit.terms, rows)
    for first in range(0, n_levels, step):
        levels = np.arange(first, min(first + step, n_levels))
        repeated = rows if step == 1 else rows.part(np.tile(np.arange(len(shares)), len(levels)))
        changed = repeated.with_codes(column, codes.of(levels).ravel())
        part = model.part(own, changed).reshape(len(fit.y), len(levels), -1)
        predictions = predict(others[:, None] + part)
        weights = slopes_of(predictions) * shares
        means[:, levels], rates[:, levels] = predictions @ shares, weights.sum(axis=2)
        if slopes.size:
            slopes[:, first] = design.sums(weights[:, 0])
            slopes[:, first, fit.marks(own)] = design_of(own, changed).sums(weights[:, 0])
    if not slopes.size:
        return Averages(means, np.square(rates) * _score_variances(model, column, codes, rows))
    return Averages.of(means, covariances_of(fit, slopes))


def _typical_rows(
    sample: Inputs, masses: Floats, predictions: Floats, count: int
) -> tuple[Inputs, Ints]:
    """Return about `count` of some rows, weighted to stand for all their masses, and their places.

    They come in the order of their predictions, and unusual ones more often, since a rare cause may
    be a main one. A row that stands for much is repeated, to take several of a level's codes.
    """
    mass = masses / masses.sum()
    unusual = mass * (np.abs(predictions - (predictions @ mass)[:, None]).sum(axis=0) + 1e-150)
    chances = 1.0 * (mass > 0)
    if chances.sum() > count:
        chances = (count / 2 * (mass + unusual / unusual.sum())).clip(max=1)
    drawn = np.flatnonzero(np.random.default_rng(0).random(len(mass)) < chances)
    drawn = drawn[predictions[0, drawn].argsort(kind="stable")]
    copies = np.rint(count * mass[drawn]).clip(1).astype(np.intp)
    drawn, weights = drawn.repeat(copies), (mass[drawn] / chances[drawn] / copies).repeat(copies)
    rows = sample.part(drawn, ModelRows(len(drawn), weight=weights / weights.sum()))
    return rows, drawn


def _calibrated(
    model: AdditiveModel,
    predict: Callable[[Floats], Floats],
    column: int,
    rows: Inputs,
    others: Floats,
    within: Marks | None,
) -> Floats:
    """Change some rows' shares a little, so that at one or two codes their mean is that of all.

    Their own error would be wider than a long table's intervals. This takes nearly all of it away,
    at every other code too. `others` are their scores without the column's terms.
    """
    inputs, own = model.inputs, model.terms_with(column)
    up_to = inputs.masses(column).cumsum()
    quantiles = [0.05, 0.95] if any(term.columns[1:] for term in own) else [0.5]
    codes = np.unique(up_to.searchsorted(np.array(quantiles) * up_to[-1]))

    def at_each_code(some: Inputs, scores: Floats) -> Floats:
        changed = (some.with_codes(column, np.full(some.rows.count, code)) for code in codes)
        # Single precision is several times as fast, and enough for a mean.
        each: list[Any] = [(scores + model.part(own, one)).astype(np.float32) for one in changed]
        return np.concatenate([*map(predict, each), np.ones((1, some.rows.count))])

    controls, shares = at_each_code(rows, others), rows.rows.masses()
    wanted = np.zeros(len(controls))
    for block in blocks(inputs.rows.count):
        places = np.arange(block.start, block.stop)
        if len(places := places if within is None else places[within[block]]):
            some = inputs.part(places)
            scores = model.fit.outcome.scores_at(places) - model.part(own, some)
            wanted += at_each_code(some, scores) @ some.rows.masses()
    wanted /= wanted[-1]  # The last control is 1 in every row.
    scales, roots = np.abs(controls).max(axis=1).clip(1e-300), np.sqrt(shares)
    missing = (wanted - controls @ shares) / scales
    change = np.linalg.lstsq(controls / scales[:, None] * roots, missing, 1e-4)[0]
    return np.asarray(shares + roots * change)


class _LevelCodes:
    """Deals a level's codes to some weighted rows, each code to its share of them."""

    def __init__(self, masses: Floats, level_of_code: Ints, shares: Floats) -> None:
        codes = np.flatnonzero((level_of_code >= 0) & (masses > 0))
        self.codes = codes[level_of_code[codes].argsort(kind="stable")]
        self._up_to, levels = masses[self.codes].cumsum(), level_of_code[self.codes]
        self._sizes = np.bincount(levels, masses[self.codes])
        self._below = self._sizes.cumsum() - self._sizes
        self.firsts = self.codes[np.unique(levels, return_index=True)[1]]
        # The golden ratio spreads each code evenly over the rows' order.
        scattered = np.argsort(np.arange(len(shares)) * (math.sqrt(5) - 1) / 2 % 1)
        self._quantiles = np.empty(len(shares))
        self._quantiles[scattered] = shares[scattered].cumsum() - shares[scattered] / 2

    def of(self, levels: Ints) -> Ints:
        """Return a line of the rows' codes for each level."""
        if len(self.codes) == len(self._sizes):
            return self.codes[levels, None].repeat(len(self._quantiles), axis=1)
        wanted = self._below[levels, None] + self._sizes[levels, None] * self._quantiles
        return self.codes.take(np.asarray(self._up_to[:-1].searchsorted(wanted, "right"), np.intp))


def _score_variances(model: AdditiveModel, column: int, codes: _LevelCodes, rows: Inputs) -> Floats:
    """Return the variance of the average row's score at each of very many labels.

    It is the model's own, so it is NaN where rows come in clusters or have survey weights.
    """
    fit = model.fit
    main = next((term for term in model.terms if term.columns == (column,)), None)
    if not fit.rows.are_plain or not isinstance(main, TableTerm):
        return np.full((len(fit.y), len(codes.firsts)), np.nan)
    marks, basis = fit.marks([main]), main.features(rows).basis
    average = design_of(fit.terms, rows).sums(np.tile(rows.rows.masses(), (len(fit.y), 1)))
    average[:, marks] = 0
    solved = fit.curvature.solve(average[:, None])[:, 0]
    of_label = (fit.curvature.variances() + 2 * solved)[:, marks] @ basis
    variances = of_label[:, codes.firsts] + (average * solved).sum(axis=1, keepdims=True)
    return np.asarray(fit.dispersion * np.abs(variances))
