"""The candidates and target of a search, in the form that kernels take."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._data import CodedTable
from dora_nb._scoring.groups import Coded, check_redundant, new_labeller
from dora_nb._scoring.score import Scorer, rounded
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
    given, everything
        The masks of the columns that every set holds, and of all columns.
    mask_bytes
        The length of a mask when it is written as bytes.
    """

    def __init__(self, coded: Coded, given: int = 0) -> None:
        self.coded, self.given = coded, given
        self.n_columns = len(coded.arity) - 1
        self.n_rows = coded.codes.shape[1]
        self.everything = (1 << self.n_columns) - 1
        self.mask_bytes = self.n_columns // 8 + 1

    @classmethod
    def of(cls, table: CodedTable, given: ColumnSet) -> Self:
        """Take the searched columns and then the target, with the rows sorted by class."""
        numbers = searched(table, given)
        columns = [*(table.inputs[number] for number in numbers), table.target]
        classes = table.target.codes.astype(np.min_scalar_type(table.target.arity))
        order = np.argsort(classes, kind="stable")
        codes = np.empty((len(columns), len(order)), np.int32)
        for row, column in zip(codes, columns, strict=True):
            column.codes.take(order, out=row, mode="clip")
        coded = Coded(codes, np.array([column.arity for column in columns], np.int64))
        return cls(coded, sum(1 << numbers.index(number) for number in given))

    @cached_property
    def scorer(self) -> Scorer:
        return Scorer(self.coded.codes[-1])

    def evaluate(self, members: int, added: Sequence[int]) -> tuple[Floats, Floats, Floats]:
        """Score the children of the set `members` that each add one of the columns `added`.

        Returns their exact scores, their monotone bounds and their specialisation bounds.
        """
        sets = np.empty((len(added), members.bit_count() + 2), np.int64)
        sets[:, :-2], sets[:, -2], sets[:, -1] = positions(members), added, self.n_columns
        monotone, entropy, specialisation = self.scorer.sums(self.coded, sets).T
        return monotone - entropy, monotone, specialisation

    def scores(self, sets: Sequence[int]) -> list[float]:
        """Return the exact scores of some sets of one size."""
        columns = np.array([(*positions(members), self.n_columns) for members in sets], np.int64)
        monotone, entropy, _ = self.scorer.sums(self.coded, columns).T
        return list((monotone - entropy).tolist())

    def parents(self, members: int) -> list[int]:
        """Return the sets that lack one of this set's columns, other than a given one."""
        return [members ^ 1 << position for position in positions(members ^ self.given)]

    def is_redundant(self, members: int) -> bool:
        """Tell whether a column that was not given can go without changing the set's groups."""
        columns = np.array(positions(self.given) + positions(members ^ self.given), np.int64)
        labeller = new_labeller(self.n_rows)
        return bool(check_redundant(self.coded, columns, self.given.bit_count(), labeller))

    def is_padded(self, members: int, score: float) -> bool:
        """Tell whether a column that was not given can go without lowering the set's score."""
        return rounded(max(self.scores(self.parents(members)))) >= rounded(score)
