"""Find the atoms of a child among its parent's items, and with them the reach bounds.

An *atom* is a largest set of rows in one group that no column of the tail separates. Every set
below the child keeps each atom whole, and with it the atom's entropy and overlap: see "Bounds" in
docs/method.md. Items of one atom are *twins*. Missing a twin only lowers those, so the hash table
keeps the latest item of each slot and never probes.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import CLASS, GROUP, KEY, WEIGHT, WORD, Tail, field_mask
from dora_nb._search.fast.kernels.screens import LOW_HALF, Screens

_MIX, _ALL = np.uint32(0x9E3779B1), np.uint32(0xFFFFFFFF)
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
        By item; and by hash, the latest item.
    later, earlier, differences
        Pairs of an item and the latest one before it with its hash. They are twins unless they
        have differences.
    weights, rows
        By item, after `weigh_twins`: its weight with the earlier twins of its class, and the rows
        of its atom so far.
    """

    masks: Ints
    hashes: Ints
    slots: Ints
    later: Ints
    earlier: Ints
    differences: Ints
    weights: Ints
    rows: Ints


def new_atoms(n_rows: int, n_words: int) -> Atoms:
    """Allocate for so many items and key words."""
    hashes, later, earlier, differences, weights, rows = np.empty((6, n_rows), np.uint32)
    n_slots = (8 if n_rows < _MANY_ROWS else 2) << n_rows.bit_length()
    masks, slots = np.empty(n_words, np.uint32), np.empty(n_slots, np.uint32)
    return Atoms(masks, hashes, slots, later, earlier, differences, weights, rows)


@inner
def find_twins(items: Ints, codes: Ints, largest: int, tail: Tail, atoms: Atoms) -> int:
    """Pair the twins under the items' groups, their `codes` and the live columns of the tail.

    No group has more than `largest` items. Returns the number of pairs.
    """
    masks, hashes, slots, later, earlier = atoms[:5]
    n_items, n_words, groups = len(codes), _mask_alive(tail, masks), items[GROUP]
    any_group = any_code = np.uint32(0)
    for item in range(n_items):
        hashes[item] = _mixed(unsigned(groups[item] << 16 | groups[item] >> 16), codes[item])
        any_group, any_code = np.uint32(any_group | groups[item]), np.uint32(any_code | codes[item])
    for word in range(n_words):
        words, mask = items[KEY + word], masks[word]
        for item in range(n_items * (mask != 0)):
            hashes[item] = _mixed(hashes[item], words[item] & mask)

    bits = 2
    while 1 << bits < min(len(slots), _SLOTS_PER_ITEM * largest):
        bits += 1
    for slot in range(1 << bits):
        slots[slot] = 0
    latest = atoms.rows  # Free until `weigh_twins`.
    for item in range(1, n_items):
        slot = unsigned(wide(hashes[item]) >> (32 - bits))
        latest[item], slots[slot] = slots[slot], item
    n_pairs = 0
    for item in range(1, n_items):  # In one loop, each slot would wait for the pair before it.
        later[unsigned(n_pairs)] = item
        n_pairs += hashes[latest[item]] == hashes[item]
    for pair in range(n_pairs):
        earlier[pair] = latest[later[pair]]

    # Mixing can be undone, so equal hashes and keys leave only equal groups and codes, if those
    # have half a word each. Otherwise equal codes leave only equal groups.
    differences, is_crowded = atoms.differences, (any_group | any_code) >> 16 != 0
    for pair in range(n_pairs):
        differences[pair] = 0
    for word in range(-wide(is_crowded), n_words):
        words, mask = (items[KEY + word], masks[word]) if word >= 0 else (codes, _ALL)
        for pair in range(n_pairs * (mask != 0)):
            differences[pair] |= (words[later[pair]] ^ words[earlier[pair]]) & mask
    return n_pairs


@inner
def _mixed(hashed: int, word: int) -> int:
    product = np.uint32(np.uint32(hashed ^ word) * _MIX)
    return unsigned(product ^ np.uint32(product >> 15))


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
def weigh_twins(
    items: Ints, n_items: int, n_pairs: int, screens: Screens, atoms: Atoms
) -> tuple[float, float]:
    """After `find_twins`, fill in `weights` and `rows`. Bounds the atoms' entropy and overlap.

    Items are sorted by class within a group, so twins of one class follow each other. The last of
    them takes all their weight.
    """
    own, classes, table = items[WEIGHT], items[CLASS], screens.both
    weights, rows, both = atoms.weights, atoms.rows, 0
    for item in range(n_items):
        weights[item] = rows[item] = own[item]
    for pair in range(n_pairs):
        if atoms.differences[pair]:
            continue
        item, twin = atoms.later[pair], atoms.earlier[pair]
        weight, before, in_atom = own[item], weights[twin], rows[twin]
        in_cell = unsigned(before * (classes[item] == classes[twin]))
        cell, atom = unsigned(in_cell + weight), unsigned(in_atom + weight)
        weights[twin], weights[item], rows[item] = before - in_cell, cell, atom
        both += (table[atom] - table[in_atom]) - (table[cell] - table[in_cell])
    error, unit = 2 * n_pairs, screens.fixed.low_unit  # Each term is rounded by less than a unit.
    return ((both & LOW_HALF) - error) * unit, ((both >> 32) - error) * unit - screens.slack
