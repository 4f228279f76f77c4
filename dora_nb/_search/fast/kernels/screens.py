"""Tables by size that screen sets quickly. Each errs only toward keeping a set.

The proof is in docs/method.md, under "Screens".
"""

import functools
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.kernels.lanes import PERMUTE_LIMIT

# Covers the rounding error of E and of the float64 sums that use it.
_MARGIN = 1.0 + 1e-11
_FLOAT32_MARGIN = 1.0 + 1e-6


class Screens(NamedTuple):
    """L(a) = a log a, E(a) and T(a) = L(a) − E(a), by size a, as shares of n·Ĥ(Y).

    Attributes
    ----------
    xlogx, expected
        L, and an upper bound on E, in float64.
    fixed
        int32 (3, sizes): L rounded up and T rounded down, in `xlogx_unit`s, and E rounded up,
        in `expected_unit`s. No sum over a partition of the rows is negative or overflows.
    steps
        int64 (2, sizes): the rise of L, and of T, from each size to the next, rounded likewise but
        in `step_unit`s. Each has that of E in its upper half.
    first_steps
        uint8 (3, 64): the first sixteen steps of L, T and E, as `look_up` takes them.
    overshoot
        The largest ratio of a step of E to a later one. They rise, and then fall a little.
    """

    xlogx: Floats
    expected: Floats
    fixed: Ints
    steps: Ints
    first_steps: Ints
    xlogx_unit: float
    expected_unit: float
    step_unit: float
    overshoot: float


FIXED_L, FIXED_T, FIXED_E = range(3)


@functools.cache
def _knots() -> Ints:
    knots = [1]
    while (size := knots[-1]) < 2**31:
        knots.append(size + 1 + min(size * size >> 15, size >> 6))
    return np.array(knots)


def new_screens(scorer: Scorer) -> Screens:
    """Tabulate the screens of one target.

    E is computed at knots only. E(a)/a rises with a, so the next knot's ratio bounds the sizes
    below it. The knots are every size up to 180, and lie up to a 64th apart above that.
    """
    n_rows = len(scorer.chance.logs) - 1
    knots = np.append(_knots()[_knots() < n_rows], n_rows)
    sizes = np.arange(n_rows + 1)
    ratios = scorer.expected(knots) / knots * (_MARGIN / scorer.total)
    expected: Floats = sizes * np.repeat(ratios, np.diff(knots, prepend=-1))
    xlogx = sizes * scorer.chance.logs / scorer.total

    room = 2**31 - 2 - n_rows  # Each term may be rounded up by one.
    xlogx_unit, expected_unit = xlogx[-1] / room, expected[-1] / room
    fixed = np.zeros((3, max(n_rows, PERMUTE_LIMIT) + 1), np.int32)
    fixed[FIXED_L, : n_rows + 1] = np.ceil(xlogx / xlogx_unit)
    fixed[FIXED_T, : n_rows + 1] = np.floor((xlogx - expected).clip(0) / xlogx_unit)
    fixed[FIXED_E, : n_rows + 1] = np.ceil(expected / expected_unit)
    steps, first_steps, step_unit = _steps(xlogx, expected, scorer.total)
    units = float(xlogx_unit), float(expected_unit), step_unit
    rises = steps[0] >> 32
    overshoot = float((np.maximum.accumulate(rises) / (rises + 1)).max()) * _FLOAT32_MARGIN
    return Screens(xlogx, expected, fixed, steps, first_steps, *units, overshoot)


def _steps(xlogx: Floats, expected: Floats, total: float) -> tuple[Ints, Ints, float]:
    """Return `steps`, `first_steps` and `step_unit`. The largest of the first fits 16 bits."""
    unit = 4 / 2**16 / total
    rounded = (
        np.ceil(xlogx / unit),
        np.floor((xlogx - expected).clip(0) / unit),
        np.ceil(expected / unit),
    )
    # T and E rise with the size, so this keeps them bounds, and no step negative.
    steps = np.diff(np.maximum.accumulate(rounded, axis=1)).astype(np.int64)
    first = np.zeros((3, 16), "<u2")
    first[:, : steps.shape[1]] = steps[:, :16]
    planes = first.view(np.uint8).reshape(3, 16, 2).transpose(0, 2, 1).repeat(2, 1).reshape(3, 64)
    return steps[:FIXED_E] + (steps[FIXED_E] << 32), planes, unit
