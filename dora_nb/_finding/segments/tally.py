"""What a segment is to cover: the rows of some classes, the events, or the total of an amount."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.drivers.observed import inside_and_overall
from dora_nb._finding.segments.of_a_set import surprise


class Tally(NamedTuple):
    """For each row, its *hits* and the *chances* that it had of one. Their ratio is a rate.

    A row of a class has one chance. So has an amount, for each unit of exposure. A row that was
    watched has as many as the events that the baseline expects of it.
    """

    data: ModelData
    hits: Floats
    chances: Floats

    @classmethod
    def of(cls, data: ModelData, codes: range) -> Self:
        """`codes` are the classes to cover, if the table has neither an exposure nor a duration."""
        ones = np.broadcast_to(1.0, data.inputs.rows.count)
        if data.table.measures.outcomes is None:
            classes = data.table.target.codes
            return cls(data, ((classes >= codes[0]) & (classes <= codes[-1])).view(np.uint8), ones)
        if data.inputs.rows.period is None:
            return cls(data, data.y[0], ones)
        return cls(data, data.y[0], data.base_rate().fit.outcome.predictions_at()[0])

    @property
    def is_of_classes(self) -> bool:
        return self.data.table.measures.outcomes is None

    def residuals(self) -> Floats:
        """Return each row's hits, less those that the rate of all rows gives it."""
        rows = self.data.inputs.rows
        return self.hits - self.chances * (rows.total(self.hits) / rows.total(self.chances))

    def surprise(self, hits: Floats, chances: Floats, rate: float) -> Floats:
        """Return the log-likelihood that some rows gain by a rate of their own."""
        if self.is_of_classes:
            return surprise(hits, chances, rate)
        expected = np.maximum(rate * chances, 1e-300)
        return np.asarray(hits * np.log(np.maximum(hits, 1e-300) / expected) - hits + expected)

    def figures(self, inside: NDArray[np.bool_]) -> tuple[float, float, float]:
        """Return the `rate`, `lift` and `covered` of the rows that a boolean array marks."""
        rows = self.data.inputs.rows
        own_hits, all_hits = rows.total(self.hits * inside), rows.total(self.hits)
        if self.is_of_classes:
            rate, overall = own_hits / rows.total(inside.view(np.uint8)), all_hits / rows.total_mass
        else:
            rate, overall = inside_and_overall(self.data, None, inside)
        return rate, rate / overall, own_hits / all_hits
