"""Tests of a table's columns against its target, which allow for how the columns were binned."""

import functools
import math
from typing import NamedTuple

from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable, Column
from dora_nb._data.splits import apply_splits, quantile_splits
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet
from dora_nb._stats.independence import GTest, Strata, g_test, shuffled_p, stratify

# A column that was binned against the target is also tried in so many bins that were not.
_BLIND_BINS = (2, 4)
# Real shuffles deal about so many rows in all. With fewer than the least, they would add nothing.
_DEALT_ROWS, _LEAST_SHUFFLES, _MOST_SHUFFLES = 1_500_000, 1_000, 10_000


class Support(NamedTuple):
    """What a block of columns adds to others: its p-value's logarithm, and the rise in F̂₀."""

    log_p: float
    gain: float


class Evidence:
    """Runs each test once. Columns are named by their numbers, in any order."""

    def __init__(self, table: CodedTable, seed: int) -> None:
        self.table, self._seed = table, seed
        self.scorer = Scorer(table.target.codes)
        self._logs = self.scorer.chance.logs
        self._strata = functools.lru_cache(8)(self._stratify)
        self._codings = functools.lru_cache(64)(lambda number: _codings(table.inputs[number]))
        self._tests = functools.cache(self._test)

    def __reduce__(self) -> tuple[type["Evidence"], tuple[CodedTable, int]]:
        return Evidence, (self.table, self._seed)  # The caches cannot be pickled.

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
        codes, charge = self._blocks(frozenset(block))[best]
        strata = self._strata(frozenset(given))
        share = shuffled_p(strata, codes, self._logs, shuffles, self._seed)
        log_p = min(0.0, math.log(share) + charge) if share else -math.inf
        return support._replace(log_p=max(support.log_p, log_p))

    def _test(self, block: frozenset[int], given: frozenset[int]) -> list[tuple[GTest, float]]:
        strata = self._strata(given)
        return [(g_test(strata, codes, self._logs), cost) for codes, cost in self._blocks(block)]

    def _blocks(self, block: frozenset[int]) -> list[tuple[Ints, float]]:
        """Return a block's joint codes in each coding, with the log of the tests it stands for."""
        each = [self._codings(number) for number in sorted(block)]
        count = max(map(len, each))
        blocks = []
        for index in range(count):
            parts = [codings[index % len(codings)] for codings in each]
            charge = math.log(count) + sum(cost for _, cost in parts)
            blocks.append((self._join([codes for codes, _ in parts]), charge))
        return blocks

    def _stratify(self, given: frozenset[int]) -> Strata:
        groups = self._join([self.table.inputs[number].codes for number in sorted(given)])
        return stratify(groups, self.table.target.codes)

    def _join(self, codes: list[Ints]) -> Ints:
        return codes[0] if len(codes) == 1 else label_groups(codes, self.table.n_rows)[0]


def _codings(column: Column) -> list[tuple[Ints, float]]:
    """Return a column as it was searched and, if that looked at the target, in blind bins.

    Cuts that were chosen by the target stand for every other choice of as many cuts.
    """
    if column.scale is None:
        return [(column.codes, 0.0)]
    chosen = len(column.cuts) * ("mdl" in column.method) - ("median" in column.method)
    charge = math.log(math.comb(column.distinct - 1, chosen))
    blind = (apply_splits(column.scale, quantile_splits(column.scale, n)) for n in _BLIND_BINS)
    return [(column.codes, charge), *((codes, 0.0) for codes in blind)]
