"""A dive's own copy of the top-k, so that its cutoff rises as soon as it finds a better set.

It starts from the search's top-k when the task was handed out. It serves only to prune: every set
that may enter the top-k is also reported, and `Top` decides.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, wide
from dora_nb._scoring.score import TOLERANCE, cutoff_below
from dora_nb._search.fast.dive.job import Job


class LocalTop(NamedTuple):
    """The k best scores, and the sets that have been counted among them.

    A set can be met twice, for instance by a climb and then by a dive. Counting it twice would
    raise the k-th score falsely, so the sets are kept in a hash table.

    Attributes
    ----------
    scores : (k,)
        A binary heap with the lowest score first.
    masks : (sets, bytes)
        The sets that the task began with, and then those that it has counted.
    slots
        The hash table, with linear probing: a row of `masks`, or −1 where it is free.
    """

    scores: Floats
    masks: Ints
    slots: Ints


def new_local_top(k: int, most_found: int, mask_bytes: int) -> LocalTop:
    """Allocate room for k sets to begin with, and `most_found` more."""
    slots = np.empty(2 << (k + most_found).bit_length(), np.int32)
    return LocalTop(np.empty(k), np.empty((k + most_found, mask_bytes), np.uint8), slots)


@inner
def start_local_top(top: LocalTop, job: Job) -> None:
    """Set the thresholds and, on a job's first dive, index the sets that it began with."""
    state = job.state
    if not state.is_indexed:
        for slot in range(len(top.slots)):
            top.slots[slot] = -1
        for row in range(state.n_best):
            top.slots[_find_slot(top, top.masks[row])] = row
        state.n_known, state.is_indexed = state.n_best, True
    _set_thresholds(top, job)


@inner
def is_known(top: LocalTop, members: Ints) -> bool:
    """Tell whether a set has been counted."""
    return bool(top.slots[_find_slot(top, members)] >= 0)


@inner
def count_set(top: LocalTop, job: Job, members: Ints, score: float) -> None:
    """Count a new set if it is among the k best, and raise the thresholds.

    If `masks` is full, the set is not counted. That is safe: the cutoff only stays lower.
    """
    state, heap = job.state, top.scores
    size, row = state.n_best, state.n_known
    to_beat = heap[0] if size == len(heap) else TOLERANCE
    if row == len(top.masks) or score <= to_beat:
        return
    for byte in range(len(members)):
        top.masks[row, byte] = members[byte]
    top.slots[_find_slot(top, members)] = row
    state.n_known += 1
    if size < len(heap):  # The score joins at the end, and moves up past higher ones.
        state.n_best += 1
        at = size
        while at and heap[(at - 1) // 2] > score:
            heap[at] = heap[(at - 1) // 2]
            at = (at - 1) // 2
    else:  # It replaces the lowest, and moves down past lower ones.
        at = 0
        while 2 * at + 1 < size:
            child = 2 * at + 1
            if child + 1 < size and heap[child + 1] < heap[child]:
                child += 1
            if heap[child] >= score:
                break
            heap[at] = heap[child]
            at = child
    heap[at] = score
    _set_thresholds(top, job)


@inner
def _set_thresholds(top: LocalTop, job: Job) -> None:
    """Compute the cutoff and the floor as `Top.cutoff` and `State.floor` do."""
    request, state = job.request, job.state
    kth = top.scores[0] if state.n_best == len(top.scores) else 0.0
    state.cutoff = cutoff_below(kth)
    state.floor = max(request.raised_floor, state.cutoff / request.alpha if kth else state.cutoff)


@inner
def _find_slot(top: LocalTop, members: Ints) -> int:
    """Return the slot that holds a set, or else the free one that would."""
    mixed = 0
    for bits in members:
        mixed = ((mixed ^ mixed >> 15) + wide(bits)) * 0x2C1B3C6D & 0xFFFFFFFF
    slot = mixed * len(top.slots) >> 32
    while top.slots[slot] >= 0:
        row, byte = top.slots[slot], 0
        while byte < len(members) and top.masks[row, byte] == members[byte]:
            byte += 1
        if byte == len(members):
            break
        slot = (slot + 1) & (len(top.slots) - 1)
    return slot
