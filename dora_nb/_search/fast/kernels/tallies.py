"""Count how each column of a tail cuts the cells of a child, without building the child.

Each bit of a key word is one value of one column, and gets a vector lane of one byte. An item adds
its weight in its lanes to a *tally*: that of its piece in the parent and its value in the child's
column. The sum of a span's tallies for one value is then the sizes into which 32 (column, value)
pairs cut one of the child's cells or groups.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.items import FULL, KEY, WEIGHT
from dora_nb._search.fast.kernels.octets import (
    LOOK_UP_LIMIT,
    OCTETS,
    add_looked_up,
    add_widened,
    capped_sum,
    equal,
    filled,
    flags,
    is_capped,
    is_zero,
    least,
    look_up_each,
    lowest_bit,
    new_octets,
    no_lanes,
    read,
    spread,
    write,
)
from dora_nb._search.fast.kernels.pieces import N_PIECES, TURNS, Pieces
from dora_nb._search.fast.kernels.screens import LOW_HALF, Fixed

#: The most tallies for each item. With more, regrouping the items costs less than summing them.
TALLIES_PER_ITEM = 1.4
_IN_EACH_BYTE = np.uint32(0x01010101)


class Tallies(NamedTuple):
    """The tallies of one key word.

    Attributes
    ----------
    places, weights
        By item: where its tally is in `counts`, in units of eight bytes; and its weight, up to
        `FULL`, in each of four bytes.
    counts
        A vector for each piece and each value of the child's column.
    sums
        By lane: what the cells, or the groups, add up to.
    cuts, telling, large, sizes, spare
        Working memory: a batch of spans' sizes, a byte for each that is 255 if it adds anything,
        the lanes of those that are large, one span's sizes as uint32, and three arrays by item or
        code.
    """

    places: Ints
    weights: Ints
    counts: Ints
    sums: Ints
    cuts: Ints
    telling: Ints
    large: Ints
    sizes: Ints
    spare: Ints


def new_tallies(n_rows: int) -> Tallies:
    """Allocate tallies for so many items."""
    return Tallies(
        np.empty(n_rows, np.uint32),
        np.empty(n_rows, np.uint32),
        new_octets(int(TALLIES_PER_ITEM * n_rows) + 4),
        np.empty(OCTETS, np.int64),
        new_octets(FULL),
        np.zeros(FULL + 1, np.uint8),
        np.empty(FULL, np.int64),
        np.empty(OCTETS, np.uint32),
        np.empty((3, n_rows + OCTETS), np.uint32),
    )


@inner
def weigh_items(items: Ints, n_items: int, tallies: Tallies) -> None:
    """Take up the items of a node."""
    own, weights = items[WEIGHT], tallies.weights
    for item in range(n_items):
        weights[item] = np.uint32(min(own[item], np.uint32(FULL)) * _IN_EACH_BYTE)


@inner
def place_items(codes: Ints, arity: int, pieces: Pieces, tallies: Tallies) -> None:
    """Take up a child, given the items' codes in its column. At `arity` 1 they are not read."""
    of_item, places = pieces.of_item, tallies.places
    factor, used = np.uint32(arity), np.uint32(0xFFFFFFFF * (arity > 1))
    for item in range(len(codes)):
        place = np.uint32(np.uint32(of_item[item] * factor) + (codes[item] & used))
        places[item] = np.uint32(place << 2)


@inner
def count_word(
    items: Ints, n_items: int, word: int, arity: int, pieces: Pieces, tallies: Tallies
) -> None:
    """Fill in `counts` for one key word."""
    words, stretch = items[KEY + word], n_items // TURNS
    for at in range(pieces.extent[N_PIECES] * arity):
        write(tallies.counts, at * OCTETS, filled(0))
    for first in range(stretch):
        for turn in range(TURNS):
            _add(tallies, words, first + turn * stretch)
    for item in range(TURNS * stretch, n_items):
        _add(tallies, words, item)


@inline
def _add(tallies: Tallies, words: Ints, item: int) -> None:
    at, weight = wide(tallies.places[np.uintp(item)]) * 8, tallies.weights[np.uintp(item)]
    write(tallies.counts, at, read(tallies.counts, at) + spread(words[np.uintp(item)], weight))


@inline
def _capped(counts: Ints, first: int, last: int, stride: int) -> Ints:
    """Sum the tallies from one place to another, up to `FULL`."""
    sizes = read(counts, first)
    while first < last:
        first += stride
        sizes = capped_sum(sizes, read(counts, first))
    return sizes


@inner
def sum_spans(kind: int, arity: int, fixed: Fixed, pieces: Pieces, tallies: Tallies) -> None:
    """Sum `fixed` over the cells or the groups of each lane.

    Vectors with no size above 1 add nothing. The others are gathered in batches, of so few that
    their sums fit 16 bits.
    """
    counts, spans, stride = tallies.counts, pieces.spans[kind], arity * OCTETS
    table, cuts, rows_before = fixed.table[kind], tallies.cuts, pieces.rows_before
    sums, telling, count = tallies.sums, tallies.telling, 0
    sums[:] = 0
    for span in range(pieces.extent[kind]):
        first, last = spans[span, 0], spans[span, 1]
        may_overflow = rows_before[last + 1] - rows_before[first] > FULL
        offset = 0
        while offset < stride:
            cut = _capped(counts, first * stride + offset, last * stride + offset, stride)
            if may_overflow and is_capped(cut):
                _sum_long(wide(first), wide(last), offset, stride, table, pieces, tallies, sums)
            else:
                write(cuts, count * OCTETS, cut)
                telling[unsigned(count)] = 255 * (not is_zero(cut & filled(254)))
                count += 1
            offset += OCTETS
        if count + arity > FULL or span + 1 == pieces.extent[kind]:
            _sum_cuts(count, fixed.small[kind], fixed.factors, table, tallies)
            count = 0


@inner
def _sum_cuts(count: int, small: Ints, factors: Ints, table: Ints, tallies: Tallies) -> None:
    """Look the sizes below sixteen up all at once, and the others one by one."""
    cuts, large, sums = tallies.cuts, tallies.large, tallies.sums
    high_bits, n_large = filled(256 - max(2, LOOK_UP_LIMIT)), 0
    tables = read(small, 0), read(small, OCTETS), read(small, 2 * OCTETS), read(small, 3 * OCTETS)
    a = b = c = d = no_lanes()
    for first in range(0, count, OCTETS):
        waiting = flags(read(tallies.telling, first)) & (1 << min(OCTETS, count - first)) - 1
        while waiting:
            at = (first + lowest_bit(waiting)) * OCTETS
            cut, waiting = read(cuts, at), waiting & waiting - 1
            is_small = equal(cut & high_bits, filled(0))
            lanes = flags(is_small) ^ LOW_HALF
            large[unsigned(n_large)], cut = at << 32 | lanes, cut & is_small
            n_large += lanes != 0
            a, b = a + look_up_each(tables[0], cut), b + look_up_each(tables[1], cut)
            c, d = c + look_up_each(tables[2], cut), d + look_up_each(tables[3], cut)
    add_looked_up(sums, a, factors[0])
    add_looked_up(sums, b, factors[0] << 8)
    add_looked_up(sums, c, factors[1])
    add_looked_up(sums, d, factors[1] << 8)
    for index in range(n_large):
        at, lanes = large[index] >> 32, large[index] & LOW_HALF
        while lanes:
            lane = unsigned(lowest_bit(lanes))
            sums[lane] += table[cuts[unsigned(at + lane)]]
            lanes &= lanes - 1


@inline
def _sum_long(
    first: int,
    last: int,
    offset: int,
    stride: int,
    table: Ints,
    pieces: Pieces,
    tallies: Tallies,
    sums: Ints,
) -> None:
    """The same for one value of a span, where the sizes may not fit a byte."""
    sizes, rows_before = tallies.sizes, pieces.rows_before[first:]
    for lane in range(OCTETS):
        sizes[lane] = 0
    for piece in range(last + 1 - first):
        cut = read(tallies.counts, (first + piece) * stride + offset)
        rows = rows_before[piece + 1] - rows_before[piece]
        if rows > FULL:
            add_widened(sizes, least(cut, filled(1)), rows)
        else:
            add_widened(sizes, cut, 1)
    for lane in range(OCTETS):
        sums[lane] += table[sizes[lane]]
