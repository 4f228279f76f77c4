"""A node's rows in the form that the fast kernels work on.

An *item* stands for the rows that share their class, their group and their value in every column
of the node's tail. A node's items are a uint32 array with one column per item, sorted by group and
then by class. Its rows are GROUP, CLASS, WEIGHT (how many table rows), and from KEY on the words
of the item's key, which hold one bit field for each column of the tail.

A *narrow* column's field has one bit for each value, so that the bits can steer vector lanes.
A *wide* column's field holds the code itself. Narrow fields come first, and none crosses a word.
"""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner
from dora_nb._scoring.groups import Coded

GROUP, CLASS, WEIGHT, KEY = range(4)
WORD = 32
_CELLS_AT_ONCE = 100_000
#: The two kinds of sum: over cells, and over groups.
CELLS, GROUPS = range(2)
#: The parts of a sweep over bitsets.
STAGES = 5

#: One column of a node's tail: its field in the keys, and the child that adds it. `score`,
#: `monotone` and `bound` are upper bounds, `entropy` is a lower bound on that of the child's atoms,
#: `slot` is its place in the bitsets, `stages` the parts of its sweep there, and children are
#: entered in the order of `key`. A column that is not `alive` has left the tail.
TAIL = np.dtype(
    [
        ("column", np.int32),
        ("arity", np.int32),
        ("place", np.int32),
        ("width", np.int32),
        ("slot", np.int32),
        ("stages", np.float32, STAGES),
        ("entropy", np.float64),
        ("key", np.float64),
        ("score", np.float64),
        ("monotone", np.float64),
        ("bound", np.float64),
        ("alive", np.bool_),
        ("splits", np.bool_),
        ("verified", np.bool_),
    ],
    align=True,
)
Tail = NDArray[np.void]


def root_items(coded: Coded) -> tuple[Ints, Tail]:
    """Return the items and tail of the empty set, given rows sorted by a last, target column."""
    arities = coded.arity[:-1].tolist()
    fields, place = [], 0
    for column in sorted(range(len(arities)), key=lambda column: arities[column] > WORD):
        arity = arities[column]
        width = arity if arity <= WORD else (arity - 1).bit_length()
        place = next_place(place, width)
        fields.append((column, arity, place, width))
        place += width
    items = np.zeros((KEY + -(-place // WORD), coded.codes.shape[1]), np.uint32)
    items[CLASS] = coded.codes[-1]
    items[WEIGHT] = 1
    tail = np.zeros(len(fields), TAIL)
    tail["column"], tail["arity"], tail["place"], tail["width"] = np.transpose(fields)
    tail["alive"] = True
    most = max(1, _CELLS_AT_ONCE // items.shape[1])
    for some in np.split(tail, range(most, len(tail), most)):
        codes, (words, shifts) = (
            coded.codes[some["column"]].view(np.uint32),
            divmod(some["place"], WORD),
        )
        bits = np.where(some["arity"][:, None] <= WORD, np.uint32(1) << codes, codes)
        bits <<= shifts.astype(np.uint32)[:, None]
        for word, row in zip(words.tolist(), bits, strict=True):
            items[KEY + word] |= row
    return items, tail


@inner
def next_place(place: int, width: int) -> int:
    """Return the first bit from `place` on at which a field fits in one word."""
    return place if (place & 31) + width <= WORD else (place | 31) + 1


@inner
def read_codes(words: Ints, n_items: int, field: np.void, codes: Ints) -> None:
    """Write each item's code in one column to `codes`, given the key word that holds it."""
    shift = np.uint32(field["place"] & 31)
    mask = np.uint32((1 << int(field["width"])) - 1)
    if field["arity"] > WORD:
        for item in range(n_items):
            codes[item] = np.uint32(words[item] >> shift) & mask
        return
    for item in range(n_items):
        bit = np.uint32(words[item] >> shift) & mask
        codes[item] = (
            (np.uint32(bit & 0xAAAAAAAA) != 0)
            | (np.uint32(bit & 0xCCCCCCCC) != 0) << 1
            | (np.uint32(bit & 0xF0F0F0F0) != 0) << 2
            | (np.uint32(bit & 0xFF00FF00) != 0) << 3
            | (np.uint32(bit & 0xFFFF0000) != 0) << 4
        )


@inner
def mask_alive(tail: Tail, masks: Ints) -> int:
    """Set the bits of the live fields in `masks`, and return how many words a key has."""
    n_words = (tail[len(tail) - 1]["place"] >> 5) + 1
    for word in range(n_words):
        masks[word] = 0
    for index in range(len(tail)):
        field = tail[index]
        if field["alive"]:
            bits = ((1 << int(field["width"])) - 1) << int(field["place"] & 31)
            masks[field["place"] >> 5] |= bits
    return int(n_words)


@inner
def pack_keys(
    parent: Ints, tail: Tail, source: Ints, child: Ints, child_tail: Tail, buffer: Ints
) -> int:
    """Give the child's items, which were the parent's `source`, keys of the live fields alone.

    Neighbouring fields move as one run. Returns the length of the child's tail.
    """
    length = place = index = 0
    buffered = -1
    while index < len(tail):
        if not tail[index]["alive"]:
            index += 1
            continue
        origin = int(tail[index]["place"])
        place = start = next_place(place, int(tail[index]["width"]))
        while (
            index < len(tail)
            and tail[index]["alive"]
            and tail[index]["place"] - origin == place - start
            and max(origin & 31, start & 31) + place - start + tail[index]["width"] <= WORD
        ):
            child_tail[length] = tail[index]
            child_tail[length]["place"] = place
            place += int(tail[index]["width"])
            length += 1
            index += 1
        if buffered != origin >> 5:
            buffered = origin >> 5
            words = parent[KEY + buffered]
            for item in range(len(source)):
                buffer[item] = words[source[item]]
        words = child[KEY + (start >> 5)]
        down, up = np.uint32(origin & 31), np.uint32(start & 31)
        keep, mask = np.uint32((1 << (start & 31)) - 1), np.uint32((1 << (place - start)) - 1)
        for item in range(len(source)):
            run = np.uint32(np.uint32(buffer[item] >> down) & mask)
            words[item] = (words[item] & keep) | np.uint32(run << up)
    return length
