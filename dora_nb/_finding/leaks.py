"""Columns that give the target away, because they are derived from it or known only afterwards."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable, Column
from dora_nb._finding.column_kinds import looks_like_time
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._stats.contingency import Contingency

# A column is a likely leak if it takes away this share of the wrong guesses, and of the entropy.
_GUESSES, _ENTROPY = 0.9, 0.7


class Leak(NamedTuple):
    """A likely leak. With `by_gaps`, it is enough to know whether the column is filled in."""

    number: int
    by_gaps: bool


def likely_leak(core: ScoredSet, drivers: tuple[int, ...]) -> Leak | None:
    """Return the first of the core and the drivers that all but equals the target."""
    table = core.table
    for number in dict.fromkeys([*core.strongest_first, *drivers]):
        column = table.inputs[number]
        if column.missing and _gives_away(core, column.codes == column.arity - 1):
            return Leak(number, by_gaps=True)
        # A target that follows the clock has a trend, and the clock is known in advance.
        if not looks_like_time(table, column) and _gives_away(core, _rare_as_one(column)):
            return Leak(number, by_gaps=False)
    return None


def _rare_as_one(column: Column) -> Ints:
    """Join the values that occur once. A code may be issued only to the rows of one class."""
    is_single = np.bincount(column.codes) == 1
    return np.where(is_single[column.codes], column.arity, column.codes)


def _gives_away(core: ScoredSet, values: Ints) -> bool:
    table: CodedTable = core.table
    distinct, codes = np.unique(values, return_inverse=True)
    if core.scorer.scores([codes]).adjusted < _ENTROPY:
        return False
    column = Column(None, codes.astype(np.int32), len(distinct), tuple)
    counts = Contingency([column], table.target, core.scorer)
    # A row that is alone in its class and group could not have been guessed from the others.
    wrong = table.n_rows - counts.hits[counts.hits > 1].sum()
    return bool(wrong <= (1 - _GUESSES) * (table.n_rows - counts.class_sizes.max()))
