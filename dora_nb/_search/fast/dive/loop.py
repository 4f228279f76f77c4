"""The main loop of a dive: enter a node, bound it, screen its children, and go on to the first.

It keeps the invariant of "α, and what is proved" in docs/method.md. "Columns leave the tail" and
"Columns that split no group" there say why it may shorten a tail.
"""

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, kernel, wide
from dora_nb._search.fast.dive.expansion import expand
from dora_nb._search.fast.dive.hand_back import collapse, hand_back, hand_back_child, write_tail
from dora_nb._search.fast.dive.job import DIVE, PROBE, Job
from dora_nb._search.fast.dive.ledger import book_progress
from dora_nb._search.fast.dive.local_top import start_local_top
from dora_nb._search.fast.dive.memory import Sets, Tables, Workspace
from dora_nb._search.fast.dive.nodes import bound_by_atoms, enter_borrowed, enter_child, push_node
from dora_nb._search.fast.dive.offer import offer_children
from dora_nb._search.fast.dive.path import items_of, pop_column, push_column
from dora_nb._search.fast.dive.pricing import forget_node, price_child, should_price
from dora_nb._search.fast.kernels.node import UNBOUNDED, PathNode, Tail
from dora_nb._search.fast.kernels.records import Records

# The most children of one node that are handed back one by one; see `_next_child`.
_MOST_SEPARATE = 500


@kernel
def dive(tables: Tables, nodes: Sets, jobs: Records[Job], halt: Ints, space: Workspace) -> int:
    """Search below the borrowed `nodes`, until the budget is spent or `halt[0]` is set.

    `jobs` is an array of one job, so that the caller sees its counters change. Returns how many of
    the nodes were taken up. What remains of those is in the workspace's `left`, and the sets that
    may enter the top-k are in its `found`.
    """
    job, path, left, pricing = jobs[0], space.path, space.left, space.pricing
    request, counters, state = job.request, job.counters, job.state
    deepest = len(path.nodes) - 1 if request.mode == DIVE else 1
    # The results must keep room for one more expansion, and for handing back the whole path.
    n_columns = path.tails.shape[1]
    most_found = len(space.found.values) - n_columns
    most_left = len(left.values) - len(path.nodes) * (n_columns + 1)
    start_local_top(space.top, job)
    state.chunks_depth = -1
    account = pricing.accounts[request.max_size]
    account.allowed_for = counters.work
    depth = taken = 0
    while True:
        node = path.nodes[depth]
        tail = path.tails[depth, : node.tail_length]
        spent = (request.mode == DIVE) & (
            (counters.work >= request.max_work)
            | (counters.expanded >= request.max_expanded)
            | (state.n_found > most_found)
            | (state.n_left > most_left)
            | (halt[0] != 0)
        )
        book_progress(account, wide(depth), counters.work)
        forget_node(pricing.nodes[depth + 1])

        # Enter the next borrowed node or the next child, or else go back up.
        if depth == 0:
            if spent or taken == len(nodes.values):
                return taken
            entry = enter_borrowed(tables, nodes.masks[taken], nodes.values[taken], job, space)
            taken += 1
        else:
            index = _next_child(left, job, path.mask, tail, path.orders[depth], node, spent)
            if index < 0:
                if not spent and state.n_left > max(request.max_left, node.n_left_before + 1):
                    collapse(left, state, path.mask, tail, node.n_left_before)
                depth -= 1
                pop_column(path.columns, path.mask, job)
                continue
            if should_price(account, tail, job, pricing.patterns.shape[1]) and price_child(
                tables.coded,
                tables.chance,
                tables.screens,
                path.columns[: state.size],
                tail,
                index,
                depth,
                job,
                space.labeller,
                pricing,
            ):
                node.cursor -= 1  # `_next_child` will prune it or hand it back, if it has failed.
                continue
            entry = enter_child(tables, depth, index, job, space)
            push_column(path.columns, path.mask, job, wide(tail[index].column))

        # Its atoms bound it more tightly than its parent could. If it is still open, and the path
        # has room, put it there. Otherwise hand it back.
        items = items_of(node, path, tables.root)
        bound, merge = bound_by_atoms(tables, items, depth, entry, job, space)
        floor = -UNBOUNDED if request.mode == PROBE else state.floor
        if depth < deepest and bound > floor:
            bound = push_node(tables, items, depth, entry, bound, merge, job, space)
        if depth == deepest or bound <= floor:
            if bound > state.cutoff:
                write_tail(path.mask, tail)
                hand_back(left, state, path.mask, bound)
            pop_column(path.columns, path.mask, job)
            continue

        # Screen its children, score exactly those that may enter the top-k, and order them.
        depth += 1
        expand(tables, depth, entry, job, space)
        tail = path.tails[depth, : path.nodes[depth].tail_length]
        offer_children(tables, tail, job, space)
        if request.mode == PROBE:
            return taken
        for index in range(len(tail)):
            tail[index].bound = min(tail[index].bound, bound)
            tail[index].alive &= state.size + 1 < request.max_size
        _order_children(tail, path.orders[depth], path.nodes[depth], state.cutoff)


@inner
def _order_children(tail: Tail, order: Ints, node: PathNode, cutoff: float) -> None:
    """Prune the children whose bound fails, and list the others in `order` by their priority.

    See "Siblings" in docs/method.md. This is a Shell sort, as numba's own would allocate.
    """
    count = 0
    for index in range(len(tail)):
        child = tail[index]
        child.alive &= child.bound > cutoff
        order[count] = index
        count += child.alive
    node.cursor, node.n_ordered = 0, count
    gap = count
    while gap > 1:
        gap = 1 if gap < 12 else gap * 5 // 11
        for end in range(gap, count):
            moving, at = order[end], end
            while at >= gap and tail[order[at - gap]].priority > tail[moving].priority:
                order[at] = order[at - gap]
                at -= gap
            order[at] = moving


@inner
def _next_child(
    left: Sets, job: Job, mask: Ints, tail: Tail, order: Ints, node: PathNode, spent: bool
) -> int:
    """Return the place in the tail of the next child to enter, or −1 if none is to be entered.

    Children at or below the floor are handed back first, each with all that is still in the tail.
    Their columns are then in the tail of none of the open siblings.

    If all children are parked, or the budget is `spent`, the node itself is handed back with their
    columns as its tail, since one node is cheaper to rebuild than many. That means expanding it
    again, though. So children stay separate in a `STEP`, and when the budget that ran out is one of
    expansions, unless they are very many.
    """
    request, state = job.request, job.state
    highest, lowest, n_alive = 0.0, UNBOUNDED, 0
    for position in range(node.cursor, node.n_ordered):
        child = tail[order[position]]
        child.alive &= child.bound > state.cutoff
        if child.alive:
            n_alive += 1
            highest, lowest = max(highest, child.bound), min(lowest, child.bound)
    if n_alive < 2:  # A last child has no tail, and its own score has been offered.
        return -1
    if spent or lowest <= state.floor:
        write_tail(mask, tail)
    out_of_expansions = job.counters.expanded >= request.max_expanded
    as_one_node = request.mode == DIVE and not (out_of_expansions and n_alive <= _MOST_SEPARATE)
    if as_one_node and highest <= state.floor:
        hand_back(left, state, mask, highest)
        return -1
    if lowest <= state.floor:
        for position in range(node.cursor, node.n_ordered):
            index = order[position]
            if tail[index].alive and tail[index].bound <= state.floor:
                hand_back_child(left, state, mask, tail[index])
                n_alive -= 1
    while n_alive > 1:
        index = order[node.cursor]
        node.cursor += 1
        if not tail[index].alive:
            continue
        if not spent:
            return wide(index)
        # At least one child goes back by itself, so that the tail shrinks and the search advances.
        hand_back_child(left, state, mask, tail[index])
        n_alive -= 1
        if as_one_node and n_alive > 1:
            hand_back(left, state, mask, highest)
            break
    return -1
