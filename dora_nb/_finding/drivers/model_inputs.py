"""A finely binned column as the model takes it."""

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._data import CodedTable, Column, exact
from dora_nb._data.column import BINNABLE_KINDS
from dora_nb._data.splits import rows_up_to
from dora_nb._sets.conditions import value_count
from dora_nb._stats.moments import magnitude


class FineColumn:
    """A `ModelColumn`. Each of its arrays is made on first use, since most columns are no drivers.

    The numbers of an ordered column are its values if it `has_own_numbers`, and else its codes.
    """

    def __init__(self, table: CodedTable, column: Column) -> None:
        self._table, self._column = table, column
        self.n_values, self.is_ordered = value_count(column), column.is_ordered

    @computed_once
    def codes(self) -> Ints:
        return self._column.codes.astype(np.uint8 if self.n_values < 256 else np.int32, copy=False)

    @computed_once
    def has_own_numbers(self) -> bool:
        """Whether the model can draw a curve through the column's values, not only its codes."""
        column = self._column
        if column.method == "none":
            return column.kind in BINNABLE_KINDS and bool((np.diff(self._listed_values) > 0).all())
        if column.method == "cuts" or column.scale is None or column.sorted_values is None:
            return False
        floats = exact.nearest_floats(column.sorted_values)
        return floats is column.scale.points or bool((floats == column.scale.points).all())

    @computed_once
    def ends(self) -> tuple[float, float]:
        values = self._values[0]
        inner = np.concatenate([values[:2], values[-2:]])  # Only the outermost may be infinite.
        finite = inner[np.isfinite(inner)]
        return (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)

    @computed_once
    def points(self) -> Floats:
        values, scale = self._values[0].clip(*self.ends), self._column.scale
        if len(values) == self.n_values or scale is None:
            return values
        firsts = np.append(0, scale.points.searchsorted(self._column.cuts, "right"))
        sizes, unit = np.diff(rows_up_to(scale), prepend=0), magnitude(np.array(self.ends))
        means = np.add.reduceat(values / unit * sizes, firsts) / np.add.reduceat(sizes, firsts)
        # Rounding must not move a mean out of its bin.
        return np.clip(means * unit, values[firsts], values[np.append(firsts[1:], 0) - 1])

    def numbers(self, rows: Ints | slice) -> Floats:
        values, ranks = self._values[0], self._values[1][rows]
        return np.where(ranks < len(values), values.take(ranks, mode="clip"), np.nan)

    @computed_once
    def _values(self) -> tuple[Floats, Ints]:
        """The distinct numbers, and each row's place among them."""
        if not self.has_own_numbers:
            return np.arange(self.n_values, dtype=np.float64), self.codes
        scale = self._column.scale
        return (self._listed_values, self.codes) if scale is None else (scale.points, scale.ranks)

    @computed_once
    def _listed_values(self) -> Floats:
        values = self._table.description(self._column).typed_values()
        return np.array([exact.as_float(value) for value in values])
