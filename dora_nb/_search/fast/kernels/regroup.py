"""From a node's items to a child's: split the groups, merge equal items, and bound the child.

An *atom* is a largest set of rows in one group that no column of the tail separates. Every set
below the child keeps each atom whole, and with it the atom's entropy. That is the reach
bound, proved in docs/method.md under "Bounds".
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import CLASS, GROUP, KEY, WEIGHT
from dora_nb._search.fast.kernels.screens import Screens

_MIX = np.uint32(0x9E3779B1)
_CACHED_BITS = 19


class Sorter(NamedTuple):
    """Working memory of `regroup`, all uint32.

    The caller fills `codes` (by item) and `masks` (by key word), and finds in `source` the
    parent's item that each of the child's came from.
    """

    codes: Ints
    masks: Ints
    source: Ints
    order: Ints
    edges: Ints
    hashes: Ints
    slots: Ints
    atoms: Ints


class Regrouped(NamedTuple):
    """A child's sizes, and its sums as shares of n·Ĥ(Y).

    Attributes
    ----------
    n_items, n_groups
        What is left in groups of two atoms or more, the only ones that can still change.
    n_rows, squares
        The rows in those groups, and the sum of their sizes squared.
    settled, settled_entropy
        The score of the other groups, and their entropy.
    entropy
        The entropy of the atoms in the groups that are left.
    by_reach
        The part of `entropy` in groups where reach is the lower bound.
    bound
        Σ over the groups that are left of the lower of their specialisation and reach bounds.
    """

    n_items: int
    n_groups: int
    n_rows: int
    squares: int
    settled: float
    settled_entropy: float
    entropy: float
    by_reach: float
    bound: float


def new_sorter(n_rows: int, n_words: int) -> Sorter:
    """Allocate a sorter."""
    codes, source, order, edges, hashes, atoms = np.empty((6, n_rows + 2), np.uint32)
    slots = np.empty(4 << n_rows.bit_length(), np.uint32)
    return Sorter(codes, np.empty(n_words, np.uint32), source, order, edges, hashes, slots, atoms)


@inner
def sort_groups(parent: Ints, n_items: int, arity: int, sorter: Sorter) -> int:
    """Split the parent's groups by `codes`, and return how many there are then.

    Group g is `order[edges[g]:edges[g + 1]]`. The sort is stable, so classes stay in order.
    """
    codes, order, edges, starts = sorter.codes, sorter.order, sorter.edges, sorter.atoms
    for code in range(arity):
        starts[code] = 0
    for item in range(n_items):
        starts[codes[item]] += 1
    total = 0
    for code in range(arity):
        total, starts[code] = total + starts[code], total
    for item in range(n_items):
        position = starts[codes[item]]
        order[position] = item
        starts[codes[item]] = position + 1
    groups = parent[GROUP]
    n_groups = position = 0
    for code in range(arity):
        last = -1
        while position < starts[code]:
            group = wide(groups[order[unsigned(position)]])
            edges[unsigned(n_groups)] = position
            n_groups += group != last
            last = group
            position += 1
    edges[n_groups] = n_items
    return n_groups


@inner
def regroup(
    parent: Ints,
    n_groups: int,
    n_words: int,
    screens: Screens,
    sorter: Sorter,
    child: Ints,
    by_reach: Ints,
) -> Regrouped:
    """Merge the items of each group of `sort_groups`, and write the child's, without keys.

    `by_reach[g]` is set to −1 where reach bounds the child's group g better, and to 0 elsewhere.
    With `n_words` 0 nothing is merged: each item counts as an atom, which only weakens reach.
    """
    _, masks, source, order, edges, hashes, slots, atoms = sorter
    xlogx, expected = screens.xlogx, screens.expected
    classes, weights = parent[CLASS], parent[WEIGHT]
    new_groups, new_classes, new_weights = child[GROUP], child[CLASS], child[WEIGHT]
    bits = _hash_keys(parent, n_groups, n_words, sorter)
    n_words *= bits > 0

    # A slot holds 1 + the latest item of an atom. Earlier groups' slots count as empty.
    out = kept = n_rows = squares = 0
    settled = settled_entropy = all_entropy = reach_entropy = bound = 0.0
    for group in range(n_groups):
        low, high = edges[group], edges[group + 1]
        if high - low == 1:
            settled += expected[weights[order[low]]]
            continue
        first, size, cell, n_atoms, last_class, slot = out, 0, 0, 0, -1, 0
        entropy = specialised = 0.0
        for position in range(low, high):
            item = order[unsigned(position)]
            weight, label = wide(weights[item]), wide(classes[item])
            cell *= label == last_class
            specialised += expected[unsigned(cell + weight)] - expected[unsigned(cell)]
            cell += weight
            size += weight
            last_class = label

            if n_words:
                slot = wide(np.uint32(hashes[item] * _MIX)) >> (32 - bits)
            while n_words and slots[unsigned(slot)] > first:
                twin = source[unsigned(slots[unsigned(slot)] - 1)]
                differ = 0
                for word in range(n_words):
                    differ |= (parent[KEY + word, item] ^ parent[KEY + word, twin]) & masks[word]
                if not differ:
                    break
                slot = (slot + 1) & ((1 << bits) - 1)
            atom = 0
            if n_words and slots[unsigned(slot)] > first:
                latest = unsigned(slots[unsigned(slot)] - 1)
                atom = wide(atoms[latest])
                entropy += xlogx[unsigned(atom + weight)] - xlogx[unsigned(atom)]
                if new_classes[latest] == label:
                    before = new_weights[latest]
                    entropy -= xlogx[unsigned(before + weight)] - xlogx[before]
                    new_weights[latest] = before + weight
                    atoms[latest] = atom + weight
                    continue
                entropy -= xlogx[unsigned(weight)]
            else:
                n_atoms += 1
            at = unsigned(out)
            source[at], atoms[at] = item, atom + weight
            new_groups[at], new_classes[at], new_weights[at] = kept, label, weight
            out += 1
            slots[unsigned(slot)] = out
        reach = expected[unsigned(size)] - entropy
        if n_atoms == 1:
            settled += reach
            settled_entropy += entropy
            slots[unsigned(slot)] = 0
            out = first
        else:
            by_reach[unsigned(kept)] = -wide(reach < specialised)
            reach_entropy += entropy * (reach < specialised)
            all_entropy += entropy
            bound += min(reach, specialised)
            kept += 1
            n_rows += size
            squares += size * size
    return Regrouped(
        out, kept, n_rows, squares, settled, settled_entropy, all_entropy, reach_entropy, bound
    )


@inner
def _hash_keys(parent: Ints, n_groups: int, n_words: int, sorter: Sorter) -> int:
    """Hash the live fields of each key, and clear a table of 2^bits slots.

    Returns `bits`, or 0 if the table would not stay in the cache and almost no keys are equal.
    """
    masks, edges, hashes, slots = sorter.masks, sorter.edges, sorter.hashes, sorter.slots
    n_items = wide(edges[n_groups]) if n_words else 0
    for item in range(n_items):
        hashes[item] = 0
    for word in range(n_words):
        words, mask = parent[KEY + word], masks[word]
        if mask:
            for item in range(n_items):
                mixed = np.uint32(np.uint32(hashes[item] ^ (words[item] & mask)) * _MIX)
                hashes[item] = mixed ^ np.uint32(mixed >> 15)
    largest = 0
    for group in range(n_groups):
        largest = max(largest, wide(edges[group + 1] - edges[group]))
    bits = 4
    while 1 << bits < min(len(slots), 16 * largest, 4 * n_items):
        bits += 1
    if bits > _CACHED_BITS and _few_twins(hashes[:n_items], slots):
        return 0
    for slot in range(1 << bits):
        slots[slot] = 0
    return bits


@inner
def _few_twins(hashes: Ints, slots: Ints) -> bool:
    """Tell whether under 1 % of hashes repeat, by a sample that takes equal ones together."""
    n_slots = len(hashes) >> 4
    for slot in range(n_slots):
        slots[slot] = 1
    sampled = twins = 0
    for value in hashes:
        if value & 63 == 0:
            slot = (wide(value) * n_slots) >> 32
            sampled += 1
            twins += slots[slot] == value
            slots[slot] = value
    return 100 * twins < sampled
