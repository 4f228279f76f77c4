"""The forms of a node, and when to change from one to another. Any choice is correct.

A node starts as a *view*: the items of an ancestor, its *base*, with a code for each. That costs
next to nothing. It gets *items* of its own once the view has become wasteful, and *bitsets*, for
its whole subtree, once its groups are small. Two columns short of the size limit, it may get
*planes* instead.

The thresholds are measured. Times on the paper's data sets change by a few per cent if one of them
is made 1.7 times as large or as small.
"""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._search.fast.dive.memory import DIVE, Tables, Workspace
from dora_nb._search.fast.kernels.bitsets import (
    N_VECTORS,
    Bitsets,
    count_vectors,
    fill_bitsets,
    lay_out,
)
from dora_nb._search.fast.kernels.items import WEIGHT, WORD, Tail, count_alive, pack_keys
from dora_nb._search.fast.kernels.octets import OCTETS
from dora_nb._search.fast.kernels.pieces import (
    N_PIECES,
    SQUARES,
    count_parts,
    cut_pieces,
    number_pieces,
)
from dora_nb._search.fast.kernels.planes import count_cells, fill_planes, planes_pay
from dora_nb._search.fast.kernels.regroup import settle, split
from dora_nb._search.fast.kernels.tallies import TALLIES_PER_ITEM, weigh_items

# A view is given up if it has more parts than this for each item: its children's tallies would be
# mostly empty. Or if it has more children than this: they would all count its dead columns.
_PARTS_PER_ITEM, _MOST_CHILDREN = 0.6, 30
# With fewer children, laying the planes out costs more than they save.
_LEAST_FOR_PLANES = 8
# Bitsets pay if a child's subtree would sweep fewer vectors than so many for each item, by what
# they can spare: the node's own tallies, those of its first child, or a later child's regrouping.
_SPARES_OWN, _SPARES_FIRST, _SPARES_LATER = 16.0, 2.0, 45.0
# And fewer than this for each unit of work that the last child's subtree took without them,
# beyond a child's share of laying the rows out, at so much work for each.
_VECTORS_PER_WORK, _LAYOUT_WORK = 0.65, 8
# Finding atoms on bitsets adds a sweep for so many columns, where twins would prune as cheaply.
_COLUMNS_PER_SWEEP = 12


@inline
def hold_pieces(items: Ints, depth: int, plan: np.void, space: Workspace) -> None:
    """Make sure that `space.pieces` are those of a level."""
    level, pieces = space.path.levels[depth], space.pieces
    if plan["pieces_of"] == depth:
        return
    codes = space.path.codes[depth if level["arity"] > 1 else 0, : level["n_items"]]
    cut_pieces(items, codes, level["arity"], pieces)
    weigh_items(items, len(codes), space.tallies)
    space.sieve.n_ready[0] = 0
    plan["pieces_of"], level["n_pieces"] = depth, pieces.extent[N_PIECES]
    plan["work"] += 2 * len(codes) + 3 * count_parts(items, len(codes), level["arity"])
    if level["base"] != depth:
        level["n_vectors"] = count_vectors(level["n_rows"], pieces.extent[SQUARES])


@inner
def can_tally(parent: np.void, arity: int, tail: Tail) -> bool:
    """Tell whether a child with this tail can be screened on its parent's pieces."""
    is_dense = parent["n_pieces"] * arity <= TALLIES_PER_ITEM * parent["n_items"]
    return bool(is_dense and max(arity, _widest(tail)) <= WORD)


@inline
def should_reform(items: Ints, order: Ints, depth: int, plan: np.void, space: Workspace) -> bool:
    """Tell whether a node should change its form before the children of `order` are entered."""
    level = space.path.levels[depth]
    tail, n_items = space.path.tails[depth, : level["length"]], level["n_items"]
    if level["bits_level"] >= 0 or level["n_cells"]:
        return False
    is_first = level["evaluated"] < 0
    if is_first and _may_use_planes(order, plan):
        return True
    if is_first and level["base"] == depth and tail[len(tail) - 1]["place"] >= WORD:
        return True  # Its keys were packed before its children had an order.
    if is_first and level["base"] != depth:
        if (
            level["merged"]
            or len(order) > _MOST_CHILDREN
            or count_parts(items, n_items, level["arity"]) > _PARTS_PER_ITEM * n_items
            or level["arity"] * _widest(tail) > n_items
        ):
            return True
        hold_pieces(items, depth, plan, space)
    return _bits_pay(level, tail, order, plan, space.bitsets)


@inline
def reform(
    tables: Tables, items: Ints, order: Ints, depth: int, plan: np.void, space: Workspace
) -> None:
    """Give a node items of its own, or bitsets if those pay, for the columns of `order`."""
    path, sorter, bitsets = space.path, space.sorter, space.bitsets
    level, own, tail = path.levels[depth], path.items[depth - 1], path.tails[depth]
    is_view = level["base"] != depth
    if is_view:
        _regroup(tables, items, order, depth, plan, space)
    else:
        for item in range(level["n_items"]):
            sorter.source[item] = item
    plan["pieces_of"] = -1
    if level["bound"] <= plan["floor"] and not level["screened"] and plan["mode"] == DIVE:
        return
    if _bits_pay(level, tail, order, plan, bitsets):
        n_rows = lay_out(own, level["n_items"], bitsets, sorter)
        level["n_vectors"] = bitsets.extent[N_VECTORS]
        if _bits_fit(level, len(order), len(path.levels) - depth, bitsets):
            fill_bitsets(items, n_rows, tail, order, bitsets, sorter)
            level["bits_level"] = 0
            plan["work"] += 5 * n_rows + level["n_vectors"] * (4 + 5 * len(order))
            return
        level["n_vectors"] = len(bitsets.equal)
    pack_keys(items, sorter.source[: level["n_items"]], own, tail, order, space.keys)
    if is_view:
        level["n_pieces"] = number_pieces(own, level["n_items"])
    plan["work"] += level["n_items"] * (16 + len(order)) // 4
    if level["screened"] and _may_use_planes(order, plan):
        level["n_cells"] = count_cells(own, level["n_items"], space.planes)
        level["n_cells"] *= planes_pay(level, tail, order, space.planes)
        if level["n_cells"]:
            fill_planes(own, level, space.planes)
            plan["work"] += level["n_rows"] * (2 + len(order) // 4)


@inner
def _may_use_planes(order: Ints, plan: np.void) -> bool:
    is_level = plan["size"] + 2 == plan["max_size"] and plan["mode"] == DIVE
    return bool(is_level and len(order) >= _LEAST_FOR_PLANES)


@inline
def _regroup(
    tables: Tables, items: Ints, order: Ints, depth: int, plan: np.void, space: Workspace
) -> None:
    """Give a view items of its own, as yet without keys, and lower its bound."""
    level, own, sorter = space.path.levels[depth], space.path.items[depth - 1], space.sorter
    merged = level["merged"] > 0
    weights = (space.atoms.weights if merged else items[WEIGHT])[: level["n_items"]]
    n_items = split(items, weights, space.path.codes[depth], level["arity"], sorter, own)
    left = settle(own, n_items, merged, tables.screens, space.atoms, sorter)
    plan["work"] += 200 + 3 * len(weights) + 5 * n_items
    level["base"], level["arity"], level["merged"] = depth, 1, False
    level["n_items"], level["largest"] = left.n_items, left.largest
    level["n_rows"], level["n_vectors"] = left.n_rows, count_vectors(left.n_rows, left.squares)
    level["settled"] += left.score
    level["entropy"] = max(0.0, level["entropy"] - left.entropy)
    level["overlap"] = max(0.0, level["overlap"] - left.overlap)
    level["bound"] = min(level["bound"], level["settled"] + left.bound + tables.screens.slack)
    if left.n_items == 0 and level["idle"] >= plan["max_idle"]:
        level["bound"] = 0.0  # No column is left that splits a group.
    for index in order:
        child = space.path.tails[depth, index]
        child["monotone"] -= left.entropy
        child["specialised"] -= left.overlap
        child["bound"] = min(child["bound"], level["bound"])


@inner
def _widest(tail: Tail) -> int:
    widest = 0
    for index in range(len(tail)):
        widest = max(widest, wide(tail[index]["arity"]))
    return widest


@inner
def _bits_pay(level: np.void, tail: Tail, order: Ints, plan: np.void, bitsets: Bitsets) -> bool:
    """Tell whether to search the level's remaining children on bitsets.

    Staying with items costs passes over them for each child, but the child's groups are smaller,
    and so its bitsets cheaper. The next child's subtree is taken to be as large as the last one's.
    """
    n_alive = count_alive(tail, order)
    sweeps = n_alive + plan["evaluated"] - level["evaluated"]
    laying_out = _LAYOUT_WORK * level["n_rows"] / max(1, n_alive - 1)
    spared = _VECTORS_PER_WORK * (plan["work"] - level["work"] - laying_out)
    spared /= 1 + n_alive / _COLUMNS_PER_SWEEP
    spared = min(spared, _SPARES_LATER * level["n_items"])
    if level["evaluated"] < 0:
        sweeps = n_alive + n_alive * n_alive
        spared = (_SPARES_FIRST if level["screened"] else _SPARES_OWN) * level["n_items"]
    pays = sweeps * level["n_vectors"] < spared * plan["bits_bias"]
    is_allowed = plan["mode"] == DIVE and n_alive > 2 * level["screened"]
    return bool(pays and is_allowed and _bits_fit(level, n_alive, wide(1), bitsets))


@inner
def _bits_fit(level: np.void, n_columns: int, n_levels: int, bitsets: Bitsets) -> bool:
    return bool(
        level["n_vectors"] * (n_columns + 1) <= len(bitsets.equal) // OCTETS
        and level["n_vectors"] * (min(n_levels, n_columns) + 1) <= len(bitsets.mates) // OCTETS
    )
