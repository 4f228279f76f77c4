"""Screening the children of the node that a dive has entered, by the kernel for its form."""

import numpy as np

from dora_nb._base.jit import inline
from dora_nb._search.fast.dive.forms import hold_pieces
from dora_nb._search.fast.dive.memory import DIVE, Tables, Workspace
from dora_nb._search.fast.dive.nodes import Entry
from dora_nb._search.fast.kernels.children import Rows, screen_children
from dora_nb._search.fast.kernels.items import WORD
from dora_nb._search.fast.kernels.planes import screen_by_planes
from dora_nb._search.fast.kernels.sieve import QUAD, sift_children
from dora_nb._search.fast.kernels.sweeps import screen_by_bits
from dora_nb._search.fast.kernels.tallies import place_items

# Children with a low overlap and a low bound go first. Weights from 2 to 8 do about as well.
_BOUND_WEIGHT = 4.0
# Sifting a quad costs about so much of what tallying a key word does.
_QUAD_COST = 0.9
# The weight of the latest node in `Path.passing`.
_LATEST = 0.25


@inline
def expand(tables: Tables, depth: int, entry: Entry, plan: np.void, space: Workspace) -> None:
    """Screen the children of the set entered, which is at this depth."""
    path, level, screens = space.path, space.path.levels[depth], tables.screens
    tail, own = path.tails[depth, : level["length"]], path.tails[depth - 1, entry.place]
    for index in range(len(tail)):
        child = tail[index]
        child["specialised"] = child["monotone"] = 2.0
        child["splits"], child["verified"] = True, False
    if level["n_cells"]:
        plan["work"] += screen_by_planes(space.planes, level, own, tail, screens.fixed)
    elif level["bits_level"] >= 0:
        # Two columns short of the limit, the children's scores decide which columns they try.
        cutoff, exactly = plan["cutoff"], plan["size"] + 2 == plan["max_size"]
        plan["work"] += screen_by_bits(space.bitsets, level, cutoff, exactly, own, tail, screens)
    else:
        _screen_by_tallies(tables, depth, entry.arity, plan, space)
    for index in range(len(tail)):
        child = tail[index]
        child["alive"] = child["splits"] or entry.idle < plan["max_idle"]
        child["key"] = child["specialised"] - child["score"] + _BOUND_WEIGHT * child["bound"]
    level["screened"] = True
    plan["evaluated"] += len(tail)
    plan["expanded"] += 1
    plan["max_depth"] = max(plan["max_depth"], plan["size"] + 1)


@inline
def _screen_by_tallies(
    tables: Tables, depth: int, arity: int, plan: np.void, space: Workspace
) -> None:
    """A view is tallied on its parent's pieces, split by its column, and any other on its own."""
    path, pieces, tallies, level = space.path, space.pieces, space.tallies, space.path.levels[depth]
    items = path.items[level["base"] - 1] if level["base"] else tables.root
    n_items, is_view, size = level["n_items"], level["base"] != depth, plan["size"]
    hold_pieces(items, depth - is_view, plan, space)
    arity, codes = arity if is_view else 1, path.codes[depth * is_view, :n_items]
    place_items(space.sorter.codes[:n_items], arity, pieces, tallies)

    node = Rows(items, codes, arity, size + 1 >= plan["max_size"])
    tail, screens = path.tails[depth, : level["length"]], tables.screens
    n_words = tail[len(tail) - 1]["place"] // WORD - tail[0]["place"] // WORD + 1
    may_sift = plan["mode"] == DIVE and not node.leaves
    if may_sift and n_words * (1 - path.passing[size]) > _QUAD_COST * -(-n_words // QUAD):
        plan["work"] += sift_children(node, level, tail, screens, pieces, tallies, space.sieve)
    cutoff = plan["cutoff"] if plan["mode"] == DIVE else -2.0
    work, n_passed = screen_children(node, level, tail, cutoff, screens.fixed, pieces, tallies)
    plan["work"] += work
    path.passing[size] += may_sift * _LATEST * (n_passed / n_words - path.passing[size])
