"""The cells and groups of a node, given its own items or those of an ancestor.

The node's groups are the ancestor's, split by a code for each item. A *piece* is some items of one
cell: at most `FULL` rows, so that its counts fit a byte, or else one item. A *part* is the items of
one of the ancestor's pieces that have one code. A *span* is the pieces of a cell or a group.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import CELLS, CLASS, FULL, GROUP, GROUPS, PIECE, WEIGHT

N_PIECES, SQUARES = 2, 3
#: Neighbours often add to one place and would wait for each other, so four stretches take turns.
TURNS = 4


class Pieces(NamedTuple):
    """The pieces of one node, counted from 0 and sorted by group and class.

    Attributes
    ----------
    extent
        At `CELLS` and `GROUPS`, the number of such spans. Then `N_PIECES`, and the sum of the
        `SQUARES` of the groups' sizes.
    of_item
        Each item's piece.
    rows_before
        By piece, and one more.
    spans
        (2, rows, 2): the first and last piece of each cell and group of two rows or more.
    tags, parts
        Working memory: the group and class of each piece, and of the ancestor's; and by part.
    """

    extent: Ints
    of_item: Ints
    rows_before: Ints
    spans: Ints
    tags: Ints
    parts: Ints


def new_pieces(n_rows: int) -> Pieces:
    """Allocate for so many items."""
    return Pieces(
        np.zeros(4, np.int64),
        np.empty(n_rows, np.uint32),
        np.zeros(n_rows + 2, np.int64),
        np.empty((2, n_rows + 1, 2), np.uint32),
        np.empty((2, n_rows + 2), np.int64),
        np.empty(n_rows, np.uint32),
    )


@inner
def number_pieces(items: Ints, n_items: int) -> int:
    """After `settle`, fill in `PIECE`, and return the number of pieces."""
    groups, classes, weights, pieces = items[GROUP], items[CLASS], items[WEIGHT], items[PIECE]
    for item in range(n_items - 1):  # All bits are set where a cell goes on.
        goes_on = (groups[item + 1] == groups[item]) & (classes[item + 1] == classes[item])
        pieces[item + 1] = -wide(goes_on)
    pieces[0], piece, rows = 0, -1, 0
    for item in range(n_items):
        same = wide(np.int32(pieces[item]))
        piece, rows = piece + 1 + same, (rows & same) + weights[item]
        if rows > FULL and same:
            piece, rows = piece + 1, wide(weights[item])
        pieces[item] = piece
    return piece + 1


@inner
def count_parts(items: Ints, n_items: int, arity: int) -> int:
    """Return how many parts so many codes make, the empty ones too."""
    return wide(items[PIECE, n_items - 1] + 1) * arity if n_items else 0


@inner
def cut_pieces(items: Ints, codes: Ints, arity: int, pieces: Pieces) -> None:
    """Cut the items' own pieces into parts by their `codes`, and join the parts of each cell."""
    extent, of_item, rows_before, _, _, parts = pieces
    n_items, own, weights = len(codes), items[PIECE], items[WEIGHT]
    n_own, tags, own_tags = count_parts(items, n_items, wide(1)), pieces.tags[0], pieces.tags[1]
    for part in range(n_own * arity):
        parts[part] = 0
    for item in range(n_items):
        of_item[item] = np.uint32(np.uint32(codes[item] * np.uint32(n_own)) + own[item])
    stretch = n_items // TURNS
    for first in range(stretch):
        for turn in range(TURNS):
            at = unsigned(first + turn * stretch)
            parts[of_item[at]] += weights[at]
    for item in range(TURNS * stretch, n_items):
        parts[of_item[item]] += weights[item]
    for item in range(n_items):
        own_tags[own[item]] = item
    for piece in range(n_own):
        item = unsigned(own_tags[piece])
        own_tags[piece] = wide(items[GROUP, item]) << 32 | wide(items[CLASS, item])

    count = rows = limit = 0
    for code in range(arity):
        last, sizes = -1, parts[code * n_own :]
        for piece in range(n_own):
            tag, after = own_tags[piece], rows + sizes[piece]
            begins = (after > rows) & ((tag != last) | (after > limit))
            tags[unsigned(count)], rows_before[unsigned(count)] = tag + (code * n_own << 33), rows
            last, limit = (tag if begins else last), (rows + FULL if begins else limit)
            count, rows = count + begins, after
            sizes[piece] = count - 1
    tags[count], rows_before[count], extent[N_PIECES] = -1, rows, count
    for item in range(n_items):
        of_item[item] = parts[of_item[item]]
    _list_spans(count, pieces)


@inner
def _list_spans(count: int, pieces: Pieces) -> None:
    extent, tags, rows_before = pieces.extent, pieces.tags[0], pieces.rows_before
    for kind, shift in ((CELLS, 0), (GROUPS, 32)):
        spans, n_spans, first, squares = pieces.spans[kind], 0, 0, 0
        for piece in range(count):
            ends = (tags[piece] ^ tags[piece + 1]) >> shift != 0
            size = (rows_before[piece + 1] - rows_before[unsigned(first)]) * ends
            spans[unsigned(n_spans), 0], spans[unsigned(n_spans), 1] = first, piece
            n_spans, first = n_spans + (size > 1), piece + 1 if ends else first
            squares += size * size
        extent[kind], extent[SQUARES] = n_spans, squares
