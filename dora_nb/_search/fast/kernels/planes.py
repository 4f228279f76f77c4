"""Screens for a search by size, on a node with large groups that is two columns short of the limit.

Nearly all of such a search is those nodes' grandchildren, of which only the score matters. A
*plane* is the bitset of the rows that have one value in one column. With rows sorted by cell, a
grandchild's cell is the popcount of the AND of two planes, so the child is never built.

The score is that of "The score is a sum over groups" in docs/method.md, rounded as in "Screens".
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import CELLS, CLASS, GROUP, GROUPS, KEY, WEIGHT, WORD, Tail
from dora_nb._search.fast.kernels.octets import count_bits
from dora_nb._search.fast.kernels.screens import LOW_HALF, Fixed

_BITS = 64
_CELL, _GROUP, _SCORE = range(3)
# The cycles of tallying one item in one lane, and of summing one lane of a tally.
_TALLY_ITEM, _TALLY_SUM = 0.15, 2.0


class Planes(NamedTuple):
    """The planes of one node. Each cell starts a new *block* of 64 rows.

    Attributes
    ----------
    words
        int64, flat: for each block, a word of each plane. Plane p is bit p of the items' keys.
    ends
        (2, cells + 1): by cell, the blocks up to its end, and whether it ends a group.
    sums
        (3, planes): working memory.
    extent
        The planes in each block.
    """

    words: Ints
    ends: Ints
    sums: Ints
    extent: Ints


def new_planes(n_rows: int, n_words: int, memory: int) -> Planes:
    """Allocate planes of at most about `memory` bytes."""
    width = (n_words + 1) * WORD
    words = np.empty(min((n_rows // 8 + 2) * width, memory // 8), np.int64)
    ends, sums = np.zeros((2, n_rows + 1), np.int32), np.zeros((3, width), np.int32)
    return Planes(words, ends, sums, np.zeros(1, np.int64))


@inner
def count_cells(items: Ints, n_items: int, planes: Planes) -> int:
    """Fill in `ends`, and return the number of cells."""
    ends, n_cells, rows = planes.ends, 0, 0
    for item in range(n_items):
        rows += items[WEIGHT, item]
        last = item + 1 == n_items or items[GROUP, item + 1] != items[GROUP, item]
        if last or items[CLASS, item + 1] != items[CLASS, item]:
            n_cells += 1
            ends[0, n_cells] = ends[0, n_cells - 1] + (rows + _BITS - 1) // _BITS
            ends[1, n_cells], rows = last, 0
    return n_cells


@inner
def planes_pay(level: np.void, tail: Tail, order: Ints, planes: Planes) -> bool:
    """After `count_cells`, compare the cycles for one value of a grandchild with tallies'."""
    n_values = 0
    for index in order:
        if tail[index]["arity"] > WORD:
            return False
        n_values += tail[index]["arity"]
    planes.extent[0] = (tail[order[0]]["place"] // _BITS + 1) * _BITS
    arity, n_cells = n_values / len(order), level["n_cells"]
    n_blocks = planes.ends[0, n_cells]
    by_tallies = _TALLY_ITEM * level["n_items"] + _TALLY_SUM * arity * n_cells
    fits = n_blocks * planes.extent[0] <= len(planes.words)
    return bool(fits and arity * (n_blocks + 3 * n_cells) < by_tallies)


@inner
def fill_planes(items: Ints, level: np.void, planes: Planes) -> None:
    """After `planes_pay`, write the rows' keys block by block, and transpose them."""
    n_items, n_cells = level["n_items"], level["n_cells"]
    ends, width = planes.ends, planes.extent[0]
    for start in range(0, width, _BITS):
        low = items[KEY + start // WORD]
        high, item = items[min(KEY + start // WORD + 1, len(items) - 1)], 0
        for cell in range(n_cells):
            row, group, label = ends[0, cell] * _BITS, items[GROUP, item], items[CLASS, item]
            while item < n_items and items[GROUP, item] == group and items[CLASS, item] == label:
                for _ in range(items[WEIGHT, item]):
                    at = unsigned((row >> 6) * width + start + (row & 63))
                    planes.words[at], row = wide(low[item]) | wide(high[item]) << WORD, row + 1
                item += 1
            for spare in range(row, ends[0, cell + 1] * _BITS):
                planes.words[(spare >> 6) * width + start + (spare & 63)] = 0
    for start in range(0, ends[0, n_cells] * width, _BITS):
        _transpose(planes.words[start : start + _BITS])


@inner
def _transpose(words: Ints) -> None:
    """Transpose a square of bits, by swapping ever smaller quarters."""
    half, mask = 32, 0xFFFFFFFF
    while half:
        for start in range(0, _BITS, 2 * half):
            for row in range(start, start + half):
                one, other = unsigned(row), unsigned(row + half)
                swapped = ((words[one] >> half) ^ words[other]) & mask
                words[one] ^= swapped << half
                words[other] ^= swapped
        half >>= 1
        mask ^= mask << half


@inner
def screen_by_planes(
    planes: Planes, level: np.void, child: np.void, tail: Tail, fixed: Fixed
) -> int:
    """Fill in `score` for the tail of one of the node's children. Returns the work."""
    width, ends, last = planes.extent[0], planes.ends, tail[len(tail) - 1]
    start, stop = wide(tail[0]["place"]), wide(last["place"] + last["width"])
    cells, groups = planes.sums[_CELL, start:stop], planes.sums[_GROUP, start:stop]
    scores, passes = planes.sums[_SCORE, start:stop], 0
    by_cell, by_group = fixed.table[CELLS], fixed.table[GROUPS]
    scores[:] = 0
    for own in range(child["place"], child["place"] + child["width"]):
        in_group = False
        for cell in range(1, level["n_cells"] + 1):
            in_cell = False
            for block in range(ends[0, cell - 1], ends[0, cell]):
                rows = planes.words[block * width + own]
                if rows:
                    words = planes.words[block * width + start :]
                    for plane in range(len(cells)):
                        cells[plane] += count_bits(rows & words[plane])
                    in_cell, in_group, passes = True, True, passes + 1
            for plane in range(len(cells) * in_cell):
                scores[plane] += by_cell[unsigned(cells[plane])] & LOW_HALF
                groups[plane], cells[plane] = groups[plane] + cells[plane], 0
            if ends[1, cell] and in_group:
                for plane in range(len(cells)):
                    scores[plane] -= by_group[unsigned(groups[plane])] & LOW_HALF
                    groups[plane] = 0
                in_group = False
            passes += 3 * in_cell

    for leaf in range(len(tail)):
        field, score = tail[leaf], 0
        for plane in range(field["place"], field["place"] + field["width"]):
            score += planes.sums[_SCORE, plane]
        field["bound"] = field["score"] = level["settled"] + score * fixed.low_unit
    return int(200 + passes * (5 + (stop - start) // 3) + 10 * len(tail))
