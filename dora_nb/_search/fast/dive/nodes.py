"""Entering, bounding and expanding one node of a dive, held as items, bitsets or planes.

A child bounds its later siblings too: see "Siblings" in docs/method.md.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._scoring.groups import label_rows
from dora_nb._search.fast.dive.ledger import flip, grow
from dora_nb._search.fast.dive.memory import DIVE, Tables, Workspace
from dora_nb._search.fast.kernels.bitsets import (
    N_BLOCKS,
    N_VECTORS,
    Bitsets,
    add_column,
    count_vectors,
    fill_bitsets,
    lay_out,
)
from dora_nb._search.fast.kernels.children import screen_children
from dora_nb._search.fast.kernels.items import KEY, WORD, Tail, mask_alive, pack_keys, read_codes
from dora_nb._search.fast.kernels.octets import OCTETS
from dora_nb._search.fast.kernels.planes import (
    Planes,
    count_cells,
    fill_planes,
    planes_pay,
    screen_by_planes,
)
from dora_nb._search.fast.kernels.regroup import Regrouped, regroup, sort_groups
from dora_nb._search.fast.kernels.sweeps import fill_entropies, screen_by_bits

# Children with a low Ĥ(Y | child) and a low bound go first. Weights from 2 to 8 do about as well.
_BOUND_WEIGHT = 4.0


class Entry(NamedTuple):
    """A set being entered: its place in its parent's tail, and what is known of it so far."""

    place: int
    arity: int
    idle: int
    bound: float
    by_planes: bool


@inline
def enter_borrowed(
    tables: Tables, masks: Ints, bound: float, plan: np.void, space: Workspace
) -> Entry:
    """Enter a node as a child of the root whose one column is the node's groups."""
    path, width = space.path, len(masks) // 2
    for byte in range(width):
        path.node[byte] = 0
    plan["size"] = plan["n_given"]
    for column in path.columns[: plan["size"]]:
        flip(path.node, column)
    for index in range(path.levels[0]["length"]):
        field = path.tails[0, index]
        column = wide(field["column"])
        field["alive"] = masks[width + (column >> 3)] >> (column & 7) & 1
        if (masks[column >> 3] ^ path.node[column >> 3]) >> (column & 7) & 1:
            grow(path.columns, path.node, plan, column)
    arity, idle = 1, 0
    for size in range(plan["n_given"] if plan["max_idle"] else plan["size"], plan["size"] + 1):
        before, arity = arity, label_rows(tables.coded, path.columns[:size], space.labeller)
        idle += plan["max_idle"] > 0 and size > plan["n_given"] and arity == before
    for row in range(len(space.labeller.labels)):
        space.sorter.codes[row] = space.labeller.labels[row]
    plan["work"] += len(space.labeller.labels) * (3 + plan["size"] // 2)
    return Entry(-1, arity, idle, bound, False)


@inline
def enter_child(
    tables: Tables, items: Ints, tail: Tail, depth: int, index: int, plan: np.void, space: Workspace
) -> Entry:
    """Take a child out of the tail, after turning its level into bitsets if that pays."""
    level, bitsets, child = space.path.levels[depth], space.bitsets, tail[index]
    by_planes = level["n_cells"] > 0 and child["arity"] <= WORD
    if level["bits_level"] < 0 and not level["n_cells"] and _bits_pay(level, tail, plan, bitsets):
        n_rows = lay_out(items, level["n_items"], bitsets, space.sorter)
        level["n_vectors"] = bitsets.extent[N_VECTORS]
        if _bits_fit(level, tail, len(space.path.levels) - depth, bitsets):
            fill_bitsets(items, n_rows, tail, bitsets, space.sorter)
            level["bits_level"] = 0
            plan["work"] += 5 * n_rows + bitsets.extent[N_VECTORS] * (4 + len(tail))
        else:
            level["n_vectors"] = len(bitsets.equal)
    if level["bits_level"] < 0 and not by_planes:
        words = items[KEY + (child["place"] >> 5)]
        read_codes(words, level["n_items"], child, space.sorter.codes)
    elif level["bits_level"] >= 0 and not level["has_entropies"]:
        order = space.path.orders[depth, level["cursor"] - 1 : level["n_ordered"]]
        at, known = level["bits_level"], level["entropy"]
        blocks = fill_entropies(bitsets, at, tail, order, known, plan["floor"], tables.screens)
        plan["work"] += 100 + _block_work(bitsets, 2 * blocks)
        level["has_entropies"] = True
    child["alive"], level["evaluated"] = False, plan["evaluated"]
    idle = level["idle"] + (not child["splits"])
    return Entry(index, wide(child["arity"]), idle, child["bound"], by_planes)


@inner
def _block_work(bitsets: Bitsets, blocks: int) -> int:
    return int(blocks * (4 + bitsets.extent[N_VECTORS] // (1 + bitsets.extent[N_BLOCKS])))


@inner
def _bits_pay(level: np.void, tail: Tail, plan: np.void, bitsets: Bitsets) -> bool:
    """Tell whether to search the level's remaining children on bitsets.

    Staying with items costs a regrouping per child, but the child's groups are smaller, and so
    its bitsets cheaper. The next child's subtree is taken to be as large as the last one's.
    """
    evaluations = plan["evaluated"] - level["evaluated"]
    if level["evaluated"] < 0:
        evaluations = level["n_ordered"] * level["n_ordered"]
    # Even bitsets of the smallest groups take about a vector for every twelve rows.
    excess = level["n_vectors"] - min(level["n_rows"], 2 * level["n_items"]) // 12
    pays = evaluations * excess < plan["regroup_cost"] * (1 + level["n_items"])
    return bool(pays and plan["mode"] == DIVE and _bits_fit(level, tail, wide(1), bitsets))


@inner
def _bits_fit(level: np.void, tail: Tail, n_levels: int, bitsets: Bitsets) -> bool:
    n_alive = 0
    for index in range(len(tail)):
        n_alive += tail[index]["alive"]
    return bool(
        n_alive > 2
        and level["n_vectors"] * (n_alive + 1) <= len(bitsets.equal) // OCTETS
        and level["n_vectors"] * (min(n_levels, n_alive) + 1) <= len(bitsets.mates) // OCTETS
    )


@inline
def bound_entered(
    tables: Tables,
    items: Ints,
    tail: Tail,
    depth: int,
    entry: Entry,
    plan: np.void,
    space: Workspace,
) -> tuple[float, Regrouped]:
    """Bound the set entered by the entropy of its atoms, which its later siblings keep too."""
    level, sorter = space.path.levels[depth], space.sorter
    if entry.by_planes:
        return entry.bound, Regrouped(0, 0, 0, 0, 0.0, 0.0, 0.0, 0.0, 0.0)
    if level["bits_level"] < 0:
        # Where the children are leaves, finding the atoms costs more than it could save.
        n_words = mask_alive(tail, sorter.masks) if plan["size"] + 1 < plan["max_size"] else 0
        n_groups = sort_groups(items, level["n_items"], entry.arity, sorter)
        below, by_reach = space.path.items[depth], space.counter.by_reach
        node = regroup(items, n_groups, n_words, tables.screens, sorter, below, by_reach)
        plan["work"] += 200 + level["n_items"] * (12 + n_words // 4)
        bound = min(entry.bound, level["settled"] + node.settled + node.bound)
        if node.n_items == 0 and entry.idle >= plan["max_idle"]:
            bound = 0.0  # No column is left that splits a group.
    else:
        node = Regrouped(0, 0, 0, 0, 0.0, 0.0, tail[entry.place]["entropy"], 0.0, 0.0)
        bound = min(entry.bound, tail[entry.place]["monotone"] - node.entropy)
    if depth:
        tail[entry.place]["bound"] = bound
        entropy = node.entropy + node.settled_entropy
        for position in range(level["cursor"], level["n_ordered"]):
            sibling = tail[space.path.orders[depth, position]]
            if sibling["alive"]:
                sibling["bound"] = min(sibling["bound"], sibling["monotone"] - entropy)
    return bound, node


@inline
def expand(
    tables: Tables,
    items: Ints,
    tail: Tail,
    depth: int,
    entry: Entry,
    node: Regrouped,
    plan: np.void,
    space: Workspace,
) -> None:
    """Put the set entered on the path's next level, and screen its children."""
    path, sorter, bitsets, screens = space.path, space.sorter, space.bitsets, tables.screens
    parent, level, new_tail = path.levels[depth], path.levels[depth + 1], path.tails[depth + 1]
    settled, at = parent["settled"] + node.settled, parent["bits_level"]
    if entry.by_planes or at >= 0:
        length = 0
        for index in range(len(tail)):
            new_tail[length] = tail[index]
            length += tail[index]["alive"]
        new_tail = new_tail[:length]
    if entry.by_planes:
        plan["work"] += screen_by_planes(space.planes, parent, tail, entry.place, new_tail, screens)
    elif at < 0:
        below, source = path.items[depth], sorter.source[: node.n_items]
        new_tail = new_tail[: pack_keys(items, tail, source, below, new_tail, sorter.hashes)]
        screen_children(below, node, settled, new_tail, screens, space.counter, sorter)
        plan["work"] += 200 + node.n_items * (5 + new_tail[len(new_tail) - 1]["place"] // 8)
    else:
        add_column(bitsets, at, tail[entry.place]["slot"], at + 1)
        at += 1
        cutoff = plan["cutoff"]
        own = tail[entry.place]
        blocks = screen_by_bits(bitsets, at, settled, node.entropy, cutoff, own, new_tail, screens)
        plan["work"] += 200 + 60 * len(new_tail) + _block_work(bitsets, blocks)
    for index in range(len(new_tail)):
        child = new_tail[index]
        child["alive"] = child["splits"] or entry.idle < plan["max_idle"]
        child["verified"] = False
        child["key"] = child["monotone"] - child["score"] + _BOUND_WEIGHT * child["bound"]
    level["n_items"], level["n_rows"], level["length"] = node.n_items, node.n_rows, len(new_tail)
    level["n_vectors"], level["bits_level"] = count_vectors(node.n_rows, node.squares), at
    level["settled"], level["entropy"], level["idle"] = settled, node.entropy, entry.idle
    level["mark"], level["has_entropies"], level["evaluated"] = plan["n_left"], False, -1
    level["n_cells"] = 0
    if at < 0 and plan["size"] + 2 == plan["max_size"] and plan["mode"] == DIVE:
        _try_planes(path.items[depth], level, new_tail, plan, space.planes)
    plan["evaluated"] += len(new_tail)
    plan["expanded"] += 1
    plan["max_depth"] = max(plan["max_depth"], plan["size"] + 1)


@inner
def _try_planes(items: Ints, level: np.void, tail: Tail, plan: np.void, planes: Planes) -> None:
    """Turn a level whose grandchildren are leaves into planes, if that pays."""
    level["n_cells"] = count_cells(items, level["n_items"], planes)
    if len(tail) < 3 or not planes_pay(level, tail, planes):
        level["n_cells"] = 0
        return
    fill_planes(items, level, tail, planes)
    plan["work"] += level["n_rows"] * (2 + len(tail) // 2)
    for index in range(len(tail)):
        tail[index]["key"] = index  # Each child's tail is then one run of the planes.
