"""Lay a node with small groups out as bitsets, on which its whole subtree can be searched.

The rows are sorted by group and class. Each row has a bit for each earlier row of its group: bit j
stands for the row j + 1 places before it. In the node's own bitset, all these bits are set. In a
column's bitset, those are set whose row has the same value. Adding the column to the set is an AND
of the two, so no node below needs any sorting or hashing. `sweeps` turns bitsets into screens.

A *block* of 32 or 64 rows shares vectors, a lane for each row: the first vector holds each row's
first eight bits, the second the next eight, and so on for as many as the block's longest row needs.
The size of a bitset is thus quadratic in the size of the groups, which `estimate_vectors` measures.

A row's *rank* is the number of earlier rows in its group, or in its cell.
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
    field_mask,
)
from dora_nb._search.fast.kernels.node import Tail
from dora_nb._search.fast.kernels.regroup import Sorter
from dora_nb._search.fast.kernels.simd import (
    BLOCK,
    average,
    equal,
    filled_block,
    low_bits,
    minimum,
    new_vectors,
    read_block,
    write,
)

#: Places in `Bitsets.totals`, after `CELLS` and `GROUPS`.
N_BLOCKS, N_VECTORS, WORK = 2, 3, 4
# The lists in `Bitsets.blocks`, after `CELLS` and `GROUPS`.
_ALL_BLOCKS, _SCRATCH = 2, 3
#: What each of those lists says of a block.
OFFSET, LENGTH, NUMBER, OWN_CLASS = range(4)
#: The `stage_sums` of a child that was not screened on these bitsets. No sweep ends early on them.
UNSWEPT = 1e30
#: The most vectors whose popcounts can be added in a byte: 31 × 8 < 256.
VECTORS_PER_BYTE_COUNT = 31
_NO_RANK = np.int32(2**31 - 1)
# The top five bits of this, shifted left by 0 to 31, are all different.
_DE_BRUIJN = np.uint32(0x077CB531)


class Bitsets(NamedTuple):
    """The bitsets of one subtree. They all have the same layout, and offsets count bytes.

    Attributes
    ----------
    totals : (5,)
        At `CELLS` and `GROUPS`, the length of that list of blocks. At `N_BLOCKS` and `N_VECTORS`,
        the blocks and vectors of one bitset. At `WORK`, the work of the latest sweeps.
    blocks : (4 lists, 4, blocks)
        For each block in a list: the `OFFSET` of its first vector, its `LENGTH` in vectors, its
        `NUMBER`, and how many of its first vectors have bits only for rows of their `OWN_CLASS`.

        The list for `CELLS` has the blocks in which some row is not the first of its cell, each
        with only the length that its cells need. The list for `GROUPS` has the blocks in which
        some row follows another class in its group. Both are sorted by length, so that the loops
        over a block's vectors branch predictably. A third list has all blocks in their order.
    same_value
        A bitset for each column of the tail, at its `TailColumn.bitset`. Bitset 0 is the target's.
    same_group
        A bitset for each node on the path, at its `PathNode.bits_depth`.
    ranks : (2, rows)
        For `CELLS` and `GROUPS`, each row's rank when the bitsets were laid out. Afterwards it is
        working memory.
    source : (rows,)
        The item that holds each row's key.
    scratch
        Working memory of two bytes for each row. Values that are compared with earlier rows' go in
        the second half, so that reading before the first row stays within the array.
    cell_ranks : (rows,)
        Each row's rank in its cell, up to 255, as the latest sweep over cells found it.
    """

    totals: Ints
    blocks: Ints
    same_value: Ints
    same_group: Ints
    ranks: Ints
    source: Ints
    scratch: Ints
    cell_ranks: Ints


def new_bitsets(n_rows: int, n_columns: int, max_depth: int, memory: int) -> Bitsets:
    """Allocate bitsets of at most about `memory` bytes, for a path of up to `max_depth` nodes."""
    n_blocks = n_rows // BLOCK + 2
    padded = n_blocks * BLOCK
    most_vectors = min(estimate_vectors(padded, padded**2), max(16384, 16 * n_blocks))
    budget = memory // (2 * BLOCK)
    return Bitsets(
        totals=np.zeros(5, np.int64),
        blocks=np.empty((4, 4, n_blocks), np.uint32),
        same_value=new_vectors(min(most_vectors * (n_columns + 1), budget), BLOCK),
        same_group=new_vectors(min(most_vectors * max_depth, budget), BLOCK),
        ranks=np.empty((2, padded), np.int32),
        source=np.empty(n_rows, np.uint32),
        scratch=new_vectors(2 * n_blocks, BLOCK),
        cell_ranks=new_vectors(n_blocks, BLOCK),
    )


@inner
def estimate_vectors(n_rows: int, sum_of_squares: int) -> int:
    """Estimate the vectors of one bitset, given the sum of the squared sizes of the groups."""
    return 2 + 2 * n_rows // BLOCK + sum_of_squares // (14 * BLOCK)


@inner
def lay_out(items: Ints, n_items: int, bitsets: Bitsets, sorter: Sorter) -> int:
    """Turn weighted items back into rows, and list their blocks. Returns the number of rows."""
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
        if weight > 1:  # Most items are one row, and are spared the set-up of a vectorised loop.
            for more in range(1, weight):
                at = unsigned(row + more)
                in_cells[at], in_groups[at], item_of[at] = in_cell + more, in_group + more, source
        row, in_cell, in_group = row + weight, in_cell + weight, in_group + weight
    n_blocks = (row + BLOCK - 1) // BLOCK
    for unused in range(row, n_blocks * BLOCK):
        in_cells[unused] = in_groups[unused] = 0
    _list_blocks(n_blocks, bitsets, sorter.starts)
    return row


@inner
def _list_blocks(n_blocks: int, bitsets: Bitsets, starts: Ints) -> None:
    """Fill in `blocks` and `totals` from the rows' ranks. `starts` is working memory."""
    ranks, blocks, all_blocks = bitsets.ranks, bitsets.blocks, bitsets.blocks[_ALL_BLOCKS]
    offset = longest = 0
    for block in range(n_blocks):
        in_cells, in_groups = ranks[CELLS][block * BLOCK :], ranks[GROUPS][block * BLOCK :]
        most_in_cell, most_in_group = np.int32(0), np.int32(0)
        first_mixed = _NO_RANK  # The lowest bit that, for some row, stands for another class.
        for lane in range(BLOCK):
            most_in_cell = max(most_in_cell, in_cells[lane])
            most_in_group = max(most_in_group, in_groups[lane])
            is_mixed = in_cells[lane] != in_groups[lane]
            first_mixed = min(first_mixed, in_cells[lane] if is_mixed else _NO_RANK)
        write(bitsets.cell_ranks, block * BLOCK, filled_block(0))
        length = wide(most_in_group + 7) >> 3
        all_blocks[OFFSET, block], all_blocks[LENGTH, block] = offset, length
        all_blocks[NUMBER, block], all_blocks[OWN_CLASS, block] = block, first_mixed >> 3
        blocks[_SCRATCH, CELLS, block] = (most_in_cell + 7) >> 3
        blocks[_SCRATCH, GROUPS, block] = length * (first_mixed != _NO_RANK)
        offset, longest = offset + length * BLOCK, max(longest, length)
    bitsets.totals[N_BLOCKS], bitsets.totals[N_VECTORS] = n_blocks, offset // BLOCK

    # A counting sort by length makes each of the two lists. It leaves out the blocks of length 0.
    for kind in (CELLS, GROUPS):
        lengths = blocks[_SCRATCH, kind]
        for length in range(longest + 2):
            starts[length] = 0
        for block in range(n_blocks):
            starts[lengths[block] + 1] += lengths[block] > 0
        for length in range(longest + 1):
            starts[length + 1] += starts[length]
        bitsets.totals[kind] = starts[longest + 1]
        for block in range(n_blocks):
            if lengths[block]:
                at = starts[lengths[block]]
                for fact in (OFFSET, NUMBER, OWN_CLASS):
                    blocks[kind, fact, at] = all_blocks[fact, block]
                blocks[kind, LENGTH, at], starts[lengths[block]] = lengths[block], at + 1


@inner
def fill_bitsets(
    items: Ints, n_rows: int, tail: Tail, order: Ints, bitsets: Bitsets, sorter: Sorter
) -> None:
    """After `lay_out`, write the bitsets of the node, the target and the live columns in `order`.

    `items` are those that hold the keys, to which `Bitsets.source` points.
    """
    _fill_by_rank(bitsets, GROUPS, bitsets.same_group)
    _fill_by_rank(bitsets, CELLS, bitsets.same_value)
    words, values = sorter.codes, bitsets.scratch[len(bitsets.scratch) // 2 :]
    bitset, gathered_word = 1, -1
    for index in order:
        field = tail[index]
        if not field.alive:
            continue
        if gathered_word != field.first_bit >> 5:
            gathered_word = field.first_bit >> 5
            keys = items[KEY + gathered_word]
            for row in range(n_rows):
                words[row] = keys[bitsets.source[row]]
        # Rows are compared a byte at a time. A product brings that byte to the top of the word: for
        # a narrow column a perfect hash of its one set bit, and for a wide one each byte in turn.
        shift = np.uint32(field.first_bit & 31)
        mask = field_mask(field)
        narrow = field.arity <= WORD
        for byte in range(1 if narrow else (field.width + 7) >> 3):
            factor = _DE_BRUIJN if narrow else np.uint32(1 << max(0, 24 - int(shift) - 8 * byte))
            for row in range(n_rows):
                values[row] = np.uint32(np.uint32(words[row] & mask) * factor) >> 24
            _fill_same_value(bitsets, wide(bitset), byte > 0)
        field.bitset = bitset
        field.stage_sums[:] = UNSWEPT
        bitset += 1


@inner
def _fill_by_rank(bitsets: Bitsets, kind: int, out: Ints) -> None:
    """Write the bitset of the rows' own cells or groups: as many low bits as each row's rank."""
    offsets, lengths = bitsets.blocks[_ALL_BLOCKS, OFFSET], bitsets.blocks[_ALL_BLOCKS, LENGTH]
    for block in range(bitsets.totals[N_BLOCKS]):
        ranks, length = bitsets.ranks[kind][block * BLOCK :], wide(lengths[block])
        for start in range(0, length, VECTORS_PER_BYTE_COUNT):
            for row in range(BLOCK):
                still_to_set = max(np.int32(ranks[row] - 8 * start), np.int32(0))
                bitsets.scratch[row] = min(still_to_set, np.int32(255))
            to_set = read_block(bitsets.scratch, 0)
            for byte in range(start, min(start + VECTORS_PER_BYTE_COUNT, length)):
                in_this_byte = minimum(to_set, filled_block(8))
                write(out, offsets[block] + byte * BLOCK, low_bits(in_this_byte))
                to_set = to_set - in_this_byte


@inner
def _fill_same_value(bitsets: Bitsets, bitset: int, intersect: bool) -> None:
    """Write a column's bitset, by comparing each row's byte in `scratch` with the earlier rows'.

    With `intersect`, only bits that were set before can stay set. Bits that reach beyond a row's
    group are arbitrary, which does no harm, as they are only ever used in an AND with `same_group`.
    """
    values, out, lengths = bitsets.scratch, bitsets.same_value, bitsets.blocks[_ALL_BLOCKS, LENGTH]
    at = bitset * bitsets.totals[N_VECTORS] * BLOCK
    for block in range(bitsets.totals[N_BLOCKS]):
        row = len(values) // 2 + block * BLOCK
        own = read_block(values, row)
        for byte in range(lengths[block]):
            # x86 cannot shift bytes. An average with 0 or 255 shifts one bit in at the top.
            bits = filled_block(0)
            for back in range(1, 9):
                bits = average(bits, equal(own, read_block(values, row - 8 * byte - back)))
            write(out, at, bits & read_block(out, at) if intersect else bits)
            at += BLOCK


@inner
def add_column(bitsets: Bitsets, depth: int, bitset: int, new_depth: int) -> None:
    """Split the groups at `depth` of `same_group` by one column, and write them at `new_depth`."""
    size, same_group = bitsets.totals[N_VECTORS] * BLOCK, bitsets.same_group
    for at in range(0, size, BLOCK):
        kept = read_block(bitsets.same_value, bitset * size + at)
        write(same_group, new_depth * size + at, kept & read_block(same_group, depth * size + at))


@inner
def add_columns(bitsets: Bitsets, depth: int, three: tuple[int, int, int], new_depth: int) -> None:
    """Do what `add_column` does for the bitsets of three columns, in one pass."""
    size, same_group = bitsets.totals[N_VECTORS] * BLOCK, bitsets.same_group
    same, (a, b, c) = bitsets.same_value, three
    for at in range(0, size, BLOCK):
        kept = read_block(same, a * size + at) & read_block(same, b * size + at)
        kept = kept & read_block(same, c * size + at)
        write(same_group, new_depth * size + at, kept & read_block(same_group, depth * size + at))
    bitsets.totals[WORK] += bitsets.totals[N_VECTORS] // 2
