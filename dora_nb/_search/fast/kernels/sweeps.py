"""Screen the children of a node that is held as bitsets.

The popcount of a row's bits is its rank: the number of earlier rows in its group or cell. A group
of size a has one row of each rank from 0 to a − 1, so any sum over groups is also a sum over rows:

    Σ_groups f(size) = Σ_rows (f(rank + 1) − f(rank))

A *sweep* goes through the blocks of rows and adds up those *steps* of f. A sweep over cells, with E
for f, gives the specialisation bound. A sweep over groups then gives the overlap, by which the
score falls short of that bound. Either may end early, once the child is sure to fail.

docs/method.md, "Sums over rows", proves both early ends.
"""

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._search.fast.kernels.bitsets import (
    LENGTH,
    N_VECTORS,
    NUMBER,
    OFFSET,
    OWN_CLASS,
    VECTORS_PER_BYTE_COUNT,
    WORK,
    Bitsets,
    add_columns,
)
from dora_nb._search.fast.kernels.items import CELLS, GROUPS
from dora_nb._search.fast.kernels.node import STAGES, UNBOUNDED, PathNode, Tail, TailColumn
from dora_nb._search.fast.kernels.screens import EXACT, STEP_E, STEP_T, Screens, Steps
from dora_nb._search.fast.kernels.simd import (
    BLOCK,
    BLOCK_LOOK_UP_LIMIT,
    add_widened,
    filled_block,
    is_saturated,
    is_zero,
    look_up,
    popcount,
    read_block,
    saturating_add,
    sum_by_eights,
    total,
    write,
    zero_sums,
)

# The fewest blocks in a stage of a sweep over cells.
_STAGE_BLOCKS = 320 // BLOCK
# A sweep over groups checks about `_CHECKS` times whether it may end, at least `_CHECK_BLOCKS`
# blocks apart.
_CHECKS, _CHECK_BLOCKS = 10, 128 // BLOCK


@inner
def screen_by_bitsets(
    bitsets: Bitsets,
    node: PathNode,
    cutoff: float,
    full_scores: bool,
    added: TailColumn,
    tail: Tail,
    screens: Screens,
) -> int:
    """Fill in each child's `specialisation`, `bound`, `score` and `splits`. Returns the work.

    The sweep over cells goes in stages. A column never raises a row's rank, so the stages to come
    can add at most `Steps.overshoot` times what they added for the node itself. Those sums are in
    `added`, the node's entry in its parent's tail. They count one unit more for each row, since a
    step may have been rounded to 0.

    Unless `full_scores` are asked for, a child's score is only followed down to the cutoff.
    """
    steps, depth, n_blocks = screens.steps, node.bits_depth, bitsets.totals[CELLS]
    finished = node.finished_score
    stage_blocks = max(_STAGE_BLOCKS, -(-n_blocks // STAGES))
    n_stages = max(1, -(-n_blocks // stage_blocks))
    bitsets.totals[WORK] = 0
    for index in range(len(tail)):
        child = tail[index]
        bitset, so_far = wide(child.bitset), 0
        for stage in range(n_stages):
            start, stop = stage * stage_blocks, min(n_blocks, (stage + 1) * stage_blocks)
            found = _sweep_cells(bitsets, depth, bitset, start, stop, steps)
            child.stage_sums[stage] = found + BLOCK * (stop - start)
            so_far += found
            to_come = 0.0
            for later in range(stage + 1, n_stages):
                to_come += added.stage_sums[later]
            child.specialisation = finished + (so_far + to_come * steps.overshoot) * steps.unit
            child.score = child.bound = child.specialisation - node.overlap
            if child.bound <= cutoff:
                break
        if child.bound > cutoff:
            needed = UNBOUNDED if full_scores else child.specialisation - cutoff
            overlap = _sweep_overlap(bitsets, depth, bitset, needed, steps)
            child.score = min(child.bound, child.specialisation - overlap)
            child.splits = _splits_a_group(bitsets, depth, bitset)
    return int(200 + 60 * len(tail) + bitsets.totals[WORK])


@inline
def _sweep_cells(
    bitsets: Bitsets, depth: int, bitset: int, start: int, stop: int, steps: Steps
) -> int:
    """Sum the steps of E over a child's cells, in the blocks from `start` to `stop` of their list.

    A block's ranks are looked up in a register if all are small. If they fit a byte, they are set
    aside in `scratch` and looked up in memory at the end. Otherwise they are counted again in 32
    bits. The ranks stay in `cell_ranks`, for the sweep over groups.
    """
    size, scratch = bitsets.totals[N_VECTORS] * BLOCK, bitsets.scratch
    same_group, same_value = bitsets.same_group[depth * size :], bitsets.same_value[bitset * size :]
    same_class, table = bitsets.same_value, steps.table[STEP_E]
    offsets, lengths = bitsets.blocks[CELLS, OFFSET], bitsets.blocks[CELLS, LENGTH]
    numbers = bitsets.blocks[CELLS, NUMBER]
    small, large, set_aside, work = zero_sums(), 0, 0, 0
    for index in range(start, stop):
        block = unsigned(index)
        at = wide(offsets[block])
        end = at + wide(lengths[block]) * BLOCK
        work += end - at
        ranks = filled_block(0)
        while True:
            together = read_block(same_group, at) & read_block(same_value, at)
            ranks = saturating_add(ranks, popcount(together & read_block(same_class, at)))
            at += BLOCK
            if at == end:
                break
        write(bitsets.cell_ranks, wide(numbers[block]) * BLOCK, ranks)
        if BLOCK_LOOK_UP_LIMIT and is_zero(ranks & filled_block(256 - BLOCK_LOOK_UP_LIMIT)):
            small = small + _sum_small_ranks(steps.small, STEP_E, ranks)
        elif is_saturated(ranks):
            at = wide(offsets[block])
            large += _sum_large_ranks(same_group, same_value, same_class, at, end, bitsets, table)
        else:
            write(scratch, set_aside, ranks)
            set_aside += BLOCK
    for at in range(0, set_aside, BLOCK):
        large += _sum_byte_ranks(scratch, at, table)
    bitsets.totals[WORK] += work // BLOCK + 2 * (stop - start) + set_aside // 4
    return large + total(small)


@inline
def _sweep_overlap(bitsets: Bitsets, depth: int, bitset: int, needed: float, steps: Steps) -> float:
    """After `_sweep_cells`, return the child's overlap, or a part of it that reaches `needed`.

    No row's term is negative, so a part is a lower bound. But the steps of only some rows do not
    add up to whole values of T, so each step's rounding counts: two units are taken off for each
    row. And no rank so far may lie beyond the sizes for which the table is `EXACT`.
    """
    n_blocks, lengths, found, stop = bitsets.totals[GROUPS], bitsets.blocks[GROUPS, LENGTH], 0, 0
    while stop < n_blocks:
        start, stop = stop, min(n_blocks, stop + max(_CHECK_BLOCKS, n_blocks // _CHECKS))
        found += _sweep_groups(bitsets, depth, bitset, start, stop, steps)
        part = (found - 2 * BLOCK * stop) * steps.unit
        if part >= needed and 8 * lengths[stop - 1] < EXACT:
            return part
    return found * steps.unit


@inline
def _sweep_groups(
    bitsets: Bitsets, depth: int, bitset: int, start: int, stop: int, steps: Steps
) -> int:
    """Sum the steps of T at the rows' ranks in their groups, less those in their cells.

    A rank in a group is the rank in the cell, which is known, plus the earlier rows of other
    classes. The three ways to look ranks up are those of `_sweep_cells`.
    """
    size, scratch = bitsets.totals[N_VECTORS] * BLOCK, bitsets.scratch
    same_group, same_value = bitsets.same_group[depth * size :], bitsets.same_value[bitset * size :]
    blocks, same_class, table = bitsets.blocks[GROUPS], bitsets.same_value, steps.table[STEP_T]
    small, large, set_aside, work = zero_sums(), 0, 0, 0
    for index in range(start, stop):
        block = unsigned(index)
        at = wide(blocks[OFFSET, block])
        end = at + wide(blocks[LENGTH, block]) * BLOCK
        in_group = in_cell = read_block(bitsets.cell_ranks, wide(blocks[NUMBER, block]) * BLOCK)
        at += wide(blocks[OWN_CLASS, block]) * BLOCK
        work += end - at
        while True:
            other_class = read_block(same_class, at) ^ filled_block(255)
            together = read_block(same_group, at) & read_block(same_value, at)
            in_group = saturating_add(in_group, popcount(together & other_class))
            at += BLOCK
            if at == end:
                break
        if BLOCK_LOOK_UP_LIMIT and is_zero(in_group & filled_block(256 - BLOCK_LOOK_UP_LIMIT)):
            small = small + _sum_small_ranks(steps.small, STEP_T, in_group)
            small = small - _sum_small_ranks(steps.small, STEP_T, in_cell)
        elif is_saturated(in_group):
            at = wide(blocks[OFFSET, block])
            large += _sum_large_ranks(same_group, same_value, same_value, at, end, bitsets, table)
            large -= _sum_large_ranks(same_group, same_value, same_class, at, end, bitsets, table)
            work += 2 * (end - at)
        elif not is_zero(in_group ^ in_cell):
            write(scratch, set_aside, in_group)
            write(scratch, set_aside + BLOCK, in_cell)
            set_aside += 2 * BLOCK
    for at in range(0, set_aside, 2 * BLOCK):
        large += _sum_byte_ranks(scratch, at, table) - _sum_byte_ranks(scratch, at + BLOCK, table)
    bitsets.totals[WORK] += work // BLOCK + 3 * (stop - start) + set_aside // 4
    return large + total(small)


@inline
def _sum_small_ranks(small: Ints, function: int, ranks: Ints) -> Ints:
    """Sum the steps of `STEP_T` or `STEP_E` for a vector of ranks below `BLOCK_LOOK_UP_LIMIT`."""
    low = read_block(small, 2 * function * BLOCK)
    high = read_block(small, (2 * function + 1) * BLOCK)
    return sum_by_eights(look_up(low, ranks), look_up(high, ranks))


@inline
def _sum_byte_ranks(ranks: Ints, start: int, table: Ints) -> int:
    """Sum the steps for the vector of ranks at `start`, by looking each up in memory."""
    found = 0
    for lane in range(BLOCK):
        found += table[ranks[unsigned(start + lane)]]
    return int(found)


@inline
def _sum_large_ranks(
    a: Ints, b: Ints, c: Ints, first: int, end: int, bitsets: Bitsets, table: Ints
) -> int:
    """Sum the steps of a block whose ranks, the popcounts of a & b & c, do not all fit a byte."""
    ranks = bitsets.ranks[0, :BLOCK]
    for lane in range(BLOCK):
        ranks[lane] = 0
    for start in range(first, end, VECTORS_PER_BYTE_COUNT * BLOCK):
        counts = filled_block(0)
        for at in range(start, min(start + VECTORS_PER_BYTE_COUNT * BLOCK, end), BLOCK):
            counts = counts + popcount(read_block(a, at) & read_block(b, at) & read_block(c, at))
        add_widened(ranks, counts, 1)
    found = 0
    for lane in range(BLOCK):
        found += table[unsigned(ranks[lane])]
    return int(found)


@inner
def overlap_of_atoms(
    bitsets: Bitsets, depth: int, tail: Tail, needed: float, screens: Screens
) -> float:
    """Return a lower bound on the overlap of a node's atoms. It may stop once that is `needed`.

    The atoms are the groups of the set with all live columns of the tail. All of those but the
    last are added, three at a time, in the place of the node's child. The sweeps add the last.
    """
    steps, source, n_waiting = screens.steps, depth, 0
    latest = second = third = 0
    bitsets.totals[WORK] = 0
    for index in range(len(tail)):
        if tail[index].alive:
            if n_waiting == 3:
                add_columns(bitsets, source, (latest, second, third), depth + 1)
                source, n_waiting = depth + 1, 0
            latest, second, third = wide(tail[index].bitset), latest, second
            n_waiting += 1
    if n_waiting > 1:
        third = third if n_waiting == 3 else second
        add_columns(bitsets, source, (second, second, third), depth + 1)
        source = depth + 1
    _sweep_cells(bitsets, source, latest, wide(0), bitsets.totals[CELLS], steps)
    # T is rounded down for each cell of a mixed atom, which raises the sum. Each such cell but the
    # atom's first has a row in the list for `GROUPS`, so two units for each of its rows cover that.
    error = 2 * BLOCK * bitsets.totals[GROUPS] * steps.unit + screens.slack
    return float(_sweep_overlap(bitsets, source, latest, needed + error, steps) - error)


@inner
def _splits_a_group(bitsets: Bitsets, depth: int, bitset: int) -> bool:
    """Tell whether adding a column would clear any bit of the node's bitset."""
    size = bitsets.totals[N_VECTORS] * BLOCK
    for at in range(0, size, BLOCK):
        same_group = read_block(bitsets.same_group, depth * size + at)
        kept = same_group & read_block(bitsets.same_value, bitset * size + at)
        if not is_zero(same_group ^ kept):
            return True
    return False
