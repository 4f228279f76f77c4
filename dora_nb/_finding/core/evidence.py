"""Tests of a table's columns against its target, which allow for how the columns were binned."""

import functools
import math
from typing import NamedTuple

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Ints
from dora_nb._base.caching import computed_once
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable
from dora_nb._finding.fine_bins import FineBins
from dora_nb._finding.search_sample import search_sample
from dora_nb._scoring.counting import count_table, joint_codes
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet
from dora_nb._stats.cuts import coarser_bins
from dora_nb._stats.independence import GTest, Strata
from dora_nb._stats.tails import Support

# Real shuffles deal about this number of cases in all.
_DEALT_CASES, _MOST_SHUFFLES = 1_500_000, 10_000
# A test starts from a table of counts if there are this many rows, and this many for each cell.
_LEAST_COUNTED_ROWS, _ROWS_PER_CELL = 10_000, 2
# The groups of some sets are kept for their next test: at most this many sets, and rows in all.
_KEPT_STRATA, _KEPT_ROWS = 8, 10_000_000


class _Codings(NamedTuple):
    """The ways in which a column is tested, as unions of the *pieces* that all their cuts make.

    Attributes
    ----------
    pieces
        Each row's piece.
    bins, charges
        For each coding, the bin of each piece, and the log of the number of tests that it stands
        for.
    """

    pieces: Ints
    bins: list[Ints]
    charges: list[float]


class Evidence:
    """Runs each test once. Columns are named by their numbers, in any order."""

    def __init__(self, table: CodedTable, seed: int) -> None:
        self.table, self.seed = table, seed
        self.scorer = Scorer(table.target.codes, table.counts)
        kept = max(1, min(_KEPT_STRATA, _KEPT_ROWS // table.n_rows))
        self._strata = functools.lru_cache(kept)(self._stratify)
        self._codings = functools.lru_cache(64)(self._code)
        self._tests = functools.cache(self._test)
        self._shuffles = functools.cache(self._shuffle)

    def __reduce__(self) -> tuple[type["Evidence"], tuple[CodedTable, int]]:
        return Evidence, (self.table, self.seed)  # The caches cannot be pickled.

    @computed_once
    def fine(self) -> FineBins:
        """The inputs in fine bins."""
        return FineBins(self.table)

    @computed_once
    def searched(self) -> CodedTable:
        """The table in which short searches look for sets to test: on many rows, a sample."""
        return search_sample(self.table, self.seed)

    def release(self) -> None:
        """Free what is kept for each row, which is made again on demand. The results stay."""
        self._strata.cache_clear()
        self._codings.cache_clear()
        vars(self.scorer).pop("chance", None)

    def test(self, block: ColumnSet, given: ColumnSet = ()) -> Support:
        """Test a block of columns, taken as one, within the groups of others."""
        tests = self._tests(frozenset(block), frozenset(given))
        log_p = min(test.log_p + charge for test, charge in tests)
        return Support(min(0.0, log_p), tests[0][0].excess / (2 * self.scorer.total))

    def shuffled(self, block: ColumnSet, given: ColumnSet = ()) -> Support:
        """Like `test`, but on a small table no lower than the p-value from real shuffles."""
        support = self.test(block, given)
        if self.table.n_cases > table_sizes.SHUFFLED_CASES:
            return support
        log_p = self._shuffles(frozenset(block), frozenset(given))
        return support._replace(log_p=max(support.log_p, log_p))

    def _shuffle(self, block: frozenset[int], given: frozenset[int]) -> float:
        shuffles = min(_MOST_SHUFFLES, _DEALT_CASES // self.table.n_cases)
        tests = self._tests(block, given)
        best = min(range(len(tests)), key=lambda index: tests[index][0].log_p + tests[index][1])
        # Shuffles cannot contradict a p-value far below what they can measure.
        if tests[best][0].log_p < -2 * math.log(shuffles):
            return -math.inf
        codes = _in_coding([self._codings(number) for number in sorted(block)], best)
        share = self._strata(given).shuffled_p(codes, shuffles, self.seed)
        return min(0.0, math.log(share) + tests[best][1]) if share else -math.inf

    def _test(self, block: frozenset[int], given: frozenset[int]) -> list[tuple[GTest, float]]:
        """Test a block in each coding, and give with each the log of the tests it stands for."""
        still_working()
        strata, each = self._rows([self._codings(number) for number in sorted(block)], given)
        count = max(len(codings.bins) for codings in each)
        return [
            (
                strata.test(_in_coding(each, index)),
                math.log(count) + sum(own.charges[index % len(own.bins)] for own in each),
            )
            for index in range(count)
        ]

    def _rows(self, block: list[_Codings], given: frozenset[int]) -> tuple[Strata, list[_Codings]]:
        """Return the rows to test. If many agree in group, class and pieces, they become one."""
        table = self.table
        columns = [*(table.inputs[number] for number in sorted(given)), table.target]
        arities = [column.arity for column in columns] + [len(each.bins[0]) for each in block]
        if table.n_rows < max(_LEAST_COUNTED_ROWS, _ROWS_PER_CELL * math.prod(arities)):
            return self._strata(given), block
        codes = [column.codes for column in columns] + [each.pieces for each in block]
        counts = count_table(codes, arities, table.counts).reshape(-1, *arities[len(given) :])
        groups, y, *pieces = cells = counts.nonzero()
        merged = [each._replace(pieces=own) for each, own in zip(block, pieces, strict=True)]
        return Strata(groups, y, counts[cells]), merged

    def _stratify(self, given: frozenset[int]) -> Strata:
        table = self.table
        columns = [table.inputs[number] for number in sorted(given)]
        codes, arities = [each.codes for each in columns], [each.arity for each in columns]
        return Strata(
            joint_codes(codes, arities, table.n_rows)[0], table.target.codes, table.counts
        )

    def _code(self, number: int) -> _Codings:
        """Return a column as it was searched and, if that looked at the target, in blind bins.

        Cuts that were chosen by the target stand for every other choice of as many cuts.
        """
        column = self.table.inputs[number]
        if column.scale is None:
            return _Codings(column.codes, [np.arange(column.arity)], [0.0])
        chosen = len(column.cuts) * ("mdl" in column.method) - ("median" in column.method)
        charge = math.log(math.comb(column.distinct - 1, chosen))
        axis, blind = self.fine.axes[number], self.fine.blind_splits[number]
        every = np.unique(np.concatenate([axis.splits, *blind]))
        n_pieces = len(every) + 1 + (column.missing > 0)
        bins = [coarser_bins(every, splits)[:n_pieces] for splits in (axis.splits, *blind)]
        return _Codings(axis._replace(splits=every).codes(), bins, [charge] + [0.0] * len(blind))


def _in_coding(block: list[_Codings], index: int) -> Ints:
    """Return each row's combination of bins, with each column in the coding of this index."""
    bins = [each.bins[index % len(each.bins)] for each in block]
    codes = [own.take(each.pieces) for own, each in zip(bins, block, strict=True)]
    if len(codes) == 1:
        return codes[0]
    return joint_codes(codes, [int(own[-1]) + 1 for own in bins], len(codes[0]))[0]
