"""Items: a node's rows in the layout that the vector kernels read.

An *item* stands for rows that agree in their group, their class and every column of the node's
tail. No set below the node can tell such rows apart, so they are held once, with a weight.

A node's items are a uint32 array with one column for each item, sorted by group and then by class.
The rows of that array are:

==========  ================================================================================
`GROUP`     the number of the item's group
`CLASS`     its class of the target
`WEIGHT`    how many rows of the table it stands for
`CHUNK`     the number of its cell chunk; see `cell_chunks`
`KEY`, ...  the 32-bit words of its *key*, which has a bit field for each column of the tail
==========  ================================================================================

A *narrow* column has at most 32 values. Its field has a bit for each value, of which one is set,
so that the bits can switch vector lanes on and off. The field of a *wide* column holds the code as
a binary number. No field crosses from one word into the next.
"""

from typing import Any, cast

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.blocks import blocks
from dora_nb._base.jit import inner, unsigned, wide
from dora_nb._scoring.groups import Coded
from dora_nb._search.fast.kernels.node import Tail, TailColumn

GROUP, CLASS, WEIGHT, CHUNK, KEY = range(5)
#: The bits in one word of a key, and so the most values of a narrow column.
WORD = 32
#: The largest count that one vector lane holds.
BYTE_MAX = 255
#: What a sum runs over. These index the tables and lists that exist for both.
CELLS, GROUPS = range(2)
# The root's keys are built from about this many codes at a time, which keeps temporaries small.
_CODES_AT_ONCE = 100_000


@inner
def overflows_chunk(rows_held: int, rows_added: int) -> bool:
    """Tell whether a chunk must end before more rows of its cell, so that its counts fit a byte.

    An empty chunk takes any number of rows: a heavy item cannot be cut, and is a chunk by itself.
    Apart from this rule, a chunk ends only where its cell does.
    """
    return (rows_held + rows_added > BYTE_MAX) & (rows_held > 0)


def root_items(coded: Coded) -> tuple[Ints, Tail]:
    """Return the items and the tail of the empty set, with one item for each row.

    The last column of `coded` is the target, and the rows are sorted by it.
    """
    tail = _root_tail(coded.arity[:-1].tolist())
    n_rows = coded.codes.shape[1]
    n_words = int(tail[-1].first_bit) // WORD + 1
    items = np.zeros((KEY + n_words, n_rows), np.uint32)
    items[CLASS] = coded.codes[-1]
    items[WEIGHT] = 1

    # Rows are counted from the table's start and not from their cell's. That needs no loop, and
    # at worst ends the first chunk of a cell early.
    for block in blocks(n_rows - 1):
        rows_held: Any = np.arange(block.start, block.stop) % BYTE_MAX + 1
        starts_cell = items[CLASS, 1:][block] != items[CLASS, block]
        starts_chunk = starts_cell | overflows_chunk(rows_held, 1)
        items[CHUNK, 1:][block] = starts_chunk.cumsum() + items[CHUNK, block.start]

    columns_at_once = max(1, _CODES_AT_ONCE // n_rows)
    for start in range(0, len(tail), columns_at_once):
        fields = tail[start : start + columns_at_once]
        words, shifts = divmod(fields["first_bit"], WORD)
        for block in blocks(n_rows):
            codes = coded.codes[fields["column"], block].view(np.uint32)
            bits = np.where(fields["arity"][:, None] <= WORD, np.uint32(1) << codes, codes)
            bits <<= shifts.astype(np.uint32)[:, None]
            for word, row in zip(words.tolist(), bits, strict=True):
                items[KEY + word, block] |= row
    return items, tail


def _root_tail(arities: list[int]) -> Tail:
    """Give each column a field in the keys, in the table's order."""
    widths = [arity if arity <= WORD else (arity - 1).bit_length() for arity in arities]
    first_bits, free_bit = [], 0
    for width in widths:
        first_bits.append(_fitting_bit(free_bit, width))
        free_bit = first_bits[-1] + width
    tail = TailColumn.zeros(len(arities))
    tail["column"], tail["arity"] = range(len(arities)), arities
    tail["first_bit"], tail["width"] = first_bits, widths
    tail["alive"] = True
    return cast(Tail, tail)


@inner
def _fitting_bit(free_bit: int, width: int) -> int:
    """Return the first bit from `free_bit` on at which a field lies within one word."""
    return free_bit if (free_bit & 31) + width <= WORD else (free_bit | 31) + 1


@inner
def count_alive(tail: Tail, order: Ints) -> int:
    """Count the columns that are alive among those at the places `order` of a tail."""
    count = 0
    for index in order:
        count += tail[index].alive
    return count


@inner
def field_mask(field: TailColumn) -> int:
    """Return the bits that a column's field takes within its key word."""
    return unsigned(((1 << int(field.width)) - 1) << int(field.first_bit & 31))


@inner
def read_codes(words: Ints, n_items: int, field: TailColumn, codes: Ints) -> None:
    """Write each item's code in one column to `codes`, given the key words that hold its field."""
    shift = np.uint32(field.first_bit & 31)
    mask = np.uint32((1 << int(field.width)) - 1)
    if field.arity > WORD:
        for item in range(n_items):
            codes[item] = np.uint32(words[item] >> shift) & mask
        return
    # The code is the place of the one set bit. AVX2 cannot count zeros, but it can convert to
    # float32, whose exponent is that place plus 127. Adding 1 and keeping five bits removes 127.
    for item in range(n_items):
        bit = np.float32(np.int32(np.uint32(words[item] >> shift) & mask))
        codes[item] = ((bit.view(np.int32) >> 23) + 1) & 31


def most_words(tail: Tail) -> int:
    """Return the most words that a key can take, whatever the order of its fields.

    A word is closed only when the next field does not fit. So it holds more than `WORD` less the
    widest field, and any two neighbours together hold more than `WORD` bits.
    """
    bits, widest = int(tail["width"].sum()), int(tail["width"].max())
    return min(len(tail), bits // max(WORD // 2, WORD + 1 - widest) + 1)


@inner
def pack_keys(
    parent: Ints, source: Ints, items: Ints, tail: Tail, order: Ints, buffer: Ints
) -> None:
    """Give `items` keys that hold only the fields of the columns in `order`, and move those fields.

    Item i takes its values from item ``source[i]`` of `parent`. The two may be the same array,
    since the old words are copied to `buffer` first.

    The last column of `order` gets the first field. A child's tail is the columns after it in
    `order`, so it fills the first words of the key, and the child need not read the others.
    """
    n_words = 0
    for index in order:
        n_words = max(n_words, tail[index].first_bit // WORD + 1)
    for word in range(n_words):
        words, gathered = parent[KEY + word], buffer[word]
        for item in range(len(source)):
            gathered[item] = words[source[item]]
    new_bit = 0
    for index in order[::-1]:
        field = tail[index]
        width, old_bit = wide(field.width), wide(field.first_bit)
        new_bit = _fitting_bit(new_bit, width)
        gathered, words = buffer[old_bit // WORD], items[KEY + new_bit // WORD]
        field.first_bit, mask = new_bit, np.uint32((1 << width) - 1)
        # The field moves up by a product, since LLVM would make a left shift in 64-bit lanes.
        shift_down, factor_up = np.uint32(old_bit & 31), field_mask(field) // mask
        earlier_fields = np.uint32(factor_up - 1)
        for item in range(len(source)):
            bits = np.uint32(np.uint32(gathered[item] >> shift_down) & mask)
            words[item] = (words[item] & earlier_fields) | np.uint32(bits * factor_up)
        new_bit += width
