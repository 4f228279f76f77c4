"""The three steps from a node on the path to the next: enter a set, bound it, and push it.

Many sets fail at the first or the second step, and are never pushed. `depth` is always that of the
parent, from which the set is entered.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inline, wide
from dora_nb._scoring.groups import label_rows
from dora_nb._search.fast.dive.forms import can_stay_view, change_form, should_change_form
from dora_nb._search.fast.dive.job import DIVE, Job
from dora_nb._search.fast.dive.memory import Tables, Workspace
from dora_nb._search.fast.dive.path import Path, flip_bit, has_bit, items_of, push_column
from dora_nb._search.fast.dive.reach import apply_reach_bounds, should_find_atoms
from dora_nb._search.fast.kernels.bitsets import UNSWEPT, add_column
from dora_nb._search.fast.kernels.items import KEY, WORD, read_codes
from dora_nb._search.fast.kernels.node import BITSETS, ITEMS, PLANES, UNBOUNDED, VIEW


class Entry(NamedTuple):
    """What is known of a set that is being entered.

    Attributes
    ----------
    place
        The place in its parent's tail of the column that it adds, or −1 for a borrowed node.
    arity
        The number of values of that column, or of groups of a borrowed node.
    n_redundant
        How many of its columns split no group when they were added.
    score, bound
        Upper bounds on its own score, and on all below it.
    has_reach_bound
        Whether `bound` already allows for its atoms.
    """

    place: int
    arity: int
    n_redundant: int
    score: float
    bound: float
    has_reach_bound: bool


@inline
def enter_borrowed(tables: Tables, masks: Ints, bound: float, job: Job, space: Workspace) -> Entry:
    """Enter a node from the frontier, given the `masks` of its set and its tail.

    It is treated as a child of the empty set that adds a single column: the rows' group numbers.
    """
    path, request, state = space.path, job.request, job.state
    root, half = path.nodes[0], len(masks) // 2
    for byte in range(half):
        path.mask[byte] = 0
    state.size = request.n_given
    for column in path.columns[: state.size]:
        flip_bit(path.mask, column)
    for index in range(root.tail_length):
        field = path.tails[0, index]
        column = wide(field.column)
        field.alive = has_bit(masks, 8 * half + column)
        if has_bit(masks, column) and not has_bit(path.mask, column):
            push_column(path.columns, path.mask, job, column)
    root.entropy = root.overlap = 0.0
    root.atom_columns = 4 * root.tail_length  # As if the tail had shrunk, so atoms are looked for.

    # Label the groups. If redundant columns are allowed, they must be counted, so the columns are
    # then added one at a time.
    counts_redundant = request.max_redundant > 0
    n_groups, n_redundant = 1, 0
    for size in range(request.n_given if counts_redundant else state.size, state.size + 1):
        n_before = n_groups
        n_groups = label_rows(tables.coded, path.columns[:size], space.labeller)
        if counts_redundant and size > request.n_given and n_groups == n_before:
            n_redundant += 1
    for row in range(len(space.labeller.labels)):
        path.codes[1, row] = space.sorter.codes[row] = space.labeller.labels[row]
    job.counters.work += len(space.labeller.labels) * (3 + state.size // 2)
    return Entry(-1, n_groups, n_redundant, UNBOUNDED, bound, False)


@inline
def enter_child(tables: Tables, depth: int, index: int, job: Job, space: Workspace) -> Entry:
    """Take the child at `index` out of its parent's tail, and work out the codes of its view.

    The parent first changes its form, if that pays for the children that remain.
    """
    path = space.path
    parent, tail, child = path.nodes[depth], path.tails[depth], path.tails[depth, index]
    order = path.orders[depth, parent.cursor - 1 : parent.n_ordered]
    items = items_of(parent, path, tables.root)

    # In two cases the child's atoms are looked for now, and not once it has been entered. On
    # bitsets they may rule it out before its own bitset is made. And a first child has the same
    # atoms as its parent, so a view can merge the duplicates that they show when it is regrouped.
    atoms_first = parent.form == BITSETS or (parent.form == VIEW and not parent.entered_child)
    has_reach_bound = atoms_first and should_find_atoms(
        parent, order, tail, job.state.size + 1, job, path.pass_rates
    )
    if has_reach_bound:
        codes = path.codes[depth]
        parent.merge_duplicates = apply_reach_bounds(tables, items, depth, codes, order, job, space)
    n_redundant = parent.n_redundant + (0 if child.splits else 1)
    if child.bound <= job.state.floor:
        child.alive = False
        return Entry(index, wide(0), n_redundant, child.score, child.bound, True)

    if should_change_form(items, order, depth, job, space):
        change_form(tables, items, order, depth, job, space)
        items = items_of(parent, path, tables.root)
    if parent.form == VIEW or parent.form == ITEMS:
        # The child's code for an item is its parent's, with the new column as one more digit.
        digits, above, codes = space.sorter.codes, path.codes[depth], path.codes[depth + 1]
        read_codes(items[KEY + child.first_bit // WORD], parent.n_items, child, digits)
        factor = np.uint32(child.arity if parent.arity > 1 else 0)
        for item in range(parent.n_items):
            codes[item] = np.uint32(np.uint32(above[item] * factor) + digits[item])
    child.alive = False
    parent.merge_duplicates, parent.entered_child = False, True
    parent.evaluated_before, parent.work_before = job.counters.evaluated, job.counters.work
    return Entry(index, wide(child.arity), n_redundant, child.score, child.bound, has_reach_bound)


@inline
def bound_by_atoms(
    tables: Tables, items: Ints, depth: int, entry: Entry, job: Job, space: Workspace
) -> tuple[float, bool]:
    """Lower the bound of the set being entered by its atoms, if they are worth looking for.

    Returns the bound, and whether so many duplicate items were found that they should be merged.
    """
    if entry.has_reach_bound:
        return entry.bound, False
    path = space.path
    parent, tail = path.nodes[depth], path.tails[depth]
    order = path.orders[depth, max(0, parent.cursor - 1) : parent.n_ordered]
    merge = False
    if parent.form != BITSETS and should_find_atoms(
        parent, order, tail, job.state.size, job, path.pass_rates
    ):
        merge = apply_reach_bounds(tables, items, depth, path.codes[depth + 1], order, job, space)
    if depth == 0:  # A borrowed node has no entry in the tail. Regrouping will lower its bound.
        return entry.bound, merge
    return min(entry.bound, tail[entry.place].bound), merge


@inline
def push_node(
    tables: Tables,
    items: Ints,
    depth: int,
    entry: Entry,
    bound: float,
    merge: bool,
    job: Job,
    space: Workspace,
) -> float:
    """Put the set being entered on the path, in a form in which its children can be screened.

    Returns its bound, which regrouping may have lowered, or 0 if no column is left in its tail.
    """
    path, state = space.path, job.state
    parent, node, added = path.nodes[depth], path.nodes[depth + 1], path.tails[depth, entry.place]
    # If the children have the largest size allowed, a column is of use only if it can close the gap
    # to the cutoff by itself. See "The last column" in docs/method.md.
    children_are_leaves = state.size + 1 >= job.request.max_size and job.request.mode == DIVE
    gap = state.cutoff - entry.score if children_are_leaves else -1.0
    length = _copy_tail(path, depth, tables.screens.information, gap)
    if not length:
        return 0.0

    path.nodes[depth + 1] = parent
    node.bound, node.merge_duplicates, node.n_redundant = bound, merge, entry.n_redundant
    node.tail_length, node.n_left_before = length, state.n_left
    node.screened = node.entered_child = False
    if state.chunks_depth > depth:  # They are those of a node that has left the path.
        state.chunks_depth = -1

    if parent.form == BITSETS:
        node.bits_depth += 1
        add_column(space.bitsets, parent.bits_depth, added.bitset, node.bits_depth)
        return bound
    if parent.form == PLANES:
        return bound
    node.form = VIEW
    node.arity *= entry.arity
    if not can_stay_view(parent, entry.arity, path.tails[depth + 1, :length]):
        # The children have no order yet. This one keeps their fields where they are in the keys.
        order = path.orders[depth + 1, :length]
        for index in range(length):
            order[index] = length - 1 - index
        change_form(tables, items, order, depth + 1, job, space)
        added.stage_sums[:] = UNSWEPT
    return node.bound


@inline
def _copy_tail(path: Path, depth: int, information: Floats, gap: float) -> int:
    """Copy a node's live columns to its child's tail, if their `information` exceeds `gap`.

    The kernels need a tail in the order of its fields in the keys. A node that has packed keys of
    its own has put them in the reverse of its children's order. Any other node's tail is still in
    the order in which it was copied. Returns the length of the new tail.
    """
    node, tail, length = path.nodes[depth], path.tails[depth], 0
    order = path.orders[depth, node.cursor : node.n_ordered]
    has_own_keys = node.base == depth
    for position in range(len(order) if has_own_keys else node.tail_length):
        index = order[len(order) - 1 - position] if has_own_keys else position
        if tail[index].alive and information[tail[index].column] > gap:
            path.tails[depth + 1, length] = tail[index]
            length += 1
    return length
