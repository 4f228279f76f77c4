"""Columns that give the target away, because they are derived from it or known only afterwards."""

import dataclasses
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable, Column
from dora_nb._finding.cautions.column_kinds import looks_like_time
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.contingency import Contingency

# A column is a likely leak if it takes away this share of the wrong guesses, and of the entropy.
_GUESSES, _ENTROPY = 0.9, 0.7


class Leak(NamedTuple):
    """A likely leak. With `by_gaps`, it is enough to know whether the column is filled in."""

    number: int
    by_gaps: bool


def likely_leak(core: ScoredSet, drivers: tuple[int, ...]) -> Leak | None:
    """Return the first of the core and the drivers that all but equals the target."""
    table, suspects = core.table, dict.fromkeys([*core.strongest_first, *drivers])
    if (outcomes := table.measures.outcomes) is not None:  # Whether there was any event or claim.
        if outcomes.all():
            return None
        happened = Column(None, (outcomes > 0).astype(np.int32), 2, tuple, counts=table.counts)
        core = ScoredSet(dataclasses.replace(table, target=happened), ())
    for number in suspects:
        column = table.inputs[number]
        is_gap = np.arange(column.arity) == column.arity - 1
        if column.missing and _gives_away(core, column, is_gap.astype(np.intp)):
            return Leak(number, by_gaps=True)
        # A target that follows the clock has a trend, and the clock is known in advance.
        if _gives_away(core, column, _rare_as_one(column)) and not looks_like_time(table, column):
            return Leak(number, by_gaps=False)
    return None


def _rare_as_one(column: Column) -> Ints:
    """Join the values that occur once. A code may be issued only to the rows of one class."""
    return np.where(column.sizes == 1, column.arity, np.arange(column.arity))


def _gives_away(core: ScoredSet, whole: Column, value_of_code: Ints) -> bool:
    """Tell whether a column gives the target away once some of its codes are joined."""
    table: CodedTable = core.table
    distinct, joined = np.unique(value_of_code, return_inverse=True)
    codes = whole.codes if len(distinct) == whole.arity else joined.astype(np.int32)[whole.codes]
    if core.scorer.scores([codes]).adjusted < _ENTROPY:
        return False
    column = Column(None, codes, len(distinct), tuple)
    counts = Contingency([column], table.target, core.scorer)
    # A row that is alone in its class and group could not have been guessed from the others.
    wrong = table.n_cases - counts.hits[counts.hits > 1].sum()
    return bool(wrong <= (1 - _GUESSES) * (table.n_cases - counts.class_sizes.max()))
