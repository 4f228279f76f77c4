"""When and how a node changes its form. Any choice gives the same sets; these are for speed.

    VIEW ──→ ITEMS ──→ PLANES
      │        │
      └────────┴─────→ BITSETS

A node starts as a `VIEW` of an ancestor's items, which costs next to nothing to make. It gets
`ITEMS` of its own once the view has become wasteful, and `BITSETS` once its groups are small. Two
columns short of the size limit it may get `PLANES`. The children of a node with bitsets or planes
have that form from the start. docs/kernels.md follows one table through all four.

The thresholds were measured. Times on the paper's data sets change by a few per cent if one of them
is made 1.7 times as large or as small.
"""

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._search.fast.dive.job import DIVE, Job
from dora_nb._search.fast.dive.memory import Tables, Workspace
from dora_nb._search.fast.kernels.bitsets import (
    N_VECTORS,
    Bitsets,
    estimate_vectors,
    fill_bitsets,
    lay_out,
)
from dora_nb._search.fast.kernels.cell_chunks import (
    N_CHUNKS,
    SQUARES,
    count_parts,
    cut_chunks,
    number_chunks,
)
from dora_nb._search.fast.kernels.items import WEIGHT, WORD, count_alive, pack_keys
from dora_nb._search.fast.kernels.node import BITSETS, ITEMS, PLANES, VIEW, PathNode, Tail
from dora_nb._search.fast.kernels.planes import fill_planes, plan_blocks, planes_pay
from dora_nb._search.fast.kernels.regroup import drop_finished_groups, sort_by_code
from dora_nb._search.fast.kernels.simd import BLOCK
from dora_nb._search.fast.kernels.tallies import TALLIES_PER_ITEM, load_weights

# A view with more parts than this for each item is regrouped: its children's tallies would be
# mostly empty.
_PARTS_PER_ITEM = 0.6
# So is one with more children than this: they would all count key bits of columns that have left.
_MOST_CHILDREN = 30
# With fewer children than this, laying planes out costs more than they save.
_LEAST_FOR_PLANES = 8

# What bitsets save, in swept vectors for each item: the node's own tallies, those of its first
# child, or the regrouping of a later child.
_SAVES_OWN, _SAVES_FIRST, _SAVES_LATER = 16.0, 2.0, 45.0
# How many vectors are swept in one unit of work, and the work of laying one row out.
_VECTORS_PER_WORK, _LAYOUT_WORK = 0.65, 8
# Those figures are for 32 lanes. Sweeps wait for memory, so a vector of 64 costs nearly twice that.
_VECTOR_COST = 1.6 if BLOCK == 64 else 1.0
# On bitsets, finding a child's atoms costs about one more sweep for each this many columns.
_COLUMNS_PER_SWEEP = 12


@inline
def load_chunks(items: Ints, depth: int, job: Job, space: Workspace) -> None:
    """Make sure that the workspace holds the cell chunks of the node at `depth`.

    All children that are views of that node share them, so they are cut again only after a deeper
    node has needed its own.
    """
    node, chunks = space.path.nodes[depth], space.chunks
    if job.state.chunks_depth == depth:
        return
    codes = space.path.codes[depth if node.arity > 1 else 0, : node.n_items]
    cut_chunks(items, codes, node.arity, chunks)
    load_weights(items, len(codes), space.tallies)
    space.sieve.n_ready[0] = 0
    job.state.chunks_depth, node.n_chunks = depth, chunks.totals[N_CHUNKS]
    job.counters.work += 2 * len(codes) + 3 * count_parts(items, len(codes), node.arity)
    if node.form == VIEW:
        node.n_vectors = estimate_vectors(node.n_rows, chunks.totals[SQUARES])


@inner
def can_stay_view(parent: PathNode, arity: int, tail: Tail) -> bool:
    """Tell whether a child that adds a column of this arity can be screened as a view.

    Its tallies must fit, and neither that column nor any in its `tail` may be wide.
    """
    tallies_fit = parent.n_chunks * arity <= TALLIES_PER_ITEM * parent.n_items
    return tallies_fit and max(arity, _largest_arity(tail)) <= WORD


@inline
def should_change_form(items: Ints, order: Ints, depth: int, job: Job, space: Workspace) -> bool:
    """Tell whether to call `change_form` before the children in `order` are entered."""
    node = space.path.nodes[depth]
    tail, n_items = space.path.tails[depth, : node.tail_length], node.n_items
    if node.form == BITSETS or node.form == PLANES:
        return False
    if not node.entered_child:
        if _may_use_planes(order, job):
            return True
        # Its keys were packed before its children had an order. With several words, that matters.
        if node.form == ITEMS and tail[len(tail) - 1].first_bit >= WORD:
            return True
        if node.form == VIEW:
            if (
                node.merge_duplicates
                or len(order) > _MOST_CHILDREN
                or count_parts(items, n_items, node.arity) > _PARTS_PER_ITEM * n_items
                or node.arity * _largest_arity(tail) > n_items
            ):
                return True
            load_chunks(items, depth, job, space)  # This also estimates `n_vectors`.
    return _bitsets_pay(node, tail, order, job, space.bitsets)


@inline
def change_form(
    tables: Tables, items: Ints, order: Ints, depth: int, job: Job, space: Workspace
) -> None:
    """Give a node items of its own for the columns in `order`, and bitsets or planes if they pay.

    `items` are those that the node has used so far, which hold the keys.
    """
    path, sorter, bitsets, counters = space.path, space.sorter, space.bitsets, job.counters
    node, own_items, tail = path.nodes[depth], path.items[depth - 1], path.tails[depth]
    was_view = node.form == VIEW
    if was_view:
        _regroup(tables, items, order, depth, job, space)
    else:
        for item in range(node.n_items):
            sorter.source[item] = item
    job.state.chunks_depth = -1
    if node.bound <= job.state.floor and not node.screened and job.request.mode == DIVE:
        return  # Regrouping has lowered its bound so far that it will not be expanded.

    if _bitsets_pay(node, tail, order, job, bitsets):
        n_rows = lay_out(own_items, node.n_items, bitsets, sorter)
        node.n_vectors = bitsets.totals[N_VECTORS]
        if _bitsets_fit(node, len(order), len(path.nodes) - depth, bitsets):
            fill_bitsets(items, n_rows, tail, order, bitsets, sorter)
            node.form, node.bits_depth = BITSETS, 0
            counters.work += 5 * n_rows + node.n_vectors * (4 + 5 * len(order))
            return
        node.n_vectors = len(bitsets.same_value)  # Far too many, so that it does not try again.

    pack_keys(items, sorter.source[: node.n_items], own_items, tail, order, space.keys)
    if was_view:
        node.n_chunks = number_chunks(own_items, node.n_items)
    counters.work += node.n_items * (16 + len(order)) // 4

    if node.screened and _may_use_planes(order, job):
        cut_chunks(own_items, path.codes[0, : node.n_items], node.arity, space.chunks)
        node.n_cells = plan_blocks(space.chunks, space.planes)
        if planes_pay(node, tail, order, space.planes):
            fill_planes(own_items, node.n_cells, space.planes)
            node.form = PLANES
            counters.work += node.n_rows * (2 + len(order) // 4)


@inner
def _may_use_planes(order: Ints, job: Job) -> bool:
    grandchildren_are_leaves = job.state.size + 2 == job.request.max_size
    is_allowed = job.request.mode == DIVE and job.request.use_planes
    return grandchildren_are_leaves and is_allowed and len(order) >= _LEAST_FOR_PLANES


@inline
def _regroup(
    tables: Tables, items: Ints, order: Ints, depth: int, job: Job, space: Workspace
) -> None:
    """Give a view items of its own, as yet without keys, and lower its bound group by group."""
    node, own_items, sorter = space.path.nodes[depth], space.path.items[depth - 1], space.sorter
    merged = node.merge_duplicates
    weights = (space.atoms.weights if merged else items[WEIGHT])[: node.n_items]
    n_sorted = sort_by_code(items, weights, space.path.codes[depth], node.arity, sorter, own_items)
    new = drop_finished_groups(own_items, n_sorted, merged, tables.screens, space.atoms, sorter)
    job.counters.work += 200 + 3 * len(weights) + 5 * n_sorted

    node.form, node.base, node.arity, node.merge_duplicates = ITEMS, depth, 1, False
    node.n_items, node.n_rows, node.largest_group = new.n_items, new.n_rows, new.largest_group
    node.n_vectors = estimate_vectors(new.n_rows, new.squares)
    node.finished_score += new.score
    node.bound = min(node.bound, node.finished_score + new.bound + tables.screens.slack)
    if new.n_items == 0 and node.n_redundant >= job.request.max_redundant:
        node.bound = 0.0  # No column of the tail splits a group, so all below it is redundant.

    # The finished groups' entropy and overlap are now part of `finished_score`. So they leave the
    # node's own figures, and are taken off the bounds that its children already have.
    node.entropy = max(0.0, node.entropy - new.entropy)
    node.overlap = max(0.0, node.overlap - new.overlap)
    for index in order:
        child = space.path.tails[depth, index]
        child.monotone -= new.entropy
        child.specialisation -= new.overlap
        child.bound = min(child.bound, node.bound)


@inner
def _largest_arity(tail: Tail) -> int:
    largest = 0
    for index in range(len(tail)):
        largest = max(largest, wide(tail[index].arity))
    return largest


@inner
def _bitsets_pay(node: PathNode, tail: Tail, order: Ints, job: Job, bitsets: Bitsets) -> bool:
    """Tell whether to search a node's remaining children on bitsets.

    Without them, each child costs passes over the items. But the child's groups are smaller, so its
    own bitsets would be cheaper than the node's. This weighs the vectors that the next child's
    subtree would sweep against what it would be spared.
    """
    n_alive = count_alive(tail, order)
    if node.entered_child:
        # The next child's subtree is taken to be as large as the last one's, and to cost as much.
        n_sweeps = n_alive + job.counters.evaluated - node.evaluated_before
        share_of_layout = _LAYOUT_WORK * node.n_rows / max(1, n_alive - 1)
        saved = _VECTORS_PER_WORK * (job.counters.work - node.work_before - share_of_layout)
        saved /= 1 + n_alive / _COLUMNS_PER_SWEEP
        saved = min(saved, _SAVES_LATER * node.n_items)
    else:
        n_sweeps = n_alive + n_alive * n_alive
        saved = (_SAVES_FIRST if node.screened else _SAVES_OWN) * node.n_items
    pays = n_sweeps * node.n_vectors * _VECTOR_COST < saved * job.request.bitset_bias
    has_work_left = n_alive > (2 if node.screened else 0)
    is_allowed = job.request.mode == DIVE and has_work_left
    return pays and is_allowed and _bitsets_fit(node, n_alive, wide(1), bitsets)


@inner
def _bitsets_fit(node: PathNode, n_columns: int, n_depths: int, bitsets: Bitsets) -> bool:
    """Tell whether there is room for a bitset for each column, and for each node on the path."""
    return (
        node.n_vectors * (n_columns + 1) <= len(bitsets.same_value) // BLOCK
        and node.n_vectors * (min(n_depths, n_columns) + 1) <= len(bitsets.same_group) // BLOCK
    )
