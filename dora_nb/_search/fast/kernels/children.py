"""Screen all children of a node from tallies: an upper bound on each one's score and subtree.

The proofs are in docs/method.md, under "Bounds" and "Screens".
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
    read_codes,
)
from dora_nb._search.fast.kernels.octets import LOOK_UP_LIMIT, lane_of
from dora_nb._search.fast.kernels.pieces import N_PIECES, SHARED_ROWS, Pieces
from dora_nb._search.fast.kernels.screens import LOW_HALF, Screens
from dora_nb._search.fast.kernels.tallies import Tallies, count_word, sum_shortfalls, sum_spans


class Rows(NamedTuple):
    """A node as `items` whose groups are split by their `codes`, which are below `arity`.

    `settled` is the score of the groups that have left the items, and `entropy` is at most that of
    the atoms. Where its children are `leaves`, only their scores matter.
    """

    items: Ints
    codes: Ints
    arity: int
    settled: float
    entropy: float
    leaves: bool


@inner
def screen_children(
    node: Rows,
    tail: Tail,
    arity: int,
    cutoff: float,
    screens: Screens,
    pieces: Pieces,
    tallies: Tallies,
) -> int:
    """After `place_items`, fill in `score`, `monotone`, `bound` and `splits`. Returns the work.

    A key word whose columns all fail by their shortfalls gets no other sums. The tail may hold a
    wide column only if the node has items of its own.
    """
    n_items, sums, fixed, shortfalls = (
        len(node.codes),
        tallies.sums,
        screens.fixed,
        screens.shortfalls,
    )
    ceiling = node.settled + pieces.extent[SHARED_ROWS] * shortfalls.per_row
    rough, work, stop = LOOK_UP_LIMIT > 0 and not node.leaves, 100 + n_items // 2, 0
    while stop < len(tail):
        start, word, passed = stop, wide(tail[stop]["place"] // WORD), False
        count_word(node.items, n_items, word, arity, pieces, tallies)
        if rough:
            sum_shortfalls(arity, shortfalls, pieces, tallies)
        while stop < len(tail) and tail[stop]["place"] // WORD == word:
            child, stop = tail[stop], stop + 1
            child["bound"], child["monotone"], child["splits"] = 2.0, 2.0, True
            if rough and child["arity"] <= WORD:
                child["bound"] = ceiling - _total(sums[CELLS], child) * shortfalls.unit
            child["score"], passed = child["bound"], passed | (child["bound"] > cutoff)
        work += 100 + n_items * 2 // 3 + pieces.extent[N_PIECES] * arity
        if not passed:
            continue
        for kind in (CELLS, GROUPS):
            sum_spans(kind, arity, fixed, pieces, tallies)
            work += 100 + 4 * pieces.extent[kind] * arity + n_items // 3
        for index in range(start, stop):
            child = tail[index]
            by_cells, by_groups = _total(sums[CELLS], child), _total(sums[GROUPS], child)
            if child["arity"] > WORD:
                by_cells = _sum_wide(wide(CELLS), child, node, fixed.table[CELLS], tallies.spare)
                by_groups = _sum_wide(wide(GROUPS), child, node, fixed.table[GROUPS], tallies.spare)
                work += 6 * n_items
            specialised = node.settled + (by_cells >> 32) * fixed.high_unit
            score = ((by_cells & LOW_HALF) - (by_groups & LOW_HALF)) * fixed.low_unit
            child["monotone"] = node.settled + (by_groups >> 32) * fixed.high_unit
            child["bound"] = min(specialised, child["monotone"] - node.entropy)
            child["score"] = min(child["bound"], node.settled + score)
            if (child["score"] if node.leaves else child["bound"]) > cutoff:
                child["splits"] = _splits(node, child, tallies.spare[0])
    return work


@inner
def _total(sums: Ints, field: np.void) -> int:
    total, first = 0, field["place"] % WORD
    for bit in range(first, first + field["width"]):
        total += sums[unsigned(lane_of(bit))]
    return total


@inner
def _sum_wide(kind: int, field: np.void, node: Rows, table: Ints, spare: Ints) -> int:
    """What `sum_spans` gives, for one column with too many values for lanes."""
    items, codes, sizes, seen_in = node.items, spare[0], spare[1], spare[2]
    read_codes(items[KEY + field["place"] // WORD], len(node.codes), field, codes)
    for item in range(len(node.codes)):
        seen_in[codes[item]] = 0
    total, span, last = 0, 0, -1
    for item in range(len(node.codes)):
        tag = wide(items[GROUP, item]) << 32 | wide(items[CLASS, item]) * (kind == CELLS)
        code, span, last = codes[item], span + (tag != last), tag
        before = unsigned(sizes[code] * (seen_in[code] == span))
        after = unsigned(before + items[WEIGHT, item])
        sizes[code], seen_in[code] = after, span
        total += table[after] - table[before]
    return total


@inner
def _splits(node: Rows, field: np.void, latest: Ints) -> bool:
    """Tell whether a column takes two values in some group of the node."""
    words, groups = node.items[KEY + field["place"] // WORD], node.items[GROUP]
    for code in range(node.arity):
        latest[code] = len(node.codes)
    mask = field_mask(field)
    for item in range(len(node.codes)):
        other, latest[node.codes[item]] = latest[node.codes[item]], item
        if other < item and (words[other] ^ words[item]) & mask and groups[other] == groups[item]:
            return True
    return False
