"""A first screen for nodes whose children nearly all fail: count a cell's rows only up to two.

A tally spends a byte on each (column, value) pair. The sieve spends two bits, "seen" and "seen
again", so one vector serves a *quad* of four key words at once. From the number of a child's cells
that were seen, and seen again, it bounds the child's specialisation bound. docs/method.md, "The
sieve", has the proof. It also shows why counting too few, as here by ignoring the items' weights
and all but the first chunk of a cell, keeps the bound valid.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._search.fast.kernels.cell_chunks import N_CHUNKS, STRETCHES, CellChunks
from dora_nb._search.fast.kernels.children import NodeRows
from dora_nb._search.fast.kernels.items import CELLS, KEY, WORD, field_mask
from dora_nb._search.fast.kernels.node import PathNode, Tail
from dora_nb._search.fast.kernels.screens import Screens
from dora_nb._search.fast.kernels.simd import (
    LANES,
    count_bits,
    filled,
    first_half,
    new_vectors,
    read,
    read_twice,
    write,
)
from dora_nb._search.fast.kernels.tallies import Tallies

#: The key words that the sieve takes at once.
QUAD = 4


class Sieve(NamedTuple):
    """Working memory of `sift_children`.

    Attributes
    ----------
    quads : (quads, 4 * items)
        The keys again, with the four words of each item's quad side by side.
    n_ready : (1,)
        How many rows of `quads` hold the present items. Siblings share them.
    digits
        A count for each of a vector's 256 bits, in binary: vector d holds digit d of them all.
    digit_words : (digits, 8)
        The same memory as uint32: four words of "seen", then four of "seen again".
    """

    quads: Ints
    n_ready: Ints
    digits: Ints
    digit_words: Ints


def new_sieve(keys: Ints) -> Sieve:
    """Allocate a sieve that keeps its quads in `keys`, which has a row for each of their words."""
    digits = new_vectors(WORD)
    return Sieve(
        quads=keys.reshape(len(keys) // QUAD, -1),
        n_ready=np.zeros(1, np.int64),
        digits=digits,
        digit_words=digits.view(np.uint32).reshape(WORD, -1),
    )


@inner
def sift_children(
    rows: NodeRows,
    node: PathNode,
    tail: Tail,
    screens: Screens,
    chunks: CellChunks,
    tallies: Tallies,
    sieve: Sieve,
) -> int:
    """After `assign_tallies`, fill in `specialisation` for the narrow columns. Returns the work."""
    n_items, n_marks = node.n_items, chunks.totals[N_CHUNKS] * rows.arity
    quad, n_digits, work = -1, 0, 0
    for index in range(len(tail)):
        child = tail[index]
        word = wide(child.first_bit // WORD)
        if word // QUAD != quad:
            quad = word // QUAD
            _interleave(rows.items, n_items, quad, sieve)
            _mark_cells(sieve.quads[quad], n_items, rows.arity, chunks, tallies)
            n_digits = _count_marks(tallies.counts, n_marks, sieve.digits)
            work += 200 + n_items * 2 // 3 + n_marks
        seen, again, mask = 0, 0, field_mask(child)
        for digit in range(n_digits):
            seen += count_bits(sieve.digit_words[digit, word % QUAD] & mask) << digit
            again += count_bits(sieve.digit_words[digit, word % QUAD + QUAD] & mask) << digit
        if child.arity <= WORD:
            # A cell's first row adds nothing, its second E(2), and each later one at most `slope`.
            bound = again * screens.expected[2] + (node.n_rows - seen - again) * screens.slope
            child.specialisation = node.finished_score + bound
    return int(work)


@inline
def _interleave(items: Ints, n_items: int, quad: int, sieve: Sieve) -> None:
    """Fill in `quads` up to this one. Where the key has too few words, its last is repeated."""
    last = len(items) - 1
    while sieve.n_ready[0] <= quad:
        out, first = sieve.quads[sieve.n_ready[0]], KEY + QUAD * sieve.n_ready[0]
        a, b = items[first], items[min(first + 1, last)]
        c, d = items[min(first + 2, last)], items[min(first + 3, last)]
        for item in range(n_items):
            out[QUAD * item], out[QUAD * item + 1] = a[item], b[item]
            out[QUAD * item + 2], out[QUAD * item + 3] = c[item], d[item]
        sieve.n_ready[0] += 1


@inner
def _mark_cells(keys: Ints, n_items: int, arity: int, chunks: CellChunks, tallies: Tallies) -> None:
    """Write a vector of marks in the place of each tally: "seen" bits, then "seen again" bits."""
    offsets, marks, stretch = tallies.offsets, tallies.counts, n_items // STRETCHES
    for at in range(chunks.totals[N_CHUNKS] * arity):
        write(marks, at * LANES, filled(0))
    for first in range(stretch):
        for turn in range(STRETCHES):
            _mark_item(marks, offsets, keys, first + turn * stretch)
    for item in range(STRETCHES * stretch, n_items):
        _mark_item(marks, offsets, keys, item)
    # A cell must not count as seen once for each of its chunks, so only the first is kept.
    for span in range(chunks.totals[CELLS]):
        first, last = wide(chunks.spans[CELLS, span, 0]), wide(chunks.spans[CELLS, span, 1])
        for at in range((first + 1) * arity, (last + 1) * arity):
            write(marks, at * LANES, filled(0))


@inline
def _mark_item(marks: Ints, offsets: Ints, keys: Ints, item: int) -> None:
    """Mark an item's bits as seen, and those that were seen before as seen again."""
    at = wide(offsets[np.uintp(item)]) * 8
    new = read_twice(keys, QUAD * item) & (read_twice(marks, at) | first_half())
    write(marks, at, read(marks, at) | new)


@inner
def _count_marks(marks: Ints, count: int, digits: Ints) -> int:
    """Count, for each bit, in how many of `count` vectors it is set. Returns the number of digits.

    This is a carry-save adder. A round adds four vectors at a time into the digits for 1 and 2,
    and writes their carry, worth 4, over `marks`. The next round counts those carries.
    """
    n_digits, largest_count = 0, count
    while largest_count:
        for at in range(count, count + 3):
            write(marks, at * LANES, filled(0))
        ones = twos = filled(0)
        count = (count + 3) // 4
        for four in range(count):
            at = 4 * four * LANES
            ones, carry = _full_adder(ones, read(marks, at), read(marks, at + LANES))
            at += 2 * LANES
            ones, other_carry = _full_adder(ones, read(marks, at), read(marks, at + LANES))
            twos, carry = _full_adder(twos, carry, other_carry)
            write(marks, four * LANES, carry)
        write(digits, n_digits * LANES, ones)
        write(digits, (n_digits + 1) * LANES, twos)
        n_digits, largest_count = n_digits + 2, largest_count // 4
    return n_digits


@inline
def _full_adder(a: Ints, b: Ints, c: Ints) -> tuple[Ints, Ints]:
    """Add three vectors bit by bit, and return the sums and the carries."""
    odd = b ^ c
    return a ^ odd, (b & c) | (a & odd)
