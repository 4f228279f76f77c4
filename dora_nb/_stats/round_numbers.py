"""The roundest number between two values, for cuts that people can remember."""

import math
from collections.abc import Iterator

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data.splits import midpoints

# A day, an hour, a minute and a second, each as a multiple and a power of ten.
_TIME_STEPS = ((86_400, 0), (3_600, 0), (60, 0), (1, 0))


def roundest_cuts(points: Floats, below: Ints, above: Ints, is_time: bool) -> tuple[Floats, Floats]:
    """Return the roundest c with `points[below]` ≤ c < `points[above]`, for each pair of ranks.

    The second array has the step that each is a multiple of: the larger, the rounder. Where no
    round number fits, c is halfway to the next point. Times are in seconds.
    """
    cuts, steps = np.zeros((2, len(below)))
    low, high, step = points[below], points[above], 1.0
    for multiple, power in _TIME_STEPS if is_time else _decimal_steps(points):
        step = multiple * 10.0**power
        with np.errstate(over="ignore", invalid="ignore"):
            count = np.ceil(low / step - 1e-9) * multiple
            # Dividing by a power of ten gives the float that the decimal number is read as.
            rounded = (count * 10.0**power if power >= 0 else count / 10.0**-power) + 0.0
        fits = (steps == 0) & (low <= rounded) & (rounded < high) & np.isfinite(rounded)
        cuts[fits], steps[fits] = rounded[fits], step
        if steps.all():
            break
    rest = steps == 0
    cuts[rest], steps[rest] = midpoints(points, below[rest]), step / 10
    return cuts, steps


def roundest_splits(points: Floats, below: Ints, above: Ints, is_time: bool) -> Ints:
    """Return the rank of the last point that is at most each of the `roundest_cuts`."""
    return points.searchsorted(roundest_cuts(points, below, above, is_time)[0], "right") - 1


def _decimal_steps(points: Floats) -> Iterator[tuple[int, int]]:
    """Yield …, 10, 5, 1, 0.5, … as a multiple and a power of ten, from the points' range down."""
    finite = points[int(points[0] == -math.inf) : len(points) - int(points[-1] == math.inf)]
    half_range = float(finite[-1] / 2 - finite[0] / 2) if len(finite) else 0.0
    top = math.floor(math.log10(max(half_range, 1e-290) if half_range else 1.0))
    for power in range(top, top - 12, -1):
        yield 1, power
        yield 5, power - 1
