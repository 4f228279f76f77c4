"""Patterns: a node's rows in the layout that the bound by prices reads.

A *pattern* stands for rows of one cell that agree in every column of the tail. So it is an item,
but with a key in which each column has the same single bit in each of three words. The columns in
which two patterns differ are then a mask, and a popcount is their distance. A node's patterns are
sorted by group, and then by class.
"""

from typing import Annotated, NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.node import Tail
from dora_nb._search.fast.kernels.records import Int32, Record, Records

#: Patterns can hold a tail of this many columns. That leaves room for a weight beside a mask.
MOST_COLUMNS = 58
#: They can hold columns of this many values, and a table of this many rows.
MOST_VALUES, MOST_ROWS = 8, 2**16 - 1
_SLOT_BITS = 12
# An odd factor for hashing, which comes from the golden ratio.
_MIX = 0x61C8864680B583EB


class Pattern(Record):
    """One pattern.

    Attributes
    ----------
    low, middle, high
        The three binary digits of each column's code, at the column's `pattern_bit`.
    group, label, rows
        The number of its group, its class, and how many rows of the table it stands for.
    """

    low: int
    middle: int
    high: int
    group: Annotated[int, np.uint16]
    label: Annotated[int, np.uint16]
    rows: Int32


Patterns = Records[Pattern]


class Splitter(NamedTuple):
    """Working memory of `load_patterns` and `split_patterns`.

    Attributes
    ----------
    digits : (3, rows)
        The words of each row's key, while they are put together.
    codes, order : (rows + 1,)
        For each old pattern, the code by which it is split; and the old patterns by rising code.
    ends : (2, rows + 1)
        After a split: 0, and then the patterns up to the end of each cell. Likewise the rows.
    slots
        A hash table of the latest new pattern with each hash.
    """

    digits: Ints
    codes: Ints
    order: Ints
    ends: Ints
    slots: Ints


def new_splitter(n_rows: int) -> Splitter:
    """Allocate for up to `n_rows` patterns."""
    numbers = np.empty((4, max(n_rows, MOST_VALUES) + 1), np.uint32)
    digits, slots = np.empty((3, n_rows), np.int64), np.zeros(1 << _SLOT_BITS, np.uint32)
    return Splitter(digits, numbers[0], numbers[1], numbers[2:], slots)


@inline
def differences(one: Pattern, other: Pattern) -> int:
    """Return the mask of the columns in which two patterns differ."""
    return (one.low ^ other.low) | (one.middle ^ other.middle) | (one.high ^ other.high)


@inner
def load_patterns(codes: Ints, tail: Tail, patterns: Patterns, digits: Ints) -> None:
    """Make a pattern of each row, all in one group, and give each live column its `pattern_bit`.

    The last row of `codes` is the target, by which the table's rows are sorted.
    """
    classes, bit = codes[len(codes) - 1], 0
    for digit in range(len(digits)):
        for row in range(len(classes)):
            digits[digit, row] = 0
    for index in range(len(tail)):
        field = tail[index]
        if field.alive:
            values, digit = codes[field.column], 0
            while 1 << digit < field.arity:
                words = digits[digit]
                for row in range(len(values)):
                    words[row] |= (wide(values[row]) >> digit & 1) << bit
                digit += 1
            field.pattern_bit = bit
            bit += 1
    for row in range(len(classes)):
        pattern = patterns[row]
        pattern.low, pattern.middle, pattern.high = digits[0, row], digits[1, row], digits[2, row]
        pattern.group, pattern.label, pattern.rows = 0, classes[row], 1


@inner
def read_column(patterns: Patterns, column_mask: int, codes: Ints) -> None:
    """Write each pattern's code in the column whose bit is set in the mask, or 0 if none is."""
    for at in range(len(patterns)):
        pattern = patterns[at]
        code = 2 * (pattern.high & column_mask != 0) + (pattern.middle & column_mask != 0)
        codes[at] = 2 * code + (pattern.low & column_mask != 0)


@inner
def split_patterns(
    old: Patterns, n_codes: int, live: int, new: Patterns, splitter: Splitter
) -> tuple[int, int]:
    """Split the groups by `Splitter.codes`, and keep only the columns in the mask `live`.

    Returns the number of `new` patterns, and of their cells. If all codes are equal, `new` may be
    `old`. Patterns that have become equal are merged. The hash table misses a few, which is safe.
    """
    _, codes, order, ends, slots = splitter
    starts = ends[0]  # A counting sort, for which that array is still free.
    for code in range(n_codes + 1):
        starts[code] = 0
    for at in range(len(old)):
        starts[unsigned(codes[at] + 1)] += 1
    for code in range(n_codes):
        starts[code + 1] += starts[code]
    for at in range(len(old)):
        code = codes[at]
        to = starts[code]
        order[to], starts[code] = at, to + 1

    n_new = n_rows = n_cells = n_groups = 0
    last_tag = -1
    for at in range(len(old)):
        was = old[order[at]]
        low, middle, high, rows = was.low & live, was.middle & live, was.high & live, was.rows
        tag = wide(codes[order[at]]) << 32 | wide(was.group) << 16 | wide(was.label)
        # Each pattern overwrites these, until the first of the next cell has written its start.
        ends[0, unsigned(n_cells)], ends[1, unsigned(n_cells)] = n_new, n_rows
        n_cells += tag != last_tag
        n_groups += (tag ^ last_tag) >> 16 != 0
        n_rows, last_tag = n_rows + rows, tag

        hashed = ((high * _MIX + middle) * _MIX + low + (n_cells << 32)) * _MIX
        slot = unsigned(hashed >> 64 - _SLOT_BITS & (1 << _SLOT_BITS) - 1)
        twin, cell_start = slots[slot], ends[0, unsigned(n_cells - 1)]
        if unsigned(wide(twin) - cell_start) < unsigned(n_new - cell_start):  # It is in this cell.
            other = new[twin]
            if not (other.low ^ low) | (other.middle ^ middle) | (other.high ^ high):
                other.rows += rows
                continue
        pattern, slots[slot] = new[unsigned(n_new)], n_new
        pattern.low, pattern.middle, pattern.high = low, middle, high
        pattern.group, pattern.label, pattern.rows = n_groups, tag & 0xFFFF, rows
        n_new += 1
    ends[0, n_cells], ends[1, n_cells] = n_new, n_rows
    return n_new, n_cells
