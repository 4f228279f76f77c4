"""The arrays that a dive reads, and those that it works in. Kernels allocate nothing."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.groups import Coded, Labeller, new_labeller
from dora_nb._scoring.score import Histograms, new_histograms
from dora_nb._search.fast.dive.local_top import LocalTop, new_local_top
from dora_nb._search.fast.dive.path import Path, new_path
from dora_nb._search.fast.dive.pricing import Pricing, new_pricing
from dora_nb._search.fast.kernels.atoms import Atoms, new_atoms
from dora_nb._search.fast.kernels.bitsets import Bitsets, new_bitsets
from dora_nb._search.fast.kernels.cell_chunks import CellChunks, new_cell_chunks
from dora_nb._search.fast.kernels.items import KEY, most_words
from dora_nb._search.fast.kernels.node import Tail, TailColumn
from dora_nb._search.fast.kernels.planes import Planes, new_planes
from dora_nb._search.fast.kernels.regroup import Sorter, new_sorter
from dora_nb._search.fast.kernels.screens import Screens
from dora_nb._search.fast.kernels.sieve import QUAD, Sieve, new_sieve
from dora_nb._search.fast.kernels.tallies import Tallies, new_tallies

#: The most nodes that one dive may be given.
MAX_BATCH = 512
#: The highest `Request.max_left` for which the workspace has room.
MAX_LEFT = 512
# The longest path. A dive hands back the nodes that lie deeper, and a later dive starts from them.
_MAX_DEPTH = 32


class Tables(NamedTuple):
    """All that a dive only reads, and that threads share. `root` is the items of the empty set."""

    coded: Coded
    chance: Chance
    screens: Screens
    root: Ints


class Sets(NamedTuple):
    """A list of sets with their scores, or of nodes with their bounds.

    A set is a row of `masks`, with a bit for each column. A node's row is twice as long: its set,
    and then its tail.
    """

    masks: Ints
    values: Floats


@inner
def write_set(sets: Sets, index: int, mask: Ints, value: float) -> None:
    """Put a set with its score, or a node with its bound, at one place of a list."""
    for byte in range(len(mask)):
        sets.masks[index, byte] = mask[byte]
    sets.values[index] = value


class Workspace(NamedTuple):
    """All that one thread writes to.

    Attributes
    ----------
    path, top
        Where the dive is, and the top-k as it knows it.
    found, left
        Its results: the sets that may enter the top-k, and the nodes that it hands back.
    sorter, chunks, tallies, sieve, bitsets, planes, atoms
        The working memory of the kernels of these names. It serves one node at a time, or for
        `bitsets` and `planes` one subtree.
    pricing
        The memory of the bound by prices, and what the dives have learnt of its use.
    keys
        The buffer of `pack_keys`. The sieve keeps its quads in the same memory.
    labeller, by_size
        The working memory for exact scores.
    """

    path: Path
    top: LocalTop
    found: Sets
    left: Sets
    sorter: Sorter
    chunks: CellChunks
    tallies: Tallies
    sieve: Sieve
    bitsets: Bitsets
    planes: Planes
    atoms: Atoms
    pricing: Pricing
    keys: Ints
    labeller: Labeller
    by_size: Histograms


def new_workspace(root: Ints, tail: Tail, k: int, max_size: int, memory: int) -> Workspace:
    """Allocate a workspace whose path fits in `memory` bytes, or else holds just one node."""
    n_rows, n_columns, mask_bytes = root.shape[1], len(tail), len(tail) // 8 + 1
    n_words = most_words(tail)
    # A node on the path has items with a code each, a tail, and children that it may hand back.
    bytes_per_row = 4 * (1 + KEY + n_words)
    bytes_per_column = TailColumn.layout.itemsize + 2 * mask_bytes + 12
    bytes_per_node = n_rows * bytes_per_row + n_columns * bytes_per_column
    depth = max(1, min(_MAX_DEPTH, max_size, memory // bytes_per_node))

    most_found = k + 256 + n_columns
    most_left = MAX_BATCH + MAX_LEFT + (2 * depth + 1) * (n_columns + 1)
    keys = np.empty((-(-n_words // QUAD) * QUAD, n_rows), np.uint32)
    return Workspace(
        path=new_path(root, tail, depth, n_words, mask_bytes),
        top=new_local_top(k, most_found, mask_bytes),
        found=Sets(np.empty((most_found, mask_bytes), np.uint8), np.empty(most_found)),
        left=Sets(np.empty((most_left, 2 * mask_bytes), np.uint8), np.empty(most_left)),
        sorter=new_sorter(n_rows),
        chunks=new_cell_chunks(n_rows),
        tallies=new_tallies(n_rows),
        sieve=new_sieve(keys),
        bitsets=new_bitsets(n_rows, n_columns, depth + 2, min(max(memory, 2**20), 2**25)),
        planes=new_planes(n_rows, n_words, max(memory // 4, 2**20)),
        atoms=new_atoms(n_rows, n_words),
        pricing=new_pricing(n_rows, max_size, depth, max(memory, 2**24)),
        keys=keys,
        labeller=new_labeller(n_rows),
        by_size=new_histograms(n_rows),
    )
