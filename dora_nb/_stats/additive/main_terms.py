"""A column's *main term*: what it does on its own. That is a curve, or an effect for each value."""

import math
from collections.abc import Collection

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.rows import LEAST_ROWS
from dora_nb._stats.additive.terms import CurveTerm, TableTerm
from dora_nb._stats.moments import magnitude

_LEAST_KNOTS, _MOST_KNOTS = 5, 11
#: A planned column with up to this number of values has an effect for each.
MOST_ARMS = 12
# From this number of cases on, each tail gets a bend of its own.
_CASES_FOR_TAILS = 500


class MainTerms:
    """Makes each column's main term once, for the rows of some inputs.

    The `planned` columns are those that the user asked about. If such a column has few values, each
    gets an effect of its own, as the arms of a trial should.
    """

    def __init__(self, inputs: Inputs, planned: Collection[int] = ()) -> None:
        self._inputs, self._planned = inputs, planned
        self._terms: dict[int, CurveTerm | TableTerm] = {}
        self._slopes: dict[int, list[CurveTerm]] = {}

    def __getitem__(self, column: int) -> CurveTerm | TableTerm:
        if column not in self._terms:
            each_code = np.arange(self._inputs.columns[column].n_values + 1)
            curve = None if self.has_arms(column) else _curve(column, self._inputs)
            self._terms[column] = curve or TableTerm.of([column], [each_code], self._inputs)
        return self._terms[column]

    def __contains__(self, term: object) -> bool:
        return isinstance(term, CurveTerm | TableTerm) and term is self._terms.get(term.columns[0])

    def has_arms(self, column: int) -> bool:
        return column in self._planned and self._inputs.columns[column].n_values <= MOST_ARMS

    def penalty_multipliers(self, term: CurveTerm | TableTerm) -> Floats:
        """Return 1 for each of a main term's features that is drawn toward 0, and else 0.

        A planned column's arms, or its trend, are left free. So is the one difference that a column
        of two values makes: it has no others from which to learn how large it should be.
        """
        (column,) = term.columns
        if isinstance(term, CurveTerm):
            return np.where((term.groups == 0) & (column in self._planned), 0.0, 1.0)
        is_free = self.has_arms(column) or len(term.cells) == 2
        return np.full(len(term.cells), 0.0 if is_free else 1.0)

    def slopes(self, column: int) -> list[CurveTerm]:
        """Return the rising functions of a curve's column that may be factors of a product.

        They are its rank, and its value with the outer hundredths drawn in.
        """
        main, inputs = self[column], self._inputs
        if not isinstance(main, CurveTerm):
            return []
        if column not in self._slopes:
            slopes = [main.first()]
            points, sizes = inputs.columns[column].points, inputs.sizes(column)[:-1]
            ends = points[sizes.cumsum().searchsorted(np.array([0.01, 0.99]) * sizes.sum())]
            if ends[0] < ends[1]:
                heights = np.append(_standardised(ends, points.clip(*ends), sizes), 0.0)
                slopes.append(CurveTerm.of(column, inputs, ends, heights[None]))
            self._slopes[column] = slopes
        return self._slopes[column]


def _curve(column: int, inputs: Inputs) -> CurveTerm | None:
    """Return a column's rank, its value, whether it is missing, and a bend for each knot."""
    own = inputs.columns[column]
    if not own.is_ordered or own.n_values < 3:
        return None
    sizes, n_missing = inputs.sizes(column)[:-1], inputs.sizes(column)[-1]
    # An infinity has the point of the nearest finite number, so two codes may share one.
    points, place = np.unique(own.points[sizes > 0], return_inverse=True)
    if len(points) < 2:
        return None
    sizes = np.bincount(place, sizes[sizes > 0]).astype(np.float64)
    at = _knot_places(sizes)
    knots = points[at]
    for end in (0, -1):  # The curve goes on through the outer bins, beyond their means.
        if knots[end] == own.points[end]:
            knots[end] = own.ends[end]

    ranks = (sizes.cumsum() - sizes / 2)[at] / sizes.sum()
    trends = [(ranks - 0.5) * math.sqrt(12), _standardised(knots, points, sizes)]
    heights = [np.append(trend, 0.0) for trend in trends]
    if n_missing:
        heights.append(np.append(np.zeros(len(knots)), 2.0))
    n_trends = len(heights)
    for index in range(1, len(knots)):
        above = 1 - (ranks[index - 1] + ranks[index]) / 2
        heights.append(np.append((np.arange(len(knots)) >= index) - above, 0.0))
    return CurveTerm.of(column, inputs, knots, np.array(heights), n_trends)


def _knot_places(sizes: Floats) -> Ints:
    """Return the points that are knots: quantiles, with `LEAST_ROWS` cases between any two."""
    up_to, last = sizes.cumsum(), len(sizes) - 1
    count = int(np.clip(math.sqrt(up_to[-1]) / 3, _LEAST_KNOTS, _MOST_KNOTS))
    if len(sizes) <= count:
        return np.arange(len(sizes))
    shares = np.linspace(0, 1, count)
    if up_to[-1] >= _CASES_FOR_TAILS:
        shares = np.append(shares, [0.02, 0.98])
    by_cases = np.unique(up_to.searchsorted(np.rint(shares * (up_to[-1] - 1)), "right"))
    # Where most cases share one value, the quantiles of the cases alone would all fall on it.
    by_points = np.rint(np.linspace(0, last, max(count - len(by_cases), 0) + 2)).astype(np.intp)
    kept = [0]
    for place in np.union1d(by_cases, by_points)[1:-1]:
        if min(up_to[place] - up_to[kept[-1]], up_to[-1] - up_to[place]) >= LEAST_ROWS:
            kept.append(place)
    return np.array([*kept, last])


def _standardised(values: Floats, points: Floats, sizes: Floats) -> Floats:
    """Return some values in standard deviations from the mean of points that have these sizes."""
    unit = magnitude(values)
    mean = sizes @ (points / unit) / sizes.sum()
    spread = math.sqrt(sizes @ np.square(points / unit - mean) / sizes.sum())
    return np.asarray((values / unit - mean) / max(spread, 1e-300))
