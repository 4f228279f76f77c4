"""Turn a view into items of its own: sort by its groups, and drop those that are finished.

A group is *finished* if it is a single atom. No column of the tail splits it, so its share of the
score is the same for every set below the node, and can be carried as a constant. See "Group by
group" in docs/method.md.

The new items have no keys yet. Until `pack_keys`, `Sorter.source` says where to find them.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.atoms import Atoms
from dora_nb._search.fast.kernels.items import CLASS, GROUP, WEIGHT, WORD
from dora_nb._search.fast.kernels.screens import Screens

_TOP_BIT = np.uint32(1 << 31)
# Up to this many codes, a vectorised pass for each is quicker than one pass that counts them all.
_FEW_CODES = 16


class Sorter(NamedTuple):
    """Working memory of `sort_by_code` and `drop_finished_groups`.

    Attributes
    ----------
    codes : (items,)
        A value for each old item. Between sorts, the dive keeps here the codes of the column that
        it added last.
    source : (items,)
        For each new item, the old item that it came from.
    starts
        Where each code's items start; later, each group's new number.
    ends : (2, groups + 1)
        Running totals up to the end of each group: items, and rows.
    sums : (3, groups + 1)
        Likewise: the atoms' entropy, Σ_cells E, and the atoms' overlap.
    """

    codes: Ints
    source: Ints
    starts: Ints
    ends: Ints
    sums: Floats


class Regrouped(NamedTuple):
    """What `drop_finished_groups` kept and dropped. Sums are shares of n·Ĥ(Y).

    Attributes
    ----------
    n_items, n_rows, squares
        The items and the rows that are kept, and the sum of the squared sizes of their groups.
    largest_group
        At least the items in any one group that is kept.
    score, entropy, overlap
        Those of the finished groups.
    bound
        The sum, over the groups that are kept, of the lower of each one's reach bounds. It holds
        once `Screens.slack` is added.
    """

    n_items: int
    largest_group: int
    n_rows: int
    squares: int
    score: float
    entropy: float
    overlap: float
    bound: float


def new_sorter(n_rows: int) -> Sorter:
    """Allocate for up to `n_rows` items."""
    codes, source, starts = np.empty((3, n_rows + WORD + 2), np.uint32)
    ends, sums = np.zeros((2, n_rows + 1), np.uint32), np.zeros((3, n_rows + 1))
    return Sorter(codes, source, starts, ends, sums)


@inner
def sort_by_code(
    old: Ints, weights: Ints, view_codes: Ints, arity: int, sorter: Sorter, new: Ints
) -> int:
    """Write the `old` items to `new`, sorted by their codes. Returns how many there are.

    Items of weight 0 have been merged into a duplicate, and are left out. This is a counting sort,
    which is stable: within one code, the old groups stay together and their classes in order. The
    new groups are not numbered yet. Each only has another `GROUP` than its neighbours.
    """
    codes, source, starts, n_items = sorter.codes, sorter.source, sorter.starts, len(weights)
    for item in range(n_items):
        codes[item] = view_codes[item] if weights[item] else arity
    _find_starts(codes[:n_items], arity, starts)
    # Replace each code by the item's new place. That moves each of `starts` to its code's end.
    for item in range(n_items):
        code = codes[item]
        codes[item] = starts[code]
        starts[code] = codes[item] + 1
    for item in range(n_items):
        source[codes[item]] = item
    groups, classes = old[GROUP], old[CLASS]
    new_groups, new_classes, new_weights = new[GROUP], new[CLASS], new[WEIGHT]
    for at in range(starts[arity - 1]):
        was = source[at]
        new_groups[at], new_classes[at], new_weights[at] = groups[was], classes[was], weights[was]
    # One code may end with the old group with which the next begins. A flipped bit parts the two.
    for code in range(arity - 1):
        at = wide(starts[code])
        while 0 < at < starts[code + 1] and new_groups[at] == new_groups[starts[code] - 1]:
            new_groups[at] ^= _TOP_BIT
            at += 1
    return wide(starts[arity - 1])


@inner
def _find_starts(codes: Ints, arity: int, starts: Ints) -> None:
    """For each code up to and including `arity`, count the items that have a lower one."""
    if arity <= _FEW_CODES:
        starts[0] = 0
        for code in range(1, arity + 1):
            below, limit = np.uint32(0), np.int32(code)
            for item in range(len(codes)):
                below = np.uint32(below + (np.int32(codes[item]) < limit))
            starts[code] = below
        return
    for code in range(arity + 2):
        starts[code] = 0
    for item in range(len(codes)):
        starts[codes[item] + 1] += 1
    for code in range(arity):
        starts[code + 1] += starts[code]


@inner
def drop_finished_groups(
    items: Ints, n_items: int, merged: bool, screens: Screens, atoms: Atoms, sorter: Sorter
) -> Regrouped:
    """After `sort_by_code`, take out the groups that are one atom, and number the others from 1.

    `merged` says that `atoms` describes these items, and that they have its weights. Otherwise
    each item counts as an atom of its own, and only groups of one item are seen to be finished.
    """
    groups, classes, weights, source = items[GROUP], items[CLASS], items[WEIGHT], sorter.source
    item_ends, row_ends = sorter.ends[0], sorter.ends[1]
    entropies, specialisations, overlaps = sorter.sums[0], sorter.sums[1], sorter.sums[2]
    xlogx, expected, numbers = screens.xlogx, screens.expected, sorter.starts

    # Number all groups, and keep running totals. Each item overwrites its group's entry, so the
    # totals at the group's end remain.
    n_groups = rows = in_cell = 0
    entropy = specialisation = overlap = 0.0
    group = label = -1
    for item in range(n_items):
        n_groups += groups[item] != group
        weight = wide(weights[item])
        rows += weight
        at = unsigned(n_groups)
        if merged:
            in_cell *= (groups[item] == group) & (classes[item] == label)
            specialisation += expected[unsigned(in_cell + weight)] - expected[unsigned(in_cell)]
            # A merged item is a whole cell of its atom, which it takes from `before` to `after`.
            after = atoms.rows[source[item]]
            before, added = unsigned(after - weight), unsigned(weight)
            gain = xlogx[after] - xlogx[before] - xlogx[added]
            entropy += gain
            overlap += gain - (expected[after] - expected[before] - expected[added])
            in_cell, label = in_cell + weight, wide(classes[item])
            entropies[at], specialisations[at], overlaps[at] = entropy, specialisation, overlap
        group, groups[item] = wide(groups[item]), at
        item_ends[at], row_ends[at] = item + 1, rows

    # Sum the finished groups and the others apart. A finished group gets the number 0.
    score = entropy = bound = overlap = 0.0
    n_kept = largest = n_rows = squares = 0
    for group in range(1, n_groups + 1):
        size, count = row_ends[group] - row_ends[group - 1], item_ends[group] - item_ends[group - 1]
        own_entropy, reach, finished = 0.0, expected[size], count == 1
        if merged:
            own_entropy = entropies[group] - entropies[group - 1]
            own_overlap = overlaps[group] - overlaps[group - 1]
            by_overlap = specialisations[group] - specialisations[group - 1] - own_overlap
            reach = min(reach - own_entropy, by_overlap)
            finished = atoms.rows[source[unsigned(item_ends[group] - 1)]] == size
            overlap += own_overlap * finished
        is_kept = not finished
        score += (expected[size] - own_entropy) * finished
        entropy += own_entropy * finished
        bound += reach * is_kept
        n_kept += is_kept
        rows = wide(size) * is_kept
        n_rows, squares = n_rows + rows, squares + rows * rows
        numbers[group], largest = n_kept * is_kept, max(largest, wide(count))

    # Close the gaps. An item of a finished group is overwritten by the next.
    n_kept = 0
    for item in range(n_items):
        number, at = numbers[groups[item]], unsigned(n_kept)
        groups[at], classes[at] = number, classes[item]
        weights[at], source[at] = weights[item], source[item]
        n_kept += number != 0
    return Regrouped(n_kept, largest, n_rows, squares, score, entropy, overlap, bound)
