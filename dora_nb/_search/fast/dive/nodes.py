"""Entering and bounding one node of a dive."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inline, wide
from dora_nb._scoring.groups import label_rows
from dora_nb._search.fast.dive.forms import can_tally, reform, should_reform
from dora_nb._search.fast.dive.ledger import flip, grow
from dora_nb._search.fast.dive.memory import DIVE, Path, Tables, Workspace
from dora_nb._search.fast.dive.reach import atoms_due, find_atoms
from dora_nb._search.fast.kernels.bitsets import UNSWEPT, add_column
from dora_nb._search.fast.kernels.items import KEY, WORD, read_codes


class Entry(NamedTuple):
    """A set being entered: its place in its parent's tail, and what is known of it so far.

    `has_atoms` says that `bound` already allows for its atoms.
    """

    place: int
    arity: int
    idle: int
    score: float
    bound: float
    has_atoms: bool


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
    root, arity, idle = path.levels[0], 1, 0
    root["entropy"] = root["overlap"] = 0.0
    root["atoms_of"] = 4 * root["length"]  # So that its atoms are looked for.
    for size in range(plan["n_given"] if plan["max_idle"] else plan["size"], plan["size"] + 1):
        before, arity = arity, label_rows(tables.coded, path.columns[:size], space.labeller)
        idle += plan["max_idle"] > 0 and size > plan["n_given"] and arity == before
    for row in range(len(space.labeller.labels)):
        path.codes[1, row] = space.sorter.codes[row] = space.labeller.labels[row]
    plan["work"] += len(space.labeller.labels) * (3 + plan["size"] // 2)
    return Entry(-1, arity, idle, 2.0, bound, False)


@inline
def enter_child(tables: Tables, depth: int, index: int, plan: np.void, space: Workspace) -> Entry:
    """Take a child out of the tail, after changing the form of its level if that pays."""
    path = space.path
    level, tail, child = path.levels[depth], path.tails[depth], path.tails[depth, index]
    order = path.orders[depth, level["cursor"] - 1 : level["n_ordered"]]
    items = path.items[level["base"] - 1] if level["base"] else tables.root
    # Atoms may rule a child out before its bitsets are made, or, as the first child's are the
    # node's own, before a view is regrouped.
    early = level["bits_level"] >= 0 or (level["base"] != depth and level["evaluated"] < 0)
    early = early and atoms_due(level, order, tail, plan["size"] + 1, plan, path.passing)
    if early:
        level["merged"] = find_atoms(tables, items, depth, path.codes[depth], order, plan, space)
    idle = level["idle"] + (not child["splits"])
    if child["bound"] <= plan["floor"]:
        child["alive"] = False
        return Entry(index, wide(0), idle, child["score"], child["bound"], True)
    if should_reform(items, order, depth, plan, space):
        reform(tables, items, order, depth, plan, space)
        items = path.items[depth - 1]
    if level["bits_level"] < 0 and not level["n_cells"]:
        own, above, codes = space.sorter.codes, path.codes[depth], path.codes[depth + 1]
        read_codes(items[KEY + child["place"] // WORD], level["n_items"], child, own)
        factor = np.uint32(child["arity"] * (level["arity"] > 1))
        for item in range(level["n_items"]):
            codes[item] = np.uint32(np.uint32(above[item] * factor) + own[item])
    child["alive"] = level["merged"] = False
    level["evaluated"], level["work"] = plan["evaluated"], plan["work"]
    return Entry(index, wide(child["arity"]), idle, child["score"], child["bound"], early)


@inline
def bound_entered(
    tables: Tables, items: Ints, depth: int, entry: Entry, plan: np.void, space: Workspace
) -> tuple[float, bool]:
    """Bound the set entered by its atoms, which its later siblings keep too.

    Returns the bound, and whether twins were found in such numbers that they should be merged.
    """
    path = space.path
    level, tail, child = path.levels[depth], path.tails[depth], path.tails[depth, entry.place]
    order = path.orders[depth, max(0, level["cursor"] - 1) : level["n_ordered"]]
    if entry.has_atoms:
        return entry.bound, False
    many = False
    if level["bits_level"] < 0 and atoms_due(level, order, tail, plan["size"], plan, path.passing):
        many = find_atoms(tables, items, depth, path.codes[depth + 1], order, plan, space)
    return min(entry.bound, child["bound"]) if depth else entry.bound, many


@inline
def open_level(
    tables: Tables,
    items: Ints,
    depth: int,
    entry: Entry,
    bound: float,
    merged: bool,
    plan: np.void,
    space: Workspace,
) -> float:
    """Put the set entered on the path's next level, fit to be screened. Returns its bound."""
    path = space.path
    parent, level, own = path.levels[depth], path.levels[depth + 1], path.tails[depth, entry.place]
    # At the size limit, only a column that can close the gap to the cutoff by itself is of use.
    at_limit = plan["size"] + 1 >= plan["max_size"] and plan["mode"] == DIVE
    gap = plan["cutoff"] - entry.score if at_limit else -1.0
    length = _copy_tail(path, depth, tables.screens.information, gap)
    if not length:
        return 0.0
    path.levels[depth + 1] = parent
    level["idle"], level["length"], level["mark"] = entry.idle, length, plan["n_left"]
    level["bound"], level["merged"], level["evaluated"] = bound, merged, -1
    level["screened"] = False
    if plan["pieces_of"] > depth:
        plan["pieces_of"] = -1
    if parent["bits_level"] >= 0:
        level["bits_level"] += 1
        add_column(space.bitsets, parent["bits_level"], own["slot"], level["bits_level"])
    if parent["bits_level"] >= 0 or parent["n_cells"]:
        return bound
    level["arity"] *= entry.arity
    if not can_tally(parent, entry.arity, path.tails[depth + 1, :length]):
        order = path.orders[depth + 1, :length]
        for index in range(length):
            order[index] = length - 1 - index
        reform(tables, items, order, depth + 1, plan, space)
        own["stages"][:] = UNSWEPT
    return float(level["bound"])


@inline
def _copy_tail(path: Path, depth: int, information: Floats, gap: float) -> int:
    """Copy a level's live columns of more information than `gap` to the next, word by word."""
    level, tail, length = path.levels[depth], path.tails[depth], 0
    order = path.orders[depth, level["cursor"] : level["n_ordered"]]
    is_packed = level["base"] == depth
    for position in range(len(order) if is_packed else level["length"]):
        index = order[len(order) - 1 - position] if is_packed else position
        if tail[index]["alive"] and information[tail[index]["column"]] > gap:
            path.tails[depth + 1, length] = tail[index]
            length += 1
    return length
