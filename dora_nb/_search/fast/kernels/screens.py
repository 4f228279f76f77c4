"""Tables by size that screen sets quickly. Each errs only toward keeping a set.

The proof is in docs/method.md, under "Screens".
"""

import functools
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._scoring.groups import Coded
from dora_nb._scoring.score import Scorer

LOW_HALF = 0xFFFFFFFF
_SMALL = 16
# Covers the rounding error of E and of the float64 sums that use it.
_MARGIN = 1.0 + 1e-11
_FLOAT32_MARGIN = 1.0 + 1e-6
#: E is exact for all sizes up to this one.
EXACT = 180
STEP_T, STEP_E = range(2)


class Fixed(NamedTuple):
    """The terms of the sums over cells and over groups, in fixed point.

    Attributes
    ----------
    table
        int64 (2, sizes). The low halves hold L rounded up for `CELLS`, and T rounded down for
        `GROUPS`, in `low_unit`s. The high halves hold E rounded up, in `high_unit`s. No sum over a
        partition of the rows is negative or overflows its half.
    small, factors
        The first sixteen sizes again, rounded likewise to 16-bit multiples of each half's factor.
        uint8 (2, 128): for each half, a vector of the low bytes and one of the high bytes.
    """

    table: Ints
    small: Ints
    factors: Ints
    low_unit: float
    high_unit: float


class Steps(NamedTuple):
    """The rise of T and E from each size to the next, in `unit`s.

    T is rounded down, and E is L rounded up less that, so a cell's T cancels out of a score.

    Attributes
    ----------
    table
        int32 (2, sizes), by `STEP_T` and `STEP_E`.
    first
        uint8 (2, 64): the first sixteen of each, as `look_up` takes them.
    overshoot
        The largest ratio of a step of E to a later one. They rise, and then fall a little.
    """

    table: Ints
    first: Ints
    unit: float
    overshoot: float


class Screens(NamedTuple):
    """L(a) = a log a, E(a) and T(a) = L(a) − E(a), by size a, as shares of n·Ĥ(Y).

    Attributes
    ----------
    xlogx, expected
        L, and an upper bound on E, in float64.
    both
        The low halves of `Fixed.table`: L, with T in the upper half.
    slack
        The most by which `expected` is too high, summed over any partition of the rows.
    slope
        An m ≥ E(2) with E(a) ≤ E(2) + m·(a − 2) for all a above 2.
    information
        At least n·Ĥ of each column, which is the most that it can add to a score.
    """

    xlogx: Floats
    expected: Floats
    both: Ints
    slack: float
    slope: float
    information: Floats
    fixed: Fixed
    steps: Steps


@functools.cache
def _knots() -> Ints:
    knots = [1]
    while (size := knots[-1]) < 2**31:
        knots.append(size + 1 + min(size * size >> 15, size >> 6))
    return np.array(knots)


def new_screens(scorer: Scorer, coded: Coded) -> Screens:
    """Tabulate the screens of one target.

    E is computed at knots only. E(a)/a rises with a, so the next knot's ratio bounds the sizes
    below it. The knots are every size up to `EXACT`, and lie up to a 64th apart above that.
    """
    n_rows = len(scorer.chance.logs) - 1
    knots = np.append(_knots()[_knots() < n_rows], n_rows)
    sizes = np.arange(n_rows + 1)
    ratios = scorer.expected(knots) / knots * (_MARGIN / scorer.total)
    expected: Floats = sizes * np.repeat(ratios, np.diff(knots, prepend=-1))
    xlogx = sizes * scorer.chance.logs / scorer.total
    fixed = _fixed(xlogx, expected)
    return Screens(
        xlogx,
        expected,
        (fixed.table[0] & LOW_HALF) + (fixed.table[1] << 32),
        _slack(knots, ratios),
        _slope(expected),
        _information(coded, xlogx),
        fixed,
        _steps(xlogx, expected, scorer.total),
    )


def _slack(knots: Ints, ratios: Floats) -> float:
    gaps = np.diff(ratios)[np.diff(knots) > 1]
    return float(knots[-1] * (gaps.max(initial=0.0) + 4 * (_MARGIN - 1) * ratios[-1]))


def _information(coded: Coded, xlogx: Floats) -> Floats:
    counts = np.concatenate([np.bincount(codes) for codes in coded.codes])
    lengths = coded.codes.max(axis=1) + 1
    entropies: Floats = xlogx[-1] * _MARGIN - np.add.reduceat(
        xlogx[counts], lengths.cumsum() - lengths
    )
    return entropies


def _rounded(xlogx: Floats, expected: Floats, low_unit: float, high_unit: float) -> Ints:
    """Return L and E rounded up and T rounded down, for at least the small sizes."""
    by_l, by_t = np.ceil(xlogx / low_unit), np.floor((xlogx - expected).clip(0) / low_unit)
    rounded = np.array([by_l, by_t, np.ceil(expected / high_unit)], np.int64)
    return np.pad(rounded, ((0, 0), (0, max(0, _SMALL + 1 - len(xlogx)))), "edge")


def _vectors(values: Ints) -> Ints:
    """For each row of sixteen 16-bit values, return their low bytes twice, then the high ones."""
    planes = values.astype("<u2").view(np.uint8).reshape(-1, _SMALL, 2).transpose(0, 2, 1)
    return np.ascontiguousarray(planes.repeat(2, 1).reshape(len(values), -1))


def _fixed(xlogx: Floats, expected: Floats) -> Fixed:
    room = 2**31 - 2**20 - len(xlogx)  # Each term may be rounded up by one, and by a factor.
    units = float(xlogx[-1]) / room, float(expected[-1]) / room
    rounded = _rounded(xlogx, expected, *units)
    by_l, by_t, by_e = rounded[:, :_SMALL]
    low, high = (values.max() // 0xFFFF + 1 for values in (by_l, by_e))
    small = np.array([-(-by_l // low), -(-by_e // high), by_t // low, -(-by_e // high)])
    table = rounded[:2] + (rounded[2] << 32)
    return Fixed(table, _vectors(small).reshape(2, -1), np.array([low, high << 32]), *units)


def _slope(expected: Floats) -> float:
    chords = (expected[3:] - expected[2]) / np.arange(1, len(expected) - 2)
    return float(chords.max(initial=expected[2])) * _MARGIN


def _steps(xlogx: Floats, expected: Floats, total: float) -> Steps:
    unit = 4 / 2**16 / total  # The largest of the first sixteen steps fits 16 bits.
    # T and E rise with the size, so this keeps them bounds, and no step negative.
    by_l, by_t, _ = _rounded(xlogx, expected, unit, unit)
    by_t = np.maximum.accumulate(by_t)
    steps = np.diff([by_t, np.maximum.accumulate(by_l - by_t)])
    rises = steps[STEP_E, : len(xlogx) - 1]
    overshoot = float((np.maximum.accumulate(rises) / (rises + 1)).max()) * _FLOAT32_MARGIN
    return Steps(steps.astype(np.int32), _vectors(steps[:, :_SMALL]), unit, overshoot)
