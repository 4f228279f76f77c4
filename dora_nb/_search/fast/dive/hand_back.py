"""Hand the nodes that a dive does not finish back to the frontier.

They are parked by α, or lie beyond the dive's budget or its path's length. Together they cover all
sets below the borrowed nodes that have been neither scored nor pruned, which keeps the invariant of
"α, and what is proved" in docs/method.md.

Here `mask` is always the path's: the present set in its first half, and a tail in its second.
"""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, wide
from dora_nb._search.fast.dive.job import DiveState
from dora_nb._search.fast.dive.memory import Sets, write_set
from dora_nb._search.fast.dive.path import flip_bit
from dora_nb._search.fast.kernels.node import Tail, TailColumn


@inner
def write_tail(mask: Ints, tail: Tail) -> None:
    """Write the live columns of `tail` to the second half of `mask`."""
    half = len(mask) // 2
    for byte in range(half, len(mask)):
        mask[byte] = 0
    for index in range(len(tail)):
        column = tail[index].column
        mask[half + (column >> 3)] |= np.uint8(tail[index].alive) << (column & 7)


@inner
def hand_back(left: Sets, state: DiveState, mask: Ints, bound: float) -> None:
    """After `write_tail`, hand back the node in `mask`, unless it is pruned or has no tail."""
    has_tail = False
    for byte in range(len(mask) // 2, len(mask)):
        has_tail |= mask[byte] != 0
    if has_tail and bound > state.cutoff:
        write_set(left, state.n_left, mask, bound)
        state.n_left += 1


@inner
def hand_back_child(left: Sets, state: DiveState, mask: Ints, child: TailColumn) -> None:
    """After `write_tail`, take a column out of the tail, and hand back its child with the rest."""
    column, tail_start = wide(child.column), 8 * (len(mask) // 2)
    child.alive = False
    flip_bit(mask, tail_start + column)
    flip_bit(mask, column)
    hand_back(left, state, mask, child.bound)
    flip_bit(mask, column)


@inner
def collapse(left: Sets, state: DiveState, mask: Ints, tail: Tail, n_left_before: int) -> None:
    """Replace all that a finished subtree handed back by its root, with their highest bound.

    That bounds the memory, at the price of searching the subtree again if α rises. See "Memory" in
    docs/method.md. It is not done if some of those nodes are open, as happens when the path had no
    room for them: the root would only lead back to them, and the search would never end.
    """
    bound = 0.0
    for index in range(n_left_before, state.n_left):
        bound = max(bound, left.values[index])
    if bound > state.floor:
        return
    state.n_left = n_left_before
    for index in range(len(tail)):
        tail[index].alive = True
    write_tail(mask, tail)
    hand_back(left, state, mask, bound)
