"""Sets of candidates as bit masks, and the nodes that are made of them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints


class Node(NamedTuple):
    """A part of the search space: the sets that add one or more columns of `tail` to `members`.

    Both are masks. Each of those sets has been offered to the top-k, or scores at most `bound`.
    """

    bound: float
    members: int
    tail: int


def positions(mask: int) -> tuple[int, ...]:
    """Return the set bits of a mask, lowest first."""
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return tuple(found)


def to_bytes(masks: Iterable[int], width: int) -> Ints:
    """Return masks as a uint8 array of shape (masks, width), lowest bit first."""
    joined = bytearray().join(mask.to_bytes(width, "little") for mask in masks)
    return np.frombuffer(joined, np.uint8).reshape(-1, width)


def from_bytes(array: Ints) -> list[int]:
    """Undo `to_bytes`."""
    joined, width = array.tobytes(), array.shape[-1]
    starts = range(0, len(joined), width)
    return [int.from_bytes(joined[start : start + width], "little") for start in starts]
