"""Is x independent of y within groups? The paper's permutation model, applied in each group.

The statistic is G = 2n·Î(x; y | groups). docs/heuristics.md, "The test", says what is exact here
and what is approximated. L(a) stands for a log a.
"""

import math
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel
from dora_nb._scoring.counting import joint_codes
from dora_nb._scoring.logs import xlogx_table
from dora_nb._stats.occupied import occupied_cells
from dora_nb._stats.resampling import deal, draws_for_shuffles
from dora_nb._stats.tails import log_gamma_tail

# Hypergeometric terms this far below the mode's change no moment that matters.
_NEGLIGIBLE = 1e-12
# Above this variance of a cell's count, its moments come from a series, and not term by term.
_LARGE_VARIANCE = 50.0
_TIE = 1e-7


class GTest(NamedTuple):
    """G, with its mean and variance over all shuffles of y within the groups."""

    g: float
    mean: float
    variance: float

    @property
    def excess(self) -> float:
        """By how much G exceeds chance: 2n times the reliable conditional information."""
        return self.g - self.mean

    @property
    def log_p(self) -> float:
        """The tail of a shifted gamma with these moments, never thinner than that of a χ²."""
        if self.excess < _TIE:
            return 0.0
        scale = max(2.0, self.variance / max(self.mean, 1.0))
        shape = max(0.5, self.variance / scale**2)
        return log_gamma_tail(shape, shape + self.excess / scale)


class Strata:
    """The rows by their group and their y, ready to test any x. Each row may have a count."""

    def __init__(self, groups: Ints, y: Ints, counts: Ints | None = None) -> None:
        self._groups, self._y, self._counts = groups, y, counts
        self._n_groups, n_classes = int(groups.max()) + 1, int(y.max()) + 1
        self._cells, self._n_cells = joint_codes([groups, y], [self._n_groups, n_classes], len(y))
        self._classes, self._class_sums = self._margins(y, n_classes)

    def test(self, x: Ints) -> GTest:
        """Test x against y within the groups."""
        n_values = int(x.max()) + 1
        values, value_sums = self._margins(x, n_values)
        _, _, sizes = occupied_cells(self._cells, x, (self._n_cells, n_values), self._counts)
        sums, mean, variance = _moments(values, self._classes, np.empty(self._classes.shape[1]))
        g = _sum_xlogx(sizes) - value_sums + (sums - self._class_sums)
        return GTest(2 * g if mean else 0.0, 2 * mean, 4 * variance)

    def shuffled_p(self, x: Ints, shuffles: int, seed: int) -> float:
        """Return the share of some real shuffles whose G is as high as the data's.

        Each case is dealt on its own, so this is only for tables with a small total.
        """
        order = np.lexsort((x, self._y, self._groups))
        order = order if self._counts is None else order.repeat(self._counts[order])
        group_edges, cell_edges = (
            np.flatnonzero(np.diff(codes[order], prepend=-1, append=-1))
            for codes in (self._groups, self._cells)
        )
        values, tally = x[order].astype(np.int32), np.zeros(int(x.max()) + 1, np.int64)
        _, _, sizes = occupied_cells(self._cells, x, (self._n_cells, len(tally)), self._counts)
        least, xlogx = _sum_xlogx(sizes) - _TIE, xlogx_table(len(values))
        as_high = sum(
            _count_as_high(group_edges, cell_edges, values, xlogx, tally, least, draws)
            for draws in draws_for_shuffles(shuffles, len(values), seed)
        )
        return int(as_high) / shuffles

    def _margins(self, codes: Ints, arity: int) -> tuple[Floats, float]:
        """Count the codes within each group. Return those margins, and Σ L(margin).

        The margins come as three lines: the group, the size, and how many of its codes have that
        size. n rows have fewer than √(2n) different sizes, however many codes they have.
        """
        groups, _, sizes = occupied_cells(
            self._groups, codes, (self._n_groups, arity), self._counts
        )
        n_sizes = int(sizes.max()) + 1
        if self._n_groups * n_sizes < 1 << 63:
            margins = occupied_cells(groups, sizes, (self._n_groups, n_sizes))
        else:
            margins = groups, sizes, np.ones_like(sizes)
        return np.array(margins, np.float64), _sum_xlogx(sizes)


def _sum_xlogx(sizes: Ints) -> float:
    return float((sizes * np.log(sizes)).sum())


@kernel
def _moments(values: Floats, classes: Floats, slopes: Floats) -> tuple[float, float, float]:
    """Return Σ L(size of a group), and the mean and the variance of G / 2, given its margins.

    The groups are independent, so their moments add up. Within one, each L(cell) is a multiple of
    the cell plus a rest. The sum of the multiples has Hoeffding's exact variance. Each rest counts
    as it would among large cells, where G is χ². `slopes` is working memory.
    """
    sums = mean = variance = 0.0
    i = last = 0
    while last < classes.shape[1]:
        first, group, n = last, classes[0, last], 0.0
        while last < classes.shape[1] and classes[0, last] == group:
            n += classes[1, last] * classes[2, last]
            slopes[last] = 0.0
            last += 1
        sums += n * math.log(n)
        squares = overall = 0.0
        while i < values.shape[1] and values[0, i] == group:
            a, a_times, row = values[1, i], values[2, i], 0.0
            i += 1
            if a == n or classes[1, first] == n:  # No shuffle can change this group.
                continue
            for j in range(first, last):
                b, b_times = classes[1, j], classes[2, j]
                cell_mean, slope, rest = _cell_moments(a, b, n)
                mean += a_times * b_times * cell_mean
                variance += a_times * b_times * rest * n * n / ((n - a) * (n - b))
                squares += a_times * b_times * a * b * slope * slope
                row += b_times * b * slope
                slopes[j] += a_times * a * slope
            squares -= a_times * a * row * row / n
            overall += a_times * a * row / n
        squares += overall * overall
        for j in range(first, last):
            squares -= classes[1, j] * classes[2, j] * slopes[j] * slopes[j] / n
        if squares > 0:
            variance += squares / (n - 1)
    return sums, mean, variance


@inner
def _cell_moments(a: float, b: float, n: float) -> tuple[float, float, float]:
    """Return the mean of a cell's deviance D, and the slope and residual variance of D on K.

    K is the cell's hypergeometric count, μ = ab / n its mean, and D = K log(K / μ) − (K − μ).
    """
    centre = a * b / n
    spread = centre * (n - a) / n * (n - b) / (n - 1)
    if spread > _LARGE_VARIANCE:  # With d = K − μ, D = d² / 2μ − d³ / 6μ² + d⁴ / 12μ³ − …
        skew, ratio = (1 - 2 * a / n) * (1 - 2 * b / n), spread / centre
        mean = ratio / 2 + ratio * (ratio / 4 - skew / 6) / centre
        return mean, (skew - ratio) / (2 * centre), ratio * ratio / 2 * (1 + 1 / (3 * spread))
    mode, others = float(int((a + 1) * (b + 1) / (n + 2))), n - a - b
    mass = first = second = cross = 0.0
    # Walk up from the mode, and then down.
    count, weight, is_rising = mode, 1.0, True
    while weight > _NEGLIGIBLE:
        deviance = count * math.log(count / centre) - (count - centre) if count else centre
        mass += weight
        first += weight * deviance
        second += weight * deviance * deviance
        cross += weight * deviance * (count - centre)
        if is_rising:
            weight *= (a - count) * (b - count) / ((count + 1) * (others + count + 1))
            count += 1
            if weight > _NEGLIGIBLE:
                continue
            count, weight, is_rising = mode, 1.0, False
        weight *= count * (others + count) / ((a - count + 1) * (b - count + 1))
        count -= 1
    mean, slope = first / mass, cross / mass / spread
    return mean, slope, abs(second / mass - mean * mean - slope * slope * spread)


@kernel
def _count_as_high(
    group_edges: Ints,
    cell_edges: Ints,
    values: Ints,
    xlogx: Floats,
    tally: Ints,
    least: float,
    draws: Floats,
) -> int:
    """Shuffle `values` within the groups once per row of `draws`, and count the high outcomes.

    In those, Σ L(count) over the values within each cell is at least `least`. That sum is the part
    of G that a shuffle changes. `tally` is zero before and after.
    """
    as_high = 0
    for shuffle in range(len(draws)):
        for group in range(len(group_edges) - 1):
            stop = group_edges[group + 1]
            deal(values, group_edges[group], stop - 1, stop, draws[shuffle])
        total = 0.0
        for cell in range(len(cell_edges) - 1):
            for at in range(cell_edges[cell], cell_edges[cell + 1]):
                tally[values[at]] += 1
            for at in range(cell_edges[cell], cell_edges[cell + 1]):
                total += xlogx[tally[values[at]]]
                tally[values[at]] = 0
        as_high += total >= least
    return as_high
