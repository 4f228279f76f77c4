"""The top-k as a dive knows it: the scores in a heap, and the sets in a hash table."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, wide
from dora_nb._scoring.score import TOLERANCE, cutoff_below


class Held(NamedTuple):
    """The sets that have been counted toward the top-k, so that none counts twice.

    Attributes
    ----------
    scores
        (k,): a heap of the best, the lowest first.
    masks
        (sets, bytes): those that the task began with, then those that it has found.
    slots
        By hash, a set's row in `masks`, or −1.
    """

    scores: Floats
    masks: Ints
    slots: Ints


def new_held(k: int, more: int, width: int) -> Held:
    """Allocate room for k sets and so many more."""
    slots = np.empty(2 << (k + more).bit_length(), np.int32)
    return Held(np.empty(k), np.empty((k + more, width), np.uint8), slots)


@inner
def begin(held: Held, plan: np.void) -> None:
    """Index the sets that the task began with, unless an earlier dive of it has."""
    if not plan["begun"]:
        for slot in range(len(held.slots)):
            held.slots[slot] = -1
        for row in range(plan["n_held"]):
            held.slots[_slot(held, held.masks[row])] = row
        plan["n_known"], plan["begun"] = plan["n_held"], True
    _set_thresholds(held, plan)


@inner
def is_known(held: Held, members: Ints) -> bool:
    """Tell whether a set has been counted."""
    return bool(held.slots[_slot(held, members)] >= 0)


@inner
def hold(held: Held, plan: np.void, members: Ints, score: float) -> None:
    """Count a new set. One that there is no room for only fails to raise the cutoff."""
    heap, size, row = held.scores, plan["n_held"], plan["n_known"]
    if row == len(held.masks) or score <= (heap[0] if size == len(heap) else TOLERANCE):
        return
    for byte in range(len(members)):
        held.masks[row, byte] = members[byte]
    held.slots[_slot(held, members)], plan["n_known"] = row, row + 1
    if size < len(heap):
        at, plan["n_held"] = size, size + 1
        while at and heap[(at - 1) // 2] > score:
            heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    else:
        at = 0
        while 2 * at + 1 < size:
            child = 2 * at + 1
            child += child + 1 < size and heap[child + 1] < heap[child]
            if heap[child] >= score:
                break
            heap[at], at = heap[child], child
    heap[at] = score
    _set_thresholds(held, plan)


@inner
def _set_thresholds(held: Held, plan: np.void) -> None:
    kth = held.scores[0] if plan["n_held"] == len(held.scores) else 0.0
    plan["cutoff"] = cutoff_below(kth)
    plan["floor"] = max(plan["rung"], plan["cutoff"] / plan["alpha"] if kth else plan["cutoff"])


@inner
def _slot(held: Held, members: Ints) -> int:
    """Return the slot that holds a set, or else the free one that would."""
    mixed = 0
    for bits in members:
        mixed = ((mixed ^ mixed >> 15) + wide(bits)) * 0x2C1B3C6D & 0xFFFFFFFF
    slot = mixed * len(held.slots) >> 32
    while held.slots[slot] >= 0:
        row, byte = held.slots[slot], 0
        while byte < len(members) and held.masks[row, byte] == members[byte]:
            byte += 1
        if byte == len(members):
            break
        slot = (slot + 1) & (len(held.slots) - 1)
    return slot
