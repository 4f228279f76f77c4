"""The model's only passes over the rows: look-ups by code, and sums by code."""

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import kernel, unsigned

# Adding to one sum twice in a row makes the processor wait. So rows take turns among four sums
# for each code, if there are at least this number of rows for each code.
_ROWS_FOR_TURNS = 64


def add_looked_up(totals: Floats, table: Floats, codes: Ints) -> None:
    """Add to each row of `totals`, of shape (lines, rows), its code's entry in each line."""
    if codes.itemsize > 1:  # This is rare enough not to be worth compiling.
        totals += table.take(codes, axis=1)
    else:
        _look_up(totals, np.ascontiguousarray(table), codes, False)


def multiply_looked_up(totals: Floats, table: Floats, codes: Ints) -> None:
    """Like `add_looked_up`, but multiply."""
    if codes.itemsize > 1:
        totals *= table.take(codes, axis=1)
    else:
        _look_up(totals, np.ascontiguousarray(table), codes, True)


def histograms(codes: Ints, n_codes: int, values: Floats) -> Floats:
    """Return the sums of each line of values by code: (lines, rows) → (lines, n_codes)."""
    turns = 4 if len(codes) >= _ROWS_FOR_TURNS * n_codes else 1
    sums = np.zeros((len(values), turns * n_codes))
    _add_by_code(sums, np.ascontiguousarray(values, np.float64), codes, n_codes)
    return sums[:, :n_codes]


def pair_histograms(first: Ints, second: Ints, shape: tuple[int, int], values: Floats) -> Floats:
    """Return the sums of each line of values by two codes: (lines, rows) → (lines, *shape)."""
    sums = np.zeros((len(values), *shape))
    _add_by_pair(sums, np.ascontiguousarray(values), first, second)
    return sums


@kernel
def _look_up(totals: Floats, table: Floats, codes: Ints, multiply: bool) -> None:
    for line in range(len(totals)):
        for row in range(len(codes)):
            entry = table[line, unsigned(codes[row])]
            totals[line, row] = totals[line, row] * entry if multiply else totals[line, row] + entry


@kernel
def _add_by_code(sums: Floats, values: Floats, codes: Ints, n_codes: int) -> None:
    last_turn = sums.shape[1] // n_codes - 1
    for line in range(len(sums)):
        for row in range(len(codes)):
            sums[line, unsigned((row & last_turn) * n_codes + codes[row])] += values[line, row]
        for place in range(last_turn * n_codes - 1, -1, -1):
            sums[line, place] += sums[line, place + n_codes]


@kernel
def _add_by_pair(sums: Floats, values: Floats, first: Ints, second: Ints) -> None:
    for line in range(len(sums)):
        for row in range(len(first)):
            sums[line, first[row], second[row]] += values[line, row]
