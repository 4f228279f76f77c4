"""Find the atoms of a child among its parent's items, and with them the reach bound.

An *atom* is a largest set of rows in one group that no column of the tail separates. Every set
below the child keeps each atom whole, and with it the atom's entropy: see "Bounds" in
docs/method.md. Items of one atom are *twins*. Missing a twin only lowers that entropy, so the hash
table keeps the latest item of each slot and never probes.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import CLASS, GROUP, KEY, WEIGHT, WORD, Tail, field_mask

_MIX = np.uint32(0x9E3779B1)
# With so many slots for each item of the largest group, few twins are missed.
_SLOTS_PER_ITEM = 16
# From here on a smaller table, which the cache holds more of, is worth more than those twins.
_MANY_ROWS = 1 << 17


class Atoms(NamedTuple):
    """Working memory of `find_twins`, and what it finds.

    Attributes
    ----------
    masks
        By key word: the bits of the live fields.
    hashes, slots
        By item, with a 0 after the last; and by hash, the latest item.
    later, earlier
        The pairs of twins: an item, and the latest one before it in its atom.
    weights, rows, gains
        By item, after `weigh_twins`: its weight with the earlier twins of its class; the rows of
        its atom so far; and the entropy that those twins and it have added to the atom's.
    """

    masks: Ints
    hashes: Ints
    slots: Ints
    later: Ints
    earlier: Ints
    weights: Ints
    rows: Ints
    gains: Floats


def new_atoms(n_rows: int, n_words: int) -> Atoms:
    """Allocate for so many items and key words."""
    hashes, later, earlier, weights, rows = np.empty((5, n_rows + 1), np.uint32)
    n_slots = (8 if n_rows < _MANY_ROWS else 2) << n_rows.bit_length()
    masks, slots = np.empty(n_words, np.uint32), np.empty(n_slots, np.uint32)
    return Atoms(masks, hashes, slots, later, earlier, weights, rows, np.empty(n_rows))


@inner
def find_twins(items: Ints, codes: Ints, largest: int, tail: Tail, atoms: Atoms) -> int:
    """List the twins under the items' groups, their `codes` and the live columns of the tail.

    No group has more than `largest` items. Returns the number of pairs.
    """
    masks, hashes, slots, later, earlier = atoms[:5]
    n_items, n_words, groups = len(codes), _mask_alive(tail, masks), items[GROUP]
    for item in range(n_items):
        hashes[item] = _mixed(unsigned(groups[item] * _MIX), codes[item])
    for word in range(n_words):
        words, mask = items[KEY + word], masks[word]
        for item in range(n_items * (mask != 0)):
            hashes[item] = _mixed(hashes[item], words[item] & mask)

    bits = 2
    while 1 << bits < min(len(slots), _SLOTS_PER_ITEM * largest):
        bits += 1
    for slot in range(1 << bits):
        slots[slot] = n_items
    hashes[n_items], n_pairs = 0, 0
    for item in range(n_items):
        slot = unsigned(wide(hashes[item]) >> (32 - bits))
        twin, slots[slot] = slots[slot], item
        later[unsigned(n_pairs)], earlier[unsigned(n_pairs)] = item, twin
        n_pairs += hashes[twin] == hashes[item]

    # Equal hashes only suggest twins.
    differences = atoms.rows
    for pair in range(n_pairs):
        one, other = later[pair], earlier[pair]
        differences[pair] = (groups[one] ^ groups[other]) | (codes[one] ^ codes[other])
    for word in range(n_words):
        words, mask = items[KEY + word], masks[word]
        for pair in range(n_pairs * (mask != 0)):
            differences[pair] |= (words[later[pair]] ^ words[earlier[pair]]) & mask
    kept = 0
    for pair in range(n_pairs):
        later[unsigned(kept)], earlier[unsigned(kept)] = later[pair], earlier[pair]
        kept += differences[pair] == 0
    return kept


@inner
def _mixed(hashed: int, word: int) -> int:
    """Mix a word into a hash, which is never 0."""
    product = np.uint32(np.uint32(hashed ^ word) * _MIX)
    return unsigned(product ^ np.uint32(product >> 15) | 1)


@inner
def _mask_alive(tail: Tail, masks: Ints) -> int:
    """Set the bits of the live fields in `masks`, and return how many words hold them."""
    n_words = 0
    for index in range(len(tail)):
        field = tail[index]
        if field["alive"]:
            word = field["place"] // WORD
            while n_words <= word:
                masks[n_words], n_words = 0, n_words + 1
            masks[word] |= field_mask(field)
    return n_words


@inner
def weigh_twins(items: Ints, n_items: int, n_pairs: int, xlogx: Floats, atoms: Atoms) -> float:
    """After `find_twins`, fill in `weights`, `rows` and `gains`. Returns the atoms' entropy.

    Items are sorted by class within a group, so twins of one class follow each other. The last of
    them takes all their weight.
    """
    own, classes, entropy = items[WEIGHT], items[CLASS], 0.0
    weights, rows, gains = atoms.weights, atoms.rows, atoms.gains
    for item in range(n_items):
        weights[item] = rows[item] = own[item]
        gains[item] = 0.0
    for pair in range(n_pairs):
        item, twin = atoms.later[pair], atoms.earlier[pair]
        alike = classes[item] == classes[twin]
        in_cell, in_atom = unsigned(weights[twin] * alike), rows[twin]
        weights[item], rows[item] = in_cell + own[item], in_atom + own[item]
        weights[twin] -= in_cell
        gain = (xlogx[rows[item]] - xlogx[in_atom]) - (xlogx[weights[item]] - xlogx[in_cell])
        gains[item] = gain + gains[twin] * alike
        entropy += gain
    return entropy
