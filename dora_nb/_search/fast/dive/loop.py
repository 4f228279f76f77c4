"""The compiled heart of the fast strategy: a depth-first search below borrowed nodes.

It keeps the invariant of "α, and what is proved" in docs/method.md. "Columns leave the tail" and
"Columns that split no group" there say why it may shorten a tail.
"""

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner, kernel, wide
from dora_nb._search.fast.dive.expansion import expand
from dora_nb._search.fast.dive.held import begin
from dora_nb._search.fast.dive.ledger import (
    collapse,
    grow,
    leave,
    leave_child,
    note_tail,
    offer_children,
    shrink,
)
from dora_nb._search.fast.dive.memory import DIVE, PROBE, Sets, Tables, Workspace
from dora_nb._search.fast.dive.nodes import (
    bound_entered,
    enter_borrowed,
    enter_child,
    open_level,
)
from dora_nb._search.fast.kernels.items import Tail

_MOST_APART = 500


@kernel
def dive(tables: Tables, nodes: Sets, plans: NDArray[np.void], halt: Ints, space: Workspace) -> int:
    """Search below `nodes` until the plan's work is spent or `halt[0]` is set.

    Returns how many of the nodes were taken up. Those are replaced by the ledger's `left`.
    """
    plan, path, left = plans[0], space.path, space.ledger.left
    deepest = len(path.levels) - 1 if plan["mode"] == DIVE else 1
    # The ledger must keep room for one more expansion, and for handing back every level.
    most_found = len(space.ledger.found.values) - path.tails.shape[1]
    most_left = len(left.values) - len(path.levels) * (path.tails.shape[1] + 1)
    begin(space.ledger.held, plan)
    depth, taken, plan["pieces_of"] = 0, 0, -1
    while True:
        level = path.levels[depth]
        tail = path.tails[depth, : level["length"]]
        spent = (plan["mode"] == DIVE) & (
            (plan["work"] >= plan["max_work"])
            | (plan["expanded"] >= plan["max_expanded"])
            | (plan["n_found"] > most_found)
            | (plan["n_left"] > most_left)
            | (halt[0] != 0)
        )

        # Enter the next borrowed node or the next child, or else go up a level.
        if depth == 0:
            if spent or taken == len(nodes.values):
                return taken
            entry = enter_borrowed(tables, nodes.masks[taken], nodes.values[taken], plan, space)
            taken += 1
        else:
            index = _next_child(left, plan, path.node, tail, path.orders[depth], level, spent)
            if index < 0:
                if not spent and plan["n_left"] > max(plan["allowance"], level["mark"] + 1):
                    collapse(left, plan, path.node, tail, level["mark"])
                depth -= 1
                shrink(path.columns, path.node, plan)
                continue
            entry = enter_child(tables, depth, index, plan, space)
            grow(path.columns, path.node, plan, wide(tail[index]["column"]))

        # Its atoms bound it more tightly than its parent could.
        items = path.items[level["base"] - 1] if level["base"] else tables.root
        bound, merged = bound_entered(tables, items, depth, entry, plan, space)
        floor = -2.0 if plan["mode"] == PROBE else plan["floor"]
        if depth < deepest and bound > floor:
            bound = open_level(tables, items, depth, entry, bound, merged, plan, space)
        if depth == deepest or bound <= floor:
            if bound > plan["cutoff"]:
                note_tail(path.node, tail)
                leave(left, plan, path.node, bound)
            shrink(path.columns, path.node, plan)
            continue

        # Screen its children, score exactly those that may enter the top-k, and order them.
        depth += 1
        expand(tables, depth, entry, plan, space)
        tail = path.tails[depth, : path.levels[depth]["length"]]
        offer_children(tables, tail, plan, space)
        if plan["mode"] == PROBE:
            return taken
        for index in range(len(tail)):
            tail[index]["bound"] = min(tail[index]["bound"], bound)
            tail[index]["alive"] &= plan["size"] + 1 < plan["max_size"]
        _sort_children(tail, path.orders[depth], path.levels[depth], plan["cutoff"])


@inner
def _sort_children(tail: Tail, order: Ints, level: np.void, cutoff: float) -> None:
    """Shell-sort the live children by `key`, so that the later ones lack the best columns."""
    count = 0
    for index in range(len(tail)):
        child = tail[index]
        child["alive"] &= child["bound"] > cutoff
        order[count] = index
        count += child["alive"]
    level["cursor"], level["n_ordered"] = 0, count
    gap = count
    while gap > 1:
        gap = 1 if gap < 12 else gap * 5 // 11
        for end in range(gap, count):
            moving, at = order[end], end
            while at >= gap and tail[order[at - gap]]["key"] > tail[moving]["key"]:
                order[at] = order[at - gap]
                at -= gap
            order[at] = moving


@inner
def _next_child(
    left: Sets, plan: np.void, node: Ints, tail: Tail, order: Ints, level: np.void, spent: bool
) -> int:
    """Return the next child to enter, or −1 once all are entered, ruled out or handed back.

    A child at or below the floor goes first, with the full tail, and is handed back as it stands.
    Its column then burdens none of its siblings. Children that are all handed back at once share
    one node, which is cheaper to rebuild than one for each. Once a budget of expansions is used up
    they stay apart, unless they are very many, so that the next budget is not spent on rebuilding.
    """
    highest, lowest, n_alive = 0.0, 2.0, 0
    for position in range(level["cursor"], level["n_ordered"]):
        child = tail[order[position]]
        child["alive"] &= child["bound"] > plan["cutoff"]
        if child["alive"]:
            n_alive += 1
            highest, lowest = max(highest, child["bound"]), min(lowest, child["bound"])
    if n_alive < 2:  # A last child has no tail, and its own score is known.
        return -1
    if spent or lowest <= plan["floor"]:
        note_tail(node, tail)
    on_budget = plan["expanded"] >= plan["max_expanded"] and n_alive <= _MOST_APART
    compact = plan["mode"] == DIVE and not on_budget
    if compact and highest <= plan["floor"]:
        leave(left, plan, node, highest)
        return -1
    if lowest <= plan["floor"]:
        for position in range(level["cursor"], level["n_ordered"]):
            index = order[position]
            if tail[index]["alive"] and tail[index]["bound"] <= plan["floor"]:
                leave_child(left, plan, node, tail[index])
                n_alive -= 1
    while n_alive > 1:
        index = order[level["cursor"]]
        level["cursor"] += 1
        if not tail[index]["alive"]:
            continue
        if not spent:
            return wide(index)
        leave_child(left, plan, node, tail[index])  # At least one, so that the tail shrinks.
        n_alive -= 1
        if compact and n_alive > 1:
            leave(left, plan, node, highest)
            break
    return -1
