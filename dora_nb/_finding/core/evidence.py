"""Tests of a table's columns against its target, which allow for how the columns were binned."""

import functools
import math
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.caching import computed_once
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable, Column
from dora_nb._data.splits import apply_splits, quantile_splits
from dora_nb._finding.fine_bins import FineBins
from dora_nb._finding.search_sample import search_sample
from dora_nb._scoring.counting import count_table
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet
from dora_nb._stats.independence import (
    GTest,
    Strata,
    g_test,
    g_test_of_counts,
    shuffled_p,
    stratify,
)

# A column that was binned against the target is also tried in so many bins that were not.
_BLIND_BINS = (2, 4)
# Real shuffles deal about so many rows in all. With fewer than the least, they would add nothing.
_DEALT_ROWS, _LEAST_SHUFFLES, _MOST_SHUFFLES = 1_500_000, 1_000, 10_000
# A test starts from a table of counts if there are so many rows, and so many for each of its cells.
_LEAST_COUNTED_ROWS, _ROWS_PER_CELL = 10_000, 2
# The sorted rows of some sets are kept for their next test: of at most so many, or so many rows.
_KEPT_STRATA, _KEPT_ROWS = 8, 10_000_000


class Support(NamedTuple):
    """What a block of columns adds to others: its p-value's logarithm, and the rise in F̂₀."""

    log_p: float
    gain: float


class _Codings(NamedTuple):
    """The ways in which a column is tested, as unions of the *pieces* that all their cuts make.

    Attributes
    ----------
    pieces, n_pieces
        Each row's piece, and their number.
    starts, charges
        For each coding, the first piece of each of its bins, and the log of the number of tests
        that it stands for.
    """

    pieces: Ints
    n_pieces: int
    starts: list[Ints]
    charges: list[float]

    def codes(self, index: int) -> Ints:
        """Return each row's bin in one coding."""
        if len(self.starts[index]) == self.n_pieces:
            return self.pieces
        lengths = np.diff(self.starts[index], append=self.n_pieces)
        return np.arange(len(lengths), dtype=np.int32).repeat(lengths)[self.pieces]


class Evidence:
    """Runs each test once. Columns are named by their numbers, in any order."""

    def __init__(self, table: CodedTable, seed: int) -> None:
        self.table, self._seed = table, seed
        self.scorer = Scorer(table.target.codes)
        self._logs = self.scorer.chance.logs
        kept = max(1, min(_KEPT_STRATA, _KEPT_ROWS // table.n_rows))
        self._strata = functools.lru_cache(kept)(self._stratify)
        self._codings = functools.lru_cache(64)(lambda number: _codings(table.inputs[number]))
        self._tests = functools.cache(self._test)

    def __reduce__(self) -> tuple[type["Evidence"], tuple[CodedTable, int]]:
        return Evidence, (self.table, self._seed)  # The caches cannot be pickled.

    @computed_once
    def fine(self) -> FineBins:
        """The inputs in fine bins."""
        return FineBins(self.table)

    @computed_once
    def searched(self) -> CodedTable:
        """The table in which short searches look for sets to test: on many rows, a sample."""
        return search_sample(self.table, self._seed)

    def test(self, block: ColumnSet, given: ColumnSet = ()) -> Support:
        """Test a block of columns, taken as one, within the groups of others."""
        tests = self._tests(frozenset(block), frozenset(given))
        log_p = min(test.log_p + charge for test, charge in tests)
        return Support(min(0.0, log_p), tests[0][0].excess / (2 * self.scorer.total))

    def shuffled(self, block: ColumnSet, given: ColumnSet = ()) -> Support:
        """Like `test`, but on a small table no lower than the p-value from real shuffles."""
        support = self.test(block, given)
        shuffles = min(_MOST_SHUFFLES, _DEALT_ROWS // self.table.n_rows)
        tests = self._tests(frozenset(block), frozenset(given))
        best = min(range(len(tests)), key=lambda index: tests[index][0].log_p + tests[index][1])
        # Shuffles cannot contradict a p-value far below what they can measure.
        if shuffles < _LEAST_SHUFFLES or tests[best][0].log_p < -2 * math.log(shuffles):
            return support
        codes, charge = self._block_codes(frozenset(block), best), tests[best][1]
        strata = self._strata(frozenset(given))
        share = shuffled_p(strata, codes, self._logs, shuffles, self._seed)
        log_p = min(0.0, math.log(share) + charge) if share else -math.inf
        return support._replace(log_p=max(support.log_p, log_p))

    def _test(self, block: frozenset[int], given: frozenset[int]) -> list[tuple[GTest, float]]:
        """Test a block in each coding, and give with each the log of the tests it stands for."""
        still_working()
        each = [self._codings(number) for number in sorted(block)]
        count, tests = max(len(codings.starts) for codings in each), []
        counts = self._counts(each, given)
        for index in range(count):
            own = [index % len(codings.starts) for codings in each]
            if counts is None:
                test = g_test(self._strata(given), self._block_codes(block, index), self._logs)
            else:
                binned = counts
                for axis, (codings, at) in enumerate(zip(each, own, strict=True), start=2):
                    binned = np.add.reduceat(binned, codings.starts[at], axis)
                test = g_test_of_counts(binned.reshape(*counts.shape[:2], -1), self._logs)
            charges = (codings.charges[at] for codings, at in zip(each, own, strict=True))
            tests.append((test, math.log(count) + sum(charges)))
        return tests

    def _counts(self, block: list[_Codings], given: frozenset[int]) -> Ints | None:
        """Count the rows by group, class and each column's piece, unless too few share a cell."""
        table = self.table
        columns = [*(table.inputs[number] for number in sorted(given)), table.target]
        arities = [column.arity for column in columns] + [each.n_pieces for each in block]
        if table.n_rows < max(_LEAST_COUNTED_ROWS, _ROWS_PER_CELL * math.prod(arities)):
            return None
        codes = [column.codes for column in columns] + [each.pieces for each in block]
        return count_table(codes, arities).reshape(-1, *arities[len(given) :])

    def _block_codes(self, block: frozenset[int], index: int) -> Ints:
        each = map(self._codings, sorted(block))
        return self._join([codings.codes(index % len(codings.starts)) for codings in each])

    def _stratify(self, given: frozenset[int]) -> Strata:
        groups = self._join([self.table.inputs[number].codes for number in sorted(given)])
        return stratify(groups, self.table.target.codes)

    def _join(self, codes: list[Ints]) -> Ints:
        return codes[0] if len(codes) == 1 else label_groups(codes, self.table.n_rows)[0]


def _codings(column: Column) -> _Codings:
    """Return a column as it was searched and, if that looked at the target, in blind bins.

    Cuts that were chosen by the target stand for every other choice of as many cuts.
    """
    if column.scale is None:
        return _Codings(column.codes, column.arity, [np.arange(column.arity)], [0.0])
    chosen = len(column.cuts) * ("mdl" in column.method) - ("median" in column.method)
    charge = math.log(math.comb(column.distinct - 1, chosen))
    scale = column.scale
    searched = scale.points.searchsorted(column.cuts, "right") - 1
    splits = [searched, *(quantile_splits(scale, n) for n in _BLIND_BINS)]
    every = np.unique(np.concatenate(splits)).astype(np.intp)
    n_pieces = len(every) + 1 + (column.missing > 0)
    for_missing = range(len(every) + 1, n_pieces)
    starts = [np.array([0, *every.searchsorted(own) + 1, *for_missing]) for own in splits]
    pieces = apply_splits(scale, every).astype(np.min_scalar_type(-n_pieces))
    return _Codings(pieces, n_pieces, starts, [charge] + [0.0] * len(_BLIND_BINS))
