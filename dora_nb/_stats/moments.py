"""Moments of numbers that may be too large to add up."""

import numpy as np

from dora_nb._base.arrays import Floats, Ints


def magnitude(values: Floats) -> float:
    """Return a power of two near the largest finite value. Dividing by it loses no digit."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    return float(np.ldexp(1.0, np.frexp(largest)[1] - 1))


def mean(values: Floats, weights: Ints | Floats | None = None) -> float:
    """Return the mean, also of numbers whose sum would overflow."""
    unit = magnitude(values)
    with np.errstate(invalid="ignore"):  # Infinities of both signs have no mean.
        return float(np.average(values / unit, weights=weights) * unit)
