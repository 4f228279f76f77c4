"""Screen all children of a node from tallies: bound each one's score, and all sets below it.

With L, E and T as in "Bounds" in docs/method.md, a child's values are sums over its own cells and
groups, on top of the node's `finished_score`:

==============  ==========================
specialisation  Σ_cells E
monotone        Σ_groups E
score           Σ_cells L − Σ_groups T
==============  ==========================

The two reach bounds take the overlap, or the entropy, of the node's atoms off the first two.
"Screens" there says why the sums may be made in integers.
"""

from typing import NamedTuple

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.cell_chunks import N_CHUNKS, CellChunks
from dora_nb._search.fast.kernels.items import (
    CELLS,
    CLASS,
    GROUP,
    GROUPS,
    KEY,
    WEIGHT,
    WORD,
    field_mask,
    read_codes,
)
from dora_nb._search.fast.kernels.node import PathNode, Tail, TailColumn
from dora_nb._search.fast.kernels.screens import LOW_HALF, FixedPoint
from dora_nb._search.fast.kernels.simd import lane_of
from dora_nb._search.fast.kernels.tallies import Tallies, count_word, sum_spans


class NodeRows(NamedTuple):
    """The rows of a node that has the form `VIEW` or `ITEMS`.

    Attributes
    ----------
    items, codes
        The node's groups are those of the items, split by their codes. There is one code for each
        item in use.
    arity
        The number of tallies for each cell chunk, as given to `assign_tallies`.
    children_are_leaves
        Whether the children have the largest size allowed, so that only their scores matter.
    """

    items: Ints
    codes: Ints
    arity: int
    children_are_leaves: bool


@inner
def screen_children(
    rows: NodeRows,
    node: PathNode,
    tail: Tail,
    cutoff: float,
    fixed: FixedPoint,
    chunks: CellChunks,
    tallies: Tallies,
) -> tuple[int, int]:
    """After `assign_tallies`, fill in each child's `score`, its bounds and `splits`.

    The children are taken one key word at a time, and a word is dropped as soon as all its children
    fail by `specialisation`: before it is counted, if the sieve has shown that, or else before its
    groups are summed. The tail may hold a wide column only if the node has items of its own.

    Returns the work done, and the number of words whose groups had to be summed.
    """
    n_items, arity, finished = len(rows.codes), rows.arity, node.finished_score
    work, stop, n_passed = 100 + n_items // 2, 0, 0
    while stop < len(tail):
        start, word = stop, wide(tail[stop].first_bit // WORD)
        while stop < len(tail) and tail[stop].first_bit // WORD == word:
            stop += 1
        in_word = tail[start:stop]
        for kind in (CELLS, GROUPS):
            if not _bound_by_specialisation(in_word, node.overlap, cutoff):
                break
            if kind == CELLS:
                count_word(rows.items, n_items, word, arity, chunks, tallies)
                work += 100 + n_items * 2 // 3 + chunks.totals[N_CHUNKS] * arity // 2
            else:
                n_passed += 1
            sum_spans(kind, arity, fixed, chunks, tallies)
            work += 100 + 4 * chunks.totals[kind] * arity + n_items // 3
            for index in range(len(in_word)):
                child = in_word[index]
                halves = _sum_lanes(tallies.sums, child)
                if child.arity > WORD:
                    halves = _sum_wide_column(kind, child, rows, fixed.table[kind], tallies.spare)
                    work += 3 * n_items
                # The high half is Σ E. The low half is Σ L for cells, and Σ T for groups.
                expected, low = finished + (halves >> 32) * fixed.high_unit, halves & LOW_HALF
                if kind == CELLS:
                    child.specialisation, child.cells_xlogx = expected, low
                    continue
                child.monotone = expected
                child.bound = min(child.bound, expected - node.entropy)
                score = finished + (child.cells_xlogx - low) * fixed.low_unit
                child.score = min(child.bound, score)
                if (child.score if rows.children_are_leaves else child.bound) > cutoff:
                    child.splits = _splits_a_group(rows, node.arity, child, tallies.spare[0])
    return work, n_passed


@inner
def _bound_by_specialisation(children: Tail, overlap: float, cutoff: float) -> bool:
    """Give some children the reach bound by overlap, and tell whether any is above the cutoff."""
    passes = False
    for index in range(len(children)):
        child = children[index]
        child.score = child.bound = child.specialisation - overlap
        passes |= child.bound > cutoff
    return passes


@inner
def _sum_lanes(sums: Ints, field: TailColumn) -> int:
    """Add up the lanes of all values of one narrow column."""
    total, first = 0, field.first_bit % WORD
    for bit in range(first, first + field.width):
        total += sums[unsigned(lane_of(bit))]
    return total


@inner
def _sum_wide_column(kind: int, field: TailColumn, rows: NodeRows, table: Ints, spare: Ints) -> int:
    """Sum `table` over the cells or groups of a child whose column has too many values for lanes.

    Each item adds the rise of the table from its code's size so far to its new size. A size counts
    only if it was last written in the present cell or group, so none has to be cleared.
    """
    items, codes, sizes, seen_in = rows.items, spare[0], spare[1], spare[2]
    read_codes(items[KEY + field.first_bit // WORD], len(rows.codes), field, codes)
    for item in range(len(rows.codes)):
        seen_in[codes[item]] = 0
    total, span, last_tag = 0, 0, -1
    for item in range(len(rows.codes)):
        tag = wide(items[GROUP, item]) << 32 | wide(items[CLASS, item]) * (kind == CELLS)
        span += tag != last_tag
        code, last_tag = codes[item], tag
        before = unsigned(sizes[code] * (seen_in[code] == span))
        after = unsigned(before + items[WEIGHT, item])
        sizes[code], seen_in[code] = after, span
        total += table[after] - table[before]
    return total


@inner
def _splits_a_group(rows: NodeRows, n_codes: int, field: TailColumn, latest: Ints) -> bool:
    """Tell whether a column takes two values in some group of the node.

    It is enough to compare each item with the `latest` one of the same code, since the items of a
    group follow each other among those of their code.
    """
    words, groups = rows.items[KEY + field.first_bit // WORD], rows.items[GROUP]
    for code in range(n_codes):
        latest[code] = len(rows.codes)
    mask = field_mask(field)
    for item in range(len(rows.codes)):
        other = latest[rows.codes[item]]
        latest[rows.codes[item]] = item
        if other < item and (words[other] ^ words[item]) & mask and groups[other] == groups[item]:
            return True
    return False
