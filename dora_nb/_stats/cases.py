"""Which rows are independent cases, and how to test when they are not.

docs/heuristics.md, "Rows that are not independent", gives the reasons for these rules.
"""

from typing import NamedTuple, Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints

#: With fewer units than this, only very clear effects can pass a test.
ENOUGH_UNITS = 20
#: In a panel, the tests allow for the target's level in each of this number of stretches of time.
PANEL_STRETCHES = 60
_FEW_BLOCKS, _MANY_BLOCKS, _ROWS_PER_BLOCK = 30, 100, 5
# A series wanders if its neighbouring times are correlated this much, or the means of its many
# blocks, or those of its few.
_CORRELATED = (0.4, 0.2, 0.3)


class Dependence(NamedTuple):
    """How to test. The default is for independent rows.

    Attributes
    ----------
    clusters
        The cluster of each row, or of each change. Only clusters count as independent.
    changes
        For a series that wanders, the rows from which and to which its changes are taken.
    has_several_series, shares_times
        For such changes, whether they are of several units, and whether any rows have one time.
    stretches
        In a panel of many times, each row's stretch of time. Its units may share each time's luck,
        so a term must also pass with these as the clusters.
    """

    clusters: Ints | None = None
    changes: tuple[Ints, Ints] | None = None
    has_several_series: bool = False
    shares_times: bool = False
    stretches: Ints | None = None


class Cases(NamedTuple):
    """Each row's unit, its rank in time and its count. Each is None unless the user named it."""

    units: Ints | None = None
    times: Ints | None = None
    counts: Ints | None = None

    @property
    def are_rows(self) -> bool:
        """Whether each row is a case of its own."""
        return self.units is None and self.times is None

    @property
    def n_units(self) -> int:
        return 1 if self.units is None else int(np.count_nonzero(np.bincount(self.units)))

    @property
    def is_series(self) -> bool:
        """Whether the tests must rest on stretches of time, for lack of enough units."""
        if self.times is None or self.n_units >= ENOUGH_UNITS:
            return False
        return self.units is None or len(np.unique(self.times)) > self.n_units

    def in_rows(self, rows: Ints) -> Self:
        return type(self)(*(None if each is None else each[rows] for each in self))

    def blocks(self, count: int) -> Ints:
        """Return each row's stretch of time, of about `count`. Rows of one time stay together."""
        assert self.times is not None
        sizes = np.bincount(self.times, self.counts)
        block_of_time = (sizes.cumsum() - sizes) * count // sizes.sum()
        return np.unique(block_of_time[self.times], return_inverse=True)[1]

    def panel_stretches(self) -> Ints:
        """Return each row's stretch of time. All hold about as many distinct times."""
        assert self.times is not None
        return self.times.astype(np.int64) * PANEL_STRETCHES // (int(self.times.max()) + 1)

    def dependence(self, y: Floats) -> Dependence:
        """Return how to test against a target of shape (outputs, rows)."""
        if not self.is_series:
            is_long = self.times is not None and self.times.max() >= PANEL_STRETCHES
            return Dependence(self.units, stretches=self.panel_stretches() if is_long else None)
        assert self.times is not None
        few = self.blocks(_FEW_BLOCKS)
        n_cases = len(few) if self.counts is None else int(self.counts.sum())
        many = self.blocks(min(_MANY_BLOCKS, max(_FEW_BLOCKS, n_cases // _ROWS_PER_BLOCK)))
        each_time = np.unique(self.times, return_inverse=True)[1]
        wanders = any(
            _neighbours_correlation(y, blocks, self.counts) > limit
            for blocks, limit in zip((each_time, many, few), _CORRELATED, strict=True)
        )
        # Blocks of time cannot tell that a few units differ by chance; changes within them can.
        if self.n_units > 1 or wanders:
            units = np.zeros_like(self.times) if self.units is None else self.units
            in_order = np.lexsort((self.times, units))
            same_unit = np.diff(units[in_order]) == 0
            earlier, later = in_order[:-1][same_unit], in_order[1:][same_unit]
            if len(later) > 1:
                shares_times = bool(each_time.max() + 1 < len(each_time))
                return Dependence(many[later], (earlier, later), self.n_units > 1, shares_times)
        return Dependence(many)


def _neighbours_correlation(y: Floats, blocks: Ints, counts: Ints | None) -> float:
    """Return how alike the target's means are in blocks that follow each other."""
    sums = [np.bincount(blocks, output) for output in (y if counts is None else y * counts)]
    means = np.array(sums) / np.bincount(blocks, counts)
    means -= means.mean(axis=1, keepdims=True)
    return float((means[:, 1:] * means[:, :-1]).sum() / max(np.square(means).sum(), 1e-300))
