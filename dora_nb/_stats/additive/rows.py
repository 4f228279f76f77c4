"""What each row of a model stands for."""

import dataclasses
from functools import cached_property
from typing import Any, Self

import numpy as np

from dora_nb._base.arrays import Floats, Ints

#: As a rule, a value or a cell of a table needs this number of rows to get an effect of its own.
LEAST_ROWS = 4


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
    exposure
        The amount of which the row's target is a rate; 1 by default. A row counts by it in a mean,
        and its rate is the less noisy for it.
    cluster, second_cluster
        Rows of one cluster may be dependent. By default no two rows share one. With a second kind,
        tests and intervals must hold by each.
    period, horizon_period
        For Cox's model alone. Each time at which an event occurs starts a *period*. These are the
        last in which each row was watched, and the one that holds the horizon.
    least_for_effect
        The number of cases that a value needs to get an effect of its own.
    """

    count: int
    frequency: Floats | None = None
    weight: Floats | None = None
    exposure: Floats | None = None
    cluster: Ints | None = None
    second_cluster: Ints | None = None
    period: Ints | None = None
    horizon_period: int = 0
    least_for_effect: int = LEAST_ROWS

    @cached_property
    def influence(self) -> Floats | None:
        """What each of a row's cases counts for in a sum: its weight times its exposure."""
        return _product(self.weight, self.exposure)

    @cached_property
    def mass(self) -> Floats | None:
        """What each row counts for in a sum: its frequency times its influence."""
        return _product(self.frequency, self.influence)

    @property
    def clusterings(self) -> list[Ints]:
        return [each for each in (self.cluster, self.second_cluster) if each is not None]

    @property
    def are_plain(self) -> bool:
        """Whether a fit's curvature gives the variances: there are no clusters and no weights."""
        return self.cluster is None and self.weight is None

    @cached_property
    def n_cases(self) -> float:
        return self.count if self.frequency is None else float(self.frequency.sum())

    @cached_property
    def n_independent(self) -> float:
        """The number of clusters or, without them, of cases."""
        if self.cluster is None:
            return self.n_cases
        return int(np.count_nonzero(np.bincount(self.cluster)))

    @property
    def cases_per_cluster(self) -> float:
        """How many cases may be copies of one another, on average; without clusters, 1."""
        return self.n_cases / self.n_independent

    @cached_property
    def total_mass(self) -> float:
        return self.count if self.mass is None else float(self.mass.sum())

    def masses(self) -> Floats:
        """Return `mass`, also if it is 1 in every row."""
        return np.ones(self.count) if self.mass is None else self.mass

    def weighted(self, values: Floats) -> Floats:
        """Multiply each row's values, along the last axis, by its mass."""
        return values if self.mass is None else values * self.mass

    def per_case(self, values: Floats) -> Floats:
        """Multiply each row's values, along the last axis, by its influence."""
        return values if self.influence is None else values * self.influence

    def total(self, values: Floats, block: slice = slice(None)) -> float:
        """Add up all values, each times its row's mass. They may be those of a block of rows."""
        return float((values if self.mass is None else values @ self.mass[block]).sum(dtype=float))

    def mean(self, values: Floats) -> Floats:
        """Return the mean of each line of values: (lines, rows) → (lines, 1)."""
        return np.asarray(self.weighted(values).sum(axis=-1, keepdims=True) / self.total_mass)

    def total_of_squares(self, values: Floats) -> float:
        """Return the variance of `total`, if its cases are independent and have the mean 0."""
        return self.total(self.per_case(np.square(values)))

    def inflation(self, residuals: Floats) -> float:
        """Return by what factor the weights raise the variance of a sum of these residuals."""
        if self.influence is None:
            return 1.0
        return max(self.total_of_squares(residuals), 1e-300) / max(self.total(residuals**2), 1e-300)

    def part(self, places: Ints) -> Self:
        """Return some of the rows."""
        fields = {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}
        arrays: Any = {name: a[places] for name, a in fields.items() if isinstance(a, np.ndarray)}
        return dataclasses.replace(self, count=len(places), **arrays)

    def with_frequency(self, frequency: Floats | None) -> Self:
        return dataclasses.replace(self, frequency=frequency)

    def with_cluster(self, cluster: Ints | None, second: Ints | None = None) -> Self:
        return dataclasses.replace(self, cluster=cluster, second_cluster=second)

    def drawn_with(self, chances: Floats) -> Self:
        """Return the rows as a sample: each also stands for those like it that were not drawn."""
        return dataclasses.replace(
            self, weight=(1 if self.weight is None else self.weight) / chances
        )


def _product(one: Floats | None, other: Floats | None) -> Floats | None:
    if one is None or other is None:
        return other if one is None else one
    return one * other
