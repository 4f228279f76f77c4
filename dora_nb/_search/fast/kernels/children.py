"""Screen all children of a node at once: an upper bound on each one's score and subtree.

Each bit of a key word is one value of one column and gets a vector lane. One pass over the items
stores running counts at the end of every cell. The difference of two such rows is then the sizes
into which sixteen (column, value) pairs cut a cell or a whole group.

The proofs are in docs/method.md: the three bounds, and "Group by group", under "Bounds".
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
    read_codes,
)
from dora_nb._search.fast.kernels.lanes import (
    LANES,
    PERMUTE_LIMIT,
    add_where,
    gather,
    hold,
    load,
    new_vectors,
    permute,
    splat,
    store,
)
from dora_nb._search.fast.kernels.regroup import Regrouped, Sorter
from dora_nb._search.fast.kernels.screens import FIXED_E, FIXED_L, FIXED_T, Screens

# The sums: of L over cells or T over groups, of E, and of E where that is the better bound.
_SCORE, _EXPECTED, _CHOSEN = range(3)


class Counter(NamedTuple):
    """Working memory of `screen_children`.

    Attributes
    ----------
    by_reach
        By group, from `regroup`.
    cell_of
        By item: its cell, counted from 1.
    cell_ends
        (2, cells + 1): by cell, the rows up to its end, and its group.
    spans
        (2, rows, 3): for each cell and group, the rows of `running` that enclose it, and −1 if it
        counts toward the group-wise bound. Those that fit `permute` are at the front.
    running
        (rows + 1, LANES) running counts.
    sums
        (2, 3, blocks, LANES): the sums of each lane, over cells and over groups.
    """

    by_reach: Ints
    cell_of: Ints
    cell_ends: Ints
    spans: Ints
    running: Ints
    sums: Ints


def new_counter(n_rows: int, n_words: int) -> Counter:
    """Allocate a counter."""
    running = new_vectors(n_rows + 1)
    running[0] = 0
    return Counter(
        np.empty(n_rows, np.int32),
        np.empty(n_rows, np.uint32),
        np.zeros((2, n_rows + 2), np.uint32),
        np.empty((2, n_rows + 2, 3), np.int32),
        running,
        np.empty((2, 3, n_words * WORD // LANES, LANES), np.int32),
    )


@inner
def screen_children(
    items: Ints,
    node: Regrouped,
    settled: float,
    tail: Tail,
    screens: Screens,
    counter: Counter,
    sorter: Sorter,
) -> None:
    """Fill in `score`, `monotone`, `bound` and `splits` for each column of the tail.

    `settled` is the score of the groups that have left the items, here or higher up.
    """
    n_cells = _number_cells(items, node.n_items, counter)
    cell_counts = _list_spans(CELLS, n_cells, counter)
    group_counts = _list_spans(GROUPS, n_cells, counter)
    unsplit = 0
    for group in range(node.n_groups):
        span = counter.spans[GROUPS, _listed(group, group_counts[0], counter.spans.shape[1])]
        size = counter.cell_ends[0, span[1]] - counter.cell_ends[0, span[0]]
        unsplit += screens.fixed[FIXED_E, size]

    sums, n_blocks = counter.sums, 0
    for index in range(len(tail)):
        field = tail[index]
        place = int(field["place"])
        score = specialised = monotone = chosen = 0
        if field["arity"] > WORD:
            read_codes(items[KEY + (place >> 5)], node.n_items, field, sorter.codes)
            score, specialised, monotone, chosen = _sum_wide(items, node, screens, counter, sorter)
        else:
            while n_blocks * LANES < place + field["width"]:
                _count_block(items, node.n_items, n_blocks, counter)
                for kind, counts in ((CELLS, cell_counts), (GROUPS, group_counts)):
                    _sum_block(kind, counts[0], counts[1], n_blocks, screens, counter)
                n_blocks += 1
            for lane in range(place, place + field["width"]):
                block, at = unsigned(lane >> 4), unsigned(lane & 15)
                score += sums[CELLS, _SCORE, block, at] - sums[GROUPS, _SCORE, block, at]
                specialised += sums[CELLS, _EXPECTED, block, at]
                monotone += sums[GROUPS, _EXPECTED, block, at]
                chosen += sums[CELLS, _CHOSEN, block, at] + sums[GROUPS, _CHOSEN, block, at]
        unit = screens.expected_unit
        field["monotone"] = settled + monotone * unit
        field["bound"] = settled + min(
            specialised * unit, monotone * unit - node.entropy, chosen * unit - node.by_reach
        )
        field["score"] = min(settled + score * screens.xlogx_unit, field["bound"])
        field["splits"] = monotone != unsplit or _splits(items, node.n_items, field)


@inner
def _listed(index: int, n_small: int, capacity: int) -> int:
    return index if index < n_small else capacity - 1 - (index - n_small)


@inner
def _number_cells(items: Ints, n_items: int, counter: Counter) -> int:
    groups, classes, weights = items[GROUP], items[CLASS], items[WEIGHT]
    cell_of, rows_to, group_of = counter.cell_of, counter.cell_ends[0], counter.cell_ends[1]
    cell = rows = 0
    last = -1
    for item in range(n_items):
        key = wide(groups[item]) << 32 | wide(classes[item])
        cell += key != last
        last = key
        rows += weights[item]
        cell_of[item] = cell
        rows_to[unsigned(cell)], group_of[unsigned(cell)] = rows, groups[item]
    group_of[cell + 1] = group_of[cell] + 1
    return cell


@inner
def _list_spans(kind: int, n_cells: int, counter: Counter) -> tuple[int, int]:
    """List the cells or groups of two rows or more; return how many are small and large."""
    spans, rows_to, group_of = counter.spans[kind], counter.cell_ends[0], counter.cell_ends[1]
    front, back, start = 0, len(spans) - 1, 0
    flip = -wide(kind == CELLS)
    for cell in range(1, n_cells + 1):
        ends = (kind == CELLS) | (group_of[cell] != group_of[cell + 1])
        size = wide(rows_to[cell] - rows_to[unsigned(start)])
        large = size >= PERMUTE_LIMIT
        at = unsigned(front + large * (back - front))
        spans[at, 0], spans[at, 1] = start, cell
        spans[at, 2] = counter.by_reach[group_of[cell]] ^ flip
        front += ends & (size > 1) & (size < PERMUTE_LIMIT)
        back -= ends & (size > 1) & large
        start += ends * (cell - start)
    return front, len(spans) - 1 - back


@inner
def _count_block(items: Ints, n_items: int, block: int, counter: Counter) -> None:
    words, weights, shift = items[KEY + (block >> 1)], items[WEIGHT], (block & 1) * LANES
    cell_of, running = counter.cell_of, counter.running
    counts = splat(0)
    for item in range(n_items):
        counts = add_where(counts, words[item] >> shift, weights[item])
        store(running, cell_of[item], counts)


@inner
def _sum_block(
    kind: int, n_small: int, n_large: int, block: int, screens: Screens, counter: Counter
) -> None:
    spans, running = counter.spans[kind], counter.running
    score_table = screens.fixed[FIXED_L if kind == CELLS else FIXED_T]
    expected_table = screens.fixed[FIXED_E]
    small_score, small_expected = hold(score_table), hold(expected_table)
    score = expected = chosen = splat(0)
    for span in range(n_small):
        sizes = load(running, spans[span, 1]) - load(running, spans[span, 0])
        each = permute(small_expected, sizes)
        score = score + permute(small_score, sizes)
        expected = expected + each
        chosen = chosen + (each & splat(spans[span, 2]))
    for span in range(len(spans) - n_large, len(spans)):
        sizes = load(running, spans[span, 1]) - load(running, spans[span, 0])
        each = gather(expected_table, sizes)
        score = score + gather(score_table, sizes)
        expected = expected + each
        chosen = chosen + (each & splat(spans[span, 2]))
    store(counter.sums[kind, _SCORE], block, score)
    store(counter.sums[kind, _EXPECTED], block, expected)
    store(counter.sums[kind, _CHOSEN], block, chosen)


@inner
def _sum_wide(
    items: Ints, node: Regrouped, screens: Screens, counter: Counter, sorter: Sorter
) -> tuple[int, int, int, int]:
    """The same sums for one column with too many values for lanes, whose codes are in `sorter`."""
    codes, sizes, seen_in = sorter.codes, sorter.atoms, sorter.order
    score = specialised = monotone = chosen = 0
    for kind in (CELLS, GROUPS):
        owners = counter.cell_of if kind == CELLS else items[GROUP]
        table = screens.fixed[FIXED_L if kind == CELLS else FIXED_T]
        expected_table, flip = screens.fixed[FIXED_E], -wide(kind == CELLS)
        for item in range(node.n_items):
            seen_in[codes[item]] = sizes[codes[item]] = 0
        total = expected = 0
        for item in range(node.n_items):
            code = codes[item]
            before = unsigned(sizes[code] * (seen_in[code] == owners[item]))
            after = unsigned(before + items[WEIGHT, item])
            sizes[code], seen_in[code] = after, owners[item]
            total += table[after] - table[before]
            gain = expected_table[after] - expected_table[before]
            expected += gain
            chosen += gain & (counter.by_reach[items[GROUP, item]] ^ flip)
        if kind == CELLS:
            score, specialised = total, expected
        else:
            score, monotone = score - total, expected
    return score, specialised, monotone, chosen


@inner
def _splits(items: Ints, n_items: int, field: np.void) -> bool:
    words, groups = items[KEY + (field["place"] >> 5)], items[GROUP]
    mask = np.uint32(((1 << int(field["width"])) - 1) << int(field["place"] & 31))
    for item in range(1, n_items):
        if groups[item] == groups[item - 1] and (words[item] ^ words[item - 1]) & mask:
            return True
    return False
