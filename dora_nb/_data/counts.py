"""The option ``counts``: each row of a frame stands for a whole number of *cases*.

The rows are kept as they are, and every column carries the counts. Each later step must give what
it would on the table with its rows repeated.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Ints
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted
from dora_nb._data import exact
from dora_nb._data.texts import as_ordered
from dora_nb._data.values import Values, rank_values
from dora_nb._io.limits import MAX_CELLS

#: The most that counts may add up to. Sums of n log n are then exact to a hundredth of a nat.
MAX_TOTAL = 10**12
# The most cases that may be given a row each. Each takes 4 bytes for each column.
_MAX_SINGLE = 50_000_000

NOT_COUNTS = (
    "Survey weights are not counts: repeating or resampling rows by them makes noise significant"
)


class KeptRows(NamedTuple):
    """Some rows of a frame, and how many cases each stands for.

    Attributes
    ----------
    positions : ndarray of int, shape (n_kept,)
        Their positions in the frame, in order.
    counts : ndarray of int64 or None, shape (n_kept,)
        Each is 1 or more. None if all are 1.
    has_repeats : bool
        Whether a position may occur more than once.
    """

    positions: Ints
    counts: Ints | None = None
    has_repeats: bool = False

    @property
    def total(self) -> int:
        """The number of cases."""
        return len(self.positions) if self.counts is None else int(self.counts.sum())

    def where(self, keep: np.ndarray) -> "KeptRows":
        """Return those of the rows for which `keep` is true."""
        counts = None if self.counts is None else unless_all_one(self.counts[keep])
        return self._replace(positions=self.positions[keep], counts=counts)

    def of(self, series: "pd.Series[Any]") -> "pd.Series[Any]":
        """Return a column of the frame in these rows."""
        is_whole = len(series) == len(self.positions) and not self.has_repeats
        return series if is_whole else series.take(self.positions)

    def counted(self, values: Values) -> Values:
        """Give the counts to a column that was ranked in these rows."""
        if self.counts is None:
            return values
        missing = int(self.counts[values.ranks == len(values.distinct)].sum())
        return values._replace(missing=missing, counts=self.counts)

    def with_single_cases(
        self, frame: pd.DataFrame, columns: Sequence[int], n_columns: int, advice: str
    ) -> "KeptRows":
        """Give a row of its own to each case that has a gap in one of the columns at `columns`.

        This is for gaps that agree with no other, so that such cases are distinct rows. It refuses,
        with the `advice`, if they could exhaust the memory in a table of `n_columns`.
        """
        if self.counts is None:
            return self
        has_gap = np.zeros(len(self.positions), np.bool_)
        for position in columns:
            values = rank_values(frame.columns[position], self.of(frame.iloc[:, position]))
            if len(values.distinct):  # An empty column is set aside.
                has_gap |= values.ranks == len(values.distinct)
        n_gaps, most = int(self.counts[has_gap].sum()), min(_MAX_SINGLE, MAX_CELLS // n_columns)
        if n_gaps > most:
            raise DoraError(
                f"The rows with a gap count for {n_gaps:,} cases. Each would be a row of its own, "
                f"and the limit for those is {most:,}. {advice}"
            )
        repeats = np.where(has_gap, self.counts, 1)
        counts = unless_all_one(np.where(has_gap, 1, self.counts).repeat(repeats))
        return KeptRows(self.positions.repeat(repeats), counts, has_repeats=n_gaps > 0)


def counted_rows(frame: pd.DataFrame, position: int | None) -> KeptRows:
    """Return the rows whose count, in the column at `position`, is above 0; with None, all rows."""
    if position is None:
        return KeptRows(np.arange(len(frame), dtype=np.int32))
    label = frame.columns.tolist()[position]
    counts = _whole_counts(label, frame.iloc[:, position])
    if (total := counts.sum()) > MAX_TOTAL:
        raise DoraError(
            f"The counts in {label!r} add up to {total:,.15g} rows; the limit is {MAX_TOTAL:,}. "
            "Check that the column holds numbers of cases, and not amounts."
        )
    if not total:
        raise DoraError(f"The table has no rows: every count in {label!r} is 0.")
    positions = np.flatnonzero(counts)
    return KeptRows(positions, unless_all_one(counts[positions].astype(np.int64)))


def unless_all_one(counts: Ints) -> Ints | None:
    """Return some positive counts, or None if they say nothing."""
    return counts if (counts > 1).any() else None


def first_copies(positions: Ints, rows: Ints) -> Ints:
    """Return some sorted rows of a coded table, without those that repeat a row of the frame.

    `positions` has the position in the frame of each row of the coded table.
    """
    return rows[np.diff(positions[rows], prepend=-1) > 0]


def _whole_counts(label: Hashable, series: "pd.Series[Any]") -> np.ndarray:
    """Return each row's count as a float, whose sum cannot wrap around."""
    values = rank_values(label, series)
    if values.kind == "category" and len(values.distinct):
        try:
            values = as_ordered(label, values.with_encodable_text())
        except DoraError as error:
            raise DoraError(
                f"counts must name a column of whole numbers, but {label!r} holds text."
            ) from error
    if values.missing:
        raise DoraError(
            f"The count {label!r} is missing in {counted(values.missing, 'row')}. Write 0 for a "
            "row that stands for no case, or drop such rows."
        )
    if values.kind != "number":
        raise DoraError(
            f"counts must name a column of whole numbers, but {label!r} holds {values.kind}s."
        )
    numbers = exact.nearest_floats(values.distinct)
    if numbers[0] < 0:
        raise DoraError(f"A count cannot be negative, but {label!r} holds {values.distinct[0]}.")
    if len(fractions := values.distinct[numbers != np.rint(numbers)]):
        raise DoraError(
            f"counts must be whole numbers, but {label!r} holds {fractions[0]}. {NOT_COUNTS}. "
            "If it is such a weight, name it in weights."
        )
    # The cap keeps the sum finite, and is far above the limit on the total.
    return np.asarray(numbers.clip(max=1e290)[values.ranks])
