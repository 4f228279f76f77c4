"""The arrays that a dive works in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.groups import Coded, Labeller, new_labeller
from dora_nb._scoring.score import Histograms, new_histograms
from dora_nb._search.fast.dive.held import Held, new_held
from dora_nb._search.fast.kernels.atoms import Atoms, new_atoms
from dora_nb._search.fast.kernels.bitsets import Bitsets, new_bitsets
from dora_nb._search.fast.kernels.items import KEY, PIECE, TAIL, Tail, most_words
from dora_nb._search.fast.kernels.pieces import Pieces, new_pieces
from dora_nb._search.fast.kernels.planes import Planes, new_planes
from dora_nb._search.fast.kernels.regroup import Sorter, new_sorter
from dora_nb._search.fast.kernels.screens import Screens
from dora_nb._search.fast.kernels.sieve import QUAD, Sieve, new_sieve
from dora_nb._search.fast.kernels.tallies import Tallies, new_tallies

#: The most nodes that one dive takes, and the most that it leaves before it collapses subtrees.
MAX_BATCH = MAX_ALLOWANCE = 512
_MAX_DEPTH = 32

#: One node on the dive's path. Level 0 is the root, from which a borrowed node is rebuilt.
LEVEL = np.dtype(
    [
        ("length", np.int64),  # of its tail
        ("cursor", np.int64),  # into the order of its children
        ("n_ordered", np.int64),  # how many children that order holds
        ("mark", np.int64),  # how many nodes had been left when it was entered
        ("idle", np.int64),  # how many of its columns split no group
        ("bound", np.float64),
        ("settled", np.float64),  # the score of the groups that have left its items
        ("entropy", np.float64),  # at most that of its atoms
        ("overlap", np.float64),  # likewise
        ("screened", np.int64),  # whether its children have been
        # Its form; see `forms`.
        ("base", np.int64),  # the level whose items it uses
        ("arity", np.int64),  # of its codes
        ("n_items", np.int64),
        ("n_rows", np.int64),
        ("largest", np.int64),  # no group of the items has more
        ("n_pieces", np.int64),
        ("n_cells", np.int64),  # if it has planes, or else 0
        ("n_vectors", np.int64),  # that its bitsets would take
        ("bits_level", np.int64),  # in the bitsets' `mates`, or −1 without bitsets
        ("merged", np.int64),  # whether the workspace's `atoms` hold its twins, to be merged
        ("atoms_of", np.int64),  # the number of columns whose atoms were last looked for
        # The plan's counts when its latest child was entered. `evaluated` is −1 before the first.
        ("evaluated", np.int64),
        ("work", np.int64),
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
        ("bits_bias", np.float64),  # above 1 for bitsets, below 1 against
        ("alpha", np.float64),
        ("rung", np.float64),  # nodes at or below this bound are left, whatever α is
        ("allowance", np.int64),
        ("max_work", np.int64),  # about a nanosecond each
        ("max_expanded", np.int64),
        ("cutoff", np.float64),
        ("floor", np.float64),
        ("begun", np.int64),
        ("pieces_of", np.int64),  # the level whose pieces the workspace holds, or −1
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
    for a tail after them. The root's items are the tables', so level d's are `items[d - 1]`. Its
    `codes` are all 0, and serve each level that has items of its own. `passing` is by size: the
    share of the key words that have lately had a child whose cells do not rule it out.
    """

    levels: NDArray[np.void]
    items: Ints
    codes: Ints
    tails: Tail
    orders: Ints
    columns: Ints
    node: Ints
    passing: Floats


class Ledger(NamedTuple):
    """The top-k as the dive knows it, the sets that it found, and the nodes that it leaves."""

    held: Held
    found: Sets
    left: Sets


class Workspace(NamedTuple):
    """All that one thread writes to. `keys` is the buffer of `pack_keys`, and of the sieve."""

    path: Path
    ledger: Ledger
    sorter: Sorter
    pieces: Pieces
    tallies: Tallies
    sieve: Sieve
    bitsets: Bitsets
    planes: Planes
    atoms: Atoms
    keys: Ints
    labeller: Labeller
    by_size: Histograms


def new_workspace(root: Ints, tail: Tail, k: int, max_size: int, memory: int) -> Workspace:
    """Allocate a workspace whose path fits in `memory`, or else holds one node."""
    n_rows, n_columns, width = root.shape[1], len(tail), len(tail) // 8 + 1
    n_words = most_words(tail)
    level_bytes = 4 * n_rows * (1 + KEY + n_words) + n_columns * (TAIL.itemsize + 2 * width + 12)
    depth = max(1, min(_MAX_DEPTH, max_size, memory // level_bytes))

    def sets(count: int, n_masks: int) -> Sets:
        return Sets(np.empty((count, n_masks * width), np.uint8), np.empty(count))

    keys = np.empty((-(-n_words // QUAD) * QUAD, n_rows), np.uint32)
    most_found = k + 256 + n_columns
    path = Path(
        np.zeros(depth + 1, LEVEL),
        np.empty((depth + 1, KEY + n_words, n_rows), np.uint32),
        np.zeros((depth + 2, n_rows), np.uint32),
        np.empty((depth + 1, n_columns), TAIL),
        np.empty((depth + 1, n_columns), np.int32),
        np.empty(n_columns + 2, np.int64),
        np.empty(2 * width, np.uint8),
        np.ones(n_columns + 1),
    )
    path.tails[0], level = tail, path.levels[0]
    level["n_items"] = level["n_rows"] = level["largest"] = n_rows
    level["length"] = level["n_ordered"] = n_columns
    level["arity"], level["n_pieces"], level["bits_level"] = 1, root[PIECE, -1] + 1, -1
    path.orders[0] = np.arange(n_columns)[::-1]
    return Workspace(
        path,
        Ledger(
            new_held(k, most_found, width),
            sets(most_found, 1),
            sets(MAX_BATCH + MAX_ALLOWANCE + (2 * depth + 1) * (n_columns + 1), 2),
        ),
        new_sorter(n_rows),
        new_pieces(n_rows),
        new_tallies(n_rows),
        new_sieve(keys),
        new_bitsets(n_rows, n_columns, depth + 2, min(max(memory, 2**20), 2**25)),
        new_planes(n_rows, n_words, max(memory // 4, 2**20)),
        new_atoms(n_rows, n_words),
        keys,
        new_labeller(n_rows),
        new_histograms(n_rows),
    )
