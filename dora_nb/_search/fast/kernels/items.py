"""A node's rows in the form that the fast kernels work on.

An *item* stands for the rows that share their class, their group and their value in every column
of the node's tail. A node's items are a uint32 array with one column per item, sorted by group and
then by class. Its rows are GROUP, CLASS, WEIGHT (how many table rows), PIECE (see `pieces`), and
from KEY on the words of the item's key, which hold one bit field for each column of the tail.

A *narrow* column's field has one bit for each value, so that the bits can steer vector lanes.
A *wide* column's field holds the code itself. No field crosses a word.
"""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._scoring.groups import Coded

GROUP, CLASS, WEIGHT, PIECE, KEY = range(5)
WORD = 32
#: The most rows in a piece of several items.
FULL = 255
_CELLS_AT_ONCE = 100_000
#: The two kinds of sum: over cells, and over groups.
CELLS, GROUPS = range(2)
#: The parts of a sweep over bitsets.
STAGES = 5

#: One column of a node's tail: its field in the keys, and the child that adds it. `score`,
#: `specialised`, `monotone` and `bound` are upper bounds, `by_cells` is Σ_cells L in fixed point,
#: `slot` is its place in the bitsets, `stages` the parts of its sweep there, and children are
#: entered in the order of `key`. A column that is not `alive` has left the tail.
TAIL = np.dtype(
    [
        ("column", np.int32),
        ("arity", np.int32),
        ("place", np.int32),
        ("width", np.int32),
        ("slot", np.int32),
        ("by_cells", np.int32),
        ("stages", np.float32, STAGES),
        ("specialised", np.float64),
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
    for column, arity in enumerate(arities):
        width = arity if arity <= WORD else (arity - 1).bit_length()
        place = next_place(place, width)
        fields.append((column, arity, place, width))
        place += width
    items = np.zeros((KEY + -(-place // WORD), coded.codes.shape[1]), np.uint32)
    items[CLASS] = coded.codes[-1]
    items[WEIGHT] = 1
    begins = np.diff(items[CLASS]).astype(bool) | (np.arange(1, items.shape[1]) % FULL == 0)
    items[PIECE, 1:] = begins.cumsum()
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
def count_alive(tail: Tail, order: Ints) -> int:
    """Count the live ones among some columns of a tail."""
    count = 0
    for index in order:
        count += tail[index]["alive"]
    return count


@inner
def field_mask(field: np.void) -> int:
    """Return the bits of a field within its word."""
    return unsigned(((1 << int(field["width"])) - 1) << int(field["place"] & 31))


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
        bit = np.float32(np.int32(np.uint32(words[item] >> shift) & mask))
        codes[item] = ((bit.view(np.int32) >> 23) + 1) & 31  # Its exponent, biased by 127.


def most_words(tail: Tail) -> int:
    """Return how many words a key can take, with its fields in any order."""
    bits, widest = int(tail["width"].sum()), int(tail["width"].max())
    return min(len(tail), bits // max(WORD // 2, WORD + 1 - widest) + 1)


@inner
def pack_keys(
    parent: Ints, source: Ints, items: Ints, tail: Tail, order: Ints, buffer: Ints
) -> None:
    """Give `items`, which were the parent's `source`, keys of the fields of `order` alone.

    The last one goes first, so that the tail of each child fills the first words.
    """
    n_words = 0
    for index in order:
        n_words = max(n_words, tail[index]["place"] // WORD + 1)
    for word in range(n_words):
        words, gathered = parent[KEY + word], buffer[word]
        for item in range(len(source)):
            gathered[item] = words[source[item]]
    place = 0
    for index in order[::-1]:
        field = tail[index]
        width, origin = wide(field["width"]), wide(field["place"])
        place = next_place(place, width)
        gathered, words = buffer[origin // WORD], items[KEY + place // WORD]
        field["place"], mask = place, np.uint32((1 << width) - 1)
        # A factor, since LLVM would shift in 64-bit lanes.
        down, up = np.uint32(origin & 31), field_mask(field) // mask
        keep = np.uint32(up - 1)
        for item in range(len(source)):
            bits = np.uint32(np.uint32(gathered[item] >> down) & mask)
            words[item] = (words[item] & keep) | np.uint32(bits * up)
        place += width
