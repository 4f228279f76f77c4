"""Bit planes: screens for a node with large groups, two columns short of the size limit.

In a search by size, nearly all sets are grandchildren of such nodes, and only their scores matter.
A *plane* is a bitset of the rows that have one value in one column. With the rows sorted by cell,
the size of a grandchild's cell is the popcount of the AND of two planes within a cell of the node.
So the child in between is never built.

The score is Σ_cells L − Σ_groups T, as in "Bounds" in docs/method.md, rounded as in "Screens".
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.cell_chunks import CellChunks, ends_span, list_spans
from dora_nb._search.fast.kernels.items import CELLS, GROUPS, KEY, WEIGHT, WORD
from dora_nb._search.fast.kernels.node import PathNode, Tail, TailColumn
from dora_nb._search.fast.kernels.screens import LOW_HALF, FixedPoint
from dora_nb._search.fast.kernels.simd import count_bits

# The rows in a block, which are the bits of an int64.
_BLOCK = 64
# The rows of `Planes.cells`, and of `Planes.sums`.
_BLOCKS_SO_FAR, _ROWS, _ENDS_GROUP = range(3)
_CELL_SIZE, _GROUP_SIZE, _SCORE = range(3)
# What tallies would cost, in cycles for one lane: to count one item, and to sum one tally.
_TALLY_ITEM, _TALLY_SUM = 0.15, 2.0


class Planes(NamedTuple):
    """The planes of one node, in *blocks* of 64 rows. Each cell starts a new block.

    Attributes
    ----------
    words
        int64, flat: for each block, one word of each plane. Plane p is bit p of the items' keys.
    cells : (3, cells + 1)
        For each cell, counted from 1: the blocks up to its end, its rows, and whether it is the
        last of its group.
    sums : (3, planes)
        Working memory for each plane: the size of the present cell, that of the present group, and
        the score so far.
    n_planes : (1,)
        The planes in each block, a multiple of 64.
    """

    words: Ints
    cells: Ints
    sums: Ints
    n_planes: Ints


def new_planes(n_rows: int, n_words: int, memory: int) -> Planes:
    """Allocate planes of at most about `memory` bytes, for keys of up to `n_words` words."""
    most_planes = (n_words + 1) * WORD
    return Planes(
        words=np.empty(min((n_rows // 8 + 2) * most_planes, memory // 8), np.int64),
        cells=np.zeros((3, n_rows + 1), np.int32),
        sums=np.zeros((3, most_planes), np.int32),
        n_planes=np.zeros(1, np.int64),
    )


@inner
def plan_blocks(chunks: CellChunks, planes: Planes) -> int:
    """After `cut_chunks`, fill in `cells`, and return their number.

    The cells are listed anew, since one of a single row also counts toward the size of its group.
    """
    list_spans(wide(CELLS), wide(1), chunks)
    cells, spans, rows_before = planes.cells, chunks.spans[CELLS], chunks.rows_before
    for cell in range(chunks.totals[CELLS]):
        first, last = wide(spans[cell, 0]), wide(spans[cell, 1])
        rows = rows_before[last + 1] - rows_before[first]
        n_blocks = (rows + _BLOCK - 1) // _BLOCK
        cells[_BLOCKS_SO_FAR, cell + 1] = cells[_BLOCKS_SO_FAR, cell] + n_blocks
        cells[_ROWS, cell + 1] = rows
        cells[_ENDS_GROUP, cell + 1] = ends_span(wide(GROUPS), chunks.tags[0], last)
    return wide(chunks.totals[CELLS])


@inner
def planes_pay(node: PathNode, tail: Tail, order: Ints, planes: Planes) -> bool:
    """After `plan_blocks`, tell whether the planes fit, and screen for less than tallies would.

    Both costs are estimated in cycles for one value of a grandchild's column. A wide column has no
    bit for each value, and rules planes out. This also fills in `n_planes`.
    """
    n_values = 0
    for index in order:
        if tail[index].arity > WORD:
            return False
        n_values += tail[index].arity
    planes.n_planes[0] = (tail[order[0]].first_bit // _BLOCK + 1) * _BLOCK
    mean_arity, n_cells = n_values / len(order), node.n_cells
    n_blocks = planes.cells[_BLOCKS_SO_FAR, n_cells]
    by_tallies = _TALLY_ITEM * node.n_items + _TALLY_SUM * mean_arity * n_cells
    by_planes = mean_arity * (n_blocks + 3 * n_cells)
    fits = n_blocks * planes.n_planes[0] <= len(planes.words)
    return bool(fits and by_planes < by_tallies)


@inner
def fill_planes(items: Ints, n_cells: int, planes: Planes) -> None:
    """After `planes_pay`, fill in `words`.

    Sixty-four key bits of a block's 64 rows are a square of bits. Each square is written with a
    word for each row, and then transposed, which gives a word for each plane.
    """
    block_ends, n_planes = planes.cells[_BLOCKS_SO_FAR], planes.n_planes[0]
    for start in range(0, n_planes, _BLOCK):
        low = items[KEY + start // WORD]
        high = items[min(KEY + start // WORD + 1, len(items) - 1)]
        item = 0
        for cell in range(n_cells):
            row = block_ends[cell] * _BLOCK
            end = row + planes.cells[_ROWS, cell + 1]
            while row < end:
                for _ in range(items[WEIGHT, item]):
                    at = unsigned((row >> 6) * n_planes + start + (row & 63))
                    planes.words[at] = wide(low[item]) | wide(high[item]) << WORD
                    row += 1
                item += 1
            for unused in range(row, block_ends[cell + 1] * _BLOCK):
                planes.words[(unused >> 6) * n_planes + start + (unused & 63)] = 0
    for start in range(0, block_ends[n_cells] * n_planes, _BLOCK):
        _transpose(planes.words[start : start + _BLOCK])


@inner
def _transpose(words: Ints) -> None:
    """Transpose a square of 64 × 64 bits, by swapping the off-diagonal quarters at every scale."""
    half, mask = 32, 0xFFFFFFFF
    while half:
        for start in range(0, _BLOCK, 2 * half):
            for row in range(start, start + half):
                one, other = unsigned(row), unsigned(row + half)
                swapped = ((words[one] >> half) ^ words[other]) & mask
                words[one] ^= swapped << half
                words[other] ^= swapped
        half >>= 1
        mask ^= mask << half


@inner
def screen_by_planes(
    planes: Planes, node: PathNode, added: TailColumn, tail: Tail, fixed: FixedPoint
) -> int:
    """Fill in `score` and `bound` for the children of `node`, which are leaves. Returns the work.

    The planes are those of the node's parent, to which the node `added` one column.
    """
    n_planes, block_ends = planes.n_planes[0], planes.cells[_BLOCKS_SO_FAR]
    last = tail[len(tail) - 1]
    start, stop = wide(tail[0].first_bit), wide(last.first_bit + last.width)
    cells, groups = planes.sums[_CELL_SIZE, start:stop], planes.sums[_GROUP_SIZE, start:stop]
    scores, passes = planes.sums[_SCORE, start:stop], 0
    cell_terms, group_terms = fixed.table[CELLS], fixed.table[GROUPS]
    scores[:] = 0
    for own_plane in range(added.first_bit, added.first_bit + added.width):
        group_has_rows = False
        for cell in range(1, node.n_cells + 1):
            cell_has_rows = False
            for block in range(block_ends[cell - 1], block_ends[cell]):
                rows = planes.words[block * n_planes + own_plane]
                if rows:
                    words = planes.words[block * n_planes + start :]
                    for plane in range(len(cells)):
                        cells[plane] += count_bits(rows & words[plane])
                    cell_has_rows = group_has_rows = True
                    passes += 1
            if cell_has_rows:
                for plane in range(len(cells)):
                    scores[plane] += cell_terms[unsigned(cells[plane])] & LOW_HALF
                    groups[plane], cells[plane] = groups[plane] + cells[plane], 0
                passes += 3
            if planes.cells[_ENDS_GROUP, cell] and group_has_rows:
                for plane in range(len(cells)):
                    scores[plane] -= group_terms[unsigned(groups[plane])] & LOW_HALF
                    groups[plane] = 0
                group_has_rows = False

    for index in range(len(tail)):
        leaf, score = tail[index], 0
        for plane in range(leaf.first_bit, leaf.first_bit + leaf.width):
            score += planes.sums[_SCORE, plane]
        leaf.bound = leaf.score = node.finished_score + score * fixed.low_unit
    return int(200 + passes * (5 + (stop - start) // 3) + 10 * len(tail))
