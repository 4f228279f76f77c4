"""List the cells and groups of a node, in chunks whose counts fit a byte.

The vector kernels count rows in lanes of one byte. So each cell is cut into *chunks*: runs of its
items with at most 255 rows in all, or else a single heavier item. Chunks are numbered in order of
group and class, so a cell or a group is a *span* of consecutive chunks.

A node with items of its own has its chunks in their `CHUNK` row. A view has only its ancestor's,
and a code for each item. `cut_chunks` finds the view's chunks without sorting the items: it splits
each of the ancestor's chunks into one *part* for each code, and joins the parts that belong to one
cell as long as they fit.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import (
    CELLS,
    CHUNK,
    CLASS,
    GROUP,
    GROUPS,
    WEIGHT,
    overflows_chunk,
)

#: Places in `CellChunks.totals`, after `CELLS` and `GROUPS`.
N_CHUNKS, SQUARES = 2, 3
#: Neighbouring items often add to the same counter, and each addition would wait for the last. So
#: such loops cut the items into this many stretches, and take one item from each in turn.
STRETCHES = 4


class CellChunks(NamedTuple):
    """The chunks of one node, numbered from 0 in order of group and class.

    Attributes
    ----------
    totals : (4,)
        At `CELLS` and `GROUPS`, how many `spans` of that kind are listed. At `N_CHUNKS`, the number
        of chunks. At `SQUARES`, the sum of the squared sizes of the groups.
    of_item : (items,)
        Each item's chunk.
    rows_before : (chunks + 1,)
        The rows in all earlier chunks.
    spans : (2, spans, 2)
        For `CELLS` and for `GROUPS`, the first and the last chunk of each.
    tags : (2, chunks + 1)
        Each chunk's group in the high half of an int64, and its class in the low half. Row 0 is
        for these chunks, and row 1 is working memory for the ancestor's.
    parts : (parts,)
        Working memory: each part's rows, and then its chunk.
    """

    totals: Ints
    of_item: Ints
    rows_before: Ints
    spans: Ints
    tags: Ints
    parts: Ints


def new_cell_chunks(n_rows: int) -> CellChunks:
    """Allocate the chunks of a node with up to `n_rows` items."""
    return CellChunks(
        totals=np.zeros(4, np.int64),
        of_item=np.empty(n_rows, np.uint32),
        rows_before=np.zeros(n_rows + 2, np.int64),
        spans=np.empty((2, n_rows + 1, 2), np.uint32),
        tags=np.empty((2, n_rows + 2), np.int64),
        parts=np.empty(n_rows, np.uint32),
    )


@inner
def number_chunks(items: Ints, n_items: int) -> int:
    """Fill in the `CHUNK` row of items that have been regrouped. Returns the number of chunks."""
    groups, classes, weights, chunks = items[GROUP], items[CLASS], items[WEIGHT], items[CHUNK]
    # A first pass, which vectorises, leaves −1 where an item continues a cell and 0 elsewhere.
    for item in range(n_items - 1):
        goes_on = (groups[item + 1] == groups[item]) & (classes[item + 1] == classes[item])
        chunks[item + 1] = -wide(goes_on)
    chunks[0], chunk, rows = 0, -1, 0
    for item in range(n_items):
        same_cell, weight = wide(np.int32(chunks[item])), wide(weights[item])
        chunk, rows = chunk + 1 + same_cell, rows & same_cell
        if overflows_chunk(rows, weight):
            chunk, rows = chunk + 1, 0
        chunks[item] = chunk
        rows += weight
    return chunk + 1


@inner
def count_parts(items: Ints, n_items: int, arity: int) -> int:
    """Return how many parts `arity` codes make of the items' chunks, the empty parts included."""
    return wide(items[CHUNK, n_items - 1] + 1) * arity if n_items else 0


@inner
def cut_chunks(items: Ints, codes: Ints, arity: int, chunks: CellChunks) -> None:
    """Find the chunks of the node whose groups are those of `items`, split by their `codes`.

    Only the cells and groups of two rows or more are listed as spans, since a single row adds
    nothing to any of the sums: L(1) = E(1) = 0.
    """
    totals, of_item, rows_before = chunks.totals, chunks.of_item, chunks.rows_before
    n_items, old_chunks, weights = len(codes), items[CHUNK], items[WEIGHT]
    n_old, parts = count_parts(items, n_items, wide(1)), chunks.parts
    tags, old_tags = chunks.tags[0], chunks.tags[1]

    # Count the rows of each part. For now, `of_item` holds each item's part.
    for part in range(n_old * arity):
        parts[part] = 0
    for item in range(n_items):
        of_item[item] = np.uint32(np.uint32(codes[item] * np.uint32(n_old)) + old_chunks[item])
    stretch = n_items // STRETCHES
    for first in range(stretch):
        for turn in range(STRETCHES):
            at = unsigned(first + turn * stretch)
            parts[of_item[at]] += weights[at]
    for item in range(STRETCHES * stretch, n_items):
        parts[of_item[item]] += weights[item]

    # Read the group and class of each old chunk from its last item.
    for item in range(n_items):
        old_tags[old_chunks[item]] = item
    for old in range(n_old):
        item = unsigned(old_tags[old])
        old_tags[old] = wide(items[GROUP, item]) << 32 | wide(items[CLASS, item])

    # Join the parts, code by code. Each is written down as if it began a chunk, and is overwritten
    # by the next unless it does. The code is worked into the tag's group, to keep groups distinct.
    count = rows = rows_at_start = 0
    for code in range(arity):
        last_tag, code_parts = -1, parts[code * n_old :]
        for old in range(n_old):
            tag, size = old_tags[old], wide(code_parts[old])
            begins = (size > 0) & ((tag != last_tag) | overflows_chunk(rows - rows_at_start, size))
            tags[unsigned(count)], rows_before[unsigned(count)] = tag + (code * n_old << 33), rows
            last_tag = tag if begins else last_tag
            rows_at_start = rows if begins else rows_at_start
            count, rows = count + begins, rows + size
            code_parts[old] = count - 1
    tags[count], rows_before[count], totals[N_CHUNKS] = -1, rows, count
    for item in range(n_items):
        of_item[item] = parts[of_item[item]]
    for kind in (CELLS, GROUPS):
        totals[SQUARES] = list_spans(kind, wide(2), chunks)


@inner
def list_spans(kind: int, least_rows: int, chunks: CellChunks) -> int:
    """List the cells, or the groups, of at least `least_rows` rows. Returns Σ size² over all."""
    spans, tags, rows_before = chunks.spans[kind], chunks.tags[0], chunks.rows_before
    n_spans = first = squares = 0
    for chunk in range(chunks.totals[N_CHUNKS]):
        ends = ends_span(kind, tags, chunk)
        size = (rows_before[chunk + 1] - rows_before[unsigned(first)]) * ends
        spans[unsigned(n_spans), 0], spans[unsigned(n_spans), 1] = first, chunk
        n_spans += size >= least_rows
        first = chunk + 1 if ends else first
        squares += size * size
    chunks.totals[kind] = n_spans
    return squares


@inner
def ends_span(kind: int, tags: Ints, chunk: int) -> bool:
    """Tell whether a chunk is the last of its cell or, for `GROUPS`, of its group."""
    class_bits = 32 if kind == GROUPS else 0
    return bool((tags[chunk] ^ tags[chunk + 1]) >> class_bits != 0)
