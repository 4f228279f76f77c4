"""Screens on bitsets.

The popcount of a row's mates is its *rank*, and any sum over groups or cells telescopes:
Σ f(size) = Σ_rows f(rank + 1) − f(rank). A *sweep* looks those steps up for all rows.

A sweep over cells goes in `STAGES`, and ends once the rest cannot lift the bound above the cutoff.
A column never raises a rank, so the rest is at most what the node's own sweep found there, times
`steps.overshoot`. Each row counts one unit more there, since a step may be rounded to 0.

A sweep over groups adds up the overlap, by which the score falls short of that bound. No row's
share is negative, so it ends once the score is down to the cutoff.

The proofs are in docs/method.md, under "Bounds" and "Screens".
"""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.bitsets import (
    LENGTH,
    N_VECTORS,
    NEAR,
    NUMBER,
    PLACE,
    RUN,
    WORK,
    Bitsets,
    add_columns,
)
from dora_nb._search.fast.kernels.items import CELLS, GROUPS, STAGES, Tail
from dora_nb._search.fast.kernels.octets import (
    LOOK_UP_LIMIT,
    OCTETS,
    add_widened,
    capped_sum,
    filled,
    is_capped,
    is_zero,
    look_up,
    no_sums,
    popcount,
    read,
    total,
    write,
)
from dora_nb._search.fast.kernels.screens import EXACT, STEP_E, STEP_T, Screens, Steps

_RUN = RUN * OCTETS
# A stage has at least so many blocks.
_STAGE_BLOCKS = 10
# A sweep over groups looks at its sum so often, but no more often than after so many blocks.
_LOOKS, _LOOK_BLOCKS = 10, 4


@inner
def screen_by_bits(
    bitsets: Bitsets,
    level: np.void,
    cutoff: float,
    exactly: bool,
    node: np.void,
    tail: Tail,
    screens: Screens,
) -> int:
    """Do what `screen_children` does, and return the work.

    Unless `exactly`, a score is only brought down to the cutoff. `node` is the level's entry in its
    parent's tail.
    """
    steps, at, n_blocks = screens.steps, level["bits_level"], bitsets.extent[CELLS]
    settled = level["settled"]
    width = max(_STAGE_BLOCKS, -(-n_blocks // STAGES))
    n_stages = max(1, -(-n_blocks // width))
    bitsets.extent[WORK] = 0
    for index in range(len(tail)):
        child = tail[index]
        slot, specialised = wide(child["slot"]), 0
        for stage in range(n_stages):
            start, stop = stage * width, min(n_blocks, (stage + 1) * width)
            found = _sweep_cells(bitsets, at, slot, start, stop, steps)
            child["stages"][stage], rest = found + OCTETS * (stop - start), 0.0
            for later in range(stage + 1, n_stages):
                rest += node["stages"][later]
            specialised += found
            child["specialised"] = settled + (specialised + rest * steps.overshoot) * steps.unit
            child["score"] = child["bound"] = child["specialised"] - level["overlap"]
            if child["bound"] <= cutoff:
                break
        if child["bound"] > cutoff:
            needed = 2.0 if exactly else child["specialised"] - cutoff
            overlap = _sweep_overlap(bitsets, at, slot, needed, steps)
            child["score"] = min(child["bound"], child["specialised"] - overlap)
            child["splits"] = _splits(bitsets, at, slot)
    return int(200 + 60 * len(tail) + bitsets.extent[WORK])


@inline
def _sweep_cells(
    bitsets: Bitsets, level: int, slot: int, start: int, stop: int, steps: Steps
) -> int:
    """Sum E over the cells that one more column makes, in some blocks. Keeps the capped ranks."""
    size, scratch = bitsets.extent[N_VECTORS] * OCTETS, bitsets.scratch
    mates, equal = bitsets.mates[level * size :], bitsets.equal[slot * size :]
    places, lengths = bitsets.blocks[CELLS, PLACE], bitsets.blocks[CELLS, LENGTH]
    same_cell, table, numbers = bitsets.equal, steps.table[STEP_E], bitsets.blocks[CELLS, NUMBER]
    small, large, n_large, work = no_sums(), 0, 0, 0
    for block in range(start, stop):
        place = wide(places[block])
        end = place + wide(lengths[block]) * OCTETS
        work += end - place
        ranks = filled(0)
        while True:
            together = read(mates, place) & read(equal, place)
            ranks = capped_sum(ranks, popcount(together & read(same_cell, place)))
            place += OCTETS
            if place == end:
                break
        write(bitsets.in_cells, wide(numbers[block]) * OCTETS, ranks)
        if LOOK_UP_LIMIT and is_zero(ranks & filled(256 - LOOK_UP_LIMIT)):
            small = small + look_up(steps.first, STEP_E, ranks)
        elif is_capped(ranks):
            large += _sum_long(mates, equal, same_cell, wide(places[block]), end, bitsets, table)
        else:
            write(scratch, n_large, ranks)
            n_large += OCTETS
    for at in range(0, n_large, OCTETS):
        large += _sum_steps(scratch, at, table)
    bitsets.extent[WORK] += work // OCTETS + 2 * (stop - start) + n_large // 4
    return large + total(small)


@inline
def _sweep_overlap(bitsets: Bitsets, level: int, slot: int, needed: float, steps: Steps) -> float:
    """After `_sweep_cells`, return the overlap of the same groups, or as much as is `needed`.

    A part does not telescope, so each step's rounding counts, and the steps must be `EXACT`.
    """
    n_blocks, lengths, found, stop = bitsets.extent[GROUPS], bitsets.blocks[GROUPS, LENGTH], 0, 0
    while stop < n_blocks:
        start, stop = stop, min(n_blocks, stop + max(_LOOK_BLOCKS, n_blocks // _LOOKS))
        found += _sweep_groups(bitsets, level, slot, start, stop, steps)
        part = (found - 2 * OCTETS * stop) * steps.unit
        if part >= needed and 8 * lengths[stop - 1] < EXACT:
            return part
    return found * steps.unit


@inline
def _sweep_groups(
    bitsets: Bitsets, level: int, slot: int, start: int, stop: int, steps: Steps
) -> int:
    """Sum T over the groups, less T over the cells, in some of the blocks."""
    size, scratch = bitsets.extent[N_VECTORS] * OCTETS, bitsets.scratch
    mates, equal = bitsets.mates[level * size :], bitsets.equal[slot * size :]
    blocks, same_cell, table = bitsets.blocks[GROUPS], bitsets.equal, steps.table[STEP_T]
    small, large, n_large, work = no_sums(), 0, 0, 0
    for index in range(start, stop):
        block = unsigned(index)
        place = wide(blocks[PLACE, block])
        end = place + wide(blocks[LENGTH, block]) * OCTETS
        in_group = in_cell = read(bitsets.in_cells, wide(blocks[NUMBER, block]) * OCTETS)
        place += wide(blocks[NEAR, block]) * OCTETS
        work += end - place
        while True:
            others = read(same_cell, place) ^ filled(255)
            together = read(mates, place) & read(equal, place)
            in_group = capped_sum(in_group, popcount(together & others))
            place += OCTETS
            if place == end:
                break
        if LOOK_UP_LIMIT and is_zero(in_group & filled(256 - LOOK_UP_LIMIT)):
            small = small + look_up(steps.first, STEP_T, in_group)
            small = small - look_up(steps.first, STEP_T, in_cell)
        elif is_capped(in_group):
            place = wide(blocks[PLACE, block])
            large += _sum_long(mates, equal, equal, place, end, bitsets, table)
            large -= _sum_long(mates, equal, same_cell, place, end, bitsets, table)
            work += 2 * (end - place)
        elif not is_zero(in_group ^ in_cell):
            write(scratch, n_large, in_group)
            write(scratch, n_large + OCTETS, in_cell)
            n_large += 2 * OCTETS
    for at in range(0, n_large, 2 * OCTETS):
        large += _sum_steps(scratch, at, table) - _sum_steps(scratch, at + OCTETS, table)
    bitsets.extent[WORK] += work // OCTETS + 3 * (stop - start) + n_large // 4
    return large + total(small)


@inline
def _sum_steps(ranks: Ints, start: int, table: Ints) -> int:
    """Look up one vector of ranks in memory."""
    found = 0
    for lane in range(OCTETS):
        found += table[ranks[unsigned(start + lane)]]
    return int(found)


@inline
def _sum_long(
    a: Ints, b: Ints, c: Ints, place: int, end: int, bitsets: Bitsets, table: Ints
) -> int:
    """Sum the steps of a block whose ranks, the popcounts of a & b & c, do not all fit a byte."""
    ranks = bitsets.ranks[0, :OCTETS]
    for lane in range(OCTETS):
        ranks[lane] = 0
    for start in range(place, end, _RUN):
        run = filled(0)
        for at in range(start, min(start + _RUN, end), OCTETS):
            run = run + popcount(read(a, at) & read(b, at) & read(c, at))
        add_widened(ranks, run, 1)
    found = 0
    for lane in range(OCTETS):
        found += table[unsigned(ranks[lane])]
    return int(found)


@inner
def weigh_mates(bitsets: Bitsets, level: int, tail: Tail, needed: float, screens: Screens) -> float:
    """Bound the overlap of the atoms under a level's live columns, as far as is `needed`."""
    steps, source, n_waiting = screens.steps, level, 0
    slot = second = third = 0
    bitsets.extent[WORK] = 0
    for index in range(len(tail)):  # All but the last are added, three at a time.
        if tail[index]["alive"]:
            if n_waiting == 3:
                add_columns(bitsets, source, (slot, second, third), level + 1)
                source, n_waiting = level + 1, 0
            slot, second, third = wide(tail[index]["slot"]), slot, second
            n_waiting += 1
    if n_waiting > 1:
        third = third if n_waiting == 3 else second
        add_columns(bitsets, source, (second, second, third), level + 1)
        source = level + 1
    _sweep_cells(bitsets, source, slot, wide(0), bitsets.extent[CELLS], steps)
    # T is rounded down for each cell of a mixed atom. All but its first have a row in the list.
    error = 2 * OCTETS * bitsets.extent[GROUPS] * steps.unit + screens.slack
    return float(_sweep_overlap(bitsets, source, slot, needed + error, steps) - error)


@inner
def _splits(bitsets: Bitsets, level: int, slot: int) -> bool:
    size = bitsets.extent[N_VECTORS] * OCTETS
    for at in range(0, size, OCTETS):
        mates = read(bitsets.mates, level * size + at)
        if not is_zero(mates ^ (mates & read(bitsets.equal, slot * size + at))):
            return True
    return False
