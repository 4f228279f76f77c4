"""What each row of a model stands for."""

import dataclasses
from functools import cached_property
from typing import Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints


@dataclasses.dataclass(frozen=True, eq=False)
class ModelRows:
    """The rows that a model is fitted to. An array that is None has its default in every row.

    Attributes
    ----------
    count
        The number of rows, and so the length of each array.
    frequency
        How many independent cases a row stands for; 1 by default. More cases are more evidence.
    weight
        How much each of those counts in a mean; 1 by default. More weight is no more evidence.
    offset
        A known part of each score; 0 by default.
    cluster
        Rows of one cluster may be dependent. By default no two rows share one.
    """

    count: int
    frequency: Floats | None = None
    weight: Floats | None = None
    offset: Floats | None = None
    cluster: Ints | None = None

    @cached_property
    def mass(self) -> Floats | None:
        """What each row counts for in a sum: its frequency times its weight."""
        if self.frequency is None or self.weight is None:
            return self.weight if self.frequency is None else self.frequency
        return self.frequency * self.weight

    @cached_property
    def n_cases(self) -> float:
        return self.count if self.frequency is None else float(self.frequency.sum())

    @cached_property
    def total_mass(self) -> float:
        return self.count if self.mass is None else float(self.mass.sum())

    def masses(self) -> Floats:
        """Return `mass`, also if it is 1 in every row."""
        return np.ones(self.count) if self.mass is None else self.mass

    def weighted(self, values: Floats) -> Floats:
        """Multiply each row's values, along the last axis, by its mass."""
        return values if self.mass is None else values * self.mass

    def total(self, values: Floats, block: slice = slice(None)) -> float:
        """Add up all values, each times its row's mass. They may be those of a block of rows."""
        return float((values if self.mass is None else values @ self.mass[block]).sum(dtype=float))

    def mean(self, values: Floats) -> Floats:
        """Return the mean of each line of values: (lines, rows) → (lines, 1)."""
        return np.asarray(self.weighted(values).sum(axis=-1, keepdims=True) / self.total_mass)

    def total_of_squares(self, values: Floats) -> float:
        """Return the variance of `total`, if its cases are independent and have the mean 0."""
        return self.total(np.square(values) * (1.0 if self.weight is None else self.weight))

    def inflation(self, residuals: Floats) -> float:
        """Return by what factor the weights raise the variance of a sum of these residuals."""
        if self.weight is None:
            return 1.0
        return max(self.total_of_squares(residuals), 1e-300) / max(self.total(residuals**2), 1e-300)

    def part(self, places: Ints) -> Self:
        """Return some of the rows."""
        arrays = self.frequency, self.weight, self.offset, self.cluster
        frequency, weight, offset, cluster = (None if a is None else a[places] for a in arrays)
        return type(self)(len(places), frequency, weight, offset, cluster)  # type: ignore[arg-type]

    def with_frequency(self, frequency: Floats | None) -> Self:
        return dataclasses.replace(self, frequency=frequency)

    def with_cluster(self, cluster: Ints | None) -> Self:
        return dataclasses.replace(self, cluster=cluster)

    def drawn_with(self, chances: Floats) -> Self:
        """Return the rows as a sample: each also stands for those like it that were not drawn."""
        return dataclasses.replace(
            self, weight=(1 if self.weight is None else self.weight) / chances
        )
