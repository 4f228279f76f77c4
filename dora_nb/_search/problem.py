"""The candidates and target of a search, in the form that kernels take."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._data import CodedTable
from dora_nb._scoring.groups import Coded, check_redundant, new_labeller
from dora_nb._scoring.score import Scorer
from dora_nb._search.sets import positions


def code_candidates(table: CodedTable) -> Coded:
    """Return the codes of the candidates and then the target, with the rows sorted by class."""
    columns = [*(table.inputs[number] for number in table.candidates), table.target]
    classes = table.target.codes.astype(np.min_scalar_type(table.target.arity))
    order = np.argsort(classes, kind="stable")
    codes = np.empty((len(columns), len(order)), np.int32)
    for row, column in zip(codes, columns, strict=True):
        column.codes.take(order, out=row, mode="clip")
    return Coded(codes, np.array([column.arity for column in columns], np.int64))


class Problem:
    """What all threads of a search read. Bit i of a mask stands for candidate i."""

    def __init__(self, coded: Coded) -> None:
        self.coded = coded
        self.n_columns = len(coded.arity) - 1
        self.n_rows = coded.codes.shape[1]
        self.everything = (1 << self.n_columns) - 1
        self.mask_bytes = self.n_columns // 8 + 1

    @cached_property
    def scorer(self) -> Scorer:
        return Scorer(self.coded.codes[-1])

    def evaluate(self, members: int, added: Sequence[int]) -> tuple[Floats, Floats, Floats]:
        """Return the exact score, monotone bound and specialisation bound of some children."""
        sets = np.empty((len(added), members.bit_count() + 2), np.int64)
        sets[:, :-2], sets[:, -2], sets[:, -1] = positions(members), added, self.n_columns
        monotone, entropy, specialised = self.scorer.sums(self.coded, sets).T
        return monotone - entropy, monotone, specialised

    def scores(self, sets: Sequence[int]) -> list[float]:
        """Return the exact scores of some sets of one size."""
        columns = np.array([(*positions(members), self.n_columns) for members in sets], np.int64)
        monotone, entropy, _ = self.scorer.sums(self.coded, columns).T
        return list((monotone - entropy).tolist())

    def is_redundant(self, members: int) -> bool:
        """Tell whether some column of a set can be dropped without changing its groups."""
        columns = np.array(positions(members), np.int64)
        return bool(check_redundant(self.coded, columns, new_labeller(self.n_rows)))
