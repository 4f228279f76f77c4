"""Find a child's atoms among its parent's items, which gives the two reach bounds.

An *atom* is the rows of one group that no column of the tail separates. Every set below the child
keeps each atom whole, and so has at least the atoms' entropy and overlap. See "Bounds" in
docs/method.md.

Items of one atom are *duplicates*, and are found by hashing. A duplicate that is missed only splits
an atom in two. That lowers the entropy and the overlap, so the bounds are weaker but still hold.
The hash table can therefore keep just the latest item of each slot, and never probes.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._search.fast.kernels.items import CLASS, GROUP, KEY, WEIGHT, WORD, field_mask
from dora_nb._search.fast.kernels.node import Tail
from dora_nb._search.fast.kernels.screens import LOW_HALF, Screens

# An odd factor, 2³² over the golden ratio, so that multiplying by it loses no bits.
_MIX = np.uint32(0x9E3779B1)
_ALL_BITS = np.uint32(0xFFFFFFFF)
# The hash table has this many slots for each item of the largest group, so that few are missed.
_SLOTS_PER_ITEM = 16
# From this many rows on, a smaller table that stays in the cache is worth missing more duplicates.
_MANY_ROWS = 1 << 17


class Atoms(NamedTuple):
    """Working memory of `find_duplicates` and `sum_atoms`, and what they find.

    Attributes
    ----------
    masks : (key words,)
        The bits of the columns that are alive.
    hashes : (items,)
    slots
        The hash table: for the top bits of a hash, the latest item that had them.
    later, earlier, differences : (pairs,)
        Pairs of an item and the latest one before it with the same hash. The two are duplicates
        if their `differences` is 0.
    weights : (items,)
        After `sum_atoms`, the weights with duplicates of one class merged into the last of them.
        The others have weight 0.
    rows : (items,)
        After `sum_atoms`, the rows of each item's atom, up to and including that item.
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
    """Allocate for up to `n_rows` items with keys of up to `n_words` words."""
    hashes, later, earlier, differences, weights, rows = np.empty((6, n_rows), np.uint32)
    n_slots = (8 if n_rows < _MANY_ROWS else 2) << n_rows.bit_length()
    masks, slots = np.empty(n_words, np.uint32), np.empty(n_slots, np.uint32)
    return Atoms(masks, hashes, slots, later, earlier, differences, weights, rows)


@inner
def find_duplicates(items: Ints, codes: Ints, largest_group: int, tail: Tail, atoms: Atoms) -> int:
    """Pair up items that agree in their group, their code and all live columns of the tail.

    Fills in `later`, `earlier` and `differences`, and returns the number of pairs. Duplicates lie
    within one group, so the hash table need only be large beside the `largest_group`.
    """
    masks, hashes, slots, later, earlier = atoms[:5]
    n_items, n_words, groups = len(codes), _mask_live_columns(tail, masks), items[GROUP]
    any_group = any_code = np.uint32(0)
    for item in range(n_items):
        hashes[item] = _mixed(unsigned(groups[item] << 16 | groups[item] >> 16), codes[item])
        any_group, any_code = np.uint32(any_group | groups[item]), np.uint32(any_code | codes[item])
    for word in range(n_words):
        words, mask = items[KEY + word], masks[word]
        if mask:
            for item in range(n_items):
                hashes[item] = _mixed(hashes[item], words[item] & mask)

    slot_bits = 2
    while 1 << slot_bits < min(len(slots), _SLOTS_PER_ITEM * largest_group):
        slot_bits += 1
    for slot in range(1 << slot_bits):
        slots[slot] = 0
    latest = atoms.rows  # That array is free until `sum_atoms`.
    for item in range(1, n_items):
        slot = unsigned(wide(hashes[item]) >> (32 - slot_bits))
        latest[item], slots[slot] = slots[slot], item
    # This is a loop of its own, or else each use of a slot would wait for the comparison before it.
    n_pairs = 0
    for item in range(1, n_items):
        later[unsigned(n_pairs)] = item
        n_pairs += hashes[latest[item]] == hashes[item]
    for pair in range(n_pairs):
        earlier[pair] = latest[later[pair]]

    # Equal hashes may be chance, so the keys are compared. Groups need not be: mixing can be
    # undone, so equal hashes and equal keys mean that the first step mixed equal values. If groups
    # and codes fit 16 bits each, both are then equal. If not, equal codes imply equal groups, so
    # the codes are compared too, as word −1.
    differences = atoms.differences
    first_word = -1 if (any_group | any_code) >> 16 else 0
    for pair in range(n_pairs):
        differences[pair] = 0
    for word in range(first_word, n_words):
        words, mask = (items[KEY + word], masks[word]) if word >= 0 else (codes, _ALL_BITS)
        if mask:
            for pair in range(n_pairs):
                differences[pair] |= (words[later[pair]] ^ words[earlier[pair]]) & mask
    return n_pairs


@inner
def _mixed(hashed: int, word: int) -> int:
    """Mix a word into a hash. For a fixed word, different hashes give different results."""
    product = np.uint32(np.uint32(hashed ^ word) * _MIX)
    return unsigned(product ^ np.uint32(product >> 15))


@inner
def _mask_live_columns(tail: Tail, masks: Ints) -> int:
    """Set the bits of the live columns' fields in `masks`. Returns the words up to the last."""
    n_words = 0
    for index in range(len(tail)):
        field = tail[index]
        if field.alive:
            word = field.first_bit // WORD
            while n_words <= word:
                masks[n_words] = 0
                n_words += 1
            masks[word] |= field_mask(field)
    return n_words


@inner
def sum_atoms(
    items: Ints, n_items: int, n_pairs: int, screens: Screens, atoms: Atoms
) -> tuple[float, float]:
    """After `find_duplicates`, return lower bounds on the atoms' entropy and on their overlap.

    An atom's entropy is L(atom) − Σ L(cell), and its overlap is the same with T for L. Both are
    built up as each item joins its atom and its cell. Items are sorted by class within a group, so
    the duplicates of one cell follow each other. This also fills in `weights` and `rows`.
    """
    own_weights, classes, table = items[WEIGHT], items[CLASS], screens.l_and_t
    weights, rows, halves = atoms.weights, atoms.rows, 0
    for item in range(n_items):
        weights[item] = rows[item] = own_weights[item]
    for pair in range(n_pairs):
        if atoms.differences[pair]:
            continue
        item, other = atoms.later[pair], atoms.earlier[pair]
        weight, other_weight, old_atom = own_weights[item], weights[other], rows[other]
        old_cell = unsigned(other_weight * (classes[item] == classes[other]))
        cell, atom = unsigned(old_cell + weight), unsigned(old_atom + weight)
        weights[other], weights[item], rows[item] = other_weight - old_cell, cell, atom
        halves += (table[atom] - table[old_atom]) - (table[cell] - table[old_cell])
    error, unit = 2 * n_pairs, screens.fixed.low_unit  # Each term is rounded by less than a unit.
    return ((halves & LOW_HALF) - error) * unit, ((halves >> 32) - error) * unit - screens.slack
