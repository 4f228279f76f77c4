"""A node whose groups are small, held as bitsets: no sorting and no hashing, only AND and popcount.

Rows are sorted by group and class. Each carries a bitset of its *mates*, the earlier rows in its
group: bit j stands for the row j + 1 places before it. Adding a column is an AND with the bitset
of the rows that have the same value, so a whole subtree is searched on the layout of its root.

Thirty-two rows, a *block*, share a vector for each byte of their bitsets, and have as many as the
row with the most mates needs. The cost is thus quadratic in the group size, which `count_vectors`
measures. `sweeps` turns bitsets into screens.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import (
    CELLS,
    CLASS,
    GROUP,
    GROUPS,
    KEY,
    WEIGHT,
    WORD,
    Tail,
    field_mask,
)
from dora_nb._search.fast.kernels.octets import (
    OCTETS,
    equal,
    filled,
    halfway,
    least,
    low_bits,
    new_octets,
    read,
    write,
)
from dora_nb._search.fast.kernels.regroup import Sorter

N_BLOCKS, N_VECTORS, WORK = 2, 3, 4
#: The rows of a list of blocks, and the two lists beside those for `CELLS` and `GROUPS`.
PLACE, LENGTH, NUMBER, NEAR = range(4)
IN_ORDER, _SPARE = 2, 3
#: The `stages` of a child that was not screened on these bitsets.
UNSWEPT = 1e30
#: The bits of so many bytes are fewer than 256.
RUN = 31
_FAR = np.int32(2**31 - 1)
# The top five bits of this, shifted left by 0 to 31, are all different.
_DE_BRUIJN = np.uint32(0x077CB531)


class Bitsets(NamedTuple):
    """The bitsets of one subtree. Places in them are counted in bytes.

    Attributes
    ----------
    extent
        At `CELLS` and `GROUPS`, the length of that list of blocks. At `N_BLOCKS` and `N_VECTORS`,
        all the blocks and vectors of one bitset. At `WORK`, that of the latest sweeps.
    blocks
        (4 lists, 4, blocks): the `PLACE` of each block's first vector, the `LENGTH` in vectors, its
        `NUMBER`, and how many of its vectors are `NEAR`: they hold no mate of another class. The
        list for `CELLS` holds the blocks that have mates of their own class, as far as those reach,
        and that for `GROUPS` the blocks that have others. Both have the shortest first, so that
        loops over them branch predictably.
    equal
        A bitset for each column of the tail, by its `slot`: the rows that have the same value.
        Slot 0 holds the rows of the same cell.
    mates
        A bitset for each level.
    ranks
        (2, rows): how many rows of its cell, and of its group, come before each row.
    source
        By row: the item that holds its key.
    scratch
        A byte for each row, after as many again.
    in_cells
        By row: its rank in the latest sweep over cells, up to 255.
    """

    extent: Ints
    blocks: Ints
    equal: Ints
    mates: Ints
    ranks: Ints
    source: Ints
    scratch: Ints
    in_cells: Ints


def new_bitsets(n_rows: int, n_columns: int, n_levels: int, memory: int) -> Bitsets:
    """Allocate bitsets of at most about `memory` bytes."""
    n_blocks = n_rows // OCTETS + 2
    most = min(count_vectors(n_rows, n_rows**2), max(16384, 16 * n_blocks))
    budget = memory // (2 * OCTETS)
    return Bitsets(
        np.zeros(5, np.int64),
        np.empty((4, 4, n_blocks), np.uint32),
        new_octets(min(most * (n_columns + 1), budget)),
        new_octets(min(most * n_levels, budget)),
        np.empty((2, n_blocks * OCTETS), np.int32),
        np.empty(n_rows, np.uint32),
        new_octets(2 * n_blocks),
        new_octets(n_blocks),
    )


@inner
def count_vectors(n_rows: int, sum_of_squares: int) -> int:
    """Estimate the vectors of one bitset, given the squares of the group sizes."""
    return 2 + n_rows // 16 + sum_of_squares // (14 * OCTETS)


@inner
def lay_out(items: Ints, n_items: int, bitsets: Bitsets, sorter: Sorter) -> int:
    """Turn items back into rows, and plan their blocks. Returns the number of rows."""
    in_cells, in_groups, item_of = bitsets.ranks[CELLS], bitsets.ranks[GROUPS], bitsets.source
    row = in_cell = in_group = 0
    group = label = -1
    for item in range(n_items):
        in_group *= items[GROUP, item] == group
        in_cell *= (items[GROUP, item] == group) & (items[CLASS, item] == label)
        group, label = wide(items[GROUP, item]), wide(items[CLASS, item])
        weight, source = wide(items[WEIGHT, item]), sorter.source[item]
        at = unsigned(row)
        in_cells[at], in_groups[at], item_of[at] = in_cell, in_group, source
        if weight > 1:  # Spares most items the start of a vectorised loop.
            for more in range(1, weight):
                at = unsigned(row + more)
                in_cells[at], in_groups[at], item_of[at] = in_cell + more, in_group + more, source
        row, in_cell, in_group = row + weight, in_cell + weight, in_group + weight
    n_blocks = (row + OCTETS - 1) // OCTETS
    for spare in range(row, n_blocks * OCTETS):
        in_cells[spare] = in_groups[spare] = 0
    _plan_blocks(n_blocks, bitsets, sorter.starts)
    return row


@inner
def _plan_blocks(n_blocks: int, bitsets: Bitsets, starts: Ints) -> None:
    ranks, blocks, all_blocks = bitsets.ranks, bitsets.blocks, bitsets.blocks[IN_ORDER]
    place = longest = 0
    for block in range(n_blocks):
        in_cells, in_groups = ranks[CELLS][block * OCTETS :], ranks[GROUPS][block * OCTETS :]
        most_in_cell, most_in_group, near = np.int32(0), np.int32(0), _FAR
        for lane in range(OCTETS):
            most_in_cell = max(most_in_cell, in_cells[lane])
            most_in_group = max(most_in_group, in_groups[lane])
            near = min(near, in_cells[lane] if in_cells[lane] != in_groups[lane] else _FAR)
        write(bitsets.in_cells, block * OCTETS, filled(0))
        length = wide(most_in_group + 7) >> 3
        all_blocks[PLACE, block], all_blocks[LENGTH, block] = place, length
        all_blocks[NUMBER, block], all_blocks[NEAR, block] = block, near >> 3
        blocks[_SPARE, CELLS, block] = (most_in_cell + 7) >> 3
        blocks[_SPARE, GROUPS, block] = length * (near != _FAR)
        place, longest = place + length * OCTETS, max(longest, length)
    bitsets.extent[N_BLOCKS], bitsets.extent[N_VECTORS] = n_blocks, place // OCTETS

    for kind in (CELLS, GROUPS):
        own = blocks[_SPARE, kind]
        for length in range(longest + 2):
            starts[length] = 0
        for block in range(n_blocks):
            starts[own[block] + 1] += own[block] > 0
        for length in range(longest + 1):
            starts[length + 1] += starts[length]
        bitsets.extent[kind] = starts[longest + 1]
        for block in range(n_blocks):
            if own[block]:
                at = starts[own[block]]
                for fact in (PLACE, NUMBER, NEAR):
                    blocks[kind, fact, at] = all_blocks[fact, block]
                blocks[kind, LENGTH, at], starts[own[block]] = own[block], at + 1


@inner
def fill_bitsets(
    items: Ints, n_rows: int, tail: Tail, order: Ints, bitsets: Bitsets, sorter: Sorter
) -> None:
    """After `lay_out`, write level 0 of `mates`, and `equal` for each live column of `order`."""
    _fill_nearest(bitsets, GROUPS, bitsets.mates)
    _fill_nearest(bitsets, CELLS, bitsets.equal)
    words, codes = sorter.codes, bitsets.scratch[len(bitsets.scratch) // 2 :]
    slot, buffered = 1, -1
    for index in order:
        field = tail[index]
        if not field["alive"]:
            continue
        if buffered != field["place"] >> 5:
            buffered = field["place"] >> 5
            keys = items[KEY + buffered]
            for row in range(n_rows):
                words[row] = keys[bitsets.source[row]]
        # Two rows are equal if each byte of a wide column's code is, or a hash of the one set bit.
        shift = np.uint32(field["place"] & 31)
        mask = field_mask(field)
        narrow = field["arity"] <= WORD
        for part in range(1 if narrow else (field["width"] + 7) >> 3):
            factor = _DE_BRUIJN if narrow else np.uint32(1 << max(0, 24 - int(shift) - 8 * part))
            for row in range(n_rows):
                codes[row] = np.uint32(np.uint32(words[row] & mask) * factor) >> 24
            _fill_equal(bitsets, wide(slot), part > 0)
        field["slot"] = slot
        field["stages"][:] = UNSWEPT
        slot += 1


@inner
def _fill_nearest(bitsets: Bitsets, kind: int, out: Ints) -> None:
    """Set each row's bits for as many rows before it as its rank says."""
    places, lengths = bitsets.blocks[IN_ORDER, PLACE], bitsets.blocks[IN_ORDER, LENGTH]
    for block in range(bitsets.extent[N_BLOCKS]):
        ranks, length = bitsets.ranks[kind][block * OCTETS :], wide(lengths[block])
        for start in range(0, length, RUN):
            for row in range(OCTETS):
                bitsets.scratch[row] = min(
                    max(np.int32(ranks[row] - 8 * start), np.int32(0)), np.int32(255)
                )
            left = read(bitsets.scratch, 0)
            for byte in range(start, min(start + RUN, length)):
                some = least(left, filled(8))
                write(out, places[block] + byte * OCTETS, low_bits(some))
                left = left - some


@inner
def _fill_equal(bitsets: Bitsets, slot: int, again: bool) -> None:
    """Compare each byte of `scratch` with those before it. Bits beyond the mates mean nothing."""
    codes, out, lengths = bitsets.scratch, bitsets.equal, bitsets.blocks[IN_ORDER, LENGTH]
    at = slot * bitsets.extent[N_VECTORS] * OCTETS
    for block in range(bitsets.extent[N_BLOCKS]):
        row = len(codes) // 2 + block * OCTETS
        own = read(codes, row)
        for byte in range(lengths[block]):
            bits = filled(0)
            for back in range(1, 9):  # Each mean shifts a bit in at the top.
                bits = halfway(bits, equal(own, read(codes, row - 8 * byte - back)))
            write(out, at, bits & read(out, at) if again else bits)
            at += OCTETS


@inner
def add_column(bitsets: Bitsets, level: int, slot: int, new_level: int) -> None:
    """Write to `new_level` of `mates` the groups of `level` split by one column."""
    size, mates = bitsets.extent[N_VECTORS] * OCTETS, bitsets.mates
    for at in range(0, size, OCTETS):
        kept = read(mates, level * size + at) & read(bitsets.equal, slot * size + at)
        write(mates, new_level * size + at, kept)


@inner
def add_columns(bitsets: Bitsets, level: int, slots: tuple[int, int, int], new_level: int) -> None:
    """Do the same for three columns, in one pass."""
    size, mates, equal = bitsets.extent[N_VECTORS] * OCTETS, bitsets.mates, bitsets.equal
    a, b, c = slots
    for at in range(0, size, OCTETS):
        kept = read(equal, a * size + at) & read(equal, b * size + at) & read(equal, c * size + at)
        write(mates, new_level * size + at, kept & read(mates, level * size + at))
    bitsets.extent[WORK] += bitsets.extent[N_VECTORS] // 2
