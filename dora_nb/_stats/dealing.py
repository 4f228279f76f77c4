"""Shuffle a target among rows with counts, without making a row for each case.

A shuffle deals the cases of one row different targets, so its outcome is a list of `Parts`.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._scoring.counting import count_codes, count_keys
from dora_nb._stats.cases import Cases


class Parts(NamedTuple):
    """For each i, ``counts[i]`` cases of row ``rows[i]`` get the target of row ``sources[i]``."""

    rows: Ints
    sources: Ints
    counts: Ints


def deal_classes(classes: Ints, counts: Ints, groups: Ints, random: np.random.Generator) -> Parts:
    """Shuffle the classes among all cases of each group. Rows come out in order."""
    width = int(classes.max()) + 1
    keys = groups.astype(np.int64) * width + classes
    cells, cell_sizes = count_keys(keys, counts)
    example = np.empty(len(cells), np.int64)
    example[cells.searchsorted(keys)] = np.arange(len(keys))
    low, high = (cells.searchsorted(keys - classes + step) for step in (0, width))
    rows, cell, sizes = random_table(counts, cell_sizes, low, high, random)
    return Parts(rows, example[cell], sizes)


def random_table(
    row_sizes: Ints, column_sizes: Ints, low: Ints, high: Ints, random: np.random.Generator
) -> tuple[Ints, Ints, Ints]:
    """Draw a table with given margins, as a shuffle of its cases would make it.

    Row i has its cases in the columns from ``low[i]`` up to, but without, ``high[i]``. Two such
    ranges are the same or disjoint, and their rows and columns have the same total. Each range is
    halved until it is one column, so the work follows the cells that get a case.

    Returns the row, the column and the size of each such cell, in order.
    """
    rows: Ints = np.arange(len(row_sizes))
    sizes, before = row_sizes, np.append(0, column_sizes.cumsum())
    while (high - low > 1).any():
        middle = (low + high) // 2
        wanted = np.zeros(len(column_sizes), np.int64)
        wanted[low] = before[middle] - before[low]
        left = _draw(sizes, low, wanted, random)
        halves = (rows, rows), (left, sizes - left), (low, middle), (middle, high)
        rows, sizes, low, high = (np.stack(each, axis=1).ravel() for each in halves)
        rows, sizes, low, high = (each[sizes > 0] for each in (rows, sizes, low, high))
    return rows, low, sizes


def _draw(sizes: Ints, urns: Ints, wanted: Ints, random: np.random.Generator) -> Ints:
    """Draw ``wanted[u]`` cases from the rows of each urn u, and return how many each row gave.

    numpy's hypergeometric samplers stop at 10⁹ cases. So each case is taken by the toss of a coin,
    and the surplus is put back, or the shortfall made up, in the same way. That treats all cases
    alike, so every choice of them is equally likely. Each round leaves about the square root of
    the error before it.
    """
    drawn, active, lacking = np.zeros_like(sizes), np.arange(len(sizes)), wanted.copy()
    while len(active := active[lacking[urns[active]] != 0]):
        urn = urns[active]
        error = lacking[urn]
        pool = np.where(error > 0, sizes[active] - drawn[active], drawn[active])
        chances = np.abs(error) / count_codes(urn, len(wanted), pool)[urn]
        change = np.sign(error) * random.binomial(pool, chances)
        drawn[active] += change
        lacking -= count_codes(urn, len(wanted), change)
    return drawn


class CountedShuffler:
    """`CaseShuffler` for rows with counts: it shuffles whole units, or rotates a series.

    The cases are laid out on a line, by unit and then by time. A shuffle moves stretches of that
    line, and a part ends wherever a row does, before or after the move.

    Attributes
    ----------
    obstacle
        Why no such shuffle would be fair, or None.
    """

    def __init__(self, cases: Cases, y: Floats) -> None:
        counts = cases.counts
        assert counts is not None
        self._is_series, self._n_cases = cases.units is None, int(counts.sum())
        self.obstacle: Literal["wanders", "unlike units"] | None = None
        if self._is_series and cases.dependence(y).changes is not None:
            self.obstacle = "wanders"
        times = np.zeros_like(counts) if cases.times is None else cases.times
        units = np.zeros_like(counts) if cases.units is None else cases.units
        self._in_order = np.lexsort((times, units))
        times, units, counts = (each[self._in_order] for each in (times, units, counts))
        self._row_starts = counts.cumsum() - counts
        firsts = np.flatnonzero(np.diff(units, prepend=-1))
        self._unit_starts = self._row_starts[firsts]
        alike: dict[bytes, list[int]] = {}
        for unit, rows in enumerate(np.split(np.arange(len(units)), firsts[1:])):
            cases_by_time = np.concatenate(count_keys(times[rows], counts[rows]))
            alike.setdefault(cases_by_time.tobytes(), []).append(unit)
        self._kinds = [np.array(kind) for kind in alike.values() if len(kind) > 1]
        sizes = np.diff(self._unit_starts, append=self._n_cases)
        movable = sum(int(sizes[kind].sum()) for kind in self._kinds)
        log_deals = sum(math.lgamma(len(kind) + 1) for kind in self._kinds)
        if not self._is_series and (2 * movable < self._n_cases or log_deals < math.log(100)):
            self.obstacle = "unlike units"

    def dealt(self, random: np.random.Generator) -> Parts:
        """Return one shuffle."""
        # The stretch that begins at `starts[i]` gets the targets of the one at `origins[i]`.
        if self._is_series:
            turn = int(random.integers(self._n_cases))
            starts, origins = np.array([0, turn]), np.array([self._n_cases - turn, 0])
        else:
            starts, origins = self._unit_starts, self._unit_starts.copy()
            for kind in self._kinds:
                origins[kind] = random.permutation(starts[kind])
        by_origin = origins.argsort()
        moved = _moved(self._row_starts, origins[by_origin], starts[by_origin])
        cuts = np.unique(np.concatenate([self._row_starts, moved, starts]))
        rows, sources = (
            self._in_order[self._row_starts.searchsorted(places, "right") - 1]
            for places in (cuts, _moved(cuts, starts, origins))
        )
        return Parts(rows, sources, np.diff(cuts, append=self._n_cases))


def _moved(places: Ints, old_starts: Ints, new_starts: Ints) -> Ints:
    """Return where some places on a line end up, if its stretches move to new starts."""
    stretch = old_starts.searchsorted(places, "right") - 1
    return np.asarray(places - old_starts[stretch] + new_starts[stretch])
