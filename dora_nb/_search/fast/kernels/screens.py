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


FIXED_L, FIXED_T, FIXED_E = range(3)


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


class Shortfalls(NamedTuple):
    """By how many `unit`s E(a) falls short of a·`per_row`, rounded down to a byte.

    `tables` has a vector for each number of binary digits that the largest cell may have. Its
    sixteenth entry holds for all sizes from fifteen up to that cell's.
    """

    tables: Ints
    per_row: float
    unit: float


class Steps(NamedTuple):
    """The rise of L, T and E from each size to the next, in `unit`s, rounded as in `Fixed`.

    Attributes
    ----------
    table
        int64 (2, sizes): those of L, and of T, each with that of E in its upper half.
    first
        uint8 (3, 64): the first sixteen of each, as `look_up` takes them.
    overshoot
        The largest ratio of a step of E to a later one. They rise, and then fall a little.
    """

    table: Ints
    first: Ints
    unit: float
    overshoot: float


class Screens(NamedTuple):
    """L(a) = a log a, E(a) and T(a) = L(a) − E(a), by size a, as shares of n·Ĥ(Y).

    `xlogx` is L and `expected` an upper bound on E, in float64. `information` is at least n·Ĥ of
    each column, which is the most that it can add to a score.
    """

    xlogx: Floats
    expected: Floats
    information: Floats
    fixed: Fixed
    shortfalls: Shortfalls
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
    below it. The knots are every size up to 180, and lie up to a 64th apart above that.
    """
    n_rows = len(scorer.chance.logs) - 1
    knots = np.append(_knots()[_knots() < n_rows], n_rows)
    sizes = np.arange(n_rows + 1)
    ratios = scorer.expected(knots) / knots * (_MARGIN / scorer.total)
    expected: Floats = sizes * np.repeat(ratios, np.diff(knots, prepend=-1))
    xlogx = sizes * scorer.chance.logs / scorer.total
    return Screens(
        xlogx,
        expected,
        _information(coded, xlogx),
        _fixed(xlogx, expected),
        _shortfalls(expected),
        _steps(xlogx, expected, scorer.total),
    )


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
    table = rounded[:FIXED_E] + (rounded[FIXED_E] << 32)
    return Fixed(table, _vectors(small).reshape(2, -1), np.array([low, high << 32]), *units)


def _shortfalls(expected: Floats) -> Shortfalls:
    sizes = np.arange(len(expected))
    per_row = float((expected[1:] / sizes[1:]).max()) * _MARGIN
    short = np.pad(per_row * sizes - expected, (0, _SMALL))
    largest = 2 ** np.arange(33) - 1
    lowest = np.minimum.accumulate(short[_SMALL - 1 :])
    tables = np.tile(short[:_SMALL], (len(largest), 1))
    tables[:, -1] = lowest[(largest - (_SMALL - 1)).clip(0, len(lowest) - 1)]
    unit = float(tables.max()) / 255
    return Shortfalls(np.tile(np.floor(tables / unit).astype(np.uint8), 2).ravel(), per_row, unit)


def _steps(xlogx: Floats, expected: Floats, total: float) -> Steps:
    unit = 4 / 2**16 / total  # The largest of the first sixteen steps fits 16 bits.
    # T and E rise with the size, so this keeps them bounds, and no step negative.
    steps = np.diff(np.maximum.accumulate(_rounded(xlogx, expected, unit, unit), axis=1))
    rises = steps[FIXED_E, : len(xlogx) - 1]
    overshoot = float((np.maximum.accumulate(rises) / (rises + 1)).max()) * _FLOAT32_MARGIN
    table = steps[:FIXED_E] + (steps[FIXED_E] << 32)
    return Steps(table, _vectors(steps[:, :_SMALL]), unit, overshoot)
