"""Screens for nodes whose groups are small: no sorting and no hashing, only AND and popcount.

Each row carries a bitset of the *earlier* rows in its group, and another of those in its cell.
Their popcount is the row's rank, and any sum over groups or cells telescopes:
Σ f(size) = Σ_rows f(rank + 1) − f(rank). Adding a column is an AND with the bitset of rows that
have the same value, so a whole subtree is searched on the layout of its root.

Rows are sorted by group and class, and sixteen rows, a *block*, share a vector. A block's word k
covers the 32 rows that end 32·k rows before the block does, and it has as many words as its
first group needs. The cost is thus quadratic in the group size, which `count_vectors` measures.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._scoring.items import CLASS, GROUP, KEY, WEIGHT, Tail, read_codes
from dora_nb._scoring.jit import Ints, inner
from dora_nb._scoring.lanes import (
    LANES,
    PERMUTE_LIMIT,
    has_bit,
    hold,
    less_than,
    load,
    low_bits,
    new_vectors,
    permute,
    popcount,
    splat,
    store,
    total,
)
from dora_nb._scoring.regroup import Sorter
from dora_nb._scoring.screens import FIXED_E, FIXED_L, FIXED_L_DOWN, FIXED_T, Screens

CELLS, GROUPS = range(2)
_OWN = 2
_ALL_LANES = (1 << LANES) - 1


class Bitsets(NamedTuple):
    """The bitsets of one subtree.

    Attributes
    ----------
    extent
        How many blocks there are, and how many vectors one bitset per row takes.
    blocks
        (3, blocks): each block's words for cells, its words for groups, and its first vector.
    equal
        For each column of the tail, by its `slot`: the rows that have the same value.
    mates
        For each level, for cells and then groups: the earlier rows in the same one.
    starts
        (3, rows): the first row of each row's cell and of its group, and its own number.
    codes
        Working memory by row.
    """

    extent: Ints
    blocks: Ints
    equal: Ints
    mates: Ints
    starts: Ints
    codes: Ints


def new_bitsets(n_rows: int, n_columns: int, n_levels: int, memory: int) -> Bitsets:
    """Allocate bitsets of at most about `memory` bytes."""
    n_blocks = n_rows // LANES + 2
    most = min(count_vectors(n_rows, n_rows**2), max(8192, 4 * n_blocks))
    budget = memory // (2 * 4 * LANES)
    return Bitsets(
        np.zeros(2, np.int64),
        np.empty((3, n_blocks), np.uint32),
        new_vectors(min(most * n_columns, budget)),
        new_vectors(min(most * 2 * n_levels, budget)),
        np.tile(np.arange(n_blocks * LANES, dtype=np.int32), (3, 1)),
        np.empty(n_blocks * LANES, np.uint32),
    )


@inner
def count_vectors(n_rows: int, sum_of_squares: int) -> int:
    """Estimate the vectors that one bitset per row takes, given the squares of the group sizes."""
    return 2 + n_rows // 12 + sum_of_squares // (2 * 32 * LANES)


@inner
def lay_out(items: Ints, n_items: int, bitsets: Bitsets, sorter: Sorter) -> int:
    """Turn items back into rows, and plan their blocks. Returns the number of rows."""
    starts, blocks, item_of = bitsets.starts, bitsets.blocks, sorter.source
    row = cell_start = group_start = 0
    group = label = -1
    for item in range(n_items):
        new_group = items[GROUP, item] != group
        group_start += new_group * (row - group_start)
        cell_start += (new_group | (items[CLASS, item] != label)) * (row - cell_start)
        group, label = np.int64(items[GROUP, item]), np.int64(items[CLASS, item])
        for _ in range(items[WEIGHT, item]):
            at = np.uint32(row)
            starts[CELLS, at], starts[GROUPS, at], item_of[at] = cell_start, group_start, item
            row += 1
    n_blocks, n_vectors = (row + LANES - 1) // LANES, 0
    for spare in range(row, n_blocks * LANES):
        starts[CELLS, spare] = starts[GROUPS, spare] = spare
    for block in range(n_blocks):
        for kind in range(2):
            blocks[kind, block] = ((block + 1) * LANES - starts[kind, block * LANES] + 31) >> 5
        blocks[2, block] = n_vectors
        n_vectors += int(blocks[GROUPS, block])
    bitsets.extent[0], bitsets.extent[1] = n_blocks, n_vectors
    return row


@inner
def fill_bitsets(items: Ints, n_rows: int, tail: Tail, bitsets: Bitsets, sorter: Sorter) -> None:
    """After `lay_out`, write level 0 of `mates`, and `equal` for each live column of the tail."""
    extent, blocks, equal, mates, starts, codes = bitsets
    n_blocks, n_vectors = extent[0], extent[1]
    for block in range(n_blocks):
        for word in range(blocks[GROUPS, block]):
            first = splat((block - 1) * LANES - 32 * word)
            earlier = low_bits(load(starts[_OWN], block) - first)
            for kind in range(2):
                before_start = low_bits(load(starts[kind], block) - first)
                store(mates, kind * n_vectors + blocks[2, block] + word, earlier ^ before_start)

    words, planes = sorter.hashes, sorter.order
    slot, buffered = 0, -1
    for index in range(len(tail)):
        field = tail[index]
        if not field["alive"]:
            continue
        if buffered != field["place"] >> 5:
            buffered = field["place"] >> 5
            keys = items[KEY + buffered]
            for row in range(n_rows):
                words[row] = keys[sorter.source[row]]
        read_codes(words, n_rows, field, codes)
        field["slot"], offset = slot, slot * n_vectors
        slot += 1
        for vector in range(n_vectors):
            store(equal, offset + vector, splat(-1))
        bit = 0
        while (field["arity"] - 1) >> bit:  # Rows are equal if every bit of their codes is.
            window = 0
            for block in range(n_blocks):
                mine = has_bit(load(codes, block), bit)
                window = window >> LANES | less_than(mine, 0) << LANES
                planes[block] = window
                for word in range(blocks[GROUPS, block]):
                    at = offset + blocks[2, block] + word
                    same = splat(~np.int64(planes[np.uint32(block - 2 * word)])) ^ mine
                    store(equal, at, load(equal, at) & same)
            bit += 1


@inner
def add_column(bitsets: Bitsets, level: int, slot: int, new_level: int) -> None:
    """Write to `new_level` of `mates` the groups and cells of `level` split by one column."""
    n_vectors, mates = bitsets.extent[1], bitsets.mates
    for vector in range(n_vectors):
        same = load(bitsets.equal, slot * n_vectors + vector)
        for kind in range(2):
            kept = load(mates, (2 * level + kind) * n_vectors + vector) & same
            store(mates, (2 * new_level + kind) * n_vectors + vector, kept)


@inner
def sweep(
    bitsets: Bitsets, level: int, kind: int, slot: int, screens: Screens, row: int
) -> tuple[int, int]:
    """Sum a row of `screens.fixed`, and E, over the cells or groups that one more column makes."""
    n_vectors = bitsets.extent[1]
    mates, equal, large = bitsets.mates, bitsets.equal, bitsets.codes
    to_mates, to_equal = (2 * level + kind) * n_vectors, slot * n_vectors
    n_words, offsets = bitsets.blocks[kind], bitsets.blocks[2]
    steps, expected_steps = hold(screens.steps[row]), hold(screens.steps[FIXED_E])
    small_sum = small_expected = splat(0)
    n_large = 0
    for block in range(bitsets.extent[0]):
        at = np.int64(offsets[block])
        end = at + n_words[block]
        ranks = popcount(load(mates, to_mates + at) & load(equal, to_equal + at))
        while at + 1 < end:
            at += 1
            ranks = ranks + popcount(load(mates, to_mates + at) & load(equal, to_equal + at))
        if less_than(ranks, PERMUTE_LIMIT) == _ALL_LANES:
            small_sum = small_sum + permute(steps, ranks)
            small_expected = small_expected + permute(expected_steps, ranks)
        else:
            store(large, n_large, ranks)
            n_large += 1
    both, paired = total(small_sum) + (total(small_expected) << 32), screens.paired_steps[row]
    for index in range(n_large * LANES):
        both += paired[large[index]]
    return both & 0xFFFFFFFF, both >> 32


@inner
def screen_by_bits(
    bitsets: Bitsets,
    level: int,
    settled: float,
    entropy: float,
    cutoff: float,
    tail: Tail,
    screens: Screens,
) -> int:
    """Do what `screen_children` does, but count no groups for a child whose cells rule it out.

    `entropy` is at most that of the node's atoms. Returns the number of sweeps.
    """
    sweeps = len(tail)
    for index in range(len(tail)):
        child = tail[index]
        slot = child["slot"]
        cells, specialised = sweep(bitsets, level, CELLS, slot, screens, FIXED_L)
        child["score"] = child["bound"] = settled + specialised * screens.expected_unit
        child["monotone"], child["splits"] = 2.0, True
        if child["bound"] > cutoff:
            groups, monotone = sweep(bitsets, level, GROUPS, slot, screens, FIXED_T)
            child["monotone"] = settled + monotone * screens.expected_unit
            child["bound"] = min(child["bound"], child["monotone"] - entropy)
            child["score"] = min(child["bound"], settled + (cells - groups) * screens.xlogx_unit)
            child["splits"] = _splits(bitsets, level, slot)
            sweeps += 1
    return sweeps


@inner
def fill_entropies(
    bitsets: Bitsets, level: int, tail: Tail, order: Ints, known: float, screens: Screens
) -> int:
    """Bound from below the entropy of each live child's atoms, by one backward pass over `order`.

    `known` is such a bound for them all. The entropy falls as columns are added, so the pass
    ends once reach no longer beats any child's bound. Returns the number of sweeps.
    """
    useful = 1.0
    for index in order:
        tail[index]["entropy"] = known
        if tail[index]["alive"]:
            useful = min(useful, tail[index]["monotone"] - tail[index]["bound"])
    source, last_slot, sweeps = level, -1, 0
    for position in range(len(order) - 1, -1, -1):
        child = tail[order[position]]
        if not child["alive"]:
            continue
        if last_slot >= 0:
            add_column(bitsets, source, last_slot, level + 1)
            source = level + 1
            groups = sweep(bitsets, source, GROUPS, child["slot"], screens, FIXED_L_DOWN)[0]
            cells = sweep(bitsets, source, CELLS, child["slot"], screens, FIXED_L)[0]
            child["entropy"] = max(known, (groups - cells) * screens.xlogx_unit)
            sweeps += 3
            if child["entropy"] <= useful + 1e-9:
                break
        last_slot = child["slot"]
    return sweeps


@inner
def _splits(bitsets: Bitsets, level: int, slot: int) -> bool:
    n_vectors = bitsets.extent[1]
    for vector in range(n_vectors):
        mates = load(bitsets.mates, (2 * level + GROUPS) * n_vectors + vector)
        parted = mates ^ (mates & load(bitsets.equal, slot * n_vectors + vector))
        if less_than(popcount(parted), 1) != _ALL_LANES:
            return True
    return False
