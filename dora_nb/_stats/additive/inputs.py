"""The columns as the model sees them: a small code for each row."""

import copy
from collections.abc import Sequence
from typing import Protocol, Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.histograms import histograms
from dora_nb._stats.additive.rows import ModelRows


class ModelColumn(Protocol):
    """A column in all rows of a table. Only an ordered one has `points`, `ends` and `numbers`."""

    #: Missing values have the code `n_values`, and all others a lower one.
    n_values: int
    is_ordered: bool

    @property
    def codes(self) -> Ints:
        """Each row's category or fine bin: uint8 if that holds them, and else int32."""

    @property
    def points(self) -> Floats:
        """The mean of the numbers that have each code."""

    @property
    def ends(self) -> tuple[float, float]:
        """The lowest and the highest finite number."""

    def numbers(self, rows: Ints | slice) -> Floats:
        """Return the numbers of some rows, and NaN for a missing one."""


class Inputs:
    """Some rows of all columns, and what each of those rows stands for.

    Attributes
    ----------
    positions
        The rows' positions in the table.
    is_exact
        Whether curves take each row's own number, and not the mean of its fine bin.
    """

    def __init__(self, columns: Sequence[ModelColumn], rows: ModelRows) -> None:
        self.columns, self.rows = columns, rows
        self.positions: Ints | slice = slice(None)
        self.is_exact = False
        self._codes: dict[int, Ints] = {}
        self._sizes: dict[int, Floats] = {}

    def table_rows(self) -> Ints:
        """Return `positions` as an array."""
        return np.arange(self.rows.count) if isinstance(self.positions, slice) else self.positions

    def codes(self, column: int) -> Ints:
        if column not in self._codes:
            self._codes[column] = self.columns[column].codes[self.positions]
        return self._codes[column]

    def sums(self, column: int, values: Floats) -> Floats:
        """Add up lines of values by a column's code: (lines, rows) → (lines, n_values + 1)."""
        return histograms(self.codes(column), self.columns[column].n_values + 1, values)

    def sizes(self, column: int) -> Floats:
        """Return the number of cases that have each of a column's codes."""
        if column not in self._sizes:
            self._sizes[column] = self.sums(column, self.frequencies())[0]
        return self._sizes[column]

    def masses(self, column: int) -> Floats:
        """Return what the rows with each of a column's codes count for in a sum."""
        if self.rows.weight is None:
            return self.sizes(column)
        return self.sums(column, self.rows.masses()[None]).ravel()

    def frequencies(self) -> Floats:
        """Return each row's number of cases, as one line."""
        frequency = self.rows.frequency
        return np.ones((1, self.rows.count)) if frequency is None else frequency[None]

    def part(self, places: Ints, rows: ModelRows | None = None) -> Self:
        """Return some of its own rows. With `rows`, they stand for something else than here."""
        part = type(self)(self.columns, rows or self.rows.part(places))
        part.positions = places if isinstance(self.positions, slice) else self.positions[places]
        part.is_exact = self.is_exact
        return part

    def exactly(self) -> Self:
        """Return the same rows, of which curves take the numbers themselves."""
        same = copy.copy(self)
        same.is_exact = True
        return same

    def with_codes(self, column: int, codes: Ints) -> Self:
        """Return the same rows, but with other codes in one column."""
        other: Self = copy.copy(self)
        other._codes = {**self._codes, column: codes.astype(self.columns[column].codes.dtype)}
        other._sizes = {}
        return other
