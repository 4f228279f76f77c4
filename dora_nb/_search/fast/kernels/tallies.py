"""Count how each column of a tail cuts the cells of a node, 32 (column, value) pairs at a time.

Each bit of a key word stands for one value of one column, and gets one lane of a vector. A *tally*
is such a vector of counts for one cell chunk. An item adds its weight to its chunk's tally, in the
lanes of its set bits. After one pass over the items, a lane of the summed tallies of a cell is the
number of that cell's rows with that value: the size of a cell of the child that adds the column.

A view is not even cut into chunks of its own. It uses its parent's, with one tally for each chunk
and each value of the column that the view added.

The sums are those of "The score is a sum over groups" in docs/method.md, rounded as in "Screens".
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.cell_chunks import N_CHUNKS, STRETCHES, CellChunks
from dora_nb._search.fast.kernels.items import BYTE_MAX, KEY, WEIGHT
from dora_nb._search.fast.kernels.screens import LOW_HALF, FixedPoint
from dora_nb._search.fast.kernels.simd import (
    LANES,
    LOOK_UP_LIMIT,
    add_lane_sums,
    add_widened,
    as_lane_sums,
    equal,
    filled,
    is_saturated,
    is_zero,
    look_up,
    lowest_bit,
    minimum,
    new_vectors,
    read,
    saturating_add,
    spread,
    top_bits,
    write,
    zero_lane_sums,
)

#: The most tallies for each item. With more, regrouping the items costs less than summing them.
TALLIES_PER_ITEM = 1.4
# The most vectors in a batch: so few that a lane's sum of looked-up bytes fits 16 bits.
_BATCH = 255
_IN_EACH_BYTE = np.uint32(0x01010101)


class Tallies(NamedTuple):
    """The tallies of one key word.

    Attributes
    ----------
    offsets : (items,)
        Where each item's tally lies in `counts`, in units of eight bytes, which is the largest
        factor that an x86 address applies for free.
    weights : (items,)
        Each item's weight, up to 255, in each of four bytes, as `spread` takes it.
    counts
        The tallies: a vector for each chunk and each value of the view's column.
    sums : (lanes,)
        The result of `sum_spans`.
    batch
        Working memory: vectors of sizes that wait to be looked up.
    nontrivial
        For each vector of the batch, 255 if it has a size above 1, and else 0.
    large
        For vectors of the batch with sizes too large for `look_up`: the vector's offset in the
        high half, and a bit for each such lane in the low half.
    sizes : (lanes,)
        Working memory: the sizes in one span, where they do not fit a byte.
    spare : (3, items)
        Working memory for `children`.
    """

    offsets: Ints
    weights: Ints
    counts: Ints
    sums: Ints
    batch: Ints
    nontrivial: Ints
    large: Ints
    sizes: Ints
    spare: Ints


def new_tallies(n_rows: int) -> Tallies:
    """Allocate the tallies of a node with up to `n_rows` items."""
    return Tallies(
        offsets=np.empty(n_rows, np.uint32),
        weights=np.empty(n_rows, np.uint32),
        counts=new_vectors(int(TALLIES_PER_ITEM * n_rows) + 4),
        sums=np.empty(LANES, np.int64),
        batch=new_vectors(_BATCH),
        nontrivial=np.zeros(_BATCH + 1, np.uint8),
        large=np.empty(_BATCH, np.int64),
        sizes=np.empty(LANES, np.uint32),
        spare=np.empty((3, n_rows + LANES), np.uint32),
    )


@inner
def load_weights(items: Ints, n_items: int, tallies: Tallies) -> None:
    """Fill in `weights`. They serve all nodes that share these items."""
    own, weights = items[WEIGHT], tallies.weights
    for item in range(n_items):
        weights[item] = np.uint32(min(own[item], np.uint32(BYTE_MAX)) * _IN_EACH_BYTE)


@inner
def assign_tallies(codes: Ints, arity: int, chunks: CellChunks, tallies: Tallies) -> None:
    """Fill in `offsets`: an item counts in the tally of its chunk and its code.

    For a view, `codes` and `arity` are those of the column that it added. At `arity` 1 each chunk
    has one tally, and the values in `codes` are ignored.
    """
    of_item, offsets = chunks.of_item, tallies.offsets
    factor, code_mask = np.uint32(arity), np.uint32(0xFFFFFFFF if arity > 1 else 0)
    for item in range(len(codes)):
        tally = np.uint32(np.uint32(of_item[item] * factor) + (codes[item] & code_mask))
        offsets[item] = np.uint32(tally << 2)


@inner
def count_word(
    items: Ints, n_items: int, word: int, arity: int, chunks: CellChunks, tallies: Tallies
) -> None:
    """After `assign_tallies`, fill in `counts` for one key word."""
    words, stretch = items[KEY + word], n_items // STRETCHES
    for tally in range(chunks.totals[N_CHUNKS] * arity):
        write(tallies.counts, tally * LANES, filled(0))
    for first in range(stretch):
        for turn in range(STRETCHES):
            _count_item(tallies, words, first + turn * stretch)
    for item in range(STRETCHES * stretch, n_items):
        _count_item(tallies, words, item)


@inline
def _count_item(tallies: Tallies, words: Ints, item: int) -> None:
    at, weight = wide(tallies.offsets[np.uintp(item)]) * 8, tallies.weights[np.uintp(item)]
    write(tallies.counts, at, read(tallies.counts, at) + spread(words[np.uintp(item)], weight))


@inline
def _add_tallies(counts: Ints, first: int, last: int, stride: int) -> Ints:
    """Sum the tallies at the offsets from `first` to `last`. A lane stops at 255."""
    sizes = read(counts, first)
    while first < last:
        first += stride
        sizes = saturating_add(sizes, read(counts, first))
    return sizes


@inner
def sum_spans(
    kind: int, arity: int, fixed: FixedPoint, chunks: CellChunks, tallies: Tallies
) -> None:
    """After `count_word`, fill in `sums`: for each lane, Σ ``fixed.table[kind]`` of its sizes.

    The sum is over the node's `CELLS` or `GROUPS`. Each span gives a vector of sizes for each value
    of the view's column. Those vectors are gathered in batches, so that the look-ups run in a loop
    of their own, which can skip the many vectors that have no size above 1 and so add nothing.
    """
    counts, spans, stride = tallies.counts, chunks.spans[kind], arity * LANES
    table, batch, rows_before = fixed.table[kind], tallies.batch, chunks.rows_before
    sums, nontrivial, count = tallies.sums, tallies.nontrivial, 0
    sums[:] = 0
    for span in range(chunks.totals[kind]):
        first, last = spans[span, 0], spans[span, 1]
        may_overflow = rows_before[last + 1] - rows_before[first] > BYTE_MAX
        offset = 0
        while offset < stride:
            sizes = _add_tallies(counts, first * stride + offset, last * stride + offset, stride)
            if may_overflow and is_saturated(sizes):
                _sum_large_span(wide(first), wide(last), offset, stride, table, chunks, tallies)
            else:
                write(batch, count * LANES, sizes)
                nontrivial[unsigned(count)] = 255 * (not is_zero(sizes & filled(254)))
                count += 1
            offset += LANES
        if count + arity > _BATCH or span + 1 == chunks.totals[kind]:
            _sum_batch(count, fixed.small[kind], fixed.factors, table, tallies)
            count = 0


@inner
def _sum_batch(count: int, small: Ints, factors: Ints, table: Ints, tallies: Tallies) -> None:
    """Add the batch's terms to `sums`: sizes below sixteen by `look_up`, the others one by one.

    A term has two halves of 16 bits each in `small`, so a vector of sizes takes four look-ups.
    """
    batch, large, sums = tallies.batch, tallies.large, tallies.sums
    too_large, n_large = filled(256 - max(2, LOOK_UP_LIMIT)), 0
    tables = read(small, 0), read(small, LANES), read(small, 2 * LANES), read(small, 3 * LANES)
    byte_0 = byte_1 = byte_2 = byte_3 = zero_lane_sums()
    for first in range(0, count, LANES):
        in_batch = (1 << min(LANES, count - first)) - 1
        waiting = top_bits(read(tallies.nontrivial, first)) & in_batch
        while waiting:
            at = (first + lowest_bit(waiting)) * LANES
            waiting &= waiting - 1
            sizes = read(batch, at)
            is_small = equal(sizes & too_large, filled(0))
            large_lanes = top_bits(is_small) ^ LOW_HALF
            large[unsigned(n_large)] = at << 32 | large_lanes
            n_large += large_lanes != 0
            sizes = sizes & is_small
            byte_0 = byte_0 + as_lane_sums(look_up(tables[0], sizes))
            byte_1 = byte_1 + as_lane_sums(look_up(tables[1], sizes))
            byte_2 = byte_2 + as_lane_sums(look_up(tables[2], sizes))
            byte_3 = byte_3 + as_lane_sums(look_up(tables[3], sizes))
    add_lane_sums(sums, byte_0, factors[0])
    add_lane_sums(sums, byte_1, factors[0] << 8)
    add_lane_sums(sums, byte_2, factors[1])
    add_lane_sums(sums, byte_3, factors[1] << 8)
    for index in range(n_large):
        at, large_lanes = large[index] >> 32, large[index] & LOW_HALF
        while large_lanes:
            lane = unsigned(lowest_bit(large_lanes))
            sums[lane] += table[batch[unsigned(at + lane)]]
            large_lanes &= large_lanes - 1


@inline
def _sum_large_span(
    first: int,
    last: int,
    offset: int,
    stride: int,
    table: Ints,
    chunks: CellChunks,
    tallies: Tallies,
) -> None:
    """Add to `sums` the terms of one span and one value, whose sizes may not fit a byte.

    A chunk of more than 255 rows is a single item. Its tally only says in which lanes the item
    counts, and its true weight is the chunk's rows.
    """
    sizes, sums, rows_before = tallies.sizes, tallies.sums, chunks.rows_before[first:]
    for lane in range(LANES):
        sizes[lane] = 0
    for chunk in range(last + 1 - first):
        tally = read(tallies.counts, (first + chunk) * stride + offset)
        rows = rows_before[chunk + 1] - rows_before[chunk]
        if rows > BYTE_MAX:
            add_widened(sizes, minimum(tally, filled(1)), rows)
        else:
            add_widened(sizes, tally, 1)
    for lane in range(LANES):
        sums[lane] += table[sizes[lane]]
