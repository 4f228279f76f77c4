"""The arrays that a dive works in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.groups import Coded, Labeller, new_labeller
from dora_nb._scoring.score import Tally, new_tally
from dora_nb._search.fast.dive.held import Held, new_held
from dora_nb._search.fast.kernels.bitsets import Bitsets, new_bitsets
from dora_nb._search.fast.kernels.children import Counter, new_counter
from dora_nb._search.fast.kernels.items import TAIL, Tail
from dora_nb._search.fast.kernels.planes import Planes, new_planes
from dora_nb._search.fast.kernels.regroup import Sorter, new_sorter
from dora_nb._search.fast.kernels.screens import Screens

#: The most nodes that one dive takes, and the most that it leaves before it collapses subtrees.
MAX_BATCH = MAX_ALLOWANCE = 512
_MAX_DEPTH = 32

#: One node on the dive's path. Level 0 is the root, from which a borrowed node is rebuilt.
LEVEL = np.dtype(
    [
        ("n_items", np.int64),
        ("length", np.int64),  # of its tail
        ("cursor", np.int64),  # into the order of its children
        ("n_ordered", np.int64),  # how many children that order holds
        ("mark", np.int64),  # how many nodes had been left when it was entered
        ("idle", np.int64),  # how many of its columns split no group
        ("n_rows", np.int64),
        ("n_cells", np.int64),  # if it is held as planes, or else 0
        ("n_vectors", np.int64),  # that its bitsets would take
        ("bits_level", np.int64),  # in the bitsets' `mates`, or −1 while it is held as items
        ("evaluated", np.int64),  # the plan's count when its latest child was entered
        ("has_entropies", np.int64),
        ("settled", np.float64),
        ("entropy", np.float64),  # at most that of its atoms
    ]
)

#: What a dive is asked to do, and what it did.
PLAN = np.dtype(
    [
        ("mode", np.int64),
        ("max_size", np.int64),
        ("redundant", np.int64),
        ("padded", np.int64),
        ("n_given", np.int64),
        ("max_idle", np.int64),
        ("total", np.float64),  # n·Ĥ(Y)
        ("regroup_cost", np.float64),
        ("alpha", np.float64),
        ("rung", np.float64),  # nodes at or below this bound are left, whatever α is
        ("allowance", np.int64),
        ("max_work", np.int64),  # about a nanosecond each
        ("max_expanded", np.int64),
        ("cutoff", np.float64),
        ("floor", np.float64),
        ("begun", np.int64),
        ("n_held", np.int64),
        ("n_known", np.int64),
        ("n_found", np.int64),
        ("n_left", np.int64),
        ("size", np.int64),  # of the set on the path
        ("work", np.int64),
        ("evaluated", np.int64),
        ("expanded", np.int64),
        ("max_depth", np.int64),
    ]
)
#: Modes: search below the nodes; expand one node and leave each child; only screen its children.
DIVE, STEP, PROBE = range(3)


class Tables(NamedTuple):
    """All that a dive only reads. `root` holds the items of the empty set."""

    coded: Coded
    chance: Chance
    screens: Screens
    root: Ints


class Sets(NamedTuple):
    """Sets as rows of bytes, each with a score or a bound. A node's row is members, then tail."""

    masks: Ints
    values: Floats


class Path(NamedTuple):
    """The nodes from the root to the present one, by level.

    `columns` lists the present set, the given columns first. `node` holds it as bytes, with room
    for a tail after them.
    """

    levels: NDArray[np.void]
    items: Ints
    tails: Tail
    orders: Ints
    columns: Ints
    node: Ints


class Ledger(NamedTuple):
    """The top-k as the dive knows it, the sets that it found, and the nodes that it leaves."""

    held: Held
    found: Sets
    left: Sets


class Workspace(NamedTuple):
    """All that one thread writes to."""

    path: Path
    ledger: Ledger
    sorter: Sorter
    counter: Counter
    bitsets: Bitsets
    planes: Planes
    labeller: Labeller
    tally: Tally


def new_workspace(root: Ints, tail: Tail, k: int, max_size: int, memory: int) -> Workspace:
    """Allocate a workspace whose path fits in `memory`, or else holds one node."""
    n_rows, n_columns, width = root.shape[1], len(tail), len(tail) // 8 + 1
    level_bytes = root.nbytes + n_columns * (TAIL.itemsize + 2 * width + 12)
    depth = max(1, min(_MAX_DEPTH, max_size, memory // level_bytes))

    def sets(count: int, n_masks: int) -> Sets:
        return Sets(np.empty((count, n_masks * width), np.uint8), np.empty(count))

    most_found = k + 256 + n_columns
    path = Path(
        np.zeros(depth + 1, LEVEL),
        np.empty((depth + 1, *root.shape), np.uint32),
        np.empty((depth + 1, n_columns), TAIL),
        np.empty((depth + 1, n_columns), np.int32),
        np.empty(n_columns + 2, np.int64),
        np.empty(2 * width, np.uint8),
    )
    path.tails[0], level = tail, path.levels[0]
    level["n_items"], level["length"], level["bits_level"] = n_rows, n_columns, -1
    return Workspace(
        path,
        Ledger(
            new_held(k, most_found, width),
            sets(most_found, 1),
            sets(MAX_BATCH + MAX_ALLOWANCE + (2 * depth + 1) * (n_columns + 1), 2),
        ),
        new_sorter(n_rows, len(root)),
        new_counter(n_rows, len(root)),
        new_bitsets(n_rows, n_columns, depth + 2, min(max(memory, 2**20), 2**25)),
        new_planes(n_rows, len(root), max(memory // 4, 2**20)),
        new_labeller(n_rows),
        new_tally(n_rows),
    )
