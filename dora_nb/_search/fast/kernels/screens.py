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
        The differences of `fixed` from each size to the next.
    paired_steps
        int64: the first two rows of `steps`, each with that of E in its upper half.
    """

    xlogx: Floats
    expected: Floats
    fixed: Ints
    steps: Ints
    paired_steps: Ints
    xlogx_unit: float
    expected_unit: float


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
    steps = np.diff(fixed)
    paired = steps[:FIXED_E] + (steps[FIXED_E].astype(np.int64) << 32)
    return Screens(xlogx, expected, fixed, steps, paired, float(xlogx_unit), float(expected_unit))
