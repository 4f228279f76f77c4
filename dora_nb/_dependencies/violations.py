"""The values that break dependencies, what their groups suggest instead, and which are errors.

docs/dependencies.md explains the order, and says how well it does.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable, Column
from dora_nb._data.counts import first_copies
from dora_nb._data.decoding import class_values, original
from dora_nb._sets.scored_set import ScoredSet

_FIELDS = {
    "row": object,
    "column": object,
    "value": object,
    "suggested": object,
    "determinant": object,
    "support": np.int64,
    "confidence": np.float64,
    "broken": np.int64,
    "upheld": np.int64,
}
# An error in a column breaks all of its dependencies alike. So one that is broken this many times
# as often as another is a mere tendency, and most of its exceptions are true values.
_TENDENCY = 5
# Errors seldom repeat within a group. So a dependency is also a mere tendency if at least half of
# its exceptions do, and at least this many.
_LEAST_REPEATS = 20
# With no exception in n rows, the true rate may still be 3 / n.
_UNSEEN_EXCEPTIONS = 3
# A value on which no group agrees, such as a misspelling, has this many times the odds of an error.
_STRAY_ODDS = 8.0


def violation_frame(by_target: Iterable[Iterable[ScoredSet]]) -> pd.DataFrame:
    """Return a row for each value that breaks a rule, the likeliest errors first.

    Each item holds one or more sets for one target, the best first.
    """
    frames = []
    for sets in by_target:
        tally = None
        for scored in sets:
            tally = tally or _Tally(scored.table)
            tally.add(scored)
        if tally is not None:
            frames.append(tally.frame())
    return in_order(frames)


def accused_values(fields: Mapping[str, Any], odds: Floats) -> pd.DataFrame:
    """Return one column's violations, given all their fields and the odds that each is an error."""
    typed = {name: pd.Series(fields[name], dtype=kind) for name, kind in _FIELDS.items()}
    return pd.DataFrame(typed | {"odds": pd.Series(odds, dtype=np.float64)})


def in_order(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Join the `accused_values` of several columns, the likeliest errors first."""
    frames = [frame for frame in frames if len(frame)]
    if not frames:
        return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in _FIELDS.items()})
    found = pd.concat(frames)
    doubt = found["upheld"] / (found["broken"] + found["upheld"])
    order = np.lexsort((-found["odds"], found["suggested"].isna(), doubt))
    return found.take(order)[list(_FIELDS)].reset_index(drop=True)


class _Tally:
    """What the dependencies of one target say for and against the value in each row."""

    def __init__(self, table: CodedTable) -> None:
        self._table, n_rows = table, table.n_rows
        self._broken, self._upheld = np.zeros((2, n_rows), np.int64)
        self._is_agreed_on = np.zeros(table.target.arity, np.bool_)
        self._odds = np.zeros(n_rows)
        # Whether a row breaks a dependency whose exceptions seldom repeat.
        self._is_lone_exception = np.zeros(n_rows, np.bool_)
        # The lowest rate of exceptions among all dependencies, and among those that a row breaks.
        self._lowest_rate, self._lowest_rate_broken = np.inf, np.full(n_rows, np.inf)
        # Of the group that speaks most clearly against each row:
        self._lead = np.full(n_rows, -1.0)
        self._source, self._suggested, self._support, self._hits = np.zeros((4, n_rows), np.int64)
        self._labels: list[tuple[Hashable, ...]] = []

    def add(self, scored: ScoredSet) -> None:
        """Hear one dependency. A row with a gap in its columns takes no part."""
        target, table = self._table.target, scored.contingency
        group = table.group
        is_complete = np.ones(len(table.sizes), np.bool_)
        for column, codes in zip(scored.columns, table.codes(), strict=True):
            is_complete &= ~_is_gap(column, codes)
        cells = table.cell_group * target.arity + table.cell_class
        alike = table.cell_count[cells.searchsorted(group * target.arity + target.codes)]
        is_commonest = target.codes == table.predicted[group]
        is_upheld = is_commonest & (alike > 1) & is_complete[group]
        self._upheld += is_upheld
        self._is_agreed_on[target.codes[is_upheld]] = True

        rows = np.flatnonzero(~is_commonest & is_complete[group])
        own, alike, sizes = group[rows], alike[rows], table.sizes[is_complete]
        self._broken[rows] += 1
        counts = np.ones_like(rows) if target.counts is None else target.counts[rows]
        n_exceptions, spare_rows = int(counts.sum()), max(1, int((sizes - 1).sum()))
        self._lowest_rate = min(self._lowest_rate, (n_exceptions + _UNSEEN_EXCEPTIONS) / spare_rows)
        self._lowest_rate_broken[rows] = self._lowest_rate_broken[rows].clip(
            max=n_exceptions / spare_rows
        )

        repeats = int(counts[alike > 1].sum())
        if repeats < _LEAST_REPEATS or 2 * repeats < n_exceptions:
            self._is_lone_exception[rows] = True

        # In a Chinese restaurant process, a group of a rows has about 1 + α log a values, and the
        # next row takes a new one with weight α, or an old one with the weight of its rows.
        further_values = is_complete[table.cell_group].sum() - len(sizes)
        alpha = (further_values + 1) / (np.log(sizes).sum() + 1)
        self._odds[rows] = np.maximum(self._odds[rows], table.hits[own] / (alike - 1 + alpha))

        # The 2 makes a small group count less.
        lead = (table.hits[own] - alike) / (table.sizes[own] + 2)
        is_clearer = lead > self._lead[rows]
        rows, own = rows[is_clearer], own[is_clearer]
        self._lead[rows], self._source[rows] = lead[is_clearer], len(self._labels)
        self._suggested[rows] = table.predicted[own]
        self._support[rows], self._hits[rows] = table.sizes[own], table.hits[own]
        self._labels.append(scored.labels)

    def frame(self) -> pd.DataFrame:
        """Return the `accused_values`."""
        table = self._table
        rows = first_copies(table.rows, np.flatnonzero(self._broken))
        codes, classes, positions = table.target.codes[rows], class_values(table), table.rows[rows]
        given = original(table, table.target, rows) if len(table.target_parts) == 1 else None
        breaks_only_tendencies = self._lowest_rate_broken[rows] > _TENDENCY * self._lowest_rate
        breaks_only_tendencies |= ~self._is_lone_exception[rows] & self._is_agreed_on[codes]
        fields = {
            "row": (positions if table.frame is None else table.frame.index[positions]).tolist(),
            "column": [table.target.label] * len(rows),
            "value": (classes.take(codes) if given is None else given).tolist(),
            "suggested": classes.take(self._suggested[rows]).tolist(),
            "determinant": [self._labels[number] for number in self._source[rows]],
            "support": self._support[rows],
            "confidence": self._hits[rows] / self._support[rows],
            "broken": self._broken[rows],
            "upheld": np.maximum(self._upheld[rows], breaks_only_tendencies),
        }
        odds = self._odds[rows] * np.where(self._is_agreed_on[codes], 1.0, _STRAY_ODDS)
        return accused_values(fields, odds)


def _is_gap(column: Column, codes: Ints) -> NDArray[np.bool_]:
    plain = column.before_gaps_were_recoded or column
    return codes >= plain.arity - (plain.missing > 0)
