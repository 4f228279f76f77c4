"""Screens on bitsets.

The popcount of a row's mates is its *rank*, and any sum over groups or cells telescopes:
Σ f(size) = Σ_rows f(rank + 1) − f(rank). A *sweep* looks those steps up for all rows.

A sweep over cells goes in `STAGES`, and ends once the rest cannot lift the bound above the cutoff.
A column never raises a rank, so the rest is at most what the node's own sweep found there, times
`steps.overshoot`. Each row counts one unit more there, since a step may be rounded to 0.

The proofs are in docs/method.md: "Specialisation", "Reach" and "Siblings" under "Bounds".
"""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.bitsets import (
    LENGTH,
    MIXED,
    N_VECTORS,
    PLACE,
    Bitsets,
    add_column,
)
from dora_nb._search.fast.kernels.items import CELLS, GROUPS, STAGES, Tail
from dora_nb._search.fast.kernels.octets import (
    LOOK_UP_LIMIT,
    OCTETS,
    filled,
    is_zero,
    look_up,
    no_sums,
    popcount,
    read,
    total,
    write,
)
from dora_nb._search.fast.kernels.screens import FIXED_E, FIXED_L, FIXED_T, LOW_HALF, Steps

# The popcounts of so many bytes add up to less than 256.
_RUN = 31 * OCTETS


@inner
def screen_by_bits(
    bitsets: Bitsets,
    level: int,
    settled: float,
    entropy: float,
    cutoff: float,
    node: np.void,
    tail: Tail,
    steps: Steps,
) -> int:
    """Do what `screen_children` does, but count no groups for a child whose cells rule it out.

    `entropy` is at most that of the node's atoms. `node` is its entry in its parent's tail.
    Returns the number of blocks swept.
    """
    swept, unit, n_blocks = 0, steps.unit, bitsets.extent[CELLS]
    for index in range(len(tail)):
        child = tail[index]
        slot, cells, specialised = wide(child["slot"]), 0, 0
        for stage in range(STAGES):
            start, stop = n_blocks * stage // STAGES, n_blocks * (stage + 1) // STAGES
            sums = sweep(bitsets, level, CELLS, slot, start, stop, steps)
            cells, specialised, swept = cells + sums[0], specialised + sums[1], swept + stop - start
            child["stages"][stage], rest = sums[1] + OCTETS * (stop - start), 0.0
            for later in range(stage + 1, STAGES):
                rest += node["stages"][later]
            child["bound"] = settled + (specialised + rest * steps.overshoot) * unit
            if child["bound"] <= cutoff:
                break
        child["score"], child["monotone"], child["splits"] = child["bound"], 2.0, True
        if child["bound"] > cutoff:
            groups, monotone = sweep(
                bitsets, level, GROUPS, slot, wide(0), bitsets.extent[GROUPS], steps
            )
            child["monotone"] = settled + monotone * unit
            child["bound"] = min(child["bound"], child["monotone"] - entropy)
            child["score"] = min(child["bound"], settled + (cells - groups) * unit)
            child["splits"] = _splits(bitsets, level, slot)
            swept += 2 * bitsets.extent[GROUPS]
    return int(swept)


@inline
def sweep(
    bitsets: Bitsets, level: int, kind: int, slot: int, start: int, stop: int, steps: Steps
) -> tuple[int, int]:
    """Sum L and E over the cells, or T and E over the groups, that one more column makes."""
    row = FIXED_L if kind == CELLS else FIXED_T
    size, scratch = bitsets.extent[N_VECTORS] * OCTETS, bitsets.scratch
    mates, equal, same_cell = (
        bitsets.mates[level * size :],
        bitsets.equal[slot * size :],
        bitsets.equal,
    )
    places, lengths, table = (
        bitsets.blocks[kind, PLACE],
        bitsets.blocks[kind, LENGTH],
        steps.table[row],
    )
    small_sum = small_expected = no_sums()
    large_sum = expected = n_large = 0
    for block in range(start, stop):
        place = wide(places[block])
        end = place + wide(lengths[block]) * OCTETS
        if end - place > _RUN:
            both = _sum_long(
                mates, equal, same_cell if kind == CELLS else equal, place, end, bitsets, table
            )
            large_sum, expected = large_sum + (both & LOW_HALF), expected + (both >> 32)
            continue
        ranks = filled(0)
        while place < end:
            together = read(mates, place) & read(equal, place)
            ranks = ranks + popcount(
                together & read(same_cell, place) if kind == CELLS else together
            )
            place += OCTETS
        if LOOK_UP_LIMIT and is_zero(ranks & filled(256 - LOOK_UP_LIMIT)):
            small_sum = small_sum + look_up(steps.first, row, ranks)
            small_expected = small_expected + look_up(steps.first, FIXED_E, ranks)
        else:
            write(scratch, n_large, ranks)
            n_large += OCTETS
    for at in range(0, n_large, OCTETS):
        both = _sum_steps(scratch, at, table)
        large_sum, expected = large_sum + (both & LOW_HALF), expected + (both >> 32)
    return large_sum + total(small_sum), expected + total(small_expected)


@inline
def _sum_steps(ranks: Ints, start: int, table: Ints) -> int:
    """Look up one vector of ranks in memory."""
    both = 0
    for lane in range(OCTETS):
        both += table[ranks[unsigned(start + lane)]]
    return int(both)


@inline
def _sum_long(
    a: Ints, b: Ints, c: Ints, place: int, end: int, bitsets: Bitsets, table: Ints
) -> int:
    """Sum the steps of a block whose ranks, the popcounts of a & b & c, may not fit a byte."""
    ranks, last = bitsets.ranks[0], len(bitsets.scratch) - OCTETS
    for lane in range(OCTETS):
        ranks[lane] = 0
    for start in range(place, end, _RUN):
        run = filled(0)
        for at in range(start, min(start + _RUN, end), OCTETS):
            run = run + popcount(read(a, at) & read(b, at) & read(c, at))
        write(bitsets.scratch, last, run)
        for lane in range(OCTETS):
            ranks[lane] += bitsets.scratch[unsigned(last + lane)]
    both = 0
    for lane in range(OCTETS):
        both += table[unsigned(ranks[lane])]
    return int(both)


@inner
def fill_entropies(
    bitsets: Bitsets,
    level: int,
    tail: Tail,
    order: Ints,
    known: float,
    floor: float,
    steps: Steps,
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
    n_blocks, source, work, last = bitsets.extent[GROUPS], level, 0, True
    for block in range(n_blocks):
        bitsets.blocks[MIXED, PLACE, block] = bitsets.blocks[GROUPS, PLACE, block]
        bitsets.blocks[MIXED, LENGTH, block] = bitsets.blocks[GROUPS, LENGTH, block]
    for position in range(len(order) - 1, -1, -1):
        child = tail[order[position]]
        slot = wide(child["slot"])
        if child["alive"] and last:  # The last child has no tail, and needs no bound.
            add_column(bitsets, level, slot, level + 1)
            source, last = level + 1, False
        elif child["alive"]:
            work += n_blocks
            n_blocks, entropy = _refine(bitsets, source, level + 1, slot, n_blocks, steps)
            child["entropy"] = max(known, entropy)
            source = level + 1
            if entropy < needed / 2:
                break
    return int(work)


@inner
def _refine(
    bitsets: Bitsets, level: int, new_level: int, slot: int, n_blocks: int, steps: Steps
) -> tuple[int, float]:
    """Split the groups in the `MIXED` blocks by one column; return the blocks left and the entropy.

    A row with no mate of another class has the same rank in its cell as in its group. It adds
    nothing to the entropy, now or after more columns, so blocks of such rows leave the list.
    """
    size, scratch, table = (
        bitsets.extent[N_VECTORS] * OCTETS,
        bitsets.scratch,
        steps.table[FIXED_L],
    )
    mates, out = bitsets.mates[level * size :], bitsets.mates[new_level * size :]
    equal, same_cell = bitsets.equal[slot * size :], bitsets.equal
    places, lengths = bitsets.blocks[MIXED, PLACE], bitsets.blocks[MIXED, LENGTH]
    small, large, kept, n_large = no_sums(), 0, 0, 0
    for block in range(n_blocks):
        place, length = wide(places[block]), wide(lengths[block])
        end = place + length * OCTETS
        in_group = in_cell = filled(0)
        for at in range(place, end, OCTETS):
            together = read(mates, at) & read(equal, at)
            write(out, at, together)
            in_group = in_group + popcount(together)
            in_cell = in_cell + popcount(together & read(same_cell, at))
        strangers = in_group ^ in_cell
        places[unsigned(kept)], lengths[unsigned(kept)] = place, length
        if end - place > _RUN:
            gain = _sum_long(out, out, out, place, end, bitsets, table) & LOW_HALF
            gain -= _sum_long(out, out, same_cell, place, end, bitsets, table) & LOW_HALF
            large, kept = large + gain, kept + 1
        elif LOOK_UP_LIMIT and is_zero(in_group & filled(256 - LOOK_UP_LIMIT)):
            small = small + look_up(steps.first, FIXED_L, in_group)
            small = small - look_up(steps.first, FIXED_L, in_cell)
            kept += not is_zero(strangers)
        elif not is_zero(strangers):
            write(scratch, n_large, in_group)
            write(scratch, n_large + OCTETS, in_cell)
            n_large, kept = n_large + 2 * OCTETS, kept + 1
    for start in range(0, n_large, 2 * OCTETS):
        large += _sum_steps(scratch, start, table) & LOW_HALF
        large -= _sum_steps(scratch, start + OCTETS, table) & LOW_HALF
    # L is rounded up by less than one unit for each impure group, which has a row in a kept block.
    return kept, (large + total(small) - OCTETS * kept) * steps.unit


@inner
def _splits(bitsets: Bitsets, level: int, slot: int) -> bool:
    size = bitsets.extent[N_VECTORS] * OCTETS
    for at in range(0, size, OCTETS):
        mates = read(bitsets.mates, level * size + at)
        if not is_zero(mates ^ (mates & read(bitsets.equal, slot * size + at))):
            return True
    return False
