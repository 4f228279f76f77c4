"""The tables from which the kernels screen sets: L, E and T, for every size of a group or cell.

L(a) = a log a, E(a) is the chance correction of a group of a rows, and T = L − E. All are held as
shares of n·Ĥ(Y). Each table errs only in the direction that keeps a set, so a screened score or
bound is never below the true one. See "Screens" in docs/method.md.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._scoring.groups import Coded
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.kernels.simd import BLOCK, BLOCK_LOOK_UP_LIMIT, LANES

#: The low 32 bits of an int64 that holds two sums.
LOW_HALF = 0xFFFFFFFF
#: E is computed exactly for all sizes up to this one.
EXACT = 180
#: The rows of `Steps.table`.
STEP_T, STEP_E = range(2)
# The entries of a table for `simd.look_up`, on tallies and on bitsets.
_SMALL, _SMALL_STEPS = 16, max(16, BLOCK_LOOK_UP_LIMIT)
# Those first steps are below this many nats, since the step of L up to size a is below log a + 1.
_LARGEST_SMALL_STEP = math.ceil(math.log(_SMALL_STEPS) + 1)
# No group of more rows fits into bitsets, which take a bit for each pair of its rows.
_MOST_STEPS = 1 << 17
# These factors cover the rounding errors of E and of the sums that use it, in float64 and float32.
_MARGIN = 1.0 + 1e-11
_FLOAT32_MARGIN = 1.0 + 1e-6


class FixedPoint(NamedTuple):
    """The terms of the sums over cells and over groups, as integers.

    Each int64 holds two terms, so that one addition serves two sums. The units are chosen so that
    no sum over a partition of the rows overflows its half, and none is negative.

    Attributes
    ----------
    table : int64 (2, sizes)
        The low halves hold L rounded up for `CELLS`, and T rounded down for `GROUPS`. The high
        halves hold E rounded up.
    small : uint8 (2, 128)
        The first sixteen sizes again, for `simd.look_up`. Each half is rounded the same way to a
        16-bit multiple of its factor, and is held as a vector of low bytes and one of high bytes.
    factors : (2,)
        What turns a low half, and a high half, of `small` into the same half of `table`.
    low_unit, high_unit
        What 1 is worth in each half, as a share of n·Ĥ(Y).
    """

    table: Ints
    small: Ints
    factors: Ints
    low_unit: float
    high_unit: float


class Steps(NamedTuple):
    """The rise of T and of E from each size to the next, as integers, for sweeps over bitsets.

    T is rounded down, and E is taken as L rounded up less that T. A score is Σ_cells E less the
    overlap, in which Σ_cells T is subtracted, so the rounding of a cell's T cancels.

    Attributes
    ----------
    table : int32 (2, sizes)
        The rows are `STEP_T` and `STEP_E`.
    small : uint8 (4 * BLOCK,)
        The first steps of each row again, as a vector of low bytes and one of high bytes.
    unit
        What 1 is worth, as a share of n·Ĥ(Y).
    overshoot
        The largest ratio of a step of E to a later one. The steps rise, and then fall a little.
    """

    table: Ints
    small: Ints
    unit: float
    overshoot: float


class Screens(NamedTuple):
    """All tables of one target.

    Attributes
    ----------
    xlogx, expected : float64 (sizes,)
        L, and an upper bound on E.
    l_and_t : int64 (sizes,)
        The low halves of `FixedPoint.table` in one number: L in its low half, and T in its high.
    slack
        The most by which `expected` is too high, summed over any partition of the rows. It is
        allowed for wherever E is subtracted, as there an upper bound errs the wrong way.
    slope
        For the sieve: an m ≥ E(2) with E(a) ≤ E(2) + m·(a − 2) for all a above 2.
    information : (columns,)
        At least n·Ĥ of each column, which is the most that it can add to a score. See "The last
        column" in docs/method.md.
    """

    xlogx: Floats
    expected: Floats
    l_and_t: Ints
    slack: float
    slope: float
    information: Floats
    fixed: FixedPoint
    steps: Steps


def new_screens(scorer: Scorer, coded: Coded) -> Screens:
    """Tabulate the screens of one target.

    E is costly, so it is computed only at some sizes, the *knots*. E(a)/a rises with a, so that
    ratio at the next knot bounds the sizes below it.
    """
    n_rows = len(scorer.chance.logs) - 1
    knots = np.append(_knots()[_knots() < n_rows], n_rows)
    ratios = scorer.expected(knots) / knots * (_MARGIN / scorer.total)
    expected: Floats = np.repeat(ratios, np.diff(knots, prepend=-1))
    xlogx, l_and_t = np.empty(n_rows + 1), np.empty(max(n_rows, _SMALL_STEPS) + 1, np.int64)
    for block in blocks(n_rows + 1):
        sizes = np.arange(block.start, block.stop)
        expected[block] *= sizes
        xlogx[block] = sizes * scorer.chance.logs[block] / scorer.total
    fixed = _fixed_point(xlogx, expected)
    for block in blocks(len(l_and_t)):
        l_and_t[block] = (fixed.table[0, block] & LOW_HALF) + (fixed.table[1, block] << 32)
    return Screens(
        xlogx=xlogx,
        expected=expected,
        l_and_t=l_and_t,
        slack=_slack(knots, ratios),
        slope=_slope(expected),
        information=_information(coded, xlogx),
        fixed=fixed,
        steps=_steps(xlogx[:_MOST_STEPS], expected[:_MOST_STEPS], scorer.total),
    )


@functools.cache
def _knots() -> Ints:
    """Return every size up to `EXACT`, and from there sizes that lie up to a 64th apart."""
    knots = [1]
    while knots[-1] < 2**31:
        size = knots[-1]
        knots.append(size + 1 + min(size * size >> 15, size >> 6))
    return np.array(knots)


def _slack(knots: Ints, ratios: Floats) -> float:
    """Between two knots, each row adds at most the gap between their ratios too much."""
    gaps = np.diff(ratios)[np.diff(knots) > 1]
    return float(knots[-1] * (gaps.max(initial=0.0) + 4 * (_MARGIN - 1) * ratios[-1]))


def _slope(expected: Floats) -> float:
    slope = expected[2]
    for block in blocks(len(expected) - 3):
        chords = (expected[3:][block] - expected[2]) / np.arange(block.start + 1, block.stop + 1)
        slope = max(slope, chords.max())
    return float(slope) * _MARGIN


def _information(coded: Coded, xlogx: Floats) -> Floats:
    """Return n·Ĥ = L(n) − Σ_values L(count) for each column."""
    counts = np.concatenate([np.bincount(codes) for codes in coded.codes])
    lengths = coded.codes.max(axis=1) + 1
    by_values = np.add.reduceat(xlogx[counts], lengths.cumsum() - lengths)
    entropies: Floats = xlogx[-1] * _MARGIN - by_values
    return entropies


def _rounded(xlogx: Floats, expected: Floats, low_unit: float, high_unit: float) -> Ints:
    """Return three rows: L rounded up, T rounded down and E rounded up.

    For a table of very few rows they are padded, so that the small tables can always be filled.
    """
    l_up, t_down = np.ceil(xlogx / low_unit), np.floor((xlogx - expected).clip(0) / low_unit)
    rounded = np.array([l_up, t_down, np.ceil(expected / high_unit)], np.int64)
    return np.pad(rounded, ((0, 0), (0, max(0, _SMALL_STEPS + 1 - len(xlogx)))), "edge")


def _look_up_vectors(values: Ints, lanes: int) -> Ints:
    """Turn each row of 16-bit values into two tables for `simd.look_up`, in a flat array.

    The first holds the low bytes, and the second the high bytes, each repeated to fill the lanes.
    """
    count = values.shape[1]
    by_byte = values.astype("<u2").view(np.uint8).reshape(-1, count, 2).transpose(0, 2, 1)
    return by_byte.repeat(lanes // count, axis=1).flatten()


def _fixed_point(xlogx: Floats, expected: Floats) -> FixedPoint:
    # No sum exceeds its term for all n rows. Room is left for rounding each term up by a unit, and
    # the small ones to a multiple of their factor.
    room = 2**31 - 2**20 - len(xlogx)
    low_unit, high_unit = float(xlogx[-1]) / room, float(expected[-1]) / room
    table = np.empty((2, max(len(xlogx), _SMALL_STEPS + 1)), np.int64)
    for block in blocks(table.shape[1]):
        rounded = _rounded(xlogx[block], expected[block], low_unit, high_unit)
        table[:, block] = (rounded[:2] + (rounded[2] << 32))[:, : block.stop - block.start]
    padded = _rounded(xlogx[:_SMALL], expected[:_SMALL], low_unit, high_unit)
    l_up, t_down, e_up = padded[:, :_SMALL]
    low_factor, high_factor = l_up.max() // 0xFFFF + 1, e_up.max() // 0xFFFF + 1
    small_l, small_t, small_e = (
        -(-l_up // low_factor),
        t_down // low_factor,
        -(-e_up // high_factor),
    )
    small = np.array([small_l, small_e, small_t, small_e])
    return FixedPoint(
        table=table,
        small=_look_up_vectors(small, LANES).reshape(2, -1),
        factors=np.array([low_factor, high_factor << 32]),
        low_unit=low_unit,
        high_unit=high_unit,
    )


def _steps(xlogx: Floats, expected: Floats, total: float) -> Steps:
    unit = _LARGEST_SMALL_STEP / 2**16 / total  # So the small steps fit 16 bits.
    l_up, t_down, _ = _rounded(xlogx, expected, unit, unit)
    # The true T and E rise with the size, so running maxima are still bounds, and they keep every
    # step from being negative.
    t_down = np.maximum.accumulate(t_down)
    steps = np.diff([t_down, np.maximum.accumulate(l_up - t_down)])
    rises = steps[STEP_E, : len(xlogx) - 1]
    overshoot = float((np.maximum.accumulate(rises) / (rises + 1)).max()) * _FLOAT32_MARGIN
    small = _look_up_vectors(steps[:, :_SMALL_STEPS], BLOCK)
    return Steps(steps.astype(np.int32), small, unit, overshoot)
