"""From a node's items to a child's: split the groups, and take out those that cannot change.

The child's items have no keys yet. Until `pack_keys`, they use those of the items they came from.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.atoms import Atoms
from dora_nb._search.fast.kernels.items import CLASS, GROUP, WEIGHT, WORD
from dora_nb._search.fast.kernels.screens import Screens

_TOP_BIT = np.uint32(1 << 31)


class Sorter(NamedTuple):
    """Working memory of `split` and `settle`.

    Attributes
    ----------
    codes
        By the parent's item. Others use it for passing values too.
    source
        By the child's item: the parent's that it came from.
    starts
        By code, and then by group.
    ends, sums
        Up to each group's end: the items and rows, and the atoms' entropy, Σ_cells E and the
        atoms' overlap.
    """

    codes: Ints
    source: Ints
    starts: Ints
    ends: Ints
    sums: Floats


class Settled(NamedTuple):
    """What `settle` leaves, and its sums as shares of n·Ĥ(Y).

    Attributes
    ----------
    n_items, largest
        The items in groups of two atoms or more, which alone can still change; the most in one.
    n_rows, squares
        The rows in those groups, and the sum of their sizes squared.
    score, entropy, overlap
        Those of the other groups.
    bound
        Σ over the groups that are left of the lower of their reach bounds, but for `Screens.slack`.
    """

    n_items: int
    largest: int
    n_rows: int
    squares: int
    score: float
    entropy: float
    overlap: float
    bound: float


def new_sorter(n_rows: int) -> Sorter:
    """Allocate a sorter."""
    codes, source, starts = np.empty((3, n_rows + WORD + 2), np.uint32)
    ends, sums = np.zeros((2, n_rows + 1), np.uint32), np.zeros((3, n_rows + 1))
    return Sorter(codes, source, starts, ends, sums)


@inner
def split(parent: Ints, weights: Ints, given: Ints, arity: int, sorter: Sorter, child: Ints) -> int:
    """Sort the parent's items that have weight by the `given` codes, and return their number.

    The sort is stable, so groups stay together and classes in order. The child's groups are not
    numbered yet: each only differs from its neighbours.
    """
    codes, source, starts, n_items = sorter.codes, sorter.source, sorter.starts, len(weights)
    for item in range(n_items):
        codes[item] = given[item] if weights[item] else arity
    _find_starts(codes[:n_items], arity, starts)
    for item in range(n_items):  # Each code becomes a place.
        code = codes[item]
        codes[item] = starts[code]
        starts[code] = codes[item] + 1
    for item in range(n_items):
        source[codes[item]] = item
    groups, classes = parent[GROUP], parent[CLASS]
    new_groups, new_classes, new_weights = child[GROUP], child[CLASS], child[WEIGHT]
    for at in range(starts[arity - 1]):
        old = source[at]
        new_groups[at], new_classes[at], new_weights[at] = groups[old], classes[old], weights[old]
    for code in range(arity - 1):
        at = wide(starts[code])
        while 0 < at < starts[code + 1] and new_groups[at] == new_groups[starts[code] - 1]:
            new_groups[at], at = new_groups[at] ^ _TOP_BIT, at + 1
    return wide(starts[arity - 1])


@inner
def _find_starts(codes: Ints, arity: int, starts: Ints) -> None:
    """Count the codes below each code up to `arity`. A few take a vectorised pass each."""
    if arity <= 16:
        for code in range(arity + 1):
            below, limit = np.uint32(0), np.int32(code)
            for item in range(len(codes) * (code > 0)):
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
def settle(
    items: Ints, n_items: int, merged: bool, screens: Screens, atoms: Atoms, sorter: Sorter
) -> Settled:
    """After `split`, take out the groups that are one atom, and number the others.

    Unless the items were `merged` by `weigh_twins`, each counts as an atom.
    """
    groups, classes, weights, source = items[GROUP], items[CLASS], items[WEIGHT], sorter.source
    item_ends, row_ends = sorter.ends[0], sorter.ends[1]
    entropies, by_cells, overlaps = sorter.sums[0], sorter.sums[1], sorter.sums[2]
    xlogx, expected, numbers = screens.xlogx, screens.expected, sorter.starts
    n_groups = rows = cell = 0
    entropy = specialised = overlap = 0.0
    group = label = -1
    for item in range(n_items):
        n_groups += groups[item] != group
        weight = wide(weights[item])
        rows += weight
        at = unsigned(n_groups)
        if merged:
            cell *= (groups[item] == group) & (classes[item] == label)
            specialised += expected[unsigned(cell + weight)] - expected[unsigned(cell)]
            after = atoms.rows[source[item]]  # The item adds a cell to its atom.
            before, last = unsigned(after - weight), unsigned(weight)
            gain = xlogx[after] - xlogx[before] - xlogx[last]
            entropy += gain
            overlap += gain - (expected[after] - expected[before] - expected[last])
            cell, label = cell + weight, wide(classes[item])
            entropies[at], by_cells[at], overlaps[at] = entropy, specialised, overlap
        group, groups[item] = wide(groups[item]), at
        item_ends[at], row_ends[at] = item + 1, rows

    score = entropy = bound = overlap = 0.0
    kept = largest = n_rows = squares = 0
    for group in range(1, n_groups + 1):
        size, count = row_ends[group] - row_ends[group - 1], item_ends[group] - item_ends[group - 1]
        own, lower, whole = 0.0, expected[size], count == 1
        if merged:
            own = entropies[group] - entropies[group - 1]
            mixed = overlaps[group] - overlaps[group - 1]
            lower = min(lower - own, by_cells[group] - by_cells[group - 1] - mixed)
            whole = atoms.rows[source[unsigned(item_ends[group] - 1)]] == size
            overlap += mixed * whole
        score += (expected[size] - own) * whole
        entropy += own * whole
        bound += lower * (not whole)
        kept += not whole
        rows = wide(size) * (not whole)
        n_rows, squares = n_rows + rows, squares + rows * rows
        numbers[group], largest = kept * (not whole), max(largest, wide(count))

    kept = 0
    for item in range(n_items):
        number, at = numbers[groups[item]], unsigned(kept)
        groups[at], classes[at] = number, classes[item]
        weights[at], source[at] = weights[item], source[item]
        kept += number != 0
    return Settled(kept, largest, n_rows, squares, score, entropy, overlap, bound)
