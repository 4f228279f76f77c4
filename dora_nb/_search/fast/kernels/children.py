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
from dora_nb._search.fast.kernels.octets import lane_of
from dora_nb._search.fast.kernels.pieces import N_PIECES, Pieces
from dora_nb._search.fast.kernels.screens import LOW_HALF, Fixed
from dora_nb._search.fast.kernels.tallies import Tallies, count_word, sum_spans


class Rows(NamedTuple):
    """A node as `items` whose groups are split by their `codes`.

    Each of the pieces at hand has `arity` tallies. Where the node's children are `leaves`, only
    their scores matter.
    """

    items: Ints
    codes: Ints
    arity: int
    leaves: bool


@inner
def screen_children(
    node: Rows,
    level: np.void,
    tail: Tail,
    cutoff: float,
    fixed: Fixed,
    pieces: Pieces,
    tallies: Tallies,
) -> tuple[int, int]:
    """After `place_items`, fill in `score`, the bounds and `splits`.

    A key word is counted only if one of its columns passes by `specialised` as it stands, and its
    groups are summed only if one still does after its cells. The tail may hold a wide column only
    if the node has items of its own. Returns the work, and the number of words that passed.
    """
    n_items, arity, sums, settled = len(node.codes), node.arity, tallies.sums, level["settled"]
    work, stop, n_passed = 100 + n_items // 2, 0, 0
    while stop < len(tail):
        start, word = stop, wide(tail[stop]["place"] // WORD)
        while stop < len(tail) and tail[stop]["place"] // WORD == word:
            stop += 1
        some = tail[start:stop]
        for kind in (CELLS, GROUPS):
            if not _any_passes(some, level["overlap"], cutoff):
                break
            if kind == CELLS:
                count_word(node.items, n_items, word, arity, pieces, tallies)
                work += 100 + n_items * 2 // 3 + pieces.extent[N_PIECES] * arity // 2
            sum_spans(kind, arity, fixed, pieces, tallies)
            work += 100 + 4 * pieces.extent[kind] * arity + n_items // 3
            n_passed += kind == GROUPS
            for index in range(len(some)):
                child = some[index]
                both = _total(sums, child)
                if child["arity"] > WORD:
                    both = _sum_wide(kind, child, node, fixed.table[kind], tallies.spare)
                    work += 3 * n_items
                expected, low = settled + (both >> 32) * fixed.high_unit, both & LOW_HALF
                if kind == CELLS:
                    child["specialised"], child["by_cells"] = expected, low
                    continue
                child["monotone"] = expected
                child["bound"] = min(child["bound"], expected - level["entropy"])
                score = settled + (child["by_cells"] - low) * fixed.low_unit
                child["score"] = min(child["bound"], score)
                if (child["score"] if node.leaves else child["bound"]) > cutoff:
                    child["splits"] = _splits(node, level["arity"], child, tallies.spare[0])
    return work, n_passed


@inner
def _any_passes(tail: Tail, overlap: float, cutoff: float) -> bool:
    """Bound some children by `specialised`, and tell whether one is above the cutoff."""
    passes = False
    for index in range(len(tail)):
        child = tail[index]
        child["score"] = child["bound"] = child["specialised"] - overlap
        passes |= child["bound"] > cutoff
    return passes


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
def _splits(node: Rows, n_codes: int, field: np.void, latest: Ints) -> bool:
    """Tell whether a column takes two values in some group of the node."""
    words, groups = node.items[KEY + field["place"] // WORD], node.items[GROUP]
    for code in range(n_codes):
        latest[code] = len(node.codes)
    mask = field_mask(field)
    for item in range(len(node.codes)):
        other, latest[node.codes[item]] = latest[node.codes[item]], item
        if other < item and (words[other] ^ words[item]) & mask and groups[other] == groups[item]:
            return True
    return False
