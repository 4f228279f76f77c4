"""Is x independent of y within groups? The paper's permutation model, applied in each group.

The statistic is G = 2n·Î(x; y | groups). docs/method.md, "The test", says what is exact here and
what is approximated. L(a) stands for a log a.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel, wide
from dora_nb._scoring.sorting import stable_order
from dora_nb._stats.resampling import deal, draws_for_shuffles
from dora_nb._stats.tails import log_gamma_tail

# Hypergeometric terms this far below the mode's change no moment that matters.
_NEGLIGIBLE = 1e-12
_TIE = 1e-7


class Strata(NamedTuple):
    """The rows of the groups in which y varies, sorted by group and then by y.

    Cell c is `rows[cell_edges[c]:cell_edges[c + 1]]`, and `group_edges` lists the cells of each
    group in the same way.
    """

    rows: Ints
    cell_edges: Ints
    group_edges: Ints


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


def stratify(groups: Ints, y: Ints) -> Strata:
    """Sort the rows by group and y, and leave out the groups that no shuffle can change."""
    n_classes = int(y.max()) + 1
    keys = groups.astype(np.int64) * n_classes + y
    rows = stable_order(keys, int(keys.max()) + 1)
    keys = keys[rows]
    starts = np.append(0, np.flatnonzero(keys[1:] != keys[:-1]) + 1)
    sizes, owners = np.diff(starts, append=len(rows)), keys[starts] // n_classes
    cells = np.bincount(owners)
    mixed = cells[owners] > 1
    return Strata(rows[mixed.repeat(sizes)], _edges(sizes[mixed]), _edges(cells[cells > 1]))


def g_test(strata: Strata, x: Ints, logs: Floats, weights: Ints | None = None) -> GTest:
    """Test x, given `logs[a]` = log a for every count, and 0 for a = 0.

    With `weights`, each row stands for so many.
    """
    values = x.take(strata.rows).astype(np.int32, copy=False)
    repeats = np.ones_like(values) if weights is None else weights[strata.rows].astype(np.int32)
    room = max(int(x.max()) + 2, int(np.diff(strata.group_edges).max(initial=0)) + 1)
    counts, by_size = np.zeros((5, room), np.int64), np.zeros(len(logs), np.int32)
    return GTest(*_moments(strata, values, repeats, logs, counts, by_size, np.empty(room)))


def g_test_of_counts(counts: Ints, logs: Floats) -> GTest:
    """Like `g_test`, from the number of rows for each group, each y and each x: three axes."""
    occupied = np.flatnonzero(counts)
    groups, y, x = np.unravel_index(occupied, counts.shape)
    return g_test(stratify(groups, y), x, logs, counts.reshape(-1)[occupied])


def shuffled_p(strata: Strata, x: Ints, logs: Floats, shuffles: int, seed: int) -> float:
    """Return the share of some real shuffles whose G is as high as the data's."""
    values = x.take(strata.rows).astype(np.int32, copy=False)
    counts = np.zeros(int(x.max()) + 1, np.int64)
    observed = _sum_over_cells(strata, values, logs, counts)
    as_high = sum(
        _count_as_high(strata, values, logs, counts, observed, draws)
        for draws in draws_for_shuffles(shuffles, len(values), seed)
    )
    return int(as_high) / shuffles


def _edges(sizes: Ints) -> Ints:
    return np.concatenate([[0], sizes.cumsum()]).astype(np.int64)


@inner
def _sum_xlogx(values: Ints, start: int, stop: int, logs: Floats, counts: Ints) -> float:
    """Return Σ L(count) over the values in a range. `counts` is zero before and after."""
    for at in range(start, stop):
        counts[values[at]] += 1
    total = 0.0
    for at in range(start, stop):
        total += counts[values[at]] * logs[counts[values[at]]]
        counts[values[at]] = 0
    return total


@kernel
def _moments(
    strata: Strata,
    values: Ints,
    weights: Ints,
    logs: Floats,
    counts: Ints,
    by_size: Ints,
    slopes: Floats,
) -> tuple[float, float, float]:
    """Return the fields of a `GTest`. The groups are independent, so their moments add up.

    The last three arrays are working memory, and the first two of them are filled with zeros.
    """
    _, cell_edges, group_edges = strata
    by_value, value_sizes, value_times = counts[0], counts[1], counts[2]
    class_sizes, class_times = counts[3], counts[4]
    g = mean = variance = 0.0
    for group in range(len(group_edges) - 1):
        edges = cell_edges[group_edges[group] : group_edges[group + 1] + 1]
        n_values = _sizes(values, weights, edges[0], edges[-1], by_value, value_sizes)
        if n_values == 1:
            continue
        n, margins = wide(0), 0.0
        for size in value_sizes[:n_values]:
            n += size
            margins -= size * logs[size]
        margins += n * logs[n]
        for cell in range(len(edges) - 1):
            # `value_times` is free until the sizes have been tallied.
            found = _sizes(values, weights, edges[cell], edges[cell + 1], by_value, value_times)
            size = 0
            for part in value_times[:found]:
                size += part
                g += part * logs[part]
            class_sizes[cell] = size
            margins -= size * logs[size]
        n_rows = _tally(value_sizes[:n_values], value_times, by_size)
        n_columns = _tally(class_sizes[: len(edges) - 1], class_times, by_size)
        moments = _table_moments(
            value_sizes[:n_rows], value_times, class_sizes[:n_columns], class_times, n, logs, slopes
        )
        g, mean, variance = g + margins, mean + margins + moments[0], variance + moments[1]
    return 2 * g, 2 * mean, 4 * variance


@inner
def _sizes(values: Ints, weights: Ints, start: int, stop: int, by_value: Ints, out: Ints) -> int:
    """Write the weight of each value that occurs in a range, and return how many do."""
    for at in range(start, stop):
        by_value[values[at]] += weights[at]
    count = wide(0)
    for at in range(start, stop):
        out[count] = by_value[values[at]]
        count += by_value[values[at]] > 0
        by_value[values[at]] = 0
    return count


@inner
def _tally(sizes: Ints, times: Ints, by_size: Ints) -> int:
    """Keep one of each size at the front, write how often it occurred, and return how many differ.

    n rows have fewer than √(2n) different sizes, however many values or classes they have.
    """
    for size in sizes:
        by_size[size] += 1
    count = wide(0)
    for size in sizes:
        if by_size[size]:
            sizes[count], times[count], by_size[size] = size, by_size[size], 0
            count += 1
    return count


@inner
def _table_moments(
    rows: Ints,
    row_times: Ints,
    columns: Ints,
    column_times: Ints,
    n: int,
    logs: Floats,
    slopes: Floats,
) -> tuple[float, float]:
    """Return the mean and the variance of Σ L(cell) over the tables with these margins.

    Each margin stands for as many rows or columns of the table as its `times` says.

    Each L(cell) is a multiple of the cell plus a rest. The sum of the multiples has Hoeffding's
    exact variance. Each rest counts as it would among large cells, where G is χ².
    """
    mean = rests = squares = by_row = overall = 0.0
    for j in range(len(columns)):
        slopes[j] = 0.0
    for i in range(len(rows)):
        a, row = rows[i], 0.0
        for j in range(len(columns)):
            b, times = columns[j], row_times[i] * column_times[j]
            cell_mean, slope, rest = _cell_moments(a, b, n, logs)
            mean += times * cell_mean
            rests += times * rest * n * n / ((n - a) * (n - b))
            squares += times * a * b * slope * slope
            row += column_times[j] * b * slope
            slopes[j] += row_times[i] * a * slope
        by_row += row_times[i] * a * row * row / n
        overall += row_times[i] * a * row
    for j in range(len(columns)):
        squares -= column_times[j] * columns[j] * slopes[j] * slopes[j] / n
    return mean, rests + max(0.0, squares - by_row + (overall / n) ** 2) / (n - 1)


@inner
def _cell_moments(a: int, b: int, n: int, logs: Floats) -> tuple[float, float, float]:
    """For a hypergeometric K, return 𝔼[L(K)], and the slope and residual variance of L(K) on K.

    The slope is less log(ab/n) + 1, a row's part plus a column's, which no shuffle can change.
    """
    mode, others = (a + 1) * (b + 1) // (n + 2), n - a - b
    centre, log_centre = a * b / n, logs[a] + logs[b] - logs[n]
    mass = first = second = cross = 0.0
    for step in (1, -1):
        count, weight = mode, 1.0
        while weight > _NEGLIGIBLE:
            if step == 1 or count < mode:
                deviance = count * (logs[count] - log_centre) - (count - centre)
                mass += weight
                first += weight * deviance
                second += weight * deviance * deviance
                cross += weight * deviance * (count - centre)
            if step == 1:
                weight *= (a - count) * (b - count) / ((count + 1) * (others + count + 1))
            else:
                weight *= count * (others + count) / ((a - count + 1) * (b - count + 1))
            count += step
    first, cross = first / mass, cross / mass
    slope = cross / (centre * (n - a) / n * (n - b) / (n - 1))
    return first + centre * log_centre, slope, max(0.0, second / mass - first**2 - slope * cross)


@kernel
def _sum_over_cells(strata: Strata, values: Ints, logs: Floats, counts: Ints) -> float:
    """Return Σ L(count) over the values within each cell: the part of G that a shuffle changes."""
    total = 0.0
    for cell in range(len(strata.cell_edges) - 1):
        start, stop = strata.cell_edges[cell], strata.cell_edges[cell + 1]
        total += _sum_xlogx(values, start, stop, logs, counts)
    return total


@kernel
def _count_as_high(
    strata: Strata, values: Ints, logs: Floats, counts: Ints, observed: float, draws: Floats
) -> int:
    """Shuffle `values` within the groups once per row of `draws`, and count the sums as high."""
    _, cell_edges, group_edges = strata
    as_high = wide(0)
    for shuffle in range(len(draws)):
        for group in range(len(group_edges) - 1):
            start, stop = cell_edges[group_edges[group]], cell_edges[group_edges[group + 1]]
            deal(values, start, stop - 1, stop, draws[shuffle])
        as_high += _sum_over_cells(strata, values, logs, counts) >= observed - _TIE
    return as_high
