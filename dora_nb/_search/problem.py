"""The candidates and target of a search, in the form that kernels take."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Self

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.interrupts import allow_interrupt
from dora_nb._data import CodedTable
from dora_nb._scoring.groups import Coded
from dora_nb._scoring.score import Scorer, rounded
from dora_nb._scoring.sorting import stable_order
from dora_nb._search.records import ColumnSet
from dora_nb._search.sets import positions


def searched(table: CodedTable, given: ColumnSet) -> ColumnSet:
    """Return the numbers of the columns that sets are made of. A given one may be constant."""
    return tuple(sorted({*table.candidates, *given}))


class Problem:
    """What all threads of a search read. Bit i of a mask stands for `searched` column i.

    Attributes
    ----------
    coded
        The searched columns, and last the target.
    counts, n_cases
        The cases that each row of `coded` stands for, or None; and their total.
    given, everything
        The masks of the columns that every set holds, and of all columns.
    is_long
        Whether a set takes long to score. Sums are then kept, and Ctrl-C is heeded between sets.
    mask_bytes
        The length of a mask when it is written as bytes.
    """

    def __init__(self, coded: Coded, given: int = 0, counts: Ints | None = None) -> None:
        self._coded: Coded | None = coded
        self.given, self.counts = given, counts
        self.n_columns = len(coded.arity) - 1
        self.n_rows = coded.codes.shape[1]
        self.n_cases = self.n_rows if counts is None else int(counts.sum())
        self.is_long = self.n_rows > table_sizes.LONG_ROWS
        self.everything = (1 << self.n_columns) - 1
        self.mask_bytes = self.n_columns // 8 + 1
        self._code: Callable[[], Coded] | None = None
        self._known_sums: dict[frozenset[int], Floats] = {}

    @classmethod
    def of(cls, table: CodedTable, given: ColumnSet) -> Self:
        """Take the searched columns and then the target, with the rows sorted by class."""
        numbers = searched(table, given)
        code = partial(_sorted_by_class, table, numbers)
        counts = None if table.counts is None else table.counts[_class_order(table)]
        problem = cls(code(), sum(1 << numbers.index(number) for number in given), counts)
        problem._code = code
        return problem

    def repeated(self) -> "Problem":
        """Return the problem with a row for each case, as the dive needs it.

        Those rows are made when they are first used.
        """
        if (counts := self.counts) is None:
            return self
        long = Problem(self.coded, self.given)
        long.n_rows = long.n_cases = self.n_cases
        long._coded = None
        long._code = lambda: self.coded._replace(codes=self.coded.codes.repeat(counts, axis=1))
        return long

    @property
    def coded(self) -> Coded:
        if (coded := self._coded) is None:
            assert self._code is not None
            coded = self._coded = self._code()
        return coded

    def release(self) -> None:
        """Free the memory of a problem made by `of`. It takes it again when it is next used."""
        self._coded = None
        vars(self).pop("scorer", None)

    @cached_property
    def scorer(self) -> Scorer:
        return Scorer(self.coded.codes[-1], self.counts)

    def evaluate(self, members: int, added: Sequence[int]) -> tuple[Floats, Floats, Floats]:
        """Score the children of the set `members` that each add one of the columns `added`.

        Returns their exact scores, their monotone bounds and their specialisation bounds.
        """
        sets = np.empty((len(added), members.bit_count() + 2), np.int64)
        sets[:, :-2], sets[:, -2], sets[:, -1] = positions(members), added, self.n_columns
        monotone, entropy, specialisation = self._sums(sets).T
        return monotone - entropy, monotone, specialisation

    def scores(self, sets: Sequence[int]) -> list[float]:
        """Return the exact scores of some sets of one size."""
        monotone, entropy, _ = self._sums_of(sets).T
        return list((monotone - entropy).tolist())

    def entropy(self, members: int) -> float:
        """Return the share of the target's entropy that a set leaves: 1 − F̂."""
        return float(self._sums_of([members])[0, 1])

    def _sums_of(self, sets: Sequence[int]) -> Floats:
        columns = [(*positions(members), self.n_columns) for members in sets]
        return self._sums(np.array(columns, np.int64, ndmin=2)[: len(sets)])

    def _sums(self, sets: Ints) -> Floats:
        if not self.is_long:
            return self.scorer.sums(self.coded, sets)
        sums = np.empty((len(sets), 3))
        for index, columns in enumerate(sets):
            if (key := frozenset(columns.tolist())) not in self._known_sums:
                allow_interrupt()
                self._known_sums[key] = self.scorer.sums(self.coded, columns[None])[0]
            sums[index] = self._known_sums[key]
        return sums

    def parents(self, members: int) -> list[int]:
        """Return the sets that lack one of this set's columns, other than a given one."""
        return [members ^ 1 << position for position in positions(members ^ self.given)]

    def is_redundant(self, members: int) -> bool:
        """Tell whether a column that was not given can go without changing the set's groups.

        Any split of a group lowers Σ E(size), and the same groups give that sum to the last bit.
        """
        own, parents = self._sums_of([members]), self._sums_of(self.parents(members))
        return bool((parents[:, 0] == own[0, 0]).any())

    def is_padded(self, members: int, score: float) -> bool:
        """Tell whether a column that was not given can go without lowering the set's score."""
        return rounded(max(self.scores(self.parents(members)))) >= rounded(score)


def _class_order(table: CodedTable) -> Ints:
    return stable_order(table.target.codes, table.target.arity)


def _sorted_by_class(table: CodedTable, numbers: ColumnSet) -> Coded:
    columns = [*(table.inputs[number] for number in numbers), table.target]
    order = _class_order(table)
    codes = np.empty((len(columns), len(order)), np.int32)
    for row, column in zip(codes, columns, strict=True):
        column.codes.take(order, out=row, mode="clip")
    return Coded(codes, np.array([column.arity for column in columns], np.int64))
