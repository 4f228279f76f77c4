"""A first screen for nodes whose children nearly all fail: count no further than two.

Where `tallies` spend a byte on a value, the sieve spends two bits, "seen" and "seen again", and so
takes a *quad* of four key words at once. The proof is in docs/method.md, under "Screens".
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._search.fast.kernels.children import Rows
from dora_nb._search.fast.kernels.items import CELLS, KEY, WORD, Tail, field_mask
from dora_nb._search.fast.kernels.octets import (
    OCTETS,
    count_bits,
    filled,
    first_half,
    new_octets,
    read,
    read_twice,
    write,
)
from dora_nb._search.fast.kernels.pieces import N_PIECES, TURNS, Pieces
from dora_nb._search.fast.kernels.screens import Screens
from dora_nb._search.fast.kernels.tallies import Tallies

QUAD = 4


class Sieve(NamedTuple):
    """Working memory of `sift_children`.

    Attributes
    ----------
    quads, n_ready
        By quad, the words of each item in turn. The first `n_ready[0]` are those of the items at
        hand, so that siblings share them.
    digits, words
        For each bit of a vector, a count in binary: vector d holds digit d. And the same as uint32.
    """

    quads: Ints
    n_ready: Ints
    digits: Ints
    words: Ints


def new_sieve(keys: Ints) -> Sieve:
    """Allocate a sieve that keeps its quads in `keys`, which has a row for each of their words."""
    digits = new_octets(WORD)
    quads, words = keys.reshape(len(keys) // QUAD, -1), digits.view(np.uint32).reshape(WORD, -1)
    return Sieve(quads, np.zeros(1, np.int64), digits, words)


@inner
def sift_children(
    node: Rows,
    level: np.void,
    tail: Tail,
    screens: Screens,
    pieces: Pieces,
    tallies: Tallies,
    sieve: Sieve,
) -> int:
    """After `place_items`, lower the narrow children's `specialised`. Returns the work."""
    n_items, n_entries = level["n_items"], pieces.extent[N_PIECES] * node.arity
    quad, n_digits, work = -1, 0, 0
    for index in range(len(tail)):
        child = tail[index]
        word = wide(child["place"] // WORD)
        if word // QUAD != quad:
            quad = word // QUAD
            _interleave(node.items, n_items, quad, sieve)
            _mark(sieve.quads[quad], n_items, node.arity, pieces, tallies)
            n_digits = _count_marks(tallies.counts, n_entries, sieve.digits)
            work += 200 + n_items * 2 // 3 + n_entries
        seen, again, mask = 0, 0, field_mask(child)
        for digit in range(n_digits):
            seen += count_bits(sieve.words[digit, word % QUAD] & mask) << digit
            again += count_bits(sieve.words[digit, word % QUAD + QUAD] & mask) << digit
        if child["arity"] <= WORD:
            bound = again * screens.expected[2] + (level["n_rows"] - seen - again) * screens.slope
            child["specialised"] = level["settled"] + bound
    return int(work)


@inline
def _interleave(items: Ints, n_items: int, quad: int, sieve: Sieve) -> None:
    while sieve.n_ready[0] <= quad:
        out, first, last = (
            sieve.quads[sieve.n_ready[0]],
            KEY + QUAD * sieve.n_ready[0],
            len(items) - 1,
        )
        a, b = items[first], items[min(first + 1, last)]
        c, d = items[min(first + 2, last)], items[min(first + 3, last)]
        for item in range(n_items):
            out[QUAD * item], out[QUAD * item + 1] = a[item], b[item]
            out[QUAD * item + 2], out[QUAD * item + 3] = c[item], d[item]
        sieve.n_ready[0] += 1


@inner
def _mark(keys: Ints, n_items: int, arity: int, pieces: Pieces, tallies: Tallies) -> None:
    """Set the bits of each cell: those seen in a vector's first half, and again in its second."""
    places, marks, stretch = tallies.places, tallies.counts, n_items // TURNS
    for at in range(pieces.extent[N_PIECES] * arity):
        write(marks, at * OCTETS, filled(0))
    for first in range(stretch):
        for turn in range(TURNS):
            _see(marks, places, keys, first + turn * stretch)
    for item in range(TURNS * stretch, n_items):
        _see(marks, places, keys, item)
    for span in range(pieces.extent[CELLS]):  # A cell counts by its first piece alone.
        first, last = wide(pieces.spans[CELLS, span, 0]), wide(pieces.spans[CELLS, span, 1])
        for at in range((first + 1) * arity, (last + 1) * arity):
            write(marks, at * OCTETS, filled(0))


@inline
def _see(marks: Ints, places: Ints, keys: Ints, item: int) -> None:
    at = wide(places[np.uintp(item)]) * 8
    new = read_twice(keys, QUAD * item) & (read_twice(marks, at) | first_half())
    write(marks, at, read(marks, at) | new)


@inner
def _count_marks(marks: Ints, count: int, digits: Ints) -> int:
    """Count each bit over so many vectors, and return the number of digits.

    A round adds four vectors at a time into two digits, and leaves their carry to the next round.
    """
    n_digits, most = 0, count
    while most:
        for at in range(count, count + 3):
            write(marks, at * OCTETS, filled(0))
        ones = twos = filled(0)
        count = (count + 3) // 4
        for four in range(count):
            at = 4 * four * OCTETS
            ones, carry = _add_three(ones, read(marks, at), read(marks, at + OCTETS))
            ones, other = _add_three(
                ones, read(marks, at + 2 * OCTETS), read(marks, at + 3 * OCTETS)
            )
            twos, carry = _add_three(twos, carry, other)
            write(marks, four * OCTETS, carry)
        write(digits, n_digits * OCTETS, ones)
        write(digits, (n_digits + 1) * OCTETS, twos)
        n_digits, most = n_digits + 2, most // 4
    return n_digits


@inline
def _add_three(a: Ints, b: Ints, c: Ints) -> tuple[Ints, Ints]:
    """Add bit by bit, and return the sums and the carries."""
    odd = b ^ c
    return a ^ odd, (b & c) | (a & odd)
