"""Screens for nodes whose groups are small: no sorting and no hashing, only AND and popcount.

Each row carries a bitset of the *earlier* rows in its group, and another of those in its cell.
Their popcount is the row's rank, and any sum over groups or cells telescopes:
Σ f(size) = Σ_rows f(rank + 1) − f(rank). Adding a column is an AND with the bitset of rows that
have the same value, so a whole subtree is searched on the layout of its root.

Rows are sorted by group and class, and sixteen rows, a *block*, share a vector. A block's word k
covers the 32 rows that end 32·k rows before the block does, and it has as many words as its
first group needs. The cost is thus quadratic in the group size, which `count_vectors` measures.

The proofs are in docs/method.md: "Specialisation", "Reach" and "Siblings" under "Bounds".
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.items import (
    CELLS,
    CLASS,
    GROUP,
    GROUPS,
    KEY,
    WEIGHT,
    Tail,
    read_codes,
)
from dora_nb._search.fast.kernels.lanes import (
    LANES,
    PERMUTE_LIMIT,
    gather,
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
from dora_nb._search.fast.kernels.regroup import Sorter
from dora_nb._search.fast.kernels.screens import FIXED_E, FIXED_L, FIXED_T, Screens

N_BLOCKS, N_VECTORS, _FIRST, _SHORT = 0, 1, 2, 4
_WORDS, _PLACE, _SORTED = range(3)
_OWN = 2
_ALL_LANES, _ALL_BITS = 0xFFFF, 0xFFFFFFFF


class Bitsets(NamedTuple):
    """The bitsets of one subtree.

    Attributes
    ----------
    extent
        At `N_BLOCKS` and `N_VECTORS`, the blocks and the vectors of one bitset: those for cells,
        then those for groups. At `_FIRST + kind`, where a kind's vectors begin, and at
        `_SHORT + kind`, how many of its blocks have one word.
    blocks
        (2 kinds, 3, blocks): each block's words and first vector, and the word counts in rising
        order, which is the order of the vectors. Loops over them then branch predictably.
    equal
        A bitset for each column of the tail, by its `slot`: the rows that have the same value.
        Slot 0 holds the rows before a row's cell, which within its group are of other classes.
    mates
        A bitset for each level: the earlier rows in the same cell, and in the same group.
    starts
        (3, rows): the first row of each row's cell and of its group, and its own number.
    owners, codes
        Working memory, by vector and by row.
    """

    extent: Ints
    blocks: Ints
    equal: Ints
    mates: Ints
    owners: Ints
    starts: Ints
    codes: Ints


def new_bitsets(n_rows: int, n_columns: int, n_levels: int, memory: int) -> Bitsets:
    """Allocate bitsets of at most about `memory` bytes."""
    n_blocks = n_rows // LANES + 2
    most = min(count_vectors(n_rows, n_rows**2), max(16384, 8 * n_blocks))
    budget = memory // (2 * 4 * LANES)
    return Bitsets(
        np.zeros(6, np.int64),
        np.empty((2, 3, n_blocks), np.uint32),
        new_vectors(min(most * (n_columns + 1), budget)),
        new_vectors(min(most * n_levels, budget)),
        np.empty((2, min(most * n_levels, budget)), np.uint32),
        np.tile(np.arange(n_blocks * LANES, dtype=np.int32), (3, 1)),
        np.empty(n_blocks * LANES, np.uint32),
    )


@inner
def count_vectors(n_rows: int, sum_of_squares: int) -> int:
    """Estimate the vectors of one bitset, given the squares of the group sizes."""
    return 4 + n_rows // 6 + sum_of_squares // (40 * LANES)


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
        group, label = wide(items[GROUP, item]), wide(items[CLASS, item])
        for _ in range(items[WEIGHT, item]):
            at = unsigned(row)
            starts[CELLS, at], starts[GROUPS, at], item_of[at] = cell_start, group_start, item
            row += 1
    n_blocks, n_vectors = (row + LANES - 1) // LANES, 0
    for spare in range(row, n_blocks * LANES):
        starts[CELLS, spare] = starts[GROUPS, spare] = spare
    tally, places = sorter.edges, sorter.atoms
    for kind in range(2):
        words, most = blocks[kind, _WORDS], 1
        for block in range(n_blocks):
            count = ((block + 1) * LANES - starts[kind, block * LANES] + 31) >> 5
            words[block], most = count, max(most, count)
        for count in range(most + 1):
            tally[count] = 0
        for block in range(n_blocks):
            tally[words[block]] += 1
        bitsets.extent[_FIRST + kind], bitsets.extent[_SHORT + kind] = n_vectors, tally[1]
        position = 0
        for count in range(1, most + 1):
            places[count] = n_vectors
            for _ in range(tally[count]):
                blocks[kind, _SORTED, position] = count
                position += 1
                n_vectors += count
        for block in range(n_blocks):
            blocks[kind, _PLACE, block] = places[words[block]]
            places[words[block]] += words[block]
    bitsets.extent[N_BLOCKS], bitsets.extent[N_VECTORS] = n_blocks, n_vectors
    return row


@inner
def fill_bitsets(items: Ints, n_rows: int, tail: Tail, bitsets: Bitsets, sorter: Sorter) -> None:
    """After `lay_out`, write level 0 of `mates`, and `equal` for each live column of the tail."""
    extent, blocks, equal, mates, _, starts, codes = bitsets
    n_blocks, n_vectors = extent[N_BLOCKS], extent[N_VECTORS]
    # For each vector, its block and the block that its word ends with.
    owners, windows = bitsets.owners[0], bitsets.owners[1]
    for kind in range(2):
        for block in range(n_blocks):
            own, start = load(starts[_OWN], block), load(starts[kind], block)
            for word in range(blocks[kind, _WORDS, block]):
                at, first = blocks[kind, _PLACE, block] + word, (block - 1 - 2 * word) * LANES
                store(mates, at, low_bits(own - splat(first)) ^ low_bits(start - splat(first)))
                store(equal, at, low_bits(load(starts[CELLS], block) - splat(first)))
                owners[at], windows[at] = block, block - 2 * word

    words, planes = sorter.hashes, sorter.slots
    slot, buffered = 1, -1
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
        # Two rows are equal if every bit of their codes is. Each pass takes two bits.
        bit = 0
        while not bit or (field["arity"] - 1) >> bit:
            low = high = 0
            for block in range(n_blocks):
                values = load(codes, block)
                low = low >> LANES | less_than(has_bit(values, bit), 0) << LANES
                high = high >> LANES | less_than(has_bit(values, bit + 1), 0) << LANES
                planes[2 * block], planes[2 * block + 1] = low ^ _ALL_BITS, high ^ _ALL_BITS
            for at in range(n_vectors):
                values, window = load(codes, owners[at]), 2 * wide(windows[at])
                same = splat(planes[window]) ^ has_bit(values, bit)
                same = same & (splat(planes[window + 1]) ^ has_bit(values, bit + 1))
                store(equal, offset + at, same & load(equal, offset + at) if bit else same)
            bit += 2


@inner
def add_column(bitsets: Bitsets, level: int, slot: int, new_level: int) -> None:
    """Write to `new_level` of `mates` the cells and groups of `level` split by one column."""
    size, mates, equal = bitsets.extent[N_VECTORS], bitsets.mates, bitsets.equal
    for at in range(size):
        kept = load(mates, level * size + at) & load(equal, slot * size + at)
        store(mates, new_level * size + at, kept)


@inline
def sweep(
    bitsets: Bitsets, level: int, kind: int, slot: int, screens: Screens, row: int
) -> tuple[int, int]:
    """Sum a row of `screens.fixed`, and E, over the cells or groups that one more column makes."""
    extent, mates, equal, large = bitsets.extent, bitsets.mates, bitsets.equal, bitsets.codes
    mine = level * extent[N_VECTORS] + extent[_FIRST + kind]
    theirs = slot * extent[N_VECTORS] + extent[_FIRST + kind]
    steps, expected_steps = hold(screens.steps[row]), hold(screens.steps[FIXED_E])
    ranks = small_sum = small_expected = splat(0)
    # One word holds at most 31 earlier rows. Saying so spares half of each look-up.
    n_short = extent[_SHORT + kind] if PERMUTE_LIMIT >= 32 else 0
    for at in range(n_short):
        ranks = popcount(load(mates, mine + at) & load(equal, theirs + at)) & splat(31)
        small_sum = small_sum + permute(steps, ranks)
        small_expected = small_expected + permute(expected_steps, ranks)
    at, n_large, n_words = n_short, 0, bitsets.blocks[kind, _SORTED]
    for block in range(n_short, extent[N_BLOCKS]):
        end = at + wide(n_words[unsigned(block)])
        ranks = splat(0)
        while at < end:
            ranks = ranks + popcount(load(mates, mine + at) & load(equal, theirs + at))
            at += 1
        if PERMUTE_LIMIT >= 32 and less_than(ranks, 32) == _ALL_LANES:
            small_sum = small_sum + permute(steps, ranks & splat(31))
            small_expected = small_expected + permute(expected_steps, ranks & splat(31))
        elif less_than(ranks, PERMUTE_LIMIT) == _ALL_LANES:
            small_sum = small_sum + permute(steps, ranks)
            small_expected = small_expected + permute(expected_steps, ranks)
        else:
            store(large, n_large, ranks)
            n_large += 1
    both, paired = total(small_sum) + (total(small_expected) << 32), screens.paired_steps[row]
    for index in range(n_large * LANES):
        both += paired[large[index]]
    return both & _ALL_BITS, both >> 32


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
    bitsets: Bitsets,
    level: int,
    tail: Tail,
    order: Ints,
    known: float,
    floor: float,
    screens: Screens,
) -> int:
    """Bound from below the entropy of each live child's atoms, by one backward pass over `order`.

    `known` is such a bound for them all. The entropy falls as columns are added, so the pass
    ends once it is well short of bringing any child down to `floor`. Returns the blocks visited.
    """
    needed = 1.0
    for index in order:
        tail[index]["entropy"] = known
        if tail[index]["alive"]:
            needed = min(needed, tail[index]["monotone"] - floor)
    places, n_words = bitsets.owners[0], bitsets.owners[1]
    n_blocks, at = bitsets.extent[N_BLOCKS], bitsets.extent[_FIRST + GROUPS]
    for block in range(n_blocks):
        places[block], n_words[block] = at, bitsets.blocks[GROUPS, _SORTED, block]
        at += n_words[block]
    source, work = level, 0
    for position in range(len(order) - 1, -1, -1):
        child = tail[order[position]]
        if child["alive"]:
            work += n_blocks
            n_blocks, entropy = _refine(
                bitsets, source, level + 1, child["slot"], n_blocks, screens
            )
            child["entropy"] = max(known, entropy)
            source = level + 1
            if entropy < needed / 2:
                break
    return int(work)


@inner
def _refine(
    bitsets: Bitsets, level: int, new_level: int, slot: int, n_blocks: int, screens: Screens
) -> tuple[int, float]:
    """Split the groups in the listed blocks by one column; return the blocks left and the entropy.

    A row with no earlier mate of another class has the same rank in its cell as in its group. It
    adds nothing to the entropy, now or after more columns, so blocks of such rows leave the list.
    """
    size, mates, equal = bitsets.extent[N_VECTORS], bitsets.mates, bitsets.equal
    places, n_words, steps = bitsets.owners[0], bitsets.owners[1], screens.steps[FIXED_L]
    small_steps, entropy, kept = hold(steps), splat(0), 0
    for block in range(n_blocks):
        place, count = wide(places[block]), wide(n_words[block])
        ranks = strangers = splat(0)
        for at in range(place, place + count):
            together = load(mates, level * size + at) & load(equal, slot * size + at)
            store(mates, new_level * size + at, together)
            ranks = ranks + popcount(together)
            strangers = strangers + popcount(together & load(equal, at))
        places[unsigned(kept)], n_words[unsigned(kept)] = place, count
        kept += less_than(strangers, 1) != _ALL_LANES
        if less_than(ranks, PERMUTE_LIMIT) == _ALL_LANES:
            entropy = (
                entropy + permute(small_steps, ranks) - permute(small_steps, ranks - strangers)
            )
        else:
            entropy = entropy + gather(steps, ranks) - gather(steps, ranks - strangers)
    # L is rounded up by less than one unit for each impure group, which has a row in a kept block.
    return kept, (total(entropy) - LANES * kept) * screens.xlogx_unit


@inner
def _splits(bitsets: Bitsets, level: int, slot: int) -> bool:
    size = bitsets.extent[N_VECTORS]
    for at in range(bitsets.extent[_FIRST + GROUPS], size):
        mates = load(bitsets.mates, level * size + at)
        parted = mates ^ (mates & load(bitsets.equal, slot * size + at))
        if less_than(popcount(parted), 1) != _ALL_LANES:
            return True
    return False
