"""The groups of rows that agree on a set of columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned

# The factor of the multiplicative hash, which comes from the golden ratio.
_GOLDEN = 0x61C8864680B583EB
# Keys stay below this, so that they fit an int64.
_KEY_LIMIT = 1 << 62
# Rows are counted without labels if there are so many for each possible key, and so many at a time.
_ROWS_PER_KEY, _ROWS_AT_ONCE = 4, 2048


class Coded(NamedTuple):
    """Columns as integer codes: `codes` is int32 (columns, rows), `arity` int64 (columns,)."""

    codes: Ints
    arity: Ints


class Labeller(NamedTuple):
    """Working memory for `label_rows` and `count_rows`.

    Attributes
    ----------
    labels : (rows,)
        The result: each row's group, numbered by first appearance.
    keys : (rows,)
        Each row's codes, joined into one number.
    slots
        A table from keys to labels or, where keys are too large for that, a hash table of rows.
    """

    labels: Ints
    keys: Ints
    slots: Ints


def stack_codes(code_arrays: Sequence[Ints], n_rows: int) -> Coded:
    """Gather arrays of non-negative codes into the form that kernels take."""
    codes = np.array(code_arrays, dtype=np.int32).reshape(len(code_arrays), n_rows)
    return Coded(codes, codes.max(axis=1, initial=0).astype(np.int64) + 1)


def new_labeller(n_rows: int) -> Labeller:
    """Allocate a labeller, with a hash table that is at most half full."""
    slots = np.empty(2 << n_rows.bit_length(), np.int32)
    return Labeller(np.empty(n_rows, np.uint32), np.empty(n_rows, np.int64), slots)


def label_groups(code_arrays: Sequence[Ints], n_rows: int) -> tuple[NDArray[np.int32], int]:
    """Return each row's group, numbered by first appearance, and the number of groups."""
    keys, n_keys = np.zeros(n_rows, np.int64), 1
    for codes in code_arrays:
        arity = int(codes.max(initial=0)) + 1
        if n_keys * arity > _KEY_LIMIT:
            keys, n_keys = pd.factorize(keys)[0], n_rows
        keys *= arity
        keys += codes
        n_keys *= arity
    labels, distinct = pd.factorize(keys)
    return labels.astype(np.int32), len(distinct)


@inner
def label_rows(coded: Coded, columns: Ints, labeller: Labeller) -> int:
    """Label the rows by their group under `columns`, and return the number of groups.

    A row's codes are joined as the digits of one key. Before the keys could overflow, they are
    replaced by the labels so far, which are below the number of rows.
    """
    keys = labeller.keys
    for row in range(len(keys)):
        keys[row] = 0
    n_keys = 1
    for column in columns:
        arity = coded.arity[column]
        if n_keys > _KEY_LIMIT // arity:
            n_keys = _renumber(n_keys, labeller)
            for row in range(len(keys)):
                keys[row] = labeller.labels[row]
        codes = coded.codes[column]
        for row in range(len(keys)):
            keys[row] = keys[row] * arity + codes[row]
        n_keys *= arity
    return _renumber(n_keys, labeller)


@inner
def _renumber(n_keys: int, labeller: Labeller) -> int:
    """Label the keys, which are below `n_keys`: by a direct table if one fits, else by hashing."""
    labels, keys, slots = labeller
    for slot in range(min(n_keys, len(slots))):
        slots[slot] = -1
    count = 0
    if n_keys <= len(slots):
        for row in range(len(keys)):
            key = unsigned(keys[row])
            label = slots[key]
            fresh = label < 0
            label += fresh * (count + 1)  # From −1 to `count`, with no branch to mispredict.
            slots[key] = label
            labels[row] = label
            count += fresh
        return count
    mask = len(slots) - 1
    for row in range(len(keys)):
        slot = (((keys[row] ^ (keys[row] >> 31)) * _GOLDEN) >> 33) & mask
        while slots[slot] >= 0 and keys[slots[slot]] != keys[row]:
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            slots[slot] = row
            labels[row] = count
            count += 1
        else:
            labels[row] = labels[slots[slot]]
    return count


@inner
def count_rows(coded: Coded, columns: Ints, labeller: Labeller) -> int:
    """Write the sizes of the groups to the first of `labeller.slots`, and return their number.

    Where few keys are possible, each has its own slot, and some sizes may be 0. The keys are then
    built for a few rows at a time, so that they never leave the processor's cache.
    """
    labels, keys, sizes = labeller
    n_rows, count = len(keys), 1
    for column in columns:
        count = min(count * coded.arity[column], n_rows)
    by_labels = count * _ROWS_PER_KEY > n_rows
    if by_labels:
        count = label_rows(coded, columns, labeller)
    for slot in range(count):
        sizes[slot] = 0
    at_once = n_rows if by_labels else _ROWS_AT_ONCE
    for start in range(0, n_rows, at_once):
        length = min(at_once, n_rows - start)
        if not by_labels:
            for row in range(length):
                labels[row] = 0
            for column in columns:
                arity, codes = unsigned(coded.arity[column]), coded.codes[column][start:]
                for row in range(length):
                    labels[row] = unsigned(labels[row] * arity) + unsigned(codes[row])
        for row in range(length):
            sizes[labels[row]] += 1
    return count


@inner
def _count_groups(coded: Coded, columns: Ints, labeller: Labeller) -> int:
    n_groups = 0
    for slot in range(count_rows(coded, columns, labeller)):
        n_groups += labeller.slots[slot] > 0
    return n_groups


@inner
def is_redundant(coded: Coded, columns: Ints, n_given: int, labeller: Labeller) -> bool:
    """Tell whether a column after the first `n_given` can go without changing the groups.

    Dropping a column can only join groups, so it is enough to compare their number.
    """
    n_groups = _count_groups(coded, columns, labeller)
    last = len(columns) - 1
    for position in range(n_given, len(columns)):
        columns[position], columns[last] = columns[last], columns[position]
        without = _count_groups(coded, columns[:last], labeller)
        columns[position], columns[last] = columns[last], columns[position]
        if without == n_groups:
            return True
    return False
