"""The option ``counts``: each row of a frame stands for a whole number of rows.

Columns are ranked in the frame's own rows, and their ranks are then repeated. All later steps see
the long table, and so need to know nothing of counts.
"""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted
from dora_nb._data import exact
from dora_nb._data.texts import as_ordered
from dora_nb._data.values import Values, rank_values
from dora_nb._io.limits import MAX_CELLS

#: The most rows that counts may add up to. Each takes 4 bytes for each column.
MAX_TOTAL = 50_000_000

NOT_COUNTS = (
    "Survey weights are not counts: repeating or resampling rows by them makes noise significant"
)


class KeptRows(NamedTuple):
    """Some rows of a frame, and how often each is repeated.

    Attributes
    ----------
    positions : ndarray of int, shape (n_kept,)
        Their positions in the frame, increasing.
    counts : ndarray of int or None, shape (n_kept,)
        Each is 1 or more. None if every row stands for itself.
    """

    positions: NDArray[np.intp]
    counts: Ints | None = None

    @property
    def total(self) -> int:
        """The number of rows once they are repeated."""
        return len(self.positions) if self.counts is None else int(self.counts.sum())

    def where(self, keep: np.ndarray) -> "KeptRows":
        """Return those of the rows for which `keep` is true."""
        return KeptRows(self.positions[keep], None if self.counts is None else self.counts[keep])

    def of(self, series: "pd.Series[Any]") -> "pd.Series[Any]":
        """Return a column of the frame in these rows, each once."""
        return series if len(series) == len(self.positions) else series.take(self.positions)

    def repeated(self, values: Values) -> Values:
        """Repeat a column that was ranked in these rows."""
        if self.counts is None:
            return values
        missing = int(self.counts[values.ranks == len(values.distinct)].sum())
        return values._replace(ranks=values.ranks.repeat(self.counts), missing=missing)

    def repeated_positions(self) -> NDArray[np.intp]:
        """Return the position in the frame of each row of the long table."""
        return self.positions if self.counts is None else self.positions.repeat(self.counts)


def counted_rows(frame: pd.DataFrame, position: int | None, n_columns: int) -> KeptRows:
    """Return the rows whose count, in the column at `position`, is above 0; with None, all rows.

    `n_columns` is the number of columns that will be repeated.
    """
    if position is None:
        return KeptRows(np.arange(len(frame)))
    label = frame.columns.tolist()[position]
    counts = _whole_counts(label, frame.iloc[:, position])
    check_total(float(counts.sum()), n_columns, f"The counts in {label!r} add up to")
    if not counts.any():
        raise DoraError(f"The table has no rows: every count in {label!r} is 0.")
    positions = np.flatnonzero(counts)
    return KeptRows(positions, counts[positions].astype(np.int64))


def first_copies(positions: Ints, rows: Ints) -> Ints:
    """Return some sorted rows of a long table, without those that repeat a row of the frame.

    `positions` has the position in the frame of each row of the long table.
    """
    return rows[np.diff(positions[rows], prepend=-1) > 0]


def check_total(total: float, n_columns: int, subject: str) -> None:
    """Refuse counts whose long table could exhaust the memory."""
    if total > MAX_TOTAL:
        raise DoraError(
            f"{subject} {total:,.15g} rows; the limit is {MAX_TOTAL:,}. Count a random sample of "
            "the cases, as with numpy.random.default_rng().binomial(counts, 0.1)."
        )
    if total * n_columns > MAX_CELLS:
        raise DoraError(
            f"{subject} {total:,.15g} rows, which in {n_columns:,} columns pass the limit of "
            f"{MAX_CELLS:,} cells. Keep fewer columns, or count a random sample of the cases."
        )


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
            "If it is such a weight, leave it out with exclude."
        )
    # The cap keeps the sum finite, and is far above the limit on the total.
    return np.asarray(numbers.clip(max=1e290)[values.ranks])
