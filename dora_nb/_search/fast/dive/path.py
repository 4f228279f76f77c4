"""The path of a dive: the nodes from the root to the present one, and the present set."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, macro
from dora_nb._search.fast.dive.job import Job
from dora_nb._search.fast.kernels.items import CHUNK, KEY
from dora_nb._search.fast.kernels.node import ITEMS, PathNode, Tail, TailColumn
from dora_nb._search.fast.kernels.records import RecordRows, Records


class Path(NamedTuple):
    """The stack of a depth-first search. The first five arrays are indexed by depth.

    Depth 0 is always the empty set. A borrowed node is entered at depth 1, whatever its size, and
    each further depth adds one column.

    Attributes
    ----------
    nodes, tails
        Each node, and the columns of its tail.
    orders
        The places in each node's tail of its children, in the order in which they are entered.
    items
        The items of each node that has its own. Those of depth 0 are `Tables.root`, so those of
        depth d are ``items[d - 1]``. Use `items_of`.
    codes
        For each view, a code for each item of its base. Row 0 is all 0, and so also serves as the
        codes of any node with items of its own.
    columns
        The present set as a list, with the given columns first, and room for the target after it.
    mask
        The present set as a bit for each column. The second half of it has room for a tail, which
        is written only when a node is handed back.
    pass_rates
        For nodes of each size, the share of key words in which some child has lately passed the
        specialisation bound. Where that is low, the sieve pays.
    """

    nodes: Records[PathNode]
    tails: RecordRows[TailColumn]
    orders: Ints
    items: Ints
    codes: Ints
    columns: Ints
    mask: Ints
    pass_rates: Floats


def new_path(root_items: Ints, tail: Tail, depth: int, n_words: int, mask_bytes: int) -> Path:
    """Allocate a path that can go `depth` nodes deep, and put the empty set at its start."""
    n_rows, n_columns = root_items.shape[1], len(tail)
    path = Path(
        nodes=PathNode.zeros(depth + 1),
        tails=TailColumn.zeros((depth + 1, n_columns)),
        orders=np.empty((depth + 1, n_columns), np.int32),
        items=np.empty((depth + 1, KEY + n_words, n_rows), np.uint32),
        codes=np.zeros((depth + 2, n_rows), np.uint32),
        columns=np.empty(n_columns + 2, np.int64),
        mask=np.empty(2 * mask_bytes, np.uint8),
        pass_rates=np.ones(n_columns + 1),
    )
    path.tails[0] = tail
    path.orders[0] = np.arange(n_columns)[::-1]
    root = path.nodes[0]
    root.form, root.arity = ITEMS, 1
    root.n_items = root.n_rows = root.largest_group = n_rows
    root.n_chunks = root_items[CHUNK, -1] + 1
    root.tail_length = root.n_ordered = n_columns
    return path


@macro
def items_of(node: PathNode, path: Path, root_items: Ints) -> Ints:
    """Return the items that a node uses: its own, or an ancestor's."""
    items: Ints = path.items[node.base - 1] if node.base else root_items
    return items


@inner
def flip_bit(mask: Ints, column: int) -> None:
    """Add a column to a mask, or remove it if it is there."""
    mask[column >> 3] ^= 1 << (column & 7)


@inner
def has_bit(mask: Ints, column: int) -> bool:
    """Tell whether a column is in a mask."""
    return bool(mask[column >> 3] >> (column & 7) & 1)


@inner
def push_column(columns: Ints, mask: Ints, job: Job, column: int) -> None:
    """Add a column to the present set, which is the path's `columns` and `mask`."""
    columns[job.state.size] = column
    job.state.size += 1
    flip_bit(mask, column)


@inner
def pop_column(columns: Ints, mask: Ints, job: Job) -> None:
    """Take the latest column out of the present set, unless it is a given one."""
    if job.state.size > job.request.n_given:
        job.state.size -= 1
        flip_bit(mask, columns[job.state.size])
